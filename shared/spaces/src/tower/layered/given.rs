//! The fixed codes that a user has given.
//!
//! The words of a code that σ fixes all lie below the top layer, so the list of fixed codes can be
//! filtered by them. If σ has prime order they hold the whole bottom layer of the code, and for p = 2
//! the middle too. The tower then starts from them, and needs no list of residues.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, InnerProduct};
use extremal_codes::Code;
use num_integer::Integer;

use super::Halt;
use super::filtration::Filtration;
use super::lift::Lifter;
use super::steps::Weighted;
use crate::search::{FixedCodes, with_conjugates};
use crate::space::refuse;
use crate::{Space, SpaceError};

/// The given codes at full length. If the automorphisms of the field are equivalences, their images
/// under those follow.
pub(super) struct Given(Vec<Code>);

/// The canonical forms of the given codes.
pub(super) struct Filter(HashSet<Code>);

impl Given {
    pub(super) fn new(
        space: &Space,
        filtration: &Filtration,
        codes: FixedCodes,
    ) -> Result<Self, SpaceError> {
        let codes = codes.expanded(space);
        for (number, code) in (1..).zip(&codes) {
            if let Some(obstacle) = obstacle(filtration, code) {
                refuse!(
                    "fixed code {number} is not the fixed code of any self-dual code, since {obstacle}; \
                     check the order of its coordinates"
                );
            }
        }
        Ok(Self(with_conjugates(space, codes)))
    }

    pub(super) fn filter(&self, lifter: &Lifter, stop: &AtomicBool) -> Result<Filter, Halt> {
        let canonical =
            |code| Ok(lifter.centraliser.stabiliser(&[code], stop)?.canonical.swap_remove(0));
        self.0.iter().map(canonical).collect::<Result<_, _>>().map(Filter)
    }

    /// The parts of the codes in one layer, one for each orbit of the centraliser.
    pub(super) fn parts(
        &self,
        lifter: &Lifter,
        layer: usize,
        stop: &AtomicBool,
    ) -> Result<Vec<Weighted<Code>>, Halt> {
        let mut seen = HashSet::new();
        let mut parts = Vec::new();
        for part in self.0.iter().map(|code| code.intersection(lifter.filtration.layer(layer))) {
            let stabiliser = lifter.centraliser.stabiliser(&[&part], stop)?;
            if seen.insert(stabiliser.canonical) {
                parts.push((part, lifter.centraliser.orbit_size(&stabiliser.order)));
            }
        }
        Ok(parts)
    }
}

impl Filter {
    /// Whether the words of `subcode` that σ fixes are equivalent to a given code.
    pub(super) fn admits(
        &self,
        lifter: &Lifter,
        subcode: &Code,
        stop: &AtomicBool,
    ) -> Result<bool, Halt> {
        let (field, shift) = (lifter.filtration.field, &lifter.filtration.generators[0]);
        let fixed = subcode.kernel_of(|row| {
            let mut change = shift.apply(row);
            field.add_scaled(&mut change, field.neg(Element::ONE), row);
            change
        });
        Ok(self.0.contains(&lifter.centraliser.stabiliser(&[&fixed], stop)?.canonical[0]))
    }
}

/// A condition that `code` fails, and that the words of a self-dual code C which σ fixes all meet.
fn obstacle(filtration: &Filtration, code: &Code) -> Option<&'static str> {
    let Filtration { field, product, generators, .. } = filtration;
    let shift = &generators[0];
    let cycles = shift.cycles();
    let order = cycles.iter().fold(1, |order: u128, cycle| order.lcm(&(cycle.len() as u128)));
    // The sum of the images of a word under all powers of σ. It maps the dual, C + (1 − σ)V, into C.
    let trace = |word: &[Element]| {
        let mut trace = word.to_vec();
        for cycle in &cycles {
            let rounds = field
                .integer((order / cycle.len() as u128 % field.characteristic() as u128) as i64);
            let sum = cycle.iter().fold(Element::ZERO, |sum, &point| field.add(sum, word[point]));
            cycle.iter().for_each(|&point| trace[point] = field.mul(rounds, sum));
        }
        trace
    };
    let dual = code.dual(*product);
    let is_even = field.characteristic() == 2;
    let with_layer = code.sum(filtration.layer(0));
    if !dual.includes(code) {
        Some("at full length it is not self-orthogonal")
    } else if !code.includes(&dual.image(trace)) {
        Some("it lacks the sums over the cycles of its dual's words")
    } else if is_even
        && *product == InnerProduct::Euclidean
        && !code.contains(&vec![Element::ONE; code.length()])
    {
        Some("it lacks the all-ones word")
    } else if is_even && filtration.has_prime_order() && with_layer != with_layer.dual(*product) {
        Some("its entries on the fixed points are no self-dual code")
    } else {
        None
    }
}
