//! A random probe of the tree of a stage.
//!
//! It goes down with a few nodes of each kind, each standing for the many that were passed over
//! (Knuth's estimator, stratified as by Chen). Probes are independent, so their spread gives the error.

use std::collections::BTreeMap;
use std::time::Instant;

use extremal_algebra::Draws;

use super::Halt;
use super::tree::{Fork, Purpose, Stratum, Tree, Visit};
use super::witness::Sampler;
use crate::search::{Goal, Probe, Signals, Tally, resample};

/// A node, and how many nodes of the tree it was drawn from.
type Drawn<T> = (<T as Tree>::Node, f64);

pub(super) fn probe<T: Tree>(
    tree: &mut T,
    visit: &mut Visit,
    draws: &mut Draws,
) -> Result<Probe, Halt> {
    let mut probe = Probe::default();
    let mut nodes = vec![(tree.root(), 1.0)];
    while !nodes.is_empty() {
        let mut children = Vec::new();
        for (node, copies) in nodes {
            visit.sampler.listen(false);
            visit.check_budget()?;
            if tree.tail_span(&node).is_some() {
                probe.add(tree.probe_tail(&node, visit, draws)?, copies);
                continue;
            }
            let clock = Instant::now();
            let work = visit.work;
            let fork = match tree.expand(&node, visit) {
                Err(Halt::TooLarge) => Fork::leaf(Tally::default()),
                fork => fork?,
            };
            let cost = Probe::of_cost(clock.elapsed(), visit.work - work);
            probe.add(cost, copies);
            probe.add(yield_of(tree, &fork.tally, visit, draws), copies);
            match tree.shared(&node, visit)? {
                Some(shared) => children.extend(shared.map(|(node, share)| (node, copies * share))),
                None => draw_children(tree, (&fork, copies), &mut children, draws),
            }
        }
        nodes = thin(tree, children, draws);
    }
    Ok(probe)
}

/// The work that one probe with a fixed seed puts a tree at. It is infinite if the probe itself takes
/// more than `budget`.
pub(super) fn counted_work(
    mut tree: impl Tree,
    lists: &[&Tally],
    (goal, floor): (Goal, usize),
    budget: u64,
) -> f64 {
    let (signals, sampler) = (&Signals::default(), &mut Sampler::new(floor, goal.witnesses));
    let visit =
        &mut Visit { lists, floor, signals, sampler, purpose: Purpose::Plan(budget), work: 0 };
    probe(&mut tree, visit, &mut Draws::new(0)).map_or(f64::INFINITY, |probe| probe.work)
}

/// All that a tree without tails yields, unless that takes more work than `budget`.
pub(super) fn counted_list(
    mut tree: impl Tree,
    (goal, floor): (Goal, usize),
    budget: u64,
) -> Option<Tally> {
    let (signals, sampler) = (&Signals::default(), &mut Sampler::new(floor, goal.witnesses));
    let visit =
        &mut Visit { lists: &[], floor, signals, sampler, purpose: Purpose::Plan(budget), work: 0 };
    let mut pending = vec![tree.root()];
    let mut list = Tally::default();
    while let Some(node) = pending.pop() {
        visit.check_budget().ok()?;
        let fork = tree.expand(&node, visit).ok()?;
        pending.extend(fork.all_children());
        list.merge(fork.tally, goal);
    }
    Some(list)
}

/// The matches and the classes that a tally stands for. Its first class is taken for all.
fn yield_of<T: Tree>(tree: &T, tally: &Tally, visit: &Visit, draws: &mut Draws) -> Probe {
    let size = tally.classes.first().map(|class| tree.class_size(class, visit, draws));
    Probe::of_matches(&tally.matches(), size.as_ref())
}

fn draw_children<T: Tree>(
    tree: &T,
    (fork, copies): (&Fork<T::Node>, f64),
    children: &mut Vec<Drawn<T>>,
    draws: &mut Draws,
) {
    children.extend(fork.odd_child.iter().map(|(node, _)| (node.clone(), copies)));
    if fork.children == 0 {
        return;
    }
    let all = fork.children;
    let drawn = all.min(tree.stratum(&(fork.child)(0)).kept);
    let offset = draws.below(all);
    let child = |index: usize| (fork.child)((offset + index * all / drawn) % all);
    children.extend((0..drawn).map(|index| (child(index), copies * all as f64 / drawn as f64)));
}

/// Resampling within each stratum, which keeps every node's expected copies.
fn thin<T: Tree>(tree: &T, nodes: Vec<Drawn<T>>, draws: &mut Draws) -> Vec<Drawn<T>> {
    let mut strata = BTreeMap::<Stratum, Vec<Drawn<T>>>::new();
    nodes
        .into_iter()
        .for_each(|drawn| strata.entry(tree.stratum(&drawn.0)).or_default().push(drawn));
    strata.into_iter().flat_map(|(stratum, nodes)| resample(nodes, stratum.kept, draws)).collect()
}
