//! A composition series of a block, along which a self-orthogonal submodule grows.

use extremal_algebra::{Element, InnerProduct, Matrix, Monomial, Subspace, Vector};

use super::flag::Series;
use super::lift::Lifts;
use super::{Affine, Form, Module};

/// V₀ ⊂ V₁ ⊂ …, in coordinates of its own: each term is the span of the last few unit vectors.
pub(crate) struct Composition {
    pub(crate) module: Module,
    form: Form,
    /// The unit vectors, as words of the code.
    basis: Matrix,
    /// An information set of the block, and what takes a word's entries there to its coordinates.
    pivots: Vec<usize>,
    reader: Matrix,
    /// The dimension of each term.
    dimensions: Vec<usize>,
}

impl Composition {
    /// A refinement of some rising submodules, the last of which is the `block`.
    pub(crate) fn new(
        block: &Subspace,
        terms: &[Subspace],
        generators: &[Monomial],
        product: InnerProduct,
    ) -> Self {
        let module = Module::of(block, generators);
        let mut series = Series::new(&module);
        for term in terms {
            series.extend_to(&term.generator().select_columns(block.pivots()).row_space());
        }
        let change = series.basis();
        let basis = change.times(&block.generator());
        Self {
            dimensions: [0].into_iter().chain(series.steps.iter().map(|step| step.end)).collect(),
            module: module.rebased(&change),
            form: Form { gram: basis.gram(product), product },
            basis,
            pivots: block.pivots().to_vec(),
            reader: change.inverse().expect("a basis is invertible"),
        }
    }

    /// The number of simple factors.
    pub(crate) fn steps(&self) -> usize {
        self.dimensions.len() - 1
    }

    pub(crate) fn dimension(&self) -> usize {
        self.module.dimension
    }

    /// The dimension of the term before this step.
    pub(crate) fn dimension_before(&self, step: usize) -> usize {
        self.dimensions[step]
    }

    /// The words of a basis of the term before `step`, modulo that before `start`.
    pub(crate) fn words_between(&self, start: usize, step: usize) -> &[Vector] {
        let all = self.module.dimension;
        &self.basis.rows()[all - self.dimensions[step]..all - self.dimensions[start]]
    }

    pub(crate) fn word(&self, coordinates: &[Element]) -> Vector {
        self.basis.apply(coordinates)
    }

    pub(crate) fn coordinates(&self, word: &[Element]) -> Vector {
        self.reader.apply(&Vec::from_iter(self.pivots.iter().map(|&pivot| word[pivot])))
    }

    /// How many rows of `subspace`, from the first, lie outside the term before `step`.
    fn outside(&self, subspace: &Subspace, step: usize) -> usize {
        let start = self.dimension() - self.dimensions[step];
        subspace.pivots().partition_point(|&pivot| pivot < start)
    }

    /// The rows that a submodule takes at `step`, as [`Self::extensions`] gives them.
    pub(crate) fn rows_at(&self, submodule: &Subspace, step: usize) -> Vector {
        let rows = self.outside(submodule, step + 1)..self.outside(submodule, step);
        submodule.basis()[rows].iter().rev().flatten().copied().collect()
    }

    /// Whether the dual of `subcode` has enough words after `step` to make it self-dual.
    pub(crate) fn may_pass(&self, subcode: &Subspace, step: usize) -> bool {
        let later = self.outside(&self.form.orthogonal(subcode), step + 1);
        2 * (subcode.dimension() + later) >= self.dimension()
    }

    /// The submodules of the next term that lie in the dual of `subcode` and cover it, but not within
    /// the term before `step`. A point is the rows that one adds, one after another. They are zero at
    /// the pivots of `subcode`, and in reverse they are in echelon form.
    pub(crate) fn extensions(&self, subcode: &Subspace, step: usize) -> Option<Affine> {
        let dual = self.form.orthogonal(subcode);
        let outside = |step| self.outside(&dual, step);
        let rows = Some(outside(step) - outside(step + 1)).filter(|&rows| rows > 0)?;
        let head = self.module.zero().with(dual.basis()[outside(step + 1)..].iter().rev().cloned());
        Some(Lifts::new(&self.module, subcode, &head, rows)?.points)
    }

    /// Whether an extension with these rows is self-orthogonal. Its first row generates it.
    pub(crate) fn is_isotropic(&self, rows: &[Element]) -> bool {
        let Self { module, form, .. } = self;
        let image = form.gram.apply(&rows[..module.dimension]);
        rows.chunks(module.dimension)
            .all(|row| module.field.dot(&image, row, form.product).is_zero())
    }
}
