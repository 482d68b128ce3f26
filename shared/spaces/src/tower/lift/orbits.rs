//! Orbits on the partial lifts that a sieve has kept.
//!
//! A map that fixes S, U and the submodule that the first rows span with W permutes the partial
//! lifts on those rows, and does so affinely in the variables. Partial lifts in one orbit lie in
//! equivalent codes, so one of them can stand for all.

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Matrix, Monomial, Vector};

use super::Lifts;
use super::sieve::Path;
use crate::tower::partition::Partition;
use crate::tower::{Halt, check};

impl Lifts {
    /// The values of the variables on a path.
    pub(super) fn values(&self, path: &[u8]) -> Vector {
        let p = self.space.frame.field.characteristic() as u8;
        let digits = |(&candidate, level): (&u8, &Vec<usize>)| {
            (0..level.len() as u32)
                .map(move |place| Element::from_byte(candidate / p.pow(place) % p))
        };
        path.iter().zip(&self.layout.levels).flat_map(digits).collect()
    }

    /// The index in `kept` of the first path of each orbit, with the orbit's size. The paths are
    /// sorted, share their first `start` levels, and settle `rows` rows.
    pub(super) fn orbits(
        &self,
        kept: &[Path],
        (start, rows): (usize, usize),
        group: &[Monomial],
        stop: &AtomicBool,
    ) -> Result<Vec<(usize, usize)>, Halt> {
        let prime = self.space.frame.field.prime_field();
        let p = prime.order() as u8;
        let levels = &self.layout.levels[..kept[0].len()];
        let mut origin = self.values(&kept[0][..start]);
        let shared = origin.len();
        origin.resize(self.space.variables_in(rows), Element::ZERO);
        let mut orbits = Partition::new(kept.len());
        for map in group {
            check(stop)?;
            let constant = self.space.image(&origin, rows, map);
            let slope = |variable: usize| {
                let mut unit = origin.clone();
                unit[variable] = Element::ONE;
                let mut slope = self.space.image(&unit, rows, map);
                prime.add_scaled(&mut slope, prime.neg(Element::ONE), &constant);
                slope
            };
            let slopes =
                (0..origin.len()).map(|at| if at < shared { constant.clone() } else { slope(at) });
            let slopes = Matrix::new(prime, origin.len(), slopes.collect());
            // What each candidate of each level adds to the image.
            let term = |level: &Vec<usize>, candidate: u8| {
                let mut values = vec![Element::ZERO; origin.len()];
                for (place, &variable) in (0..).zip(level) {
                    values[variable] = Element::from_byte(candidate / p.pow(place) % p);
                }
                slopes.apply(&values)
            };
            let terms = |level: &Vec<usize>| {
                (0..p.pow(level.len() as u32)).map(|c| term(level, c)).collect()
            };
            let terms: Vec<Vec<Vector>> = levels[start..].iter().map(terms).collect();
            let mut image = constant.clone();
            let mut moved = Path::new();
            for (number, path) in kept.iter().enumerate() {
                image.copy_from_slice(&constant);
                for (&candidate, terms) in path[start..].iter().zip(&terms) {
                    prime.add_scaled(&mut image, Element::ONE, &terms[usize::from(candidate)]);
                }
                let candidate = |level: &Vec<usize>| {
                    level.iter().rev().fold(0, |candidate, &at| candidate * p + image[at].byte())
                };
                moved.clear();
                moved.extend(levels.iter().map(candidate));
                // Tables of later rows may have struck the image. Then the orbit is only split.
                if let Ok(other) = kept.binary_search(&moved) {
                    orbits.join(number, other);
                }
            }
        }
        Ok(orbits.parts().collect())
    }
}
