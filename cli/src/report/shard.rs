//! The part of a shard's JSON that `merge` reads.

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use extremal_proto::wire::{self, State};
use extremal_spaces::search::Evidence;
use extremal_tasks::{Findings, Shard, Task};
use prost::Message;
use serde::{Deserialize, Serialize};

use crate::link::{Outcome, read_evidence};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ShardFile {
    /// `i/N`.
    pub(crate) part: String,
    pub(crate) finished: bool,
    pub(crate) enumeration: u32,
    pub(crate) span: String,
    /// The messages Task and Findings of `extremal.proto`, in base 64.
    pub(crate) task: String,
    findings: String,
}

impl ShardFile {
    pub(super) fn of(Outcome { task, status, findings, evidence }: &Outcome) -> Option<Self> {
        Some(Self {
            part: status.shard.clone()?,
            finished: status.state() == State::ShardDone,
            enumeration: status.order,
            span: status.span.clone(),
            task: STANDARD.encode(wire::Task::from(task).encode_to_vec()),
            findings: STANDARD.encode(
                wire::Findings::new(findings, task).with_evidence(evidence).encode_to_vec(),
            ),
        })
    }

    pub(crate) fn shard(&self) -> Result<Shard> {
        Ok(self.part.parse()?)
    }

    pub(crate) fn task(&self) -> Result<Task> {
        Ok(Task::try_from(&wire::Task::decode(&*STANDARD.decode(&self.task)?)?)?)
    }

    pub(crate) fn findings(&self, task: &Task) -> Result<(Findings, Evidence)> {
        let findings = wire::Findings::decode(&*STANDARD.decode(&self.findings)?)?;
        Ok((findings.read(task)?, read_evidence(&findings, task, self.enumeration)?))
    }
}
