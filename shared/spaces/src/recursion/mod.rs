//! Self-dual codes with no group, by recursion on the length (`docs/recursion.md`).
//!
//! A `ladder` of components leads from the self-dual codes of one length to those of the next. Each
//! rung is a stage, which starts from the classes of the rung before, its `parents`. The `walk` takes
//! their children from [`extremal_codes::building_up`], and `witness` checks what the tables strike.

mod ladder;
mod parents;
mod probe;
mod walk;
mod witness;

pub(crate) use ladder::{Recursion, pays};
pub(crate) use probe::probe;
pub(crate) use walk::Walk;
