//! Random probes of a search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use extremal_algebra::Draws;

use super::prerequisites::{Known, tallies};
use super::{Method, Search};
use crate::recursion;
use crate::search::{Estimate, Probe};
use crate::tower::Climber;

/// In looking for the best distance, one that a probe puts below this many seconds is searched.
const IN_PASSING: f64 = 1.0;

/// Probes one search on one thread.
pub struct Prober {
    search: Arc<Search>,
    draws: Draws,
    /// The seconds that its prerequisites took, once they have run.
    waited: Option<f64>,
    /// It keeps its sieves from one probe to the next.
    climber: Option<Box<dyn Climber>>,
}

impl Prober {
    /// A prober whose choices follow from `seed`.
    pub fn new(search: Arc<Search>, seed: u64) -> Self {
        Self { search, draws: Draws::new(seed), waited: None, climber: None }
    }

    /// One more probe, unless `stop` is raised first. The lists that the tower starts from are made
    /// in full before the first, and their time counts in each. A search that tries one distance
    /// after another is taken to end at the highest one that cannot be settled in passing.
    pub fn probe(&mut self, stop: &AtomicBool) -> Option<Probe> {
        let known = &mut Known::new();
        if self.waited.is_none() {
            let clock = Instant::now();
            if self.search.descends() {
                self.pass_easy_distances(known, stop)?;
            }
            if matches!(self.search.method, Method::Tower(..)) {
                self.search.outcomes(known, stop)?;
            }
            self.waited = Some(clock.elapsed().as_secs_f64());
        }
        let probe =
            probe_last_stage((&self.search, &mut self.climber), known, &mut self.draws, stop)?;
        Some(Probe { seconds: probe.seconds + self.waited?, ..probe })
    }

    /// Puts the first distance that is not easy in the place of the search, if there is one.
    fn pass_easy_distances(&mut self, known: &mut Known, stop: &AtomicBool) -> Option<()> {
        let mut done = Vec::new();
        while let Some(needed) = self.search.prerequisite(&done) {
            let distance = Search::new(&needed.0, needed.1, self.search.kernel).ok()?;
            if probe_last_stage((&distance, &mut None), known, &mut self.draws, stop)?.seconds
                > IN_PASSING
            {
                self.search = Arc::new(distance);
                break;
            }
            done.push(self.search.outcome_of(needed, known, stop)?);
        }
        Some(())
    }
}

fn probe_last_stage(
    (search, climber): (&Search, &mut Option<Box<dyn Climber>>),
    known: &mut Known,
    draws: &mut Draws,
    stop: &AtomicBool,
) -> Option<Probe> {
    match &search.method {
        _ if search.descends() => Some(Probe::default()),
        Method::Tower(tower, _) => {
            let lists = tallies(search.outcomes(known, stop)?);
            climber.get_or_insert_with(|| tower.climber()).probe(&lists, draws, stop)
        }
        Method::Recursion(..) => {
            let stages = search.probe_recursion(known, draws, stop)?;
            let seconds = stages.iter().map(|stage| stage.seconds).sum();
            Some(Probe { seconds, ..*stages.last()? })
        }
    }
}

impl Search {
    /// Whether it goes by recursion on the length, so that its stages can be probed before they run.
    pub fn is_recursive(&self) -> bool {
        !self.descends() && matches!(self.method, Method::Recursion(..))
    }

    /// If it [is recursive](Self::is_recursive), the seconds that one probe gives for it, for its
    /// prerequisite, for that one's, and so on. `None` if `stop` is raised first.
    pub fn probe_stages(&self, seed: u64, stop: &AtomicBool) -> Option<Vec<f64>> {
        let stages = self.probe_recursion(&mut Known::new(), &mut Draws::new(seed), stop)?;
        Some(stages.iter().rev().map(|stage| stage.seconds).collect())
    }

    fn probe_recursion(
        &self,
        known: &mut Known,
        draws: &mut Draws,
        stop: &AtomicBool,
    ) -> Option<Vec<Probe>> {
        let Method::Recursion(last, _) = &self.method else { return None };
        let mut chain = vec![last.clone()];
        let planned = |(space, goal): &(_, _)| self.plan_prerequisite(space, *goal);
        while let Method::Recursion(before, _) = planned(&chain[0].parents)?.method {
            chain.insert(0, before);
        }
        let first = self.outcome_of(chain[0].parents.clone(), known, stop)?;
        recursion::probe(&chain, first.tally.classes, draws, stop)
    }
}

impl Estimate {
    /// Sums up probes of `search`, from any number of probers with different seeds.
    pub fn new(search: &Search, probes: &[Probe]) -> Self {
        Self::of(search.goal, probes)
    }
}
