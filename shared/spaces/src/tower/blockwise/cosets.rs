//! The last block of a binary self-dual code, where that is the subcode F that σ fixes.
//!
//! F has one bit for each cycle, so its block has few words and very many submodules. With E the
//! rest of the code, the distance is the least of those of E + ⟨1, v⟩ for v in F. These are measured
//! once, and the walk through the chain of F then only looks them up.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use extremal_algebra::{Element, Poly, Vector};
use extremal_codes::distance::Question;
use extremal_codes::{Code, Table};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::chain::{Chain, Completions};
use super::measure::{Measurer, packed, steps};
use crate::blocks::Block;
use crate::normaliser::Wreath;
use crate::search::{Found, Goal, MinDistance, OnMatch, Probe, Signals, Tally};
use crate::tower::Halt;
use crate::{Duality, Space};

/// The most cycles and fixed points. The number of codes then fits 128 bits.
const MAX_CYCLES: usize = 30;
/// The most distances that are remembered.
const MAX_COSETS: usize = 1 << 24;

const BINOMIALS: [[u32; MAX_CYCLES + 1]; MAX_CYCLES + 1] = {
    let (mut rows, mut entry) = ([[0; MAX_CYCLES + 1]; MAX_CYCLES + 1], 0);
    while entry < rows.len() * rows.len() {
        let (n, k) = (entry / rows.len(), entry % rows.len());
        rows[n][k] = if k == 0 {
            1
        } else if n == 0 {
            0
        } else {
            rows[n - 1][k - 1] + rows[n - 1][k]
        };
        entry += 1;
    }
    rows
};

/// A word of F: bit i stands for the i-th cycle of the chain.
type Word = u32;

pub(super) struct FixedBlock {
    /// The coordinates of each bit. The fixed points come first.
    cycles: Vec<Vec<usize>>,
    pub(super) fixed: usize,
    /// Where the type matters, the cycles whose length is 3 modulo 4.
    threes: Option<Word>,
    /// The number of codes above a subcode, by [`FixedBlock::place`].
    completions: Vec<u128>,
}

/// The distances above one E. They hold for any floor from `floor` up.
#[derive(Default)]
pub(super) struct CosetTable {
    rest: Option<Code>,
    floor: usize,
    /// By the bits on the cycles and the weight on the fixed points: 0 until it is measured.
    distances: Vec<u16>,
    /// The time spent on measuring, and the counted work of all else.
    spent: Duration,
    work: u64,
}

impl CosetTable {
    /// The cost of so many `stretches` like the one that took these `seconds`. A coset is measured
    /// only once, however long the walk goes on.
    pub(super) fn extrapolate(&self, seconds: f64, stretches: f64) -> Probe {
        let measured =
            self.distances.iter().filter(|&&distance| distance > 0).count().max(1) as f64;
        let measurings = stretches.min((self.distances.len() / 2) as f64 / measured);
        let spent = self.spent.as_secs_f64();
        Probe {
            seconds: stretches * (seconds - spent) + measurings * spent,
            work: stretches * self.work as f64 + measurings * measured * steps::DISTANCE as f64,
            ..Probe::default()
        }
    }
}

/// A shortened code A of F, on the bits below `bits`.
#[derive(Clone, Copy)]
struct Shortened {
    bits: usize,
    dimension: usize,
    /// A basis of A^⊥ modulo A on those bits, which is zero on A's pivots.
    dual: [Word; MAX_CYCLES / 2 + 1],
    /// The all-ones word on the bits so far, modulo A.
    ones: Word,
    singly_even: bool,
    /// The fixed points that are no pivots, in sets on which A's columns are equal.
    twins: [Word; MAX_CYCLES / 2 + 1],
    distance: usize,
    orbit_size: u128,
}

/// The walk stopped before this position.
struct Stop(u128);

pub(super) struct Placing<'a, 'b> {
    pub(super) block: &'a FixedBlock,
    pub(super) table: &'a mut CosetTable,
    pub(super) measurer: &'a mut Measurer,
    pub(super) rest: &'a Code,
    pub(super) goal: Goal,
    pub(super) floor: usize,
    pub(super) signals: &'a Signals,
    /// It pauses after this much counted work.
    pub(super) budget: u64,
    pub(super) on_match: Option<OnMatch<'b>>,
}

/// What a walk has gathered.
struct Progress {
    window: Range<u128>,
    rows: Table,
    /// All words of the shortened code, with a basis at the powers of 2.
    words: Vec<Word>,
    covered: u128,
    matches: Vec<u128>,
    codes: Vec<Found>,
}

impl FixedBlock {
    /// `None` unless `block` is such a subcode's, and small enough.
    pub(super) fn of(space: &Space, block: &Block, wreath: &Wreath) -> Option<Self> {
        let (field, count) = (space.field(), wreath.cycles.len());
        let fixed = wreath.cycles.iter().filter(|cycle| cycle.points.len() == 1).count();
        let fits = field.order() == 2
            && space.duality() == Duality::SelfDual
            && block.constituents[0].factor == Poly::cycle_modulus(field, 1, Element::ONE)
            && count <= MAX_CYCLES
            && (fixed + 1) << (count - fixed) <= MAX_COSETS;
        let chain =
            fits.then(|| Chain::new(space, block, wreath))?.filter(Chain::counts_by_shape)?;
        let cycles: Vec<_> =
            chain.cycles.iter().map(|&c| wreath.cycles[c].points.clone()).collect();
        let threes = (0..count).filter(|&i| cycles[i].len() % 4 == 3).map(|i| 1 << i).sum();
        let mut completions = vec![0; Self::place(count + 1, 0, false, false)];
        let ones = vec![BigUint::from(1u8); count + 1];
        for (shape, codes) in Completions::new(&chain, &ones, f64::MAX).iter() {
            let dimension = chain.dimension(shape);
            let place = Self::place(shape.steps, dimension, shape.holds_marked, shape.singly_even);
            completions[place] = codes.to_u128()?;
        }
        Some(Self { cycles, fixed, threes: chain.is_typed().then_some(threes), completions })
    }

    fn place(bits: usize, dimension: usize, holds_ones: bool, singly_even: bool) -> usize {
        ((bits * MAX_CYCLES + dimension) * 2 + usize::from(holds_ones)) * 2
            + usize::from(singly_even)
    }

    /// The number of codes, which is the number of positions.
    pub(super) fn span(&self) -> u128 {
        self.completions[0]
    }

    /// The walk meets only some of the codes that differ in the order of these coordinates.
    pub(super) fn fixed_points(&self) -> Vec<usize> {
        self.cycles[..self.fixed].concat()
    }

    fn spell(&self, word: Word, length: usize) -> Vector {
        let mut vector = vec![Element::ZERO; length];
        let set = self.cycles.iter().enumerate().filter(|(bit, _)| word >> bit & 1 == 1);
        set.flat_map(|(_, points)| points).for_each(|&point| vector[point] = Element::ONE);
        vector
    }
}

impl Shortened {
    /// How many words the exchanges of twins make of `word`, if it is the one whose ones come first.
    fn copies(&self, word: Word) -> Option<u128> {
        let mut copies = 1;
        for &twins in self.twins.iter().take_while(|&&twins| twins != 0) {
            let (ones, zeros) = (twins & word, twins & !word);
            if zeros != 0 && ones >> zeros.trailing_zeros() != 0 {
                return None;
            }
            copies *=
                u128::from(BINOMIALS[twins.count_ones() as usize][ones.count_ones() as usize]);
        }
        Some(copies)
    }

    fn freedom(&self) -> usize {
        self.bits - 2 * self.dimension
    }

    /// Takes `word`, which leads with the next bit.
    fn take(&mut self, word: Word) {
        let (meets, last) =
            (|other: Word| (other & word).count_ones() % 2 == 1, self.freedom() - 1);
        let place = self.dual[..=last].iter().position(|&other| meets(other));
        self.dual.swap(place.expect("the form is not degenerate on the first bits"), last);
        let partner = self.dual[last];
        self.dual[..last].iter_mut().filter(|other| meets(**other)).for_each(|w| *w ^= partner);
        (self.bits, self.dimension) = (self.bits + 1, self.dimension + 1);
        let (before, mut count) = (std::mem::take(&mut self.twins), 0);
        for &twins in before.iter().take_while(|&&twins| twins != 0) {
            for part in [twins & word, twins & !word].into_iter().filter(|p| p.count_ones() > 1) {
                self.twins[count] = part;
                count += 1;
            }
        }
    }
}

impl Placing<'_, '_> {
    /// As [`Walker::run`](crate::search::Walker::run).
    pub(super) fn run(mut self, window: Range<BigUint>) -> (BigUint, Tally) {
        let (block, rest) = (self.block, self.rest);
        if self.table.rest.as_ref() != Some(rest) || self.table.floor > self.floor {
            let size = (block.fixed + 1) << (block.cycles.len() - block.fixed);
            *self.table = CosetTable {
                rest: Some(rest.clone()),
                distances: vec![0; size],
                ..CosetTable::default()
            };
        }
        let [start, end] = [window.start, window.end].map(|end| end.to_u128().unwrap_or(u128::MAX));
        let mut progress = Progress {
            window: start..end,
            rows: packed(rest),
            words: vec![0],
            covered: 0,
            matches: vec![0; rest.length() + 1],
            codes: Vec::new(),
        };
        let zero = Shortened {
            bits: 0,
            dimension: 0,
            dual: Default::default(),
            ones: 0,
            singly_even: false,
            twins: Default::default(),
            distance: rest.length(),
            orbit_size: 1,
        };
        let reached =
            self.above(&zero, 0, &mut progress).err().map_or(end, |Stop(at)| at.max(start));
        self.table.floor = self.floor;
        let matches = progress.matches.into_iter().enumerate().filter(|(_, count)| *count > 0);
        let by_distance = matches.map(|(distance, count)| (distance, count.into())).collect();
        let (covered, codes) = (progress.covered.into(), progress.codes);
        (reached.into(), Tally { covered, by_distance, codes, ..Tally::default() })
    }

    /// Walks the codes above `code`, which have the positions from `first` on.
    fn above(
        &mut self,
        code: &Shortened,
        first: u128,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let (block, bit, signals) = (self.block, code.bits, self.signals);
        if signals.abort.load(Ordering::Relaxed)
            || first > progress.window.start
                && (signals.pause.load(Ordering::Relaxed) || self.table.work > self.budget)
        {
            return Err(Stop(first));
        }
        if bit == block.cycles.len() {
            return self.record(code, first, progress);
        }
        let (ones, mut word, mut next): (Word, Word, _) = (code.ones | 1 << bit, 1 << bit, first);
        let Range { start, end } = progress.window;
        let meets_window = |from: u128, to: u128| from.max(start) < to.min(end);
        self.table.work += 50 + (10 << code.freedom());
        for index in 0..1u32 << code.freedom() {
            word ^= if index == 0 { 0 } else { code.dual[index.trailing_zeros() as usize] };
            if word.count_ones() % 2 == 1 {
                continue;
            }
            let half = |threes: Word| (word.count_ones() / 2 + (word & threes).count_ones()) % 2;
            let singly_even = code.singly_even || block.threes.is_some_and(|t| half(t) == 1);
            let place = FixedBlock::place(bit + 1, code.dimension + 1, word == ones, singly_even);
            let from = next;
            next += block.completions[place];
            let copies = meets_window(from, next).then(|| code.copies(word));
            let Some(orbit_size) = copies.flatten().map(|copies| code.orbit_size * copies) else {
                continue;
            };
            let distance = self.distance(code, word, progress).map_err(|_| Stop(from))?;
            // The orbit sizes below lie unevenly on the positions, so a part of them has no share.
            if distance < self.floor && start <= from && next <= end {
                progress.covered += orbit_size * (next - from);
                continue;
            }
            let mut child =
                Shortened { ones: ones ^ word, singly_even, distance, orbit_size, ..*code };
            child.take(word);
            let size = progress.words.len();
            progress.words.extend_from_within(..);
            progress.words[size..].iter_mut().for_each(|other| *other ^= word);
            self.above(&child, from, progress)?;
            progress.words.truncate(size);
        }
        let codes =
            block.completions[FixedBlock::place(bit + 1, code.dimension, false, code.singly_even)];
        if !meets_window(next, next + codes) {
            return Ok(());
        }
        let mut child = Shortened { bits: bit + 1, ones, ..*code };
        child.dual[code.freedom()] = 1 << bit;
        if bit < block.fixed {
            let support = progress.words.iter().fold(0, |support, word| support | word);
            let count = code.twins.iter().take_while(|&&twins| twins != 0).count();
            let zeros = code.twins[..count].iter().position(|&twins| twins & support == 0);
            child.twins[zeros.unwrap_or(count)] = ((2 << bit) - 1) & !support;
        }
        self.above(&child, next, progress)
    }

    /// The distance once `word` is added, or some number below the floor.
    #[inline]
    fn distance(
        &mut self,
        code: &Shortened,
        word: Word,
        progress: &Progress,
    ) -> Result<usize, Halt> {
        let (fixed, cycles) = (self.block.fixed, self.block.cycles.len() - self.block.fixed);
        let mut distance = code.distance;
        for word in progress.words.iter().map(|other| other ^ word) {
            let on_points = (word & ((1 << fixed) - 1)).count_ones() as usize;
            let coset = on_points << cycles | (word >> fixed) as usize;
            if self.table.distances[coset] == 0 {
                self.table.distances[coset] = self.measure(word, progress)? as u16 + 1;
            }
            distance = distance.min(usize::from(self.table.distances[coset] - 1));
            if distance < self.floor {
                break;
            }
        }
        Ok(distance)
    }

    /// The distance of E + ⟨1, `word`⟩, or 0 if it is below the floor.
    #[cold]
    fn measure(&mut self, word: Word, progress: &Progress) -> Result<usize, Halt> {
        let (length, ones) = (self.rest.length(), (1 << self.block.cycles.len()) - 1);
        let clock = Instant::now();
        let mut rows = vec![self.block.spell(word, length)];
        rows.extend((word != ones).then(|| self.block.spell(ones, length)));
        let question = Question::ExactFrom(self.floor);
        let distance =
            self.measurer.test((&progress.rows, &rows), question, &self.signals.abort)?;
        self.table.spent += clock.elapsed();
        Ok(distance.unwrap_or(0))
    }

    fn record(
        &mut self,
        code: &Shortened,
        first: u128,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let (block, rest, distance) = (self.block, self.rest, code.distance);
        let rows = (0..code.dimension).map(|i| block.spell(progress.words[1 << i], rest.length()));
        let whole = || rest.clone().with(rows.clone());
        let verdict = self.on_match.as_mut().map(|on_match| on_match(whole(), distance));
        if verdict == Some(ControlFlow::Break(())) {
            return Err(Stop(first));
        }
        progress.covered += code.orbit_size;
        if verdict == Some(ControlFlow::Continue(false)) {
            return Ok(());
        }
        progress.matches[distance] += code.orbit_size;
        if self.goal.distance == MinDistance::Best {
            self.floor = distance;
        }
        let place = progress.codes.partition_point(|kept| kept.distance >= distance);
        if place < self.goal.keep && !self.goal.classify {
            progress.codes.insert(place, Found { distance, position: first.into(), code: whole() });
            progress.codes.truncate(self.goal.keep);
        }
        Ok(())
    }
}
