//! Many codes at once: all those that a given group fixes and that have a given duality.
//!
//! A [`Space`] splits into blocks along the constituents of σ. [`Space::count`] multiplies their
//! closed formulas, [`search`] walks their submodules, and [`hunt`] draws some at random. [`build`]
//! and [`decompose`] go between one code and what a paper writes down for it. A [`survey`] goes through
//! all the groups that a code could have.

mod blocks;
pub mod build;
mod constituent;
mod count;
pub mod decompose;
mod engine;
mod formula;
mod groups;
pub mod hunt;
mod lattice;
mod normaliser;
mod recursion;
pub mod search;
mod sizes;
mod space;
mod structure;
pub mod survey;
mod tower;
pub mod types;

pub use constituent::{Constituent, Cycle};
pub use count::Count;
pub use space::{BinaryType, Duality, Family, Parity, Space, SpaceError, SpaceFlags};
