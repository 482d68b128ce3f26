//! The result of a whole search that another starts from.

use super::{Balance, Evidence, Goal, MinDistance, Stage, Tally};
use crate::{Space, tower};

/// The result of a prerequisite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// What it found.
    pub tally: Tally,
    /// Its witnesses, and its own stages.
    pub evidence: Evidence,
}

impl Outcome {
    /// Whether its sums agree, as those of a search of `space` for `goal`.
    pub(crate) fn balances(&self, space: &Space, goal: Goal) -> bool {
        let tally = &self.tally;
        let size = (goal.stage == Stage::Codes).then(|| space.count().size()).flatten();
        tally.double_count.by_parents == tally.double_count.by_groups
            && (!goal.classify || tally.masses() == tally.by_distance)
            && size.is_none_or(|size| size == tally.covered)
    }

    /// Its evidence, with itself as the last of the stages.
    pub(crate) fn summary(&self, space: &Space, goal: Goal) -> Evidence {
        let Self { tally, evidence } = self;
        let mut summary = Evidence { strikes: 0, witnessed: 0, ..evidence.clone() };
        summary.stages.push(Balance {
            name: name(space, goal),
            command: goal.command(space),
            classes: tally.classes.len() as u64,
            counted: tally.matches(),
            by_groups: tally.masses().values().sum(),
            is_check: !tally.classes.is_empty() && goal.counts_classes_apart(space),
            strikes: evidence.strikes,
            witnessed: evidence.witnessed,
        });
        summary
    }
}

impl Goal {
    /// Whether a classification counts its matches without the groups of its own classes. A list
    /// that was given, or that only rewrites another, does not.
    pub fn counts_classes_apart(self, space: &Space) -> bool {
        let is_given = self.stage == Stage::FixedCodes && self.fixed_codes.is_some();
        !is_given && !tower::only_rewrites(space, self.stage)
    }
}

fn name(space: &Space, goal: Goal) -> String {
    let length = space.length();
    let list = match goal.stage {
        Stage::Codes => format!("self-dual codes of length {length}"),
        Stage::FixedCodes if goal.fixed_codes.is_some() => {
            format!("given fixed codes of length {length}")
        }
        Stage::FixedCodes => format!("fixed codes of length {length}"),
        Stage::Residues(depth) => format!("residues of length {length} and depth {depth}"),
    };
    match (goal.stage, goal.distance) {
        (_, MinDistance::AtLeast(1)) => list,
        (Stage::Residues(_), distance) => format!("{list}, dual d ≥ {distance}"),
        (_, distance) => format!("{list}, d ≥ {distance}"),
    }
}
