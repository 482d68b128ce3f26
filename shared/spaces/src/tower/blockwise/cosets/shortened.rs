//! A shortened code of F, on the first bits.

use super::{MAX_CYCLES, Word};

const BINOMIALS: [[u32; MAX_CYCLES + 1]; MAX_CYCLES + 1] = {
    let (mut rows, mut entry) = ([[0; MAX_CYCLES + 1]; MAX_CYCLES + 1], 0);
    while entry < rows.len() * rows.len() {
        let (n, k) = (entry / rows.len(), entry % rows.len());
        rows[n][k] = if k == 0 {
            1
        } else if n == 0 {
            0
        } else {
            rows[n - 1][k - 1] + rows[n - 1][k]
        };
        entry += 1;
    }
    rows
};

/// A code A on the bits below `bits`.
#[derive(Clone, Copy, Default)]
pub(super) struct Shortened {
    pub(super) bits: usize,
    pub(super) dimension: usize,
    /// A basis of A^⊥ modulo A on those bits, which is zero on A's pivots.
    dual: [Word; MAX_CYCLES / 2 + 1],
    /// The all-ones word on the bits so far, modulo A.
    ones: Word,
    pub(super) singly_even: bool,
    /// The fixed points that are no pivots, in sets on which A's columns are equal.
    twins: [Word; MAX_CYCLES / 2 + 1],
}

#[inline(always)]
fn is_odd(word: Word) -> bool {
    word.count_ones() % 2 == 1
}

impl Shortened {
    /// How many words the exchanges of twins make of `word`, if it is the one whose ones come first.
    #[inline(always)]
    pub(super) fn copies(&self, word: Word) -> Option<u128> {
        let mut copies = 1;
        for &twins in self.twins.iter().take_while(|&&twins| twins != 0) {
            let (ones, zeros) = (twins & word, twins & !word);
            if zeros != 0 && ones >> zeros.trailing_zeros() != 0 {
                return None;
            }
            copies *=
                u128::from(BINOMIALS[twins.count_ones() as usize][ones.count_ones() as usize]);
        }
        Some(copies)
    }

    pub(super) fn freedom(&self) -> usize {
        self.bits - 2 * self.dimension
    }

    /// The word that would put the all-ones word on one more bit into the code, if it is even.
    #[inline(always)]
    pub(super) fn completing_ones(&self) -> Option<Word> {
        Some(self.ones | 1 << self.bits).filter(|&word| !is_odd(word))
    }

    /// Visits the even words that lead with the next bit and are orthogonal to the code, modulo it.
    #[inline(always)]
    pub(super) fn for_each_extension(&self, mut visit: impl FnMut(Word)) {
        let mut basis = self.dual;
        let free = &mut basis[..self.freedom()];
        let Some(place) = free.iter().position(|&word| is_odd(word)) else { return };
        let odd = free[place];
        free[place] = free[free.len() - 1];
        free.iter_mut().for_each(|word| *word ^= odd * Word::from(is_odd(*word)));
        let mut word = 1 << self.bits | odd;
        for index in 1..=1u32 << (self.freedom() - 1) {
            visit(word);
            word ^= basis[index.trailing_zeros() as usize];
        }
    }

    /// With one of its extensions.
    #[inline(always)]
    pub(super) fn with(mut self, word: Word, singly_even: bool) -> Self {
        let last = self.freedom() - 1;
        let place = self.dual[..=last].iter().position(|&other| is_odd(other & word));
        self.dual.swap(place.expect("the form is not degenerate on the first bits"), last);
        let partner = self.dual[last];
        self.dual[..last].iter_mut().for_each(|it| *it ^= partner * Word::from(is_odd(*it & word)));
        let before = std::mem::take(&mut self.twins);
        let parts = before.iter().take_while(|&&twins| twins != 0);
        let parts = parts.flat_map(|twins| [twins & word, twins & !word]);
        let parts = parts.filter(|part| part.count_ones() > 1);
        self.twins.iter_mut().zip(parts).for_each(|(twins, part)| *twins = part);
        self.ones ^= 1 << self.bits ^ word;
        Self { bits: self.bits + 1, dimension: self.dimension + 1, singly_even, ..self }
    }

    /// With no word that leads with the next bit. If that is a fixed point, `support` is the code's.
    #[inline(always)]
    pub(super) fn passed(mut self, support: Option<Word>) -> Self {
        let bit = 1 << self.bits;
        self.dual[self.freedom()] = bit;
        if let Some(support) = support {
            let zeros = self.twins.iter().position(|&twins| twins & support == 0);
            self.twins[zeros.expect("there is room for every set")] = (2 * bit - 1) & !support;
        }
        Self { bits: self.bits + 1, ones: self.ones | bit, ..self }
    }
}
