//! Canonical augmentation (McKay) on the first columns.
//!
//! Let H be the maps that fix the earlier blocks and each later column that is merged. The *rivals* of a
//! column are its images under H. Of the shortened codes that differ in which rival came last, only
//! those are kept where it has the greatest hash of its [`bases`], and they stand for the others too. A tie
//! is broken by the [profiles](Invariants::profiles), and then by the canonical form. In the last column of
//! many codes that does not pay: there all codes with a tie are kept, and each stands for itself.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Monomial;
use extremal_codes::Code;

use super::block::{Columns, Row, RowBlock, members};
use super::invariants::{Invariants, Profiles, bases};
use super::shape::Form;
use crate::normaliser::Normaliser;
use crate::tower::Halt;

pub(super) struct Merging {
    /// For each column that is merged.
    pub(super) rivals: Vec<Columns>,
    /// In the columns before this the codes are few, so they are measured and not only sieved.
    pub(super) measured: usize,
    /// A pair has none, so all its rivals tie.
    invariants: Option<Invariants>,
}

/// A code that is kept stands for `rivals` / `equals` times as many as it did.
#[derive(Clone, Copy)]
pub(in crate::tower::blockwise) struct Gain {
    pub(in crate::tower::blockwise) rivals: u32,
    pub(in crate::tower::blockwise) equals: u32,
}

impl Gain {
    pub(in crate::tower::blockwise) const NONE: Self = Self { rivals: 1, equals: 1 };
}

/// The orbit of a column under some maps.
pub(super) fn orbit(block: &RowBlock, maps: &[Monomial], column: usize) -> Columns {
    let mut orbit: Columns = 1 << column;
    let mut pending = vec![column];
    while let Some(column) = pending.pop() {
        for image in maps.iter().map(|map| block.column_after(map, column)) {
            pending.extend((orbit >> image & 1 == 0).then_some(image));
            orbit |= 1 << image;
        }
    }
    orbit
}

fn greatest(columns: Columns, values: &Profiles) -> Columns {
    let greatest = members(columns).map(|column| values[column]).max();
    members(columns).filter(|&it| Some(values[it]) == greatest).map(|column| 1 << column).sum()
}

/// The colours of H, where `top` columns are merged and `moving` ones are behind.
pub(super) fn colour(moving: usize, top: usize) -> impl Fn(usize) -> Option<usize> {
    move |column| (column < top).then_some(if column < moving { 0 } else { 1 + column })
}

impl Merging {
    pub(super) fn new(block: &RowBlock, rivals: Vec<Columns>, measured: usize, seed: u64) -> Self {
        let invariants =
            matches!(block.form, Form::Hermitian(_)).then(|| Invariants::new(block, seed));
        Self { rivals, measured, invariants }
    }

    /// Whether the rows are kept once `column` is done. `code` is their sum with the earlier blocks.
    pub(super) fn keeps(
        &self,
        (block, normaliser): (&RowBlock, &Normaliser),
        (rows, column): (&[Row], usize),
        code: impl FnOnce() -> Code,
        stop: &AtomicBool,
    ) -> Result<Option<Gain>, Halt> {
        let rivals = self.rivals[column];
        if rivals.count_ones() == 1 {
            return Ok(Some(Gain::NONE));
        }
        let gain = |equals: u32| Gain { rivals: rivals.count_ones(), equals };
        let mut tied = rivals;
        if let Some(invariants) = &self.invariants {
            tied = greatest(tied, &bases(&block.field, rows, column + 1));
            if tied.count_ones() > 1 {
                tied = greatest(tied, &invariants.profiles(&block.field, rows, column + 1));
            }
            let is_last = column + 1 == self.rivals.len();
            if tied.count_ones() > 1 && is_last && column >= self.measured {
                return Ok(Some(Gain::NONE));
            } else if tied >> column & 1 == 0 {
                return Ok(None);
            } else if tied == 1 << column {
                return Ok(Some(gain(1)));
            }
        }
        let colours = block.colours(colour(column + 1, self.rivals.len()));
        let stabiliser = normaliser.stabiliser(&code(), &colours, stop)?;
        let label = |&rival: &usize| {
            block.columns[rival].points.iter().map(|&point| stabiliser.labels[point]).min()
        };
        let equals = orbit(block, &stabiliser.generators, column);
        let is_canonical =
            members(tied).max_by_key(label).is_some_and(|rival| equals >> rival & 1 == 1);
        Ok(is_canonical.then(|| gain(equals.count_ones())))
    }
}
