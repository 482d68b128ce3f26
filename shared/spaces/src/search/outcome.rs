//! The result of a whole search that another starts from.

use super::{Balance, Census, Evidence, Goal, MinDistance, Stage, Tally};
use crate::{Space, tower};

/// The result of a prerequisite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// What it found. The classes may be left out for a search that [is fed](super::Search::is_fed).
    pub tally: Tally,
    /// Of all its classes.
    pub census: Census,
    /// Its witnesses, and its own stages.
    pub evidence: Evidence,
}

impl Outcome {
    /// Whether its sums agree, as those of a search of `space` for `goal`.
    pub(crate) fn balances(&self, space: &Space, goal: Goal) -> bool {
        let tally = &self.tally;
        let is_counted = goal.stage == Stage::Codes && !self.evidence.leaves_uncounted;
        let size = is_counted.then(|| space.count().size()).flatten();
        tally.double_count.by_parents == tally.double_count.by_groups
            && (!goal.classify || self.census.masses() == tally.by_distance)
            && size.is_none_or(|size| size == tally.covered)
    }

    /// Its evidence, with itself as the last of the stages.
    pub(crate) fn summary(&self, space: &Space, goal: Goal) -> Evidence {
        let Self { tally, census, evidence } = self;
        let mut summary = Evidence { strikes: 0, witnessed: 0, ..evidence.clone() };
        summary.stages.push(Balance {
            name: name(space, goal),
            command: goal.command(space),
            classes: census.classes(),
            counted: tally.matches(),
            by_groups: census.mass(),
            is_check: census.classes() > 0 && goal.counts_classes_apart(space),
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
        let is_screened = self.enumerator.is_some() && space.has_no_group();
        !is_given && !is_screened && !tower::only_rewrites(space, self.stage)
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
        Stage::Component(on) => format!("codes of length {length} with a component of length {on}"),
    };
    match (goal.stage, goal.distance) {
        (_, MinDistance::AtLeast(1)) => list,
        (Stage::Residues(_), distance) => format!("{list}, dual d ≥ {distance}"),
        (Stage::Component(_), distance) => format!("{list}, d ≥ {distance} outside it"),
        (_, distance) => format!("{list}, d ≥ {distance}"),
    }
}
