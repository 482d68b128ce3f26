//! Who may audit whom, and which hosts are let in.
//!
//! A machine with bad memory is wrong in all its processes, so an audit goes to another host where
//! there is one, and never to a host that has been wrong before.

use std::collections::{BTreeMap, BTreeSet};

use extremal_proto::wire;
use tonic::Status;

use super::Dispatcher;
use crate::store::{Host, StoreError, Trust, WorkerId};

#[derive(Default)]
pub(super) struct Hosts {
    /// Of every worker since the start, as its results may wait for an audit after it has left.
    of: BTreeMap<WorkerId, Host>,
    connected: BTreeMap<Host, BTreeSet<WorkerId>>,
    pub(super) trust: BTreeMap<Host, Trust>,
    /// What the store does not hold yet.
    unrecorded: Vec<(WorkerId, Host)>,
    accused: Vec<Host>,
}

impl Hosts {
    pub(super) fn join(&mut self, worker: WorkerId, host: Host) {
        if self.of.insert(worker, host.clone()).is_none() {
            self.unrecorded.push((worker, host.clone()));
        }
        self.connected.entry(host).or_default().insert(worker);
    }

    pub(super) fn leave(&mut self, worker: WorkerId) {
        let Some(host) = self.of.get(&worker) else { return };
        if self.connected.get_mut(host).is_some_and(|it| it.remove(&worker) && it.is_empty()) {
            self.connected.remove(host);
        }
    }

    pub(super) fn trust_in(&self, host: &Host) -> Trust {
        self.trust.get(host).copied().unwrap_or(Trust::Trusted)
    }

    pub(super) fn is_trusted(&self, worker: WorkerId) -> bool {
        self.of.get(&worker).is_some_and(|host| self.trust_in(host) == Trust::Trusted)
    }

    /// Makes the host of a faulty worker a suspect.
    pub(super) fn accuse(&mut self, worker: WorkerId) {
        if let Some(host) = self.of.get(&worker).filter(|_| self.is_trusted(worker)) {
            self.trust.insert(host.clone(), Trust::Suspect);
            self.accused.push(host.clone());
        }
    }

    fn has_other_host(&self, author: WorkerId) -> bool {
        let own = self.of.get(&author);
        self.connected.keys().any(|host| Some(host) != own && self.trust_in(host) == Trust::Trusted)
    }

    pub(super) fn may_audit(&self, auditor: WorkerId, author: WorkerId) -> bool {
        let is_apart = self.of.get(&auditor) != self.of.get(&author);
        auditor != author && self.is_trusted(auditor) && (is_apart || !self.has_other_host(author))
    }

    /// Whether a worker is connected that may audit this one.
    pub(super) fn has_auditor(&self, author: WorkerId) -> bool {
        let beside = self.of.get(&author).and_then(|host| self.connected.get(host));
        self.has_other_host(author)
            || self.is_trusted(author)
                && beside.is_some_and(|all| all.iter().any(|it| *it != author))
    }
}

pub(super) fn refusal(host: &Host) -> Status {
    Status::permission_denied(format!("the coordinator's owner has barred the host {host}"))
}

impl Dispatcher {
    /// It comes before a worker's results are stored, so that a bar can find all of them.
    pub(super) fn record_hosts(&mut self) -> Result<(), StoreError> {
        let hosts = &mut self.crew.hosts;
        if self.policy.on_cluster && !hosts.unrecorded.is_empty() {
            self.store.record_workers(&hosts.unrecorded)?;
        }
        hosts.unrecorded.clear();
        for host in hosts.accused.iter().filter(|_| self.policy.on_cluster) {
            self.store.set_trust(host, hosts.trust_in(host))?;
        }
        hosts.accused.clear();
        Ok(())
    }

    pub(crate) fn hosts(&mut self) -> Result<Vec<wire::Host>, Status> {
        self.record_hosts()?;
        let connected = |name: &str| self.crew.hosts.connected.get(&name.into()).map(BTreeSet::len);
        let row = |host: wire::Host| wire::Host {
            connected: connected(&host.name).unwrap_or(0) as u64,
            ..host
        };
        Ok(self.store.hosts()?.into_iter().map(row).collect())
    }

    pub(crate) fn bar(&mut self, request: wire::BarRequest) -> Result<wire::Host, Status> {
        let host = Host::from(&*request.host);
        let row = |dispatcher: &mut Self| {
            let row = dispatcher.hosts()?.into_iter().find(|row| row.name == host.to_string());
            let cause = format!("no worker has joined from the host {host}; `hosts` lists them");
            row.ok_or_else(|| Status::not_found(cause))
        };
        row(self)?;
        if request.lift && request.withdraw {
            return Err(Status::invalid_argument("results are withdrawn only with a bar"));
        }
        let trust = if request.lift { Trust::Trusted } else { Trust::Barred };
        self.store.set_trust(&host, trust)?;
        self.crew.hosts.trust.insert(host.clone(), trust);
        tracing::info!("the host {host} is {}", <&str>::from(trust));
        for worker in self.store.workers_of(&host)?.into_iter().filter(|_| !request.lift) {
            self.dismiss(worker, &refusal(&host));
            if request.withdraw {
                self.condemn(worker, &format!("its host {host} was barred"));
            }
        }
        self.withdraw();
        row(self)
    }
}
