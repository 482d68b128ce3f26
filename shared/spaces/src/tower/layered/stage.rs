//! The stages of a search by the tower, and what each needs first.
//!
//! | Stage | It starts from |
//! |---|---|
//! | The codes | The fixed codes |
//! | The fixed codes | The residues of each depth, and for an involution the codes on the fixed points |
//! | The residues of depth k + 1 | Those of depth k |
//! | The residues of depth 0 | The self-dual codes of the padded space |
//!
//! Each of these is a search of its own, with a space and a goal that say nothing of who asked.

use extremal_codes::Kernel;

use super::Limits;
use super::centraliser::Centraliser;
use super::filtration::Filtration;
use super::given::Given;
use super::lift::Lifter;
use super::normal::{Action, lengths_and_twist};
use super::residues::{Padding, Residues};
use crate::normaliser::Symmetries;
use crate::search::{Goal, MinDistance, Stage, Tally};
use crate::space::refuse;
use crate::{Constituent, Count, Cycle, Duality, Family, Space, SpaceError};

/// Longer codes are past canonical forms, and past any list of residues.
const MAX_LENGTH: usize = 128;
/// A space with no more codes is walked plainly.
const PLAIN_UP_TO: u32 = 1 << 15;
/// With fewer cycles, the blocks of the space are smaller than the lists of the tower.
const MIN_CYCLES: usize = 3;
/// Submodules are listed point by point. Past this field, that is done only up to so many points.
const SMALL_FIELD: f64 = 16.0;
const MAX_POINTS: f64 = 65536.0;

/// One stage of a search, planned.
pub(in crate::tower) struct Plan {
    pub(super) space: Space,
    pub(in crate::tower) goal: Goal,
    pub(super) kernel: Kernel,
    pub(super) limits: Limits,
    /// The least distance that a code of this stage can have and match.
    pub(in crate::tower) floor: usize,
    pub(in crate::tower) count: Count,
    pub(super) work: Work,
}

pub(super) enum Work {
    Residues { residues: Box<Residues>, depth: u32 },
    Lifts(Box<Climb>),
}

/// What the stages in a space of self-dual codes share.
pub(super) struct Climb {
    pub(super) lifter: Lifter,
    /// The self-orthogonal codes on the cycles of P.
    on_cycles: Space,
    pub(super) residue_group: Centraliser,
    /// The self-dual codes on its fixed points, where those are a layer.
    pub(super) on_fixed_points: Option<(Space, Centraliser)>,
    pub(super) given: Option<Given>,
    pub(super) symmetries: Symmetries,
}

impl Plan {
    /// Whether the layers are a better way than the blocks.
    pub(in crate::tower) fn pays(&self) -> bool {
        let cycles = Cycle::of(&self.space.shift());
        let is_listable = |constituent: &Constituent| {
            let order =
                (self.space.field().order() as f64).powi(constituent.factor.degree() as i32);
            let parts = constituent.exponents.iter().filter(|&&exponent| exponent > 0).count();
            order <= SMALL_FIELD || order.powi(parts as i32 - 1) <= MAX_POINTS
        };
        self.count.size().is_some_and(|size| size > PLAIN_UP_TO.into())
            && cycles.len() >= MIN_CYCLES
            && Constituent::of(&cycles).iter().all(is_listable)
    }

    /// The error says why the tower cannot do this.
    pub(in crate::tower) fn new(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        limits: Limits,
    ) -> Result<Self, SpaceError> {
        let has_several = space.generators().len() > 1;
        if space.family().is_some_and(|it| it != Family::FourCirculant) || space.one_generator() {
            refuse!("the space must be given by --aut, --cycles, --perm or --group");
        } else if has_several && goal.fixed_codes.is_some() {
            refuse!(
                "the space must be given by one automorphism, with --aut, --cycles or one --perm"
            );
        } else if space.length() > MAX_LENGTH {
            refuse!("the length must be at most {MAX_LENGTH}");
        } else if !goal.symmetry {
            refuse!("--no-symmetry must be left out");
        } else if goal.stage != Stage::Codes && !goal.classify {
            refuse!("--classify must be given too");
        }
        let wanted = match goal.distance {
            MinDistance::AtLeast(distance) => distance,
            MinDistance::Best if goal.stage == Stage::Codes => 1,
            MinDistance::Best => refuse!("--min-distance must be a number"),
        };
        let (floor, count, work);
        if let Stage::Residues(depth) = goal.stage {
            let (lengths, twist) = lengths_and_twist(&space.shift());
            let standard = Action::of_cycles(&lengths, twist).space(space, Duality::SelfOrthogonal);
            let is_standard = match has_several {
                true => {
                    space.duality() == Duality::SelfOrthogonal
                        && (depth == 0 || !space.is_systematic())
                }
                false => lengths.is_sorted_by(|a, b| a >= b) && standard.as_ref() == Some(space),
            };
            let Some(residues) = is_standard.then(|| Residues::of(space, kernel)).flatten() else {
                refuse!(
                    "the space must be --duality self-orthogonal, with its longest cycles first"
                );
            };
            floor = wanted;
            count = Count::Unknown;
            work = Work::Residues { residues: Box::new(residues), depth };
        } else {
            floor = wanted.next_multiple_of(space.divisor());
            work = Work::Lifts(Box::new(Climb::new(space, (goal, floor), kernel, limits)?));
            count = match space.count_at_a_glance() {
                Count::Empty(_) => refuse!("the space must have codes"),
                _ if goal.stage == Stage::FixedCodes => Count::Unknown,
                count => count,
            };
        }
        Ok(Self { space: space.clone(), goal, kernel, limits, floor, count, work })
    }

    pub(in crate::tower) fn symmetries(&self) -> Option<&Symmetries> {
        match &self.work {
            Work::Lifts(climb) if self.goal.stage == Stage::Codes => Some(&climb.symmetries),
            _ => None,
        }
    }

    /// The next search that this one needs, given the results of those before it.
    pub(in crate::tower) fn prerequisite(&self, done: &[&Tally]) -> Option<(Space, Goal)> {
        let list = |space: &Space, stage, floor| (space.clone(), self.goal.of_list(stage, floor));
        let climb = match &self.work {
            Work::Residues { residues, depth } => {
                let padding = &residues.padding;
                return done.is_empty().then(|| match depth.checked_sub(1) {
                    None => list(&padding.space, Stage::Codes, padding.distance(self.floor)),
                    Some(above) => list(&self.space, Stage::Residues(above), self.floor),
                });
            }
            Work::Lifts(climb) => climb,
        };
        match self.goal.stage {
            Stage::Codes => done.is_empty().then(|| {
                let (space, goal) = list(&self.space, Stage::FixedCodes, self.floor);
                (space, Goal { fixed_codes: self.goal.fixed_codes, ..goal })
            }),
            _ if climb.starts_from_given() => None,
            _ if self.space.is_systematic() && !done.is_empty() => None,
            _ => match done.iter().position(|list| list.classes.is_empty()) {
                None => {
                    let floor = self.floor.div_ceil(climb.lifter.filtration.cycle_length());
                    Some(list(&climb.on_cycles, Stage::Residues(done.len() as u32), floor))
                }
                Some(depths) => {
                    let (space, _) = climb.on_fixed_points.as_ref()?;
                    (depths > 0 && done.len() == depths + 1).then(|| list(space, Stage::Codes, 1))
                }
            },
        }
    }
}

impl Climb {
    fn new(
        space: &Space,
        (goal, floor): (Goal, usize),
        kernel: Kernel,
        limits: Limits,
    ) -> Result<Self, SpaceError> {
        if space.duality() != Duality::SelfDual {
            refuse!("the codes must be self-dual");
        }
        let Some(filtration) = Filtration::of(space) else {
            match space.generators().len() {
                1 => refuse!(
                    "the characteristic of {} must divide the order of the automorphism",
                    space.field()
                ),
                _ => refuse!(
                    "the group must have a normal subgroup of order {}, with orbits of one kind above \
                     each of the quotient's",
                    space.field().characteristic()
                ),
            }
        };
        let given =
            goal.fixed_codes.map(|codes| Given::new(space, &filtration, codes)).transpose()?;
        let on_cycles = filtration.normal.on_cycles.space(space, Duality::SelfOrthogonal);
        let residues = on_cycles.as_ref().and_then(|on_cycles| Residues::of(on_cycles, kernel));
        let (Some(centraliser), Some(on_cycles), Some(residues)) =
            (Centraliser::of(space, kernel), on_cycles, residues)
        else {
            refuse!(
                "the group must keep the inner product, and fix a self-dual code on the cycles"
            );
        };
        let fixed = filtration.normal.on_fixed_points.space(space, Duality::SelfDual);
        let on_fixed_points = fixed
            .filter(|_| filtration.is_by_involution())
            .and_then(|fixed| Some((fixed.clone(), Centraliser::of(&fixed, kernel)?)));
        let centraliser = centraliser.widened(&filtration.normal.normalising);
        let Some(lifter) =
            Lifter::new((filtration, centraliser), (floor, space.binary_type()), goal.road, limits)
        else {
            refuse!("the field must be smaller, or the cycles fewer");
        };
        let symmetries = Symmetries::of(space, Some(kernel))?;
        Ok(Self {
            lifter,
            on_cycles,
            residue_group: residues.centraliser,
            on_fixed_points,
            given,
            symmetries,
        })
    }

    pub(super) fn starts_from_given(&self) -> bool {
        self.given.is_some() && self.lifter.filtration.has_prime_order()
    }
}

/// Whether a stage only writes the list before it in another form. Both of its sums then come from
/// the orders of groups.
pub(crate) fn only_rewrites(space: &Space, stage: Stage) -> bool {
    match stage {
        Stage::Residues(0) => {
            Padding::of(space).is_some_and(|padding| padding.space.length() == space.length())
        }
        Stage::FixedCodes => Filtration::of(space)
            .is_some_and(|it| it.is_by_involution() && it.fixed_points().is_empty()),
        _ => false,
    }
}
