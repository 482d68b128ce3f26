//! A search for the members of one prime order p whose types are not yet known.
//!
//! A member is built cycle by cycle. With its images chosen on some points, it ranges over a coset
//! H t, where H fixes those points. Conjugation by H keeps that coset, so each next image is tried
//! only once in an orbit of H. A coset is left when
//!
//! - tᵖ moves an orbit of H, so that no member has order p;
//! - the orbits of H leave no room for an unknown number of cycles; or
//! - p does not divide |H|. Its members of order p are then conjugate to powers of t, by Sylow.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::Draws;

use super::chain::{Link, Stabiliser};
use super::{Prime, note_powers};
use crate::equivalence::MAX_TREE_ENTRIES;
use crate::equivalence::points::Point;

/// The most look-ups for all primes together: about a second.
const MOST_LOOK_UPS: usize = 1 << 30;
/// The look-ups that one entry of a new chain costs.
const EACH_ENTRY: usize = 24;

pub(super) struct Backtrack<'a> {
    units: usize,
    primes: &'a mut [Prime],
    /// The place of p among the primes.
    sought: usize,
    draws: Draws,
    look_ups: usize,
    /// The entries in the chains that are kept.
    entries: usize,
    stop: &'a AtomicBool,
}

/// A cycle in the making, which has come from `start` to `end` in so many steps.
#[derive(Clone, Copy)]
struct Path {
    start: Point,
    end: Point,
    steps: usize,
}

impl<'a> Backtrack<'a> {
    /// Settles the primes in `group`, the largest first, as far as the limit allows.
    pub(super) fn run(
        group: &Stabiliser,
        units: usize,
        primes: &'a mut [Prime],
        stop: &'a AtomicBool,
    ) {
        let identity = Vec::from_iter(0..group.least.len() as Point);
        let draws = Draws::new(0);
        let mut search = Self { units, primes, sought: 0, draws, look_ups: 0, entries: 0, stop };
        for sought in (0..search.primes.len()).rev() {
            search.sought = sought;
            if search.coset(group, &identity).is_some() {
                search.primes[sought].is_settled = true;
            }
        }
    }

    fn prime(&self) -> &Prime {
        &self.primes[self.sought]
    }

    /// Searches H t, where t permutes the points that H fixes. `None` at the limit.
    fn coset(&mut self, group: &Stabiliser, t: &[Point]) -> Option<()> {
        self.look_ups += (self.prime().prime + 4) * t.len();
        if self.look_ups > MOST_LOOK_UPS || self.stop.load(Ordering::Relaxed) {
            return None;
        }
        if self.prime().is_settled || !self.may_have_news(group, t) {
            return Some(());
        }
        note_powers(t, self.units, self.primes);
        if !group.order.is_multiple_of(self.prime().prime as u128) {
            return Some(());
        }
        let start = group.links.borrow()[0].orbit.base();
        self.extend(group, t, Path { start, end: start, steps: 0 })
    }

    fn may_have_news(&self, group: &Stabiliser, t: &[Point]) -> bool {
        let (p, units, least) = (self.prime().prime, self.units, &group.least);
        let returns = |(point, &first): (usize, &Point)| {
            first as usize != point || least[(0..p).fold(point, |at, _| t[at] as usize)] == first
        };
        if !least.iter().enumerate().all(returns) {
            return false;
        }
        // t normalises H, so each member of the coset sends a point into the orbit of its image under t.
        let (mut moved, mut fixed) = (0, 0);
        for (point, orbits) in (0..).step_by(units).zip(least.chunks_exact(units)) {
            let size = group.sizes[point] as usize;
            if !orbits.contains(&least[t[point] as usize]) {
                moved += 1;
            } else if size == 1 {
                fixed += 1;
            } else if units == 1 && orbits[0] as usize == point {
                fixed += size % p;
            }
        }
        self.prime().lacks_any(usize::div_ceil(moved, p)..=(t.len() / units - fixed) / p)
    }

    /// Chooses the image of the path's end. H fixes the points before that.
    fn extend(&mut self, group: &Stabiliser, t: &[Point], mut path: Path) -> Option<()> {
        let p = self.prime().prime;
        while group.sizes[path.end as usize] == 1 {
            (path.end, path.steps) = (t[path.end as usize], path.steps + 1);
            match (path.end == path.start, path.steps == p) {
                (true, true) => return self.coset(group, t),
                (false, false) => {}
                _ => return Some(()),
            }
        }
        let (steps, mut next) = (path.steps + 1, vec![0; t.len()]);
        let closes = |point: &Point| t[*point as usize] == path.start;
        if steps == p {
            let orbit = group.least[path.end as usize];
            let last = (0..t.len() as Point).find(closes).expect("t is a permutation");
            if group.least[last as usize] != orbit {
                return Some(());
            }
        }
        let link = self.link(group, path.end)?;
        for point in &link.orbit.points {
            let image = t[*point as usize];
            let is_wanted = match closes(point) {
                true => steps == 1 || steps == p,
                false => steps < p && link.below.least[image as usize] == image,
            };
            if !is_wanted || self.prime().is_settled {
                continue;
            }
            let back = link.orbit.back(*point).expect("the point is in the orbit");
            back.iter().zip(t).for_each(|(&from, &to)| next[from as usize] = to);
            self.look_ups += t.len();
            if closes(point) {
                self.coset(&link.below, &next)?;
            } else {
                self.extend(&link.below, &next, Path { end: image, steps, ..path })?;
            }
        }
        (self.look_ups <= MOST_LOOK_UPS).then_some(())
    }

    fn link(&mut self, group: &Stabiliser, base: Point) -> Option<Rc<Link>> {
        if let Some(link) = group.known_link(base) {
            return Some(link);
        }
        let (link, entries) = group.new_link(base, &mut self.draws)?;
        self.look_ups += EACH_ENTRY * entries;
        if self.entries + entries <= MAX_TREE_ENTRIES {
            self.entries += entries;
            group.links.borrow_mut().push(Rc::clone(&link));
        }
        Some(link)
    }
}
