//! Orbits on the partial lifts that a sieve has kept.
//!
//! A map that fixes S, U and the submodule that the first rows span with W permutes the partial
//! lifts on those rows, and does so affinely in the variables. Partial lifts in one orbit lie in
//! equivalent codes, so one of them can stand for all.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Draws, Element, Monomial, Vector};
use foldhash::HashMap;

use super::Lifts;
use super::digits::{Long, Radix};
use super::sieve::Path;
use crate::tower::partition::Partition;
use crate::tower::{Halt, check};

/// A map is tried on about this many paths, and passed over if it joins no orbits there. That can
/// only leave an orbit in several parts.
const PROBED: usize = 1 << 10;
const PRODUCTS: usize = 4;

impl Lifts {
    /// The values of the variables on a path.
    pub(super) fn values(&self, path: &[u8]) -> Vector {
        let values = self.layout.values(Radix::of(self.space.frame.field), path);
        values.map(|(_, value)| value).collect()
    }

    /// The index in `kept` of the first path of each orbit, with the orbit's size. The paths end
    /// with the `levels`, and `group` fixes the rows that are settled before those.
    pub(super) fn orbits(
        &self,
        kept: &[Path],
        levels: Range<usize>,
        group: &[Monomial],
        stop: &AtomicBool,
    ) -> Result<Vec<(usize, usize)>, Halt> {
        let prime = self.space.frame.field.prime_field();
        let radix = Radix::of(prime);
        let rows = self.settled[levels.end].expect("orbits are taken where a submodule ends");
        let mut origin = self.values(&kept[0][..levels.start]);
        let open = origin.len()..self.space.variables_in(rows);
        origin.resize(open.end, Element::ZERO);
        let mut orbits = Partition::new(kept.len());
        if open.len() > radix.long_digits() {
            return Ok(orbits.parts().collect());
        }
        let affine = |constant: Long, slopes: Vec<Long>| {
            let terms = |level: &Vec<usize>| {
                radix.span_long(level.iter().map(|at| slopes[at - open.start]))
            };
            let terms: Vec<Vec<Long>> =
                self.layout.levels[levels.clone()].iter().map(terms).collect();
            let first = levels.start;
            move |path: &Path| {
                let taken = path[first..].iter().zip(&terms);
                taken
                    .fold(constant, |sum, (&at, terms)| radix.add_long(sum, terms[usize::from(at)]))
            }
        };
        let identity =
            affine(0, (0..open.len()).map(|place| 1 << (place * radix.width())).collect());
        let numbers: HashMap<Long, usize> = kept.iter().map(identity).zip(0..).collect();
        let products = if kept.len() > PROBED { products(group, self.seed) } else { Vec::new() };
        for map in products.iter().chain(group) {
            check(stop)?;
            let image = |values: &[Element]| {
                radix.pack(prime, self.space.image(values, rows, map).split_off(open.start))
            };
            let constant = image(&origin);
            let slope = |variable: usize| {
                let mut unit = origin.clone();
                unit[variable] = Element::ONE;
                radix.add_long_times(image(&unit), radix.minus(1), constant)
            };
            let action = affine(constant, open.clone().map(slope).collect());
            // Tables of later rows may have struck the image. Then the orbit is only split.
            let mut joins = |number: &usize| {
                numbers
                    .get(&action(&kept[*number]))
                    .is_some_and(|&other| orbits.join(*number, other))
            };
            let stride = kept.len().div_ceil(PROBED) | 1;
            if (0..kept.len()).step_by(stride).filter(&mut joins).count() > 0 && stride > 1 {
                (0..kept.len()).for_each(|number| _ = joins(&number));
            }
        }
        Ok(orbits.parts().collect())
    }
}

/// Random products of generators. A few of these mostly join all that many generators would.
fn products(group: &[Monomial], seed: u64) -> Vec<Monomial> {
    let mut draws = Draws::new(seed);
    let product = |_| {
        let factors = (0..2 * group.len()).map(|_| group[draws.below(group.len())].clone());
        factors.reduce(|product, factor| product.then(&factor))
    };
    (0..PRODUCTS.min(group.len() / 2)).filter_map(product).collect()
}
