//! The distances of E + ⟨1, v⟩, for the words v that σ fixes.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use extremal_codes::distance::Question;
use extremal_codes::{Code, Table};

use super::{FixedBlock, Word};
use crate::search::Probe;
use crate::tower::Halt;
use crate::tower::blockwise::measure::{Measurer, packed, steps};

/// An entry is one of these, or else a distance plus the last.
const UNKNOWN: u16 = 0;
const LIGHT: u16 = 1;
const HEAVY: u16 = 2;

/// The distances above one E.
#[derive(Default)]
pub(in crate::tower::blockwise) struct CosetTable {
    rest: Option<(Code, Table)>,
    /// By the bits on the cycles and the weight on the fixed points.
    entries: Vec<u16>,
    measured: usize,
    /// The time spent on measuring, and the counted work of all else.
    spent: Duration,
    pub(super) work: u64,
}

/// A table, with the means to fill it.
pub(super) struct Cosets<'a> {
    pub(super) table: &'a mut CosetTable,
    pub(super) block: &'a FixedBlock,
    pub(super) measurer: &'a mut Measurer,
    /// The same for as long as the table lasts.
    pub(super) floor: usize,
    pub(super) stop: &'a AtomicBool,
}

impl CosetTable {
    /// Empties the table, unless it is for `rest`.
    pub(super) fn turn_to(&mut self, rest: &Code, block: &FixedBlock) {
        if self.rest.as_ref().is_none_or(|(known, _)| known != rest) {
            let size = (block.fixed + 1) << (block.cycles.len() - block.fixed);
            let rest = Some((rest.clone(), packed(rest)));
            *self = Self { rest, entries: vec![UNKNOWN; size], ..Self::default() };
        }
    }

    /// The cost of so many `stretches` like the one that took these `seconds`. A coset is measured
    /// only once, however long the walk goes on.
    pub(in crate::tower::blockwise) fn extrapolate(&self, seconds: f64, stretches: f64) -> Probe {
        let measured = self.measured.max(1) as f64;
        let measurings = stretches.min(((self.entries.len() / 4) as f64 / measured).max(1.0));
        let spent = self.spent.as_secs_f64();
        Probe {
            seconds: stretches * (seconds - spent) + measurings * spent,
            work: stretches * self.work as f64 + measurings * measured * steps::DISTANCE as f64,
            ..Probe::default()
        }
    }
}

#[inline(always)]
fn place(word: Word, fixed: usize, cycles: usize) -> usize {
    ((word & ((1 << fixed) - 1)).count_ones() as usize) << cycles | (word >> fixed) as usize
}

impl Cosets<'_> {
    /// The distance of E + ⟨1, `word`⟩, which reaches the floor.
    #[inline(always)]
    pub(super) fn distance(&mut self, word: Word) -> Result<usize, Halt> {
        let FixedBlock { fixed, cycles, .. } = self.block;
        let entry = match self.table.entries[place(word, *fixed, cycles.len() - fixed)] {
            ..=HEAVY => self.measure(word, Question::ExactFrom(self.floor))?,
            entry => entry,
        };
        Ok(entry.saturating_sub(HEAVY).into())
    }

    /// Moves to the front those of `words` whose sums with all `others` are in heavy cosets, and returns
    /// their number. The high half of each is carried along.
    #[inline(always)]
    pub(super) fn keep_heavy(&mut self, words: &mut [u64], others: &[Word]) -> Result<usize, Halt> {
        let fixed = self.block.fixed;
        let cycles = self.block.cycles.len() - fixed;
        let mut count = words.len();
        for other in others {
            self.table.work += 2 * count as u64;
            let mut kept = 0;
            // Nothing here branches on a known coset, since none can tell which are heavy.
            for index in 0..count {
                let word = words[index];
                let entry = match self.table.entries[place(word as Word ^ other, fixed, cycles)] {
                    UNKNOWN => self.measure(word as Word ^ other, Question::AtLeast(self.floor))?,
                    entry => entry,
                };
                words[kept] = word;
                kept += usize::from(entry != LIGHT);
            }
            count = kept;
            if count == 0 {
                break;
            }
        }
        Ok(count)
    }

    #[cold]
    fn measure(&mut self, word: Word, question: Question) -> Result<u16, Halt> {
        let clock = Instant::now();
        let Self { table, block, .. } = self;
        let (rest, rows) = table.rest.as_ref().expect("the table has been turned to a code");
        let both = [word, word ^ block.ones()];
        let more = both.iter().filter(|&&word| word != 0).map(|&it| block.spell(it, rest.length()));
        let distance = self.measurer.test((rows, &Vec::from_iter(more)), question, self.stop)?;
        let entry = match (distance, question) {
            (None, _) => LIGHT,
            (Some(_), Question::AtLeast(_)) => HEAVY,
            (Some(distance), _) => HEAVY + distance as u16,
        };
        for word in both {
            table.entries[place(word, block.fixed, block.cycles.len() - block.fixed)] = entry;
        }
        table.measured += 1;
        table.spent += clock.elapsed();
        Ok(entry)
    }
}
