//! The plain elements of the normaliser of σ: they turn and scale one cycle, exchange equal cycles,
//! or put xᵗ for x.

use std::collections::BTreeSet;

use extremal_algebra::{Element, Field, Monomial};
use extremal_codes::equivalence::Equivalence;
use num_bigint::BigUint;
use num_integer::Integer;

use crate::{Constituent, Cycle};

/// Each multiplier costs a canonical form.
const MAX_MULTIPLIERS: usize = 64;
/// Larger multipliers are not tried.
const MAX_EXPONENT: u64 = 4096;

/// The centraliser of σ among the monomial maps with some group of scalars, which holds σ's own. It
/// is a product of wreath products, one for each cycle length.
#[derive(Clone)]
pub(crate) struct Wreath {
    field: Field,
    pub(crate) shift: Monomial,
    pub(crate) cycles: Vec<Cycle>,
    /// The powers of one element, from 1.
    scalars: Vec<Element>,
}

/// A group of maps x ↦ xᵗ.
#[derive(Clone)]
pub(crate) struct Multipliers {
    /// The identity first.
    pub(crate) all: Vec<Monomial>,
    pub(crate) generators: Vec<Monomial>,
}

impl Multipliers {
    pub(crate) fn trivial(field: Field, length: usize) -> Self {
        Self { all: vec![Monomial::permutation(field, length, |i| i)], generators: Vec::new() }
    }
}

impl Wreath {
    /// `None` unless `shift` is an equivalence, with one twist for all cycles.
    pub(crate) fn new(shift: Monomial, notion: Equivalence) -> Option<Self> {
        let twist = |cycle: &Vec<usize>| shift.scalars()[cycle[cycle.len() - 1]];
        let twists = BTreeSet::from_iter(shift.cycles().iter().map(twist));
        (twists.len() == 1 && notion.contains(&shift.clone().into())).then(|| Self {
            field: shift.field(),
            cycles: Cycle::of(&shift),
            scalars: notion.scalars().collect(),
            shift,
        })
    }

    fn twist(&self) -> Element {
        self.shift.scalars()[self.cycles[0].points[self.cycle_length(0) - 1]]
    }

    pub(crate) fn cycle_length(&self, cycle: usize) -> usize {
        self.cycles[cycle].points.len()
    }

    /// The map that is σ if `turn`, times `scalar`, on one cycle, and fixes the others.
    fn on_cycle(&self, cycle: usize, turn: bool, scalar: Element) -> Monomial {
        let (shift, points) = (&self.shift, &self.cycles[cycle].points);
        Monomial::new(self.field, shift.length(), |i| match points.contains(&i) {
            false => (i, Element::ONE),
            true if turn => (shift.images()[i], self.field.mul(shift.scalars()[i], scalar)),
            true => (i, scalar),
        })
    }

    /// Generators of the *torus* of a cycle: the maps that only turn and scale it.
    pub(crate) fn torus_generators(&self, cycle: usize) -> impl Iterator<Item = Monomial> {
        let turn = (self.cycle_length(cycle) > 1).then(|| self.on_cycle(cycle, true, Element::ONE));
        turn.into_iter().chain(self.scalars.get(1).map(|&s| self.on_cycle(cycle, false, s)))
    }

    /// The whole torus of a cycle.
    pub(crate) fn torus(&self, cycle: usize) -> Vec<Monomial> {
        let turn = self.on_cycle(cycle, true, Element::ONE);
        let turns = |&scalar: &Element| {
            let first = self.on_cycle(cycle, false, scalar);
            std::iter::successors(Some(first), |map| Some(map.then(&turn)))
                .take(self.cycle_length(cycle))
        };
        self.scalars.iter().flat_map(turns).collect()
    }

    pub(crate) fn torus_order(&self, cycle: usize) -> usize {
        self.cycle_length(cycle) * self.scalars.len()
    }

    /// Moves each of these equal cycles onto the next.
    fn rotation(&self, cycles: &[usize]) -> Monomial {
        let mut images: Vec<usize> = (0..self.shift.length()).collect();
        for (&from, &to) in cycles.iter().zip(cycles.iter().cycle().skip(1)) {
            let pairs = self.cycles[from].points.iter().zip(&self.cycles[to].points);
            pairs.for_each(|(&point, &image)| images[point] = image);
        }
        Monomial::permutation(self.field, images.len(), |i| images[i])
    }

    fn by_length(&self, cycles: &[usize]) -> Vec<Vec<usize>> {
        let mut cycles = cycles.to_vec();
        cycles.sort_by_key(|&cycle| self.cycle_length(cycle));
        let equal = |&a: &usize, &b: &usize| self.cycle_length(a) == self.cycle_length(b);
        cycles.chunk_by(equal).map(<[_]>::to_vec).collect()
    }

    /// Generators of the subgroup that moves only these cycles.
    pub(crate) fn generators(&self, cycles: &[usize]) -> Vec<Monomial> {
        let mut generators = Vec::new();
        for equal in self.by_length(cycles) {
            generators.extend(self.torus_generators(equal[0]));
            generators.extend((equal.len() > 1).then(|| self.rotation(&equal[..2])));
            generators.extend((equal.len() > 2).then(|| self.rotation(&equal)));
        }
        generators
    }

    /// The order of that subgroup.
    pub(crate) fn order(&self, cycles: &[usize]) -> BigUint {
        let factors = |equal: Vec<usize>| {
            (1..=equal.len()).map(move |count| BigUint::from(count * self.torus_order(equal[0])))
        };
        self.by_length(cycles).into_iter().flat_map(factors).product()
    }

    /// Generators of a group that fixes every submodule on these cycles: σ, the scalars, and the tori of
    /// the other cycles. Its order is a multiple of the number that is returned.
    pub(crate) fn fixing_all_on(&self, cycles: &[usize]) -> (Vec<Monomial>, BigUint) {
        let scalar =
            |&scalar: &Element| Monomial::new(self.field, self.shift.length(), |i| (i, scalar));
        let mut generators =
            Vec::from_iter([self.shift.clone()].into_iter().chain(self.scalars.get(1).map(scalar)));
        let turns = cycles
            .iter()
            .fold(BigUint::from(1u8), |turns, &cycle| turns.lcm(&self.cycle_length(cycle).into()));
        let mut order = turns * self.scalars.len();
        for other in (0..self.cycles.len()).filter(|other| !cycles.contains(other)) {
            generators.extend(self.torus_generators(other));
            order *= self.torus_order(other);
        }
        (generators, order)
    }

    /// Multipliers that keep every constituent.
    pub(crate) fn multipliers(&self) -> Multipliers {
        let (field, length, twist) = (self.field, self.shift.length(), self.twist());
        let turns = (1..).find(|&power| field.pow(twist, power) == Element::ONE).unwrap_or(1);
        let order = self.cycles.iter().try_fold(1, |order: u64, cycle| {
            Some(order.lcm(&((cycle.points.len() * turns) as u64))).filter(|&lcm| lcm < 1 << 32)
        });
        let map = |t: u64| {
            let mut entries = vec![(0, Element::ONE); length];
            for Cycle { points, .. } in &self.cycles {
                for (i, &point) in points.iter().enumerate() {
                    let (wraps, place) = (i * t as usize).div_rem(&points.len());
                    entries[point] = (points[place], field.pow(twist, wraps));
                }
            }
            Monomial::new(field, length, |i| entries[i])
        };
        let Some(order) = order else { return Multipliers::trivial(field, length) };
        let components: Vec<_> =
            Constituent::of(&self.cycles).iter().map(|c| c.component(&self.cycles)).collect();
        let (mut group, mut generators) = (BTreeSet::from([1]), Vec::new());
        for t in (2..order.min(MAX_EXPONENT)).filter(|t| t.gcd(&order) == 1) {
            let powers = std::iter::successors(Some(t), |power| Some(power * t % order));
            let cosets: Vec<u64> =
                powers.take_while(|power| !group.contains(power)).take(MAX_MULTIPLIERS).collect();
            let keeps_constituents = || {
                let map = map(t);
                components.iter().all(|space| space.contains(&map.apply(&space.basis()[0])))
            };
            if !cosets.is_empty()
                && (cosets.len() + 1) * group.len() <= MAX_MULTIPLIERS
                && field.pow(twist, t as usize) == twist
                && keeps_constituents()
            {
                let products = cosets.iter().flat_map(|a| group.iter().map(move |b| a * b % order));
                group.extend(products.collect::<Vec<_>>());
                generators.push(map(t));
            }
        }
        Multipliers { all: group.into_iter().map(map).collect(), generators }
    }
}
