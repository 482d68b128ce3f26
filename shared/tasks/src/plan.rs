//! How a task's work is numbered, and what its findings prove.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use extremal_codes::Kernel;
use extremal_codes::distance::{DistanceOptions, DistancePlan};
use extremal_codes::weights::{TooManyWords, WeightOptions, WeightPlan};
use extremal_spaces::hunt::HuntPlan;
use extremal_spaces::search::{Census, Outcome, Search, Tally};
use extremal_spaces::{Count, SpaceError};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::{Findings, Shortfall, Task, certificate};

/// How many plans a [`Plans`] remembers, besides those of the running tasks.
const REMEMBERED: usize = 8;

/// Why a task cannot be done.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The space cannot be enumerated.
    #[error(transparent)]
    Space(#[from] SpaceError),
    /// The weights cannot be counted.
    #[error(transparent)]
    Weights(#[from] TooManyWords),
}

/// A task with its work numbered. Every machine makes the same plan of the same task.
pub struct Plan {
    pub(crate) work: Work,
    /// This plan with the results of its prerequisites, and the number that they go by.
    supplied: Mutex<Option<(u64, Arc<Plan>)>>,
}

pub(crate) enum Work {
    Search(Arc<Search>),
    Hunt(Arc<HuntPlan>),
    Distance(DistancePlan),
    Weights(WeightPlan),
}

impl Plan {
    fn new(task: &Task, kernel: Kernel) -> Result<Self, PlanError> {
        let work = match task {
            Task::Search { space, goal } => {
                Work::Search(Arc::new(Search::new(space, *goal, kernel)?))
            }
            Task::Hunt(hunt) => Work::Hunt(Arc::new(HuntPlan::new(hunt, kernel)?)),
            Task::Distance { code, at_least, automorphisms } => {
                let options = DistanceOptions {
                    at_least: *at_least,
                    automorphisms: automorphisms.clone(),
                    ..DistanceOptions::default()
                };
                Work::Distance(DistancePlan::new(code, &options, kernel, &AtomicBool::new(false)))
            }
            Task::Weights { code, up_to } => {
                let options = WeightOptions { up_to: *up_to, ..WeightOptions::default() };
                Work::Weights(WeightPlan::new(code, &options, kernel)?)
            }
        };
        Ok(Self { work, supplied: Mutex::default() })
    }

    /// The next task that must finish before this one can run, given the results of those that it
    /// has named before.
    pub fn prerequisite(&self, done: &[Outcome]) -> Option<Task> {
        let Work::Search(search) = &self.work else { return None };
        search.prerequisite(done).map(|(space, goal)| Task::Search { space, goal })
    }

    /// Whether it needs the classes of its prerequisites only range by range. See [`Search::is_fed`].
    pub fn is_fed(&self) -> bool {
        matches!(&self.work, Work::Search(search) if search.is_fed())
    }

    /// This plan with the results of all its prerequisites. They are read only if the `edition`
    /// differs from the last, so the threads of a process share them. A [`Runner`](crate::Runner)
    /// that is given the plan without them works them out by itself.
    pub fn supplied<E>(
        self: &Arc<Self>,
        edition: u64,
        read: impl FnOnce() -> Result<Vec<Outcome>, E>,
    ) -> Result<Arc<Self>, E> {
        let Work::Search(search) = &self.work else { return Ok(self.clone()) };
        let mut supplied = self.supplied.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, plan)) = supplied.as_ref().filter(|(known, _)| *known == edition) {
            return Ok(plan.clone());
        }
        let work = Work::Search(Arc::new(search.supplied(read()?)));
        let plan = Arc::new(Self { work, supplied: Mutex::default() });
        *supplied = Some((edition, plan.clone()));
        Ok(plan)
    }

    /// The number of positions.
    pub fn span(&self) -> BigUint {
        self.needed(&self.nothing_found())
    }

    /// The positions from this one on need not run, given `findings`.
    pub fn needed(&self, findings: &Findings) -> BigUint {
        match (&self.work, findings) {
            (Work::Search(plan), _) => plan.span().clone(),
            (Work::Hunt(plan), Findings::Haul(haul)) if haul.share_of_finds(plan.hunt()) >= 1.0 => {
                BigUint::ZERO
            }
            (Work::Hunt(plan), _) => plan.span().into(),
            (Work::Distance(plan), Findings::Bounds(bounds)) => {
                plan.units_needed(Some(bounds.upper)).into()
            }
            (Work::Distance(plan), _) => plan.units_needed(None).into(),
            (Work::Weights(plan), _) => plan.units().into(),
        }
    }

    /// Whether early positions are worth more than late ones, so that jobs should go in order.
    pub fn is_sequential(&self) -> bool {
        matches!(self.work, Work::Distance(..) | Work::Hunt(..))
    }

    /// Whether it is a search in which symmetry carries some of the codes.
    pub fn is_reduced(&self) -> bool {
        matches!(&self.work, Work::Search(search) if search.is_reduced())
    }

    /// The search, if it is one.
    pub fn search(&self) -> Option<&Arc<Search>> {
        if let Work::Search(search) = &self.work { Some(search) } else { None }
    }

    /// For a search or a hunt, the number of codes.
    pub fn count(&self) -> Option<&Count> {
        match &self.work {
            Work::Search(plan) => Some(plan.count()),
            Work::Hunt(plan) => Some(plan.count()),
            _ => None,
        }
    }

    /// The findings before any position has run.
    pub fn nothing_found(&self) -> Findings {
        match &self.work {
            Work::Search(..) => Findings::Codes(Tally::default()),
            Work::Hunt(plan) => Findings::Haul(plan.nothing_found()),
            Work::Distance(plan) => Findings::Bounds(plan.bounds(0, None)),
            Work::Weights(_) => Findings::Weights(Vec::new()),
        }
    }

    /// Draws the conclusions from `findings`, which hold all positions before `first_pending`.
    /// `None` says that no position is left, and must not be given findings that were concluded so before.
    pub fn conclude(
        &self,
        findings: &mut Findings,
        first_pending: Option<&BigUint>,
    ) -> Result<(), Shortfall> {
        let census = match &*findings {
            Findings::Codes(tally) => Census::of(&tally.classes),
            _ => Census::default(),
        };
        self.conclude_with(findings, &census, first_pending)
    }

    /// The same for findings whose classes are kept elsewhere, and have this `census`.
    pub fn conclude_with(
        &self,
        findings: &mut Findings,
        census: &Census,
        first_pending: Option<&BigUint>,
    ) -> Result<(), Shortfall> {
        match (&self.work, findings, first_pending) {
            (Work::Search(search), Findings::Codes(tally), None) => {
                certificate::check(search, tally, census)?;
                search.fill(tally);
            }
            (Work::Distance(plan), Findings::Bounds(bounds), _) => {
                let done = first_pending.and_then(BigUint::to_u64).unwrap_or(u64::MAX);
                *bounds = plan.bounds(done, bounds.witness.as_ref());
            }
            (Work::Weights(plan), Findings::Weights(counts), None) => *counts = plan.finish(counts),
            _ => {}
        }
        Ok(())
    }
}

type Planned = Arc<OnceLock<Result<Arc<Plan>, PlanError>>>;

/// Makes plans, and remembers the latest so that the threads of a process share them.
#[derive(Clone)]
pub struct Plans {
    kernel: Kernel,
    latest: Arc<Mutex<VecDeque<(Task, Planned)>>>,
    running: Arc<AtomicUsize>,
}

impl Plans {
    /// Plans that run on `kernel`.
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, latest: Arc::default(), running: Arc::default() }
    }

    /// Makes room for this many tasks whose jobs come in turns.
    pub fn expect(&self, running: usize) {
        self.running.store(running, Ordering::Relaxed);
    }

    /// The kernel that the plans run on.
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// The plan of `task`. Making one can take seconds.
    pub fn of(&self, task: &Task) -> Result<Arc<Plan>, PlanError> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest.iter().position(|(other, _)| other == task);
        let entry = known.and_then(|index| latest.remove(index));
        let (task, planned) = entry.unwrap_or_else(|| (task.clone(), Planned::default()));
        latest.truncate(self.running.load(Ordering::Relaxed).saturating_add(REMEMBERED - 1));
        latest.push_front((task.clone(), planned.clone()));
        drop(latest);
        planned.get_or_init(|| Plan::new(&task, self.kernel).map(Arc::new)).clone()
    }
}

#[cfg(test)]
mod tests {
    use extremal_algebra::{Draws, Field};

    use super::*;

    #[test]
    fn each_of_many_running_tasks_is_planned_once() {
        let task = |seed| Task::Weights {
            code: Draws::new(seed).matrix(Field::binary(), 5, 20).row_space(),
            up_to: None,
        };
        let plans = Plans::new(Kernel::new(None).unwrap());
        let round = || Vec::from_iter((0..40).map(|seed| plans.of(&task(seed)).unwrap()));
        let kept = || round().iter().zip(&round()).filter(|(a, b)| Arc::ptr_eq(a, b)).count();
        plans.expect(40);
        assert_eq!(kept(), 40);
        plans.expect(0);
        assert_eq!(kept(), 0);
    }
}
