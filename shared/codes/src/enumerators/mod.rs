//! The weight enumerators that a self-dual code can have, and their names.
//!
//! Gleason's theorem leaves a few coefficients free. For Type I, the shadow fixes some more and
//! splits the rest into cases. Each case is a [`Family`], whose counts are affine forms in its
//! parameters, and an [`Enumerator`] is a family with a value for each.
//!
//! Every family is derived here. The table in `literature` only lends names to some.

mod columns;
mod derive;
mod enumerator;
mod family;
mod form;
mod literature;
mod notation;
mod pattern;
mod simplex;
mod tokens;

pub use enumerator::{Enumerator, Namer, Unnamed};
pub use family::{Family, FamilyError, Setting};
pub use notation::{ListError, read_enumerators};
pub use pattern::{Pattern, PatternError};
