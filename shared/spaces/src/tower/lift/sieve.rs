//! The sieve: a depth-first search of an affine space for the points that no table forbids.
//!
//! The variables are cut into *levels* of at most 64 *candidates*, so the candidates that are left
//! are the bits of one integer. The entry that a table is read at is affine in the variables, and
//! the table applies at the level of the last variable that it depends on. There, the value from
//! the earlier levels picks a mask of all the candidates that the table strikes.

use std::sync::Arc;

use super::digits::{Radix, Short};
use super::tables::SyndromeTable;

/// The tables whose values are brought up to date together.
const BATCH: usize = 32;
/// Masks are remembered for tables up to this size, and up to this number in all.
const MAX_MASKED_ENTRIES: usize = 1 << 12;
const MAX_MASKS: usize = 1 << 22;
/// A mask that is not known yet. Should a mask have this value, it is only worked out again.
const UNKNOWN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The candidate taken at each level, from the first.
pub(super) type Path = Vec<u8>;

/// A table, and where it is read: at `origin` + Σ variableᵢ · `slopes[i]`.
#[derive(Clone)]
pub(super) struct Rule {
    pub(super) table: Arc<SyndromeTable>,
    pub(super) origin: Short,
    pub(super) slopes: Vec<Short>,
}

/// A candidate that a table has struck.
pub(super) struct Strike<'a> {
    /// A hash of the candidate. The sample is of the least ones.
    pub(super) rank: u64,
    pub(super) path: Path,
    pub(super) sieve: &'a Layout,
    pub(super) table: &'a SyndromeTable,
}

/// Which variables each level chooses.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) levels: Vec<Vec<usize>>,
    /// Whether the sieve only looks ahead, and so leaves some variables out.
    pub(super) looks_ahead: bool,
}

/// What one run of the sieve is to do.
pub(super) struct Run<'a> {
    /// The level to stop before.
    pub(super) end: usize,
    /// The run gives up once it has visited or kept this many nodes.
    pub(super) budget: u64,
    /// Strikes whose rank is at most this are shown to `watcher`, which returns the next bound.
    pub(super) rank_bound: u64,
    pub(super) watcher: &'a mut dyn FnMut(Strike) -> u64,
}

/// What a run found.
#[derive(Default)]
pub(super) struct Sieved {
    /// The paths that are left, in ascending order.
    pub(super) kept: Vec<Path>,
    /// For each level, the candidates that were struck or cut by looking ahead.
    pub(super) dropped: Vec<u64>,
    /// The strikes of tables, those made in looking ahead included.
    pub(super) strikes: u64,
}

struct Reader {
    table: Arc<SyndromeTable>,
    /// What each candidate adds to the value.
    offsets: Vec<Short>,
    /// Empty until it is first needed, and for good if the table is too large.
    masks: Vec<u64>,
}

struct Batch {
    readers: Vec<Reader>,
    /// For each earlier level, the slopes of its variables.
    slopes: Vec<Vec<[Short; BATCH]>>,
    /// The values after each number of levels, as they were at the time `updated`.
    values: Vec<[Short; BATCH]>,
    updated: u64,
}

pub(super) struct Sieve {
    radix: Radix,
    layout: Layout,
    batches: Vec<Vec<Batch>>,
    /// For each level, sieves that must keep something for a path that ends before it to go on.
    pub(super) ahead: Vec<Vec<Sieve>>,
    path: Path,
    /// When each candidate of the path was taken.
    taken: Vec<u64>,
    clock: u64,
    masks_left: usize,
}

/// The most variables of one level.
pub(super) fn level_size(radix: Radix) -> usize {
    64u32.ilog(radix.prime) as usize
}

impl Sieve {
    /// The first level must have no variable: the tables that depend on none apply there. The
    /// rules of a level are tried in the order given.
    pub(super) fn new(radix: Radix, layout: Layout, rules: &[&Rule]) -> Self {
        let levels = &layout.levels;
        let mut by_level = vec![Vec::new(); levels.len()];
        for &rule in rules {
            let depends =
                |level: &Vec<usize>| level.iter().any(|&variable| rule.slopes[variable] != 0);
            by_level[levels.iter().rposition(depends).unwrap_or(0)].push(rule);
        }
        let batch = |level: usize, rules: &[&Rule]| {
            let across = |part: &dyn Fn(&Rule) -> Short| {
                std::array::from_fn(|index| rules.get(index).map_or(0, |rule| part(rule)))
            };
            let slopes = |variables: &Vec<usize>| {
                variables.iter().map(|&variable| across(&|rule| rule.slopes[variable])).collect()
            };
            let reader = |rule: &&Rule| Reader {
                table: rule.table.clone(),
                offsets: radix.span(levels[level].iter().map(|&variable| rule.slopes[variable])),
                masks: Vec::new(),
            };
            Batch {
                readers: rules.iter().map(reader).collect(),
                slopes: levels[..level].iter().map(slopes).collect(),
                values: vec![across(&|rule| rule.origin); level + 1],
                updated: 0,
            }
        };
        let batches = |(level, rules): (usize, &Vec<&Rule>)| {
            rules.chunks(BATCH).map(|rules| batch(level, rules)).collect()
        };
        Self {
            radix,
            batches: by_level.iter().enumerate().map(batches).collect(),
            ahead: levels.iter().map(|_| Vec::new()).collect(),
            path: Path::new(),
            taken: Vec::new(),
            clock: 0,
            masks_left: MAX_MASKS,
            layout,
        }
    }

    /// The paths that begin with `start` and pass the levels before `run.end`, unless that takes
    /// more than the budget. `seed` decides the ranks of the strikes.
    pub(super) fn run(&mut self, start: &[u8], seed: u64, run: &mut Run) -> Option<Sieved> {
        let mut sieved = Sieved { dropped: vec![0; run.end], ..Sieved::default() };
        self.go_to(start);
        self.descend(start.iter().fold(seed, |hash, &at| mix(hash, at)), run, &mut sieved)?;
        Some(sieved)
    }

    fn go_to(&mut self, path: &[u8]) {
        let shared = self.path.iter().zip(path).take_while(|(a, b)| a == b).count();
        self.path.truncate(shared);
        self.taken.truncate(shared);
        path[shared..].iter().for_each(|&candidate| self.push(candidate));
    }

    #[inline]
    fn push(&mut self, candidate: u8) {
        self.clock += 1;
        self.path.push(candidate);
        self.taken.push(self.clock);
    }

    #[inline]
    fn pop(&mut self) {
        self.path.pop();
        self.taken.pop();
    }

    fn descend(&mut self, hash: u64, run: &mut Run, sieved: &mut Sieved) -> Option<()> {
        run.budget = run.budget.checked_sub(1)?;
        let level = self.path.len();
        let cut = |(number, ahead): (u8, &mut Sieve)| {
            ahead.go_to(&self.path);
            !ahead.keeps_any(mix(hash, u8::MAX - number), run, &mut sieved.strikes)
        };
        if self.ahead.get_mut(level).is_some_and(|ahead| (0..).zip(ahead).any(cut)) {
            sieved.dropped[level - 1] += 1;
        } else if level == run.end {
            sieved.kept.push(self.path.clone());
        } else {
            let (left, struck) = self.strike(hash, run);
            sieved.dropped[level] += struck;
            sieved.strikes += struck;
            for candidate in bits(left) {
                self.push(candidate);
                self.descend(mix(hash, candidate), run, sieved)?;
                self.pop();
            }
        }
        Some(())
    }

    fn keeps_any(&mut self, hash: u64, run: &mut Run, strikes: &mut u64) -> bool {
        run.budget = run.budget.saturating_sub(1);
        let (left, struck) = self.strike(hash, run);
        *strikes += struck;
        bits(left).any(|candidate| {
            self.push(candidate);
            let is_whole = self.path.len() == self.batches.len();
            let keeps = is_whole || self.keeps_any(mix(hash, candidate), run, strikes);
            self.pop();
            keeps
        })
    }

    /// The candidates of the next level that no table strikes, and how many were struck.
    fn strike(&mut self, hash: u64, run: &mut Run) -> (u64, u64) {
        let Self { radix, path, taken, .. } = self;
        let level = path.len();
        let candidates = radix.prime.pow(self.layout.levels[level].len() as u32);
        let mut left = u64::MAX >> (64 - candidates);
        let mut struck = 0;
        let watched = watched(hash, run.rank_bound);
        for batch in &mut self.batches[level] {
            batch.update(*radix, path, taken);
            batch.updated = self.clock;
            for (reader, &value) in batch.readers.iter_mut().zip(&batch.values[level]) {
                let mask = reader.mask(*radix, value, left, &mut self.masks_left) & left;
                left ^= mask;
                struck += u64::from(mask.count_ones());
                for candidate in bits(mask & watched) {
                    run.rank_bound = (run.watcher)(Strike {
                        rank: rank(hash, candidate),
                        path: [&path[..], &[candidate]].concat(),
                        sieve: &self.layout,
                        table: &reader.table,
                    });
                }
                if left == 0 {
                    return (0, struck);
                }
            }
        }
        (left, struck)
    }
}

impl Batch {
    #[inline]
    fn update(&mut self, radix: Radix, path: &[u8], taken: &[u64]) {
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
    }
}

impl Reader {
    /// The candidates that the table strikes, at least among those that are `left`.
    #[inline(always)]
    fn mask(&mut self, radix: Radix, value: Short, left: u64, masks_left: &mut usize) -> u64 {
        match self.masks.get(radix.index(value)) {
            Some(&mask) if mask != UNKNOWN => mask,
            _ => self.work_out(radix, value, left, masks_left),
        }
    }

    fn work_out(&mut self, radix: Radix, value: Short, left: u64, masks_left: &mut usize) -> u64 {
        let size = self.table.projection.size;
        if self.masks.is_empty() && size <= MAX_MASKED_ENTRIES.min(*masks_left) {
            *masks_left -= size;
            self.masks = vec![UNKNOWN; size];
        }
        let strikes = |candidate: u8| {
            let entry = radix.index(radix.add(value, self.offsets[usize::from(candidate)]));
            u64::from(self.table.forbids(entry)) << candidate
        };
        match self.masks.get_mut(radix.index(value)) {
            Some(mask) => {
                *mask = (0..self.offsets.len() as u8).map(strikes).sum();
                *mask
            }
            None => bits(left).map(strikes).sum(),
        }
    }
}

#[inline(always)]
fn bits(mut mask: u64) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as u8)?;
        mask &= mask - 1;
        Some(bit)
    })
}

#[inline(always)]
pub(super) fn mix(hash: u64, candidate: u8) -> u64 {
    let mixed = (hash ^ hash >> 32).wrapping_add(u64::from(candidate) + 1).wrapping_mul(UNKNOWN);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// The ranks of a node's candidates are evenly spaced from a random start, so each is uniform and
/// the least is found at once.
#[inline(always)]
fn rank(hash: u64, candidate: u8) -> u64 {
    hash.wrapping_add(u64::from(candidate) << 58)
}

/// The candidates whose rank is at most `bound`.
#[inline(always)]
fn watched(hash: u64, bound: u64) -> u64 {
    let least = hash & (u64::MAX >> 6);
    match bound.checked_sub(least) {
        None => 0,
        Some(room) => (u64::MAX >> (63 - (room >> 58))).rotate_right((hash >> 58) as u32),
    }
}
