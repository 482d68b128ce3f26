//! One task as the store holds it.

use std::fmt;

use extremal_proto::wire::findings::Kind;
use extremal_proto::wire::{self, State};
use extremal_proto::{Malformed, natural};
use extremal_tasks::Shard;
use num_bigint::BigUint;
use prost::Message;
use rusqlite::{Connection, Params, Row, RowIndex};

use super::Fault;

/// The number that users know a task by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TaskId(pub(super) i64);

impl TaskId {
    pub(crate) fn number(self) -> i64 {
        self.0
    }
}

impl From<u64> for TaskId {
    fn from(id: u64) -> Self {
        Self(id.try_into().unwrap_or(i64::MAX))
    }
}

impl fmt::Display for TaskId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The number that a worker process drew for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WorkerId(pub(super) i64);

impl WorkerId {
    /// The coordinator, where it runs a job itself.
    pub(crate) const REFEREE: Self = Self(0);
}

impl From<u64> for WorkerId {
    fn from(id: u64) -> Self {
        Self(id.cast_signed())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Standing {
    /// Its jobs are wanted.
    Open,
    Paused,
    Cancelled,
    /// Its deadline has passed.
    Expired,
    /// Only jobs that were set aside are left.
    Stalled,
    /// Every position has run, and the sums agree.
    Done,
    /// Every position has run, and they do not.
    Failed,
}

impl Standing {
    pub(crate) fn has_ended(self) -> bool {
        matches!(self, Self::Done | Self::Failed)
    }
}

/// What never changes about a task.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub(crate) title: String,
    pub(crate) shard: Option<Shard>,
    pub(crate) span: BigUint,
    pub(crate) reduced: bool,
    pub(crate) space_size: Option<BigUint>,
    pub(crate) empty_reason: Option<String>,
}

/// One moment of a task's history, as in [`wire::Sample`].
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Point(pub(crate) f64, pub(crate) f64, #[serde(default)] pub(crate) f64);

/// A row of `tasks` with its row of `progress`.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) id: TaskId,
    pub(crate) heading: Heading,
    pub(crate) enumeration: u32,
    /// No user has submitted it.
    pub(crate) is_stage: bool,
    pub(crate) revision: i64,
    pub(crate) standing: Standing,
    pub(crate) on_cluster: bool,
    pub(crate) name: Option<String>,
    pub(crate) priority: i32,
    pub(crate) share: f64,
    pub(crate) seconds: f64,
    pub(crate) jobs: i64,
    pub(crate) failure: Option<String>,
    pub(crate) history: Vec<Point>,
    /// Only its figures.
    pub(crate) findings: wire::Findings,
}

impl Record {
    const SELECT: &str = "SELECT title, shard, span, reduced, space_size, empty_reason,
        enumeration, id IN stages AS is_stage, progress.* FROM tasks JOIN progress USING (id)";

    fn read(row: &Row) -> Result<Self, Fault> {
        let text = |column: &str| row.get::<_, String>(column);
        let space_size: Option<String> = row.get("space_size")?;
        let shard = Some(text("shard")?).filter(|shard| !shard.is_empty());
        Ok(Self {
            id: TaskId(row.get("id")?),
            heading: Heading {
                title: text("title")?,
                shard: shard.map(|shard| shard.parse()).transpose().map_err(Malformed::new)?,
                span: natural(&text("span")?)?,
                reduced: row.get("reduced")?,
                space_size: space_size.as_deref().map(natural).transpose()?,
                empty_reason: row.get("empty_reason")?,
            },
            enumeration: row.get("enumeration")?,
            is_stage: row.get("is_stage")?,
            revision: row.get("revision")?,
            standing: text("standing")?.parse().map_err(Malformed::new)?,
            on_cluster: row.get("on_cluster")?,
            name: row.get("name")?,
            priority: row.get("priority")?,
            share: row.get("share")?,
            seconds: row.get("seconds")?,
            jobs: row.get("jobs")?,
            failure: row.get("failure")?,
            history: serde_json::from_str(&text("history")?).map_err(Malformed::new)?,
            findings: decode(row, "findings")?,
        })
    }

    /// Its status, given that this coordinator does not run it.
    pub(crate) fn status(&self) -> wire::Status {
        let heading = &self.heading;
        let state = match self.standing {
            Standing::Open => State::Unfinished,
            Standing::Paused => State::Paused,
            Standing::Cancelled => State::Cancelled,
            Standing::Stalled | Standing::Failed => State::Failed,
            Standing::Done if heading.shard.is_some() => State::ShardDone,
            Standing::Done if matches!(self.findings.kind, Some(Kind::Haul(_))) => State::Stopped,
            Standing::Done => State::Complete,
            Standing::Expired => State::Stopped,
        };
        wire::Status {
            id: self.id.0 as u64,
            title: heading.title.clone(),
            name: self.name.clone(),
            priority: self.priority,
            shard: heading.shard.map(|shard| shard.to_string()),
            state: state.into(),
            share: self.share,
            reduced: heading.reduced,
            order: self.enumeration,
            is_stage: self.is_stage,
            span: heading.span.to_string(),
            space_size: heading.space_size.as_ref().map(ToString::to_string),
            empty_reason: heading.empty_reason.clone(),
            findings: Some(self.findings.clone().figures()),
            worker_seconds: self.seconds,
            jobs: self.jobs as u64,
            history: self
                .history
                .iter()
                .map(|&Point(seconds, share, found)| wire::Sample { seconds, share, found })
                .collect(),
            failure: self.failure.clone(),
            ..wire::Status::default()
        }
    }
}

pub(crate) fn decode<T: Message + Default>(row: &Row, column: impl RowIndex) -> Result<T, Fault> {
    let bytes = row.get_ref(column)?.as_blob().map_err(Malformed::new)?;
    Ok(T::decode(bytes).map_err(Malformed::new)?)
}

pub(super) fn records(
    connection: &Connection,
    filter: &str,
    values: impl Params,
) -> Result<Vec<Record>, Fault> {
    let mut query = connection.prepare_cached(&format!("{} {filter}", Record::SELECT))?;
    query.query_and_then(values, Record::read)?.collect()
}
