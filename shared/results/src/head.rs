//! All of a result but its codes.

use std::collections::BTreeMap;

use extremal_codes::Code;
use extremal_spaces::search::{Goal, Tally};
use extremal_spaces::{Space, SpaceFlags};
use serde::{Deserialize, Serialize};

use crate::entry::{Rows, rows};
use crate::{Certificate, Count, Name};

/// What a result says besides its `codes`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Head {
    /// The number of codes in the space, where that is known.
    pub space_size: Option<Count>,
    /// The codes that were measured, ruled out, or carried to one of those by symmetry.
    pub covered: Count,
    /// Whether all of the space was covered, and every sum holds.
    pub complete: bool,
    /// The distinct codes that meet the goal.
    pub matches: Count,
    /// The same by exact distance.
    pub by_distance: BTreeMap<usize, Count>,
    /// How many classes they form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classes: Option<u64>,
    /// How many of `codes` there are, if `--show` has left some out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shown: Option<u64>,
    /// The equivalence of the classes, in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equivalence: Option<String>,
    /// The classes of a search by exact distance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classes_by_distance: Option<BTreeMap<usize, u64>>,
    /// The same by distance and group order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classes_by_group_order: Option<Vec<ByGroupOrder>>,
    /// The same by weight enumerator, for those that have a named one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classes_by_enumerator: Option<Vec<ByEnumerator>>,
    /// The codes of `--fixed-code`. The result holds only for those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditional_on_fixed_codes: Option<Vec<Rows>>,
    /// For a complete search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
    /// Why the space has no code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub empty_reason: Option<String>,
    /// The search in words.
    #[serde(default)]
    pub title: String,
    /// The flags of the space.
    pub space: SpaceFlags,
    /// A number, or `best`.
    pub min_distance: String,
    /// Only codes with these weight enumerators are matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enumerator: Option<String>,
    /// Only those are among `codes`, though all are counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shown_enumerator: Option<String>,
    /// What is listed, if it is not the codes of the space.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<String>,
    /// For a hunt: `random` or `neighbours`. The fields from here to `enumerators` come with it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strategy: Option<String>,
    /// The seed of its draws.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// `distinct`, `uniform`, `nearly-uniform` or `walks`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sampling: Option<String>,
    /// How many draws it has made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub draws: Option<Count>,
    /// Its finds. A code that came up twice counts twice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finds: Option<Count>,
    /// The same by exact distance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finds_by_distance: Option<BTreeMap<usize, Count>>,
    /// How many of the codes that it holds were not sorted into classes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unclassified: Option<u64>,
    /// How many weight enumerators its finds have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enumerator_count: Option<u64>,
    /// Those enumerators.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enumerators: Option<Vec<Sighting>>,
    /// For a shard: what `merge` reads. A [`Writer`](crate::Writer) puts it after the codes.
    #[serde(skip_serializing)]
    pub shard: Option<Shard>,
}

/// How many classes of one distance have one group order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ByGroupOrder {
    /// The distance.
    pub d: usize,
    /// The order.
    pub aut_order: Count,
    /// How many.
    pub classes: u64,
}

/// How many classes have one weight enumerator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ByEnumerator {
    /// Its distance.
    pub d: usize,
    /// Its name.
    pub enumerator: String,
    /// How many.
    pub classes: u64,
}

/// The finds of a hunt with one weight enumerator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sighting {
    /// The enumerator.
    #[serde(flatten)]
    pub name: Name,
    /// Its distance.
    pub d: usize,
    /// How many finds have it.
    pub finds: Count,
    /// The draw of the first.
    pub draw: Count,
}

/// One of the disjoint parts of a task.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    /// `i/N`.
    pub part: String,
    /// Whether all its positions have run.
    pub finished: bool,
    /// The version of the way that positions are numbered.
    pub enumeration: u32,
    /// The number of positions of the whole task.
    pub span: String,
    /// The message Task of `extremal.proto`, in base 64.
    pub task: String,
    /// Likewise its Findings. A [`Writer`](crate::Writer) takes them as a stream instead.
    #[serde(skip_serializing)]
    pub findings: String,
}

impl Head {
    /// With what it says of a search of `space` for `goal`, and the counts of `tally`.
    pub fn new(space: &Space, goal: Goal, tally: &Tally) -> Self {
        let given = goal
            .fixed_codes
            .map(|given| given.codes().iter().map(|code: &Code| rows(code)).collect());
        Self {
            covered: tally.covered.clone().into(),
            matches: tally.matches().into(),
            by_distance: tally
                .by_distance
                .iter()
                .map(|(&d, count)| (d, count.clone().into()))
                .collect(),
            equivalence: goal.classify.then(|| space.equivalence().to_string()),
            conditional_on_fixed_codes: given,
            space: space.flags(),
            min_distance: goal.distance.to_string(),
            enumerator: goal.enumerator.map(ToString::to_string),
            ..Self::default()
        }
    }
}
