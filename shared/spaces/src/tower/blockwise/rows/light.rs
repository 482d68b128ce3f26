//! The words that are likeliest to be light, once a row is added.
//!
//! Outside the open columns, a combination of the rows and an earlier word does not depend on what the
//! rows are. So the combinations that weigh little there can be listed once, by that weight, for all
//! rows of the same places. This is the first step of an information-set search.

use std::rc::Rc;

use extremal_codes::short::Word;
use foldhash::{HashMap, HashMapExt};

use super::block::{Columns, Place, RowBlock, members};
use super::earlier::EarlierWords;
use super::field::{ConstituentField, Log};

/// A set of weights. Those past the greatest that fits are never wanted.
type Weights = u32;
pub(super) const MAX_WEIGHT: usize = Weights::BITS as usize - 1;

/// Which factors a row may have in a combination.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Factors {
    Any,
    Units,
    /// One unit for each orbit of σ and the scalars, which keep weights.
    UpToShifts,
}

/// The factors of the rows of one column, by the weight that they give there with one earlier part.
struct Table {
    by_weight: Vec<Vec<[Log; 2]>>,
    weights: Weights,
}

/// The tables of one block, which many lists of combinations share.
#[derive(Default)]
pub(super) struct Tables(HashMap<TableKey, Rc<Table>>);

/// The length of a column, the factors on each side, and the earlier part.
type TableKey = (usize, [Option<Factors>; 2], Option<Word>);

/// A column that is the pivot of one or two rows.
struct Pivot {
    column: usize,
    /// For each side.
    rows: [Option<usize>; 2],
    /// For each part of an earlier word.
    tables: Vec<Rc<Table>>,
}

pub(super) struct Combinations {
    rows: usize,
    pivots: Vec<Pivot>,
    /// Each earlier word that can be light, with its weight outside the open columns and the pivots,
    /// and the weights that the pivots can add.
    earlier: Vec<(usize, usize, Weights)>,
}

/// Some combinations: an earlier word each, and a factor for each row.
#[derive(Default)]
pub(super) struct Listed {
    pub(super) earlier: Vec<usize>,
    pub(super) factors: Vec<Log>,
}

impl Tables {
    /// Without a `part` the column is open, and adds no weight.
    fn of(
        &mut self,
        (block, column): (&RowBlock, usize),
        sides: [Option<Factors>; 2],
        part: Option<Word>,
    ) -> Rc<Table> {
        let column = &block.columns[column];
        let make = || {
            let factors = |side: usize| {
                let bound = match sides[side] {
                    None => 0,
                    Some(Factors::UpToShifts) => block.torus_period,
                    Some(_) => block.field.units,
                };
                let has_zero = matches!(sides[side], None | Some(Factors::Any));
                let spelling = &column.spellings[side.min(column.spellings.len() - 1)];
                let factors = ConstituentField::elements_below(bound).skip(usize::from(!has_zero));
                factors.map(|factor| (factor, spelling.word(factor)))
            };
            let mut by_weight = vec![Vec::new(); column.points.len().min(MAX_WEIGHT) + 1];
            for (second, word) in factors(1) {
                let sum = part.map(|part| block.arithmetic.add(part, word));
                for (first, word) in factors(0) {
                    let weight = sum.map_or(0, |sum| block.arithmetic.add(sum, word).weight());
                    by_weight.get_mut(weight).into_iter().for_each(|it| it.push([first, second]));
                }
            }
            let present = by_weight.iter().enumerate().filter(|(_, factors)| !factors.is_empty());
            let weights = present.map(|(weight, _)| 1 << weight).sum();
            Rc::new(Table { by_weight, weights })
        };
        self.0.entry((column.points.len(), sides, part)).or_insert_with(make).clone()
    }
}

impl Combinations {
    /// For rows at these places, with such factors, and for weights up to `heaviest`.
    pub(super) fn new(
        (block, earlier): (&RowBlock, &EarlierWords),
        rows: &[(Place, Factors)],
        (open, heaviest): (Columns, usize),
        tables: &mut Tables,
    ) -> Self {
        let mut by_column = HashMap::<usize, [Option<usize>; 2]>::new();
        for (index, (place, _)) in rows.iter().enumerate() {
            by_column.entry(place.column).or_default()[place.side] = Some(index);
        }
        let pivot = |column: usize| {
            let own = *by_column.get(&column)?;
            let sides = own.map(|row| row.map(|row| rows[row].1));
            let table = |&part: &Word| {
                tables.of((block, column), sides, (open >> column & 1 == 0).then_some(part))
            };
            let tables = earlier.columns[column].parts.iter().map(table).collect();
            Some(Pivot { column, rows: own, tables })
        };
        let pivots = Vec::from_iter((0..block.columns.len()).filter_map(pivot));
        let all: Columns = (1 << block.columns.len()) - 1;
        let others = members(all & !open).filter(|column| !by_column.contains_key(column));
        let others = Vec::from_iter(others.map(|column| &earlier.columns[column]));
        let mut combinations = Self { rows: rows.len(), pivots, earlier: Vec::new() };
        for (word, &outside) in earlier.outside.iter().enumerate() {
            let on_others: usize = others.iter().map(|column| column.part(word).weight()).sum();
            let weight = usize::from(outside) + on_others;
            if weight <= heaviest {
                let added = combinations.added(earlier, word, 0);
                combinations.earlier.push((word, weight, added));
            }
        }
        combinations
    }

    /// The weights that the pivots from `first` on can add to an earlier word.
    fn added(&self, earlier: &EarlierWords, word: usize, first: usize) -> Weights {
        self.pivots[first..].iter().fold(1, |sums, pivot| {
            let weights = members(pivot.table(earlier, word).weights);
            weights.fold(0, |more, weight| more | sums << weight)
        })
    }

    /// The combinations of exactly this weight outside the open columns, or the first `most` of them.
    pub(super) fn list(&self, earlier: &EarlierWords, weight: usize, most: usize) -> Listed {
        let mut listed = Listed::default();
        let mut factors = vec![Log::ZERO; self.rows];
        for &(word, fixed, added) in &self.earlier {
            if let Some(rest) = weight.checked_sub(fixed).filter(|&rest| added >> rest & 1 == 1) {
                let steps = self.pivots.iter().enumerate().map(|(index, pivot)| {
                    (pivot, pivot.table(earlier, word), self.added(earlier, word, index + 1))
                });
                choose(&Vec::from_iter(steps), rest, &mut factors, &mut |factors| {
                    listed.earlier.push(word);
                    listed.factors.extend_from_slice(factors);
                    listed.earlier.len() < most
                });
                if listed.earlier.len() >= most {
                    break;
                }
            }
        }
        listed
    }
}

impl Pivot {
    fn table(&self, earlier: &EarlierWords, word: usize) -> &Table {
        &self.tables[usize::from(earlier.columns[self.column].numbers[word])]
    }
}

/// Calls `take` with each choice of factors that adds exactly `weight`, for as long as it returns true.
fn choose(
    steps: &[(&Pivot, &Table, Weights)],
    weight: usize,
    factors: &mut [Log],
    take: &mut impl FnMut(&[Log]) -> bool,
) -> bool {
    let Some(((pivot, table, later), steps)) = steps.split_first() else { return take(factors) };
    for (own, choices) in table.by_weight.iter().enumerate().take(weight + 1) {
        for choice in choices.iter().take_while(|_| later >> (weight - own) & 1 == 1) {
            for (row, &factor) in pivot.rows.iter().zip(choice) {
                row.iter().for_each(|&row| factors[row] = factor);
            }
            if !choose(steps, weight - own, factors, take) {
                return false;
            }
        }
    }
    true
}
