//! How many classes a classification has, without the classes themselves.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::Class;

/// The classes of one distance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stratum {
    /// How many there are.
    pub classes: u64,
    /// The codes of the space in them, from the orders of groups alone.
    pub mass: BigUint,
}

/// The classes of each distance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Census(pub BTreeMap<usize, Stratum>);

impl Census {
    /// Of classes that all differ.
    pub fn of(classes: &[Class]) -> Self {
        let mut census = Self::default();
        classes.iter().for_each(|class| census.add(class.distance, 1, &class.size()));
        census
    }

    /// Counts more `classes` of this distance, and more `mass`.
    pub fn add(&mut self, distance: usize, classes: u64, mass: &BigUint) {
        let stratum = self.0.entry(distance).or_default();
        stratum.classes += classes;
        stratum.mass += mass;
    }

    /// The part with at least this distance.
    pub fn from_distance(mut self, floor: usize) -> Self {
        Self(self.0.split_off(&floor))
    }

    /// The number of classes.
    pub fn classes(&self) -> u64 {
        self.0.values().fold(0, |sum, stratum| sum.saturating_add(stratum.classes))
    }

    /// The mass of each distance.
    pub fn masses(&self) -> BTreeMap<usize, BigUint> {
        self.0.iter().map(|(&distance, stratum)| (distance, stratum.mass.clone())).collect()
    }

    /// The mass of all.
    pub fn mass(&self) -> BigUint {
        self.0.values().map(|stratum| &stratum.mass).sum()
    }
}
