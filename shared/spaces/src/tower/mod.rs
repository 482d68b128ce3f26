//! The tower: a code is built through a chain of subcodes, with one subcode for each orbit of the
//! maps that fix the one before. `docs/method.md` has the statements and proofs.
//!
//! A self-dual code is [`layered`] by a normal subgroup whose order is a power of the characteristic.
//! If a group with several generators has none, its self-dual codes are built [`orbitwise`]. Any other
//! code is the sum of its parts in the blocks of its space, and is built [`blockwise`].
//! Each way the subcodes form a [`tree`], which jobs [`walk`] and estimates [`probe`], and what a
//! sieve strikes from it is borne out by a [`witness`].

mod blockwise;
mod distances;
mod layered;
mod limits;
mod matches;
mod orbitwise;
mod partition;
mod probe;
mod tree;
mod walk;
mod witness;
mod words;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::{Draws, Monomial};
use extremal_codes::Kernel;
use extremal_codes::equivalence::EquivalenceError;
use num_bigint::BigUint;

use distances::Distances;
pub(crate) use layered::only_rewrites;
pub use limits::{Limits, Tuning};
use walk::Walk;

use crate::normaliser::Symmetries;
use crate::search::{Evidence, Goal, Probe, Signals, Stage, Tally};
use crate::{Count, Duality, Family, Space, SpaceError};

/// The number of positions, where the size of the tree is not known beforehand.
const SPAN: u128 = 1 << 126;

/// One stage of a search, planned.
#[derive(Clone)]
pub(crate) struct Tower(Plan);

#[derive(Clone)]
enum Plan {
    Layered(Arc<layered::Plan>),
    Orbitwise(Arc<orbitwise::Plan>),
    Blockwise(Arc<blockwise::Plan>),
}

/// Works on one stage on one thread. `lists` are the results of the stage's prerequisites.
pub(crate) trait Climber {
    /// The position that was reached, with the results of exactly the positions before it. Codes
    /// below the distance `floor` cannot match.
    fn run(
        &mut self,
        range: Range<BigUint>,
        inputs: (&[&Tally], usize),
        signals: &Signals,
    ) -> (BigUint, Tally, Evidence);

    /// `None` if `stop` is raised first.
    fn probe(&mut self, lists: &[&Tally], draws: &mut Draws, stop: &AtomicBool) -> Option<Probe>;
}

impl Tower {
    /// The plan that suits the space.
    pub(crate) fn new(space: &Space, goal: Goal, kernel: Kernel) -> Result<Self, SpaceError> {
        let limits = Limits::default();
        if let Some(tower) = Self::of_group(space, goal, kernel, limits)? {
            return Ok(tower);
        } else if is_layered(space, goal) {
            let is_needed = goal.stage != Stage::Codes || goal.fixed_codes.is_some();
            match layered::Plan::new(space, goal, kernel, limits) {
                Ok(plan) if is_needed || plan.pays() => {
                    return Ok(Self(Plan::Layered(plan.into())));
                }
                Err(reason) if is_needed => return Err(needed_for(goal, &reason)),
                _ => {}
            }
        }
        Self::blockwise(space, goal, kernel, (Tuning::for_road(goal.road), limits))
    }

    /// For the self-dual codes of a group that σ and one twist do not describe, if they are many.
    fn of_group(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        limits: Limits,
    ) -> Result<Option<Self>, SpaceError> {
        let is_family = space.family() == Some(Family::FourCirculant);
        let is_equivalence = |map: Monomial| space.equivalence().contains(&map.into());
        let suits = (is_family || space.has_several_permutations() || space.has_several_twists())
            && space.duality() == Duality::SelfDual
            && !space.one_generator()
            && space.generators().into_iter().all(is_equivalence)
            && goal.symmetry
            && goal.stage == Stage::Codes
            && goal.fixed_codes.is_none();
        if !suits || space.rough_bits() < limits.group_bits {
            return Ok(None);
        }
        let subgroup = orbitwise::easy_subgroup(space, goal, limits);
        if subgroup.is_none()
            && limits.layered_groups
            && let Ok(plan) = layered::Plan::new(space, goal, kernel, limits)
        {
            return Ok(Some(Self(Plan::Layered(plan.into()))));
        } else if is_family {
            return Ok(None);
        }
        let plan = orbitwise::Plan::new((space, subgroup), goal, kernel, limits)?;
        let pays = plan.prerequisite().is_some() || plan.pays();
        Ok(pays.then(|| Self(Plan::Orbitwise(plan.into()))))
    }

    /// The plan with a sieve, however small the space. The error says why there is none.
    pub(crate) fn sieved(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        limits: Limits,
    ) -> Result<Self, SpaceError> {
        if let Some(tower) =
            Self::of_group(space, goal, kernel, Limits { group_bits: 0, ..limits })?
        {
            return Ok(tower);
        }
        Ok(Self(match is_layered(space, goal) {
            true => Plan::Layered(layered::Plan::new(space, goal, kernel, limits)?.into()),
            false if limits.largest_first => {
                let tuning = Tuning { plain_up_to: 0, ..Tuning::default() };
                return Self::blockwise(space, goal, kernel, (tuning, limits));
            }
            false => {
                let thresholds = (Tuning::default(), limits);
                let plan = blockwise::Plan::fixed_code_first(space, goal, kernel, thresholds)?;
                Plan::Blockwise(plan.into())
            }
        }))
    }

    pub(crate) fn blockwise(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        thresholds: (Tuning, Limits),
    ) -> Result<Self, SpaceError> {
        let plan = match goal.stage == Stage::Codes && goal.fixed_codes.is_none() {
            true => blockwise::Plan::new(space, goal, kernel, thresholds)?,
            false => blockwise::Plan::fixed_code_first(space, goal, kernel, thresholds)
                .map_err(|reason| needed_for(goal, &reason))?,
        };
        Ok(Self(Plan::Blockwise(plan.into())))
    }

    pub(crate) fn climber(&self) -> Box<dyn Climber> {
        let span = self.span();
        match &self.0 {
            Plan::Layered(plan) => Box::new(Walk::new(
                layered::Lifting::new(plan.clone()),
                span,
                plan.goal,
                plan.floor,
            )),
            Plan::Orbitwise(plan) => {
                let tree = orbitwise::Orbitwise::new(plan.clone());
                Box::new(Walk::new(tree, span, plan.goal, plan.floor))
            }
            Plan::Blockwise(plan) => {
                Box::new(Walk::new(blockwise::Sums::new(plan.clone()), span, plan.goal, plan.floor))
            }
        }
    }

    /// The number of positions.
    pub(crate) fn span(&self) -> BigUint {
        match &self.0 {
            Plan::Layered(_) | Plan::Orbitwise(_) => SPAN.into(),
            Plan::Blockwise(plan) => plan.span(),
        }
    }

    pub(crate) fn count(&self) -> &Count {
        match &self.0 {
            Plan::Layered(plan) => &plan.count,
            Plan::Orbitwise(plan) => &plan.count,
            Plan::Blockwise(plan) => plan.count(),
        }
    }

    /// The group that carries some of the codes, if one does.
    pub(crate) fn symmetries(&self) -> Option<&Symmetries> {
        match &self.0 {
            Plan::Layered(plan) => plan.symmetries(),
            Plan::Orbitwise(plan) => Some(&plan.symmetries),
            Plan::Blockwise(plan) => plan.reducing(),
        }
    }

    pub(crate) fn is_reduced(&self) -> bool {
        !matches!(&self.0, Plan::Blockwise(plan) if plan.reducing().is_none())
    }

    /// Whether it may have prerequisites.
    pub(crate) fn has_stages(&self) -> bool {
        matches!(self.0, Plan::Layered(_)) || self.prerequisite(&[]).is_some()
    }

    /// Whether it gains so much from knowing the distance that the best is found by trying each.
    pub(crate) fn needs_distance(&self) -> bool {
        !matches!(&self.0, Plan::Blockwise(plan) if !plan.needs_distance())
    }

    /// Whether some codes count as covered by a formula, and not by enumeration.
    pub(crate) fn borrows_formula(&self) -> bool {
        !matches!(&self.0, Plan::Blockwise(plan) if !plan.borrows_formula())
    }

    /// Whether it finds the matches without learning the size of the space.
    pub(crate) fn leaves_uncounted(&self) -> bool {
        !matches!(self.0, Plan::Blockwise(_)) && *self.count() == Count::Unknown
    }

    /// The next search that this one needs, given the results of those before it.
    pub(crate) fn prerequisite(&self, done: &[&Tally]) -> Option<(Space, Goal)> {
        match &self.0 {
            Plan::Layered(plan) => plan.prerequisite(done),
            Plan::Orbitwise(plan) => plan.prerequisite().filter(|_| done.is_empty()),
            Plan::Blockwise(plan) => plan.prerequisite().filter(|_| done.is_empty()),
        }
    }
}

fn is_layered(space: &Space, goal: Goal) -> bool {
    match (goal.stage, space.generators().len()) {
        (Stage::Residues(_), _) => true,
        (_, 1) => space.has_repeated_roots(),
        (stage, _) => stage != Stage::Codes,
    }
}

fn needed_for(goal: Goal, reason: &SpaceError) -> SpaceError {
    let flag = if goal.stage == Stage::Codes { "--fixed-code" } else { "--stage" };
    SpaceError(format!("for {flag}, {reason}"))
}

/// Why a piece of work has no result.
#[derive(Clone, Copy, Debug)]
enum Halt {
    /// The stop flag was raised.
    Stopped,
    /// A code is too large for a canonical form, or a quotient has too many submodules to list.
    TooLarge,
}

impl From<EquivalenceError> for Halt {
    fn from(error: EquivalenceError) -> Self {
        if error == EquivalenceError::Stopped { Self::Stopped } else { Self::TooLarge }
    }
}

fn check(stop: &AtomicBool) -> Result<(), Halt> {
    if stop.load(Ordering::Relaxed) { Err(Halt::Stopped) } else { Ok(()) }
}
