//! The calls that list and bar hosts.

use extremal_proto::wire::{self, hosts_server};
use tonic::{Request, Response, Status};

use crate::dispatch::Mailbox;

pub(super) struct Hosts(pub(super) Mailbox);

#[tonic::async_trait]
impl hosts_server::Hosts for Hosts {
    async fn list_hosts(
        &self,
        _: Request<wire::ListRequest>,
    ) -> Result<Response<wire::HostList>, Status> {
        let hosts = self.0.ask(|dispatcher| dispatcher.hosts()).await?;
        Ok(Response::new(wire::HostList { hosts }))
    }

    async fn bar(
        &self,
        request: Request<wire::BarRequest>,
    ) -> Result<Response<wire::Host>, Status> {
        self.0.ask(|dispatcher| dispatcher.bar(request.into_inner())).await.map(Response::new)
    }
}
