//! The stages of the recursion, and what each starts from.

use extremal_algebra::{Element, Field, InnerProduct, Vector, weight};
use extremal_codes::building_up::Step;
use extremal_codes::weights::GleasonType;
use extremal_codes::{Code, Kernel};
use num_bigint::BigUint;

use crate::normaliser::Symmetries;
use crate::search::{Goal, MinDistance, Stage};
use crate::space::refuse;
use crate::{BinaryType, Count, Duality, Space, SpaceError, SpaceFlags};

/// A space with no more codes is searched directly.
const DIRECT_UP_TO: u32 = 1 << 15;
/// Up to this field, all isotropic vectors of weight 3 are equivalent.
const LAST_WITH_ONE_ROOT: usize = 11;

/// One stage of the recursion, planned.
pub(crate) struct Recursion {
    pub(super) space: Space,
    pub(super) goal: Goal,
    pub(super) kernel: Kernel,
    pub(super) step: Step,
    pub(crate) count: Count,
    pub(crate) symmetries: Symmetries,
    /// The search for its parents.
    pub(crate) parents: (Space, Goal),
    /// If those are shorter, the self-dual code that is put beside each.
    pub(super) summand: Option<Code>,
}

/// Whether the recursion is the better way to search a space with this many codes.
pub(crate) fn pays(count: &Count) -> bool {
    count.size().is_some_and(|size| size > DIRECT_UP_TO.into())
}

/// The lengths at which the maximal self-orthogonal codes gain a dimension, up to the first that is
/// self-dual. For doubly even codes these are d₄, d₆, e₇ and e₈.
fn ladder(space: &Space) -> &'static [usize] {
    match (space.binary_type(), space.product()) {
        (Some(BinaryType::II), _) => &[0, 4, 6, 7, 8],
        (_, InnerProduct::Euclidean) if space.field().order() % 4 == 3 => &[0, 3, 4],
        _ => &[0, 2],
    }
}

impl Recursion {
    /// The error says why the recursion cannot do this.
    pub(crate) fn new(space: &Space, goal: Goal, kernel: Kernel) -> Result<Self, SpaceError> {
        let (field, ladder) = (space.field(), ladder(space));
        let shortest = ladder[ladder.len() - 1];
        let component = if let Stage::Component(length) = goal.stage { length as usize } else { 0 };
        let rung = ladder.windows(2).find(|rung| rung[0] == component);
        let is_rung = goal.stage == Stage::Codes || component > 0;
        if !space.has_no_group() || space.duality() != Duality::SelfDual {
            refuse!(
                "the space must be all self-dual codes of one length, as with --aut '1-(24,0)'"
            );
        } else if !goal.symmetry || goal.fixed_codes.is_some() {
            refuse!("--no-symmetry and --fixed-code must be left out");
        }
        let Some(&[_, longer]) = rung.filter(|_| is_rung) else {
            let lengths = Vec::from_iter(ladder[1..ladder.len() - 1].iter().map(usize::to_string));
            match lengths.join(" or ") {
                none if none.is_empty() => {
                    refuse!("these codes have no components but self-dual ones")
                }
                lengths => refuse!("a component of these codes has length {lengths}"),
            }
        };
        let floor = match goal.distance {
            _ if component > 0 && !goal.classify => refuse!("--classify must be given too"),
            MinDistance::AtLeast(distance) => distance,
            MinDistance::Best if component == 0 => 1,
            MinDistance::Best => refuse!("--min-distance must be a number"),
        };
        let step = Step {
            field,
            product: space.product(),
            length: space.length(),
            only: space
                .binary_type()
                .map(|it| if it == BinaryType::II { GleasonType::II } else { GleasonType::I }),
            component,
            added: longer - component,
            floor: if component == 0 { floor.next_multiple_of(space.divisor()) } else { floor },
            salt: goal.road,
        };
        if !step.fits() || ladder[1] == 3 && field.order() > LAST_WITH_ONE_ROOT {
            refuse!("the field must be smaller, or the codes shorter");
        }
        let count = match space.count() {
            Count::Exactly(_) if space.length() <= shortest => {
                refuse!("the length must be above {shortest}")
            }
            Count::Exactly(_) if component > 0 => Count::Unknown,
            Count::Exactly(count) => Count::Exactly(count),
            _ => refuse!("the space must have codes"),
        };
        // A word of a parent is one of the child's plus a multiple of the root.
        let floor = step.floor.saturating_sub(step.added).max(1);
        let (parents, summand) = if longer < shortest {
            let same = with_length(space, space.length())?;
            ((same, goal.of_list(Stage::Component(longer as u32), floor)), None)
        } else {
            let shorter = with_length(space, space.length() - shortest)?;
            let floor = floor.next_multiple_of(shorter.divisor());
            let floor = if floor <= ladder[1] { 1 } else { floor };
            ((shorter, goal.of_list(Stage::Codes, floor)), Some(first_self_dual(step, shortest)))
        };
        let symmetries = Symmetries::of(space, Some(kernel))?;
        Ok(Self { space: space.clone(), goal, kernel, step, count, symmetries, parents, summand })
    }

    /// Whether no parent is too light to be listed.
    pub(super) fn has_all_parents(&self) -> bool {
        self.parents.1.distance == MinDistance::AtLeast(1)
    }

    /// The codes of the space whose parents are not listed, given how many `listed` ones there are.
    /// Every parent has equally many children.
    pub(super) fn unlisted(&self, listed: &BigUint) -> BigUint {
        let (Some(size), false) = (self.count.size(), self.has_all_parents()) else {
            return BigUint::ZERO;
        };
        let Step { field, length, added, .. } = self.step;
        let q = BigUint::from(field.order());
        let half = length as u32 / 2;
        // The parent itself, and the isotropic cosets of it that meet the root.
        let children = match (self.space.binary_type(), self.space.product()) {
            (Some(BinaryType::II), _) => q.pow(half - 2) + 1u8,
            (Some(BinaryType::I), _) if length.is_multiple_of(8) => q.pow(half - 1) - 1u8,
            (_, InnerProduct::Hermitian) => q.pow(half - 1) * field.order().isqrt() + 1u8,
            _ => q.pow(half - 1) + 1u8,
        };
        // A list of components of length 3 has each of the q + 1 roots on those coordinates.
        let all = children * listed / if added == 3 { field.order() + 1 } else { 1 };
        &size - all.min(size.clone())
    }
}

/// All codes of another length that the codes of `space` come from.
fn with_length(space: &Space, length: usize) -> Result<Space, SpaceError> {
    let SpaceFlags { field, hermitian, binary_type, .. } = space.flags();
    let binary_type = binary_type.filter(|_| space.binary_type() == Some(BinaryType::II));
    SpaceFlags {
        field,
        hermitian,
        binary_type,
        aut: Some(format!("1-({length},0)")),
        ..SpaceFlags::default()
    }
    .parse()
}

/// A self-dual code of this length, by taking each vector that fits.
fn first_self_dual(step: Step, length: usize) -> Code {
    let (field, product): (Field, _) = (step.field, step.product);
    let vector = |number: usize| -> Vector {
        let entry =
            |place| Element::from_byte((number / field.order().pow(place) % field.order()) as u8);
        (0..length as u32).map(entry).collect()
    };
    let mut code = Code::zero(field, length);
    for vector in (1..field.order().pow(length as u32)).map(vector) {
        let is_orthogonal = |other: &Vector| field.dot(&vector, other, product).is_zero();
        if weight(&vector).is_multiple_of(step.divisor())
            && is_orthogonal(&vector)
            && code.basis().iter().all(is_orthogonal)
        {
            code.insert(vector);
        }
    }
    code
}
