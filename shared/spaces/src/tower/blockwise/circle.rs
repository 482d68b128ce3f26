//! A block of length 2 over a field K with a Hermitian form, as on two cycles.
//!
//! Its self-dual submodules are spanned by (a, b gᵉ), where g generates the n = √|K| + 1 elements
//! of norm 1. The normaliser acts on e by affine maps modulo n, so its orbits take only integer
//! arithmetic, however large K is.

use std::collections::HashMap;
use std::sync::Arc;

use extremal_algebra::{Draws, Element, Monomial, Poly, Vector};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::listing::BlockAction;
use super::orbits::{Action, Carried};
use crate::blocks::Block;
use crate::search::{index_of, walked_sizes};
use crate::{Cycle, Duality, Space};

/// The most points, once the turns of one cycle are divided out.
const MAX_POINTS: u64 = 1 << 24;

pub(super) struct Circle {
    shift: Monomial,
    cycles: [Cycle; 2],
    factor: Poly,
    /// The word (a, b).
    base: Vector,
    generator: Poly,
    /// n.
    pub(super) size: u64,
    /// The logarithms of the first ⌈√n⌉ powers of g.
    baby_steps: HashMap<Poly, u64>,
}

/// A map, and what it does to exponents: e ↦ `factor` · e + `offset`.
#[derive(Clone)]
struct Turn {
    map: Monomial,
    factor: u64,
    offset: u64,
}

/// A group on a circle. The points are the exponents modulo one translation in the group.
pub(super) struct OnCircle {
    circle: Arc<Circle>,
    generators: Vec<Turn>,
    points: u64,
    /// The powers of that translation. The i-th takes i · `points` from an exponent.
    corrections: Vec<Monomial>,
}

impl Circle {
    /// `None` unless `block` is a whole circle.
    pub(super) fn of(space: &Space, block: &Block) -> Option<Self> {
        let [constituent] = &block.constituents[..] else { return None };
        let (field, shift, factor) = (space.field(), space.shift(), constituent.factor.clone());
        let order = BigUint::from(field.order()).pow(factor.degree() as u32);
        let (root, index) = (order.sqrt(), index_of(block));
        let met =
            Cycle::of(&shift).into_iter().zip(&constituent.exponents).filter(|(_, e)| **e > 0);
        let cycles: [Cycle; 2] = met.map(|(cycle, _)| cycle).collect::<Vec<_>>().try_into().ok()?;
        let size = (&root + 1u8).to_u64()?;
        let whole = space.duality() == Duality::SelfDual
            && constituent.is_field()
            && root.pow(2) == order
            && size / cycles[0].points.len() as u64 <= MAX_POINTS
            && index.spans.total() == size.into()
            && walked_sizes(block)?.of(factor.degree()) == size.into();
        let base = whole.then(|| index.members(&[]).next())??.into_rows().swap_remove(0);
        // z^(√|K| − 1) has norm 1, and is any such element equally often.
        let mut draws = Draws::new(0);
        let random = || Poly::new(field, draws.vector(field, factor.degree()));
        let primes = prime_factors(size);
        let is_generator =
            |g: &Poly| primes.iter().all(|p| !g.pow_mod(&(size / p).into(), &factor).is_one());
        let generator = std::iter::repeat_with(random)
            .filter(|z| !z.is_zero())
            .map(|z| z.pow_mod(&(&root - 1u8), &factor))
            .find(is_generator)?;
        let next = |power: &Poly| Some(&(power * &generator) % &factor);
        let baby_steps =
            std::iter::successors(Some(Poly::one(field)), next).zip(0..=size.isqrt()).collect();
        Some(Self { shift, cycles, factor, base, generator, size, baby_steps })
    }

    fn word(&self, exponent: u64) -> Vector {
        let (mut word, cycle) = (self.base.clone(), &self.cycles[1]);
        let power = self.generator.pow_mod(&exponent.into(), &self.factor);
        cycle.write(&(&cycle.read(&self.base) * &power), &mut word);
        word
    }

    /// The e of the submodule that `word` spans, by Shanks's baby and giant steps.
    fn exponent(&self, word: &[Element]) -> Option<u64> {
        let times = |a: &Poly, b: &Poly| &(a * b) % &self.factor;
        let [[a, b], [u, v]] =
            [&self.base, word].map(|w| self.cycles.each_ref().map(|c| c.read(w)));
        let mut power = times(&times(&v, &a), &times(&u, &b).inverse_mod(&self.factor)?);
        let stride = self.size.isqrt() + 1;
        let giant = self.generator.pow_mod(&(self.size - stride).into(), &self.factor);
        (0..stride).find_map(|giants| {
            let found = self.baby_steps.get(&power).map(|e| (giants * stride + e) % self.size);
            power = times(&power, &giant);
            found
        })
    }

    /// The action of `group`, which keeps the block.
    pub(super) fn under(self: &Arc<Self>, group: &[Monomial]) -> OnCircle {
        let (size, field) = (self.size, self.shift.field());
        let turn = |map: &Monomial| {
            let [offset, next] = [0, 1].map(|exponent| {
                self.exponent(&map.apply(&self.word(exponent))).expect("the map keeps the circle")
            });
            Turn { map: map.clone(), factor: (next + size - offset) % size, offset }
        };
        let generators: Vec<Turn> = group.iter().map(turn).collect();
        let identity = Monomial::permutation(field, self.shift.length(), |i| i);
        let (mut translation, mut offset) = (identity.clone(), 0);
        for other in generators.iter().filter(|turn| turn.factor == 1) {
            if (offset + other.offset).gcd(&size) < offset.gcd(&size) {
                (translation, offset) = (translation.then(&other.map), offset + other.offset);
            }
        }
        let points = offset.gcd(&size);
        let mut corrections = vec![identity.clone(); (size / points) as usize];
        let mut power = identity;
        for times in 1..size / points {
            power = power.then(&translation);
            corrections[((size - times * offset % size) / points) as usize] = power.clone();
        }
        OnCircle { circle: self.clone(), generators, points, corrections }
    }
}

impl OnCircle {
    /// The image of an exponent as whole periods and a point.
    fn moved(&self, point: usize, generator: usize) -> (usize, usize) {
        let Turn { factor, offset, .. } = self.generators[generator];
        let image = (u128::from(factor) * point as u128 + u128::from(offset))
            % u128::from(self.circle.size);
        let (periods, point) = (image as u64).div_rem(&self.points);
        (periods as usize, point as usize)
    }
}

impl Carried for OnCircle {
    fn carrier(&self, point: usize, generator: usize) -> Monomial {
        self.generators[generator].map.then(&self.corrections[self.moved(point, generator).0])
    }
}

impl Action for OnCircle {
    fn points(&self) -> usize {
        self.points as usize
    }

    fn generators(&self) -> usize {
        self.generators.len()
    }

    fn image(&self, point: usize, generator: usize) -> usize {
        self.moved(point, generator).1
    }

    fn orbit_size(&self, _: usize) -> u64 {
        self.corrections.len() as u64
    }
}

impl BlockAction for OnCircle {
    fn basis(&self, point: usize) -> Vec<Vector> {
        let circle = &self.circle;
        let next = |word: &Vector| Some(circle.shift.apply(word));
        let shifts = std::iter::successors(Some(circle.word(point as u64)), next);
        shifts.take(circle.factor.degree()).collect()
    }
}

pub(super) fn prime_factors(mut number: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    for divisor in 2..=number.isqrt() {
        while number.is_multiple_of(divisor) {
            primes.push(divisor);
            number /= divisor;
        }
    }
    primes.extend((number > 1).then_some(number));
    primes
}
