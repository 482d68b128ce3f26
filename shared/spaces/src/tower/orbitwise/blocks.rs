//! The blocks of a space in the order of a search, each with its composition series.

use extremal_algebra::{Matrix, Subspace, Vector};

use super::planes::Planes;
use crate::Space;
use crate::blocks::Product;
use crate::groups::orbits;
use crate::lattice::{Composition, Module, Simples};
use crate::normaliser::Normaliser;
use crate::tower::Limits;

/// Over a larger field, too few of the extensions of a subcode are self-orthogonal.
const MAX_FIELD_BITS: u32 = 8;

pub(super) struct Blocks {
    /// Of the group, the shortest first.
    pub(super) orbits: Vec<Vec<usize>>,
    /// The smallest first, since its words are the lightest. But one with planes comes before all.
    pub(super) all: Vec<Block>,
    pub(super) planes: Option<Planes>,
    /// Whether each simple module has few endomorphisms.
    pub(super) have_small_fields: bool,
}

pub(super) struct Block {
    pub(super) subspace: Subspace,
    pub(super) socle: Subspace,
    /// It goes through one orbit after another.
    pub(super) series: Composition,
    /// For each step, the number of the orbit that it lies on.
    pub(super) orbit_of: Vec<usize>,
}

impl Blocks {
    pub(super) fn new(space: &Space, centraliser: &Normaliser, limits: Limits) -> Self {
        let field = space.field();
        let mut orbits = orbits(&space.permutations());
        orbits.sort_by_key(Vec::len);
        let whole = Subspace::whole(field, space.length());
        let simples = Simples::new(Module::of(&whole, &space.generators()));
        let product = Product::new(space, &[]);
        let split = product.blocks.iter().flat_map(|it| split(space, &it.subspace, &simples));
        let mut blocks = Vec::from_iter(split);
        blocks.sort_by_key(Subspace::dimension);
        let largest = &blocks[blocks.len() - 1];
        let planes = Planes::new((space, centraliser), (largest, &orbits), &simples)
            .filter(|planes| planes.len() >= limits.planes_from);
        blocks.rotate_right(usize::from(planes.is_some()));
        let is_small = |kind| {
            let order = field.order().checked_pow(simples.degree(kind) as u32);
            order.is_some_and(|order| order <= 1 << MAX_FIELD_BITS)
        };
        Self {
            all: blocks
                .into_iter()
                .map(|block| Block::new(space, block, &orbits, &simples))
                .collect(),
            orbits,
            planes,
            have_small_fields: (0..simples.kinds()).all(is_small),
        }
    }
}

/// The homogeneous components of the socle of `block`.
fn components(block: &Subspace, simples: &Simples) -> Vec<Subspace> {
    let zero = Subspace::zero(block.field(), block.length());
    let component = |kind| {
        zero.clone()
            .with(simples.copies(kind, block, &zero).into_iter().flat_map(Matrix::into_rows))
    };
    (0..simples.kinds()).map(component).filter(|it| it.dimension() > 0).collect()
}

/// A semisimple block falls apart into its homogeneous components, each with its dual.
fn split(space: &Space, block: &Subspace, simples: &Simples) -> Vec<Subspace> {
    let mut parts: Vec<Subspace> = Vec::new();
    for component in components(block, simples) {
        let dual = component.dual(space.product());
        match parts.iter_mut().find(|part| !dual.includes(part)) {
            Some(part) => *part = part.sum(&component),
            None => parts.push(component),
        }
    }
    let is_semisimple = parts.iter().map(Subspace::dimension).sum::<usize>() == block.dimension();
    if is_semisimple { parts } else { vec![block.clone()] }
}

/// The words of `block` that are zero outside `orbit`.
pub(super) fn on_orbit(block: &Subspace, orbit: &[usize]) -> Subspace {
    block.kernel_of(|word| {
        let outside = word.iter().enumerate().filter(|(point, _)| !orbit.contains(point));
        outside.map(|(_, &entry)| entry).collect::<Vector>()
    })
}

/// The parts of `module` on the first orbit, on the first two, and so on.
fn terms(module: &Subspace, orbits: &[Vec<usize>]) -> Vec<Subspace> {
    let mut term = Subspace::zero(module.field(), module.length());
    let next = |orbit: &Vec<usize>| {
        term = term.sum(&on_orbit(module, orbit));
        term.clone()
    };
    orbits.iter().map(next).collect()
}

impl Block {
    fn new(space: &Space, subspace: Subspace, orbits: &[Vec<usize>], simples: &Simples) -> Self {
        let terms = terms(&subspace, orbits);
        let series = Composition::new(&subspace, &terms, &space.generators(), space.product());
        let orbit_of =
            |step| terms.partition_point(|term| term.dimension() <= series.dimension_before(step));
        let socle = components(&subspace, simples).into_iter().reduce(|sum, next| sum.sum(&next));
        let socle = socle.expect("a block is not zero");
        Self { orbit_of: (0..series.steps()).map(orbit_of).collect(), series, socle, subspace }
    }

    /// A series that goes through the orbits in the socle, and then through them again.
    pub(super) fn series_from_socle(&self, space: &Space, orbits: &[Vec<usize>]) -> Composition {
        let above = terms(&self.subspace, orbits).into_iter().map(|term| term.sum(&self.socle));
        let terms = Vec::from_iter(terms(&self.socle, orbits).into_iter().chain(above));
        Composition::new(&self.subspace, &terms, &space.generators(), space.product())
    }

    /// The first step on the orbit that `step` lies on.
    pub(super) fn orbit_start(&self, step: usize) -> usize {
        self.orbit_of.partition_point(|&orbit| orbit < self.orbit_of[step])
    }

    /// Whether the steps before this one fill whole orbits.
    pub(super) fn is_between_orbits(&self, step: usize) -> bool {
        step == self.series.steps() || self.orbit_start(step) == step
    }
}
