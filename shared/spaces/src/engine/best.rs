//! The best codes of a space that is searched in stages: one search for each distance, going down
//! from a bound until there are some.

use std::ops::Range;

use crate::Space;
use crate::search::{Class, ClassKey, Goal, MinDistance, Outcome, Tally};

/// The search for the next distance, unless one that is `done` has found codes.
pub(super) fn prerequisite(space: &Space, goal: Goal, done: &[Outcome]) -> Option<(Space, Goal)> {
    let step = space.divisor();
    let bound = space.extremal_distance().unwrap_or(space.length() / 2 + 1);
    let floor = (bound / step).checked_sub(done.len()).filter(|&floor| floor > 0)? * step;
    let goal = Goal { distance: MinDistance::AtLeast(floor), ..goal };
    done.last().is_none_or(|last| last.tally.best().is_none()).then(|| (space.clone(), goal))
}

/// The part of the `last` search's result that lies in `range`. Its figures have the first position.
pub(super) fn hand_on(range: Range<u128>, last: &Tally, classes: &[(ClassKey, Class)]) -> Tally {
    let mut tally = Tally::default();
    if range.contains(&0) {
        tally = Tally { classes: Vec::new(), ..last.clone() };
    }
    let within = classes.iter().filter(|(key, _)| range.contains(&key.position()));
    within.for_each(|(_, class)| tally.add_class(class.clone()));
    tally
}
