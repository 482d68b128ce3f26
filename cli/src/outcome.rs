//! What a task has found, as it comes from a coordinator: all at once, but for its classes.

use anyhow::{Context, Result, bail};
use extremal_proto::read_census;
use extremal_proto::wire::{self, State, fetch_reply};
use extremal_spaces::Space;
use extremal_spaces::search::{Census, Evidence};
use extremal_tasks::{Findings, Task};
use tonic::{Code, Streaming};

use crate::link::Link;

/// Which of a task's codes are wanted.
#[derive(Clone, Default)]
pub(crate) struct Selection {
    /// Only so many.
    pub(crate) show: Option<u64>,
    /// Only those with these weight enumerators.
    pub(crate) enumerator: Option<String>,
}

pub(crate) struct Outcome {
    pub(crate) task: Task,
    pub(crate) status: wire::Status,
    /// Without their classes.
    pub(crate) findings: Findings,
    pub(crate) evidence: Evidence,
    /// Of all its classes.
    pub(crate) census: Census,
    pub(crate) selection: Selection,
    /// Of the classes with the enumerators that are wanted.
    pub(crate) tables: Tables,
    pub(crate) link: Link,
}

pub(crate) struct Tables {
    pub(crate) census: Census,
    pub(crate) group_orders: Vec<wire::Frequency>,
    pub(crate) enumerators: Vec<wire::Frequency>,
}

/// The classes that are wanted, as they arrive.
pub(crate) struct Classes {
    replies: Streaming<wire::FetchReply>,
    /// How many are still to come.
    left: u64,
    link: Link,
}

/// The evidence in `findings` of a `task` whose work was numbered by `order`. Before the tower,
/// results did not say whether they had counted with the formula, which only repeated roots could.
pub(crate) fn read_evidence(
    findings: &wire::Findings,
    task: &Task,
    order: u32,
) -> Result<Evidence> {
    let mut evidence = findings.read_evidence()?;
    evidence.borrows_formula |=
        order < task.numbered_since() && task.space().is_some_and(Space::has_repeated_roots);
    Ok(evidence)
}

impl Outcome {
    pub(crate) async fn fetch(
        link: &Link,
        id: wire::TaskId,
        selection: Selection,
    ) -> Result<(Self, Classes)> {
        let request = wire::FetchRequest {
            id: id.id,
            show: selection.show,
            enumerator: selection.enumerator.clone(),
        };
        let mut replies = match link.archive.clone().fetch(request).await {
            Ok(replies) => replies.into_inner(),
            Err(failure) if failure.code() == Code::Unimplemented => {
                bail!("the coordinator is of an earlier version; restart it with this one")
            }
            Err(failure) => return Err(link.explain(&failure)),
        };
        let first = replies.message().await.map_err(|failure| link.explain(&failure))?;
        let Some(fetch_reply::Kind::Head(wire::Head {
            outcome:
                Some(wire::Outcome { task: Some(task), status: Some(status), findings: Some(findings) }),
            census,
            group_orders,
            enumerators,
        })) = first.and_then(|reply| reply.kind)
        else {
            bail!("the coordinator sent incomplete results");
        };
        let task = Task::try_from(&task)?;
        let outcome = Self {
            evidence: read_evidence(&findings, &task, status.order)?,
            census: findings.read_census()?,
            findings: findings.read(&task)?,
            tables: Tables { census: read_census(&census)?, group_orders, enumerators },
            link: link.clone(),
            task,
            status,
            selection,
        };
        let classes = Classes { replies, left: outcome.classes_shown(), link: link.clone() };
        Ok((outcome, classes))
    }

    pub(crate) fn id(&self) -> wire::TaskId {
        wire::TaskId { id: self.status.id }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.status.state() == State::Complete
    }

    pub(crate) fn classes_shown(&self) -> u64 {
        self.tables.census.classes().min(self.selection.show.unwrap_or(u64::MAX))
    }
}

impl Classes {
    /// Fails if they end early.
    pub(crate) async fn next_batch(&mut self) -> Result<Option<Vec<wire::StoredClass>>> {
        if self.left == 0 {
            return Ok(None);
        }
        let reply = self.replies.message().await.map_err(|failure| self.link.explain(&failure))?;
        let Some(fetch_reply::Kind::Classes(wire::Classes { classes })) =
            reply.and_then(|reply| reply.kind)
        else {
            bail!("the coordinator sent fewer classes than it has counted");
        };
        let left = self.left.checked_sub(classes.len() as u64);
        self.left = left.context("the coordinator sent more classes than it has counted")?;
        Ok(Some(classes))
    }
}
