//! Witnesses: a light word in each of a sample of the children that tables have struck. It is found
//! by information sets, with no table and no syndrome.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Draws;
use extremal_codes::Table;
use extremal_codes::building_up::Children;
use extremal_codes::distance::{Question, Tester, Verdict};

use super::Recursion;
use crate::search::{Evidence, Witnesses};

/// How many struck children are held at once.
const BATCH: usize = 1 << 10;

pub(super) struct Sampler {
    tester: Tester,
    /// The least ranks that this thread has met. No strike of a higher one is in the sample.
    least: BTreeSet<u64>,
}

impl Sampler {
    pub(super) fn new(recursion: &Recursion) -> Self {
        Self {
            tester: Tester::new(&recursion.space.shift(), None, recursion.kernel),
            least: BTreeSet::new(),
        }
    }

    /// The evidence for the strikes among `children`. `None` if `stop` is raised first.
    pub(super) fn check(
        &mut self,
        recursion: &Recursion,
        children: &dyn Children,
        draws: &mut Draws,
        stop: &AtomicBool,
    ) -> Option<Evidence> {
        let mut evidence = Evidence { strikes: children.strikes(), ..Evidence::default() };
        let mut numbers: Box<dyn Iterator<Item = u64>> = Box::new(0..evidence.strikes);
        if recursion.goal.witnesses != Witnesses::All {
            evidence.sample = self.least_ranks(evidence.strikes, draws);
            let mut drawn = BTreeSet::new();
            while drawn.len() < evidence.sample.len() {
                drawn.insert(draws.below(evidence.strikes as usize) as u64);
            }
            numbers = Box::new(drawn.into_iter());
        }
        while let batch @ [_, ..] = &Vec::from_iter(numbers.by_ref().take(BATCH))[..] {
            for child in children.struck(batch) {
                let code = recursion.goal.stage.measured(&child);
                let rows = Table::pack(code.field(), code.length(), code.basis());
                match self.tester.test(
                    &rows,
                    code.dimension(),
                    Question::AtLeast(recursion.step.floor),
                    stop,
                ) {
                    Verdict::TooLight => evidence.witnessed += 1,
                    Verdict::Reaches(_) => evidence.unwitnessed += 1,
                    Verdict::Interrupted => return None,
                }
            }
        }
        Some(evidence)
    }

    /// The least of `count` uniform ranks, as far as they are among the least of all. Above one of
    /// them, the least of the m others leaves a share U^(1/m) of the room, for a uniform U.
    fn least_ranks(&self, count: u64, draws: &mut Draws) -> Vec<u64> {
        const ALL: f64 = u64::MAX as f64;
        let bound = self.least.last().filter(|_| self.least.len() == Evidence::SAMPLE_SIZE);
        let mut log_room = 0.0;
        let ranks = (1..=count).rev().map(|others| {
            log_room += (draws.bits().max(1) as f64 / ALL).ln() / others as f64;
            (-log_room.exp_m1() * ALL) as u64
        });
        ranks
            .take_while(|rank| bound.is_none_or(|bound| rank < bound))
            .take(Evidence::SAMPLE_SIZE)
            .collect()
    }

    /// Notes the sample of strikes whose results count.
    pub(super) fn commit(&mut self, evidence: &Evidence) {
        self.least.extend(&evidence.sample);
        while self.least.len() > Evidence::SAMPLE_SIZE {
            self.least.pop_last();
        }
    }
}
