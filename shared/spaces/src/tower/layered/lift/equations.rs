//! The lifts that can lie in a code of the space are an affine space over GF(p).
//!
//! Each condition below is affine in the digits of M, because W is self-orthogonal modulo S and the
//! group acts on U/W in a way that M does not change (`docs/method.md`, section 4). So the equations can
//! be read off from M = 0 and the unit matrices.

use extremal_algebra::{Element, InnerProduct, Matrix, Subspace, Vector, weight};

use super::frame::{Digits, Frame, Step};
use crate::tower::layered::filtration::Filtration;
use crate::tower::layered::submodules::Quotient;

/// The solutions of some affine equations.
pub(super) struct Affine {
    pub(super) origin: Digits,
    pub(super) directions: Subspace,
}

/// The admissible lifts of a step, if it has any.
pub(super) fn solve(
    filtration: &Filtration,
    step: &Step,
    frame: &Frame,
    doubly_even: bool,
) -> Option<Affine> {
    let field = frame.field;
    let product = filtration.product;
    let is_middle = step.layer == filtration.middle();
    let holds_ones = is_middle && field.characteristic() == 2 && product == InnerProduct::Euclidean;
    let duals =
        (is_middle && !filtration.is_by_involution()).then(|| Duals::new(filtration, frame));
    let values = |digits: &[Element]| {
        let matrix = frame.matrix(digits, frame.leaders.len());
        let rows = frame.rows(&matrix);
        let mut members: Vec<Vector> = filtration
            .generators
            .iter()
            .flat_map(|map| rows.iter().map(|row| map.apply(row)))
            .collect();
        // x · x = (x · 1)², so every self-dual code holds the all-ones word.
        members.extend(holds_ones.then(|| vec![Element::ONE; filtration.length()]));
        members.extend(duals.iter().flat_map(|duals| duals.lowered(filtration, &rows)));
        let mut values: Vector =
            members.iter().flat_map(|word| frame.defect(word, &matrix)).collect();
        for (index, row) in rows.iter().enumerate() {
            values.extend(rows[..=index].iter().map(|other| field.dot(row, other, product)));
        }
        if doubly_even {
            values.extend(half_weights(frame, &rows));
        }
        frame.digits(&values)
    };
    zeros(frame, frame.leaders.len() * frame.row_digits(), values)
}

/// Half the weight of each row of a binary lift and of S, modulo 2.
pub(super) fn half_weights(frame: &Frame, rows: &[Vector]) -> Vector {
    let half = |row: &Vector| Element::from_byte((weight(row) / 2 % 2) as u8);
    rows.iter().chain(frame.subcode.basis()).map(half).collect()
}

/// The zeros of an affine map from vectors of this many digits.
pub(super) fn zeros(
    frame: &Frame,
    unknowns: usize,
    map: impl Fn(&[Element]) -> Vector,
) -> Option<Affine> {
    let prime = frame.field.prime_field();
    let constant = map(&vec![Element::ZERO; unknowns]);
    let minus_one = prime.neg(Element::ONE);
    let slope = |unit: &Vector| {
        let mut value = map(unit);
        prime.add_scaled(&mut value, minus_one, &constant);
        value
    };
    let mut columns: Vec<Vector> =
        Matrix::identity(prime, unknowns).rows().iter().map(slope).collect();
    columns.push(constant.clone());
    let equations = Matrix::new(prime, constant.len(), columns).transpose().row_space();
    let mut origin = vec![Element::ZERO; unknowns];
    for (equation, &pivot) in equations.basis().iter().zip(equations.pivots()) {
        *origin.get_mut(pivot)? = prime.neg(equation[unknowns]);
    }
    let homogeneous = equations.basis().iter().map(|equation| equation[..unknowns].to_vec());
    let directions =
        Subspace::spanned_by(prime, unknowns, homogeneous).dual(InnerProduct::Euclidean);
    Some(Affine { origin, directions })
}

/// The dual of a lift L in the middle layer W_μ, but for an involution. It is C + W_(μ−1), so N^μ maps it into L.
struct Duals {
    /// A basis of S^⊥ modulo the middle layer.
    upper: Vec<Vector>,
    /// Words of the middle layer that are a dual basis to the uᵢ.
    partners: Vec<Vector>,
}

impl Duals {
    fn new(filtration: &Filtration, frame: &Frame) -> Self {
        let field = frame.field;
        let middle = filtration.layer(filtration.middle());
        let leaders = Matrix::new(field, filtration.length(), frame.leaders.clone());
        let products = middle.generator().times(&leaders.adjoint(filtration.product));
        let partner = |unit: &Vector| {
            let combination =
                products.solve(unit).expect("the form on the middle is non-degenerate");
            middle.generator().apply(&combination)
        };
        let dual = frame.subcode.dual(filtration.product);
        Self {
            upper: Quotient::new(&dual, middle).basis().to_vec(),
            partners: Matrix::identity(field, frame.leaders.len())
                .rows()
                .iter()
                .map(partner)
                .collect(),
        }
    }

    fn lowered(&self, filtration: &Filtration, rows: &[Vector]) -> Vec<Vector> {
        let field = filtration.field;
        let lowered = |upper: &Vector| {
            let mut word = upper.clone();
            for (row, partner) in rows.iter().zip(&self.partners) {
                let factor = field.neg(field.dot(upper, row, filtration.product));
                field.add_scaled(&mut word, factor, partner);
            }
            filtration.lower(&word, filtration.middle())
        };
        self.upper.iter().flat_map(lowered).collect()
    }
}
