//! Packed words, side by side.

use std::cell::Cell;
use std::ops::Range;

use extremal_algebra::{Element, Field, Matrix, Vector};

use super::packing::Limbs;
use super::simd::MAX_LANES;
use super::{Limb, Packing, Portable, Simd, with_packing};

/// A list of packed words of one length: the rows of a matrix, or sums of them.
#[derive(Clone, Debug)]
pub struct Table {
    field: Field,
    length: usize,
    words: usize,
    limbs: usize,
    /// The room for each plane of each limb. It leaves two whole vectors past the last word, so the
    /// kernels need no scalar tail.
    stride: usize,
    lanes: Vec<u64>,
}

impl Table {
    /// `words` zero words.
    pub fn zeros(field: Field, length: usize, words: usize) -> Self {
        let mut table = Self { field, length: 0, words: 0, limbs: 0, stride: 0, lanes: Vec::new() };
        with_packing!(field, |packing| table.reshape(packing, length, words));
        table
    }

    /// The given rows, each of this `length`, packed.
    pub fn pack(field: Field, length: usize, rows: &[Vector]) -> Self {
        fn fill<P: Packing>(packing: P, table: &mut Table, rows: &[Vector]) {
            for (word, row) in rows.iter().enumerate() {
                for (limb, symbols) in row.chunks(P::SYMBOLS).enumerate() {
                    table.set::<P>(word, limb, packing.pack(symbols));
                }
            }
        }
        let mut table = Self::zeros(field, length, rows.len());
        with_packing!(field, |packing| fill(packing, &mut table, rows));
        table
    }

    /// The words in `range`, unpacked.
    pub(crate) fn unpack(&self, range: Range<usize>) -> Vec<Vector> {
        with_packing!(self.field, |packing| {
            range
                .map(|word| {
                    (0..self.length).map(|column| self.entry(packing, word, column)).collect()
                })
                .collect()
        })
    }

    /// The words in `range`, as a matrix.
    pub fn matrix(&self, range: Range<usize>) -> Matrix {
        Matrix::new(self.field, self.length, self.unpack(range))
    }

    /// How many words there are.
    pub fn words(&self) -> usize {
        self.words
    }

    /// The bytes that the words take up.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.lanes[..])
    }

    /// Overwrites the words from `at` on with all those of `source`.
    #[inline]
    pub fn copy_from(&mut self, at: usize, source: &Self) {
        let sources = source.lanes.chunks_exact(source.stride);
        for (target, plane) in self.lanes.chunks_exact_mut(self.stride).zip(sources) {
            target[at..at + source.words].copy_from_slice(&plane[..source.words]);
        }
    }

    /// Adds all words of `source` to those from `at` on.
    #[inline]
    pub fn add_from(&mut self, at: usize, source: &Self) {
        #[inline(always)]
        fn add<P: Packing>(packing: P, table: &mut Table, at: usize, source: &Table) {
            for limb in 0..source.limbs {
                let [low, high] = table.planes_mut::<P>(limb);
                let [low_source, high_source] = source.planes::<P>(limb);
                for (word, (low, &addend)) in
                    low[at..].iter_mut().zip(&low_source[..source.words]).enumerate()
                {
                    if P::PLANES == 1 {
                        *low = packing.add([*low, 0], [addend, 0])[0];
                    } else {
                        [*low, high[at + word]] =
                            packing.add([*low, high[at + word]], [addend, high_source[word]]);
                    }
                }
            }
        }
        with_packing!(self.field, |packing| add(packing, self, at, source));
    }

    /// The field.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The length of each word.
    pub fn length(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub(crate) fn limbs(&self) -> usize {
        self.limbs
    }

    /// The 64-bit values that one word takes up.
    pub(crate) fn lanes_per_word(&self) -> usize {
        self.limbs * if matches!(self.field.order(), 3 | 4) { 2 } else { 1 }
    }

    /// Makes room for `words` words with arbitrary contents. Allocates only to grow.
    #[inline(always)]
    pub(crate) fn reshape<P: Packing>(&mut self, _: P, length: usize, words: usize) {
        self.length = length;
        self.words = words;
        self.limbs = length.div_ceil(P::SYMBOLS).max(1);
        self.stride = words.next_multiple_of(MAX_LANES) + 2 * MAX_LANES;
        let lanes = self.limbs * P::PLANES * self.stride;
        if self.lanes.len() < lanes {
            self.lanes.resize(lanes, 0);
        }
    }

    /// Becomes a copy of the first `words` words of `source`.
    #[inline(always)]
    pub(crate) fn assign<S: Simd, P: Packing>(
        &mut self,
        simd: S,
        packing: P,
        source: &Self,
        words: usize,
    ) {
        self.reshape(packing, source.length, words);
        for limb in 0..self.limbs {
            let (from, mut to) = (source.planes::<P>(limb), self.planes_mut::<P>(limb));
            for at in (0..words).step_by(S::LANES) {
                store::<S, P>(simd, load::<S, P>(simd, from, at), &mut to, at);
            }
        }
    }

    /// Writes the first `count` words of `source`, each plus `addend(limb)`, from `at` on. Up to
    /// a vector of words after them is overwritten as well.
    #[inline(always)]
    pub(crate) fn write_sums<S: Simd, P: Packing>(
        &mut self,
        (simd, packing): (S, P),
        at: usize,
        (source, count): (&Self, usize),
        addend: impl Fn(usize) -> Limb,
    ) {
        for limb in 0..self.limbs {
            let (from, mut to) = (source.planes::<P>(limb), self.planes_mut::<P>(limb));
            let addend = splat(simd, addend(limb));
            for word in (0..count).step_by(S::LANES) {
                let sum = packing.add_vectors(simd, load::<S, P>(simd, from, word), addend);
                store::<S, P>(simd, sum, &mut to, at + word);
            }
        }
    }

    /// Writes all words of `source`, each plus the first word of `addend`, from `at` on.
    pub(crate) fn write_translate(&mut self, at: usize, source: &Self, addend: &Self) {
        fn write<P: Packing>(
            packing: P,
            table: &mut Table,
            at: usize,
            source: &Table,
            addend: &Table,
        ) {
            table.write_sums((Portable, packing), at, (source, source.words), |limb| {
                addend.get::<P>(0, limb)
            });
        }
        with_packing!(self.field, |packing| write(packing, self, at, source, addend));
    }

    /// The planes of one limb; the second is empty if the packing has only one.
    #[inline(always)]
    pub(crate) fn planes<P: Packing>(&self, limb: usize) -> [&[u64]; 2] {
        let size = P::PLANES * self.stride;
        self.lanes[limb * size..][..size].split_at(self.stride).into()
    }

    /// The first plane of each of some limbs, which need not differ, for reading and writing.
    #[inline(always)]
    pub(super) fn shared_planes<P: Packing, const N: usize>(
        &mut self,
        limbs: [usize; N],
    ) -> [&[Cell<u64>]; N] {
        let lanes = Cell::from_mut(&mut self.lanes[..]).as_slice_of_cells();
        limbs.map(|limb| &lanes[limb * P::PLANES * self.stride..][..self.words])
    }

    /// The planes of these words, limb by limb.
    #[inline(always)]
    pub(crate) fn each_limb<P: Packing>(
        &self,
        words: Range<usize>,
    ) -> impl Iterator<Item = [&[u64]; 2]> {
        let (stride, count) = (self.stride, words.len());
        (0..self.limbs).map(move |limb| {
            let low = &self.lanes[limb * P::PLANES * stride + words.start..];
            [&low[..count], if P::PLANES == 2 { &low[stride..][..count] } else { &[] }]
        })
    }

    #[inline(always)]
    pub(crate) fn planes_mut<P: Packing>(&mut self, limb: usize) -> [&mut [u64]; 2] {
        let size = P::PLANES * self.stride;
        self.lanes[limb * size..][..size].split_at_mut(self.stride).into()
    }

    #[inline(always)]
    pub(crate) fn get<P: Packing>(&self, word: usize, limb: usize) -> Limb {
        let at = limb * P::PLANES * self.stride + word;
        [self.lanes[at], if P::PLANES == 2 { self.lanes[at + self.stride] } else { 0 }]
    }

    #[inline(always)]
    pub(crate) fn set<P: Packing>(&mut self, word: usize, limb: usize, value: Limb) {
        let at = limb * P::PLANES * self.stride + word;
        self.lanes[at] = value[0];
        if P::PLANES == 2 {
            self.lanes[at + self.stride] = value[1];
        }
    }

    #[inline(always)]
    pub(crate) fn entry<P: Packing>(&self, packing: P, word: usize, column: usize) -> Element {
        packing.symbol(self.get::<P>(word, column / P::SYMBOLS), column % P::SYMBOLS)
    }

    #[inline(always)]
    pub(crate) fn weight<P: Packing>(&self, packing: P, word: usize) -> usize {
        (0..self.limbs)
            .map(|limb| packing.support(self.get::<P>(word, limb)).count_ones() as usize)
            .sum()
    }

    /// Passes on the weights of the first `words` words.
    #[inline(always)]
    pub(crate) fn each_weight<P: Packing>(
        &self,
        packing: P,
        words: usize,
        mut take: impl FnMut(usize),
    ) {
        let ones = |limb| packing.support(limb).count_ones() as usize;
        match (self.limbs, P::PLANES) {
            (1, 1) => self.lanes[..words].iter().for_each(|&lane| take(ones([lane, 0]))),
            (2, 1) => {
                let limbs = self.lanes[..words].iter().zip(&self.lanes[self.stride..]);
                limbs.for_each(|(&low, &high)| take(ones([low, 0]) + ones([high, 0])));
            }
            _ => (0..words).for_each(|word| take(self.weight(packing, word))),
        }
    }
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, limb: Limb) -> Limbs<S> {
    [simd.splat(limb[0]), simd.splat(limb[1])]
}

#[inline(always)]
pub(crate) fn load<S: Simd, P: Packing>(simd: S, planes: [&[u64]; 2], at: usize) -> Limbs<S> {
    [
        simd.load(&planes[0][at..]),
        if P::PLANES == 2 { simd.load(&planes[1][at..]) } else { simd.splat(0) },
    ]
}

#[inline(always)]
pub(super) fn store<S: Simd, P: Packing>(
    simd: S,
    value: Limbs<S>,
    planes: &mut [&mut [u64]; 2],
    at: usize,
) {
    simd.store(value[0], &mut planes[0][at..]);
    if P::PLANES == 2 {
        simd.store(value[1], &mut planes[1][at..]);
    }
}
