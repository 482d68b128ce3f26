//! NEON: two words to an instruction, with bits counted byte by byte.

use std::arch::aarch64::*;

use super::simd::{Portable, Simd};

/// The proof that the CPU has NEON.
#[derive(Clone, Copy)]
pub(crate) struct Neon(());

impl Neon {
    pub(crate) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }
}

impl Simd for Neon {
    const LANES: usize = 2;
    type Vector = uint64x2_t;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "neon")]
        fn compiled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        // SAFETY: `self` exists only if `detect` found this feature.
        unsafe { compiled(body) }
    }

    #[inline(always)]
    fn load(self, lanes: &[u64]) -> uint64x2_t {
        let lanes = &lanes[..Self::LANES];
        // SAFETY: `self` proves the instruction, and the slice is one vector long.
        unsafe { vld1q_u64(lanes.as_ptr()) }
    }

    #[inline(always)]
    fn store(self, vector: uint64x2_t, lanes: &mut [u64]) {
        let lanes = &mut lanes[..Self::LANES];
        // SAFETY: `self` proves the instruction, and the slice is one vector long.
        unsafe { vst1q_u64(lanes.as_mut_ptr(), vector) }
    }

    #[inline(always)]
    fn min(self, a: uint64x2_t, b: uint64x2_t) -> uint64x2_t {
        self.min_of_halves(a, b)
    }

    #[inline(always)]
    fn gather_bits(self, value: u64, mask: u64) -> u64 {
        Portable.gather_bits(value, mask)
    }

    register_operations! {
        fn splat(lane: u64) -> uint64x2_t { vdupq_n_u64(lane) }
        fn xor(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t { veorq_u64(a, b) }
        fn or(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t { vorrq_u64(a, b) }
        fn and(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t { vandq_u64(a, b) }
        fn add(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t { vaddq_u64(a, b) }
        fn has_bit(a: uint64x2_t, bit: uint64x2_t) -> uint64x2_t { vtstq_u64(a, bit) }
        fn one_hot(a: uint64x2_t) -> uint64x2_t {
            // A shift reads only the low byte of its count.
            let shifted = vshlq_u64(vdupq_n_u64(1), vreinterpretq_s64_u64(a));
            vandq_u64(shifted, vcltq_u64(a, vdupq_n_u64(64)))
        }
        fn count_ones(a: uint64x2_t) -> uint64x2_t {
            vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(a)))))
        }
        fn count_nonzero_bytes(a: uint64x2_t) -> uint64x2_t {
            vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vminq_u8(vreinterpretq_u8_u64(a), vdupq_n_u8(1)))))
        }
        fn reduce_bytes(a: uint64x2_t, p: u8) -> uint64x2_t {
            let bytes = vreinterpretq_u8_u64(a);
            vreinterpretq_u64_u8(vminq_u8(bytes, vsubq_u8(bytes, vdupq_n_u8(p))))
        }
        fn below(a: uint64x2_t, b: uint64x2_t) -> u32 {
            let places = vcombine_u64(vdup_n_u64(1), vdup_n_u64(2));
            vaddvq_u64(vandq_u64(vcltq_u64(a, b), places)) as u32
        }
        fn halves(a: uint64x2_t, b: uint64x2_t) -> [uint64x2_t; 2] {
            [vsliq_n_u64::<32>(a, b), vsriq_n_u64::<32>(b, a)]
        }
        fn count_ones_of_halves(a: uint64x2_t) -> uint64x2_t {
            vreinterpretq_u64_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(a)))))
        }
        fn min_of_halves(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t {
            vreinterpretq_u64_u32(vminq_u32(vreinterpretq_u32_u64(a), vreinterpretq_u32_u64(b)))
        }
        fn halves_below(a: uint64x2_t, b: uint64x2_t) -> u32 {
            let places = vmovl_u16(vcreate_u16(0x0008_0004_0002_0001));
            let below = vcltq_u32(vreinterpretq_u32_u64(a), vreinterpretq_u32_u64(b));
            vaddvq_u32(vandq_u32(below, places))
        }
    }
}
