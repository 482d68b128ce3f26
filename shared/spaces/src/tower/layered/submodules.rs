//! Steps in the lattice of σ-invariant subspaces.
//!
//! A submodule *covers* X if the quotient by X is simple. The simple submodules of Y/X on which σ
//! has the minimal polynomial f are the points of the kernel of f(σ), a vector space over
//! GF(q)\[x\] / f.

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Field, InnerProduct, Matrix, Monomial, Poly, Subspace, Vector};
use foldhash::HashMap;

use super::partition::Partition;
use super::{Halt, check};
use crate::{Constituent, Cycle};

/// σ with its irreducible factors.
pub(super) struct Lattice {
    shift: Monomial,
    product: InnerProduct,
    factors: Vec<Poly>,
}

/// One of several submodules that a group carries to one another.
pub(super) struct Cover {
    pub(super) code: Subspace,
    pub(super) orbit_size: usize,
}

/// Coordinates on Y/X.
pub(super) struct Quotient {
    bottom: Subspace,
    /// A complement of X in Y, zero on the pivots of X.
    complement: Subspace,
}

impl Quotient {
    pub(super) fn new(top: &Subspace, bottom: &Subspace) -> Self {
        Self { complement: top.image(|row| bottom.reduce(row.to_vec())), bottom: bottom.clone() }
    }

    /// Words of Y whose cosets are the unit vectors.
    pub(super) fn basis(&self) -> &[Vector] {
        self.complement.basis()
    }

    pub(super) fn coordinates(&self, word: Vector) -> Vector {
        let reduced = self.bottom.reduce(word);
        self.complement.pivots().iter().map(|&pivot| reduced[pivot]).collect()
    }

    /// The matrix of a map that fixes X and Y.
    pub(super) fn action(&self, map: &Monomial) -> Matrix {
        let rows = self.basis().iter().map(|row| self.coordinates(map.apply(row)));
        Matrix::new(map.field(), self.basis().len(), rows.collect())
    }

    fn preimage(&self, subspace: &Subspace) -> Subspace {
        self.bottom
            .clone()
            .with(subspace.generator().times(&self.complement.generator()).into_rows())
    }
}

impl Lattice {
    pub(super) fn new(shift: Monomial, product: InnerProduct) -> Self {
        let constituents = Constituent::of(&Cycle::of(&shift));
        Self { factors: constituents.into_iter().map(|part| part.factor).collect(), shift, product }
    }

    /// The submodules of `top` that cover `bottom`, one for each orbit of `group`, which fixes both.
    pub(super) fn covers(
        &self,
        bottom: &Subspace,
        top: &Subspace,
        group: &[Monomial],
        stop: &AtomicBool,
    ) -> Result<Vec<Cover>, Halt> {
        let quotient = Quotient::new(top, bottom);
        let simples = self.simples(&quotient, stop)?;
        let numbers: HashMap<&Subspace, usize> = simples.iter().zip(0..).collect();
        let mut orbits = Partition::new(simples.len());
        for action in group.iter().map(|map| quotient.action(map)) {
            for (number, simple) in simples.iter().enumerate() {
                check(stop)?;
                orbits.join(number, numbers[&simple.image(|row| action.apply(row))]);
            }
        }
        let cover =
            |(first, orbit_size)| Cover { code: quotient.preimage(&simples[first]), orbit_size };
        Ok(orbits.parts().map(cover).collect())
    }

    /// The self-orthogonal submodules of `top` that cover the self-orthogonal `bottom`.
    pub(super) fn self_orthogonal_covers(
        &self,
        bottom: &Subspace,
        top: &Subspace,
        group: &[Monomial],
        stop: &AtomicBool,
    ) -> Result<Vec<Cover>, Halt> {
        let top = top.intersection(&bottom.dual(self.product));
        let mut covers = self.covers(bottom, &top, group, stop)?;
        covers.retain(|Cover { code, .. }| code.hull_dimension(self.product) == code.dimension());
        Ok(covers)
    }

    fn simples(&self, quotient: &Quotient, stop: &AtomicBool) -> Result<Vec<Subspace>, Halt> {
        let field = self.shift.field();
        let shift = quotient.action(&self.shift);
        let whole = Subspace::whole(field, shift.columns());
        let mut simples = Vec::new();
        for factor in &self.factors {
            let socle = whole.kernel_of(|row| factor.apply(row, |row| shift.apply(row)));
            let orbit = |first: Vector| {
                std::iter::successors(Some(first), |row| Some(shift.apply(row)))
                    .take(factor.degree())
            };
            // Each point has one vector whose last non-zero coordinate over the extension is 1.
            let mut earlier = Subspace::zero(field, whole.length());
            for row in socle.basis() {
                if earlier.contains(row) {
                    continue;
                }
                let size = field.order().checked_pow(earlier.dimension() as u32);
                if size.is_none_or(|size| simples.len() + size > MAX_SIMPLES) {
                    return Err(Halt::TooLarge);
                }
                for vector in coset(field, row, earlier.basis()) {
                    check(stop)?;
                    simples.push(Subspace::spanned_by(field, whole.length(), orbit(vector)));
                }
                earlier = earlier.with(orbit(row.clone()));
            }
        }
        Ok(simples)
    }
}

/// The most simple submodules of one quotient that are listed.
const MAX_SIMPLES: usize = 1 << 20;

/// Every sum of `leader` and a combination of `rows`.
pub(super) fn coset(field: Field, leader: &[Element], rows: &[Vector]) -> Vec<Vector> {
    let mut words = vec![leader.to_vec()];
    for row in rows {
        let before = words.len();
        for factor in field.units() {
            for index in 0..before {
                let mut word = words[index].clone();
                field.add_scaled(&mut word, factor, row);
                words.push(word);
            }
        }
    }
    words
}
