//! The tree of one stage.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Draws;
use extremal_codes::Code;
use num_bigint::BigUint;
use num_traits::One;

use super::given::Filter;
use super::lift::{Lifts, Partial, Step};
use super::stage::{Climb, Work};
use super::steps::{self, Weighted};
use super::{Distances, Halt, Plan};
use crate::normaliser::class_size;
use crate::search::{Class, Orbit, Stage, Tally};
use crate::tower::matches::Matches;
use crate::tower::tree::{self, Stratum, Tree, Visit};
use crate::tower::witness::Sampler;

/// The nodes that a probe expands at each depth.
const PROBED_NODES: usize = 8;

#[derive(Clone)]
pub(in crate::tower) struct Counted {
    node: Node,
    orbit_size: BigUint,
}

#[derive(Clone)]
enum Node {
    Root,
    /// An entry of the list that a list of residues is made from.
    Listed(Arc<Code>),
    /// The part of some codes in this layer.
    Subcode(Arc<Code>, usize),
    Step(Arc<Step>),
    Partial(Arc<Lifts>, Partial),
}

/// What a node yields, for an orbit size of 1, and the nodes that follow it.
#[derive(Default)]
struct Fork {
    tally: Tally,
    children: Vec<Weighted<Node>>,
}

/// Expands the nodes of one stage on one thread.
pub(in crate::tower) struct Lifting {
    plan: Arc<Plan>,
    distances: Distances,
    matches: Matches,
    /// These two are set at the root of a list of fixed codes.
    on_fixed_points: Vec<Weighted<Code>>,
    filter: Option<Filter>,
}

impl Tree for Lifting {
    type Node = Counted;

    fn root(&self) -> Counted {
        Counted { node: Node::Root, orbit_size: BigUint::one() }
    }

    fn expand(&mut self, at: &Counted, visit: &mut Visit) -> Result<tree::Fork<Counted>, Halt> {
        let fork = self.fork(&at.node, visit)?.times(&at.orbit_size);
        let counted = |(node, orbit_size)| Counted { node, orbit_size };
        Ok(tree::Fork::new(fork.tally, fork.children.into_iter().map(counted).collect()))
    }

    fn is_leaf(&self, at: &Counted) -> bool {
        match (&at.node, &self.plan.work) {
            (Node::Partial(lifts, partial), Work::Lifts(climb)) => {
                lifts.is_whole(partial) && lifts.layer + 1 >= climb.lifter.filtration.top()
            }
            (node, _) => matches!(node, Node::Listed(_)),
        }
    }

    fn stratum(&self, _: &Counted) -> Stratum {
        Stratum { kind: 0, kept: PROBED_NODES }
    }

    fn class_size(&self, class: &Class, visit: &Visit, draws: &mut Draws) -> BigUint {
        match self.plan.symmetries() {
            Some(all) => class_size((&self.plan.space, all), class, draws, &visit.signals.abort),
            None => class.size(),
        }
    }
}

impl Lifting {
    pub(in crate::tower) fn new(plan: Arc<Plan>) -> Self {
        Self {
            distances: Distances::new(&plan.space, plan.floor, plan.kernel),
            matches: Matches::new(&plan.space, plan.goal, plan.kernel),
            on_fixed_points: Vec::new(),
            filter: None,
            plan,
        }
    }

    fn fork(&mut self, node: &Node, visit: &mut Visit) -> Result<Fork, Halt> {
        let lists = visit.lists;
        let stop = &visit.signals.abort;
        let plan = self.plan.clone();
        match (&plan.work, node) {
            (Work::Residues { residues, depth: 0 }, Node::Listed(code)) => {
                residues.shorten(code, &mut self.distances, stop).map(Fork::leaf)
            }
            (Work::Residues { residues, .. }, Node::Listed(dual)) => {
                residues.descend(dual, &mut self.distances, stop).map(Fork::leaf)
            }
            (Work::Residues { residues, depth }, _) => {
                let entry = |class: &Class, orbit: &Orbit| match depth {
                    0 => orbit.size.clone(),
                    _ => residues.centraliser.orbit_size(&class.aut_order),
                };
                let entries = lists[0].classes.iter().flat_map(|class| {
                    class
                        .orbits
                        .iter()
                        .map(move |at| (Node::Listed(Arc::new(at.code.clone())), entry(class, at)))
                });
                Ok(Fork::of(entries))
            }
            (Work::Lifts(climb), Node::Subcode(code, layer)) => {
                self.subcode(climb, (code, *layer), stop)
            }
            (Work::Lifts(climb), Node::Step(step)) => step_fork(climb, step, stop),
            (Work::Lifts(climb), Node::Partial(lifts, partial)) => {
                self.partial(climb, (lifts, partial), visit.sampler, stop)
            }
            (Work::Lifts(climb), _) if plan.goal.stage == Stage::Codes => {
                Ok(self.fixed_codes(climb, lists))
            }
            (Work::Lifts(climb), _) => self.bottom_layers(climb, lists, stop),
        }
    }

    /// The root of the last stage. The codes whose fixed code is not listed count as covered, if
    /// the size of the space is known.
    fn fixed_codes(&self, climb: &Climb, lists: &[&Tally]) -> Fork {
        let Some(&list) = lists.last() else { return Fork::default() };
        let filtration = &climb.lifter.filtration;
        let step = |class: &Class| {
            let step = steps::forced(filtration, class.code.clone(), filtration.top());
            (Node::Step(Arc::new(step)), class.size())
        };
        let mut fork = Fork::of(list.classes.iter().map(step));
        let count = self.plan.count.size().unwrap_or_default();
        fork.tally.covered = &count - (&list.covered).min(&count);
        fork
    }

    /// The root of a list of fixed codes.
    fn bottom_layers(
        &mut self,
        climb: &Climb,
        lists: &[&Tally],
        stop: &AtomicBool,
    ) -> Result<Fork, Halt> {
        let lifter = &climb.lifter;
        if let Some(given) = &climb.given {
            self.filter = Some(given.filter(lifter, stop)?);
            if climb.starts_from_given() {
                let layer = usize::from(lifter.filtration.is_by_involution());
                let node = |(code, orbit_size)| (Node::Subcode(Arc::new(code), layer), orbit_size);
                return Ok(Fork::of(given.parts(lifter, layer, stop)?.into_iter().map(node)));
            }
        }
        self.on_fixed_points = match (&climb.on_fixed_points, lists.last()) {
            (Some((_, centraliser)), Some(list)) => steps::orbits(centraliser, list, stop)?,
            _ => vec![(Code::zero(lifter.filtration.field, 0), BigUint::one())],
        };
        let residues =
            lists.iter().take_while(|list| !list.classes.is_empty()).flat_map(|list| &list.classes);
        Ok(Fork::of(residues.map(|class| {
            let bottom = lifter.filtration.in_bottom_layer(&class.code);
            (Node::Subcode(Arc::new(bottom), 0), climb.residue_group.orbit_size(&class.aut_order))
        })))
    }

    fn subcode(
        &mut self,
        climb: &Climb,
        (code, layer): (&Code, usize),
        stop: &AtomicBool,
    ) -> Result<Fork, Halt> {
        let lifter = &climb.lifter;
        let filtration = &lifter.filtration;
        let mut fork = Fork::default();
        let Some(distance) = self.distances.distance(code, stop)? else { return Ok(fork) };
        let next = layer + 1;
        let forced = || steps::forced(filtration, code.clone(), next);
        let steps = if layer == filtration.top() {
            return self.matched(climb, (code, distance), stop).map(Fork::leaf);
        } else if next == filtration.top() {
            return self.listed(climb, (&forced(), distance), stop).map(Fork::leaf);
        } else if next > filtration.middle() {
            vec![(forced(), BigUint::one())]
        } else if filtration.is_by_involution() {
            steps::on_fixed_points(filtration, code, &self.on_fixed_points)
        } else {
            steps::ascending(lifter, (code, next), &mut fork.tally.double_count, stop)?
        };
        fork.children =
            steps.into_iter().map(|(step, size)| (Node::Step(Arc::new(step)), size)).collect();
        Ok(fork)
    }

    /// A code stands for its orbit under the widened centraliser, and its class has the orbits under Z.
    fn matched(
        &mut self,
        climb: &Climb,
        (code, distance): (&Code, usize),
        stop: &AtomicBool,
    ) -> Result<Tally, Halt> {
        let mut tally = self.matches.tally((code, distance), Some(&climb.symmetries), stop)?;
        let Some(class) = tally.classes.first().cloned() else { return Ok(tally) };
        for map in &climb.lifter.filtration.normal.normalising {
            let form = climb.symmetries.normaliser.form(&code.image(|row| map.apply(row)), stop)?;
            let orbits = vec![Orbit { code: form.code, size: form.orbit }];
            tally.add_class(Class { orbits, ..class.clone() });
        }
        Ok(tally)
    }

    fn partial(
        &mut self,
        climb: &Climb,
        (lifts, partial): (&Arc<Lifts>, &Partial),
        sampler: &mut Sampler,
        stop: &AtomicBool,
    ) -> Result<Fork, Halt> {
        let lifter = &climb.lifter;
        let wanted = |partial| lifts.singly_even(partial).unwrap_or_else(|| lifts.size(partial));
        let is_last = lifts.layer == lifter.filtration.top();
        let mut fork = Fork::default();
        if let Some(code) = lifts.whole(partial) {
            let size = wanted(partial);
            if size != BigUint::ZERO {
                fork = self.subcode(climb, (&code, lifts.layer), stop)?.times(&size);
            }
            fork.tally.double_count.by_groups += lifts.size(partial);
            fork.tally.covered += if is_last { size } else { BigUint::ZERO };
            return Ok(fork);
        }
        let few = if self.plan.goal.classify { 1 } else { self.plan.limits.measured };
        let split = lifts.split((lifter, few), partial, sampler, stop)?;
        if is_last {
            fork.tally.covered = match lifts.singly_even(partial) {
                Some(all) => {
                    split.branches.iter().fold(all, |rest, (at, size)| rest - wanted(at) * *size)
                }
                None => split.struck.clone(),
            };
        }
        fork.tally.double_count.by_groups = split.struck;
        let node =
            |(branch, size): (Partial, usize)| (Node::Partial(lifts.clone(), branch), size.into());
        fork.children = split.branches.into_iter().map(node).collect();
        Ok(fork)
    }

    /// The entry of a fixed code in its list, which covers the codes above it.
    fn listed(
        &self,
        climb: &Climb,
        (step, distance): (&Step, usize),
        stop: &AtomicBool,
    ) -> Result<Tally, Halt> {
        let lifter = &climb.lifter;
        let covered = lifter.count(step);
        let admits = |filter: &Filter| filter.admits(lifter, &step.subcode, stop);
        if covered == BigUint::ZERO || !self.filter.as_ref().map_or(Ok(true), admits)? {
            return Ok(Tally::default());
        }
        let mut stabiliser = lifter.centraliser.stabiliser(&[&step.subcode], stop)?;
        let code = stabiliser.canonical.swap_remove(0);
        let orbits = vec![Orbit {
            code: code.clone(),
            size: lifter.centraliser.orbit_size(&stabiliser.order),
        }];
        let classes = vec![Class { code, distance, aut_order: stabiliser.order, orbits }];
        Ok(Tally {
            covered,
            by_distance: [(distance, BigUint::one())].into(),
            classes,
            ..Tally::default()
        })
    }
}

/// The dimension of the affine space says how many lifts the sieve has to account for.
fn step_fork(climb: &Climb, step: &Step, stop: &AtomicBool) -> Result<Fork, Halt> {
    let Some(lifts) = climb.lifter.lifts(step, stop)? else { return Ok(Fork::default()) };
    let all = lifts.all();
    let mut fork = Fork::of([(Node::Partial(Arc::new(lifts), Partial::empty()), BigUint::one())]);
    fork.tally.double_count.by_parents = all;
    Ok(fork)
}

impl Fork {
    fn leaf(tally: Tally) -> Self {
        Self { tally, children: Vec::new() }
    }

    fn of(children: impl IntoIterator<Item = Weighted<Node>>) -> Self {
        Self { tally: Tally::default(), children: children.into_iter().collect() }
    }

    fn times(mut self, orbit_size: &BigUint) -> Self {
        self.tally = self.tally.times(orbit_size);
        self.tally.double_count.by_parents *= orbit_size;
        self.tally.double_count.by_groups *= orbit_size;
        self.children.iter_mut().for_each(|(_, times)| *times *= orbit_size);
        self
    }
}
