//! Searches that do not try to be complete: random draws, and walks through neighbours.
//!
//! A [`Hunt`] is a numbered sequence of *draws*. Each is one code of the space, or one whole walk,
//! and depends only on the seed and its own number. A *find* is a code that meets the goal, and a
//! [`Haul`] is what some draws have yielded.

mod bag;
mod draw;
mod gauge;
mod haul;
mod hunter;
mod settings;
mod walk;

pub use draw::Sampling;
pub use haul::{Catch, Haul, Place, Sighting};
pub use hunter::{HuntPlan, Hunter};
pub use settings::{Hunt, Strategy, Walk};
#[doc(hidden)]
pub use walk::{Bookmark, Memory, Pace, Station};

/// The stop flag was raised first.
struct Stopped;

/// What a stream of random choices is for. No two purposes share one.
#[derive(Clone, Copy)]
enum Purpose {
    Order,
    Draw,
    Batch,
    Walk,
}

impl Purpose {
    fn stream(self, seed: u64, number: u64) -> extremal_algebra::Draws {
        extremal_algebra::Draws::stream([seed, self as u64], number)
    }
}
