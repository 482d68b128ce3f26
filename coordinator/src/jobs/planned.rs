//! A task with all that is needed to judge the reports on it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_codes::enumerators::Namer;
use extremal_proto::{Malformed, natural, wire};
use extremal_spaces::Count;
use extremal_spaces::search::{Class, Evidence};
use extremal_tasks::{Findings, Inspector, Kernel, Plan, Plans, Shard, Task};
use num_bigint::BigUint;
use tonic::Status;

use super::Entry;
use crate::ranges::{Positions, Ranges};
use crate::store::{Admitted, Asker, Heading, Store, StoreError, WorkerId};

/// A report that claims more time than this is malformed.
const MAX_SECONDS: f64 = 1e9;

pub(crate) struct Planned {
    pub(crate) task: Task,
    pub(crate) plan: Arc<Plan>,
    /// The task in its one normal encoding.
    pub(crate) message: wire::Task,
    pub(crate) heading: Heading,
    pub(super) inspector: Inspector,
    kernel: Kernel,
}

impl Planned {
    /// Checks and plans a task, which can take seconds.
    pub(crate) fn new(
        task: &wire::Task,
        shard: Option<Shard>,
        plans: &Plans,
    ) -> Result<Self, Status> {
        let task = Task::try_from(task)?;
        let plan = plans.of(&task).map_err(Malformed::new)?;
        if let Some(cause) = shard.and(task.why_not_in_shards()) {
            return Err(Malformed::new(cause).into());
        }
        let inspector = Inspector::new(&task, plans.kernel());
        let heading = Heading {
            title: task.to_string(),
            shard,
            span: plan.span(),
            reduced: plan.is_reduced(),
            space_size: plan.count().and_then(Count::size),
            empty_reason: plan.count().and_then(Count::reason).map(Into::into),
        };
        Ok(Self { message: (&task).into(), task, plan, heading, inspector, kernel: plans.kernel() })
    }

    /// Its place in `store`, where it is entered if it is new.
    pub(crate) fn admit(&self, store: &Store, asker: Asker) -> Result<Admitted, StoreError> {
        let nothing = wire::Findings::new(&self.plan.nothing_found(), &self.task);
        let numbered = (&self.message, self.task.numbered_since());
        let admitted = store.admit(numbered, &self.heading, &nothing, asker)?;
        if matches!(self.task, Task::Hunt(_)) && self.heading.shard.is_none() {
            store.inherit(admitted.id, numbered, &self.heading.span)?;
        }
        Ok(admitted)
    }

    /// The shard of a search has too many stripes for a job each, so its jobs pass over the others'.
    pub(crate) fn striped(&self) -> Option<Shard> {
        self.heading.shard.filter(|_| self.plan.search().is_some())
    }

    pub(super) fn has_walks(&self) -> bool {
        matches!(&self.task, Task::Hunt(hunt) if hunt.strategy().walk.is_some())
    }

    pub(super) fn first_with_work(&self, range: Positions) -> Option<BigUint> {
        match self.striped() {
            Some(shard) => shard.stripes(&self.heading.span, &range).next().map(|it| it.start),
            None => Some(range.start),
        }
    }

    /// The positions that are to be done.
    pub(super) fn scope(&self) -> Ranges {
        match self.heading.shard.filter(|_| self.striped().is_none()) {
            Some(shard) => shard.positions(&self.heading.span).collect(),
            None => Ranges::from_iter([BigUint::ZERO..self.heading.span.clone()]),
        }
    }

    /// Reads and checks the report on `job`, which can take as long as a minimum distance.
    pub(crate) fn inspect(
        &self,
        report: &wire::Report,
        job: Positions,
        worker: WorkerId,
    ) -> Result<Entry, Malformed> {
        let (reached, seconds) = (natural(&report.reached)?, report.seconds);
        if reached < job.start || reached > job.end || !(0.0..MAX_SECONDS).contains(&seconds) {
            return Err(Malformed::new("a report does not fit its job"));
        }
        let findings = report.findings.as_ref().ok_or(Malformed::new("a report is empty"))?;
        let evidence = findings.read_evidence()?;
        let bookmark = findings.bookmark().filter(|_| reached < job.end).cloned();
        bookmark.iter().try_for_each(|bookmark| bookmark.read(&self.task).map(drop))?;
        let findings = findings.read(&self.task)?;
        if matches!(&findings, Findings::Haul(haul) if &job.start + haul.draws != reached) {
            return Err(Malformed::new("a report counts other draws than it has made"));
        }
        let witnesses = report.read_witnesses(&self.task)?;
        self.inspector.inspect(&findings, &witnesses).map_err(Malformed::new)?;
        Ok(Entry {
            bookmark,
            ..self.entry((worker, job.start..reached), (findings, evidence), seconds)
        })
    }

    /// The result of a job, with its classes ready for the store.
    pub(crate) fn entry(
        &self,
        (worker, positions): (WorkerId, Positions),
        (mut findings, evidence): (Findings, Evidence),
        seconds: f64,
    ) -> Entry {
        let classes = match &mut findings {
            Findings::Codes(tally) => self.named(&std::mem::take(&mut tally.classes)),
            _ => Vec::new(),
        };
        Entry { worker, positions, findings, classes, evidence, bookmark: None, seconds }
    }

    /// `classes`, each with its enumerator if that is quick to find.
    pub(crate) fn named(&self, classes: &[Class]) -> Vec<wire::StoredClass> {
        let (field, length) = self.task.ambient();
        let mut namer = None;
        let mut name = |class: &Class| {
            let namer =
                namer.get_or_insert_with(|| Namer::new(field, length, self.kernel).in_passing());
            namer
                .name(class.member(), class.distance, &AtomicBool::new(false))
                .ok()
                .map(|name| name.to_string())
        };
        classes
            .iter()
            .map(|class| {
                wire::StoredClass::new(class, (!self.task.is_list()).then(|| name(class)).flatten())
            })
            .collect()
    }
}
