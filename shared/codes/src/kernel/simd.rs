//! The vector operations that the kernels are written in.

/// An instruction set. A value of the type is the proof that the CPU has it, so the kernels that
/// are generic over this trait need no `unsafe`. Every operation works on each 64-bit lane alone,
/// or on each of its 32-bit *halves*.
pub(crate) trait Simd: Copy + 'static {
    /// At most [`MAX_LANES`].
    const LANES: usize;
    type Vector: Copy;

    /// Runs `body` compiled for this instruction set. The other methods become single
    /// instructions only when they are inlined into such a body.
    fn enter<R>(self, body: impl FnOnce() -> R) -> R;

    fn splat(self, lane: u64) -> Self::Vector;
    /// The first `LANES` values; panics if there are fewer.
    fn load(self, lanes: &[u64]) -> Self::Vector;
    /// Overwrites the first `LANES` values; panics if there are fewer.
    fn store(self, vector: Self::Vector, lanes: &mut [u64]);

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The wrapping sum.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The lesser, for lanes below 2³¹.
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// All ones where `a` has the single bit that `bit` has, and zero elsewhere.
    fn has_bit(self, a: Self::Vector, bit: Self::Vector) -> Self::Vector;
    /// 2^`a`, or zero from 64 on.
    fn one_hot(self, a: Self::Vector) -> Self::Vector;
    fn count_ones(self, a: Self::Vector) -> Self::Vector;
    fn count_nonzero_bytes(self, a: Self::Vector) -> Self::Vector;
    /// Each byte modulo `p`, for bytes below 2`p` and `p` below 128.
    fn reduce_bytes(self, a: Self::Vector, p: u8) -> Self::Vector;
    /// Bit i says whether lane i of `a` is below that of `b`, for lanes below 2³¹.
    fn below(self, a: Self::Vector, b: Self::Vector) -> u32;
    /// The low halves of `a` and `b` side by side in each lane, and their high halves.
    fn halves(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    fn count_ones_of_halves(self, a: Self::Vector) -> Self::Vector;
    fn min_of_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bit i says whether half i of `a` is below that of `b`, for halves below 2³¹.
    fn halves_below(self, a: Self::Vector, b: Self::Vector) -> u32;
    /// The bits of `value` that `mask` marks, moved down to close the gaps.
    fn gather_bits(self, value: u64, mask: u64) -> u64;
}

pub(crate) const MAX_LANES: usize = 8;

/// Plain 64-bit integers, for every CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Simd for Portable {
    const LANES: usize = 1;
    type Vector = u64;

    // Like the other back ends', each body is compiled once and not into all its callers.
    #[inline(never)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
    #[inline(always)]
    fn splat(self, lane: u64) -> u64 {
        lane
    }
    #[inline(always)]
    fn load(self, lanes: &[u64]) -> u64 {
        lanes[0]
    }
    #[inline(always)]
    fn store(self, vector: u64, lanes: &mut [u64]) {
        lanes[0] = vector;
    }
    #[inline(always)]
    fn xor(self, a: u64, b: u64) -> u64 {
        a ^ b
    }
    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }
    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }
    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }
    #[inline(always)]
    fn min(self, a: u64, b: u64) -> u64 {
        a.min(b)
    }
    #[inline(always)]
    fn has_bit(self, a: u64, bit: u64) -> u64 {
        u64::from(a & bit != 0).wrapping_neg()
    }
    #[inline(always)]
    fn one_hot(self, a: u64) -> u64 {
        if a < 64 { 1 << a } else { 0 }
    }
    #[inline(always)]
    fn count_ones(self, a: u64) -> u64 {
        a.count_ones().into()
    }
    #[inline(always)]
    fn count_nonzero_bytes(self, a: u64) -> u64 {
        nonzero_bytes(a).wrapping_mul(EACH_BYTE) >> 56
    }
    #[inline(always)]
    fn reduce_bytes(self, a: u64, p: u8) -> u64 {
        // A byte that has reached p carries into its top bit when 128 − p is added.
        a - ((a + u64::from(128 - p) * EACH_BYTE) >> 7 & EACH_BYTE) * u64::from(p)
    }
    #[inline(always)]
    fn below(self, a: u64, b: u64) -> u32 {
        u32::from(a < b)
    }
    #[inline(always)]
    fn halves(self, a: u64, b: u64) -> [u64; 2] {
        [a & LOW_HALF | b << 32, a >> 32 | b & !LOW_HALF]
    }
    #[inline(always)]
    fn count_ones_of_halves(self, a: u64) -> u64 {
        self.count_ones(a & LOW_HALF) | self.count_ones(a >> 32) << 32
    }
    #[inline(always)]
    fn min_of_halves(self, a: u64, b: u64) -> u64 {
        (a & LOW_HALF).min(b & LOW_HALF) | (a & !LOW_HALF).min(b & !LOW_HALF)
    }
    #[inline(always)]
    fn halves_below(self, a: u64, b: u64) -> u32 {
        self.below(a & LOW_HALF, b & LOW_HALF) | self.below(a >> 32, b >> 32) << 1
    }
    #[inline(always)]
    fn gather_bits(self, value: u64, mut mask: u64) -> u64 {
        let (mut gathered, mut place) = (0, 0);
        while mask != 0 {
            let start = mask.trailing_zeros();
            let run = mask & !mask.wrapping_add(1 << start);
            gathered |= (value & run) >> start << place;
            place += (mask >> start).trailing_ones();
            mask ^= run;
        }
        gathered
    }
}

const LOW_HALF: u64 = u32::MAX as u64;

/// A one in each byte.
const EACH_BYTE: u64 = u64::MAX / 255;

/// A one in each byte of `a` that is not zero.
#[inline(always)]
pub(crate) fn nonzero_bytes(a: u64) -> u64 {
    let low = 0x7f * EACH_BYTE;
    (((a & low) + low) | a) >> 7 & EACH_BYTE
}
