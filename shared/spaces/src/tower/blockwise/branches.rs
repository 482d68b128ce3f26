//! The children of a subcode at a step of the chain, or in a listed block.

use extremal_algebra::{Monomial, Vector};
use extremal_codes::distance::Question;
use extremal_codes::{Code, Table};
use num_traits::{ToPrimitive, Zero};

use super::chain::{Chain, Completions, Extensions, Merge, Shape};
use super::copies::Copies;
use super::listing::{BlockAction, Listing};
use super::measure::{Measurer, packed, steps};
use super::orbits::{Action, Orbit, Orbits};
use super::plan::{Plan, Role};
use crate::search::Tally;
use crate::tower::Halt;
use crate::tower::tree::Visit;

/// A merge puts the cycles with the most light words last, so the branches that it keeps pass the
/// early steps by. At least this share of the work is taken to lie that way.
const MERGED_PASSING: f64 = 0.8;

/// The first block, where it is built along a chain.
pub(super) struct Chained {
    pub(super) chain: Chain,
    /// Without them no subcode can be ruled out before the block is whole.
    pub(super) completions: Option<Completions>,
    /// One for each step, or none.
    pub(super) merges: Vec<Merge>,
    pub(super) reduce_from: f64,
}

#[derive(Clone)]
pub(super) struct Subcode {
    /// The steps of the chain and the later blocks that are behind it.
    pub(super) depth: usize,
    pub(super) code: Code,
    pub(super) shape: Shape,
    pub(super) copies: Copies,
    /// Maps that fix the subcode. In the chain they fix each cycle that is yet to be finished.
    pub(super) group: Vec<Monomial>,
}

/// A subcode with its children: one for each orbit, and then perhaps one that passes the step by.
pub(super) struct Branches {
    pub(super) parent: Subcode,
    rows: Table,
    choices: Option<(Orbits, Choices)>,
    /// The share of the work that lies above the child that passes, if there is one.
    pub(super) passing: Option<f64>,
}

enum Choices {
    Extensions(Box<Extensions>),
    Members(Box<dyn BlockAction>),
}

/// The circumstances in which one child is looked at.
pub(super) struct Look<'a, 'b> {
    pub(super) plan: &'a Plan,
    pub(super) measurer: &'a mut Measurer,
    pub(super) visit: &'a mut Visit<'b>,
    /// Takes the codes that are ruled out, and the double count.
    pub(super) tally: &'a mut Tally,
    /// For a probe: no child is left to another branch, and this takes its share of a merge.
    pub(super) share: Option<&'a mut f64>,
}

impl Branches {
    pub(super) fn in_listing(
        parent: Subcode,
        listing: &Listing,
        visit: &mut Visit,
    ) -> Result<Self, Halt> {
        let action = listing.under(&parent.group);
        let orbits = orbits_of(&*action, visit)?;
        let choices = Some((orbits, Choices::Members(action)));
        Ok(Self { rows: packed(&parent.code), parent, choices, passing: None })
    }

    pub(super) fn in_chain(
        parent: Subcode,
        first: &Chained,
        visit: &mut Visit,
    ) -> Result<Self, Halt> {
        let (chain, code) = (&first.chain, &parent.code);
        let step = &chain.steps[parent.depth];
        let mut choices = None;
        if let Some(mut extensions) = Extensions::new(chain, step, code, first.reduce_from) {
            let mut group = parent.group.clone();
            // A merge has found the whole stabiliser.
            if first.merges.is_empty() || parent.depth == 0 {
                first.add_free(&mut group, code, &chain.cycles[..step.cycles]);
                first.add_free(&mut group, code, &chain.cycles[step.cycles..][..1]);
            }
            extensions.act(chain, step, code, group);
            choices =
                Some((orbits_of(&extensions, visit)?, Choices::Extensions(extensions.into())));
        }
        Ok(Self { passing: first.passing(parent.shape), rows: packed(code), parent, choices })
    }

    pub(super) fn orbits(&self) -> &[Orbit] {
        self.choices.as_ref().map_or(&[], |(orbits, _)| &orbits.orbits)
    }

    /// The child with this number, unless it has no codes, or a light word, or is left to another
    /// branch. The one that passes comes after the orbits.
    pub(super) fn child(&self, number: usize, look: Look) -> Result<Option<Subcode>, Halt> {
        let choice = self.choices.as_ref().zip(self.orbits().get(number).copied());
        match (choice, &look.plan.first) {
            (Some(((orbits, Choices::Members(action)), orbit)), _) => {
                self.member((orbits, &**action, orbit), look)
            }
            (Some(((orbits, Choices::Extensions(extensions)), orbit)), Some(first)) => {
                self.step(first, Some((orbits, extensions, orbit)), look)
            }
            (None, Some(first)) if self.passing.is_some() => self.step(first, None, look),
            _ => Ok(None),
        }
    }

    fn is_light(&self, more: &[Vector], floor: usize, look: &mut Look) -> Result<bool, Halt> {
        look.visit.work += steps::DISTANCE;
        look.measurer.is_light((&self.rows, more), floor, &look.visit.signals.abort)
    }

    fn member(
        &self,
        (orbits, action, orbit): (&Orbits, &dyn BlockAction, Orbit),
        mut look: Look,
    ) -> Result<Option<Subcode>, Halt> {
        let parent = &self.parent;
        let rows = action.basis(orbit.point);
        let copies = parent.copies.times(orbit.size);
        let codes = look.plan.codes_above(parent.depth + 1, parent.code.dimension() + rows.len());
        if codes.is_zero() || self.is_light(&rows, look.visit.floor, &mut look)? {
            look.tally.covered += copies.covers * codes;
            return Ok(None);
        }
        Ok(Some(Subcode {
            depth: parent.depth + 1,
            code: parent.code.clone().with(rows),
            shape: parent.shape,
            copies,
            group: orbits.stabiliser(action, orbit.point, &[]),
        }))
    }

    fn step(
        &self,
        first: &Chained,
        taken: Option<(&Orbits, &Extensions, Orbit)>,
        mut look: Look,
    ) -> Result<Option<Subcode>, Halt> {
        let (plan, chain, parent) = (look.plan, &first.chain, &self.parent);
        let stop = &look.visit.signals.abort;
        let depth = parent.depth + 1;
        let (rows, shape, orbit_size) = match taken {
            Some((_, extensions, orbit)) => {
                let (word, shape) = extensions.extend(chain, parent.shape, orbit.point);
                (chain.rows(word), shape, &parent.copies.orbit_size * orbit.size)
            }
            None => (Vec::new(), parent.shape.passed(), parent.copies.orbit_size.clone()),
        };
        let is_whole = depth == chain.steps.len();
        let merge = first.merges.get(parent.depth);
        let code = || parent.code.clone().with(rows.iter().cloned());
        if !chain.admits(shape) || is_whole && !chain.accepts(code) {
            return Ok(None);
        }
        // A merged subcode stands for the children of other parents, so all must be judged alike.
        let floor = if merge.is_some() { plan.floor } else { look.visit.floor };
        let codes = match &first.completions {
            Some(completions) => completions.of(shape),
            None => is_whole.then(|| plan.codes_above(depth, chain.dimension(shape))),
        };
        let is_untested = taken.is_some() || first.completions.is_none();
        if let Some(codes) = codes
            && (codes.is_zero() || is_untested && self.is_light(&rows, floor, &mut look)?)
        {
            if plan.role != Role::MakesList {
                look.tally.covered += orbit_size * codes;
            }
            return Ok(None);
        }
        // A list counts its codes as they are met, before any is merged.
        if is_whole && plan.role == Role::MakesList {
            let distance =
                look.measurer.test((&self.rows, &rows), Question::ExactFrom(floor), stop)?;
            *look.tally.by_distance.entry(distance.unwrap_or(0)).or_default() += &orbit_size;
        }
        let code = code();
        let (orbit_size, mut group) = match (merge, taken) {
            (Some(merge), _) => {
                look.tally.double_count.by_parents += &orbit_size;
                look.visit.work += steps::CANONICAL_FORM / 2;
                let kept = match look.share {
                    None => merge.keeps(&code, &orbit_size, stop)?,
                    Some(share) => merge.shares(&code, stop)?.map(|(kept, own)| {
                        *share = own;
                        kept
                    }),
                };
                let Some(kept) = kept else { return Ok(None) };
                look.tally.double_count.by_groups += &kept.orbit;
                (kept.orbit, kept.group)
            }
            (None, Some((orbits, extensions, orbit))) => {
                (orbit_size, orbits.stabiliser(extensions, orbit.point, &extensions.idle))
            }
            (None, None) => (orbit_size, parent.group.clone()),
        };
        if is_whole {
            let is_outside = |cycle: &usize| merge.is_none() || !chain.cycles.contains(cycle);
            let cycles = Vec::from_iter((0..chain.wreath.cycles.len()).filter(is_outside));
            first.add_free(&mut group, &code, &cycles);
        }
        Ok(Some(Subcode { depth, code, shape, copies: Copies::of(orbit_size), group }))
    }
}

fn orbits_of(action: &(impl Action + ?Sized), visit: &mut Visit) -> Result<Orbits, Halt> {
    visit.work += steps::IMAGE * (action.points() * (action.generators() + 1)) as u64;
    Orbits::of(action, &visit.signals.abort).ok_or(Halt::Stopped)
}

impl Chained {
    /// Adds the maps that move only those of `cycles` on which `code` is zero.
    fn add_free(&self, group: &mut Vec<Monomial>, code: &Code, cycles: &[usize]) {
        for map in self.chain.wreath.generators(&self.chain.free_cycles(code, cycles)) {
            if !group.contains(&map) {
                group.push(map);
            }
        }
    }

    fn passing(&self, shape: Shape) -> Option<f64> {
        let least: f64 = if self.merges.is_empty() { 0.0 } else { MERGED_PASSING };
        let Some(completions) = &self.completions else {
            return self.chain.admits(shape.passed()).then_some(least.max(0.5));
        };
        let codes = completions.of(shape.passed()).filter(|codes| !codes.is_zero())?;
        let share = completions.of(shape).and_then(|all| ((codes << 16u8) / all).to_f64());
        Some(share.map_or(0.5, |share| share / 65536.0).max(least))
    }
}
