//! What a survey asks.

use std::fmt;

use extremal_algebra::InnerProduct;

use super::Assumption;
use crate::groups::MAX_SOLVABLE_ORDER;
use crate::search::{Goal, MinDistance};
use crate::space::refuse;
use crate::types::Parameters;
use crate::{Space, SpaceError};

/// Longer codes are past the searches for most of their types.
const MAX_LENGTH: usize = 128;

/// The codes whose automorphisms are wanted, and how far to go.
#[derive(Clone, Debug)]
pub struct Question {
    /// With no group.
    pub(super) space: Space,
    /// A multiple of the divisor of all weights.
    pub(super) distance: usize,
    /// 1 if only prime orders are wanted.
    pub(super) max_order: usize,
    pub(super) assumptions: Vec<Assumption>,
}

impl Question {
    /// `space` has no group, and `distance` is a number or `extremal`.
    pub fn new(
        space: Space,
        distance: &str,
        max_order: Option<usize>,
        mut assumptions: Vec<Assumption>,
    ) -> Result<Self, SpaceError> {
        let Some(bound) = space.extremal_distance().filter(|_| space.has_no_group()) else {
            refuse!(
                "a survey is of self-dual codes that are binary, ternary, or over GF(4) with --hermitian"
            );
        };
        let MinDistance::AtLeast(distance) = Goal::parse(&space, distance, 1)?.distance else {
            refuse!(
                "a survey needs a distance to look for; give --min-distance a number or `extremal`"
            );
        };
        let distance = distance.next_multiple_of(space.divisor());
        if space.length() > MAX_LENGTH {
            refuse!(
                "a survey goes up to length {MAX_LENGTH}; `types` lists the types of longer codes"
            );
        } else if let Some(reason) = space.count().reason() {
            refuse!("there are no {space}: {reason}");
        } else if distance > bound {
            refuse!("no such code has a distance above {bound}; lower --min-distance");
        } else if max_order.is_some_and(|order| order > MAX_SOLVABLE_ORDER) {
            refuse!(
                "a survey knows the groups up to order {MAX_SOLVABLE_ORDER}; lower --max-order"
            );
        }
        assumptions.sort_unstable();
        assumptions.dedup();
        let question =
            Self { space, distance, max_order: max_order.unwrap_or(1).max(1), assumptions };
        if let Some(misfit) = question.assumptions.iter().find(|it| !it.applies_to(&question)) {
            refuse!("--assume {misfit} is a theorem on binary [72,36,16] codes; leave it out here");
        }
        Ok(question)
    }

    /// The goal of each case's search.
    pub fn goal(&self) -> Goal {
        Goal { classify: true, ..Goal::new(MinDistance::AtLeast(self.distance)) }
    }

    /// The command that asks it.
    pub fn command(&self) -> String {
        let mut flags = self.space.flags();
        (flags.aut, flags.length) = (None, Some(self.space.length() as u64));
        let order = (self.max_order > 1).then(|| format!(" --max-order {}", self.max_order));
        let assumptions = self.assumptions.iter().map(|it| format!(" --assume {it}"));
        let rest = String::from_iter(order.into_iter().chain(assumptions));
        format!("extremal survey {flags} --min-distance {}{rest}", self.distance)
    }

    pub(super) fn parameters(&self) -> Parameters {
        Parameters {
            field: self.space.field(),
            distance: self.distance,
            divisor: self.space.divisor(),
        }
    }

    pub(super) fn is_binary(&self) -> bool {
        self.space.field().order() == 2
    }

    pub(super) fn is_hermitian(&self) -> bool {
        self.space.product() == InnerProduct::Hermitian
    }
}

/// The codes in words, as in "binary self-dual codes of length 36, d ≥ 8".
impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, d ≥ {}", self.space, self.distance)
    }
}
