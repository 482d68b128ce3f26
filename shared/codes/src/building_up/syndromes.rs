//! Syndromes as vectors over the prime field, and sets of them as bits.
//!
//! A syndrome's digits are cut into a low and a high half. The syndromes with one high half are a
//! *block* of bits, so an additive map or a hyperplane takes one small table for each half.

use extremal_algebra::{Element, Field};

/// A block has at most this many syndromes.
const MAX_BLOCK: usize = 1 << 10;

/// The digits of a syndrome side by side, each in a lane with room for a carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Digits(u64);

/// Where a syndrome lies in a [`Set`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) block: u32,
    pub(super) within: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Syndromes {
    field: Field,
    prime: u64,
    /// The bits of a lane, and a one in each lane.
    lane: u32,
    ones: u64,
    /// The entries over the field in the low half, and in all.
    low_entries: usize,
    entries: usize,
    low_bits: u32,
    block_size: usize,
    blocks: usize,
}

impl Syndromes {
    pub(super) fn new(field: Field, entries: usize) -> Self {
        let q = field.order();
        let low_entries = (MAX_BLOCK.ilog(q) as usize).min(entries);
        let lane = match field.characteristic() {
            2 => 1,
            ..=7 => 4,
            _ => 8,
        };
        Self {
            field,
            prime: field.characteristic() as u64,
            lane,
            ones: u64::MAX / ((1 << lane) - 1),
            low_entries,
            entries,
            low_bits: (low_entries * field.degree()) as u32 * lane,
            block_size: q.pow(low_entries as u32),
            blocks: q.pow((entries - low_entries) as u32),
        }
    }

    pub(super) fn digits(self, syndrome: impl Iterator<Item = Element>) -> Digits {
        let digits = syndrome.flat_map(|entry| self.field.digits(entry)).zip(0..);
        Digits(
            digits.map(|(digit, at): (_, u32)| u64::from(digit.byte()) << (at * self.lane)).sum(),
        )
    }

    /// Overwrites `syndrome` with the one at `place`.
    #[inline(always)]
    pub(super) fn write(self, place: Place, syndrome: &mut Vec<Element>) {
        let q = self.field.order() as u32;
        let mut number = place.block * self.block_size as u32 + place.within;
        syndrome.clear();
        syndrome.extend((0..self.entries).map(|_| {
            let entry = if q == 2 { number & 1 } else { number % q };
            number = if q == 2 { number >> 1 } else { number / q };
            Element::from_byte(entry as u8)
        }));
    }

    #[inline(always)]
    pub(super) fn add(self, a: Digits, b: Digits) -> Digits {
        if self.prime == 2 {
            return Digits(a.0 ^ b.0);
        }
        // A lane that has reached p carries into its top bit when the rest up to that is added.
        let sum = a.0 + b.0;
        let top = self.lane - 1;
        Digits(
            sum - ((sum + ((1 << top) - self.prime) * self.ones) >> top & self.ones) * self.prime,
        )
    }

    #[inline(always)]
    pub(super) fn place(self, digits: Digits) -> Place {
        let low = digits.0 & ((1 << self.low_bits) - 1);
        Place { block: self.number(digits.0 >> self.low_bits), within: self.number(low) }
    }

    /// The number with these digits in base p.
    #[inline(always)]
    fn number(self, mut lanes: u64) -> u32 {
        if self.prime == 2 {
            return lanes as u32;
        }
        let mut base = self.prime;
        let mut join = |width: u32, even: u64| {
            lanes = (lanes & even) + (lanes >> width & even) * base;
            base = base.wrapping_mul(base);
        };
        if self.lane == 4 {
            join(4, 0x0f0f_0f0f_0f0f_0f0f);
        }
        join(8, 0x00ff_00ff_00ff_00ff);
        join(16, 0x0000_ffff_0000_ffff);
        join(32, 0x0000_0000_ffff_ffff);
        lanes as u32
    }

    /// The tables of the low and the high half for an additive map, plus `constant`. It sends the
    /// syndrome whose entry i is a, and whose others are zero, to `image(i, a)`.
    pub(super) fn tabulate<T: Copy + Default>(
        self,
        constant: T,
        image: impl Fn(usize, Element) -> T,
        add: impl Fn(T, T) -> T,
    ) -> [Vec<T>; 2] {
        let p = self.prime as usize;
        let table = |start: T, entries: std::ops::Range<usize>| {
            let mut table = vec![start];
            for entry in entries {
                for digit in 0..self.field.degree() as u32 {
                    let term = image(entry, Element::from_byte(p.pow(digit) as u8));
                    for earlier in 0..table.len() * (p - 1) {
                        table.push(add(table[earlier], term));
                    }
                }
            }
            table
        };
        [table(T::default(), 0..self.low_entries), table(constant, self.low_entries..self.entries)]
    }
}

/// A set of syndromes.
#[derive(Clone)]
pub(super) struct Set {
    bits: Vec<u64>,
    /// The values that a block takes up.
    stride: usize,
}

impl Set {
    pub(super) fn all(syndromes: Syndromes) -> Self {
        let stride = syndromes.block_size.div_ceil(64);
        let mut block = vec![u64::MAX; stride];
        block[stride - 1] >>= 64 * stride - syndromes.block_size;
        Self { bits: block.repeat(syndromes.blocks), stride }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        self.bits.iter().map(|bits| u64::from(bits.count_ones())).sum()
    }

    /// Says whether it was there.
    #[inline(always)]
    pub(super) fn remove(&mut self, place: Place) -> bool {
        let bits = &mut self.bits[place.block as usize * self.stride + place.within as usize / 64];
        let bit = 1 << (place.within % 64);
        let was_there = *bits & bit != 0;
        *bits &= !bit;
        was_there
    }

    /// Removes the syndromes where `low[within] + high[block]` is zero.
    #[inline(always)]
    pub(super) fn remove_hyperplane(&mut self, field: Field, [low, high]: &[Vec<Element>; 2]) {
        let mut masks = vec![u64::MAX; field.order() * self.stride];
        for (within, &value) in low.iter().enumerate() {
            let high = usize::from(field.neg(value).byte());
            masks[high * self.stride + within / 64] ^= 1 << (within % 64);
        }
        for (block, value) in self.bits.chunks_exact_mut(self.stride).zip(high) {
            let mask = &masks[usize::from(value.byte()) * self.stride..];
            block.iter_mut().zip(mask).for_each(|(bits, mask)| *bits &= mask);
        }
    }

    pub(super) fn remove_all(&mut self, other: &Self) {
        self.bits.iter_mut().zip(&other.bits).for_each(|(bits, other)| *bits &= !other);
    }

    /// The first member from the value numbered `from` on, which it advances.
    #[inline(always)]
    pub(super) fn first(&self, from: &mut usize) -> Option<Place> {
        *from += self.bits[*from..].iter().position(|&bits| bits != 0)?;
        Some(self.place_in(*from, self.bits[*from]))
    }

    /// The members with these `numbers`, which must ascend.
    pub(super) fn select(&self, numbers: &[u64]) -> Vec<Place> {
        let (mut at, mut before) = (0, 0);
        let select = |&number: &u64| {
            while before + u64::from(self.bits[at].count_ones()) <= number {
                before += u64::from(self.bits[at].count_ones());
                at += 1;
            }
            self.place_in(at, (before..number).fold(self.bits[at], |bits, _| bits & (bits - 1)))
        };
        numbers.iter().map(select).collect()
    }

    #[inline(always)]
    fn place_in(&self, at: usize, bits: u64) -> Place {
        let within = (at % self.stride * 64) as u32 + bits.trailing_zeros();
        Place { block: (at / self.stride) as u32, within }
    }
}
