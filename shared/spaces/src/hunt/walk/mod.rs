//! Walks through self-dual neighbours.
//!
//! Two self-dual codes that a group fixes are *neighbours* if they share a maximal submodule.
//! Without a group, that is a subcode of codimension 1.
//!
//! At each step a walk lists the words that are too light, and tests a few hundred of the
//! neighbours that lose the most of them. It moves to a find if there is one, and among those to the
//! enumerator that it has met least. Otherwise it moves to the neighbour with the fewest light words.

mod bookmark;
mod graph;
mod starts;
mod walker;

pub use bookmark::{Bookmark, Memory, Pace, Station};
pub(super) use graph::Graph;
pub(super) use walker::Walker;
