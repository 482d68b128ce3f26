//! The least steps from a submodule: up by one simple module, and down by one.

use extremal_algebra::{Draws, Element, Matrix, Subspace};
use num_bigint::BigUint;

use super::Module;
use super::flag::Series;
use super::isotropic::random_combination;
use super::lift::homomorphisms;
use super::module::Section;
use crate::sizes::draw_below;

/// A module with its simple factors.
pub(crate) struct Simples {
    pub(super) module: Module,
    /// Each with the dimension of its endomorphisms.
    kinds: Vec<(Module, usize)>,
}

/// The maps between each simple module and one other module.
pub(super) struct Maps {
    bases: Vec<Vec<Matrix>>,
    /// How many images or kernels they have.
    counts: Vec<BigUint>,
}

impl Maps {
    pub(super) fn count(&self) -> BigUint {
        self.counts.iter().sum()
    }

    /// A map whose image or kernel is as likely as any other.
    pub(super) fn draw(&self, draws: &mut Draws) -> Option<Matrix> {
        let total = Some(self.count()).filter(|total| *total > BigUint::ZERO)?;
        let (place, mut end) = (draw_below(&total, draws), BigUint::ZERO);
        let kind = self.counts.iter().position(|count| {
            end += count;
            place < end
        });
        random_combination(&self.bases[kind?], draws)
    }
}

impl Simples {
    pub(crate) fn new(module: Module) -> Self {
        let with_endomorphisms = |simple: Module| {
            let degree = homomorphisms(&simple, &simple).len();
            (simple, degree)
        };
        let kinds = Series::new(&module).simples.into_iter().map(with_endomorphisms).collect();
        Self { module, kinds }
    }

    /// How many simple modules there are.
    pub(crate) fn kinds(&self) -> usize {
        self.kinds.len()
    }

    /// The dimension of the endomorphisms of one.
    pub(crate) fn degree(&self, kind: usize) -> usize {
        self.kinds[kind].1
    }

    /// A basis of the maps from one simple module to `upper` / `lower`, lifted to `upper`.
    pub(crate) fn copies(&self, kind: usize, upper: &Subspace, lower: &Subspace) -> Vec<Matrix> {
        let section = Section::new(upper, lower);
        let maps = homomorphisms(&self.kinds[kind].0, &self.module.on(&section));
        maps.iter().map(|map| map.times(&section.basis)).collect()
    }

    /// How to spin a copy of a simple module from the image of its first unit vector: each further
    /// vector is an earlier one under a generator. A basis comes first, and its dimension is
    /// returned. The images of that basis under all generators follow.
    pub(crate) fn spinning(&self, kind: usize) -> (usize, Vec<(usize, usize)>) {
        let simple = &self.kinds[kind].0;
        let mut spun = vec![
            (0..simple.dimension).map(|i| Element::from_byte(u8::from(i == 0))).collect::<Vec<_>>(),
        ];
        let (mut span, mut basis, mut others) =
            (simple.zero().with(spun.clone()), Vec::new(), Vec::new());
        for parent in 0..simple.dimension {
            for (index, generator) in simple.generators.iter().enumerate() {
                let image = generator.apply(&spun[parent]);
                if span.insert(image.clone()) {
                    spun.push(image);
                    basis.push((parent, index));
                } else {
                    others.push((parent, index));
                }
            }
        }
        (simple.dimension, [basis, others].concat())
    }

    /// The maps whose images make the least submodules between `lower` and `upper`.
    pub(super) fn above(&self, upper: &Subspace, lower: &Subspace) -> Maps {
        self.maps(|kind| self.copies(kind, upper, lower))
    }

    /// The maps from `submodule`, in its own basis, whose kernels are its maximal submodules.
    pub(super) fn below(&self, submodule: &Subspace) -> Maps {
        let own = self.module.on(&Section::new(submodule, &self.module.zero()));
        self.maps(|kind| homomorphisms(&own, &self.kinds[kind].0))
    }

    fn maps(&self, basis: impl Fn(usize) -> Vec<Matrix>) -> Maps {
        let bases = Vec::from_iter((0..self.kinds()).map(basis));
        let non_zero =
            |size: usize| BigUint::from(self.module.field.order()).pow(size as u32) - 1u8;
        let count = |(basis, (_, degree)): (&Vec<Matrix>, &(Module, usize))| {
            non_zero(basis.len()) / non_zero(*degree)
        };
        Maps { counts: bases.iter().zip(&self.kinds).map(count).collect(), bases }
    }

    /// The terms of a random composition series of `goal`, which takes the simple modules in turn.
    pub(super) fn series(&self, goal: &Subspace, draws: &mut Draws) -> Vec<Subspace> {
        let (mut terms, first) = (vec![self.module.zero()], draws.below(self.kinds()));
        for kind in (0..self.kinds()).cycle().skip(first) {
            let last = &terms[terms.len() - 1];
            if last.dimension() == goal.dimension() {
                break;
            } else if let Some(copy) = random_combination(&self.copies(kind, goal, last), draws) {
                terms.push(last.clone().with(copy.into_rows()));
            }
        }
        terms
    }
}
