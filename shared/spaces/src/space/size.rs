//! About how large a space of self-dual codes is, and how hard to search. These figures only choose
//! between methods, and use whole numbers so that every machine chooses alike.

use num_bigint::BigUint;
use num_integer::binomial;

use super::Space;
use crate::groups::{centraliser_order, orbitals};

/// Binary logarithms, for a search of the codes with one automorphism of prime order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Difficulty {
    /// Of the steps, of which some 2¹⁶ take a second.
    pub(crate) work: i64,
    /// Of the classes that match.
    pub(crate) classes: i64,
}

impl Space {
    /// The binary logarithm of the number of codes. The isometries that commute with the group have
    /// about half the dimension of all such maps, and the codes a quarter of that again.
    pub(crate) fn rough_bits(&self) -> usize {
        let (all, self_paired) = orbitals(&self.permutations());
        // In characteristic 2, each involution makes more forms symmetric.
        let symmetric = if self.field.characteristic() == 2 { 2 * self_paired } else { 0 };
        (all + symmetric) * self.field.order().pow(4).ilog2() as usize / 32
    }

    /// Of finding the codes of distance `floor`, where σ has this `prime` order.
    ///
    /// If a random code has λ orbits of light words, a share e^−λ of the codes match. Light words
    /// show once all but log λ dimensions are chosen, and the choices of those are then saved.
    pub(crate) fn difficulty(&self, prime: usize, floor: usize) -> Difficulty {
        let Some(codes) = self.count_at_a_glance().size().filter(|size| size.bits() > 0) else {
            return Difficulty { work: i64::MIN / 2, classes: i64::MIN / 2 };
        };
        let generators = self.permutations();
        let scalars = BigUint::from(self.equivalence().scalars().len());
        let cycles = self.shift().cycles().len();
        let centraliser = centraliser_order(&generators) * scalars.pow(cycles as u32);
        let orbits = codes.bits() as i64 - centraliser.bits() as i64;
        let light = self.light_words(floor) / prime;
        let saved = light.bits().pow(2) as i64 / (2 * prime as i64 - 2);
        let unlikely = u32::try_from(light * 3u8 / 2u8).unwrap_or(u32::MAX);
        // The codes on the fixed points have large groups, so there are more than their mass says.
        let on_fixed_points = generators[0].fixed_points() as i64 / 4;
        Difficulty { work: orbits - saved + on_fixed_points, classes: orbits - i64::from(unlikely) }
    }

    /// How many words lighter than `floor` a random self-dual code has, up to scalars.
    fn light_words(&self, floor: usize) -> BigUint {
        let (q, length) = (self.field.order(), self.length());
        let words = |weight: usize| {
            let supports = binomial(BigUint::from(length), weight.into());
            supports * BigUint::from(q - 1).pow(weight as u32 - 1)
        };
        let weights = (self.divisor()..floor.min(length)).step_by(self.divisor());
        weights.map(words).sum::<BigUint>() * self.divisor()
            / BigUint::from(q).pow(length as u32 / 2)
    }
}
