//! A code as the sum of its parts in the blocks of its space, a block at a time.
//!
//! 1. The first block is built cycle by cycle along a [`chain`] of shortened codes.
//! 2. The stabiliser of the code so far splits each later block into [`orbits`]. A small block, or a
//!    [`circle`], is taken from a [`listing`], and a large one of a self-dual space is built by [`rows`].
//! 3. What is left is a [`tail`]: the plain walk, or a fixed code placed by a table of [`cosets`].
//!
//! The [`plan`] says in which [`order`] the blocks come. If the fixed code is first, its classes are a
//! [`list`] that an earlier stage makes.

mod branches;
mod chain;
mod circle;
mod copies;
mod cosets;
mod in_rows;
mod list;
mod listing;
mod measure;
mod orbits;
mod order;
mod plan;
mod probes;
mod rows;
mod tail;
mod tree;

pub(super) use plan::Plan;
pub(super) use tree::Sums;
