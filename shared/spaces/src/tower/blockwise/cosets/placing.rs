//! The walk through all F above one E, with a position for each.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::Ordering;

use extremal_codes::Code;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::shortened::Shortened;
use super::table::{CosetTable, Cosets};
use super::{FixedBlock, Word};
use crate::search::{Found, MinDistance, Signals, Tally};
use crate::tower::blockwise::measure::Measurer;
use crate::tower::blockwise::plan::Plan;

/// Sees a basis of each F that reaches the floor, with the distance. It says whether the code matches.
pub(in crate::tower::blockwise) type OnPlaced<'a> =
    &'a mut dyn FnMut(&[Word], usize) -> ControlFlow<(), bool>;

pub(in crate::tower::blockwise) struct Placing<'a, 'b> {
    pub(in crate::tower::blockwise) plan: &'a Plan,
    pub(in crate::tower::blockwise) block: &'a FixedBlock,
    pub(in crate::tower::blockwise) rest: &'a Code,
    /// It may be above the plan's.
    pub(in crate::tower::blockwise) floor: usize,
    pub(in crate::tower::blockwise) signals: &'a Signals,
    /// It pauses after this much counted work.
    pub(in crate::tower::blockwise) budget: u64,
    pub(in crate::tower::blockwise) on_match: Option<OnPlaced<'b>>,
}

struct Walk<'a, 'b> {
    placing: Placing<'a, 'b>,
    cosets: Cosets<'a>,
    window: Range<u128>,
    /// All words of the shortened code, with a basis at the powers of 2.
    words: Vec<Word>,
    /// For each bit: the extensions that are left, each below its number among its like.
    extensions: Vec<Vec<u64>>,
    covered: u128,
    matches: Vec<u128>,
    codes: Vec<Found>,
}

#[derive(Clone, Copy)]
struct Node {
    code: Shortened,
    orbit_size: u128,
}

/// Extensions with equally many codes above them.
#[derive(Clone, Copy)]
struct Like {
    completes_ones: bool,
    singly_even: bool,
}

/// The walk stopped before this position.
struct Stop(u128);

impl<'a> Placing<'a, '_> {
    /// As [`Walker::run`](crate::search::Walker::run).
    pub(in crate::tower::blockwise) fn run(
        self,
        window: Range<BigUint>,
        table: &'a mut CosetTable,
        measurer: &'a mut Measurer,
    ) -> (BigUint, Tally) {
        let Self { plan, block, rest, signals, .. } = self;
        table.turn_to(rest, block);
        let [start, end] = [window.start, window.end].map(|end| end.to_u128().unwrap_or(u128::MAX));
        let mut walk = Walk {
            placing: self,
            cosets: Cosets { table, block, measurer, floor: plan.floor, stop: &signals.abort },
            window: start..end,
            words: vec![0],
            extensions: vec![Vec::new(); block.cycles.len()],
            covered: 0,
            matches: vec![0; rest.length() + 1],
            codes: Vec::new(),
        };
        let reached = walk.all().err().map_or(end, |Stop(at)| at.max(start));
        let matches = walk.matches.into_iter().enumerate().filter(|(_, count)| *count > 0);
        let by_distance = matches.map(|(distance, count)| (distance, count.into())).collect();
        let covered = walk.covered.into();
        (reached.into(), Tally { covered, by_distance, codes: walk.codes, ..Tally::default() })
    }
}

impl Walk<'_, '_> {
    fn all(&mut self) -> Result<(), Stop> {
        match self.cosets.keep_heavy(&mut [0], &[0]).map_err(|_| Stop(0))? {
            0 => self.cover(0..self.placing.block.span(), 1),
            _ => self.above(&Node { code: Shortened::default(), orbit_size: 1 }, 0)?,
        }
        Ok(())
    }

    /// How many of some positions are in the window.
    #[inline(always)]
    fn within(&self, positions: &Range<u128>) -> u128 {
        positions.end.min(self.window.end).saturating_sub(positions.start.max(self.window.start))
    }

    #[inline(always)]
    fn cover(&mut self, positions: Range<u128>, orbit_size: u128) {
        self.covered += orbit_size * self.within(&positions);
    }

    /// Walks the codes above `node`, which have the positions from `first` on.
    fn above(&mut self, node: &Node, first: u128) -> Result<(), Stop> {
        self.placing.plan.kernel.enter(
            #[inline(always)]
            || {
                let (mut node, mut first) = (*node, first);
                while let Some(next) = self.step(&node, first)? {
                    let support = || self.words.iter().fold(0, |support, word| support | word);
                    let is_fixed_point = node.code.bits < self.placing.block.fixed;
                    node.code = node.code.passed(is_fixed_point.then(support));
                    first = next;
                }
                Ok(())
            },
        )
    }

    /// Walks the codes that have a word at the next bit. Returns the first position of the others, if
    /// the window has any.
    #[inline(always)]
    fn step(&mut self, node: &Node, first: u128) -> Result<Option<u128>, Stop> {
        let Placing { block, signals, budget, .. } = self.placing;
        let Shortened { bits, dimension, singly_even, .. } = node.code;
        if signals.abort.load(Ordering::Relaxed)
            || first > self.window.start
                && (signals.pause.load(Ordering::Relaxed) || self.cosets.table.work > budget)
        {
            return Err(Stop(first));
        } else if bits == block.cycles.len() {
            return self.record(node, first).map(|()| None);
        }
        self.cosets.table.work += 30;
        let mut next = first;
        if let Some(word) = node.code.completing_ones() {
            let singly_even = singly_even || block.is_singly_even(word);
            next = self.take(node, Like { completes_ones: true, singly_even }, next)?;
        }
        let types = singly_even..=singly_even || block.threes.is_some();
        for singly_even in [false, true].into_iter().filter(|it| types.contains(it)) {
            next = self.take(node, Like { completes_ones: false, singly_even }, next)?;
        }
        let codes = block.completions[FixedBlock::place(bits + 1, dimension, false, singly_even)];
        Ok((self.within(&(next..next + codes)) > 0).then_some(next))
    }

    /// Walks the codes above some extensions, and returns the position after theirs.
    #[inline(always)]
    fn take(&mut self, node: &Node, like: Like, first: u128) -> Result<u128, Stop> {
        let Shortened { bits, dimension, .. } = node.code;
        let place =
            FixedBlock::place(bits + 1, dimension + 1, like.completes_ones, like.singly_even);
        let each = self.placing.block.completions[place];
        if each == 0 || first >= self.window.end {
            return Ok(first);
        }
        let count = self.list(&node.code, like);
        let end = first + each * count as u128;
        if end <= self.window.start {
            return Ok(end);
        }
        let heavy = self.cosets.keep_heavy(&mut self.extensions[bits][..count], &self.words);
        let mut next = first;
        for index in 0..heavy.map_err(|_| Stop(first))? {
            let extension = self.extensions[bits][index];
            let from = first + each * u128::from(extension >> Word::BITS);
            self.cover(next..from, node.orbit_size);
            next = from + each;
            let word = extension as Word;
            let within = self.within(&(from..next));
            let Some(copies) = node.code.copies(word).filter(|_| within > 0) else { continue };
            let size = self.words.len();
            self.words.extend_from_within(..);
            self.words[size..].iter_mut().for_each(|other| *other ^= word);
            let orbit_size = node.orbit_size * copies;
            // The orbit sizes below lie unevenly on the positions, so a part of them has no share.
            let Placing { floor, plan, .. } = self.placing;
            if floor > plan.floor && within == each && self.distance(size, from)? < floor {
                self.covered += orbit_size * each;
            } else {
                let code = node.code.with(word, like.singly_even);
                self.above(&Node { code, orbit_size }, from)?;
            }
            self.words.truncate(size);
        }
        self.cover(next..end, node.orbit_size);
        Ok(end)
    }

    /// Puts some extensions at the front of the list for their bit, and returns their number.
    #[inline(always)]
    fn list(&mut self, code: &Shortened, like: Like) -> usize {
        let list = &mut self.extensions[code.bits];
        if list.len() < 1 << code.freedom() {
            list.resize(1 << code.freedom(), 0);
        }
        let ones = code.completing_ones().unwrap_or(0);
        if like.completes_ones {
            list[0] = ones.into();
            return 1;
        }
        self.cosets.table.work += 1 << code.freedom();
        let block = self.placing.block;
        let mut count = 0;
        code.for_each_extension(
            #[inline(always)]
            |word| {
                list[count] = (count as u64) << Word::BITS | u64::from(word);
                let singly_even = code.singly_even || block.is_singly_even(word);
                count += usize::from((word != ones) & (singly_even == like.singly_even));
            },
        );
        count
    }

    /// The least distance that the words from `first` on give.
    #[inline(always)]
    fn distance(&mut self, first: usize, position: u128) -> Result<usize, Stop> {
        let mut least = usize::MAX;
        for &word in &self.words[first..] {
            least = least.min(self.cosets.distance(word).map_err(|_| Stop(position))?);
            if least == self.placing.plan.floor {
                break;
            }
        }
        Ok(least)
    }

    #[inline(never)]
    fn record(&mut self, node: &Node, first: u128) -> Result<(), Stop> {
        let distance = self.distance(0, first)?;
        let Placing { plan, block, rest, floor, on_match, .. } = &mut self.placing;
        let orbit_size = node.orbit_size;
        let basis = Vec::from_iter((0..node.code.dimension).map(|row| self.words[1 << row]));
        let verdict = match on_match {
            _ if distance < *floor => ControlFlow::Continue(false),
            Some(on_match) => on_match(&basis, distance),
            None => ControlFlow::Continue(true),
        };
        let ControlFlow::Continue(is_match) = verdict else { return Err(Stop(first)) };
        self.covered += orbit_size;
        if !is_match {
            return Ok(());
        }
        self.matches[distance] += orbit_size;
        if plan.goal.distance == MinDistance::Best {
            *floor = distance;
        }
        let place = self.codes.partition_point(|kept| kept.distance >= distance);
        if place < plan.goal.keep && !plan.goal.classify {
            let code = block.sum(rest, &basis);
            self.codes.insert(place, Found { distance, position: first.into(), code });
            self.codes.truncate(plan.goal.keep);
        }
        Ok(())
    }
}
