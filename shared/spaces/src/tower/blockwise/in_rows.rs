//! The nodes of the tree within a block that is built by rows.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use extremal_codes::Table;
use num_bigint::BigUint;
use num_integer::Integer;

use super::branches::Subcode;
use super::copies::Copies;
use super::measure::{packed, steps};
use super::plan::Plan;
use super::rows::{Choices, Descent, Kept, Means, Next, Partial, RowBlock};
use super::tail::Above;
use super::tree::{Kind, Node, Sums};
use crate::search::Tally;
use crate::tower::Halt;
use crate::tower::tree::{Fork, Purpose, Tree, Visit};

/// A block before the last is classified in one node, if that takes no more nodes than this.
const MAX_GATHERED: usize = 1 << 12;
/// A probe merges the orbits of a step so many at a time, so that it can leave most of them out.
const PROBED_ORBITS: usize = 16;

/// The depth at which the block began, and what a node within it stands for.
#[derive(Clone)]
pub(super) struct InBlock {
    depth: usize,
    pub(super) copies: Copies,
}

fn means<'a>(plan: &'a Plan, depth: usize, visit: &Visit<'a>) -> Means<'a> {
    Means {
        normaliser: plan.normaliser(),
        limits: plan.limits,
        seed: plan.goal.road,
        is_last: plan.is_whole_at(depth + 1),
        stop: &visit.signals.abort,
    }
}

fn only(child: Node) -> Fork<Node> {
    Fork::new(Tally::default(), vec![child])
}

impl Sums {
    pub(super) fn first_row(
        &mut self,
        subcode: &Subcode,
        block: &RowBlock,
        visit: &mut Visit,
    ) -> Result<Fork<Node>, Halt> {
        let means = means(&self.plan, subcode.depth, visit);
        let partial = Partial::above(block, &subcode.code, means)?;
        let gathers = !means.is_last && !partial.is_merged_to_the_end();
        visit.work += steps::CANONICAL_FORM;
        let at = InBlock { depth: subcode.depth, copies: subcode.copies.clone() };
        let start = Node(Kind::Rows(partial.into(), at));
        let gathered = if gathers { self.gathered(&start, visit)? } else { None };
        Ok(gathered.unwrap_or_else(|| only(start)))
    }

    /// One subcode for each class of those that the block ends in, unless it has too many nodes.
    fn gathered(&mut self, start: &Node, visit: &mut Visit) -> Result<Option<Fork<Node>>, Halt> {
        let mut pending = vec![start.clone()];
        let mut nodes = 0;
        let mut tally = Tally::default();
        let mut leaves = Vec::new();
        while let Some(node) = pending.pop() {
            if let Kind::Subcode(subcode) = node.0 {
                leaves.push(subcode);
                continue;
            }
            let fork = self.expand(&node, visit)?;
            nodes += fork.children + 1;
            if nodes > MAX_GATHERED {
                return Ok(None);
            }
            pending.extend(fork.all_children());
            tally.merge(fork.tally, self.plan.goal);
        }
        let mut classes: Vec<Subcode> = Vec::new();
        let mut numbers = HashMap::new();
        for leaf in leaves {
            visit.work += steps::CANONICAL_FORM;
            let form = self.plan.normaliser().form(&leaf.code, &visit.signals.abort)?;
            let number = *numbers.entry(form.code).or_insert(classes.len());
            match classes.get_mut(number) {
                Some(class) => class.copies.add(&leaf.copies),
                None => classes.push(Subcode { group: form.group, ..Subcode::clone(&leaf) }),
            }
        }
        Ok(Some(Fork::new(tally, classes.into_iter().map(Node::of).collect())))
    }

    pub(super) fn rows(
        &mut self,
        partial: &Partial,
        at: &InBlock,
        visit: &mut Visit,
    ) -> Result<Fork<Node>, Halt> {
        let plan = &*self.plan;
        let means = means(plan, at.depth, visit);
        if partial.is_whole() && !means.is_last {
            return Ok(only(Node::of(Subcode {
                depth: at.depth + 1,
                code: partial.code(),
                shape: Default::default(),
                copies: at.copies.clone(),
                group: Vec::from_iter(partial.is_rigid().then(|| plan.space().shift())),
            })));
        }
        let choices = match partial.next(means, visit)? {
            Next::Descent(root) => return Ok(only(Node(Kind::Descent(root.into(), at.clone())))),
            Next::Choices(choices) => choices,
        };
        let tally = Tally { double_count: choices.double_count(), ..Tally::default() };
        let orbits = choices.orbits.len();
        if choices.merges() && (visit.purpose == Purpose::Search || orbits <= PROBED_ORBITS) {
            let mut fork = self.merged((&choices, 0..orbits), at, visit)?;
            fork.tally.merge(tally, self.plan.goal);
            return Ok(fork);
        } else if choices.merges() {
            let (choices, at) = (Rc::new(choices), at.clone());
            let some = move |start: usize| {
                let some = start..orbits.min(start + PROBED_ORBITS);
                Node(Kind::Merging(choices.clone(), some, at.clone()))
            };
            return Ok(Fork::new(tally, (0..orbits).step_by(PROBED_ORBITS).map(some).collect()));
        }
        let passing =
            |(child, share): (Partial, _)| (Node(Kind::Rows(child.into(), at.clone())), share);
        let odd_child = choices.passing().map(passing);
        let children = choices.orbits.len();
        let choices = Rc::new((choices, packed(&partial.code())));
        let at = at.clone();
        let child = move |number| Node(Kind::Row(choices.clone(), number, at.clone()));
        Ok(Fork { tally, children, child: Box::new(child), odd_child })
    }

    pub(super) fn merged(
        &mut self,
        (choices, some): (&Choices, Range<usize>),
        at: &InBlock,
        visit: &mut Visit,
    ) -> Result<Fork<Node>, Halt> {
        let plan = &*self.plan;
        let partial = &choices.parent;
        let slot = &mut self.listers[at.depth - plan.steps()];
        let tools = (partial.lister(slot, plan.weights(), plan.limits), &mut self.tails.measurer);
        let merged = choices.merged((some, means(plan, at.depth, visit)), tools, visit)?;
        let mut tally = Tally::default();
        let mut ended = partial.completions().clone();
        let mut node = |kept: Kept| {
            ended -= kept.child.completions() * kept.covers;
            let gained = &at.copies.orbit_size * kept.orbit_size * kept.gain.rivals;
            let (orbit_size, remainder) = gained.div_rem(&kept.gain.equals.into());
            // It is the index of a stabiliser, so a remainder is a fault that must show.
            tally.double_count.by_parents += remainder;
            let copies = Copies { orbit_size, covers: &at.copies.covers * kept.covers };
            Node(Kind::Rows(kept.child.into(), InBlock { depth: at.depth, copies }))
        };
        let children = merged.taking.into_iter().map(&mut node).collect();
        let odd_child = merged.passing.map(|(kept, share)| (node(kept), share));
        let above = plan.codes_above(at.depth + 1, partial.whole_dimension());
        tally.covered = ended * &at.copies.covers * above;
        Ok(Fork { odd_child, ..Fork::new(tally, children) })
    }

    pub(super) fn row(
        &mut self,
        (choices, rows): &(Choices, Table),
        number: usize,
        at: &InBlock,
        visit: &mut Visit,
    ) -> Result<Fork<Node>, Halt> {
        let orbit = choices.orbits[number];
        let (child, is_in_order) = choices.take(orbit);
        let at = InBlock { depth: at.depth, copies: at.copies.times(orbit.size) };
        let stop = &visit.signals.abort;
        visit.work += steps::DISTANCE;
        if is_in_order
            && *child.completions() != BigUint::ZERO
            && !self.tails.measurer.is_light((rows, &choices.words(orbit)), visit.floor, stop)?
        {
            return Ok(only(Node(Kind::Rows(child.into(), at))));
        }
        let above = self.plan.codes_above(at.depth + 1, child.whole_dimension());
        let covered = at.copies.covers * child.completions() * above;
        Ok(Fork::leaf(Tally { covered, ..Tally::default() }))
    }

    pub(super) fn descend<T>(
        &mut self,
        root: &Rc<Partial>,
        work: impl FnOnce(&mut Descent, &mut Above) -> T,
    ) -> T {
        let slot = self.listers.last_mut().expect("a descent is in the last block");
        let lister = root.lister(slot, self.plan.weights(), self.plan.limits);
        let code = &root.code();
        let leaves = &mut Above { tails: &mut self.tails, code, rows: packed(code) };
        work(&mut Descent::new(root, lister, &mut self.path), leaves)
    }
}
