//! `hosts` and `bar`.

use anyhow::Result;
use clap::Args;
use extremal_proto::wire::hosts_client::HostsClient;
use extremal_proto::wire::{BarRequest, Host, ListRequest};
use extremal_words as words;
use serde_json::{Value, json};

use crate::args::{Settings, Target};
use crate::link::Address;
use crate::report::{print, status};

fn json(Host { name, standing, workers, connected, withdrawn }: &Host) -> Value {
    json!({ "host": name, "standing": standing, "workers": workers, "connected": connected, "withdrawn": withdrawn })
}

/// List the machines that a coordinator's workers have run on
#[derive(Args)]
pub(crate) struct Hosts {
    #[command(flatten)]
    target: Target,
}

impl Hosts {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let address = Address::find(self.target.url(), &settings.access()?, settings)?;
        let mut client = HostsClient::new(address.token.channel(address.channel.clone()));
        let reply = client.list_hosts(ListRequest {}).await;
        let hosts = reply.map_err(|failure| address.link().explain(&failure))?.into_inner().hosts;
        if settings.json {
            return print(json!({ "hosts": Value::from_iter(hosts.iter().map(json)) }));
        } else if hosts.is_empty() {
            return print("No worker has joined yet.");
        }
        let row = |Host { name, standing, workers, connected, withdrawn }| {
            [name, standing, workers.to_string(), connected.to_string(), withdrawn.to_string()]
        };
        let heading = ["Host", "Standing", "Workers", "Connected", "Withdrawn"];
        print(status::table(heading, hosts.into_iter().map(row)))
    }
}

/// Send a machine's workers away, and let no more of them in
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal bar node17 --withdraw
  extremal bar node17 --lift")]
pub(crate) struct Bar {
    /// The machine, as `hosts` names it
    host: String,
    /// Also withdraw all its results, and have them done again
    #[arg(long)]
    withdraw: bool,
    /// Trust it again
    #[arg(long, conflicts_with = "withdraw")]
    lift: bool,
    #[command(flatten)]
    target: Target,
}

impl Bar {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let Self { host, withdraw, lift, target } = self;
        let address = Address::find(target.url(), &settings.access()?, settings)?;
        let mut client = HostsClient::new(address.token.channel(address.channel.clone()));
        let reply = client.bar(BarRequest { host, lift, withdraw }).await;
        let host = reply.map_err(|failure| address.link().explain(&failure))?.into_inner();
        if settings.json {
            return print(json(&host));
        }
        let Host { name, standing, workers, withdrawn, .. } = host;
        let workers = words::count(workers, "worker");
        print(format!(
            "The host {name} is {standing}. Of its {workers}, the results of {withdrawn} are withdrawn."
        ))
    }
}
