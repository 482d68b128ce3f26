//! The cycle types of the elements of prime order in a group.
//!
//! Powers of random members supply types. The list for a prime p is then proved complete in one
//! of three ways:
//!
//! - A member's order has the whole p-part of the group's. The Sylow p-subgroups are then cyclic,
//!   so all subgroups of order p are conjugate and there is one type.
//! - Every number of p-cycles that fits into the group's orbits has been seen. In a group of even
//!   permutations only an even number of 2-cycles does.
//! - A backtrack search finds all other types, if that takes about a second at most.

mod backtrack;
mod chain;
mod random;

use std::collections::BTreeSet;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::atomic::AtomicBool;

use num_bigint::BigUint;

use super::orbits::Orbits;
use super::points::{Permutation, Point, for_each_cycle};
use super::{Group, Result, check_stop};
use backtrack::Backtrack;
use chain::Stabiliser;
use random::{Members, on_points};

/// The random members that are tried before the search, and after one that reached its limit.
const FIRST_SAMPLES: usize = 24;
const MOST_SAMPLES: usize = 4000;
const MOST_SAMPLED_POINTS: usize = 1 << 24;

/// The type p-(c,f) of a permutation of prime order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CycleType {
    /// p.
    pub prime: usize,
    /// c, the number of cycles of length p.
    pub cycles: usize,
    /// f, the number of fixed coordinates.
    pub fixed: usize,
}

impl fmt::Display for CycleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-({},{})", self.prime, self.cycles, self.fixed)
    }
}

/// The answer of [`Group::cycle_types`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CycleTypes {
    /// Types that do occur, ascending.
    pub types: Vec<CycleType>,
    /// The primes that may have more types, because the group was too large to prove otherwise.
    pub open_primes: Vec<usize>,
}

impl CycleTypes {
    /// Whether it is proved that no other type occurs.
    pub fn is_complete(&self) -> bool {
        self.open_primes.is_empty()
    }
}

/// What is known of the elements of one prime order.
struct Prime {
    prime: usize,
    /// The exponent of the prime in the group's order.
    exponent: u32,
    /// The numbers of cycles that fit into the orbits and have not been seen.
    lacking: BTreeSet<usize>,
    cycles: BTreeSet<usize>,
    is_settled: bool,
}

impl Prime {
    /// Notes the type of an element that moves so many coordinates.
    fn note(&mut self, moved: usize) {
        if self.lacking.remove(&(moved / self.prime)) {
            self.cycles.insert(moved / self.prime);
        }
        self.is_settled |= self.lacking.is_empty();
    }

    fn lacks_any(&self, cycles: RangeInclusive<usize>) -> bool {
        !cycles.is_empty() && self.lacking.range(cycles).next().is_some()
    }
}

impl Group {
    /// How the members of prime order permute the coordinates. Those that move none are left out.
    /// The order is that of the map itself: a negacyclic shift of two coordinates has order 4.
    pub fn cycle_types(&self, stop: &AtomicBool) -> Result<CycleTypes> {
        self.cycle_types_after(FIRST_SAMPLES, stop)
    }

    fn cycle_types_after(&self, samples: usize, stop: &AtomicBool) -> Result<CycleTypes> {
        let Some(first) = self.generators.first() else { return Ok(CycleTypes::default()) };
        let (length, units) = (first.monomial().length(), first.monomial().field().order() - 1);
        let generators: Vec<Permutation> = self.generators.iter().map(on_points).collect();
        let (mut primes, mut members) = (self.primes(length), Members::new(&generators));
        let is_settled = |primes: &[Prime]| primes.iter().all(|prime| prime.is_settled);
        let sample = |members: &mut Members, primes: &mut [Prime], samples: usize| {
            for _ in 0..samples.min(MOST_SAMPLED_POINTS / (length * units).max(1)) {
                if is_settled(primes) {
                    break;
                }
                check_stop(stop)?;
                note_powers(members.draw(), units, primes);
            }
            check_stop(stop)
        };
        generators.iter().take(samples).for_each(|map| note_powers(map, units, &mut primes));
        sample(&mut members, &mut primes, samples)?;
        let draw = |member: &mut [Point]| member.copy_from_slice(members.draw());
        if !is_settled(&primes)
            && let Ok(order) = u128::try_from(&self.order)
            && let Some(group) = Stabiliser::new((length * units, order), None, draw)
        {
            Backtrack::run(&group, units, &mut primes, stop);
        }
        sample(&mut members, &mut primes, MOST_SAMPLES)?;
        let mut answer = CycleTypes::default();
        for Prime { prime, cycles, is_settled, .. } in primes {
            let cycle_type = |cycles| CycleType { prime, cycles, fixed: length - prime * cycles };
            answer.types.extend(cycles.into_iter().map(cycle_type));
            answer.open_primes.extend((!is_settled).then_some(prime));
        }
        Ok(answer)
    }

    /// The primes that divide the order and fit into an orbit.
    fn primes(&self, length: usize) -> Vec<Prime> {
        let coordinates: Vec<Point> = (0..length as Point).collect();
        let mut orbits = Orbits::default();
        orbits.reset(length, &coordinates);
        let mut is_even = true;
        for generator in &self.generators {
            let images: Vec<Point> =
                generator.monomial().images().iter().map(|&i| i as Point).collect();
            orbits.join(&coordinates, &images);
            let mut transpositions = 0;
            for_each_cycle(&images, |cycle| transpositions += cycle.len() - 1);
            is_even &= transpositions % 2 == 0;
        }
        let mut sizes = vec![0; length];
        coordinates.iter().for_each(|&i| sizes[orbits.least(i) as usize] += 1);
        // Smaller primes are divided out first, so no composite number divides what is left.
        let mut left = self.order.clone();
        let primes = (2..=length).map(|prime| {
            let mut exponent = 0;
            while &left % prime == BigUint::ZERO {
                left /= prime;
                exponent += 1;
            }
            let most: usize = sizes.iter().map(|size| size / prime).sum();
            let fits = |cycles: &usize| !is_even || prime > 2 || cycles.is_multiple_of(2);
            let lacking = (1..=most).take_while(|_| exponent > 0).filter(fits).collect();
            Prime { prime, exponent, lacking, cycles: BTreeSet::new(), is_settled: false }
        });
        primes.filter(|prime| !prime.lacking.is_empty()).collect()
    }
}

/// The power of `member` that has order p turns the cycles whose length has the most factors p,
/// each by a multiple of a p-th of its length, and fixes the others.
fn note_powers(member: &[Point], units: usize, primes: &mut [Prime]) {
    let mut tallies = vec![(0, 0); primes.len()];
    for_each_cycle(member, |cycle| {
        let fitting =
            primes.iter().zip(&mut tallies).take_while(|(prime, _)| prime.prime <= cycle.len());
        for (&Prime { prime, .. }, (greatest, moved)) in fitting {
            let exponent =
                (1..).take_while(|&e| cycle.len().is_multiple_of(prime.pow(e))).count() as u32;
            if exponent > *greatest {
                (*greatest, *moved) = (exponent, 0);
            }
            let leaves_coordinate =
                cycle[0] as usize / units != cycle[cycle.len() / prime] as usize / units;
            if exponent > 0 && exponent == *greatest && leaves_coordinate {
                *moved += cycle.len();
            }
        }
    });
    for (prime, (exponent, moved)) in primes.iter_mut().zip(tallies) {
        prime.note(moved / units);
        prime.is_settled |= exponent == prime.exponent;
    }
}

#[cfg(test)]
mod tests {
    use extremal_algebra::{Draws, Element, Field, Monomial};

    use super::*;
    use crate::equivalence::{Equivalence, canonical_form};

    /// Samples find every type of a small group, and would hide a search that misses some.
    #[test]
    fn the_search_alone_finds_what_samples_do() {
        let stop = AtomicBool::new(false);
        for seed in 0..150 {
            let draws = &mut Draws::new(seed);
            let field = Field::new([2, 2, 3, 4, 5][draws.below(5)]).unwrap();
            let cycles = vec![1 + draws.below(4); 1 + draws.below(3)];
            let shift = Monomial::shift(field, &cycles, Element::ONE);
            let code = shift.span_of_orbits([draws.vector(field, shift.length())]);
            let group = canonical_form(&code, Equivalence::semilinear(field), &stop).unwrap().group;
            if group.order < 1_000_000_000u32.into() {
                let searched = group.cycle_types_after(0, &stop).unwrap();
                assert!(searched.is_complete());
                assert_eq!(
                    searched,
                    group.cycle_types_after(MOST_SAMPLES, &stop).unwrap(),
                    "{code:?}"
                );
            }
        }
    }
}
