//! The tree of one stage. Each node stands for some number of equivalent ones, its *multiplicity*,
//! and whatever it yields counts that many times.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_codes::Code;
use extremal_codes::enumerators::Unnamed;
use num_bigint::BigUint;
use num_traits::One;

use super::given::Filter;
use super::lift::{Lifts, Partial, Step};
use super::stage::{Climb, Work};
use super::steps::{self, Weighted};
use super::witness::Sampler;
use super::{Distances, Halt, Tower};
use crate::normaliser::class_of;
use crate::search::{Class, Found, Orbit, Screen, Stage, Tally};

#[derive(Clone)]
pub(super) enum Node {
    Root,
    /// An entry of the list that a list of residues is made from.
    Listed(Arc<Code>),
    /// The part of some codes in this layer.
    Subcode(Arc<Code>, usize),
    Step(Arc<Step>),
    Partial(Arc<Lifts>, Partial),
}

impl Node {
    /// Whether it is sure to have no children, so that only its first position has any work.
    pub(super) fn is_leaf(&self, tower: &Tower) -> bool {
        match (self, &tower.work) {
            (Self::Partial(lifts, partial), Work::Lifts(climb)) => {
                lifts.is_whole(partial) && lifts.layer + 1 >= climb.lifter.filtration.top()
            }
            _ => matches!(self, Self::Listed(_)),
        }
    }
}

/// What a node yields, for a multiplicity of 1, and the nodes that follow it.
#[derive(Default)]
pub(super) struct Fork {
    pub(super) tally: Tally,
    pub(super) children: Vec<Weighted<Node>>,
}

/// Expands the nodes of one stage on one thread.
pub(super) struct Climber {
    pub(super) tower: Arc<Tower>,
    pub(super) sampler: Sampler,
    distances: Distances,
    screen: Screen,
    /// These two are set at the root of a list of fixed codes.
    on_fixed_points: Vec<Weighted<Code>>,
    filter: Option<Filter>,
}

impl Climber {
    pub(super) fn new(tower: Arc<Tower>) -> Self {
        Self {
            sampler: Sampler::new(tower.floor, tower.goal.witnesses),
            distances: Distances::new(&tower.space, tower.floor, tower.kernel),
            screen: Screen::new(&tower.space, tower.goal, tower.kernel),
            on_fixed_points: Vec::new(),
            filter: None,
            tower,
        }
    }

    /// `lists` are the results of the prerequisites. `None` if `stop` is raised first.
    pub(super) fn expand(
        &mut self,
        node: &Node,
        lists: &[&Tally],
        stop: &AtomicBool,
    ) -> Option<Fork> {
        let tower = self.tower.clone();
        let fork = match (&tower.work, node) {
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
                self.partial(climb, (lifts, partial), stop)
            }
            (Work::Lifts(climb), _) if tower.goal.stage == Stage::Codes => {
                Ok(self.fixed_codes(climb, lists))
            }
            (Work::Lifts(climb), _) => self.bottom_layers(climb, lists, stop),
        };
        match fork {
            Ok(fork) => Some(fork),
            Err(Halt::Stopped) => None,
            Err(Halt::TooLarge) => {
                Some(Fork::leaf(Tally { unclassified: Some(tower.floor), ..Tally::default() }))
            }
        }
    }

    /// The root of the last stage. The codes whose fixed code is not listed count as covered.
    fn fixed_codes(&self, climb: &Climb, lists: &[&Tally]) -> Fork {
        let Some(&list) = lists.last() else { return Fork::default() };
        let filtration = &climb.lifter.filtration;
        let step = |class: &Class| {
            let step = steps::forced(filtration, class.code.clone(), filtration.top());
            (Node::Step(Arc::new(step)), class.size())
        };
        let mut fork = Fork::of(list.classes.iter().map(step));
        let count = self.tower.count.size().unwrap_or_default();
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
                let layer = usize::from(lifter.filtration.field.characteristic() == 2);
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
        } else if filtration.field.characteristic() == 2 {
            steps::on_fixed_points(filtration, code, &self.on_fixed_points)
        } else {
            steps::ascending(lifter, (code, next), &mut fork.tally.double_count, stop)?
        };
        fork.children =
            steps.into_iter().map(|(step, size)| (Node::Step(Arc::new(step)), size)).collect();
        Ok(fork)
    }

    fn partial(
        &mut self,
        climb: &Climb,
        (lifts, partial): (&Arc<Lifts>, &Partial),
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
        let few = if self.tower.goal.classify { 1 } else { self.tower.limits.measured };
        let split = lifts.split((lifter, few), partial, &mut self.sampler, stop)?;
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

    fn matched(
        &mut self,
        climb: &Climb,
        (code, distance): (&Code, usize),
        stop: &AtomicBool,
    ) -> Result<Tally, Halt> {
        let mut tally =
            Tally { by_distance: [(distance, BigUint::one())].into(), ..Tally::default() };
        match self.screen.admits(code, distance, stop) {
            Ok(true) => {}
            Ok(false) => return Ok(Tally::default()),
            Err(Unnamed::Interrupted) => return Err(Halt::Stopped),
            Err(_) => tally.unclassified = Some(distance),
        }
        if !self.tower.goal.classify {
            tally.codes.push(Found { distance, position: BigUint::ZERO, code: code.clone() });
            return Ok(tally);
        }
        match class_of(&self.tower.space, &climb.symmetries, (code, distance), stop)
            .map_err(Halt::from)
        {
            Ok(class) => tally.classes.push(class),
            Err(Halt::TooLarge) => tally.unclassified = Some(distance),
            Err(stopped) => return Err(stopped),
        }
        Ok(tally)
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

    pub(super) fn times(mut self, multiplicity: &BigUint) -> Self {
        self.tally = self.tally.times(multiplicity);
        self.tally.double_count.by_parents *= multiplicity;
        self.tally.double_count.by_groups *= multiplicity;
        self.children.iter_mut().for_each(|(_, times)| *times *= multiplicity);
        self
    }
}
