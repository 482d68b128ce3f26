//! Coordinates for the lifts of one step of the tower.
//!
//! A step knows submodules S ⊂ W ⊂ U, and its *lifts* are subspaces L with L ∩ W = S and
//! L + W = U. Take bases u₁, …, u_k of U modulo W and w₁, …, w_t of W modulo S. Then a lift is
//! spanned by S and the rows xᵢ = uᵢ + Σ Mᵢⱼ wⱼ, for exactly one k × t matrix M. The *syndrome* of a
//! word of W is its coset modulo S, written in the wⱼ.

use extremal_algebra::{Element, Field, Matrix, Subspace, Vector};

use super::digits::digit_values;
use crate::tower::layered::submodules::Quotient;

/// The matrix M of a lift, or of its first rows, as digits over GF(p), row by row.
pub(super) type Digits = Vector;

/// One step of the tower.
pub(in crate::tower::layered) struct Step {
    /// The index of the layer that U lies in.
    pub(in crate::tower::layered) layer: usize,
    /// S, the part of the code in the layer below.
    pub(in crate::tower::layered) subcode: Subspace,
    /// The index of the layer that W adds to S.
    pub(in crate::tower::layered) free_layer: usize,
    /// U.
    pub(in crate::tower::layered) envelope: Subspace,
}

pub(super) struct Frame {
    pub(super) field: Field,
    pub(super) subcode: Subspace,
    /// The uᵢ.
    pub(super) leaders: Vec<Vector>,
    /// The wⱼ.
    pub(super) corrections: Matrix,
    /// Takes a word to its coefficients at the uᵢ, the wⱼ, and a complement of U.
    reader: Matrix,
}

/// A word, modulo S.
pub(super) struct Coordinates {
    /// At the uᵢ.
    pub(super) coefficients: Vector,
    /// At the wⱼ.
    pub(super) syndrome: Vector,
    /// Zero for the words of U.
    pub(super) outside: Vector,
}

impl Frame {
    pub(super) fn new(subcode: &Subspace, corrections: &Quotient, leaders: Vec<Vector>) -> Self {
        let field = subcode.field();
        let length = subcode.length();
        let mut basis = [&leaders, corrections.basis()].concat();
        let units = Matrix::identity(field, length).into_rows();
        let outside = subcode.clone().with(basis.clone()).free_columns();
        basis.extend(outside.into_iter().map(|column| units[column].clone()));
        let kept = Vec::from_iter(0..basis.len());
        basis.extend_from_slice(subcode.basis());
        let inverse = Matrix::new(field, length, basis).inverse();
        Self {
            field,
            subcode: subcode.clone(),
            leaders,
            corrections: Matrix::new(field, length, corrections.basis().to_vec()),
            reader: inverse
                .expect("the rows extend a basis of S to the space")
                .select_columns(&kept),
        }
    }

    /// The digits in one row of M.
    pub(super) fn row_digits(&self) -> usize {
        self.corrections.rows().len() * self.field.degree()
    }

    pub(super) fn read(&self, word: &[Element]) -> Coordinates {
        let mut coefficients = self.reader.apply(word);
        let mut syndrome = coefficients.split_off(self.leaders.len());
        let outside = syndrome.split_off(self.corrections.rows().len());
        Coordinates { coefficients, syndrome, outside }
    }

    /// The first `rows` rows of M.
    pub(super) fn matrix(&self, digits: &[Element], rows: usize) -> Matrix {
        let field = self.field;
        let entry = |digits: &[Element]| {
            let terms = digits.iter().zip(digit_values(field));
            terms
                .fold(Element::ZERO, |sum, (&digit, value)| field.add(sum, field.mul(digit, value)))
        };
        let size = self.row_digits();
        let row =
            |index| digits[index * size..][..size].chunks(field.degree()).map(entry).collect();
        Matrix::new(field, self.corrections.rows().len(), (0..rows).map(row).collect())
    }

    pub(super) fn digits<'a>(&self, entries: impl IntoIterator<Item = &'a Element>) -> Digits {
        entries.into_iter().flat_map(|&entry| self.field.digits(entry)).collect()
    }

    /// The xᵢ, for as many rows as `matrix` has.
    pub(super) fn rows(&self, matrix: &Matrix) -> Vec<Vector> {
        let row = |(syndrome, leader): (&Vector, &Vector)| {
            let mut row = self.corrections.apply(syndrome);
            self.field.add_scaled(&mut row, Element::ONE, leader);
            row
        };
        matrix.rows().iter().zip(&self.leaders).map(row).collect()
    }

    /// What keeps `word` out of the lift: all zero just if it lies in it.
    pub(super) fn defect(&self, word: &[Element], matrix: &Matrix) -> Vector {
        let Coordinates { coefficients, mut syndrome, outside } = self.read(word);
        let minus_one = self.field.neg(Element::ONE);
        self.field.add_scaled(&mut syndrome, minus_one, &matrix.apply(&coefficients));
        syndrome.extend(outside);
        syndrome
    }
}
