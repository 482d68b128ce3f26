//! Runs ranges of a search.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::prerequisites::tallies;
use super::{Method, Search, best};
use crate::recursion;
use crate::search::{Class, ClassKey, Evidence, Signals, Tally};
use crate::tower::Climber;

/// Searches ranges of one [`Search`] on one thread.
pub struct Searcher {
    search: Arc<Search>,
    walker: Walker,
    /// For a search that is fed: classes of its last prerequisite, in the order of their keys.
    fed: Option<Vec<(ClassKey, Class)>>,
    evidence: Evidence,
}

enum Walker {
    Best,
    Tower(Box<dyn Climber>),
    Recursion(Box<recursion::Walk>),
}

impl Searcher {
    /// A searcher with nothing cached yet.
    pub fn new(search: Arc<Search>) -> Self {
        let walker = match &search.method {
            _ if search.descends() => Walker::Best,
            Method::Tower(tower, _) => Walker::Tower(tower.climber()),
            Method::Recursion(recursion, _) => {
                Walker::Recursion(recursion::Walk::new(recursion.clone()).into())
            }
        };
        Self { search, walker, fed: None, evidence: Evidence::default() }
    }

    /// Gives a search that [is fed](Search::is_fed) the classes for its next ranges. If it is never
    /// given any, it takes them from the result of its last prerequisite.
    pub fn feed(&mut self, classes: Vec<(ClassKey, Class)>) {
        self.fed = Some(by_key(classes));
    }

    /// Searches `range`, given that codes below the distance `floor` cannot match. Returns the
    /// position that it reached, and the results of exactly the positions before that.
    pub fn run(
        &mut self,
        range: Range<BigUint>,
        floor: usize,
        signals: &Signals,
    ) -> (BigUint, Tally) {
        let Some(outcomes) = self.search.outcomes(&mut Vec::new(), &signals.abort) else {
            return (range.start, Tally::default());
        };
        let keys = || {
            let [start, end] = [&range.start, &range.end]
                .map(|at| at.min(&self.search.span).to_u128().expect("the span of the keys fits"));
            start..end
        };
        let nothing = Tally::default();
        let last = outcomes.last().map_or(&nothing, |outcome| &outcome.tally);
        let keyed = |class: &Class| (ClassKey::of(&class.code), class.clone());
        let fed = || by_key(last.classes.iter().map(keyed).collect());
        let (reached, mut tally, mut evidence) = match &mut self.walker {
            Walker::Best => {
                let tally = best::hand_on(keys(), last, self.fed.get_or_insert_with(fed));
                (range.end.clone(), tally, Evidence::default())
            }
            Walker::Tower(climber) => {
                climber.run(range.clone(), (&tallies(outcomes), floor), signals)
            }
            Walker::Recursion(walk) => {
                let (at, tally, evidence) =
                    walk.run(keys(), (last, self.fed.get_or_insert_with(fed)), signals);
                (if at == keys().end { range.end.clone() } else { at.into() }, tally, evidence)
            }
        };
        if range.start == BigUint::ZERO && reached > BigUint::ZERO {
            self.search.carry_over(outcomes, &mut tally, &mut evidence);
            // The codes above a subcode or a parent that is too light are taken as all the others.
            evidence.borrows_formula = match (&self.walker, &self.search.method) {
                (Walker::Recursion(walk), _) => !walk.has_all_parents(),
                (Walker::Tower(_), Method::Tower(tower, _)) => tower.borrows_formula(),
                _ => true,
            };
            evidence.leaves_uncounted = match (&self.walker, &self.search.method) {
                (Walker::Best, _) => outcomes.last().is_some_and(|it| it.evidence.leaves_uncounted),
                (_, Method::Tower(tower, _)) => tower.leaves_uncounted(),
                _ => false,
            };
        }
        self.evidence.merge(evidence);
        (reached, tally)
    }

    /// The evidence for the results of the runs since the last call.
    pub fn take_evidence(&mut self) -> Evidence {
        std::mem::take(&mut self.evidence)
    }
}

fn by_key(mut classes: Vec<(ClassKey, Class)>) -> Vec<(ClassKey, Class)> {
    classes.sort_by(|a, b| (a.0, a.1.code.basis()).cmp(&(b.0, b.1.code.basis())));
    classes
}
