//! The last block of a binary self-dual code, where that is the subcode F that σ fixes.
//!
//! F has one bit for each cycle, so its block has few words and very many submodules. With E the
//! rest of the code, the distance is the least of those of E + ⟨1, v⟩ for v in F. These are measured
//! once for a [`table`], and the [`placing`] of F along its chain of [`shortened`] codes then only looks
//! them up.

mod placing;
mod shortened;
mod table;

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Monomial, Poly, Vector};
use extremal_codes::Code;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::chain::{Chain, Completions};
use crate::blocks::Block;
use crate::normaliser::{Wreath, is_least};
use crate::search::mix;
use crate::{Duality, Space};
pub(super) use placing::{OnPlaced, Placing};
pub(super) use table::CosetTable;

/// The most cycles and fixed points. The number of codes then fits 128 bits.
const MAX_CYCLES: usize = 30;
/// The most distances that are remembered.
const MAX_COSETS: usize = 1 << 24;

/// A word of F: bit i stands for the i-th cycle of the chain.
pub(super) type Word = u32;

pub(super) struct FixedBlock {
    /// The coordinates of each bit. The fixed points come first.
    cycles: Vec<Vec<usize>>,
    fixed: usize,
    /// Where the type matters, the cycles whose length is 3 modulo 4.
    threes: Option<Word>,
    /// The number of codes above a subcode, by [`FixedBlock::place`].
    completions: Vec<u128>,
}

/// A permutation of the bits of a word, by the images of its bytes.
pub(super) struct OnBits([[Word; 256]; 4]);

impl FixedBlock {
    /// `None` unless `block` is such a subcode's, and small enough.
    pub(super) fn of(space: &Space, block: &Block, wreath: &Wreath) -> Option<Self> {
        let (field, count) = (space.field(), wreath.cycles.len());
        let fixed = wreath.cycles.iter().filter(|cycle| cycle.points.len() == 1).count();
        let fits = field.order() == 2
            && space.duality() == Duality::SelfDual
            && block.constituents[0].factor == Poly::cycle_modulus(field, 1, Element::ONE)
            && count <= MAX_CYCLES
            && (fixed + 1) << (count - fixed) <= MAX_COSETS;
        let chain =
            fits.then(|| Chain::new(space, block, wreath))?.filter(Chain::counts_by_shape)?;
        let cycles: Vec<_> =
            chain.cycles.iter().map(|&c| wreath.cycles[c].points.clone()).collect();
        let threes = (0..count).filter(|&i| cycles[i].len() % 4 == 3).map(|i| 1 << i).sum();
        let mut completions = vec![0; Self::place(count + 1, 0, false, false)];
        let ones = vec![BigUint::from(1u8); count + 1];
        for (shape, codes) in Completions::new(&chain, &ones, f64::MAX).iter() {
            let dimension = chain.dimension(shape);
            let place = Self::place(shape.steps, dimension, shape.holds_marked, shape.singly_even);
            completions[place] = codes.to_u128()?;
        }
        Some(Self { cycles, fixed, threes: chain.is_typed().then_some(threes), completions })
    }

    fn place(bits: usize, dimension: usize, holds_ones: bool, singly_even: bool) -> usize {
        ((bits * MAX_CYCLES + dimension) * 2 + usize::from(holds_ones)) * 2
            + usize::from(singly_even)
    }

    /// The number of codes, which is the number of positions.
    pub(super) fn span(&self) -> u128 {
        self.completions[0]
    }

    /// How many fixed points there are.
    pub(super) fn fixed_points(&self) -> usize {
        self.fixed
    }

    fn ones(&self) -> Word {
        (1 << self.cycles.len()) - 1
    }

    /// Whether the word of the code that an even word stands for is singly even, where that matters.
    #[inline(always)]
    fn is_singly_even(&self, word: Word) -> bool {
        self.threes.is_some_and(|it| (word.count_ones() / 2 + (word & it).count_ones()) % 2 == 1)
    }

    /// E + F, from a basis of F.
    pub(super) fn sum(&self, rest: &Code, basis: &[Word]) -> Code {
        rest.clone().with(basis.iter().map(|&word| self.spell(word, rest.length())))
    }

    fn spell(&self, word: Word, length: usize) -> Vector {
        let mut vector = vec![Element::ZERO; length];
        let set = self.cycles.iter().enumerate().filter(|(bit, _)| word >> bit & 1 == 1);
        set.flat_map(|(_, points)| points).for_each(|&point| vector[point] = Element::ONE);
        vector
    }

    pub(super) fn on_bits(&self, map: &Monomial) -> OnBits {
        let mut images = [[0; 256]; 4];
        for (bit, points) in self.cycles.iter().enumerate() {
            let onto = self.cycles.iter().position(|it| it.contains(&map.images()[points[0]]));
            let onto = onto.expect("the normaliser permutes the cycles");
            let bytes = images[bit / 8].iter_mut().enumerate();
            bytes.for_each(|(byte, image)| *image |= (byte as Word >> (bit % 8) & 1) << onto);
        }
        OnBits(images)
    }

    /// Whether the F with this basis has to be classified, when all its images under `group` are met.
    /// The walk does not meet all orders of the fixed points, so those are left out.
    pub(super) fn may_be_first(&self, basis: &[Word], group: &[OnBits], stop: &AtomicBool) -> bool {
        let mut code = [0; MAX_CYCLES / 2];
        code.iter_mut().zip(basis).for_each(|(own, word)| *own = word >> self.fixed << self.fixed);
        let reduced = |mut code: [Word; MAX_CYCLES / 2]| {
            let words = &mut code[..basis.len()];
            for index in 0..words.len() {
                let word = words[index];
                let pivot = word & word.wrapping_neg();
                words.iter_mut().filter(|it| **it & pivot != 0).for_each(|it| *it ^= word);
                words[index] = word;
            }
            let hash = words.iter().fold(0u64, |sum, &word| sum.wrapping_add(mix(0, word.into())));
            (hash, code)
        };
        let image = |code: &[Word; MAX_CYCLES / 2], OnBits(images): &OnBits| {
            reduced(code.map(|word| {
                (0..4).fold(0, |image, byte| {
                    image | images[byte][(word >> (8 * byte)) as u8 as usize]
                })
            }))
        };
        is_least(reduced(code), group, image, stop)
    }
}
