//! The sieve: a depth-first search of an affine space for the points that no table forbids.
//!
//! The variables are cut into *levels* of at most 64 *candidates*, so the candidates that are left
//! are the bits of one integer. The entry that a table is read at is affine in the variables, and
//! the table applies at the level of the last variable that it depends on.

use extremal_algebra::Element;

use super::batch::{Batch, Rule, bits};
use super::digits::Radix;
use super::tables::SyndromeTable;

/// The most masks that one sieve remembers.
const MAX_MASKS: usize = 1 << 22;

/// The candidate taken at each level, from the first.
pub(super) type Path = Vec<u8>;

/// A candidate that a table has struck.
pub(super) struct Strike<'a> {
    /// A hash of the candidate. The sample is of the least ones.
    pub(super) rank: u64,
    pub(super) path: Path,
    pub(super) layout: &'a Layout,
    pub(super) table: &'a SyndromeTable,
}

/// Which variables each level chooses.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) levels: Vec<Vec<usize>>,
    /// Whether the sieve only looks ahead, and so leaves some variables out.
    pub(super) looks_ahead: bool,
}

impl Layout {
    /// Each variable that a path sets, with its value.
    pub(super) fn values(
        &self,
        radix: Radix,
        path: &[u8],
    ) -> impl Iterator<Item = (usize, Element)> {
        path.iter().zip(&self.levels).flat_map(move |(&candidate, level)| {
            let digits = radix.vector(candidate.into()).into();
            let value = move |place| Element::from_byte(radix.digit(digits, place));
            level.iter().enumerate().map(move |(place, &variable)| (variable, value(place)))
        })
    }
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
            by_level[rule.level(levels)].push(rule);
        }
        let batches =
            |(level, rules): (usize, &Vec<&Rule>)| Batch::all(radix, &levels[..=level], rules);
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
        let mut struck = 0u64;
        let watched = watched(hash, run.rank_bound);
        for batch in self.batches[level].iter_mut() {
            batch.update(*radix, path, taken, self.clock);
            let mask = batch.strikes(*radix, left, &mut self.masks_left);
            left ^= mask;
            struck |= mask;
            for candidate in bits(mask & watched) {
                run.rank_bound = (run.watcher)(Strike {
                    rank: rank(hash, candidate),
                    path: [&path[..], &[candidate]].concat(),
                    layout: &self.layout,
                    table: batch.striker(*radix, candidate),
                });
            }
            if left == 0 {
                break;
            }
        }
        (left, struck.count_ones().into())
    }
}

#[inline(always)]
pub(super) fn mix(hash: u64, candidate: u8) -> u64 {
    let mixed = (hash ^ hash >> 32)
        .wrapping_add(u64::from(candidate) + 1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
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
