//! The tree of the sums of the first blocks.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use extremal_algebra::Draws;
use extremal_codes::{Code, Table};
use extremal_words::ratio;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::branches::{Branches, Look, Subcode};
use super::copies::Copies;
use super::in_rows::InBlock;
use super::list;
use super::plan::{Method, Plan, Role};
use super::rows::{Choices, Lister, Partial, Path};
use super::tail::Tails;
use crate::search::{Class, Orbit, Probe, Tally};
use crate::tower::Halt;
use crate::tower::tree::{Fork, Purpose, Shared, Stratum, Tree, Visit, Walked};

/// A merge keeps few children. Up to this many are looked at first, so that only those that are kept
/// get positions, and equal ranges hold more nearly equal work.
const MAX_SIFTED: usize = 256;
/// The subcodes of each dimension that a probe keeps at each depth, and the branches that it looks at,
/// where that takes a canonical form and where not.
const PROBED_SUBCODES: usize = 2;
const PROBED_MERGES: usize = 32;
const PROBED_MERGINGS: usize = 8;
const PROBED_BRANCHES: usize = 256;

#[derive(Clone)]
pub(in crate::tower) struct Node(pub(super) Kind);

#[derive(Clone)]
pub(super) enum Kind {
    Root,
    Listed(Rc<Orbit>),
    Subcode(Rc<Subcode>),
    /// A child that has not been looked at, by its number.
    Branch(Rc<Branches>, usize),
    Rows(Rc<Partial>, InBlock),
    Row(Rc<(Choices, Table)>, usize, InBlock),
    /// For a probe: some orbits of a step that merges.
    Merging(Rc<Choices>, Range<usize>, InBlock),
    Descent(Rc<Partial>, InBlock),
}

/// Expands the nodes of one plan on one thread.
pub(in crate::tower) struct Sums {
    pub(super) plan: Arc<Plan>,
    pub(super) tails: Tails,
    /// For each block after the chain.
    pub(super) listers: Vec<Option<Lister>>,
    pub(super) path: Path,
}

impl Tree for Sums {
    type Node = Node;

    fn root(&self) -> Node {
        let plan = &self.plan;
        if plan.role == Role::StartsFromList || plan.role == Role::MakesList && plan.given.is_some()
        {
            return Node(Kind::Root);
        }
        Node::of(Subcode {
            depth: 0,
            code: Code::zero(plan.space().field(), plan.space().length()),
            shape: Default::default(),
            copies: Copies::of(1u8.into()),
            group: plan.group.clone(),
        })
    }

    fn expand(&mut self, node: &Node, visit: &mut Visit) -> Result<Fork<Node>, Halt> {
        let plan = self.plan.clone();
        let mut tally = Tally::default();
        match &node.0 {
            Kind::Root if plan.role == Role::MakesList => {
                let given = plan.given.as_deref().unwrap_or_default();
                list::of_given((&plan, given), &mut self.tails.measurer, visit).map(Fork::leaf)
            }
            Kind::Root => {
                let Some(list) = visit.lists.last() else { return Ok(Fork::leaf(tally)) };
                tally.covered = list::unlisted(&plan, list);
                let orbits = list.classes.iter().flat_map(|class| class.orbits.iter().cloned());
                Ok(Fork::new(tally, orbits.map(|orbit| Node(Kind::Listed(orbit.into()))).collect()))
            }
            Kind::Listed(orbit) => {
                Ok(Fork::new(tally, vec![Node::of(list::start(&plan, orbit, visit)?)]))
            }
            Kind::Subcode(subcode) => self.subcode(subcode, visit),
            Kind::Branch(branches, number) => {
                let child = branches.child(*number, self.look(visit, &mut tally, None))?;
                Ok(Fork::new(tally, child.into_iter().map(Node::of).collect()))
            }
            Kind::Rows(partial, at) | Kind::Descent(partial, at) => self.rows(partial, at, visit),
            Kind::Merging(choices, some, at) => self.merged((choices, some.clone()), at, visit),
            Kind::Row(choices, number, at) => self.row(choices, *number, at, visit),
        }
    }

    fn tail_span(&self, node: &Node) -> Option<BigUint> {
        match &node.0 {
            Kind::Subcode(subcode) if self.is_tail(subcode) => {
                Some(self.plan.tail_span(subcode.code.dimension()))
            }
            Kind::Descent(partial, _) => Some(partial.nodes().clone()),
            _ => None,
        }
    }

    fn walk_tail(&mut self, node: &Node, window: Range<BigUint>, visit: &mut Visit) -> Walked {
        match &node.0 {
            Kind::Descent(root, at) => {
                let [start, end] = [window.start, window.end].map(|it| it.to_u128().unwrap_or(0));
                let goal = self.plan.goal;
                let (reached, tally) = self.descend(root, |descent, leaves| {
                    descent.run((start..end, goal), visit, leaves)
                });
                (reached.into(), at.copies.count(tally))
            }
            Kind::Subcode(subcode) => self.tails.walk(subcode, window, visit),
            _ => (window.end, Tally::default()),
        }
    }

    fn probe_tail(
        &mut self,
        node: &Node,
        visit: &mut Visit,
        draws: &mut Draws,
    ) -> Result<Probe, Halt> {
        match &node.0 {
            Kind::Descent(root, at) => {
                let probe =
                    self.descend(root, |descent, leaves| descent.probe(visit, leaves, draws))?;
                Ok(probe.for_codes(ratio(&at.copies.orbit_size, &1u8.into())))
            }
            Kind::Subcode(subcode) => self.tails.probe(subcode, visit, draws),
            _ => Ok(Probe::default()),
        }
    }

    fn stratum(&self, node: &Node) -> Stratum {
        let (kind, kept) = match &node.0 {
            Kind::Subcode(subcode) => (3 * subcode.code.dimension(), PROBED_SUBCODES),
            Kind::Rows(partial, _) | Kind::Descent(partial, _) => {
                (3 * partial.rows() + 1, partial.probed())
            }
            Kind::Branch(branches, _) if self.plan.merges_at(branches.parent.depth) => {
                (3 * branches.parent.code.dimension() + 2, PROBED_MERGES)
            }
            Kind::Merging(choices, ..) => (3 * choices.parent.rows() + 2, PROBED_MERGINGS),
            Kind::Root | Kind::Listed(_) => (0, PROBED_MERGES),
            _ => (2, PROBED_BRANCHES),
        };
        Stratum { kind, kept }
    }

    fn shared(&mut self, node: &Node, visit: &mut Visit) -> Result<Option<Shared<Self>>, Halt> {
        let Kind::Branch(branches, number) = &node.0 else { return Ok(None) };
        if !self.plan.merges_at(branches.parent.depth) {
            return Ok(None);
        }
        let mut share = 1.0;
        let tally = &mut Tally::default();
        let child = branches.child(*number, self.look(visit, tally, Some(&mut share)))?;
        Ok(Some(child.map(|child| (Node::of(child), share))))
    }

    fn class_size(&self, class: &Class, visit: &Visit, draws: &mut Draws) -> BigUint {
        self.tails.class_size(class, &visit.signals.abort, draws)
    }
}

impl Node {
    pub(super) fn of(subcode: Subcode) -> Self {
        Self(Kind::Subcode(subcode.into()))
    }
}

impl Sums {
    pub(in crate::tower) fn new(plan: Arc<Plan>) -> Self {
        let listers = plan.later.iter().map(|_| None).collect();
        Self { tails: Tails::new(plan.clone()), plan, listers, path: Path::default() }
    }

    fn is_tail(&self, subcode: &Subcode) -> bool {
        subcode.depth == self.plan.depth() && self.plan.role != Role::MakesList
    }

    fn look<'a, 'b>(
        &'a mut self,
        visit: &'a mut Visit<'b>,
        tally: &'a mut Tally,
        share: Option<&'a mut f64>,
    ) -> Look<'a, 'b> {
        Look { plan: &self.plan, measurer: &mut self.tails.measurer, visit, tally, share }
    }

    fn subcode(&mut self, subcode: &Subcode, visit: &mut Visit) -> Result<Fork<Node>, Halt> {
        let plan = self.plan.clone();
        let method = subcode.depth.checked_sub(plan.steps()).map(|block| plan.later.get(block));
        let branches = match (method, &plan.first) {
            (None, Some(first)) => Branches::in_chain(subcode.clone(), first, visit)?,
            (Some(Some(Method::Listing(listing))), _) => {
                Branches::in_listing(subcode.clone(), listing, visit)?
            }
            (Some(Some(Method::Rows(block))), _) => return self.first_row(subcode, block, visit),
            _ => {
                let entry = list::entry((&plan, &subcode.code), &mut self.tails.measurer, visit)?;
                return Ok(Fork::leaf(entry));
            }
        };
        let orbits = branches.orbits().len();
        if plan.merges_at(subcode.depth) && orbits <= MAX_SIFTED && visit.purpose == Purpose::Search
        {
            return self.sifted(&branches, visit);
        }
        let branches = Rc::new(branches);
        let passing =
            branches.passing.map(|share| (Node(Kind::Branch(branches.clone(), orbits)), share));
        // Later orbits have heavier words, so a search for the best distance takes them first.
        let child = move |index| Node(Kind::Branch(branches.clone(), orbits - 1 - index));
        Ok(Fork {
            tally: Tally::default(),
            children: orbits,
            child: Box::new(child),
            odd_child: passing,
        })
    }

    fn sifted(&mut self, branches: &Branches, visit: &mut Visit) -> Result<Fork<Node>, Halt> {
        let mut tally = Tally::default();
        let mut child = |number| {
            branches.child(number, self.look(visit, &mut tally, None)).map(|it| it.map(Node::of))
        };
        let orbits = branches.orbits().len();
        let children = (0..orbits).rev().filter_map(|number| child(number).transpose());
        let children = children.collect::<Result<_, _>>()?;
        let odd_child = child(orbits)?.zip(branches.passing);
        Ok(Fork { odd_child, ..Fork::new(tally, children) })
    }
}
