//! Self-dual codes whose group has a small [`normal`] subgroup of p-power order, where p is the
//! characteristic.
//!
//! That subgroup gives a [`filtration`] of the space, and a code is built layer by layer. Its bottom
//! layer is one of a list of [`residues`]. Each of the [`steps`] from there is a [`lift`] through an
//! affine space. The subcodes below the top layer, the *fixed codes*, are a list of their own, and
//! each list is a [`stage`] that jobs can share.

mod centraliser;
mod filtration;
mod given;
mod lift;
mod normal;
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
