//! How many nodes one node stands for.

use num_bigint::BigUint;

use crate::search::Tally;

#[derive(Clone)]
pub(super) struct Copies {
    /// What is found above the node is counted so often.
    pub(super) orbit_size: BigUint,
    /// The codes above it count as covered so often. This is the orbit size, but for the branches that
    /// a merging of rows has left: those count as covered where they were left, and their matches
    /// where they are met.
    pub(super) covers: BigUint,
}

impl Copies {
    pub(super) fn of(orbit_size: BigUint) -> Self {
        Self { covers: orbit_size.clone(), orbit_size }
    }

    pub(super) fn times(&self, size: u64) -> Self {
        Self { orbit_size: &self.orbit_size * size, covers: &self.covers * size }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.orbit_size += &other.orbit_size;
        self.covers += &other.covers;
    }

    pub(super) fn count(&self, tally: Tally) -> Tally {
        let covered = &tally.covered * &self.covers;
        Tally { covered, ..tally.times(&self.orbit_size) }
    }
}
