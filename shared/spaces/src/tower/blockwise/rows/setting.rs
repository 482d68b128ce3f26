//! What all rows above one code of the earlier blocks share: the order of the columns, and the
//! maps that are left to the [`Ordering`].

use std::sync::atomic::AtomicBool;

use extremal_algebra::Monomial;
use extremal_codes::Code;
use num_bigint::BigUint;

use super::block::{Row, RowBlock};
use super::earlier::EarlierWords;
use super::field::Log;
use super::ordering::{Keys, MAX_ORDERED, Ordering};
use super::shape::{Form, Shape};
use crate::normaliser::{Normaliser, Stabiliser};
use crate::tower::{Halt, Limits};

pub(super) struct Setting {
    /// The sum of the earlier blocks.
    pub(super) code: Code,
    /// With its columns in order.
    pub(super) block: RowBlock,
    pub(super) earlier: EarlierWords,
    ordering: Option<Ordering>,
}

impl Setting {
    /// Rows are put in order only if there is a `seed` for that.
    pub(super) fn new(
        (block, code): (&RowBlock, &Code),
        (normaliser, limits): (&Normaliser, Limits),
        seed: Option<u64>,
        stop: &AtomicBool,
    ) -> Result<Self, Halt> {
        let order = EarlierWords::of(block, code).best_order();
        let columns = order.iter().map(|&column| block.columns[column].clone()).collect();
        let block = RowBlock { columns, ..block.clone() };
        let earlier = EarlierWords::of(&block, code);
        let mut setting = Self { code: code.clone(), block, earlier, ordering: None };
        let size = setting.block.shapes.of(Shape::default()).few_completions;
        if let Some(seed) = seed.filter(|_| size >= limits.ordered_from) {
            setting.ordering = setting.best_ordering((normaliser, limits), seed, stop)?;
        }
        Ok(setting)
    }

    /// Orbits on the first row and an ordering of several rows exclude each other in part. This takes
    /// whichever divides the work by more, among the orderings that end before the last rows.
    fn best_ordering(
        &self,
        (normaliser, limits): (&Normaliser, Limits),
        seed: u64,
        stop: &AtomicBool,
    ) -> Result<Option<Ordering>, Halt> {
        let half = self.block.half();
        let most = half.saturating_sub(limits.unordered_rows).min(MAX_ORDERED);
        if most < 2 || self.block.columns.len() % 2 == 1 {
            return Ok(None);
        }
        // The permutations of the columns before `end` that keep those from `split` on together.
        let permuting = |split: usize, end: usize| -> Result<(BigUint, Vec<Monomial>), Halt> {
            let halves = |column| (column < end).then_some(usize::from(column >= split));
            let whole = self.stabiliser(normaliser, &self.code, halves, stop)?;
            let each = |column| (column < end).then_some(column);
            let idle = self.stabiliser(normaliser, &self.code, each, stop)?;
            Ok((whole.order / idle.order, whole.generators))
        };
        let split = half + usize::from(matches!(self.block.form, Form::Hermitian(_)));
        let mut gain = permuting(split, half + 1)?.0 * limits.ordering_gain;
        let mut best = None;
        for rows in 2..=most {
            let (order, generators) = permuting(half, half + rows)?;
            if order > gain {
                gain = order;
                best = Some((rows, generators));
            }
        }
        Ok(best.map(|(rows, generators)| {
            let on_rows = |map: &Monomial| {
                (half..half + rows)
                    .map(|column| self.block.column_after(map, column) - half)
                    .collect()
            };
            Ordering::new(&self.block, rows, &Vec::from_iter(generators.iter().map(on_rows)), seed)
        }))
    }

    /// The maps that fix `code` and keep the colour of each column. Some columns may have none.
    fn stabiliser(
        &self,
        normaliser: &Normaliser,
        code: &Code,
        colour: impl Fn(usize) -> Option<usize>,
        stop: &AtomicBool,
    ) -> Result<Stabiliser, Halt> {
        let mut colours = vec![0; code.length()];
        for (index, column) in self.block.columns.iter().enumerate() {
            let colour = colour(index).map_or(0, |colour| colour as u32 + 1);
            column.points.iter().for_each(|&point| colours[point] = colour);
        }
        Ok(normaliser.stabiliser(code, &colours, stop)?)
    }

    /// Maps that fix `code`, which has these rows, and that do not change what a search finds above a
    /// candidate for the next row.
    pub(super) fn maps(
        &self,
        normaliser: &Normaliser,
        (code, rows, shape): (&Code, &[Row], Shape),
        stop: &AtomicBool,
    ) -> Result<Vec<Monomial>, Halt> {
        let half = self.block.half();
        let ordered = self.ordering(rows, shape.column).map_or(0, |ordering| ordering.rows);
        let closes_column = shape.side() + 1 == self.block.form.sides();
        let colour = |column: usize| match column {
            _ if (half..half + ordered).contains(&column) => Some(3 + column),
            _ if column == shape.column && !closes_column => Some(2),
            _ => (column <= shape.column).then_some(usize::from(ordered > 0 && column >= half)),
        };
        Ok(self.stabiliser(normaliser, code, colour, stop)?.generators)
    }

    /// The ordering, if it holds for the submodules with these rows and the next in this column.
    #[inline]
    pub(super) fn ordering(&self, rows: &[Row], column: usize) -> Option<&Ordering> {
        let first = rows.first().map_or(column, |row| row.place.column);
        self.ordering.as_ref().filter(|_| first == self.block.half())
    }

    /// Adds the keys that one more row has with `rows`. False as soon as they are out of order.
    #[inline]
    pub(super) fn is_in_order(
        &self,
        (rows, keys): (&[Row], &mut Keys),
        (column, side): (usize, usize),
        entries: &[Log],
    ) -> bool {
        let Some(ordering) = self.ordering(rows, column).filter(|_| side == 0) else { return true };
        let index = column - self.block.half();
        index >= ordering.rows
            || rows.iter().filter(|row| row.place.side == 0).enumerate().all(|(earlier, row)| {
                ordering.set(keys, (earlier, &row.entries), (index, entries));
                ordering.may_be_greatest(keys)
            })
    }
}
