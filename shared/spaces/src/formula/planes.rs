//! Euclidean self-dual submodules in characteristic 2, on the component of x + 1, for any parts.
//!
//! Let N = 1 + σ have exponent m on a module V with a non-degenerate form, and let H(m) be a
//! hyperbolic plane over GF(q)\[N\] / Nᵐ. The number s of self-dual submodules satisfies
//!
//! s(H(m) ⊥ V′) = s(H(m − 1) ⊥ V′) + s(V′) · √|V′| · q^(⌊m/2⌋ + 1),
//!
//! with the last term halved for doubly even ones. Where no such plane splits off, all self-dual
//! submodules share some vectors, and V may be replaced by a subquotient. `docs/method.md`, section
//! 8, derives it. One chain of subquotients Y/X shows how many planes there are of each
//! exponent, and the recursion then runs on numbers alone.

use extremal_algebra::{Element, Field, InnerProduct, Monomial, Subspace, Vector, weight};
use num_bigint::BigUint;
use num_traits::One;

use super::polar::Power;

/// The planes of one exponent in the chain.
struct Planes {
    exponent: usize,
    count: usize,
    /// Half the dimension of the subquotient that they are part of.
    half_dimension: usize,
}

/// The number of self-dual submodules of `component`, or of the doubly even ones.
pub(super) fn self_dual(
    shift: &Monomial,
    component: &Subspace,
    exponent: usize,
    doubly_even: bool,
) -> BigUint {
    let Some(all_planes) =
        Chain::new(shift, component, doubly_even).and_then(|chain| chain.planes(exponent))
    else {
        return BigUint::ZERO;
    };
    let order = BigUint::from(shift.field().order());
    // The coefficient of the module that is left when this many planes have been dropped.
    let mut dropped = vec![BigUint::one()];
    for Planes { exponent, count, half_dimension } in all_planes {
        dropped.resize(count + 1, BigUint::ZERO);
        // The planes that were dropped before are taken to be the first of this exponent.
        for plane in 0..count {
            for gone in (0..=plane).rev() {
                let rest = half_dimension - (plane - gone) - exponent * (gone + 1);
                let factor = order.power(rest + exponent / 2 + usize::from(!doubly_even));
                let more = &dropped[gone] * factor;
                dropped[gone + 1] += more;
            }
        }
    }
    dropped.into_iter().sum()
}

/// A subquotient Y/X with Y = X^⊥.
struct Chain<'a> {
    field: Field,
    /// σ, σ², σ⁴, and so on.
    squares: Vec<Monomial>,
    component: &'a Subspace,
    doubly_even: bool,
    /// X.
    bottom: Subspace,
    /// A basis of Y modulo X.
    basis: Vec<Vector>,
}

impl<'a> Chain<'a> {
    /// Every self-dual code holds the all-ones word, and the form is alternating on its dual.
    fn new(shift: &Monomial, component: &'a Subspace, doubly_even: bool) -> Option<Self> {
        let field = shift.field();
        let length = shift.length();
        let squares = std::iter::successors(Some(shift.clone()), |map| Some(map.then(map)));
        let mut chain = Self {
            field,
            squares: squares.take(length.ilog2() as usize + 1).collect(),
            component,
            doubly_even,
            bottom: Subspace::zero(field, length),
            basis: component.basis().to_vec(),
        };
        chain.divide(vec![vec![Element::ONE; length]])?;
        Some(chain)
    }

    /// `None` if there is no self-dual submodule.
    fn planes(mut self, exponent: usize) -> Option<Vec<Planes>> {
        let mut all = Vec::new();
        for exponent in (1..=exponent).rev() {
            if exponent % 2 == 0 {
                self.make_alternating(exponent)?;
            }
            let mut planes = Planes { exponent, count: 0, half_dimension: self.basis.len() / 2 };
            while let Some(generator) = self.isotropic(exponent) {
                self.divide(vec![self.lower(&generator, exponent - 1)])?;
                planes.count += 1;
            }
            // What is left of this exponent has no isotropic generator, so none is in a self-dual code.
            self.divide(self.basis.iter().map(|word| self.lower(word, exponent - 1)).collect())?;
            all.push(planes);
        }
        Some(all)
    }

    fn dot(&self, a: &[Element], b: &[Element]) -> Element {
        self.field.dot(a, b, InnerProduct::Euclidean)
    }

    /// The image under a power of N. In characteristic 2, N^(2ⁱ) = 1 + σ^(2ⁱ).
    fn lower(&self, word: &[Element], power: usize) -> Vector {
        let factors = self.squares.iter().enumerate().filter(|(bit, _)| power >> bit & 1 == 1);
        factors.fold(word.to_vec(), |word, (_, square)| {
            let mut image = square.apply(&word);
            self.field.add_scaled(&mut image, Element::ONE, &word);
            image
        })
    }

    /// Adds `words` to X, unless no self-dual code of the kind can hold them all.
    fn divide(&mut self, words: Vec<Vector>) -> Option<()> {
        let field = self.field;
        for word in words {
            if self.bottom.contains(&word) {
                continue;
            }
            let is_isotropic = self.dot(&word, &word).is_zero()
                && self.bottom.basis().iter().all(|row| self.dot(row, &word).is_zero())
                && (!self.doubly_even || weight(&word).is_multiple_of(4));
            is_isotropic.then_some(())?;
            let values: Vector = self.basis.iter().map(|row| self.dot(row, &word)).collect();
            self.bottom.insert(word);
            let kernel = kernel(field, std::mem::take(&mut self.basis), &values);
            let reduced = kernel.into_iter().map(|row| self.bottom.reduce(row));
            self.basis =
                Subspace::spanned_by(field, self.bottom.length(), reduced).basis().to_vec();
        }
        Some(())
    }

    /// For even m, y · Nᵐ⁻¹y is the square of a linear form, which is zero on every self-dual code.
    fn make_alternating(&mut self, exponent: usize) -> Option<()> {
        let field = self.field;
        let root = |word: &Vector| {
            field.pow(self.dot(word, &self.lower(word, exponent - 1)), field.order() / 2)
        };
        let values: Vector = self.basis.iter().map(root).collect();
        if values.iter().all(|value| value.is_zero()) {
            return Some(());
        }
        let top = self.bottom.clone().with(kernel(field, self.basis.clone(), &values));
        self.divide(top.dual(InnerProduct::Euclidean).intersection(self.component).basis().to_vec())
    }

    /// A quadratic form that is zero on every self-dual code of the kind. For odd m, its polar form
    /// is x · Nᵐ⁻¹y.
    fn quadratic(&self, word: &[Element], exponent: usize) -> Element {
        match exponent {
            1 if self.doubly_even => Element::from_byte((weight(word) / 2 % 2) as u8),
            _ if exponent == 1 || exponent.is_multiple_of(2) => Element::ZERO,
            _ => {
                let half = self.lower(word, (exponent - 3) / 2);
                self.dot(&half, &self.squares[0].apply(&half))
            }
        }
    }

    /// A zero of the quadratic form that Nᵐ⁻¹ does not kill. Any three dimensions have a zero.
    fn isotropic(&self, exponent: usize) -> Option<Vector> {
        let field = self.field;
        let is_alive = |word: &Vector| !self.bottom.contains(&self.lower(word, exponent - 1));
        let is_zero = |word: &Vector| self.quadratic(word, exponent).is_zero();
        let mut images = self.bottom.clone();
        let independent =
            self.basis.iter().filter(|word| images.insert(self.lower(word, exponent - 1)));
        let mut rows: Vec<Vector> = independent.take(3).cloned().collect();
        if rows.len() < 3 && !rows.is_empty() {
            let top = Subspace::spanned_by(field, self.bottom.length(), self.basis.clone());
            let killed = top.kernel_of(|word| self.bottom.reduce(self.lower(word, exponent - 1)));
            rows.extend(killed.basis().iter().find(|word| !is_zero(word)).cloned());
        }
        let combination = |(first, number): (usize, usize)| {
            let mut word = rows[first].clone();
            for (row, place) in rows[first + 1..].iter().zip(0..) {
                let factor = number / field.order().pow(place) % field.order();
                field.add_scaled(&mut word, Element::from_byte(factor as u8), row);
            }
            word
        };
        let numbers = |first| {
            (0..field.order().pow((rows.len() - 1 - first) as u32)).map(move |at| (first, at))
        };
        (0..rows.len())
            .rev()
            .flat_map(numbers)
            .map(combination)
            .find(|word| is_zero(word) && is_alive(word))
    }
}

/// A basis of the kernel of the linear form that has these `values` on `rows`.
fn kernel(field: Field, mut rows: Vec<Vector>, values: &[Element]) -> Vec<Vector> {
    let Some(pivot) = values.iter().rposition(|value| !value.is_zero()) else { return rows };
    let last = rows.remove(pivot);
    for (row, &value) in rows.iter_mut().zip(&values[..pivot]) {
        field.add_scaled(row, field.div(value, values[pivot]), &last);
    }
    rows
}
