//! The field K = GF(q)\[x\] / f of a constituent, by Zech's logarithms.

use extremal_algebra::{Element, Poly};
use extremal_codes::short::{Arithmetic, Word};
use num_bigint::BigUint;

use crate::Cycle;
use crate::tower::blockwise::circle::prime_factors;

/// An element of K, as its logarithm to the base of one generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Log(pub(super) u32);

impl Log {
    /// It is so large that a sum with it is still past every logarithm.
    pub(super) const ZERO: Self = Self(1 << 30);
    pub(super) const ONE: Self = Self(0);

    pub(super) fn is_zero(self) -> bool {
        self == Self::ZERO
    }
}

pub(super) struct ConstituentField {
    factor: Poly,
    generator: Poly,
    /// |K| − 1.
    pub(super) units: u32,
    /// 1 + a, for each unit a and then for zero.
    successors: Vec<Log>,
    minus_one: Log,
}

/// The words on one cycle that stand for the elements of K. That of zero comes last.
pub(super) struct Spelling(Vec<Word>);

impl Spelling {
    #[inline]
    pub(super) fn word(&self, element: Log) -> Word {
        self.0[(element.0 as usize).min(self.0.len() - 1)]
    }

    /// The word of a product.
    #[inline]
    pub(super) fn product(&self, a: Log, b: Log) -> Word {
        let sum = a.0 + b.0;
        self.word(Log(sum.min(sum.wrapping_sub(self.0.len() as u32 - 1))))
    }

    /// The element that `word` stands for. It takes a pass over K.
    pub(super) fn element(&self, word: Word) -> Log {
        let units = &self.0[..self.0.len() - 1];
        units.iter().position(|&other| other == word).map_or(Log::ZERO, |log| Log(log as u32))
    }
}

impl ConstituentField {
    /// The field, with its spelling on a `cycle` whose modulus `factor` divides once.
    pub(super) fn new(factor: &Poly, cycle: &Cycle, arithmetic: Arithmetic) -> (Self, Spelling) {
        let base = factor.field();
        let order = base.order().pow(factor.degree() as u32);
        let units = order as u32 - 1;
        let mut field = Self {
            factor: factor.clone(),
            generator: generator(factor, units),
            units,
            successors: Vec::new(),
            minus_one: Log(if base.characteristic() == 2 { 0 } else { units / 2 }),
        };
        let spelling = field.spelling(cycle, arithmetic);
        // In a cyclic code of dimension k, the first k symbols are an information set.
        let number = |word: Word| {
            let digits = (0..factor.degree()).map(|place| usize::from(word.symbol(place).byte()));
            digits.fold(0, |number, digit| number * base.order() + digit)
        };
        let words = &spelling.0[..units as usize];
        let mut logs = vec![Log::ZERO; order];
        (0..).zip(words).for_each(|(log, &word)| logs[number(word)] = Log(log));
        field.successors =
            spelling.0.iter().map(|&word| logs[number(arithmetic.add(word, words[0]))]).collect();
        (field, spelling)
    }

    /// K is the ideal of the cycle's ring that its idempotent generates.
    pub(super) fn spelling(&self, cycle: &Cycle, arithmetic: Arithmetic) -> Spelling {
        let cofactor = &cycle.modulus / &self.factor;
        let inverse = cofactor.inverse_mod(&self.factor).expect("the factor is not repeated");
        self.powers((&(&cofactor * &inverse), &self.generator), cycle, arithmetic)
    }

    /// The words of [`Self::spelling`] with 1/x for x, and with each symbol replaced by `conjugate`.
    /// The product of the word of a there with that of b here is a fixed multiple of the trace of ab.
    pub(super) fn dual_spelling(
        &self,
        (cycle, spelling): (&Cycle, &Spelling),
        conjugate: impl Fn(Element) -> Element,
        arithmetic: Arithmetic,
    ) -> Spelling {
        let base = self.factor.field();
        let length = cycle.points.len();
        let wrap = base.inv(twist(cycle));
        let mirrored = |word: Word| {
            let symbol = |power: usize| match power {
                0 => conjugate(word.symbol(0)),
                _ => base.mul(wrap, conjugate(word.symbol(length - power))),
            };
            Poly::new(base, (0..length).map(symbol).collect())
        };
        let generator = arithmetic.pack(&(&self.generator % &cycle.modulus).to_vector(length));
        self.powers((&mirrored(spelling.word(Log::ONE)), &mirrored(generator)), cycle, arithmetic)
    }

    /// `first` times each power of `ratio`, in the ring of the cycle.
    fn powers(
        &self,
        (first, ratio): (&Poly, &Poly),
        cycle: &Cycle,
        arithmetic: Arithmetic,
    ) -> Spelling {
        let length = cycle.points.len();
        let twist = twist(cycle);
        let terms = (ratio % &cycle.modulus).to_vector(length).into_iter().enumerate();
        let terms = Vec::from_iter(terms.filter(|(_, coefficient)| !coefficient.is_zero()));
        let turned = |word: Word, places: usize| match places {
            0 => word,
            _ => {
                word.part(0..length - places).moved_up(places)
                    | arithmetic.scale(word.part(length - places..length), twist)
            }
        };
        let next = |&word: &Word| {
            let term = |&(places, factor): &(_, _)| arithmetic.scale(turned(word, places), factor);
            terms.iter().map(term).reduce(|sum, term| arithmetic.add(sum, term))
        };
        let first = arithmetic.pack(&(first % &cycle.modulus).to_vector(length));
        let units = std::iter::successors(Some(first), next).take(self.units as usize);
        Spelling(units.chain([Word::default()]).collect())
    }

    /// Zero, and the units whose logarithms are below `bound`.
    pub(super) fn elements_below(bound: u32) -> impl Iterator<Item = Log> + Clone {
        [Log::ZERO].into_iter().chain((0..bound).map(Log))
    }

    #[inline]
    pub(super) fn mul(&self, a: Log, b: Log) -> Log {
        let sum = a.0 + b.0;
        let reduced = sum.min(sum.wrapping_sub(self.units));
        if reduced < self.units { Log(reduced) } else { Log::ZERO }
    }

    /// `b` is not zero.
    #[inline]
    pub(super) fn div(&self, a: Log, b: Log) -> Log {
        self.mul(a, Log(self.units - b.0))
    }

    #[inline]
    pub(super) fn add(&self, a: Log, b: Log) -> Log {
        let (low, high) = (a.min(b), a.max(b));
        self.mul(low, self.successors[((high.0 - low.0) as usize).min(self.successors.len() - 1)])
    }

    #[inline]
    pub(super) fn neg(&self, a: Log) -> Log {
        self.mul(a, self.minus_one)
    }

    #[inline]
    pub(super) fn sub(&self, a: Log, b: Log) -> Log {
        self.add(a, self.neg(b))
    }

    #[inline]
    pub(super) fn pow(&self, a: Log, exponent: u32) -> Log {
        let power = u64::from(a.0) * u64::from(exponent) % u64::from(self.units);
        if a.is_zero() { a } else { Log(power as u32) }
    }
}

/// The λ of x^l − λ.
fn twist(cycle: &Cycle) -> Element {
    cycle.modulus.field().neg(cycle.modulus.coefficients()[0])
}

/// The first polynomial that generates the units modulo `factor`. It has few terms.
fn generator(factor: &Poly, units: u32) -> Poly {
    let base = factor.field();
    let primes = prime_factors(units.into());
    let numbered = |number: u32| {
        let digits = BigUint::from(number).to_radix_le(base.order() as u32);
        Poly::new(base, digits.into_iter().map(Element::from_byte).collect())
    };
    let generates = |poly: &Poly| {
        primes
            .iter()
            .all(|prime| !poly.pow_mod(&(u64::from(units) / prime).into(), factor).is_one())
    };
    (1..=units).map(numbered).find(generates).expect("the units of a field are cyclic")
}
