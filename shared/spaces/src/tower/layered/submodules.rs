//! Steps in the lattice of submodules.
//!
//! A submodule *covers* X if the quotient by X is simple. The copies of a simple module T in Y/X are
//! the points of Hom(T, Y/X), a vector space over the field of T's endomorphisms. If σ generates the
//! group and has the minimal polynomial f on T, that space is the kernel of f(σ).

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, InnerProduct, Matrix, Monomial, Poly, Subspace, Vector};
use foldhash::HashMap;

use super::{Halt, check};
use crate::lattice::{Module, Simples};
use crate::tower::partition::Partition;
use crate::tower::words::coset;
use crate::{Constituent, Cycle};

/// A group with its simple modules.
pub(super) struct Lattice {
    generators: Vec<Monomial>,
    product: InnerProduct,
    kinds: Kinds,
}

enum Kinds {
    /// Of the one generator's minimal polynomial.
    Factors(Vec<Poly>),
    Modules(Simples),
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
    pub(super) fn new(generators: Vec<Monomial>, product: InnerProduct) -> Self {
        let kinds = match &generators[..] {
            [shift] => {
                let constituents = Constituent::of(&Cycle::of(shift));
                Kinds::Factors(constituents.into_iter().map(|part| part.factor).collect())
            }
            _ => {
                let whole = Subspace::whole(generators[0].field(), generators[0].length());
                Kinds::Modules(Simples::new(Module::of(&whole, &generators)))
            }
        };
        Self { generators, product, kinds }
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
        let field = self.generators[0].field();
        let generators = self.generators.iter().map(|map| quotient.action(map)).collect();
        let module = Module { field, dimension: quotient.basis().len(), generators };
        let mut simples = Vec::new();
        for seeds in self.seeds(quotient, &module) {
            // Each point has one vector whose last non-zero coordinate over the extension is 1.
            let mut earlier = module.zero();
            for seed in seeds.basis() {
                if earlier.contains(seed) {
                    continue;
                }
                let before = earlier.intersection(&seeds);
                let size = field.order().checked_pow(before.dimension() as u32);
                if size.is_none_or(|size| simples.len() + size > MAX_SIMPLES) {
                    return Err(Halt::TooLarge);
                }
                for vector in coset(field, seed, before.basis()) {
                    check(stop)?;
                    simples.push(module.spin(module.zero(), vector));
                }
                earlier = module.spin(earlier, seed.clone());
            }
        }
        Ok(simples)
    }

    /// For each simple module, the images of one of its vectors under all maps into the quotient.
    fn seeds(&self, quotient: &Quotient, module: &Module) -> Vec<Subspace> {
        match &self.kinds {
            Kinds::Factors(factors) => {
                let shifted = |row: &[Element]| module.generators[0].apply(row);
                let kernel = |f: &Poly| module.whole().kernel_of(|row| f.apply(row, shifted));
                factors.iter().map(kernel).collect()
            }
            Kinds::Modules(simples) => {
                let top = quotient.preimage(&module.whole());
                let seeds = |kind| {
                    let copies = simples.copies(kind, &top, &quotient.bottom);
                    let firsts =
                        copies.iter().map(|copy| quotient.coordinates(copy.rows()[0].clone()));
                    module.zero().with(firsts)
                };
                (0..simples.kinds()).map(seeds).collect()
            }
        }
    }
}

/// The most simple submodules of one quotient that are listed.
const MAX_SIMPLES: usize = 1 << 20;
