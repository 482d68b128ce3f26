//! How far the sieve goes from one partial lift before the search branches.
//!
//! It goes to the end if that is little work. If not, it goes as deep as a smaller budget allows,
//! and takes one partial lift for each orbit. Where the group no longer pays, it stops as soon as
//! there are a few branches. The work is counted, never timed, so all machines branch alike.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, PoisonError};

use extremal_algebra::{Draws, Element, Matrix, Subspace, Vector};
use num_bigint::BigUint;

use super::digits::Radix;
use super::sieve::{Path, Run, Sieved, Strike};
use super::{Lifter, Lifts, wanted};
use crate::tower::witness::{Claim, Sampler, Waiting};
use crate::tower::{Halt, check};

/// The first rows of some lifts.
#[derive(Clone)]
pub(in crate::tower::layered) struct Partial {
    path: Path,
    /// Whether a stabiliser may still merge its branches.
    symmetric: bool,
}

/// The branches above a partial lift.
pub(in crate::tower::layered) struct Split {
    /// One for each orbit, with the orbit's size.
    pub(in crate::tower::layered) branches: Vec<(Partial, usize)>,
    /// The lifts that were struck, as counted by the sieve.
    pub(in crate::tower::layered) struck: BigUint,
}

/// A strike, kept until its witness is looked for.
pub(in crate::tower::layered) struct Struck {
    rank: u64,
    /// The variables that had a value.
    values: Vec<(usize, Element)>,
    /// Whether the strike claims to hold for all values of the others, and not only for zero.
    for_all: bool,
    coefficients: Vector,
}

impl Partial {
    /// No rows yet.
    pub(in crate::tower::layered) fn empty() -> Self {
        Self { path: Path::new(), symmetric: true }
    }
}

/// A run of the sieve that stayed within its budget.
struct Attempt {
    end: usize,
    sieved: Sieved,
    strikes: Vec<Struck>,
}

/// The attempt that the search branches after.
struct Branching {
    attempt: Attempt,
    /// The index of the first path of each orbit, and its size.
    orbits: Vec<(usize, usize)>,
    symmetric: bool,
}

impl Branching {
    fn one_by_one(attempt: Attempt, symmetric: bool) -> Self {
        Self {
            orbits: (0..attempt.sieved.kept.len()).map(|path| (path, 1)).collect(),
            attempt,
            symmetric,
        }
    }
}

impl Lifts {
    pub(in crate::tower::layered) fn is_whole(&self, partial: &Partial) -> bool {
        partial.path.len() == self.layout.levels.len()
    }

    /// The lift, if `partial` is a whole one.
    pub(in crate::tower::layered) fn whole(&self, partial: &Partial) -> Option<Subspace> {
        self.is_whole(partial).then(|| self.span(&partial.path, self.space.frame.leaders.len()))
    }

    fn span(&self, path: &[u8], rows: usize) -> Subspace {
        self.space.frame.subcode.clone().with(self.space.rows(&self.values(path), rows))
    }

    /// The number of lifts, from the dimension of their space.
    pub(in crate::tower::layered) fn all(&self) -> BigUint {
        self.space.size(self.space.variables())
    }

    /// The number of lifts that `partial` stands for, from the levels of the sieve.
    pub(in crate::tower::layered) fn size(&self, partial: &Partial) -> BigUint {
        self.size_after(partial.path.len())
    }

    fn size_after(&self, levels: usize) -> BigUint {
        self.space.size(self.layout.levels[levels..].iter().map(Vec::len).sum())
    }

    /// The same without the doubly even ones, if the search leaves those out.
    pub(in crate::tower::layered) fn singly_even(&self, partial: &Partial) -> Option<BigUint> {
        let left_out = self.doubly_even.as_ref()?;
        Some(wanted(&self.space, Some(left_out), &self.values(&partial.path)))
    }

    /// `few` is the number of whole lifts that are not worth splitting into orbits.
    pub(in crate::tower::layered) fn split(
        self: &Arc<Self>,
        (lifter, few): (&Lifter, usize),
        partial: &Partial,
        sampler: &mut Sampler,
        stop: &AtomicBool,
    ) -> Result<Split, Halt> {
        let Branching { attempt, orbits, symmetric } =
            self.branching((lifter, few), partial, sampler.bound(), stop)?;
        check(stop)?;
        let Attempt { end, sieved, strikes } = attempt;
        let ranked = |struck: Struck| (struck.rank, Box::new((self.clone(), struck)) as _);
        sampler.add(sieved.strikes, strikes.into_iter().map(ranked));
        if sampler.checks_all() {
            let mut watcher = |strike: Strike| {
                if check(stop).is_ok() {
                    sampler.check(&self.claim(&self.struck(strike)));
                }
                u64::MAX
            };
            self.run(
                &partial.path,
                Run { end, budget: u64::MAX, rank_bound: u64::MAX, watcher: &mut watcher },
            );
            check(stop)?;
        }
        let branch = |(first, size): (usize, usize)| {
            (Partial { path: sieved.kept[first].clone(), symmetric }, size)
        };
        let dropped = sieved.dropped.iter().enumerate().filter(|(_, count)| **count > 0);
        Ok(Split {
            branches: orbits.into_iter().map(branch).collect(),
            struck: dropped.map(|(level, &count)| self.size_after(level + 1) * count).sum(),
        })
    }

    /// Decides where to branch. Strikes up to the rank `bound` are recorded.
    fn branching(
        &self,
        (lifter, few): (&Lifter, usize),
        partial: &Partial,
        bound: u64,
        stop: &AtomicBool,
    ) -> Result<Branching, Halt> {
        let limits = &lifter.limits;
        let last = self.layout.levels.len();
        let attempt = |end, budget| self.attempt(&partial.path, (end, budget), bound);
        let in_orbits = |attempt: Attempt| {
            let orbits = self.stabiliser_orbits(lifter, partial, &attempt, stop)?;
            Ok(Branching { attempt, orbits, symmetric: true })
        };
        match attempt(last, limits.to_the_end) {
            Some(whole) if whole.sieved.kept.len() > few => return in_orbits(whole),
            Some(whole) => return Ok(Branching::one_by_one(whole, false)),
            None => {}
        }

        let next = partial.path.len() + 1;
        let mut early = attempt(next, u64::MAX).expect("the budget has no end");
        while early.sieved.kept.len() < limits.branches
            && early.end < last
            && let Some(further) = attempt(early.end + 1, limits.to_the_end)
        {
            early = further;
        }

        let ends = (next..last).filter(|&end| partial.symmetric && self.settled[end].is_some());
        // The larger the step, the more a deep split into orbits can save.
        let budget = limits.to_branch << (self.all().bits() / 24).min(3);
        let deepest = ends.map_while(|end| attempt(end, budget)).last();
        let Some(deepest) = deepest.filter(|deepest| deepest.sieved.kept.len() > 1) else {
            return Ok(Branching::one_by_one(early, partial.symmetric));
        };
        let deep = in_orbits(deepest)?;
        if 3 * deep.orbits.len() <= 2 * deep.attempt.sieved.kept.len() {
            return Ok(deep);
        }
        // The group has been of little use, as far as it was tried.
        let is_untried = deep.attempt.end < early.end;
        Ok(Branching::one_by_one(early, is_untried))
    }

    fn run(&self, start: &[u8], mut run: Run) -> Option<Sieved> {
        self.sieve.lock().unwrap_or_else(PoisonError::into_inner).run(start, self.seed, &mut run)
    }

    fn attempt(
        &self,
        start: &[u8],
        (end, budget): (usize, u64),
        mut bound: u64,
    ) -> Option<Attempt> {
        let rank_bound = bound;
        let mut strikes: Vec<Struck> = Vec::new();
        let mut watcher = |strike: Strike| {
            if strikes.len() >= 2 * Sampler::SIZE {
                bound =
                    strikes.select_nth_unstable_by_key(Sampler::SIZE, |struck| struck.rank).1.rank;
                strikes.truncate(Sampler::SIZE);
            }
            strikes.push(self.struck(strike));
            bound
        };
        let sieved = self.run(start, Run { end, budget, rank_bound, watcher: &mut watcher })?;
        Some(Attempt { end, sieved, strikes })
    }

    fn stabiliser_orbits(
        &self,
        lifter: &Lifter,
        partial: &Partial,
        attempt: &Attempt,
        stop: &AtomicBool,
    ) -> Result<Vec<(usize, usize)>, Halt> {
        let frame = &self.space.frame;
        let settled = |level: usize| Some((level, self.settled[level]?));
        let (start, before) = (0..=partial.path.len()).rev().find_map(settled).unwrap_or_default();
        let rows = self.settled[attempt.end].expect("orbits are taken where a submodule ends");
        let chosen = self.span(&partial.path, before);
        let next =
            frame.subcode.sum(&frame.corrections.row_space()).with(frame.leaders[..rows].to_vec());
        // S is the part of `chosen` in a layer. Above the middle, U is found from S in turn.
        let is_chosen = self.layer <= lifter.filtration.middle();
        let modules =
            [(next != self.envelope).then_some(&next), is_chosen.then_some(&self.envelope)];
        let modules = modules
            .into_iter()
            .flatten()
            .map(|module| lifter.filtration.modulo(module, self.free_layer));
        let modules = Vec::from_iter(modules);
        let codes = Vec::from_iter([&chosen].into_iter().chain(&modules));
        let group = match lifter.centraliser.stabiliser(&codes, stop) {
            Ok(stabiliser) => stabiliser.generators,
            Err(Halt::TooLarge) => Vec::new(),
            Err(stopped) => return Err(stopped),
        };
        self.orbits(&attempt.sieved.kept, start..attempt.end, &group, stop)
    }

    fn struck(&self, strike: Strike) -> Struck {
        Struck {
            rank: strike.rank,
            values: strike.layout.values(Radix::of(self.space.frame.field), &strike.path).collect(),
            for_all: !strike.layout.looks_ahead,
            coefficients: strike.table.coefficients.clone(),
        }
    }

    /// What a strike says of one of the lifts that it rules out.
    fn claim(&self, struck: &Struck) -> Claim<'_> {
        let frame = &self.space.frame;
        let mut draws = Draws::new(struck.rank);
        let mut values = match struck.for_all {
            true => draws.vector(frame.field.prime_field(), self.space.variables()),
            false => vec![Element::ZERO; self.space.variables()],
        };
        struck.values.iter().for_each(|&(variable, value)| values[variable] = value);
        let rows = self.space.rows(&values, frame.leaders.len());
        let word =
            Matrix::new(frame.field, frame.subcode.length(), rows).apply(&struck.coefficients);
        Claim { word, subcode: &frame.subcode, seed: struck.rank }
    }
}

impl Waiting for (Arc<Lifts>, Struck) {
    fn claim(&self) -> Claim<'_> {
        self.0.claim(&self.1)
    }
}
