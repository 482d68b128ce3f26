//! About how many codes of a space lie in one class, from one of them.
//!
//! Count the pairs of a code in the class and a conjugate of σ that fixes it. The class has
//! |Z| · s codes in the space, where Z is the centraliser of σ, and s is the share of the code's
//! automorphisms that are conjugate to σ.

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Draws, Element, Monomial};
use extremal_codes::equivalence::{Options, Semilinear, canonical_tuple};
use num_bigint::BigUint;

use super::Symmetries;
use crate::Space;
use crate::search::Class;

/// The random automorphisms that are looked at, after as many that are not yet random.
const SAMPLES: usize = 256;

/// `class` has one orbit. That is taken for the whole class if the space has more to it than σ.
pub(crate) fn class_size(
    (space, symmetries): (&Space, &Symmetries),
    class: &Class,
    draws: &mut Draws,
    stop: &AtomicBool,
) -> BigUint {
    let Symmetries { normaliser, wreath, .. } = symmetries;
    let notion = space.equivalence();
    let options = Options { stop: Some(stop), kernel: normaliser.kernel, ..Options::default() };
    let (Some(wreath), Ok(form)) = (wreath, canonical_tuple(&[&class.code], notion, &options))
    else {
        return class.size();
    };
    // Product replacement, with the identity so that the walk is not periodic.
    let identity = Semilinear::identity(space.field(), space.length());
    let mut slots = [form.group.generators(), &[identity.clone(), identity.clone()]].concat();
    let (mut member, own, mut conjugates) = (identity, conjugacy_class(&wreath.shift), 0usize);
    for round in 0..2 * SAMPLES {
        let first = draws.below(slots.len());
        let second = (first + 1 + draws.below(slots.len() - 1)) % slots.len();
        slots[first] = slots[first].then(&slots[second]);
        member = member.then(&slots[draws.below(slots.len())]);
        let counts = round >= SAMPLES && member.frobenius_power() == 0;
        conjugates += usize::from(counts && conjugacy_class(member.monomial()) == own);
    }
    let centraliser =
        &normaliser.order * notion.frobenius_powers().len() / normaliser.multipliers.all.len();
    (centraliser * conjugates / SAMPLES).max(class.size())
}

/// The length of each cycle, with the product of its scalars.
fn conjugacy_class(map: &Monomial) -> Vec<(usize, Element)> {
    let product = |cycle: &[usize]| {
        cycle.iter().fold(Element::ONE, |product, &i| map.field().mul(product, map.scalars()[i]))
    };
    let mut cycles = Vec::from_iter(map.cycles().iter().map(|cycle| (cycle.len(), product(cycle))));
    cycles.sort_unstable();
    cycles
}
