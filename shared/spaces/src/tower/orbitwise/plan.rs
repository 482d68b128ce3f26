//! What a search orbit by orbit settles beforehand.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use extremal_codes::Kernel;
use num_bigint::BigUint;

use super::blocks::Blocks;
use super::socles::Socles;
use crate::groups::{first_elements, is_prime};
use crate::normaliser::Symmetries;
use crate::search::{Goal, Stage, Tally};
use crate::tower::Limits;
use crate::{Count, Space, SpaceError};

/// So many elements of the group are looked through for one of prime order.
const MAX_ELEMENTS: usize = 1 << 11;
/// The binary logarithm of the most classes that a subgroup is expected to have.
const MAX_CLASS_BITS: i64 = 13;

pub(in crate::tower) struct Plan {
    pub(super) space: Space,
    pub(in crate::tower) goal: Goal,
    pub(super) kernel: Kernel,
    pub(super) limits: Limits,
    /// The least distance that a code can have and match.
    pub(in crate::tower) floor: usize,
    pub(in crate::tower) count: Count,
    pub(in crate::tower) symmetries: Symmetries,
    /// The space whose classes it starts from.
    subgroup: Option<Space>,
    blocks: OnceLock<Blocks>,
    /// For each block, once a search has needed them.
    pub(super) socles: Vec<OnceLock<Option<Socles>>>,
}

fn floor(space: &Space, goal: Goal) -> usize {
    Tally::default().floor(goal).next_multiple_of(space.divisor())
}

/// The space of the subgroup of prime order whose codes are quickest to classify, if that takes
/// seconds and leaves few. At a low distance their groups would be too large to list.
pub(in crate::tower) fn easy_subgroup(space: &Space, goal: Goal, limits: Limits) -> Option<Space> {
    let floor = floor(space, goal);
    (space.has_several_permutations() && floor >= limits.subgroup_from_distance).then_some(())?;
    let elements = first_elements(&space.permutations(), MAX_ELEMENTS);
    let types = BTreeSet::from_iter(elements.iter().map(|element| element.cycle_lengths()));
    let judged = types.into_iter().filter_map(|mut lengths| {
        lengths.reverse();
        let prime = lengths[0];
        (is_prime(prime) && lengths.iter().all(|it| [prime, 1].contains(it))).then_some(())?;
        let subgroup = space.with_cycles(lengths);
        Some((subgroup.difficulty(prime, floor), subgroup))
    });
    let easy =
        judged.filter(|(it, _)| it.work <= limits.subgroup_work && it.classes <= MAX_CLASS_BITS);
    easy.min_by_key(|(difficulty, _)| *difficulty).map(|(_, subgroup)| subgroup)
}

impl Plan {
    pub(in crate::tower) fn new(
        (space, subgroup): (&Space, Option<Space>),
        goal: Goal,
        kernel: Kernel,
        limits: Limits,
    ) -> Result<Self, SpaceError> {
        Ok(Self {
            space: space.clone(),
            goal,
            kernel,
            limits,
            floor: floor(space, goal),
            count: space.count_at_a_glance(),
            symmetries: Symmetries::of(space, Some(kernel))?,
            subgroup,
            blocks: OnceLock::new(),
            socles: (0..space.length()).map(|_| OnceLock::new()).collect(),
        })
    }

    /// Whether it is a better way than the plain walk, which makes self-orthogonal subcodes directly.
    pub(in crate::tower) fn pays(&self) -> bool {
        self.count.reason().is_some() || self.blocks().have_small_fields
    }

    pub(in crate::tower) fn prerequisite(&self) -> Option<(Space, Goal)> {
        let subgroup = self.subgroup.clone().filter(|_| self.count.reason().is_none())?;
        Some((subgroup, self.goal.of_list(Stage::Codes, self.floor)))
    }

    pub(super) fn blocks(&self) -> &Blocks {
        self.blocks
            .get_or_init(|| Blocks::new(&self.space, &self.symmetries.normaliser, self.limits))
    }

    /// Whether a stabiliser of this order saves more in a block than its canonical forms cost.
    pub(super) fn is_worth_using(&self, order: &BigUint) -> bool {
        *order >= (self.limits.useful_stabiliser * self.space.equivalence().scalars().len()).into()
    }
}
