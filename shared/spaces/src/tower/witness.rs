//! Witnesses: light words that bear out what the sieve has struck (`docs/method.md`).
//!
//! A strike claims that one coset of a subcode has a light word. The search for that word here is
//! by information sets, and uses no table and no syndrome.

use std::collections::{BTreeMap, BTreeSet};

use extremal_algebra::{Draws, Element, Field, Subspace, Vector, weight};

use crate::search::{Evidence, Witnesses};

/// The random information sets that are tried, each with up to two rows added.
const INFORMATION_SETS: usize = 256;
/// The most words that are weighed after those, in order of their weight on one information set.
const MAX_WORDS: u64 = 1 << 26;

/// `word` + `subcode` has a light word.
pub(super) struct Claim<'a> {
    pub(super) word: Vector,
    pub(super) subcode: &'a Subspace,
    pub(super) seed: u64,
}

/// A strike whose witness has not been looked for yet.
pub(super) trait Waiting {
    fn claim(&self) -> Claim<'_>;
}

/// The same, with its rank.
type Ranked = (u64, Box<dyn Waiting>);

/// Collects the strikes of least rank that one thread makes, and looks for their witnesses.
pub(super) struct Sampler {
    floor: usize,
    witnesses: Witnesses,
    /// Whether the node in hand belongs to the job, or only lies on the way to it.
    listens: bool,
    /// What the node in hand has added.
    counts: Counts,
    ranked: Vec<Ranked>,
    /// What the nodes that are done have added.
    committed: Counts,
    /// The least ranks so far. They outlast a job, which so has fewer strikes to check.
    least: BTreeSet<u64>,
    waiting: BTreeMap<u64, Box<dyn Waiting>>,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    strikes: u64,
    witnessed: u64,
    unwitnessed: u64,
}

impl Sampler {
    pub(super) const SIZE: usize = Evidence::SAMPLE_SIZE;

    pub(super) fn new(floor: usize, witnesses: Witnesses) -> Self {
        Self {
            floor,
            witnesses,
            listens: true,
            counts: Counts::default(),
            committed: Counts::default(),
            ranked: Vec::new(),
            least: BTreeSet::new(),
            waiting: BTreeMap::new(),
        }
    }

    /// Begins a node, and forgets one that was given up.
    pub(super) fn listen(&mut self, listens: bool) {
        self.listens = listens;
        self.counts = Counts::default();
        self.ranked.clear();
    }

    pub(super) fn checks_all(&self) -> bool {
        self.listens && self.witnesses == Witnesses::All
    }

    /// Strikes of a higher rank are not wanted for the sample.
    pub(super) fn bound(&self) -> u64 {
        match self.least.last() {
            _ if !self.listens || self.checks_all() => 0,
            Some(&last) if self.least.len() == Self::SIZE => last,
            _ => u64::MAX,
        }
    }

    /// Counts `strikes`, of which `ranked` are those within the bound.
    pub(super) fn add(&mut self, strikes: u64, ranked: impl Iterator<Item = Ranked>) {
        self.counts.strikes += strikes;
        if self.listens && !self.checks_all() {
            self.ranked.extend(ranked);
        }
    }

    /// Takes a strike that is within the bound, or any if all are checked. Its node is not given up.
    pub(super) fn offer(&mut self, rank: u64, struck: Box<dyn Waiting>) {
        match self.checks_all() {
            true => self.check(&struck.claim()),
            false => self.ranked.push((rank, struck)),
        }
        self.commit();
    }

    pub(super) fn check(&mut self, claim: &Claim) {
        match light_word(claim, self.floor) {
            Some(_) => self.counts.witnessed += 1,
            None => self.counts.unwitnessed += 1,
        }
    }

    /// Ends a node that is done, or a part of one that cannot be given up any more.
    pub(super) fn commit(&mut self) {
        for (rank, struck) in self.ranked.drain(..) {
            self.least.insert(rank);
            self.waiting.insert(rank, struck);
            if self.least.len() > Self::SIZE {
                self.least.pop_last().and_then(|last| self.waiting.remove(&last));
            }
        }
        let counts = std::mem::take(&mut self.counts);
        self.committed.strikes += counts.strikes;
        self.committed.witnessed += counts.witnessed;
        self.committed.unwitnessed += counts.unwitnessed;
    }

    /// Ends a job: looks for the witnesses of its strikes that are still among the least.
    pub(super) fn finish(&mut self) -> Evidence {
        self.listen(true);
        let waiting = std::mem::take(&mut self.waiting);
        waiting.values().for_each(|struck| self.check(&struck.claim()));
        self.commit();
        let Counts { strikes, witnessed, unwitnessed } = std::mem::take(&mut self.committed);
        let sample = waiting.into_keys().collect();
        Evidence { strikes, witnessed, unwitnessed, sample, ..Evidence::default() }
    }
}

/// A word of the coset that is lighter than `floor`, with its coordinates in some order.
fn light_word(claim: &Claim, floor: usize) -> Option<Vector> {
    let field = claim.subcode.field();
    let mut draws = Draws::new(claim.seed);
    let mut search = |terms: usize, mut budget: u64| {
        let order = draws.permutation(claim.word.len());
        let shuffled =
            |word: &[Element]| order.iter().map(|&point| word[point]).collect::<Vector>();
        let subcode = claim.subcode.image(shuffled);
        let mut word = subcode.reduce(shuffled(&claim.word));
        let mut with =
            |terms| add_rows(field, &mut word, subcode.basis(), (terms, floor), &mut budget);
        (0..=terms).any(&mut with).then_some(word)
    };
    (0..INFORMATION_SETS).find_map(|_| search(2, 1 << 10)).or_else(|| search(floor - 1, MAX_WORDS))
}

/// Whether adding multiples of exactly `terms` of the rows can make `word` light. If so, it has.
fn add_rows(
    field: Field,
    word: &mut Vector,
    rows: &[Vector],
    (terms, floor): (usize, usize),
    budget: &mut u64,
) -> bool {
    if terms == 0 {
        *budget = budget.saturating_sub(1);
        return weight(word) < floor;
    }
    for (index, row) in rows.iter().enumerate() {
        for factor in field.units() {
            if *budget == 0 {
                return false;
            }
            field.add_scaled(word, factor, row);
            if add_rows(field, word, &rows[index + 1..], (terms - 1, floor), budget) {
                return true;
            }
            field.add_scaled(word, field.neg(factor), row);
        }
    }
    false
}
