//! Tables that apply at one level of a sieve, read together.
//!
//! The value that the earlier levels give a table picks a *mask*: all the candidates that it then
//! strikes. Values are brought up to date only when a batch is reached, and a mask is worked out
//! when it is first needed.

use std::sync::Arc;

use super::digits::{Radix, Short};
use super::tables::SyndromeTable;

const SIZE: usize = 32;
/// After this many tables, a batch looks whether any candidate is left.
const STRIDE: usize = 8;
/// Masks are remembered for tables up to this size.
const MAX_MASKED_ENTRIES: usize = 1 << 12;
/// A mask that is not known yet. Should a mask have this value, it is only worked out again.
const UNKNOWN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A table, and where it is read: at `origin` + Σ variableᵢ · `slopes[i]`.
pub(super) struct Rule {
    pub(super) table: Arc<SyndromeTable>,
    pub(super) origin: Short,
    pub(super) slopes: Vec<Short>,
}

impl Rule {
    /// The last of `levels` that the entry depends on.
    pub(super) fn level(&self, levels: &[Vec<usize>]) -> usize {
        levels
            .iter()
            .rposition(|level| level.iter().any(|&variable| self.slopes[variable] != 0))
            .unwrap_or(0)
    }
}

pub(super) struct Batch {
    tables: Vec<Arc<SyndromeTable>>,
    /// For each table, what each candidate adds to its value.
    offsets: Vec<Vec<Short>>,
    /// For each earlier level, the slopes of its variables.
    slopes: Vec<Vec<[Short; SIZE]>>,
    /// The values after each number of levels, as they were at the time `updated`.
    values: Vec<[Short; SIZE]>,
    updated: u64,
    /// Empty until the batch is first reached, and for good if its tables are too large.
    masks: Vec<u64>,
    /// Where each table's masks start, and how many there are in all.
    starts: [u32; SIZE],
    entries: usize,
}

impl Batch {
    /// The batches of the last of `levels`. Small tables come first.
    pub(super) fn all(radix: Radix, levels: &[Vec<usize>], rules: &[&Rule]) -> Vec<Self> {
        let (small, large): (Vec<&Rule>, _) = rules.iter().partition(|rule| is_small(&rule.table));
        small
            .chunks(SIZE)
            .chain(large.chunks(SIZE))
            .map(|rules| Self::new(radix, levels, rules))
            .collect()
    }

    fn new(radix: Radix, levels: &[Vec<usize>], rules: &[&Rule]) -> Self {
        let (own, earlier) = levels.split_last().expect("a batch has a level");
        let across = |part: &dyn Fn(&Rule) -> Short| {
            std::array::from_fn(|index| rules.get(index).map_or(0, |rule| part(rule)))
        };
        let slopes = |variables: &Vec<usize>| {
            variables.iter().map(|&variable| across(&|rule| rule.slopes[variable])).collect()
        };
        let offsets = |rule: &&Rule| radix.span(own.iter().map(|&variable| rule.slopes[variable]));
        // The places that have no table read the first mask, which is empty.
        let mut starts = [0; SIZE];
        let mut entries = 1;
        for (start, rule) in starts.iter_mut().zip(rules) {
            *start = entries as u32;
            entries += rule.table.projection.size;
        }
        Self {
            tables: rules.iter().map(|rule| rule.table.clone()).collect(),
            offsets: rules.iter().map(offsets).collect(),
            slopes: earlier.iter().map(slopes).collect(),
            values: vec![across(&|rule| rule.origin); levels.len()],
            updated: 0,
            masks: Vec::new(),
            starts,
            entries,
        }
    }

    /// Catches up with the candidates of `path`, which were `taken` at these times.
    #[inline]
    pub(super) fn update(&mut self, radix: Radix, path: &[u8], taken: &[u64], now: u64) {
        let stale = taken.iter().rev().take_while(|&&time| time > self.updated).count();
        for (level, &candidate) in path.iter().enumerate().skip(path.len() - stale) {
            let mut values = self.values[level];
            if radix.prime == 2 {
                for variable in bits(candidate.into()) {
                    let slopes = &self.slopes[level][usize::from(variable)];
                    values.iter_mut().zip(slopes).for_each(|(value, slope)| *value ^= slope);
                }
            } else {
                let mut digits = u32::from(candidate);
                for slopes in &self.slopes[level] {
                    for _ in 0..digits % radix.prime {
                        values
                            .iter_mut()
                            .zip(slopes)
                            .for_each(|(v, &slope)| *v = radix.add(*v, slope));
                    }
                    digits /= radix.prime;
                }
            }
            self.values[level + 1] = values;
        }
        self.updated = now;
    }

    /// Those of the candidates that are `left` which the tables strike.
    #[inline]
    pub(super) fn strikes(&mut self, radix: Radix, left: u64, masks_left: &mut usize) -> u64 {
        if self.masks.is_empty() {
            if !is_small(&self.tables[0]) || self.entries > *masks_left {
                let strikes = |&candidate: &u8| self.first_to_strike(radix, candidate).is_some();
                return bits(left).filter(strikes).map(|candidate| 1 << candidate).sum();
            }
            *masks_left -= self.entries;
            self.masks = vec![UNKNOWN; self.entries];
            self.masks[0] = 0;
        }
        let mut struck = 0;
        let values = &self.values[self.values.len() - 1];
        for first in (0..self.tables.len()).step_by(STRIDE) {
            for place in (0..STRIDE).map(|step| (first + step) % SIZE) {
                let value = values[place];
                let mask = &mut self.masks[self.starts[place] as usize + radix.index(value)];
                if *mask == UNKNOWN {
                    *mask = work_out(radix, &self.tables[place], value, &self.offsets[place]);
                }
                struck |= *mask;
            }
            if left & !struck == 0 {
                break;
            }
        }
        left & struck
    }

    /// A table that strikes `candidate`, which the batch must have struck.
    pub(super) fn striker(&self, radix: Radix, candidate: u8) -> &SyndromeTable {
        &self.tables[self.first_to_strike(radix, candidate).unwrap_or(0)]
    }

    fn first_to_strike(&self, radix: Radix, candidate: u8) -> Option<usize> {
        let values = self.values[self.values.len() - 1].iter().zip(&self.offsets);
        values.zip(&self.tables).position(|((&value, offsets), table)| {
            table.forbids(radix.index(radix.add(value, offsets[usize::from(candidate)])))
        })
    }
}

fn is_small(table: &SyndromeTable) -> bool {
    table.projection.size <= MAX_MASKED_ENTRIES
}

#[cold]
fn work_out(radix: Radix, table: &SyndromeTable, value: Short, offsets: &[Short]) -> u64 {
    let strikes = |&offset: &Short| u64::from(table.forbids(radix.index(radix.add(value, offset))));
    offsets.iter().rev().fold(0, |mask, offset| mask << 1 | strikes(offset))
}

/// The candidates in a mask.
#[inline(always)]
pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as u8)?;
        mask &= mask - 1;
        Some(bit)
    })
}
