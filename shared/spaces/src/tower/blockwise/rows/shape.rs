//! Where a chain of shortened codes stands, and how many submodules of the block lie above it.
//!
//! Let S be the part on the first j columns. Its *freedom* is the dimension of S^⊥/S on them. By
//! Witt's theorem, that and j decide in how many ways S goes on.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

/// The form on a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// One constituent, whose field has the square of this order.
    Hermitian(u32),
    /// A reciprocal pair: a code over a field of this order, on side 0, and its dual on side 1.
    Pair(u32),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shape {
    /// The column that is next, or that is half done.
    pub(super) column: usize,
    /// Before that column.
    pub(super) freedom: usize,
    pub(super) first_side: FirstSide,
}

/// What side 0 of a pair has done in the column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum FirstSide {
    #[default]
    Pending,
    Passed,
    Took,
    /// Its row is zero on all other columns, so side 1 can have none here.
    TookAlone,
}

/// The counts for one shape.
#[derive(Clone, Default)]
pub(super) struct Counts {
    /// The rows that the next step can take.
    pub(super) candidates: u128,
    /// The submodules above it.
    pub(super) completions: BigUint,
    /// The nodes of the whole tree above it.
    pub(super) nodes: BigUint,
    /// Those two, or the greatest number if they do not fit.
    pub(super) few_completions: u128,
    pub(super) few_nodes: u128,
}

pub(super) struct Shapes {
    form: Form,
    columns: usize,
    counts: Vec<Counts>,
}

impl Form {
    pub(super) fn sides(self) -> usize {
        if matches!(self, Self::Pair(_)) { 2 } else { 1 }
    }
}

impl Shape {
    /// The side of the next step.
    pub(super) fn side(self) -> usize {
        usize::from(self.first_side != FirstSide::Pending)
    }

    fn closed(self, freedom: usize) -> Self {
        Self { column: self.column + 1, freedom, first_side: FirstSide::Pending }
    }
}

impl Shapes {
    pub(super) fn new(form: Form, columns: usize) -> Self {
        let counts = vec![Counts::default(); (columns + 1) * (columns + 2) * 4];
        let mut shapes = Self { form, columns, counts };
        let first_sides = match form {
            Form::Hermitian(_) => &[FirstSide::Pending][..],
            Form::Pair(_) => {
                &[FirstSide::Passed, FirstSide::Took, FirstSide::TookAlone, FirstSide::Pending]
            }
        };
        for column in (0..=columns).rev() {
            for freedom in 0..=column.min(columns - column) {
                for &first_side in first_sides {
                    let shape = Shape { column, freedom, first_side };
                    let place = shapes.place(shape);
                    shapes.counts[place] = shapes.count(shape);
                }
            }
        }
        shapes
    }

    fn place(&self, shape: Shape) -> usize {
        (shape.column * (self.columns + 2) + shape.freedom) * 4 + shape.first_side as usize
    }

    #[inline]
    pub(super) fn of(&self, shape: Shape) -> &Counts {
        &self.counts[self.place(shape)]
    }

    pub(super) fn is_whole(&self, shape: Shape) -> bool {
        shape.column == self.columns
    }

    /// Whether every submodule above the shape has a row at the next step.
    pub(super) fn must_take(&self, shape: Shape) -> bool {
        !self.is_whole(shape) && self.of(self.passed(shape)).few_completions == 0
    }

    #[inline]
    pub(super) fn passed(&self, shape: Shape) -> Shape {
        match (self.form, shape.first_side) {
            (Form::Pair(_), FirstSide::Pending) => Shape { first_side: FirstSide::Passed, ..shape },
            (_, FirstSide::Pending | FirstSide::Passed) => shape.closed(shape.freedom + 1),
            _ => shape.closed(shape.freedom),
        }
    }

    /// After a candidate, which `is_alone` if it is zero on all other columns.
    #[inline]
    pub(super) fn took(&self, shape: Shape, is_alone: bool) -> Shape {
        match (self.form, shape.first_side) {
            (Form::Pair(_), FirstSide::Pending) if is_alone => {
                Shape { first_side: FirstSide::TookAlone, ..shape }
            }
            (Form::Pair(_), FirstSide::Pending) => Shape { first_side: FirstSide::Took, ..shape },
            (_, FirstSide::Passed) => shape.closed(shape.freedom),
            _ => shape.closed(shape.freedom.saturating_sub(1)),
        }
    }

    /// A candidate is a vector of S^⊥/S. For a Hermitian form it has a given norm that is not zero,
    /// and after a row on side 0 it has a given product with that row.
    fn candidates(&self, shape: Shape) -> u128 {
        let freedom = shape.freedom as u32;
        match (self.form, shape.first_side, freedom.checked_sub(1)) {
            (Form::Pair(order), FirstSide::Pending | FirstSide::Passed, _) => {
                u128::from(order).pow(freedom)
            }
            (_, FirstSide::TookAlone, _) | (.., None) => 0,
            (Form::Pair(order), _, Some(less)) => u128::from(order).pow(less),
            (Form::Hermitian(root), _, Some(less)) => {
                let power = u128::from(root).pow(freedom);
                power / u128::from(root) * if less % 2 == 0 { power + 1 } else { power - 1 }
            }
        }
    }

    /// The submodules above all candidates of the next step.
    pub(super) fn taking(&self, shape: Shape) -> u128 {
        self.of(shape).few_completions - self.of(self.passed(shape)).few_completions
    }

    fn count(&self, shape: Shape) -> Counts {
        let mut counts = Counts { completions: 1u8.into(), nodes: 1u8.into(), ..Counts::default() };
        if !self.is_whole(shape) {
            let passed = self.of(self.passed(shape));
            counts.candidates = self.candidates(shape);
            counts.completions.clone_from(&passed.completions);
            counts.nodes += &passed.nodes;
            if counts.candidates > 0 {
                let [took, alone] =
                    [false, true].map(|is_alone| self.of(self.took(shape, is_alone)));
                counts.completions +=
                    &took.completions * (counts.candidates - 1) + &alone.completions;
                counts.nodes += (&took.nodes).max(&alone.nodes) * counts.candidates;
            }
        }
        if counts.completions.is_zero() {
            counts.nodes = BigUint::ZERO;
        }
        counts.few_completions = counts.completions.to_u128().unwrap_or(u128::MAX);
        counts.few_nodes = counts.nodes.to_u128().unwrap_or(u128::MAX);
        counts
    }
}
