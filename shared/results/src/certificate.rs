//! What a complete search has checked, and what it has not.

use serde::{Deserialize, Serialize};

use crate::Count;

/// The checks of a complete search.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Certificate {
    /// Its own sums.
    pub sums: Vec<Sum>,
    /// Those of the lists that it started from.
    pub stages: Vec<StageSum>,
    /// If tables have struck candidates.
    pub witnesses: Option<Witnessed>,
    /// If a second search has given the same figures.
    pub recheck: Option<Recheck>,
}

/// One number, found in two ways. A search in which they differ fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sum {
    /// `covered`, `subcodes`, `lifts`, `children` or `mass`.
    pub name: String,
    /// The two ways.
    pub sides: [Side; 2],
    /// Whether neither side was derived from the other.
    pub independent: bool,
    /// Why not, if one was.
    pub caveat: Option<String>,
}

/// One way to find a number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Side {
    /// The way, in words.
    pub what: String,
    /// What it gives.
    pub value: Count,
}

/// A list of classes, counted in two ways.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StageSum {
    /// What is listed.
    pub name: String,
    /// The command that lists it.
    pub command: String,
    /// How many classes it has.
    pub classes: u64,
    /// What they add up to, as the search met them.
    pub counted: Count,
    /// The same from the orders of their groups, if there are any.
    pub by_groups: Option<Count>,
    /// Whether their agreement shows anything.
    pub independent: bool,
}

/// The light words that bear out the strikes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Witnessed {
    /// The candidates that tables struck, in all stages.
    pub strikes: Count,
    /// Those of a uniform sample, for each of which a light word was found.
    pub witnessed: Count,
    /// Whether the sample is all of them.
    pub all: bool,
    /// The share of the strikes that may be wrong, at 95% confidence.
    pub wrong_share_below: f64,
}

/// A second search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recheck {
    /// How it differed from the first.
    pub road: String,
    /// Always true: a search that disagrees prints no result.
    pub agrees: bool,
}
