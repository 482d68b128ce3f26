//! A second search for the same codes, which shares as few choices with the first as it can.

use extremal_algebra::{Draws, Monomial};

use super::{FixedCodes, Goal, Search};
use crate::space::refuse;
use crate::{Space, SpaceError};

/// A search whose counts and classes must be those of another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Road {
    /// The space to search.
    pub space: Space,
    /// What for.
    pub goal: Goal,
    /// How it differs from the first, in words.
    pub difference: &'static str,
}

impl Road {
    /// The second road that `seed` chooses for the `first` search.
    pub fn new(first: &Search, seed: u64) -> Result<Self, SpaceError> {
        let space = first.space();
        let mut goal = Goal {
            road: seed.wrapping_add(first.goal().road).wrapping_add(1).max(1),
            ..first.goal()
        };
        let images = Draws::new(goal.road).permutation(space.length());
        let relabelling =
            Monomial::permutation(space.field(), space.length(), |point| images[point]);
        if let Some(conjugate) = space.conjugate(&relabelling) {
            if let Some(given) = goal.fixed_codes {
                let codes = given.expanded(space).into_iter();
                let codes =
                    Vec::from_iter(codes.map(|code| code.image(|row| relabelling.apply(row))));
                goal.fixed_codes = Some(FixedCodes::new(&conjugate, &codes)?);
            }
            Ok(Self { space: conjugate, goal, difference: "on a random conjugate of the group" })
        } else if first.has_stages() {
            Ok(Self {
                space: space.clone(),
                goal,
                difference: "with the rows chosen in another order",
            })
        } else if first.is_reduced() {
            goal.symmetry = false;
            Ok(Self { space: space.clone(), goal, difference: "by the plain walk" })
        } else {
            refuse!(
                "--recheck has no second road here: this search is a plain walk, and its space is \
                 tied to its coordinates; leave the flag out"
            )
        }
    }
}
