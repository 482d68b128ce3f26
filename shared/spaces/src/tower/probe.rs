//! A random probe of the tree of a stage: Knuth's estimator, with a few nodes at each depth.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use extremal_algebra::Draws;
use extremal_words::ratio;
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::Tower;
use super::tree::{Climber, Node};
use crate::normaliser::class_size;
use crate::search::{Class, Probe, Stage, Tally};

/// The nodes that a probe expands at each depth.
const NODES: usize = 8;

/// `None` if `stop` is raised first.
pub(crate) fn probe(
    tower: &Arc<Tower>,
    lists: &[&Tally],
    draws: &mut Draws,
    stop: &AtomicBool,
) -> Option<Probe> {
    let mut climber = Climber::new(tower.clone());
    climber.sampler.listen(false);
    let (mut probe, is_last) = (Probe::default(), tower.goal.stage == Stage::Codes);
    let mut nodes = vec![(Node::Root, BigUint::one())];
    // How many nodes of the tree each of `nodes` was drawn from.
    let mut copies = 1.0;
    while !nodes.is_empty() {
        let mut children = Vec::new();
        for (node, multiplicity) in nodes {
            let clock = Instant::now();
            let fork = climber.expand(&node, lists, stop)?.times(&multiplicity);
            probe.seconds += copies * clock.elapsed().as_secs_f64();
            let matches = fork.tally.matches();
            probe.matches += copies * matches.to_f64().unwrap_or(f64::INFINITY);
            let classes = &fork.tally.classes;
            let size = |class: &Class| match tower.symmetries().filter(|_| is_last) {
                Some(symmetries) => class_size((&tower.space, symmetries), class, draws, stop),
                None => class.size(),
            };
            let size: BigUint = classes.iter().map(size).sum();
            if !classes.is_empty() {
                probe.classes += copies * classes.len() as f64 * ratio(&matches, &size);
            }
            children.extend(fork.children);
        }
        let all = children.len();
        let drawn = all.min(NODES);
        let offset = draws.below(all.max(1));
        nodes = (0..drawn)
            .map(|index| children[(offset + index * all / drawn) % all].clone())
            .collect();
        copies *= all as f64 / drawn.max(1) as f64;
    }
    Some(probe)
}
