//! Generator matrices by a paper's formula, over a field or over F2 + uF2 and F4 + uF4.
//!
//! A `ring` reads entries and has the Gray maps, a `grid` is a matrix over one, `blocks` puts grids
//! together, and `evaluate` reads the formula.

mod blocks;
mod evaluate;
mod grid;
mod ring;

pub use evaluate::{from_formula, is_formula};
pub use ring::Ring;
