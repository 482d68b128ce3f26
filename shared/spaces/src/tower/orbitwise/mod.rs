//! Self-dual codes of any group, built one orbit of the group at a time (`docs/groups.md`).
//!
//! The [`plan`] splits the space into [`blocks`], each with a composition series that follows the
//! orbits. A subcode climbs those by [`steps`], at which it passes or takes one of its [`choices`],
//! as far as its [`stabilisers`] leave them apart. In the later blocks it starts from their [`socles`],
//! and the weights of its [`cosets`] are remembered. A first block that is a sum of
//! hyperbolic [`planes`] is classified by building up instead, with one of its [`markings`] canonical.
//!
//! Where the codes of a subgroup are quick to classify, none of that is needed: the codes are the
//! [`embeddings`] of the group in theirs.

mod blocks;
mod choices;
mod cosets;
mod embeddings;
mod markings;
mod plan;
mod planes;
mod socles;
mod stabilisers;
mod steps;
mod tree;

pub(super) use plan::{Plan, easy_subgroup};
pub(super) use tree::Orbitwise;
