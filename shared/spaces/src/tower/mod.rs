//! The tower: self-dual codes with an automorphism σ whose order the characteristic p divides.
//!
//! A power of σ gives a [`filtration`] of the space, and a code is built layer by layer. Its bottom
//! layer is one of a list of [`residues`]. Each of the [`steps`] from there is a [`lift`] through an
//! affine space. The subcodes below the top layer, the *fixed codes*, are a list of their own, and
//! each list is a [`stage`] that jobs can share. `docs/method.md` has the statements and proofs.

mod centraliser;
mod distances;
mod filtration;
mod given;
mod lift;
mod limits;
mod partition;
mod probe;
mod residues;
mod stage;
mod steps;
mod submodules;
#[cfg(test)]
mod tests;
mod tree;
mod walk;
mod witness;

use std::sync::atomic::{AtomicBool, Ordering};

use extremal_codes::equivalence::EquivalenceError;

use distances::Distances;
pub use limits::Limits;
pub(crate) use probe::probe;
pub(crate) use stage::{Tower, only_rewrites, pays};
pub(crate) use walk::{SPAN, Walk};

/// Why a piece of work has no result.
#[derive(Clone, Copy, Debug)]
enum Halt {
    /// The stop flag was raised.
    Stopped,
    /// A code is too large for a canonical form, or a quotient has too many submodules to list.
    TooLarge,
}

impl From<EquivalenceError> for Halt {
    fn from(error: EquivalenceError) -> Self {
        if error == EquivalenceError::Stopped { Self::Stopped } else { Self::TooLarge }
    }
}

fn check(stop: &AtomicBool) -> Result<(), Halt> {
    if stop.load(Ordering::Relaxed) { Err(Halt::Stopped) } else { Ok(()) }
}
