//! The machines that workers have run on.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use extremal_proto::{Malformed, wire};

use super::{Fault, Store, StoreError, WorkerId};

/// The name that a worker gives its machine.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Host(Arc<str>);

impl From<&str> for Host {
    fn from(name: &str) -> Self {
        Self(name.trim().to_lowercase().into())
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Trust {
    Trusted,
    /// One of its workers has been wrong.
    Suspect,
    Barred,
}

impl Store {
    pub(crate) fn record_workers(&self, workers: &[(WorkerId, Host)]) -> Result<(), StoreError> {
        self.transact(|connection| {
            let mut insert = connection.prepare("INSERT OR IGNORE INTO workers VALUES (?, ?)")?;
            Ok(workers
                .iter()
                .try_for_each(|(id, host)| insert.execute((id.0, &*host.0)).map(drop))?)
        })
    }

    pub(crate) fn workers_of(&self, host: &Host) -> Result<Vec<WorkerId>, StoreError> {
        self.read(|connection| {
            let mut query = connection.prepare("SELECT worker FROM workers WHERE host = ?")?;
            query.query_and_then([&*host.0], |row| Ok(WorkerId(row.get(0)?)))?.collect()
        })
    }

    pub(crate) fn set_trust(&self, host: &Host, trust: Trust) -> Result<(), StoreError> {
        self.transact(|connection| {
            let upsert = "INSERT OR REPLACE INTO hosts VALUES (?, ?)";
            Ok(connection.execute(upsert, (&*host.0, <&str>::from(trust))).map(drop)?)
        })
    }

    pub(crate) fn trust(&self) -> Result<BTreeMap<Host, Trust>, StoreError> {
        let read = |host: wire::Host| {
            Ok((Host::from(&*host.name), host.standing.parse().map_err(Malformed::new)?))
        };
        self.explain(self.hosts()?.into_iter().map(read).collect())
    }

    /// By name, with none said to be connected.
    pub(crate) fn hosts(&self) -> Result<Vec<wire::Host>, StoreError> {
        self.read(|connection| {
            let mut query = connection.prepare(
                "SELECT host, coalesce(standing, 'trusted'), count(workers.worker), count(reason)
                 FROM workers FULL JOIN hosts USING (host) LEFT JOIN faulty_workers USING (worker)
                 GROUP BY host ORDER BY host",
            )?;
            let hosts = query.query_and_then([], |row| {
                let count = |column| row.get(column).map(i64::cast_unsigned);
                let (name, standing, workers, withdrawn) =
                    (row.get(0)?, row.get(1)?, count(2)?, count(3)?);
                Ok::<_, Fault>(wire::Host { name, standing, workers, withdrawn, connected: 0 })
            })?;
            hosts.collect()
        })
    }
}
