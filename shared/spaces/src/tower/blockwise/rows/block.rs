//! A block of a self-dual space as vectors over its constituent's field, with a column for each cycle.
//!
//! For rows a and b on opposite sides, or on the one side of a Hermitian block with b conjugated,
//! orthogonality is Σ aⱼbⱼ / lⱼ = 0, where lⱼ is the length of the j-th cycle.

use std::collections::HashMap;
use std::sync::Arc;

use extremal_algebra::{Element, InnerProduct, Monomial, Vector};
use extremal_codes::Kernel;
use extremal_codes::short::{Arithmetic, Word};
use num_integer::Integer;

use super::field::{ConstituentField, Log, Spelling};
use super::shape::{Form, Shapes};
use crate::blocks::Block;
use crate::normaliser::Wreath;
use crate::{Cycle, Duality, Space};

pub(super) const MAX_COLUMNS: usize = 24;
/// The most elements of K, or of K × K for a pair.
const MAX_SYMBOLS: f64 = (1u64 << 22) as f64;
/// The most candidates for one row, up to the tori.
const MAX_CANDIDATES: f64 = (1u64 << 22) as f64;

/// A block is classified by its profiles if they have at most so many words, and its field has at least
/// this many elements. In a smaller one, too many tie.
const MAX_PROFILE_WORDS: usize = 1 << 10;
const MIN_PROFILE_ORDER: u32 = 9;

/// A set of columns.
pub(super) type Columns = u32;

pub(super) fn members(set: Columns) -> impl DoubleEndedIterator<Item = usize> + Clone {
    (0..(Columns::BITS - set.leading_zeros()) as usize).filter(move |column| set >> column & 1 == 1)
}

/// A row is 1 in its own column. It is zero past that, and in the columns of earlier rows of its side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Row {
    pub(super) place: Place,
    pub(super) entries: [Log; MAX_COLUMNS],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) column: usize,
    pub(super) side: usize,
    /// The columns in which the row can have any entry.
    pub(super) open: Columns,
}

#[derive(Clone)]
pub(in crate::tower::blockwise) struct RowBlock {
    pub(super) field: Arc<ConstituentField>,
    pub(super) shapes: Arc<Shapes>,
    pub(super) form: Form,
    pub(super) columns: Vec<Column>,
    pub(super) arithmetic: Arithmetic,
    pub(super) product: InnerProduct,
    pub(super) shift: Monomial,
    /// Of K over GF(q).
    pub(super) degree: usize,
    /// σ and the scalars multiply a row by the units whose logarithms are multiples of this.
    pub(super) torus_period: u32,
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) points: Vec<usize>,
    /// 1 / l.
    pub(super) coefficient: Log,
    /// For each side.
    pub(super) spellings: Vec<Arc<Spelling>>,
    /// The maps of this cycle's torus that fix every word of the earlier blocks multiply an entry by
    /// the units whose logarithms are multiples of this.
    pub(super) period: u32,
}

impl Place {
    /// Of the next row on this side, after `earlier` ones.
    pub(super) fn after(earlier: impl Iterator<Item = Self>, column: usize, side: usize) -> Self {
        let pivots = earlier.filter(|place| place.side == side);
        let open =
            pivots.fold((1 << column) - 1, |open: Columns, place| open & !(1 << place.column));
        Self { column, side, open }
    }
}

impl Row {
    /// From its entries before its own column.
    pub(super) fn new(place: Place, before: &[Log]) -> Self {
        let mut entries = [Log::ZERO; MAX_COLUMNS];
        entries[..before.len()].copy_from_slice(before);
        entries[place.column] = Log::ONE;
        Self { place, entries }
    }

    pub(super) fn is_alone(&self) -> bool {
        self.entries[..self.place.column].iter().all(|entry| entry.is_zero())
    }
}

impl RowBlock {
    /// `None` unless the block is Hermitian or a pair, and within the limits.
    pub(in crate::tower::blockwise) fn new(
        (space, wreath): (&Space, &Wreath),
        block: &Block,
        earlier: &[Block],
        kernel: Kernel,
    ) -> Option<Self> {
        let base = space.field();
        let arithmetic = Arithmetic::new(base, kernel)?;
        let constituent = &block.constituents[0];
        let met = (0..wreath.cycles.len()).filter(|&cycle| constituent.exponents[cycle] > 0);
        let met = Vec::from_iter(met);
        let degree = constituent.factor.degree();
        let order = (base.order() as f64).powi(degree as i32);
        let sides = block.constituents.len();
        let fits = space.duality() == Duality::SelfDual
            && !space.has_repeated_roots()
            && block.conditions.is_empty()
            && !space.one_generator()
            && (sides == 2 || degree > 1 || space.product() == InnerProduct::Hermitian)
            && (3..=MAX_COLUMNS).contains(&met.len())
            && met.iter().all(|&cycle| wreath.cycle_length(cycle) < Word::CAPACITY)
            && order.powi(sides as i32) <= MAX_SYMBOLS;
        fits.then_some(())?;
        let order = order as u32;
        let form = if sides == 2 { Form::Pair(order) } else { Form::Hermitian(order.isqrt()) };

        let first = &wreath.cycles[met[0]];
        let (field, spelling) = ConstituentField::new(&constituent.factor, first, arithmetic);
        let mut first_spelling = Some(spelling);
        let mut by_length = HashMap::new();
        let mut spellings = |cycle: &Cycle| {
            let spell = || {
                let own =
                    first_spelling.take().unwrap_or_else(|| field.spelling(cycle, arithmetic));
                let conjugate = |symbol| base.conjugate(symbol, space.product());
                let dual =
                    (sides == 2).then(|| field.dual_spelling((cycle, &own), conjugate, arithmetic));
                Vec::from_iter([own].into_iter().chain(dual).map(Arc::new))
            };
            by_length.entry(cycle.points.len()).or_insert_with(spell).clone()
        };
        let column = |&cycle: &usize| Column {
            points: wreath.cycles[cycle].points.clone(),
            coefficient: Log::ONE,
            spellings: spellings(&wreath.cycles[cycle]),
            period: field.units,
        };
        let mut rows = Self {
            columns: met.iter().map(column).collect(),
            torus_period: field.units,
            field: field.into(),
            shapes: Shapes::new(form, 0).into(),
            form,
            arithmetic,
            product: space.product(),
            shift: space.shift(),
            degree,
        };
        rows.find_multipliers(wreath, &met, earlier);
        (rows.most_candidates() <= MAX_CANDIDATES)
            .then(|| Self { shapes: Shapes::new(form, met.len()).into(), ..rows })
    }

    /// Sets the coefficients and the periods.
    fn find_multipliers(&mut self, wreath: &Wreath, cycles: &[usize], earlier: &[Block]) {
        let base = self.shift.field();
        let components = earlier.iter().flat_map(|block| &block.constituents);
        let components = Vec::from_iter(components.map(|it| it.component(&wreath.cycles)));
        let fixes_earlier = |map: &Monomial| {
            components.iter().flat_map(|space| space.basis()).all(|word| map.apply(word) == *word)
        };
        for (column, &cycle) in cycles.iter().enumerate() {
            // Equal cycles meet the blocks alike.
            let length = wreath.cycle_length(cycle);
            if let Some(twin) = self.columns[..column].iter().find(|it| it.points.len() == length) {
                self.columns[column] =
                    Column { points: wreath.cycles[cycle].points.clone(), ..twin.clone() };
                continue;
            }
            let units = self.field.units;
            let period = |maps: &mut dyn Iterator<Item = Monomial>| {
                maps.fold(units, |period, map| {
                    period.gcd(&self.image(&map, (column, 0), Log::ONE).1.0)
                })
            };
            let whole = period(&mut wreath.torus_generators(cycle));
            let own = period(&mut wreath.torus(cycle).into_iter().filter(fixes_earlier));
            let spelling = &self.columns[column].spellings[0];
            let inverse = base.inv(base.integer(length as i64));
            let coefficient =
                spelling.element(self.arithmetic.scale(spelling.word(Log::ONE), inverse));
            self.torus_period = self.torus_period.gcd(&whole);
            self.columns[column].period = own;
            self.columns[column].coefficient = coefficient;
        }
    }

    /// The first row has all tori, and the second only that of its own column, or none in a pair.
    fn most_candidates(&self) -> f64 {
        let order = f64::from(self.field.units + 1);
        let period = self.columns.iter().map(|column| column.period).max().unwrap_or(1);
        let half = self.half() as i32;
        let first = f64::from(period + 1).powi(half);
        match self.form {
            Form::Pair(_) => first.max(order.powi(half - 1)),
            Form::Hermitian(root) => {
                let second = order.powi(half - 1) * f64::from(period) / order;
                first.max(second) / f64::from(root)
            }
        }
    }

    /// The column of the first row, in most submodules.
    pub(super) fn half(&self) -> usize {
        self.columns.len() / 2
    }

    /// The words that go into the profiles of most shortened codes on so many columns.
    pub(super) fn profile_words(&self, columns: usize) -> usize {
        num_integer::binomial(columns, columns.saturating_sub(self.half() + 1))
    }

    /// Whether its branches can be merged up to the last column.
    pub(in crate::tower::blockwise) fn has_profiles(&self) -> bool {
        matches!(self.form, Form::Hermitian(root) if root * root >= MIN_PROFILE_ORDER)
            && self.profile_words(self.columns.len()) <= MAX_PROFILE_WORDS
    }

    /// Colours for the coordinates, from those that some columns have.
    pub(super) fn colours(&self, colour: impl Fn(usize) -> Option<usize>) -> Vec<u32> {
        let mut colours = vec![0; self.shift.length()];
        for (index, column) in self.columns.iter().enumerate() {
            let colour = colour(index).map_or(0, |colour| colour as u32 + 1);
            column.points.iter().for_each(|&point| colours[point] = colour);
        }
        colours
    }

    /// The entry of a row as it stands in a product with a row of the dual side.
    #[inline]
    pub(super) fn conjugate(&self, entry: Log) -> Log {
        match self.form {
            Form::Hermitian(root) => self.field.pow(entry, root),
            Form::Pair(_) => entry,
        }
    }

    /// Whether rows on these sides have to be made orthogonal.
    pub(super) fn are_dual(&self, side: usize, other: usize) -> bool {
        side + other + 1 == self.form.sides()
    }

    fn write(&self, (column, side): (usize, usize), entry: Log, word: &mut [Element]) {
        let Column { points, spellings, .. } = &self.columns[column];
        let symbols = spellings[side].word(entry);
        points.iter().enumerate().for_each(|(place, &point)| word[point] = symbols.symbol(place));
    }

    /// The word of a multiple of a row.
    pub(super) fn word(&self, row: &Row, factor: Log) -> Vector {
        let mut word = vec![Element::ZERO; self.shift.length()];
        for (column, &entry) in row.entries[..=row.place.column].iter().enumerate() {
            self.write((column, row.place.side), self.field.mul(entry, factor), &mut word);
        }
        word
    }

    /// A basis over GF(q) of the multiples of some rows.
    pub(super) fn basis(&self, rows: &[Row]) -> Vec<Vector> {
        let multiples = |row| (0..self.degree as u32).map(move |power| self.word(row, Log(power)));
        rows.iter().flat_map(multiples).collect()
    }

    /// The column and the entry that a map of the normaliser makes of one entry that is not zero.
    pub(super) fn image(&self, map: &Monomial, from: (usize, usize), entry: Log) -> (usize, Log) {
        let (column, side) = from;
        let mut word = vec![Element::ZERO; self.shift.length()];
        self.write(from, entry, &mut word);
        let word = map.apply(&word);
        let onto = self.column_after(map, column);
        let Column { points, spellings, .. } = &self.columns[onto];
        let symbols = Vec::from_iter(points.iter().map(|&point| word[point]));
        (onto, spellings[side].element(self.arithmetic.pack(&symbols)))
    }

    pub(super) fn column_after(&self, map: &Monomial, column: usize) -> usize {
        let point = map.images()[self.columns[column].points[0]];
        let onto = self.columns.iter().position(|column| column.points.contains(&point));
        onto.expect("the normaliser keeps each block")
    }
}
