//! The searches that a search starts from: naming them, running them if nobody has, and carrying
//! over what they showed.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, PoisonError};

use num_bigint::BigUint;

use super::{Method, Search, Searcher, best};
use crate::Space;
use crate::search::{Census, Evidence, Goal, Outcome, Signals, Tally};

/// Searches that have run, which several stages may start from.
pub(super) type Known = Vec<((Space, Goal), Outcome)>;

impl Search {
    /// The next search that must finish before this one can run, given the results of those that it
    /// has named before.
    pub fn prerequisite(&self, done: &[Outcome]) -> Option<(Space, Goal)> {
        match &self.method {
            _ if self.descends() => best::prerequisite(&self.space, self.goal, done),
            Method::Tower(tower, _) => tower.prerequisite(&tallies(done)),
            Method::Recursion(recursion, _) => done.is_empty().then(|| recursion.parents.clone()),
        }
    }

    /// The same search, with the results of all its prerequisites. Without them, its first
    /// [`Searcher`] runs the prerequisites on its own thread.
    pub fn supplied(&self, outcomes: Vec<Outcome>) -> Self {
        Self {
            supplied: outcomes.into(),
            ..Self::of(&self.space, self.goal, self.kernel, self.method.clone())
        }
    }

    /// `None` if `abort` is raised first.
    pub(super) fn outcomes(&self, known: &mut Known, abort: &AtomicBool) -> Option<&[Outcome]> {
        let _turn = self.supplying.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(outcomes) = self.supplied.get() {
            return Some(outcomes);
        }
        let mut outcomes = Vec::new();
        while let Some(needed) = self.prerequisite(&outcomes) {
            outcomes.push(self.outcome_of(needed, known, abort)?);
        }
        Some(self.supplied.get_or_init(|| outcomes))
    }

    pub(super) fn outcome_of(
        &self,
        needed: (Space, Goal),
        known: &mut Known,
        abort: &AtomicBool,
    ) -> Option<Outcome> {
        if let Some((_, outcome)) = known.iter().find(|(other, _)| *other == needed) {
            return Some(outcome.clone());
        }
        let outcome = self.run_prerequisite(&needed, known, abort)?;
        known.push((needed, outcome.clone()));
        Some(outcome)
    }

    pub(super) fn plan_prerequisite(&self, space: &Space, goal: Goal) -> Option<Self> {
        let forced = match &self.method {
            Method::Tower(_, Some(limits)) => {
                Self::by_tower(space, goal, self.kernel, **limits).ok()
            }
            Method::Recursion(_, true) => Self::by_recursion(space, goal, self.kernel).ok(),
            _ => None,
        };
        forced.or_else(|| Self::new(space, goal, self.kernel).ok())
    }

    fn run_prerequisite(
        &self,
        (space, goal): &(Space, Goal),
        known: &mut Known,
        abort: &AtomicBool,
    ) -> Option<Outcome> {
        let Some(search) = self.plan_prerequisite(space, *goal) else {
            let tally = Tally { unclassified: Some(space.length()), ..Tally::default() };
            return Some(Outcome { tally, ..Outcome::default() });
        };
        search.outcomes(known, abort)?;
        let span = search.span.clone();
        let mut searcher = Searcher::new(Arc::new(search));
        let signals = Signals::default();
        let (reached, tally) =
            signals.aborting_with(abort, || searcher.run(BigUint::ZERO..span.clone(), 1, &signals));
        let census = Census::of(&tally.classes);
        (reached == span).then(|| Outcome { tally, census, evidence: searcher.take_evidence() })
    }

    /// Adds what the prerequisites showed to the results of the first position. One that does not
    /// balance unbalances this search too.
    pub(super) fn carry_over(
        &self,
        outcomes: &[Outcome],
        tally: &mut Tally,
        evidence: &mut Evidence,
    ) {
        for (index, outcome) in outcomes.iter().enumerate() {
            let Some((space, goal)) = self.prerequisite(&outcomes[..index]) else { break };
            tally.double_count.by_parents += u8::from(!outcome.balances(&space, goal));
            tally.unclassified =
                tally.unclassified.max(outcome.tally.unclassified.map(|_| self.space.length()));
            evidence.merge(outcome.summary(&space, goal));
        }
    }
}

pub(super) fn tallies(outcomes: &[Outcome]) -> Vec<&Tally> {
    outcomes.iter().map(|outcome| &outcome.tally).collect()
}
