//! The list of the fixed codes: the words that σ fixes, where those are a summand of the code.

use std::collections::HashSet;

use extremal_algebra::Element;
use extremal_codes::Code;
use extremal_codes::distance::Question;
use num_bigint::BigUint;

use super::branches::Subcode;
use super::copies::Copies;
use super::measure::{Measurer, packed};
use super::plan::Plan;
use crate::search::{Class, FixedCodes, Orbit, Tally};
use crate::space::refuse;
use crate::tower::Halt;
use crate::tower::tree::Visit;
use crate::{Space, SpaceError};

/// The given codes at full length, with their images under the automorphisms of the field if those
/// are equivalences.
pub(super) fn given_codes(space: &Space, given: FixedCodes) -> Result<Vec<Code>, SpaceError> {
    let cycles = space.shift().cycles().len();
    let codes = given.expanded(space);
    for (number, code) in (1..).zip(&codes) {
        if 2 * code.dimension() != cycles || !code.dual(space.product()).includes(code) {
            refuse!(
                "fixed code {number} is not the fixed code of any self-dual code, since at full length \
                 it is not self-orthogonal of dimension {}; check the order of its coordinates",
                cycles / 2
            );
        }
    }
    Ok(crate::search::with_conjugates(space, codes))
}

/// The entry of a fixed code, which covers the codes above it. It is empty if the code is light.
pub(super) fn entry(
    (plan, code): (&Plan, &Code),
    measurer: &mut Measurer,
    visit: &Visit,
) -> Result<Tally, Halt> {
    let stop = &visit.signals.abort;
    let question = Question::ExactFrom(plan.floor);
    let Some(distance) = measurer.test((&packed(code), &[]), question, stop)? else {
        return Ok(Tally::default());
    };
    let form = plan.normaliser().form(code, stop)?;
    Ok(Tally {
        covered: &form.orbit * plan.codes_above(plan.steps(), code.dimension()),
        classes: vec![Class {
            code: form.code.clone(),
            distance,
            aut_order: &plan.normaliser().order / &form.orbit,
            orbits: vec![Orbit { code: form.code, size: form.orbit }],
        }],
        ..Tally::default()
    })
}

/// The list of those given codes that are heavy and of the right type.
pub(super) fn of_given(
    (plan, codes): (&Plan, &[Code]),
    measurer: &mut Measurer,
    visit: &Visit,
) -> Result<Tally, Halt> {
    let mut list = Tally::default();
    let mut seen = HashSet::new();
    let has_type = |code: &&Code| {
        let is_doubly_even = |row: &Vec<Element>| extremal_algebra::weight(row).is_multiple_of(4);
        let wanted = plan.space().binary_type().map(|it| it == crate::BinaryType::II);
        wanted.is_none_or(|wanted| wanted == code.basis().iter().all(is_doubly_even))
    };
    for code in codes.iter().filter(has_type) {
        let mut entry = entry((plan, code), measurer, visit)?;
        if entry.classes.first().is_some_and(|class| seen.insert(class.code.clone())) {
            entry.by_distance = entry.masses();
            list.merge(entry, plan.goal);
        }
    }
    Ok(list)
}

/// The codes whose fixed code is not in the list count as covered.
pub(super) fn unlisted(plan: &Plan, list: &Tally) -> BigUint {
    let count = plan.count().size().unwrap_or_default();
    &count - (&list.covered).min(&count)
}

/// The node for an entry of the list.
pub(super) fn start(plan: &Plan, orbit: &Orbit, visit: &Visit) -> Result<Subcode, Halt> {
    let stabiliser = plan.normaliser().stabiliser(&orbit.code, &[], &visit.signals.abort)?;
    Ok(Subcode {
        depth: plan.steps(),
        code: orbit.code.clone(),
        shape: Default::default(),
        copies: Copies::of(orbit.size.clone()),
        group: stabiliser.generators,
    })
}
