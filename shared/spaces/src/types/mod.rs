//! The types p-(c,f) that an automorphism of prime order of a binary self-dual code can have.
//!
//! The conditions are necessary only: a type that passes them all may still have no code.
//!
//! For an automorphism σ of odd prime order, the code is the direct sum of its *fixed subcode*,
//! the words that σ fixes, and its *even subcode*, the words of even weight on every cycle and
//! zero on the fixed points (Huffman, 1982). They have dimensions (c + f)/2 and (p − 1)c/2.
//! Keeping one coordinate of each cycle *contracts* the fixed subcode to a self-dual code.

mod conditions;
mod exclusion;

use extremal_algebra::{Field, InnerProduct};
pub use extremal_codes::equivalence::CycleType;
use extremal_codes::{MAX_LENGTH, extremal_distance};

use crate::BinaryType;
use crate::groups::is_prime;
pub(crate) use conditions::Parameters;
pub use exclusion::{Exclusion, Shortfall};

/// A type, and why it cannot occur if a condition says so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// p-(c,f).
    pub cycle_type: CycleType,
    /// The first condition that it fails.
    pub exclusion: Option<Exclusion>,
}

/// Why there are no types to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TypesError {
    /// The length is odd, zero or too large.
    #[error("the length of a self-dual code must be even, from 2 to {MAX_LENGTH}")]
    Length,
    /// Gleason's theorem.
    #[error("the length of a Type II code must be a multiple of 8")]
    NotAMultipleOfEight,
    /// Rains' bound.
    #[error("no self-dual code of this length has a distance above {0} (Rains' bound)")]
    Distance(usize),
}

/// Every type of prime order on `length` coordinates, by ascending p and c, judged for the
/// self-dual codes of distance at least `min_distance`.
pub fn prime_order_types(
    length: usize,
    min_distance: usize,
    binary_type: Option<BinaryType>,
) -> Result<Vec<Verdict>, TypesError> {
    if !(2..=MAX_LENGTH).contains(&length) || !length.is_multiple_of(2) {
        return Err(TypesError::Length);
    }
    let divisor = if binary_type == Some(BinaryType::II) { 4 } else { 2 };
    if divisor == 4 && !length.is_multiple_of(8) {
        return Err(TypesError::NotAMultipleOfEight);
    }
    let bound = extremal_distance(Field::binary(), InnerProduct::Euclidean, length);
    if let Some(bound) = bound.filter(|&bound| min_distance > bound) {
        return Err(TypesError::Distance(bound));
    }
    let distance = min_distance.max(1).next_multiple_of(divisor);
    let parameters = Parameters { field: Field::binary(), distance, divisor };
    let verdict = |cycle_type| Verdict { cycle_type, exclusion: parameters.exclude(cycle_type) };
    Ok(cycle_types(length).map(verdict).collect())
}

/// Every type of prime order on `length` coordinates, by ascending p and c.
pub(crate) fn cycle_types(length: usize) -> impl Iterator<Item = CycleType> {
    (2..=length).filter(|&prime| is_prime(prime)).flat_map(move |prime| {
        (1..=length / prime).map(move |cycles| CycleType {
            prime,
            cycles,
            fixed: length - prime * cycles,
        })
    })
}
