//! Positions in the tree of a stage, and the walk through a range of them.
//!
//! The size of the tree is not known beforehand, so the root has a fixed range. A node's own yield
//! has the first position of its range, and its children share the others. A node with more
//! children than positions has its whole subtree at the first.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::Draws;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::tree::{Fork, Purpose, Tree, Visit};
use super::witness::Sampler;
use super::{Climber, Halt, probe};
use crate::search::{Evidence, Goal, Probe, Signals, Tally};

/// An odd child gets a whole number of parts in 2^this.
pub(super) const SHARE_BITS: u32 = 5;

pub(super) struct Walk<T: Tree> {
    tree: T,
    span: BigUint,
    goal: Goal,
    /// A distance that every match has. All jobs know it, unlike the best so far.
    floor: usize,
    /// The best distance that the probes have met.
    probed_floor: usize,
    sampler: Sampler,
    /// The nodes on the way to the last position, which the next range mostly shares.
    path: Vec<Frame<T::Node>>,
}

struct Frame<N> {
    positions: Range<BigUint>,
    content: Content<N>,
}

enum Content<N> {
    Children(Box<Children<N>>),
    /// With the number of its own positions.
    Tail(N, BigUint),
    Nothing,
}

/// The odd child has the positions before `first`, and each of the others has `each`.
struct Children<N> {
    fork: Fork<N>,
    first: BigUint,
    each: BigUint,
}

/// One call of [`Walk::run`].
struct Run<'a> {
    position: BigUint,
    end: BigUint,
    lists: &'a [&'a Tally],
    floor: usize,
    signals: &'a Signals,
    tally: Tally,
}

impl<N: Clone> Children<N> {
    /// The fork comes back if `positions` are too few for it.
    fn new(fork: Fork<N>, positions: &Range<BigUint>) -> Result<Self, Box<Fork<N>>> {
        let room = &positions.end - &positions.start - 1u8;
        let all = 1u32 << SHARE_BITS;
        let odd = match fork.odd_child {
            None => BigUint::ZERO,
            Some(_) if fork.children == 0 => room.clone(),
            Some((_, share)) => {
                (&room * ((share * f64::from(all)) as u32).clamp(1, all - 1)) >> SHARE_BITS
            }
        };
        let each = (room - &odd) / fork.children.max(1);
        if fork.odd_child.is_some() && odd == BigUint::ZERO
            || fork.children > 0 && each == BigUint::ZERO
        {
            return Err(fork.into());
        }
        Ok(Self { fork, first: &positions.start + 1u8 + odd, each })
    }

    /// The child that has `position`, which is not the node's own, and the child's range.
    fn child(&self, position: &BigUint, positions: &Range<BigUint>) -> (N, Range<BigUint>) {
        if let Some((node, _)) = self.fork.odd_child.as_ref().filter(|_| *position < self.first) {
            return (node.clone(), &positions.start + 1u8..self.first.clone());
        }
        let last = self.fork.children - 1;
        let index =
            ((position - &self.first) / &self.each).to_usize().map_or(last, |i| i.min(last));
        let start = &self.first + &self.each * index;
        let end = if index == last { positions.end.clone() } else { &start + &self.each };
        ((self.fork.child)(index), start..end)
    }
}

impl<T: Tree> Climber for Walk<T> {
    fn run(
        &mut self,
        range: Range<BigUint>,
        (lists, floor): (&[&Tally], usize),
        signals: &Signals,
    ) -> (BigUint, Tally, Evidence) {
        // A node that starts here is expanded again, for its own yield.
        let start = &range.start;
        self.path.retain(|frame| frame.positions.start < *start && *start < frame.positions.end);
        let mut run = Run {
            position: start.clone(),
            end: range.end.clone().min(self.span.clone()),
            lists,
            floor: floor.max(self.floor),
            signals,
            tally: Tally::default(),
        };
        while run.position < run.end {
            let paused = run.position > *start && signals.pause.load(Ordering::Relaxed);
            if paused || signals.abort.load(Ordering::Relaxed) || self.advance(&mut run).is_none() {
                break;
            }
            run.floor = run.floor.max(run.tally.floor(self.goal));
        }
        let reached = if run.position < run.end { run.position } else { range.end };
        (reached, run.tally, self.sampler.finish())
    }

    fn probe(&mut self, lists: &[&Tally], draws: &mut Draws, stop: &AtomicBool) -> Option<Probe> {
        let signals = &Signals::default();
        let probe = signals.aborting_with(stop, || {
            let mut visit = Visit {
                lists,
                floor: self.probed_floor,
                signals,
                sampler: &mut self.sampler,
                purpose: Purpose::Estimate,
                work: 0,
            };
            let probe = probe::probe(&mut self.tree, &mut visit, draws);
            self.probed_floor = visit.floor;
            probe
        });
        probe.ok()
    }
}

impl<T: Tree> Walk<T> {
    pub(super) fn new(tree: T, span: BigUint, goal: Goal, floor: usize) -> Self {
        let sampler = Sampler::new(floor, goal.witnesses);
        Self { tree, span, goal, floor, probed_floor: floor, sampler, path: Vec::new() }
    }

    /// Goes down to a child or past some positions. `None` if it was stopped.
    fn advance(&mut self, run: &mut Run) -> Option<()> {
        while self.path.pop_if(|frame| frame.positions.end <= run.position).is_some() {}
        let (node, positions) = match self.path.last() {
            None => (self.tree.root(), BigUint::ZERO..self.span.clone()),
            Some(Frame { positions, content: Content::Children(children) }) => {
                children.child(&run.position, positions)
            }
            Some(Frame { positions, content: Content::Tail(node, span) }) => {
                return self.walk_tail((&node.clone(), &span.clone()), positions.clone(), run);
            }
            Some(Frame { positions, content: Content::Nothing }) => {
                run.position = positions.end.clone();
                return Some(());
            }
        };
        let content = match self.tree.tail_span(&node) {
            Some(span) => Content::Tail(node, span),
            None if positions.start < run.position && self.tree.is_leaf(&node) => Content::Nothing,
            None => self.open(&node, &positions, run)?,
        };
        self.path.push(Frame { positions, content });
        Some(())
    }

    /// Expands a node, and takes its yield if the run stands at its first position.
    fn open(
        &mut self,
        node: &T::Node,
        positions: &Range<BigUint>,
        run: &mut Run,
    ) -> Option<Content<T::Node>> {
        let is_own = positions.start == run.position;
        // Only a run that has all of a node may rule it out by what it alone knows.
        let floor = if is_own && positions.end <= run.end { run.floor } else { self.floor };
        self.sampler.listen(is_own);
        let mut fork = self.expand(node, floor, run)?;
        let mut tally = std::mem::take(&mut fork.tally);
        let content = match Children::new(fork, positions) {
            Ok(children) if children.fork.children > 0 || children.fork.odd_child.is_some() => {
                Content::Children(children.into())
            }
            Err(fork) if is_own => {
                self.exhaust(&fork, &mut tally, run)?;
                Content::Nothing
            }
            _ => Content::Nothing,
        };
        if is_own {
            tally.codes.iter_mut().for_each(|found| found.position = run.position.clone());
            run.tally.merge(tally, self.goal);
            self.sampler.commit();
            run.position = match content {
                Content::Nothing => positions.end.clone(),
                _ => &run.position + 1u8,
            };
        }
        Some(content)
    }

    fn expand(&mut self, node: &T::Node, floor: usize, run: &Run) -> Option<Fork<T::Node>> {
        match self.tree.expand(node, &mut run.visit(floor, &mut self.sampler)) {
            Ok(fork) => Some(fork),
            Err(Halt::Stopped) => None,
            Err(Halt::TooLarge) => {
                Some(Fork::leaf(Tally { unclassified: Some(floor), ..Tally::default() }))
            }
        }
    }

    /// Adds all that lies above a fork to `tally`. A tree with tails leaves room for every node.
    fn exhaust(&mut self, fork: &Fork<T::Node>, tally: &mut Tally, run: &Run) -> Option<()> {
        let mut pending = Vec::from_iter(fork.all_children());
        while let Some(node) = pending.pop() {
            let above = self.expand(&node, self.floor, run)?;
            pending.extend(above.all_children());
            tally.merge(above.tally, self.goal);
        }
        Some(())
    }

    /// The tail's own positions lie evenly spaced among those of the node.
    fn walk_tail(
        &mut self,
        (node, span): (&T::Node, &BigUint),
        positions: Range<BigUint>,
        run: &mut Run,
    ) -> Option<()> {
        let stride = (&positions.end - &positions.start) / span;
        let before = |at: &BigUint| (at - &positions.start).div_ceil(&stride).min(span.clone());
        let window = before(&run.position)..before(&run.end);
        if window.is_empty() {
            run.position = positions.end;
            return Some(());
        }
        let visit = &mut run.visit(run.floor, &mut self.sampler);
        let (reached, mut tally) = self.tree.walk_tail(node, window.clone(), visit);
        if reached == window.start {
            return None;
        }
        for found in &mut tally.codes {
            found.position = &positions.start + &found.position * &stride;
        }
        run.tally.merge(tally, self.goal);
        run.position =
            if reached == *span { positions.end } else { positions.start + reached * stride };
        Some(())
    }
}

impl<'a> Run<'a> {
    fn visit<'b>(&self, floor: usize, sampler: &'b mut Sampler) -> Visit<'b>
    where
        'a: 'b,
    {
        let Self { lists, signals, .. } = *self;
        Visit { lists, floor, signals, sampler, purpose: Purpose::Search, work: 0 }
    }
}
