//! What a search offers, beyond its counts, to show that it has lost no code.

use num_bigint::BigUint;
use strum::{Display, EnumString, VariantNames};

/// Which strikes of a sieve must be borne out by a light word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Witnesses {
    /// A seeded, uniform sample.
    #[default]
    Sample,
    /// Every one.
    All,
}

/// The witnesses of some part of a search, and the balances of the stages that it rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The candidates that tables of syndromes struck, in this stage alone.
    pub strikes: u64,
    /// The strikes for which a light word was looked for and found.
    pub witnessed: u64,
    /// Those of any stage for which none was found. Any such is a fault of the program.
    pub unwitnessed: u64,
    /// Each strike has a pseudo-random rank. These are the least of all stages, which were all
    /// looked into.
    pub sample: Vec<u64>,
    /// Whether some of the codes that count as covered were taken from the formula for the size of
    /// the space. That the two agree is then not a full check.
    pub borrows_formula: bool,
    /// Whether the codes that a light subcode rules out were left uncounted, as the size of the space
    /// is not known. Those that count as covered are then not all of it.
    pub leaves_uncounted: bool,
    /// The lists that the search started from, in the order that they were made.
    pub stages: Vec<Balance>,
}

/// One list of classes, counted in two ways.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Balance {
    /// What is listed.
    pub name: String,
    /// The command that lists it.
    pub command: String,
    /// How many classes it has.
    pub classes: u64,
    /// What they add up to, as the search met them.
    pub counted: BigUint,
    /// The same from the orders of their groups.
    pub by_groups: BigUint,
    /// Whether their agreement shows anything. It does not for a list that is empty, was given, or
    /// only rewrites the one before.
    pub is_check: bool,
    /// The candidates that tables struck in making it.
    pub strikes: u64,
    /// Those for which a light word was looked for and found.
    pub witnessed: u64,
}

impl Evidence {
    /// The size of a sample, where there are that many strikes.
    pub const SAMPLE_SIZE: usize = 1000;

    /// Adds the evidence of other ranges.
    pub fn merge(&mut self, other: Self) {
        self.strikes = self.strikes.saturating_add(other.strikes);
        self.witnessed = self.witnessed.saturating_add(other.witnessed);
        self.unwitnessed = self.unwitnessed.saturating_add(other.unwitnessed);
        self.borrows_formula |= other.borrows_formula;
        self.leaves_uncounted |= other.leaves_uncounted;
        self.sample.extend(other.sample);
        self.sample.sort_unstable();
        self.sample.dedup();
        self.sample.truncate(Self::SAMPLE_SIZE);
        for stage in other.stages {
            // Several stages may start from one list.
            if self.stages.iter().all(|known| known.command != stage.command) {
                self.stages.push(stage);
            }
        }
    }

    /// The strikes of all stages.
    pub fn all_strikes(&self) -> u64 {
        self.stages.iter().fold(self.strikes, |sum, stage| sum.saturating_add(stage.strikes))
    }

    /// Whether a light word was found for every strike of all stages.
    pub fn is_exhaustive(&self) -> bool {
        self.witnessed == self.strikes
            && self.stages.iter().all(|stage| stage.witnessed == stage.strikes)
    }
}
