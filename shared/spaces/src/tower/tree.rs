//! What a walk and a probe need of the subcodes that a search visits.

use std::ops::Range;

use extremal_algebra::Draws;
use num_bigint::BigUint;

use super::Halt;
use super::witness::Sampler;
use crate::search::{Class, Probe, Signals, Tally};

/// Each node stands for some number of equivalent ones, and what it yields is counted that often.
/// A *tail* is a node that numbers the codes above it by itself, and walks them without forks.
pub(super) trait Tree {
    type Node: Clone + 'static;

    fn root(&self) -> Self::Node;

    /// Of a node that is not a tail.
    fn expand(&mut self, node: &Self::Node, visit: &mut Visit) -> Result<Fork<Self::Node>, Halt>;

    /// Whether the node is sure to have no children, so that only its first position has any work.
    fn is_leaf(&self, _node: &Self::Node) -> bool {
        false
    }

    /// The number of positions of a tail.
    fn tail_span(&self, _node: &Self::Node) -> Option<BigUint> {
        None
    }

    /// Walks a `window` of a tail's positions, and returns the one that it reached.
    fn walk_tail(&mut self, _: &Self::Node, window: Range<BigUint>, _: &mut Visit) -> Walked {
        (window.end, Tally::default())
    }

    /// What the whole of a tail would cost and find.
    fn probe_tail(&mut self, _: &Self::Node, _: &mut Visit, _: &mut Draws) -> Result<Probe, Halt> {
        Ok(Probe::default())
    }

    fn stratum(&self, node: &Self::Node) -> Stratum;

    /// Where equivalent branches are merged, most end. A probe goes on along any of them instead,
    /// with a share of the node that they lead to.
    fn shared(&mut self, _: &Self::Node, _: &mut Visit) -> Result<Option<Shared<Self>>, Halt> {
        Ok(None)
    }

    /// About how many codes of the space lie in a class, of which one orbit is known.
    fn class_size(&self, class: &Class, visit: &Visit, draws: &mut Draws) -> BigUint;
}

pub(super) type Walked = (BigUint, Tally);

/// The node that a branch leads to, if any, and the branch's share of it.
pub(super) type Shared<T> = Option<(<T as Tree>::Node, f64)>;

/// The circumstances in which a node is expanded.
pub(super) struct Visit<'a> {
    /// The results of the stage's prerequisites.
    pub(super) lists: &'a [&'a Tally],
    /// The least distance that is wanted above this node, which may be more than the plan's.
    pub(super) floor: usize,
    pub(super) signals: &'a Signals,
    pub(super) sampler: &'a mut Sampler,
    pub(super) purpose: Purpose,
    /// The work so far, in steps of about a nanosecond that every machine counts alike.
    pub(super) work: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Search,
    /// A probe that is timed.
    Estimate,
    /// A probe that goes by counted work alone, since all machines must draw one conclusion. It
    /// gives up after so much.
    Plan(u64),
}

impl Visit<'_> {
    pub(super) fn is_planning(&self) -> bool {
        matches!(self.purpose, Purpose::Plan(_))
    }

    pub(super) fn check_budget(&self) -> Result<(), Halt> {
        match self.purpose {
            Purpose::Plan(budget) if self.work > budget => Err(Halt::Stopped),
            _ => super::check(&self.signals.abort),
        }
    }
}

/// Nodes that are alike, of which a probe keeps a few at each depth.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stratum {
    pub(super) kind: usize,
    pub(super) kept: usize,
}

/// What a node yields, and the nodes that follow it.
pub(super) struct Fork<N> {
    pub(super) tally: Tally,
    /// How many children there are with about equal work.
    pub(super) children: usize,
    pub(super) child: Box<dyn Fn(usize) -> N>,
    /// One more child, with its share of the work.
    pub(super) odd_child: Option<(N, f64)>,
}

impl<N: Clone + 'static> Fork<N> {
    pub(super) fn new(tally: Tally, children: Vec<N>) -> Self {
        Self {
            tally,
            children: children.len(),
            child: Box::new(move |index| children[index].clone()),
            odd_child: None,
        }
    }

    pub(super) fn leaf(tally: Tally) -> Self {
        Self::new(tally, Vec::new())
    }

    pub(super) fn all_children(&self) -> impl Iterator<Item = N> {
        let odd_child = self.odd_child.iter().map(|(node, _)| node.clone());
        odd_child.chain((0..self.children).map(&self.child))
    }
}
