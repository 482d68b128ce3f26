//! Runs ranges of a search.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::prerequisites::tallies;
use super::{Method, Search};
use crate::search::{Evidence, Signals, Tally};
use crate::symmetry;
use crate::tower::{self, Walk};

/// Searches ranges of one [`Search`] on one thread.
pub struct Searcher {
    search: Arc<Search>,
    walker: Walker,
    evidence: Evidence,
}

enum Walker {
    Blocks(Box<symmetry::Searcher>),
    Tower(Box<Walk>),
}

impl Searcher {
    /// A searcher with nothing cached yet.
    pub fn new(search: Arc<Search>) -> Self {
        let walker = match &search.method {
            Method::Blocks(search) => {
                Walker::Blocks(symmetry::Searcher::new(search.clone()).into())
            }
            Method::Tower(tower, _) => Walker::Tower(Walk::new(tower.clone()).into()),
        };
        Self { search, walker, evidence: Evidence::default() }
    }

    /// Searches `range`, given that codes below the distance `floor` cannot match. Returns the
    /// position that it reached, and the results of exactly the positions before that.
    pub fn run(
        &mut self,
        range: Range<BigUint>,
        floor: usize,
        signals: &Signals,
    ) -> (BigUint, Tally) {
        let walk = match &mut self.walker {
            Walker::Blocks(searcher) => {
                self.evidence.borrows_formula =
                    matches!(&self.search.method, Method::Blocks(it) if it.borrows_formula());
                return searcher.run(range, floor, signals);
            }
            Walker::Tower(walk) => walk,
        };
        let Some(outcomes) = self.search.outcomes(&mut Vec::new(), &signals.abort) else {
            return (range.start, Tally::default());
        };
        let [start, end] = [&range.start, &range.end]
            .map(|at| at.to_u128().map_or(tower::SPAN, |at| at.min(tower::SPAN)));
        let (reached, mut tally, mut evidence) = walk.run(start..end, &tallies(outcomes), signals);
        if start == 0 && reached > 0 {
            self.search.carry_over(outcomes, &mut tally, &mut evidence);
            // The codes whose fixed code is too light are not counted, but taken as all the others.
            evidence.borrows_formula = true;
        }
        self.evidence.merge(evidence);
        (if reached == end { range.end } else { reached.into() }, tally)
    }

    /// The evidence for the results of the runs since the last call.
    pub fn take_evidence(&mut self) -> Evidence {
        std::mem::take(&mut self.evidence)
    }
}
