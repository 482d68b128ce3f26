//! The necessary conditions, each with its proof.

use extremal_algebra::{Field, InnerProduct};
use extremal_codes::extremal_distance;

use super::{CycleType, Exclusion, Shortfall};

/// What is known of the code's weights.
#[derive(Clone, Copy)]
pub(crate) struct Parameters {
    /// GF(2), GF(3), or GF(4) with the Hermitian product.
    pub(crate) field: Field,
    /// No non-zero weight is smaller.
    pub(crate) distance: usize,
    /// It divides every weight, and `distance`.
    pub(crate) divisor: usize,
}

impl Parameters {
    pub(crate) fn exclude(self, cycle_type: CycleType) -> Option<Exclusion> {
        let CycleType { prime, cycles, fixed } = cycle_type;
        let by_dimensions = || {
            self.even_subcode(cycle_type)
                .or_else(|| self.fixed_subcode(cycle_type, (cycles + fixed) / 2))
        };
        match (self.field.order(), prime) {
            (2 | 4, 2) => self.involution(cycle_type),
            (3, 3) => self.ternary_triples(cycle_type),
            (2, _) => odd_cycles(cycle_type)
                .or_else(by_dimensions)
                .or_else(|| self.contracted_subcode(cycle_type))
                .or_else(|| self.quaternary_code(cycle_type)),
            _ => by_dimensions(),
        }
    }

    /// For a map whose order p the scalars have too. The words that it multiplies by one scalar are
    /// like a fixed subcode, on the cycles and on the `fixed` points that have this scalar.
    pub(crate) fn exclude_eigenspace(self, cycle_type: CycleType) -> Option<Exclusion> {
        self.fixed_subcode(cycle_type, (cycle_type.cycles + cycle_type.fixed) / 2)
    }

    /// The even subcode has p − 1 free coordinates on a cycle, so each cycle on which a word must
    /// vanish costs at most p − 1 dimensions.
    fn even_subcode(self, CycleType { prime, cycles, .. }: CycleType) -> Option<Exclusion> {
        (cycles / 2 + 1..=cycles).rev().find_map(|kept| {
            let dimension = (prime - 1) * (2 * kept - cycles) / 2;
            let shortfall = Shortfall::of(self.field, prime * kept, dimension, self.distance)?;
            Some(Exclusion::EvenSubcode { cycles: kept, shortfall })
        })
    }

    /// A fixed word is constant on a cycle, so each cycle on which it must vanish costs at most
    /// one of the `dimension` that the fixed subcode has at least.
    fn fixed_subcode(self, cycle_type: CycleType, dimension: usize) -> Option<Exclusion> {
        let CycleType { prime, cycles, fixed } = cycle_type;
        (0..=cycles).find_map(|kept| {
            let left = dimension.saturating_sub(cycles - kept);
            let shortfall = Shortfall::of(self.field, prime * kept + fixed, left, self.distance)?;
            Some(Exclusion::FixedSubcode { cycles: kept, shortfall })
        })
    }

    /// The fixed words that vanish on the fixed points have at least (c − f)/2 dimensions. One on
    /// a cycles has weight pa, and p is odd, so a is a multiple of the divisor.
    fn contracted_subcode(
        self,
        CycleType { prime, cycles, fixed }: CycleType,
    ) -> Option<Exclusion> {
        let distance = self.distance.div_ceil(prime).next_multiple_of(self.divisor);
        Shortfall::of(self.field, cycles, cycles.saturating_sub(fixed) / 2, distance)
            .map(Exclusion::ContractedSubcode)
    }

    /// For p = 3 the even subcode is a Hermitian self-dual code of length c over GF(4), with each
    /// non-zero entry written as two ones. Its distance is at most 2⌊c/6⌋ + 2.
    fn quaternary_code(self, CycleType { prime, cycles, .. }: CycleType) -> Option<Exclusion> {
        let bound = extremal_distance(Field::new(4).ok()?, InnerProduct::Hermitian, cycles)?;
        let distance = self.distance / 2;
        (prime == 3 && distance > bound).then_some(Exclusion::QuaternaryCode { distance, bound })
    }

    /// The words v + vσ contract to the residue B, of length c, in which the product of two words is
    /// v·w + v·wσ = 0. So B is self-orthogonal, with even weights of at least d/2. The fixed
    /// subcode is the kernel of v ↦ v + vσ, of dimension n/2 − dim B. If B is zero, each
    /// transposition of σ is a word of the dual, which is the code.
    fn involution(self, cycle_type: CycleType) -> Option<Exclusion> {
        let CycleType { cycles, fixed, .. } = cycle_type;
        let distance = (self.distance / 2).next_multiple_of(2);
        let fits =
            |&dimension: &usize| Shortfall::of(self.field, cycles, dimension, distance).is_none();
        let most = (1..=cycles / 2).take_while(fits).count();
        if most == 0 && self.distance > 2 {
            return Some(Exclusion::TooFewTranspositions { least: distance });
        }
        self.fixed_subcode(cycle_type, cycles + fixed / 2 - most)
            .or_else(|| self.residue_code(cycles))
    }

    /// The fixed words that vanish on the fixed points contract to B^⊥, which so has distance d/2. B lies
    /// in a self-dual code of length c, or of length c + 1 if c is odd, whose other words are those of B^⊥.
    fn residue_code(self, cycles: usize) -> Option<Exclusion> {
        let length = cycles.next_multiple_of(2);
        let bound = extremal_distance(self.field, InnerProduct::Hermitian, length)?;
        let distance = (self.distance / 2).next_multiple_of(2);
        (distance > bound).then_some(Exclusion::ResidueCode { length, distance, bound })
    }

    /// Over GF(3), the words v − vσ sum to zero on each cycle, and the fixed subcode is the kernel of
    /// v ↦ v − vσ.
    fn ternary_triples(self, cycle_type: CycleType) -> Option<Exclusion> {
        let CycleType { cycles, fixed, .. } = cycle_type;
        let fits = |&dimension: &usize| {
            Shortfall::of(self.field, 3 * cycles, dimension, self.distance).is_none()
        };
        let most = (1..=2 * cycles).take_while(fits).count();
        self.fixed_subcode(cycle_type, ((3 * cycles + fixed) / 2).saturating_sub(most))
    }
}

/// If 2 has even order s modulo p, then 2^(s/2) = −1. Each irreducible factor of (xᵖ − 1)/(x − 1)
/// is then its own reciprocal, and carries a Hermitian self-dual code of length c.
fn odd_cycles(CycleType { prime, cycles, .. }: CycleType) -> Option<Exclusion> {
    let powers = std::iter::successors(Some(2), |power| Some(2 * power % prime));
    let order = 1 + powers.take_while(|&power| power != 1).count();
    (order % 2 == 0 && cycles % 2 == 1).then_some(Exclusion::OddCycles { order })
}
