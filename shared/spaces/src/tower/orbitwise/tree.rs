//! The tree of a search orbit by orbit.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Draws;
use extremal_codes::Code;
use extremal_codes::distance::Lister;
use num_bigint::BigUint;

use super::planes::{Builder, Built};
use super::steps::{Climb, Deferred, Memory, Reached, Subcode};
use super::{Plan, embeddings};
use crate::search::{Class, Tally};
use crate::tower::matches::Matches;
use crate::tower::tree::{Fork, Stratum, Tree, Visit};
use crate::tower::{Distances, Halt};

/// The nodes of each kind that a probe expands at each depth.
const PROBED_NODES: usize = 4;
/// Too many choices for one node are cut into so many parts.
const PARTS: u128 = 256;

#[derive(Clone)]
pub(in crate::tower) struct Node(Kind);

#[derive(Clone)]
enum Kind {
    Root,
    /// A class of the subgroup's codes.
    Listed(Rc<Class>),
    Built(Rc<Built>),
    Subcode(Rc<Subcode>),
    Choices(Deferred),
}

/// Expands the nodes of one plan on one thread.
pub(in crate::tower) struct Orbitwise {
    plan: Arc<Plan>,
    distances: Distances,
    matches: Matches,
    lister: Lister,
    memory: Memory,
}

impl Tree for Orbitwise {
    type Node = Node;

    fn root(&self) -> Node {
        Node(Kind::Root)
    }

    /// The whole space counts as covered at the root if its size is known, and otherwise the matches do.
    fn expand(&mut self, Node(kind): &Node, visit: &mut Visit) -> Result<Fork<Node>, Halt> {
        let stop = &visit.signals.abort;
        let mut fork = match kind {
            Kind::Root => self.start(visit.lists),
            Kind::Listed(class) => {
                Fork::leaf(embeddings::tally(&self.plan, class, &mut self.matches, stop)?)
            }
            Kind::Built(parent) => self.build_up(parent, stop)?,
            Kind::Subcode(subcode) => {
                let plan = self.plan.clone();
                let mut climb = self.climb(&plan, stop);
                climb.reached.subcodes.push(Subcode::clone(subcode));
                fork_of(climb.run(plan.limits.steps)?)
            }
            Kind::Choices(deferred) => self.choose(deferred, stop)?,
        };
        fork.tally.covered = match (self.plan.count.size(), kind) {
            (Some(size), Kind::Root) => size,
            (Some(_), _) => BigUint::ZERO,
            (None, _) => fork.tally.matches(),
        };
        Ok(fork)
    }

    fn is_leaf(&self, Node(kind): &Node) -> bool {
        matches!(kind, Kind::Listed(_))
    }

    fn stratum(&self, Node(kind): &Node) -> Stratum {
        let kind = match kind {
            Kind::Subcode(subcode) => {
                1 + subcode.blocks() * self.plan.space.length() + subcode.step
            }
            _ => 0,
        };
        Stratum { kind, kept: PROBED_NODES }
    }

    fn class_size(&self, class: &Class, _: &Visit, _: &mut Draws) -> BigUint {
        class.size()
    }
}

fn fork_of(reached: Reached) -> Fork<Node> {
    let subcodes = reached.subcodes.into_iter().map(|subcode| Kind::Subcode(subcode.into()));
    let children = subcodes.chain(reached.deferred.into_iter().map(Kind::Choices));
    Fork::new(reached.tally, children.map(Node).collect())
}

impl Orbitwise {
    pub(in crate::tower) fn new(plan: Arc<Plan>) -> Self {
        let Plan { space, goal, kernel, floor, .. } = &*plan;
        Self {
            distances: Distances::new(space, *floor, *kernel),
            matches: Matches::new(space, *goal, *kernel),
            lister: Lister::new(space.field(), space.length(), *kernel),
            memory: Memory::default(),
            plan,
        }
    }

    /// From the subgroup's classes, unless one has too large a group.
    fn start(&self, lists: &[&Tally]) -> Fork<Node> {
        let is_small = |class: &Class| class.aut_order <= embeddings::MAX_ORDER.into();
        let code = Code::zero(self.plan.space.field(), self.plan.space.length());
        let orbit_size = BigUint::from(1u8);
        let children = match lists.last() {
            _ if self.plan.count.reason().is_some() => Vec::new(),
            Some(list) if list.classes.iter().all(is_small) => {
                list.classes.iter().map(|class| Kind::Listed(class.clone().into())).collect()
            }
            _ if self.plan.blocks().planes.is_some() => {
                vec![Kind::Built(Built { planes: 0, code, orbit_size }.into())]
            }
            _ => vec![Kind::Subcode(Subcode::above(code, 0, orbit_size, true).into())],
        };
        Fork::new(Tally::default(), children.into_iter().map(Node).collect())
    }

    fn build_up(&mut self, parent: &Built, stop: &AtomicBool) -> Result<Fork<Node>, Halt> {
        let Self { plan, distances, lister, .. } = self;
        let planes = plan.blocks().planes.as_ref().expect("only planes are built up");
        let mut tally = Tally::default();
        let builder =
            Builder { plan, distances, lister, double_count: &mut tally.double_count, stop };
        let child = |built: Built| {
            if built.planes < planes.len() {
                return Node(Kind::Built(built.into()));
            }
            let stabiliser = &plan.symmetries.normaliser.order / &built.orbit_size;
            let is_symmetric = plan.is_worth_using(&stabiliser);
            Node(Kind::Subcode(
                Subcode::above(built.code, 1, built.orbit_size, is_symmetric).into(),
            ))
        };
        let children = planes.children(parent, builder)?.into_iter().map(child).collect();
        Ok(Fork::new(tally, children))
    }

    fn climb<'a>(&'a mut self, plan: &'a Plan, stop: &'a AtomicBool) -> Climb<'a> {
        let Self { distances, matches, memory, .. } = self;
        Climb { plan, distances, matches, memory, stop, reached: Reached::default() }
    }

    fn choose(&mut self, (shared, some): &Deferred, stop: &AtomicBool) -> Result<Fork<Node>, Halt> {
        let plan = self.plan.clone();
        let count = some.end - some.start;
        if count > plan.limits.choices {
            let each = count.div_ceil(PARTS).max(plan.limits.choices);
            let part = |index: u128| {
                let start = some.start + index * each;
                Node(Kind::Choices((shared.clone(), start..some.end.min(start + each))))
            };
            return Ok(Fork::new(Tally::default(), (0..count.div_ceil(each)).map(part).collect()));
        }
        let mut climb = self.climb(&plan, stop);
        climb.take(&shared.0, &shared.1, some.clone())?;
        Ok(fork_of(climb.run(plan.limits.steps)?))
    }
}
