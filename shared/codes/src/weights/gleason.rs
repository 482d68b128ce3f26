//! Gleason's theorem.
//!
//! In z = y^Δ, the enumerator of a self-dual code whose weights are multiples of Δ is a combination
//! of the f^((n − i·deg g) / deg f) gⁱ, with g = z (1 − z)^e.

use extremal_algebra::{Field, InnerProduct};
use num_bigint::{BigInt, BigUint};

use super::Distribution;
use crate::divisibility::{is_self_orthogonal, weight_product};
use crate::{Code, weight_divisor};

/// The four kinds of self-dual code whose weights have a common divisor.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(ascii_case_insensitive)]
pub enum GleasonType {
    /// Binary and singly even.
    I,
    /// Binary and doubly even.
    II,
    /// Ternary.
    III,
    /// Hermitian over GF(4).
    IV,
}

impl GleasonType {
    /// The type of `code`, if it has one.
    pub fn of(code: &Code) -> Option<Self> {
        if 2 * code.dimension() != code.length() || !is_self_orthogonal(code) {
            return None;
        }
        let divisor = weight_divisor(code);
        let mut kinds = Self::over(code.field(), weight_product(code.field().order())?);
        kinds.find(|kind| kind.divisor() == divisor)
    }

    /// The types of the codes over `field` that are self-dual under `product`.
    pub fn over(field: Field, product: InnerProduct) -> impl Iterator<Item = Self> {
        let fits = move |kind: &Self| {
            kind.field_order() == field.order() && weight_product(field.order()) == Some(product)
        };
        [Self::I, Self::II, Self::III, Self::IV].into_iter().filter(fits)
    }

    /// q.
    pub fn field_order(self) -> usize {
        match self {
            Self::I | Self::II => 2,
            Self::III => 3,
            Self::IV => 4,
        }
    }

    /// Δ, which divides every weight.
    pub fn divisor(self) -> usize {
        match self {
            Self::I | Self::IV => 2,
            Self::II => 4,
            Self::III => 3,
        }
    }

    /// Every length is a multiple of this.
    pub fn length_step(self) -> usize {
        self.invariants().1.0
    }

    /// f, the lengths of the homogeneous forms of f and g, and e.
    fn invariants(self) -> (&'static [i64], (usize, usize), usize) {
        match self {
            Self::I => (&[1, 1], (2, 8), 2),
            Self::II => (&[1, 14, 1], (8, 24), 4),
            Self::III => (&[1, 8], (4, 12), 3),
            Self::IV => (&[1, 3], (2, 6), 2),
        }
    }

    /// The weights up to this one determine all others.
    pub(crate) fn weights_needed(self, length: usize) -> usize {
        length / self.invariants().1.1 * self.divisor()
    }

    /// The coefficients of the polynomials that span the enumerators. Number i starts with zⁱ.
    pub(crate) fn basis(self, length: usize) -> impl Iterator<Item = Vec<BigInt>> {
        let ((f, degrees, e), terms) = (self.invariants(), length / self.divisor() + 1);
        (0..=length / degrees.1).map(move |i| {
            let mut basis = vec![BigInt::ZERO; terms];
            basis[i] = 1.into();
            let fs = std::iter::repeat_n(f, (length - i * degrees.1) / degrees.0);
            for factor in fs.chain(std::iter::repeat_n(&[1, -1][..], i * e)) {
                for j in (0..terms).rev() {
                    basis[j] =
                        factor.iter().zip(basis[..=j].iter().rev()).map(|(c, b)| b * c).sum();
                }
            }
            basis
        })
    }

    /// The first weight past [`Self::weights_needed`], and the number of words that have it in a
    /// code with no lighter ones. `None` if that is no number of words that memory can hold.
    pub(crate) fn extremal_words(self, length: usize) -> Option<(usize, usize)> {
        let weight = self.weights_needed(length) + self.divisor();
        let mut light = vec![BigUint::ZERO; length + 1];
        light[0] = 1u8.into();
        let words = self.enumerator(&light).get(weight / self.divisor())?.try_into().ok()?;
        Some((weight, words))
    }

    /// The coefficients, in z, of the combination that agrees with `light` as far as they can vary.
    fn enumerator(self, light: &[BigUint]) -> Vec<BigInt> {
        let (length, divisor) = (light.len() - 1, self.divisor());
        let mut enumerator = vec![BigInt::ZERO; length / divisor + 1];
        for (i, basis) in self.basis(length).enumerate() {
            let factor = BigInt::from(light[i * divisor].clone()) - &enumerator[i];
            enumerator.iter_mut().zip(basis).for_each(|(sum, term)| *sum += term * &factor);
        }
        enumerator
    }

    /// The distribution, from one that is right as far as [`Self::weights_needed`].
    pub(super) fn complete(self, light: &[BigUint]) -> Distribution {
        let (mut weights, divisor) = (vec![BigUint::ZERO; light.len()], self.divisor());
        for (j, count) in self.enumerator(light).into_iter().enumerate() {
            weights[j * divisor] = count.try_into().expect("Gleason's theorem gives counts");
        }
        weights
    }
}
