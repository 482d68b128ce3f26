//! Strikes the candidates for a row that give a light word with the rows before it.
//!
//! A [combination](super::light) is b times the candidate plus an *offset*, which only the earlier
//! rows and blocks go into. So the offsets are computed once for all candidates, on the open columns,
//! and each test is one distance between packed words.

use std::ops::RangeInclusive;
use std::sync::Arc;

use extremal_codes::short::{Picks, Run, Word, Words};
use foldhash::HashMap;

use super::block::{Columns, Place, Row, RowBlock, members};
use super::candidates::Candidates;
use super::earlier::EarlierWords;
use super::field::{Log, Spelling};
use super::light::{Combinations, Factors, Listed, MAX_WEIGHT, Tables};

/// The most combinations in a sieve, and in a batch, whose offsets are computed together.
const MAX_COMBINATIONS: usize = 1 << 17;
const BATCH: usize = 2048;

/// Tells a row from every other that has stood in its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Serial(u64);

/// The rows that were last sieved with. A row keeps its serial while it and those before it stay.
#[derive(Default)]
pub(super) struct Serials {
    rows: Vec<Row>,
    serials: Vec<Serial>,
    issued: u64,
}

impl Serials {
    pub(super) fn of(&mut self, rows: &[Row]) -> &[Serial] {
        let same = self.rows.iter().zip(rows).take_while(|(known, row)| known == row).count();
        if same < rows.len() {
            self.rows.truncate(same);
            self.serials.truncate(same);
        }
        for &row in &rows[same..] {
            self.issued += 1;
            self.rows.push(row);
            self.serials.push(Serial(self.issued));
        }
        &self.serials[..rows.len()]
    }
}

/// What a sieve works on.
pub(super) struct Context<'a> {
    pub(super) block: &'a RowBlock,
    pub(super) earlier: &'a EarlierWords,
    pub(super) tables: &'a mut Tables,
    pub(super) rows: &'a [Row],
    pub(super) serials: &'a [Serial],
}

/// What makes a combination worth a test.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// The least weight that is not light, and a divisor of it and of all weights.
    pub(super) floor: usize,
    pub(super) divisor: usize,
    /// How many tests it takes to rule a candidate out later.
    pub(super) worth: f64,
}

/// How the parts of a row on some columns are put into one word.
pub(super) struct Layout(Vec<(usize, usize, Arc<Spelling>)>);

/// The sieve for candidates of one place, after rows of given places.
pub(super) struct Sieve {
    floor: usize,
    open: Columns,
    /// For each side.
    layouts: Vec<Layout>,
    combinations: Combinations,
    /// The weights outside the open columns whose batches are yet to be made, if a candidate lasts.
    weights: RangeInclusive<usize>,
    room: usize,
    batches: Vec<Batch>,
    /// For each earlier row.
    multiples: Vec<Multiples>,
}

/// The multiples of one row that the batches need, in the order that they do.
#[derive(Default)]
struct Multiples {
    factors: Vec<Log>,
    numbers: HashMap<Log, u32>,
    /// The first of them, for the row with this serial.
    words: Vec<Word>,
    serial: Serial,
}

struct Batch {
    /// A candidate is struck if a word has a lower weight than this on the open columns.
    bound: usize,
    /// The combinations with one b are a run, whose label is −b.
    runs: Vec<Run<Log>>,
    /// The earlier words alone.
    alone: Words,
    /// For each earlier row.
    sums: Vec<Sums>,
}

/// The offsets of a batch, with the rows up to one.
struct Sums {
    /// The multiple of that row which each combination has, and how many it takes for all.
    picks: Picks,
    multiples: usize,
    words: Words,
    /// The row that went into them.
    serial: Serial,
}

impl Layout {
    /// `None` if the columns do not fit a word.
    pub(super) fn new(block: &RowBlock, columns: Columns, side: usize) -> Option<Self> {
        let mut length = 0;
        let part = |column: usize| {
            let start = length;
            length += block.columns[column].points.len();
            (column, start, block.columns[column].spellings[side].clone())
        };
        let parts = members(columns).map(part).collect();
        (length <= Word::CAPACITY).then_some(Self(parts))
    }

    #[inline(always)]
    pub(super) fn word(&self, entries: &[Log], factor: Log) -> Word {
        let mut word = Word::default();
        for (column, start, spelling) in &self.0 {
            word = word | spelling.product(entries[*column], factor).moved_up(*start);
        }
        word
    }
}

impl Sieve {
    /// Candidates that `have_passed` the sieve without the last row are only tested together with it.
    /// `None` if the open columns do not fit a word, or no test is worth its cost.
    pub(super) fn new(
        context: &mut Context,
        (place, have_passed): (Place, bool),
        aim: Aim,
    ) -> Option<Self> {
        let Context { block, earlier, rows, .. } = *context;
        let open = rows.iter().fold(place.open, |open, row| open | row.place.open);
        let layouts = (0..block.form.sides()).map(|side| Layout::new(block, open, side));
        let layouts = layouts.collect::<Option<_>>()?;
        let length = members(open).map(|column| block.columns[column].points.len()).sum();
        let chance = |weight| aim.chance(weight, length, block.shift.field().order());
        let heaviest =
            (1..aim.floor.min(MAX_WEIGHT)).rfind(|&weight| chance(weight) * aim.worth >= 1.0)?;
        let mut places = Vec::from_iter(rows.iter().map(|row| (row.place, Factors::Any)));
        places.last_mut().filter(|_| have_passed).into_iter().for_each(|it| it.1 = Factors::Units);
        places.push((place, Factors::UpToShifts));
        Some(Self {
            floor: aim.floor,
            open,
            layouts,
            combinations: Combinations::new(
                (block, earlier),
                &places,
                (open, heaviest),
                context.tables,
            ),
            weights: 1..=heaviest,
            room: MAX_COMBINATIONS,
            batches: Vec::new(),
            multiples: rows.iter().map(|_| Multiples::default()).collect(),
        })
    }

    /// How much of the sieve has been made.
    pub(super) fn size(&self) -> usize {
        self.batches.len()
    }

    /// Takes the struck ones out of `items`, which number some of the `candidates`. `struck` sees each,
    /// with a factor that puts it into a light coset. Returns about how many tests that took.
    pub(super) fn strike(
        &mut self,
        context: &Context,
        (candidates, items): (&Candidates, &mut Vec<u32>),
        mut struck: impl FnMut(u32, Log),
    ) -> usize {
        let mut tests = 0;
        for index in 0.. {
            if items.is_empty() || index == self.batches.len() && !self.grow(context) {
                break;
            }
            self.update(index, context);
            let batch = &self.batches[index];
            let layout = &self.layouts[candidates.place.side];
            let before = items.len();
            context.block.arithmetic.retain_far(
                items,
                (&batch.runs, batch.sums.last().map_or(&batch.alone, |it| &it.words), batch.bound),
                #[inline(always)]
                |item, &factor| layout.word(candidates.entries(item), factor),
                #[inline(always)]
                |item, &factor| struck(item, factor),
            );
            tests +=
                (before + items.len() + 4) * batch.runs.last().map_or(0, |it| it.words.end) / 2;
        }
        tests
    }

    /// Brings the offsets of a batch up to date with the rows.
    fn update(&mut self, index: usize, context: &Context) {
        let Batch { alone, sums, .. } = &mut self.batches[index];
        let mut base = &*alone;
        let rows = context.rows.iter().zip(context.serials).zip(&mut self.multiples);
        for (sums, ((row, &serial), multiples)) in sums.iter_mut().zip(rows) {
            if std::mem::replace(&mut sums.serial, serial) != serial {
                let layout = &self.layouts[row.place.side];
                let words = multiples.of((row, serial), layout, sums.multiples);
                context.block.arithmetic.add_picked(&mut sums.words, base, words, &sums.picks);
            }
            base = &sums.words;
        }
    }

    /// Adds the batches of the next weight that has any.
    #[cold]
    fn grow(&mut self, context: &Context) -> bool {
        let rows = context.rows.len() + 1;
        while let Some(weight) = self.weights.next().filter(|_| self.room > 0) {
            let listed = self.combinations.list(context.earlier, weight, self.room);
            let mut order = Vec::from_iter(0..listed.earlier.len());
            let factors = |index: usize| listed.factors[index * rows..][..rows].iter().rev();
            order.sort_by(|&a, &b| factors(a).cmp(factors(b)));
            self.room -= order.len();
            for some in
                order.chunks(order.len().div_ceil(order.len().div_ceil(BATCH).max(1)).max(1))
            {
                let batch = self.batch(context, (&listed, some), self.floor - weight);
                self.batches.push(batch);
            }
            if !order.is_empty() {
                return true;
            }
        }
        false
    }

    fn batch(
        &mut self,
        context: &Context,
        (listed, some): (&Listed, &[usize]),
        bound: usize,
    ) -> Batch {
        let Context { block, earlier, rows, .. } = *context;
        let factor = |index: usize, row: usize| listed.factors[index * (rows.len() + 1) + row];
        let mut end = 0;
        let run = |alike: &[usize]| {
            end += alike.len();
            Run {
                label: block.field.neg(factor(alike[0], rows.len())),
                words: end - alike.len()..end,
            }
        };
        let runs = some.chunk_by(|&a, &b| factor(a, rows.len()) == factor(b, rows.len())).map(run);
        let on_open = |&index: &usize| {
            let parts = members(self.open).zip(&self.layouts[0].0);
            parts.fold(Word::default(), |word, (column, (_, start, _))| {
                word | earlier.columns[column].part(listed.earlier[index]).moved_up(*start)
            })
        };
        let alone = block.arithmetic.list(&Vec::from_iter(some.iter().map(on_open)));
        let sums = self.multiples.iter_mut().enumerate().map(|(row, multiples)| {
            let numbers = some.iter().map(|&index| multiples.number(factor(index, row)));
            Sums {
                picks: Picks::new(&Vec::from_iter(numbers)),
                multiples: multiples.factors.len(),
                words: alone.clone(),
                serial: Serial::default(),
            }
        });
        Batch { bound, runs: runs.collect(), sums: sums.collect(), alone }
    }
}

impl Multiples {
    fn number(&mut self, factor: Log) -> u32 {
        *self.numbers.entry(factor).or_insert_with(|| {
            self.factors.push(factor);
            self.factors.len() as u32 - 1
        })
    }

    /// At least the first `count`.
    fn of(&mut self, (row, serial): (&Row, Serial), layout: &Layout, count: usize) -> &[Word] {
        if std::mem::replace(&mut self.serial, serial) != serial {
            self.words.clear();
        }
        let missing = &self.factors[self.words.len().min(count)..count];
        self.words.extend(missing.iter().map(|&factor| layout.word(&row.entries, factor)));
        &self.words
    }
}

impl Aim {
    /// The chance that a random word on so many open coordinates is light together with this weight,
    /// given that the sum is divisible.
    fn chance(self, weight: usize, length: usize, order: usize) -> f64 {
        let mut share = (0..length).fold(1.0, |share, _| share / order as f64);
        let mut chance = 0.0;
        for open in 0..(self.floor - weight).min(length + 1) {
            chance += if (weight + open).is_multiple_of(self.divisor) { share } else { 0.0 };
            share *= ((length - open) * (order - 1)) as f64 / (open + 1) as f64;
        }
        chance * self.divisor as f64
    }
}
