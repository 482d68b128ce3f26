//! What all rows above one code of the earlier blocks share: the order of the columns, and how the maps
//! that exchange them are used.

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Monomial};
use extremal_codes::Code;
use extremal_words::ratio;
use num_bigint::BigUint;

use super::block::{Row, RowBlock};
use super::earlier::EarlierWords;
use super::field::Log;
use super::merging::{self, Merging};
use super::ordering::{Keys, MAX_ORDERED, Ordering};
use super::shape::{Form, Shape};
use crate::normaliser::{Normaliser, Stabiliser};
use crate::tower::{Halt, Limits};

pub(super) struct Setting {
    /// The sum of the earlier blocks.
    pub(super) code: Code,
    /// What every code above it holds: a binary self-dual code has the all-ones word.
    pub(super) known: Code,
    /// With its columns in order.
    pub(super) block: RowBlock,
    pub(super) earlier: EarlierWords,
    /// There is at most one of these.
    ordering: Option<Ordering>,
    pub(super) merging: Option<Merging>,
}

/// What a setting is made with.
#[derive(Clone, Copy)]
pub(in crate::tower::blockwise) struct Means<'a> {
    pub(in crate::tower::blockwise) normaliser: &'a Normaliser,
    pub(in crate::tower::blockwise) limits: Limits,
    /// It chooses the hashes.
    pub(in crate::tower::blockwise) seed: u64,
    /// Whether no block follows.
    pub(in crate::tower::blockwise) is_last: bool,
    pub(in crate::tower::blockwise) stop: &'a AtomicBool,
}

impl Setting {
    pub(super) fn new(block: &RowBlock, code: &Code, means: Means) -> Result<Self, Halt> {
        let ones = (code.field().order() == 2).then(|| vec![Element::ONE; code.length()]);
        let known = code.clone().with(ones);
        let order = EarlierWords::of(block, &known).best_order();
        let columns = order.iter().map(|&column| block.columns[column].clone()).collect();
        let block = RowBlock { columns, ..block.clone() };
        let earlier = EarlierWords::of(&block, &known);
        let mut setting =
            Self { code: code.clone(), known, block, earlier, ordering: None, merging: None };
        let size = setting.block.shapes.of(Shape::default()).few_completions;
        if code.dimension() == 0 && setting.block.has_profiles() {
            setting.merging = Some(setting.merging_up_to(setting.block.columns.len(), means)?);
        } else if means.is_last && size >= means.limits.ordered_from {
            setting.choose_reduction(means)?;
        }
        Ok(setting)
    }

    /// Takes whichever permutes the first columns in most ways: the orbits of the first row alone, a
    /// merging, or an ordering. The last rows are left out, since the work lies before them.
    fn choose_reduction(&mut self, means: Means) -> Result<(), Halt> {
        let half = self.block.half();
        let is_hermitian = matches!(self.block.form, Form::Hermitian(_));
        let rows = half.saturating_sub(means.limits.unordered_rows).min(MAX_ORDERED);
        let mut gain = self.permuting(half + usize::from(is_hermitian), half + 1, means)?.0;
        gain *= means.limits.ordering_gain;
        let mut top = None;
        for columns in half + 1..=half + rows {
            let order = self.permuting(columns, columns, means)?.0;
            let is_affordable = self.classes(columns, &order) <= means.limits.few_classes
                || is_hermitian && self.block.profile_words(columns) <= means.limits.profile_words;
            if order > gain && is_affordable {
                gain = order;
                top = Some(columns);
            }
        }
        // An ordering prunes the lists of later rows too, so it wins a tie.
        let mut ordered = None;
        for rows in (2..=rows).filter(|_| self.block.columns.len().is_multiple_of(2)) {
            let (order, generators) = self.permuting(half, half + rows, means)?;
            if order > gain || order == gain && top.is_some() {
                gain = order;
                top = None;
                ordered = Some((rows, generators));
            }
        }
        self.merging = top.map(|top| self.merging_up_to(top, means)).transpose()?;
        self.ordering = ordered.map(|(rows, generators)| {
            let on_rows = |map: &Monomial| {
                (half..half + rows)
                    .map(|column| self.block.column_after(map, column) - half)
                    .collect()
            };
            Ordering::new(
                &self.block,
                rows,
                &Vec::from_iter(generators.iter().map(on_rows)),
                means.seed,
            )
        });
        Ok(())
    }

    /// How many permutations of the columns before `end` keep those from `split` on together, with
    /// maps that generate them.
    fn permuting(
        &self,
        split: usize,
        end: usize,
        means: Means,
    ) -> Result<(BigUint, Vec<Monomial>), Halt> {
        let halves = |column| (column < end).then_some(usize::from(column >= split));
        let whole = self.stabiliser(&self.code, halves, means)?;
        let idle = self.stabiliser(&self.code, merging::colour(0, end), means)?;
        Ok((whole.order / idle.order, whole.generators))
    }

    /// About how many classes of shortened codes lie on so many columns, which these many maps permute.
    fn classes(&self, columns: usize, permutations: &BigUint) -> f64 {
        let block = &self.block;
        let freedom = columns.min(block.columns.len() - columns);
        let above =
            &block.shapes.of(Shape { column: columns, freedom, ..Shape::default() }).completions;
        let tori = block.columns[1..columns].iter().map(|column| block.field.units / column.period);
        let maps = permutations * tori.product::<BigUint>() * block.degree;
        ratio(&block.shapes.of(Shape::default()).completions, &(above * maps).max(1u8.into()))
    }

    fn merging_up_to(&self, top: usize, means: Means) -> Result<Merging, Halt> {
        let mut rivals = Vec::new();
        let mut permutations = BigUint::from(1u8);
        let mut measured = 0;
        for column in 0..top {
            let maps = match self.code.dimension() {
                0 => None,
                _ => Some(
                    self.stabiliser(&self.code, merging::colour(column + 1, top), means)?
                        .generators,
                ),
            };
            let length = |column: usize| self.block.columns[column].points.len();
            rivals.push(match maps {
                Some(maps) => merging::orbit(&self.block, &maps, column),
                None => {
                    (0..=column).filter(|&it| length(it) == length(column)).map(|it| 1 << it).sum()
                }
            });
            permutations *= rivals[column].count_ones();
            let is_few = self.classes(column + 1, &permutations) <= means.limits.few_classes;
            measured += usize::from(measured == column && is_few);
        }
        Ok(Merging::new(&self.block, rivals, measured, means.seed))
    }

    fn stabiliser(
        &self,
        code: &Code,
        colour: impl Fn(usize) -> Option<usize>,
        means: Means,
    ) -> Result<Stabiliser, Halt> {
        Ok(means.normaliser.stabiliser(code, &self.block.colours(colour), means.stop)?)
    }

    /// The merging, unless it ends before this column.
    pub(super) fn merging(&self, column: usize) -> Option<&Merging> {
        self.merging.as_ref().filter(|merging| column < merging.rivals.len())
    }

    /// Maps that fix `code`, which has these rows, and that do not change what a search finds above a
    /// candidate for the next row.
    pub(super) fn maps(
        &self,
        (code, rows, shape): (&Code, &[Row], Shape),
        means: Means,
    ) -> Result<Vec<Monomial>, Halt> {
        if let Some(merging) = self.merging(shape.column) {
            let colour = merging::colour(shape.column, merging.rivals.len());
            return Ok(self.stabiliser(code, colour, means)?.generators);
        }
        let half = self.block.half();
        let ordered = self.ordering(rows, shape.column).map_or(0, |ordering| ordering.rows);
        let closes_column = shape.side() + 1 == self.block.form.sides();
        let colour = |column: usize| match column {
            _ if (half..half + ordered).contains(&column) => Some(3 + column),
            _ if column == shape.column && !closes_column => Some(2),
            _ => (column <= shape.column).then_some(usize::from(ordered > 0 && column >= half)),
        };
        Ok(self.stabiliser(code, colour, means)?.generators)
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
