//! Self-dual codes with an automorphism σ whose order the characteristic p divides.
//!
//! A power of σ gives a [`filtration`] of the space, and a code is built layer by layer. Its bottom
//! layer is one of a list of [`residues`]. Each of the [`steps`] from there is a [`lift`] through an
//! affine space. The subcodes below the top layer, the *fixed codes*, are a list of their own, and
//! each list is a [`stage`] that jobs can share.

mod centraliser;
mod filtration;
mod given;
mod lift;
mod partition;
mod residues;
mod stage;
mod steps;
mod submodules;
#[cfg(test)]
pub(super) mod tests;
mod tree;

pub(super) use stage::Plan;
pub(crate) use stage::only_rewrites;
pub(super) use tree::Lifting;

use super::{Distances, Halt, Limits, check};

/// The number of positions of every stage.
pub(super) const SPAN: u128 = 1 << 126;
