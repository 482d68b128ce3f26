//! Random probes of a search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use extremal_algebra::Draws;

use super::prerequisites::tallies;
use super::{Method, Search};
use crate::search::{Estimate, Probe};
use crate::symmetry;
use crate::tower::{self, Tower};

/// Probes one search on one thread.
pub struct Prober(Probing);

enum Probing {
    Blocks(Box<symmetry::Prober>),
    Tower(Arc<Search>, Arc<Tower>, Box<Draws>, Option<f64>),
}

impl Prober {
    /// A prober whose choices follow from `seed`.
    pub fn new(search: Arc<Search>, seed: u64) -> Self {
        Self(match &search.method {
            Method::Blocks(search) => {
                Probing::Blocks(symmetry::Prober::new(search.clone(), seed).into())
            }
            Method::Tower(tower, _) => {
                Probing::Tower(search.clone(), tower.clone(), Draws::new(seed).into(), None)
            }
        })
    }

    /// One more probe, unless `stop` is raised first. Prerequisites are run in full before the
    /// first, and their time counts in each.
    pub fn probe(&mut self, stop: &AtomicBool) -> Option<Probe> {
        match &mut self.0 {
            Probing::Blocks(prober) => prober.probe(stop),
            Probing::Tower(search, tower, draws, waited) => {
                let clock = Instant::now();
                let outcomes = search.outcomes(&mut Vec::new(), stop)?;
                let waited = *waited.get_or_insert(clock.elapsed().as_secs_f64());
                let probe = tower::probe(tower, &tallies(outcomes), draws, stop)?;
                Some(Probe { seconds: probe.seconds + waited, ..probe })
            }
        }
    }
}

impl Estimate {
    /// Sums up probes of `search`, from any number of probers with different seeds.
    pub fn new(search: &Search, probes: &[Probe]) -> Self {
        Self::of(search.goal, probes)
    }
}
