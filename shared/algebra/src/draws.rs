//! Seeded random choices that are the same on every machine.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::{Element, Field, Matrix, Vector};

/// A reproducible stream of choices. Workers must agree on the order of a space, and that order
/// depends on such choices, so only ChaCha's raw output is used: it is fixed across versions.
pub struct Draws(ChaCha8Rng);

impl Draws {
    /// The stream for this seed.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// One of the 2⁶⁴ independent streams that a `key` has.
    pub fn stream(key: [u64; 2], number: u64) -> Self {
        let mut seed = [0; 32];
        seed[..16].copy_from_slice(key.map(u64::to_le_bytes).as_flattened());
        let mut generator = ChaCha8Rng::from_seed(seed);
        generator.set_stream(number);
        Self(generator)
    }

    /// How far the stream has been read.
    pub fn position(&self) -> u64 {
        self.0.get_word_pos() as u64
    }

    /// Goes on from a [`Draws::position`] of the same stream.
    pub fn seek(&mut self, position: u64) {
        self.0.set_word_pos(position.into());
    }

    /// 64 bits.
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Overwrites `digits` with numbers below `radix`, which is from 2 to 256.
    pub fn fill(&mut self, digits: &mut [u8], radix: usize) {
        // Each value gives at most 32 bits of digits, which keeps their bias below 2⁻³².
        for run in digits.chunks_mut(32 / ((radix - 1).ilog2() as usize + 1)) {
            let mut fraction = self.bits();
            for digit in run {
                let product = u128::from(fraction) * radix as u128;
                (*digit, fraction) = ((product >> 64) as u8, product as u64);
            }
        }
    }

    /// A number from 0 to `bound` − 1.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// An element of `field`.
    pub fn element(&mut self, field: Field) -> Element {
        Element::from_byte(self.below(field.order()) as u8)
    }

    /// A vector over `field`.
    pub fn vector(&mut self, field: Field, length: usize) -> Vector {
        (0..length).map(|_| self.element(field)).collect()
    }

    /// A matrix over `field`.
    pub fn matrix(&mut self, field: Field, rows: usize, columns: usize) -> Matrix {
        Matrix::new(field, columns, (0..rows).map(|_| self.vector(field, columns)).collect())
    }

    /// The numbers from 0 to `length` − 1 in some order.
    pub fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut points: Vec<usize> = (0..length).collect();
        for last in (1..length).rev() {
            points.swap(last, self.below(last + 1));
        }
        points
    }
}
