//! How many codes of the space lie above a shortened code.

use std::collections::HashMap;

use extremal_algebra::Subspace;
use num_bigint::BigUint;

use super::extensions::Extensions;
use super::{Chain, Shape};
use crate::tower::blockwise::orbits::Action;

/// For each shape, the number of codes C of the space with C ∩ Vₛ a given subcode of that shape.
///
/// The numbers come from listing the extensions of one subcode of each shape, and owe nothing to the
/// closed formulas that a finished search is checked against.
pub(in crate::tower::blockwise) struct Completions(HashMap<Shape, BigUint>);

struct Census<'a> {
    chain: &'a Chain,
    reduce_from: f64,
    tails: &'a [BigUint],
    known: HashMap<Shape, BigUint>,
}

impl Completions {
    /// `tails[k]` is the number of ways to go on from a submodule of dimension k in the block.
    pub(in crate::tower::blockwise) fn new(
        chain: &Chain,
        tails: &[BigUint],
        reduce_from: f64,
    ) -> Self {
        let shift = &chain.wreath.shift;
        let mut census = Census { chain, reduce_from, tails, known: HashMap::new() };
        census.above(&Subspace::zero(shift.field(), shift.length()), Shape::default());
        Self(census.known)
    }

    pub(in crate::tower::blockwise) fn of(&self, shape: Shape) -> Option<&BigUint> {
        self.0.get(&shape)
    }

    pub(in crate::tower::blockwise) fn iter(&self) -> impl Iterator<Item = (Shape, &BigUint)> {
        self.0.iter().map(|(&shape, codes)| (shape, codes))
    }
}

impl Census<'_> {
    fn above(&mut self, code: &Subspace, shape: Shape) -> BigUint {
        if let Some(count) = self.known.get(&shape) {
            return count.clone();
        }
        let chain = self.chain;
        let count = match chain.steps.get(shape.steps) {
            _ if !chain.admits(shape) => BigUint::ZERO,
            None => self.tails[chain.dimension(shape)].clone(),
            Some(step) => {
                let mut count = self.above(code, shape.passed());
                if let Some(extensions) = Extensions::new(chain, step, code, self.reduce_from) {
                    for (point, size) in self.by_shape(&extensions, shape) {
                        let (word, shape) = extensions.extend(chain, shape, point);
                        count += self.above(&code.clone().with(chain.rows(word)), shape) * size;
                    }
                }
                count
            }
        };
        self.known.insert(shape, count.clone());
        count
    }

    /// One extension of each shape, and how many have that shape.
    fn by_shape(&self, extensions: &Extensions, shape: Shape) -> Vec<(usize, u64)> {
        let mut kinds = Vec::new();
        for point in 0..extensions.points() {
            // Most steps can tell shapes apart without spelling the word.
            let typed =
                self.chain.is_typed().then(|| extensions.extend(self.chain, shape, point).1);
            let kind = (extensions.is_marked(point), typed);
            let place =
                kinds.iter().position(|(other, _, _)| *other == kind).unwrap_or_else(|| {
                    kinds.push((kind, point, 0));
                    kinds.len() - 1
                });
            kinds[place].2 += extensions.orbit_size(point);
        }
        kinds.into_iter().map(|(_, point, size)| (point, size)).collect()
    }
}
