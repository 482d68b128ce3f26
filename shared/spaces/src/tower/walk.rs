//! Positions in the tree of a stage, and the walk through a range of them.
//!
//! The size of the tree is not known beforehand, so the root has a fixed range. A node's own yield
//! has the first position of its range, and its children share the others equally. A node with more
//! children than positions has its whole subtree at the first.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigUint;
use num_traits::One;

use super::Tower;
use super::steps::Weighted;
use super::tree::{Climber, Fork, Node};
use crate::search::{Evidence, Signals, Tally};

/// The number of positions of every stage.
pub(crate) const SPAN: u128 = 1 << 126;

/// Walks ranges of one stage on one thread.
pub(crate) struct Walk {
    climber: Climber,
    /// The nodes on the way to the last position, which the next range mostly shares.
    path: Vec<Branching>,
}

struct Branching {
    positions: Range<u128>,
    children: Vec<Weighted<Node>>,
}

impl Branching {
    /// The child that has `position`, which is not the node's own, and the child's range.
    fn child(&self, position: u128) -> (&Weighted<Node>, Range<u128>) {
        let first = self.positions.start + 1;
        let last = self.children.len() as u128 - 1;
        let share = (self.positions.end - first) / (last + 1);
        let index = ((position - first) / share).min(last);
        let start = first + index * share;
        (
            &self.children[index as usize],
            start..if index == last { self.positions.end } else { start + share },
        )
    }
}

impl Walk {
    pub(crate) fn new(tower: Arc<Tower>) -> Self {
        Self { climber: Climber::new(tower), path: Vec::new() }
    }

    /// The position that was reached, with the results of exactly the positions before it.
    pub(crate) fn run(
        &mut self,
        range: Range<u128>,
        lists: &[&Tally],
        signals: &Signals,
    ) -> (u128, Tally, Evidence) {
        let goal = self.climber.tower.goal;
        let mut position = range.start;
        let mut tally = Tally::default();
        let mut evidence = Evidence::default();
        self.path.retain(|at| at.positions.start < position && position < at.positions.end);
        while position < range.end {
            let paused = position > range.start && signals.pause.load(Ordering::Relaxed);
            if paused || signals.abort.load(Ordering::Relaxed) {
                break;
            }
            while self.path.pop_if(|at| at.positions.end <= position).is_some() {}
            if let Some(leaf) = self.path.last().filter(|at| at.children.is_empty()) {
                position = leaf.positions.end;
                continue;
            }
            let root = (Node::Root, BigUint::one());
            let (node, positions) =
                self.path.last().map_or((&root, 0..SPAN), |at| at.child(position));
            let node = node.clone();
            let is_own = positions.start == position;
            if !is_own && node.0.is_leaf(&self.climber.tower) {
                position = positions.end;
                continue;
            }
            self.climber.sampler.listen(is_own);
            let Some(mut fork) = self.expand(&node, lists, &signals.abort) else { break };
            let has_room = (fork.children.len() as u128) < positions.end - positions.start;
            if is_own && !has_room && self.exhaust(&mut fork, lists, &signals.abort).is_none() {
                break;
            }
            if is_own {
                fork.tally.codes.iter_mut().for_each(|found| found.position = position.into());
                tally.merge(fork.tally, goal);
                evidence.merge(self.climber.sampler.commit());
                position += 1;
            }
            let children = if has_room { fork.children } else { Vec::new() };
            if children.is_empty() {
                position = positions.end;
            }
            self.path.push(Branching { positions, children });
        }
        evidence.merge(self.climber.sampler.check_sample());
        (position.min(range.end), tally, evidence)
    }

    fn expand(
        &mut self,
        (node, multiplicity): &Weighted<Node>,
        lists: &[&Tally],
        stop: &AtomicBool,
    ) -> Option<Fork> {
        Some(self.climber.expand(node, lists, stop)?.times(multiplicity))
    }

    /// Adds all that lies above a node to its own yield.
    fn exhaust(&mut self, fork: &mut Fork, lists: &[&Tally], stop: &AtomicBool) -> Option<()> {
        while let Some(node) = fork.children.pop() {
            let above = self.expand(&node, lists, stop)?;
            fork.tally.merge(above.tally, self.climber.tower.goal);
            fork.children.extend(above.children);
        }
        Some(())
    }
}
