//! Distances over the fields that have a byte for each symbol, with one plane for each bit of a symbol.
//!
//! Two words differ where any of their planes do. So 64 symbols of GF(7) take 3 lanes and not 8, but such
//! words can only be compared, and not added.

use super::counter::{Counter, GROUP, window};
use super::{Bytes, Kernel, Limb, Packing, Simd, Table};

/// The words that are compared with a probe together.
const BLOCK: usize = GROUP * super::MAX_LANES;

/// Words of one length over a field of more than four elements.
pub(crate) struct Sliced {
    packing: Bytes,
    length: usize,
    words: usize,
    planes: usize,
    /// By block, run of 64 symbols, and plane. The last block is filled up with zero words.
    lanes: Vec<[u64; BLOCK]>,
}

impl Sliced {
    pub(crate) fn new(table: &Table) -> Self {
        let (field, length, words) = (table.field(), table.length(), table.words());
        let planes = field.order().next_power_of_two().ilog2() as usize;
        let mut sliced = Self { packing: Bytes(field), length, words, planes, lanes: Vec::new() };
        let size = sliced.lanes_per_word();
        let mut lanes = vec![[0; BLOCK]; words.div_ceil(BLOCK) * size];
        let mut own = vec![0; size];
        for word in 0..words {
            sliced.slice((0..table.limbs()).map(|limb| table.get::<Bytes>(word, limb)), &mut own);
            let block = lanes[word / BLOCK * size..].iter_mut();
            block.zip(&own).for_each(|(block, &lane)| block[word % BLOCK] = lane);
        }
        sliced.lanes = lanes;
        sliced
    }

    fn lanes_per_word(&self) -> usize {
        self.length.div_ceil(64).max(1) * self.planes
    }

    #[inline(always)]
    fn slice(&self, limbs: impl Iterator<Item = Limb>, lanes: &mut [u64]) {
        const EACH_BYTE: u64 = u64::MAX / 255;
        // The product has bit 0 of byte i at place 56 + i, and no carry reaches those.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        lanes.fill(0);
        for (index, [bytes, _]) in limbs.enumerate() {
            let planes = lanes[index / 8 * self.planes..][..self.planes].iter_mut();
            for (bit, plane) in planes.enumerate() {
                *plane |= (bytes >> bit & EACH_BYTE).wrapping_mul(GATHER) >> 56 << (index % 8 * 8);
            }
        }
    }

    /// Adds to `counts[d]` the number of pairs at distance d of a word from here and one of `probes` plus
    /// `offset`.
    pub(crate) fn histogram(
        &self,
        probes: &Table,
        offset: &[Limb],
        counts: &mut [u64],
        kernel: Kernel,
    ) {
        with_simd!(kernel, |simd| simd.enter(
            #[inline(always)]
            || {
                let window = window(self.length, self.packing.order());
                let lowest = window.filter(|_| kernel.backend() != super::Backend::Portable);
                if lowest.is_none_or(|lowest| !self.count(simd, (probes, offset), lowest, counts)) {
                    self.count_singly(simd, (probes, offset), counts);
                }
            }
        ))
    }

    /// Returns false instead if some distance is not among the 64 from `lowest` on.
    #[inline(always)]
    fn count<S: Simd>(
        &self,
        simd: S,
        probes: (&Table, &[Limb]),
        lowest: usize,
        counts: &mut [u64],
    ) -> bool {
        let mut counter = Counter::new(simd);
        let mut probe = vec![0; self.lanes_per_word()];
        let mut filling = [0; 64];
        for word in 0..probes.0.words() {
            let weight = self.probe(probes, word, &mut probe);
            if let Some(count) = filling.get_mut(weight.wrapping_sub(lowest)) {
                *count += (self.words.next_multiple_of(BLOCK) - self.words) as u64;
            }
            counter.add_all(
                self.words.next_multiple_of(BLOCK),
                #[inline(always)]
                |start| {
                    let distances =
                        self.distances(simd, start, &probe, (lowest as u64).wrapping_neg());
                    #[inline(always)]
                    move |at| simd.one_hot(distances[at / S::LANES])
                },
            );
        }
        let totals = counter.totals();
        let found = totals.iter().zip(filling).map(|(all, filling)| all - filling);
        let is_whole = found.clone().sum::<u64>() == (self.words * probes.0.words()) as u64;
        if is_whole {
            counts[lowest..].iter_mut().zip(found).for_each(|(count, found)| *count += found);
        }
        is_whole
    }

    #[inline(always)]
    fn count_singly<S: Simd>(&self, simd: S, probes: (&Table, &[Limb]), counts: &mut [u64]) {
        let mut probe = vec![0; self.lanes_per_word()];
        let mut lanes = [0; BLOCK];
        for word in 0..probes.0.words() {
            self.probe(probes, word, &mut probe);
            for start in (0..self.words).step_by(GROUP * S::LANES) {
                for (index, vector) in
                    self.distances(simd, start, &probe, 0).into_iter().enumerate()
                {
                    simd.store(vector, &mut lanes[index * S::LANES..]);
                }
                let distances = &lanes[..(self.words - start).min(GROUP * S::LANES)];
                distances.iter().for_each(|&distance| counts[distance as usize] += 1);
            }
        }
    }

    /// Sets `lanes` to one of the probes, and returns its weight.
    #[inline(always)]
    fn probe(&self, (probes, offset): (&Table, &[Limb]), word: usize, lanes: &mut [u64]) -> usize {
        let sum = |limb: usize| self.packing.add(probes.get::<Bytes>(word, limb), offset[limb]);
        self.slice((0..probes.limbs()).map(sum), lanes);
        let support = |planes: &[u64]| planes.iter().fold(0, |support, plane| support | plane);
        lanes.chunks_exact(self.planes).map(|planes| support(planes).count_ones() as usize).sum()
    }

    /// `base` plus the distance of `probe` from each word of the group at `start`.
    #[inline(always)]
    fn distances<S: Simd>(
        &self,
        simd: S,
        start: usize,
        probe: &[u64],
        base: u64,
    ) -> [S::Vector; GROUP] {
        let block = &self.lanes[start / BLOCK * probe.len()..][..probe.len()];
        let mut distances = [simd.splat(base); GROUP];
        for (planes, probe) in block.chunks_exact(self.planes).zip(probe.chunks_exact(self.planes))
        {
            let mut differences = [simd.splat(0); GROUP];
            for (plane, &probe) in planes.iter().zip(probe) {
                let lanes = &plane[start % BLOCK..][..GROUP * S::LANES];
                for (index, so_far) in differences.iter_mut().enumerate() {
                    let own = simd.xor(simd.load(&lanes[index * S::LANES..]), simd.splat(probe));
                    *so_far = simd.or(*so_far, own);
                }
            }
            for (distance, differences) in distances.iter_mut().zip(differences) {
                *distance = simd.add(*distance, simd.count_ones(differences));
            }
        }
        distances
    }
}
