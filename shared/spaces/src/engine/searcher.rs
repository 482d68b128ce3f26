//! Runs ranges of a search.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::prerequisites::tallies;
use super::{Method, Search, best};
use crate::search::{Class, ClassKey, Evidence, Signals, Tally};
use crate::{recursion, symmetry, tower};

/// Searches ranges of one [`Search`] on one thread.
pub struct Searcher {
    search: Arc<Search>,
    walker: Walker,
    /// For a search that is fed: classes of its last prerequisite, in the order of their keys.
    fed: Option<Vec<(ClassKey, Class)>>,
    evidence: Evidence,
}

enum Walker {
    Blocks(Box<symmetry::Searcher>),
    Staged(Staged),
}

enum Staged {
    Best,
    Tower(Box<tower::Walk>),
    Recursion(Box<recursion::Walk>),
}

impl Searcher {
    /// A searcher with nothing cached yet.
    pub fn new(search: Arc<Search>) -> Self {
        let walker = match &search.method {
            Method::Blocks(search) => {
                Walker::Blocks(symmetry::Searcher::new(search.clone()).into())
            }
            _ if search.descends() => Walker::Staged(Staged::Best),
            Method::Tower(tower, _) => {
                Walker::Staged(Staged::Tower(tower::Walk::new(tower.clone()).into()))
            }
            Method::Recursion(recursion, _) => {
                Walker::Staged(Staged::Recursion(recursion::Walk::new(recursion.clone()).into()))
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
        let staged = match &mut self.walker {
            Walker::Blocks(searcher) => {
                self.evidence.borrows_formula =
                    matches!(&self.search.method, Method::Blocks(it) if it.borrows_formula());
                return searcher.run(range, floor, signals);
            }
            Walker::Staged(staged) => staged,
        };
        let Some(outcomes) = self.search.outcomes(&mut Vec::new(), &signals.abort) else {
            return (range.start, Tally::default());
        };
        let [start, end] = [&range.start, &range.end]
            .map(|at| at.min(&self.search.span).to_u128().expect("the span of a stage fits"));
        let nothing = Tally::default();
        let last = outcomes.last().map_or(&nothing, |outcome| &outcome.tally);
        let keyed = |class: &Class| (ClassKey::of(&class.code), class.clone());
        let fed = || by_key(last.classes.iter().map(keyed).collect());
        let (reached, mut tally, mut evidence) = match staged {
            Staged::Best => (
                end,
                best::hand_on(start..end, last, self.fed.get_or_insert_with(fed)),
                Evidence::default(),
            ),
            Staged::Tower(walk) => walk.run(start..end, &tallies(outcomes), signals),
            Staged::Recursion(walk) => {
                walk.run(start..end, (last, self.fed.get_or_insert_with(fed)), signals)
            }
        };
        if start == 0 && reached > 0 {
            self.search.carry_over(outcomes, &mut tally, &mut evidence);
            // The codes above a subcode or a parent that is too light are taken as all the others.
            evidence.borrows_formula =
                !matches!(staged, Staged::Recursion(walk) if walk.has_all_parents());
        }
        self.evidence.merge(evidence);
        (if reached == end { range.end } else { reached.into() }, tally)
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
