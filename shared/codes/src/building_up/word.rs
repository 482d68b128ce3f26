//! Short words in the kernels' packing, held by value.

use extremal_algebra::{Element, InnerProduct, Vector};

use crate::kernel::{Limb, Packing};

/// The longest word over GF(2), GF(3) and GF(4), which is one limb, and over other fields.
pub(super) const BIT_SYMBOLS: usize = 64;
pub(super) const BYTE_LIMBS: usize = 3;
pub(super) const BYTE_SYMBOLS: usize = 8 * BYTE_LIMBS;

pub(super) type Word<const L: usize> = [Limb; L];

/// A set of coordinates, with the bit [`Words::bit`] for each.
pub(super) type Support = u64;

/// The arithmetic of words of `L` limbs.
#[derive(Clone, Copy)]
pub(super) struct Words<P, const L: usize> {
    pub(super) packing: P,
    pub(super) product: InnerProduct,
    pub(super) length: usize,
}

impl<P: Packing, const L: usize> Words<P, L> {
    pub(super) const ZERO: Word<L> = [[0; 2]; L];

    pub(super) fn pack(self, vector: &[Element]) -> Word<L> {
        let mut limbs = vector.chunks(P::SYMBOLS).map(|symbols| self.packing.pack(symbols));
        std::array::from_fn(|_| limbs.next().unwrap_or_default())
    }

    pub(super) fn unpack(self, word: Word<L>) -> Vector {
        let entry = |i: usize| self.packing.symbol(word[i / P::SYMBOLS], i % P::SYMBOLS);
        (0..self.length).map(entry).collect()
    }

    /// The word with one entry.
    #[inline(always)]
    pub(super) fn single(self, column: usize, entry: Element) -> Word<L> {
        let mut word = Self::ZERO;
        let shift = column % P::SYMBOLS * P::BITS;
        word[column / P::SYMBOLS] = self.packing.pack(&[entry]).map(|plane| plane << shift);
        word
    }

    #[inline(always)]
    pub(super) fn add(self, a: Word<L>, b: Word<L>) -> Word<L> {
        std::array::from_fn(|limb| self.packing.add(a[limb], b[limb]))
    }

    #[inline(always)]
    pub(super) fn scale(self, word: Word<L>, factor: Element) -> Word<L> {
        // A mask in place of a branch, which would be mispredicted every other time.
        let mask = u64::from(!factor.is_zero()).wrapping_neg();
        word.map(|limb| {
            self.packing.scale(limb, factor.max(Element::ONE)).map(|plane| plane & mask)
        })
    }

    #[inline(always)]
    pub(super) fn dot(self, a: Word<L>, b: Word<L>) -> Element {
        let term = |limb: usize| self.packing.dot(a[limb], b[limb], self.product);
        (1..L).fold(term(0), |sum, limb| self.packing.field().add(sum, term(limb)))
    }

    #[inline(always)]
    pub(super) fn support(self, word: Word<L>) -> Support {
        (0..L).fold(0, |support, limb| support | self.packing.support(word[limb]) << limb)
    }

    #[inline(always)]
    pub(super) fn weight(self, word: Word<L>) -> usize {
        self.support(word).count_ones() as usize
    }

    /// Where a coordinate lies in a [`Support`].
    #[inline(always)]
    pub(super) fn bit(self, column: usize) -> Support {
        1 << (column % P::SYMBOLS * P::BITS + column / P::SYMBOLS)
    }

    pub(super) fn bits(self, columns: impl Iterator<Item = usize>) -> Support {
        columns.fold(0, |support, column| support | self.bit(column))
    }
}
