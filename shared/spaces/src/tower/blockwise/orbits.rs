//! The orbits of a group on numbered points, and elements of their stabilisers.

use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::{Draws, Monomial};

/// How many random elements stand for a stabiliser, besides the generators that lie in it.
const SAMPLES: usize = 5;
/// Further generators are multiplied into these, since each one costs a pass over the points.
const MAX_GENERATORS: usize = 16;

/// A group of monomial maps that acts on the points from 0 on.
pub(super) trait Action {
    fn points(&self) -> usize;

    /// The generators that may move a point.
    fn generators(&self) -> usize;

    fn image(&self, point: usize, generator: usize) -> usize;

    /// How many subcodes `point` stands for.
    fn orbit_size(&self, _point: usize) -> u64 {
        1
    }
}

/// An action whose maps are at hand, so that stabilisers can be made from them.
pub(super) trait Carried: Action {
    /// A map that takes `point` to its image.
    fn carrier(&self, point: usize, generator: usize) -> Monomial;
}

#[derive(Clone, Copy)]
pub(super) struct Orbit {
    /// Its least point.
    pub(super) point: usize,
    /// The number of subcodes in it.
    pub(super) size: u64,
}

pub(super) struct Orbits {
    pub(super) orbits: Vec<Orbit>,
    /// A Schreier forest: for each point but the first of an orbit, a point and a generator that
    /// lead to it.
    parents: Vec<(u32, u32)>,
}

impl Orbits {
    const UNSEEN: u32 = u32::MAX;

    /// `None` if `stop` was raised.
    pub(super) fn of(action: &(impl Action + ?Sized), stop: &AtomicBool) -> Option<Self> {
        let mut parents = vec![(Self::UNSEEN, 0); action.points()];
        let (mut orbits, mut queue) = (Vec::new(), std::collections::VecDeque::new());
        for first in 0..action.points() {
            if parents[first].0 != Self::UNSEEN {
                continue;
            }
            parents[first].0 = first as u32;
            queue.push_back(first);
            let mut size = 0;
            while let Some(point) = queue.pop_front() {
                if stop.load(Ordering::Relaxed) {
                    return None;
                }
                size += action.orbit_size(point);
                for generator in 0..action.generators() {
                    let image = action.image(point, generator);
                    if parents[image].0 == Self::UNSEEN {
                        parents[image] = (point as u32, generator as u32);
                        queue.push_back(image);
                    }
                }
            }
            orbits.push(Orbit { point: first, size });
        }
        Some(Self { orbits, parents })
    }

    /// Maps that fix `first`, the point of an orbit, with those that are `idle` on all points. They
    /// mostly generate its stabiliser. If they do not, a search is slower and still exact.
    pub(super) fn stabiliser(
        &self,
        action: &(impl Carried + ?Sized),
        first: usize,
        idle: &[Monomial],
    ) -> Vec<Monomial> {
        let (fixing, moving): (Vec<usize>, Vec<usize>) =
            (0..action.generators()).partition(|&g| action.image(first, g) == first);
        let mut maps: Vec<Monomial> = fixing.iter().map(|&g| action.carrier(first, g)).collect();
        if let Some(&start) = moving.first() {
            let mut draws = Draws::new(first as u64);
            let (mut point, mut walk) = (action.image(first, start), action.carrier(first, start));
            for _ in 0..SAMPLES {
                for _ in 0..action.generators() + draws.below(8) {
                    let generator = draws.below(action.generators());
                    walk = walk.then(&action.carrier(point, generator));
                    point = action.image(point, generator);
                }
                maps.push(self.led_back(action, walk.clone(), point));
            }
        }
        few(maps.into_iter().chain(idle.iter().cloned()))
    }

    /// `map`, and then the way from `point` to the first of its orbit.
    fn led_back(
        &self,
        action: &(impl Carried + ?Sized),
        map: Monomial,
        mut point: usize,
    ) -> Monomial {
        let mut way: Option<Monomial> = None;
        while self.parents[point].0 as usize != point {
            let (parent, generator) = self.parents[point];
            point = parent as usize;
            let step = action.carrier(point, generator as usize);
            way = Some(way.map_or_else(|| step.clone(), |way| step.then(&way)));
        }
        way.map_or_else(|| map.clone(), |way| map.then(&way.inverse()))
    }
}

/// At most [`MAX_GENERATORS`] distinct maps from the group that `maps` generate.
fn few(maps: impl Iterator<Item = Monomial>) -> Vec<Monomial> {
    let mut kept: Vec<Monomial> = Vec::new();
    for (index, map) in maps.enumerate() {
        if map.is_scalar() || kept.contains(&map) {
        } else if kept.len() < MAX_GENERATORS {
            kept.push(map);
        } else {
            let host = &mut kept[index % MAX_GENERATORS];
            *host = host.then(&map);
        }
    }
    kept
}
