//! What some part of a search has found.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use extremal_codes::Code;
use num_bigint::BigUint;

use super::{Census, Class, Goal, MinDistance, class};

/// A code that a search keeps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// Its exact minimum distance.
    pub distance: usize,
    /// Its position. Among equals the first is kept, however the search was cut into jobs.
    pub position: BigUint,
    /// The code.
    pub code: Code,
}

/// The subcodes at which a search merged equivalent branches, counted in two ways. The two agree
/// once every position has run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DoubleCount {
    /// As the extensions of the subcodes one step before.
    pub by_parents: BigUint,
    /// As the orbits of the representatives, each the index of a stabiliser.
    pub by_groups: BigUint,
}

/// The results of some ranges of positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The codes that were measured, or ruled out by a light word in a subcode, and those that
    /// symmetry carries to them.
    pub covered: BigUint,
    /// The matches, by exact distance.
    pub by_distance: BTreeMap<usize, BigUint>,
    /// The best matches, best first.
    pub codes: Vec<Found>,
    /// A check on the symmetry reduction.
    pub double_count: DoubleCount,
    /// In a classification, the classes of the matches, highest distance first.
    pub classes: Vec<Class>,
    /// The highest distance of a match that was too large for a canonical form, or for a name.
    pub unclassified: Option<usize>,
}

impl Tally {
    /// Adds the results of other ranges. The order of merging makes no difference.
    pub fn merge(&mut self, other: Self, goal: Goal) {
        self.covered += other.covered;
        for (distance, count) in other.by_distance {
            *self.by_distance.entry(distance).or_default() += count;
        }
        self.double_count.by_parents += other.double_count.by_parents;
        self.double_count.by_groups += other.double_count.by_groups;
        other.classes.into_iter().for_each(|class| self.add_class(class));
        if !other.codes.is_empty() {
            self.codes.extend(other.codes);
            self.codes.sort_by(|a, b| {
                (Reverse(a.distance), &a.position).cmp(&(Reverse(b.distance), &b.position))
            });
        }
        let floor = self.floor(goal);
        self.by_distance.retain(|&distance, _| distance >= floor);
        self.codes
            .truncate(self.codes.partition_point(|found| found.distance >= floor).min(goal.keep));
        self.classes.truncate(self.classes.partition_point(|class| class.distance >= floor));
        self.unclassified = self.unclassified.max(other.unclassified).filter(|&d| d >= floor);
    }

    pub(crate) fn add_class(&mut self, class: Class) {
        class::insert(&mut self.classes, class);
    }

    /// The counts when each code stands for `weight` codes.
    pub(crate) fn times(mut self, weight: &BigUint) -> Self {
        self.covered *= weight;
        self.by_distance.values_mut().for_each(|count| *count *= weight);
        self
    }

    /// The number of codes of the space in the classes of each distance, from group orders alone.
    pub fn masses(&self) -> BTreeMap<usize, BigUint> {
        Census::of(&self.classes).masses()
    }

    /// The highest distance among the matches.
    pub fn best(&self) -> Option<usize> {
        self.by_distance.keys().next_back().copied()
    }

    /// The number of matches.
    pub fn matches(&self) -> BigUint {
        self.by_distance.values().sum()
    }

    /// The least distance that can still match.
    pub fn floor(&self, goal: Goal) -> usize {
        match goal.distance {
            MinDistance::AtLeast(distance) => distance,
            MinDistance::Best => self.best().unwrap_or(1),
        }
    }
}
