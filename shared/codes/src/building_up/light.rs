//! The light words of one self-dual code after another, with no allocation after the first.
//!
//! The complement of an information set of a self-dual code is another. So a word of weight at most
//! w has at most ⌊w/2⌋ entries on the first, or fewer than ⌈w/2⌉ on the second.

use extremal_algebra::Element;

use super::word::{Support, Word, Words};
use crate::kernel::{Columns, Packing, Simd, Table, eliminate, load, splat};

/// One systematic matrix, and the *tails*: the sums of one or two of its rows, with any
/// coefficients. Those that use only the last rows come first.
struct Half<const L: usize> {
    rows: Vec<Word<L>>,
    pivots: Support,
    tails: [Table; 2],
    has_pairs: bool,
}

pub(super) struct LightWords<S, P, const L: usize> {
    simd: S,
    words: Words<P, L>,
    units: Vec<Element>,
    halves: [Half<L>; 2],
    /// Room for the elimination.
    matrix: Table,
    pivots: Vec<usize>,
    avoided: Columns,
    /// The words that were listed last, one of each set of multiples.
    pub(super) list: Vec<Word<L>>,
}

/// The words of one half that are being listed.
#[derive(Clone, Copy)]
struct Listing {
    half: usize,
    heaviest: usize,
    /// A word with no more entries on the first set was listed there.
    listed_up_to: Option<usize>,
}

impl<S: Simd, P: Packing, const L: usize> LightWords<S, P, L> {
    pub(super) fn new(simd: S, words: Words<P, L>) -> Self {
        let field = words.packing.field();
        let table = || Table::zeros(field, 0, 0);
        let half =
            || Half { rows: Vec::new(), pivots: 0, tails: [table(), table()], has_pairs: false };
        Self {
            simd,
            words,
            units: field.units().collect(),
            halves: [half(), half()],
            matrix: Table::zeros(field, L * P::SYMBOLS, words.length / 2),
            pivots: Vec::new(),
            avoided: Columns::default(),
            list: Vec::new(),
        }
    }

    /// Takes a basis of the next code.
    #[inline(always)]
    pub(super) fn load(&mut self, rows: &[Word<L>]) {
        let (words, length) = (self.words, L * P::SYMBOLS);
        for (index, row) in rows.iter().enumerate() {
            (0..L).for_each(|limb| self.matrix.set::<P>(index, limb, row[limb]));
        }
        self.avoided.clear::<P>(length);
        for half in &mut self.halves {
            eliminate(self.simd, words.packing, &mut self.matrix, &self.avoided, &mut self.pivots);
            self.pivots.iter().for_each(|&pivot| self.avoided.insert::<P>(pivot));
            half.pivots = words.bits(self.pivots.iter().copied());
            half.rows.clear();
            half.rows.extend((0..rows.len()).map(|row| word_in::<P, L>(&self.matrix, row)));
            half.tails[0].reshape(words.packing, length, rows.len() * self.units.len());
            let multiples = half
                .rows
                .iter()
                .rev()
                .flat_map(|&row| self.units.iter().map(move |&unit| words.scale(row, unit)));
            for (index, multiple) in multiples.enumerate() {
                (0..L).for_each(|limb| half.tails[0].set::<P>(index, limb, multiple[limb]));
            }
            half.has_pairs = false;
        }
    }

    /// How many sums it takes to list the words up to this weight, within a factor of 2.
    pub(super) fn cost(&self, heaviest: usize) -> f64 {
        let k = self.words.length / 2;
        crate::enumeration::level_size(k, (heaviest / 2).min(k.div_ceil(2)), self.units.len() + 1)
    }

    /// Lists the words up to this weight.
    pub(super) fn list_up_to(&mut self, heaviest: usize) {
        self.list.clear();
        let on_first = heaviest / 2;
        let on_second = heaviest.saturating_sub(on_first + 1);
        self.simd.enter(
            #[inline(always)]
            || {
                self.list_half(on_first, Listing { half: 0, heaviest, listed_up_to: None });
                self.list_half(
                    on_second,
                    Listing { half: 1, heaviest, listed_up_to: Some(on_first) },
                );
            },
        );
    }

    /// The sums of up to `most` rows.
    #[inline(always)]
    fn list_half(&mut self, most: usize, listing: Listing) {
        let k = self.halves[listing.half].rows.len();
        if most >= 3 {
            self.tabulate_pairs(listing.half);
        }
        for first in (0..k).filter(|_| most >= 1) {
            let row = self.halves[listing.half].rows[first];
            if self.words.weight(row) <= listing.heaviest {
                self.offer(row, listing);
            }
            if most >= 2 {
                self.scan(row, (0, (k - first - 1) * self.units.len()), listing);
            }
            if most >= 3 {
                self.extend(row, first + 1, most - 3, listing);
            }
        }
    }

    #[inline(always)]
    fn tabulate_pairs(&mut self, half: usize) {
        let (kernel, units) = ((self.simd, self.words.packing), self.units.len());
        let Half { rows, tails: [singles, pairs], has_pairs, .. } = &mut self.halves[half];
        if std::mem::replace(has_pairs, true) {
            return;
        }
        pairs.reshape(kernel.1, L * P::SYMBOLS, pairs_among(rows.len(), units));
        let mut at = 0;
        for single in units..rows.len() * units {
            let later = single / units * units;
            pairs.write_sums(kernel, at, (singles, later), |limb| singles.get::<P>(single, limb));
            at += later;
        }
    }

    /// Adds to `head` up to `more` rows from number `next` on, and then two later ones.
    fn extend(&mut self, head: Word<L>, next: usize, more: usize, listing: Listing) {
        self.simd.enter(
            #[inline(always)]
            || {
                let (k, units) = (self.halves[listing.half].rows.len(), self.units.len());
                self.scan(head, (1, pairs_among(k - next, units)), listing);
                for row in (next..k.saturating_sub(2)).filter(|_| more > 0) {
                    for single in (k - 1 - row) * units..(k - row) * units {
                        let term = word_in::<P, L>(&self.halves[listing.half].tails[0], single);
                        let head = self.words.add(head, term);
                        if more == 1 {
                            self.scan(head, (1, pairs_among(k - row - 1, units)), listing);
                        } else {
                            self.extend(head, row + 1, more - 1, listing);
                        }
                    }
                }
            },
        );
    }

    /// Subtracts from `head` each of the first `count` tails of one table.
    #[inline(always)]
    fn scan(&mut self, head: Word<L>, (table, count): (usize, usize), listing: Listing) {
        let (simd, words) = (self.simd, self.words);
        let probes = head.map(|limb| splat(simd, limb));
        let limit = simd.splat(listing.heaviest as u64 + 1);
        let minus = words.packing.field().neg(Element::ONE);
        for start in (0..count).step_by(64) {
            let tails = &self.halves[listing.half].tails[table];
            let planes: [_; L] = std::array::from_fn(|limb| tails.planes::<P>(limb));
            let size = (count - start).min(64);
            let mut near = 0;
            for at in (0..size).step_by(S::LANES) {
                let mut distance = simd.splat(0);
                for limb in 0..L {
                    let tail = load::<S, P>(simd, planes[limb], start + at);
                    distance =
                        simd.add(distance, words.packing.distances(simd, tail, probes[limb]));
                }
                near |= u64::from(simd.below(distance, limit)) << at;
            }
            near &= u64::MAX >> (64 - size);
            while near != 0 {
                let index = start + near.trailing_zeros() as usize;
                near &= near - 1;
                let tail = word_in::<P, L>(&self.halves[listing.half].tails[table], index);
                self.offer(words.add(head, words.scale(tail, minus)), listing);
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, word: Word<L>, listing: Listing) {
        let on_first = (self.words.support(word) & self.halves[0].pivots).count_ones() as usize;
        if listing.listed_up_to.is_none_or(|most| on_first > most) {
            self.list.push(word);
        }
    }
}

#[inline(always)]
fn pairs_among(rows: usize, units: usize) -> usize {
    rows * rows.saturating_sub(1) / 2 * units * units
}

#[inline(always)]
fn word_in<P: Packing, const L: usize>(table: &Table, index: usize) -> Word<L> {
    std::array::from_fn(|limb| table.get::<P>(index, limb))
}
