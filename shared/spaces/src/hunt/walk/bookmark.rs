//! The place of a walk that was stopped.

use std::collections::{BTreeMap, BTreeSet};

use extremal_algebra::Vector;
use extremal_codes::Code;
use extremal_codes::enumerators::Enumerator;

use crate::hunt::Haul;

/// All that a walk needs to go on, on any machine, as if it had not been stopped.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bookmark {
    /// The number of the walk.
    pub draw: u64,
    pub pace: Pace,
    pub station: Station,
    pub memory: Memory,
    /// Its finds so far. They count only once it has ended.
    pub haul: Haul,
}

/// The counters of a walk.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pace {
    pub steps: u32,
    /// The steps since it last moved.
    pub barren: u32,
    /// The distance that it steers toward, and the least that is a find.
    pub aim: usize,
    pub floor: usize,
    pub tested: u64,
    pub finds: u64,
    /// How far it has read its random choices.
    pub choices: u64,
}

/// A code that a walk may stand at.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Station {
    pub code: Code,
    /// Its words below the aim, or `None` if they are too many.
    pub light: Option<Vec<Vector>>,
}

/// What a walk has met.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// A 64-bit hash of each find.
    pub caught: BTreeSet<u64>,
    /// How many had each enumerator.
    pub visits: BTreeMap<Option<Enumerator>, u32>,
}
