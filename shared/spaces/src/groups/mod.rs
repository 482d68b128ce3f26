//! Small finite groups, and their actions on the coordinates.
//!
//! A [`permutation`] group is given by generators, whose [`orbits`] say most of what a search needs.
//! A small one is also a multiplication [`table`], which may have one of the usual [`names`]. Its
//! [`actions`] are sums of actions on cosets, and the [`solvable`] groups are built by cyclic extension.

mod actions;
mod names;
mod orbits;
mod permutation;
mod solvable;
mod table;

pub(crate) use actions::Subgroups;
pub(crate) use names::{name_of, parse_name};
pub(crate) use orbits::{
    centraliser_order, conjugator, isomorphisms, orbit_automorphisms, orbitals, orbits,
};
pub(crate) use permutation::{Permutation, elements, first_elements};
pub(crate) use solvable::{MAX_SOLVABLE_ORDER, cyclic_extensions};
pub(crate) use table::{Group, Member};

pub(crate) fn is_prime(number: usize) -> bool {
    number > 1 && (2..=number.isqrt()).all(|factor| !number.is_multiple_of(factor))
}
