//! The admissible lifts of a step, modulo the rotations of single orbits.
//!
//! Such a rotation lies in the centraliser. If it fixes S and acts trivially on U/W and W/S, it
//! adds a constant matrix to M. So the lifts fall into orbits of one size under these rotations,
//! and each orbit has one lift that is zero at the pivots of the constants (`docs/method.md`,
//! section 4).

use extremal_algebra::{Element, Matrix, Monomial, Subspace, Vector};
use num_bigint::BigUint;

use super::equations::{self, Affine};
use super::frame::{Digits, Frame, Step};
use crate::tower::layered::filtration::Filtration;
use crate::tower::layered::submodules::Quotient;

pub(super) struct LiftSpace {
    pub(super) frame: Frame,
    /// What the rotations add.
    pub(super) rotations: Subspace,
    /// The lifts that are zero at the pivots of the rotations. The origin is zero at the pivots of
    /// the directions, so the digits there are the *variables*.
    pub(super) affine: Affine,
}

impl LiftSpace {
    /// `None` if the step has no admissible lift.
    pub(super) fn new(filtration: &Filtration, step: &Step, doubly_even: bool) -> Option<Self> {
        let base = step.subcode.sum(filtration.layer(step.free_layer));
        let corrections = Quotient::new(&base, &step.subcode);
        let leaders = Quotient::new(&step.envelope, &base).basis().to_vec();
        let frame = Frame::new(&step.subcode, &corrections, leaders);
        let affine = equations::solve(filtration, step, &frame, doubly_even)?;
        let constants = filtration.normal.rotations.iter().filter_map(|map| constant(&frame, map));
        let constants: Vec<Digits> = constants.collect();
        Some(Self::reduced(frame, constants, affine))
    }

    fn reduced(
        frame: Frame,
        constants: Vec<Digits>,
        Affine { origin, directions }: Affine,
    ) -> Self {
        let rotations = Subspace::spanned_by(directions.field(), directions.length(), constants);
        let directions = directions.image(|direction| rotations.reduce(direction.to_vec()));
        let origin = directions.reduce(rotations.reduce(origin));
        Self { frame, rotations, affine: Affine { origin, directions } }
    }

    /// The same lifts, with these combinations of the uᵢ in their place.
    pub(super) fn with_rows(self, rows: &Matrix) -> Self {
        let old = &self.frame;
        let moved = |digits: &[Element]| {
            old.digits(rows.times(&old.matrix(digits, old.leaders.len())).rows().iter().flatten())
        };
        let leaders = Matrix::new(old.field, old.subcode.length(), old.leaders.clone());
        let corrections = Quotient::new(&old.corrections.row_space(), &old.subcode);
        let frame = Frame::new(&old.subcode, &corrections, rows.times(&leaders).into_rows());
        let constants = self.rotations.basis().iter().map(|constant| moved(constant)).collect();
        let origin = moved(&self.affine.origin);
        Self::reduced(
            frame,
            constants,
            Affine { origin, directions: self.affine.directions.image(moved) },
        )
    }

    pub(super) fn variables(&self) -> usize {
        self.affine.directions.dimension()
    }

    /// How many of the variables the first `rows` rows depend on.
    pub(super) fn variables_in(&self, rows: usize) -> usize {
        let digits = rows * self.frame.row_digits();
        self.affine.directions.pivots().partition_point(|&pivot| pivot < digits)
    }

    /// The number of lifts that have this many variables still open, with their rotations.
    pub(super) fn size(&self, open: usize) -> BigUint {
        BigUint::from(self.frame.field.characteristic())
            .pow((open + self.rotations.dimension()) as u32)
    }

    /// The lift whose first variables have these values. The others are zero.
    pub(super) fn point(&self, values: &[Element]) -> Digits {
        let Affine { origin, directions } = &self.affine;
        let mut point = origin.clone();
        for (&value, direction) in values.iter().zip(directions.basis()) {
            directions.field().add_scaled(&mut point, value, direction);
        }
        point
    }

    /// The first `rows` rows of that lift.
    pub(super) fn rows(&self, values: &[Element], rows: usize) -> Vec<Vector> {
        self.frame.rows(&self.frame.matrix(&self.point(values), rows))
    }

    /// The values of the variables for the image of a partial lift under `map`, which must fix S,
    /// U, and the span of W and the first `rows` rows.
    pub(super) fn image(&self, values: &[Element], rows: usize, map: &Monomial) -> Vector {
        let frame = &self.frame;
        let images = self.rows(values, rows).into_iter().map(|row| {
            let image = frame.read(&map.apply(&row));
            [&image.coefficients[..rows], &image.syndrome].concat()
        });
        let echelon =
            Subspace::spanned_by(frame.field, rows + frame.corrections.rows().len(), images);
        let mut digits = frame.digits(echelon.basis().iter().flat_map(|row| &row[rows..]));
        digits.resize(self.rotations.length(), Element::ZERO);
        let digits = self.rotations.reduce(digits);
        let pivots = &self.affine.directions.pivots()[..self.variables_in(rows)];
        pivots.iter().map(|&pivot| digits[pivot]).collect()
    }

    /// The values of the variables at which a binary lift is doubly even.
    pub(super) fn doubly_even(&self) -> Option<Affine> {
        let rows = |values: &[Element]| self.rows(values, self.frame.leaders.len());
        let half_weights = |values: &[Element]| equations::half_weights(&self.frame, &rows(values));
        equations::zeros(&self.frame, self.variables(), half_weights)
    }
}

/// What `map` adds to M, if that is all that it does to the lifts.
fn constant(frame: &Frame, map: &Monomial) -> Option<Digits> {
    let field = frame.field;
    let is_zero = |entries: &[Element]| entries.iter().all(|entry| entry.is_zero());
    let change = |word: &Vector| {
        let mut change = map.apply(word);
        field.add_scaled(&mut change, field.neg(Element::ONE), word);
        let change = frame.read(&change);
        (is_zero(&change.coefficients) && is_zero(&change.outside)).then_some(change.syndrome)
    };
    let mut below = frame.subcode.basis().iter().chain(frame.corrections.rows());
    below.all(|word| change(word).is_some_and(|syndrome| is_zero(&syndrome))).then_some(())?;
    let syndromes: Vec<Vector> = frame.leaders.iter().map(change).collect::<Option<_>>()?;
    Some(frame.digits(syndromes.iter().flatten()))
}
