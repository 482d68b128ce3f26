//! Counts small numbers, many at a time.
//!
//! Adding one to a counter in memory for each distance would take several times as long as finding it.
//! So each becomes a lane with a single bit set, and carry-save adders count all 64 bit positions at once.

use super::Simd;
use super::simd::MAX_LANES;

/// The vectors that one tree of adders takes in.
pub(super) const GROUP: usize = 16;
/// Trees feed trees; this many count to 2⁴⁸ in each lane.
const TIERS: usize = 12;

/// The first of 64 weights round the mean of random words. That is 6 standard deviations to each side
/// while the variance n (q − 1) / q² is at most 28, and beyond that there is none.
pub(super) fn window(n: usize, q: usize) -> Option<usize> {
    let lowest = if n <= 64 { 0 } else { (n - n / q).saturating_sub(32).min(n - 63) };
    (n * (q - 1) <= 28 * q * q).then_some(lowest)
}

/// Counts how often each bit was set, over many vectors.
pub(super) struct Counter<S: Simd> {
    simd: S,
    /// For each tier, four binary digits of every counter.
    digits: [[S::Vector; 4]; TIERS],
    /// For each tier, the carries that it has made and the next has yet to take.
    carries: [([S::Vector; GROUP], usize); TIERS],
}

impl<S: Simd> Counter<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        let zero = simd.splat(0);
        Self { simd, digits: [[zero; 4]; TIERS], carries: [([zero; GROUP], 0); TIERS] }
    }

    /// Adds `lanes` lanes, a whole number of groups. `group(start)` gives the reader of a group.
    #[inline(always)]
    pub(super) fn add_all<R: Fn(usize) -> S::Vector>(
        &mut self,
        lanes: usize,
        group: impl Fn(usize) -> R,
    ) {
        let mut digits = self.digits[0];
        for start in (0..lanes).step_by(GROUP * S::LANES) {
            let read = group(start);
            let mut carry = add_group(
                self.simd,
                &mut digits,
                #[inline(always)]
                |index| read(index * S::LANES),
            );
            for tier in 0.. {
                let (carries, held) = &mut self.carries[tier];
                carries[*held] = carry;
                *held = (*held + 1) % GROUP;
                if *held != 0 {
                    break;
                }
                carry = add_group(
                    self.simd,
                    &mut self.digits[tier + 1],
                    #[inline(always)]
                    |index| carries[index],
                );
            }
        }
        self.digits[0] = digits;
    }

    #[inline(always)]
    pub(super) fn totals(&self) -> [u64; 64] {
        let mut totals = [0; 64];
        for (tier, (digits, (carries, held))) in self.digits.iter().zip(&self.carries).enumerate() {
            let carries = carries[..*held].iter().map(|carry| (4, carry));
            for (place, &vector) in digits.iter().enumerate().chain(carries) {
                let mut lanes = [0; MAX_LANES];
                self.simd.store(vector, &mut lanes);
                for mut lane in lanes {
                    while lane != 0 {
                        totals[lane.trailing_zeros() as usize] += 1 << (4 * tier + place);
                        lane &= lane - 1;
                    }
                }
            }
        }
        totals
    }
}

/// Harley and Seal's tree: adds 16 vectors into four digits and returns the carry.
#[inline(always)]
fn add_group<S: Simd>(
    simd: S,
    digits: &mut [S::Vector; 4],
    read: impl Fn(usize) -> S::Vector,
) -> S::Vector {
    macro_rules! carry {
        ($place:literal: $a:expr, $b:expr) => {{
            let (a, b) = ($a, $b);
            let odd = simd.xor(a, b);
            let carry = simd.or(simd.and(a, b), simd.and(odd, digits[$place]));
            digits[$place] = simd.xor(odd, digits[$place]);
            carry
        }};
    }
    macro_rules! four {
        ($at:literal) => {
            carry!(1: carry!(0: read($at), read($at + 1)), carry!(0: read($at + 2), read($at + 3)))
        };
    }
    carry!(3: carry!(2: four!(0), four!(4)), carry!(2: four!(8), four!(12)))
}
