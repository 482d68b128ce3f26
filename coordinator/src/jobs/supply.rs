//! The results that a task starts from, gathered one prerequisite after another.

use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use extremal_proto::{Malformed, wire};
use extremal_spaces::search::Outcome;
use extremal_tasks::{Plan, Plans};
use prost::Message;
use tonic::Status;

use super::Planned;
use crate::store::TaskId;

/// All the prerequisites of a task, as its jobs need them.
pub(crate) struct Supply {
    /// It differs if the results do, and is 0 if there are none.
    pub(crate) edition: u64,
    pub(crate) prerequisites: Vec<wire::Outcome>,
    /// The last of them, if they come without their classes and each job is fed its own.
    pub(crate) feeder: Option<TaskId>,
    /// The plan that has them.
    pub(crate) plan: Arc<Plan>,
}

/// The prerequisites that have finished so far.
#[derive(Default)]
pub(crate) struct Gathered {
    messages: Vec<wire::Outcome>,
    outcomes: Vec<Outcome>,
    last: Option<TaskId>,
}

/// How far a run is with its prerequisites.
pub(crate) enum Readiness {
    /// It is to find out what comes after these.
    Due(Gathered),
    /// Another thread is finding that out, under this number.
    Planning(u64),
    Waiting(Gathered, TaskId),
    Ready(Arc<Supply>),
}

/// What comes after some prerequisites.
pub(crate) enum Next {
    Prerequisite(Gathered, Box<Planned>),
    Ready(Supply),
}

impl Readiness {
    pub(super) fn new(planned: &Planned) -> Self {
        match planned.plan.prerequisite(&[]) {
            Some(_) => Self::Due(Gathered::default()),
            None => Self::Ready(Arc::new(Supply {
                edition: 0,
                prerequisites: Vec::new(),
                feeder: None,
                plan: planned.plan.clone(),
            })),
        }
    }
}

impl Gathered {
    pub(crate) fn push(&mut self, id: TaskId, task: wire::Task, findings: wire::Findings) {
        self.last = Some(id);
        self.messages.push(wire::Outcome {
            task: Some(task),
            status: None,
            findings: Some(findings),
        });
    }

    /// Reading a list and planning a task can take seconds.
    pub(crate) fn next(mut self, planned: &Planned, plans: &Plans) -> Result<Next, Status> {
        for message in &self.messages[self.outcomes.len()..] {
            self.outcomes.push(message.read_prerequisite()?);
        }
        if let Some(task) = planned.plan.prerequisite(&self.outcomes) {
            return Ok(Next::Prerequisite(
                self,
                Planned::new(&(&task).into(), None, plans)?.into(),
            ));
        }
        let mut hasher = DefaultHasher::new();
        self.messages.iter().for_each(|message| hasher.write(&message.encode_to_vec()));
        let edition = hasher.finish().max(1);
        let plan = planned.plan.supplied(edition, || Ok::<_, Malformed>(self.outcomes))?;
        let feeder = self.last.filter(|_| plan.is_fed());
        Ok(Next::Ready(Supply { edition, prerequisites: self.messages, feeder, plan }))
    }
}
