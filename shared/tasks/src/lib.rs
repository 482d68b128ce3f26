//! The computations that a cluster can share, in one shape.
//!
//! A [`Task`] is a search, a hunt, a minimum distance or a weight distribution. Its [`Plan`] numbers
//! the work with *positions* from 0 to a *span*. A [`Runner`] turns any range of positions into
//! [`Findings`], and the findings of disjoint ranges merge in any order. A search may start from the
//! results of other searches, its *prerequisites*.

mod certificate;
mod findings;
mod inspection;
mod plan;
mod runner;
mod shard;
mod task;
mod verification;

pub use certificate::{Shortfall, check_evidence};
pub use extremal_codes::Kernel;
pub use extremal_spaces::search::Signals;
pub use findings::Findings;
pub use inspection::{Flaw, Inspector, witnesses};
pub use plan::{Plan, PlanError, Plans};
pub use runner::{Runner, STACK_BYTES};
pub use shard::{Shard, ShardError};
pub use task::Task;
pub use verification::{Discrepancy, Extent, Label, Verifier, verify, verify_labels};

/// The version of the way that plans number their work. Raise it whenever a position comes to mean
/// something else, and with it [`Task::numbered_since`] for that kind of task. The test
/// `positions_mean_what_they_did` fails until that is done.
pub const ORDER: u32 = 4;
