//! A hash of a code's class that needs no search.

use std::sync::atomic::AtomicBool;

use super::context::Context;
use super::hash::{chain, mix, sequence};
use super::light::LightWords;
use super::{EquivalenceError, Result, check_stop};
use crate::{Code, MAX_LENGTH};

/// The most pairs of coordinates that are counted in the words of one weight.
const MOST_PAIRS: usize = 1 << 28;

/// Equal for codes that are equivalent under any notion. Codes with one invariant need not be
/// equivalent: those whose light words form 2-designs with the same parameters all share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Invariant(pub u64);

/// Hashes how often each pair of coordinates lies in a light word. The cost is that of listing
/// those words.
pub fn invariant(code: &Code, stop: &AtomicBool) -> Result<Invariant> {
    let (length, units) = (code.length(), code.field().order() - 1);
    if length > MAX_LENGTH {
        return Err(EquivalenceError::TooLong(length));
    }
    let light = LightWords::new(code, &[], &Context::new(stop, None, false))?;
    let mut colours = light.summands;
    let mut pairs = vec![0u32; length * length];
    for shell in &light.shells {
        check_stop(stop)?;
        let name = sequence([shell.weight, shell.side as usize]);
        let with_pairs = shell.points.len() / units * shell.weight <= MOST_PAIRS;
        pairs.fill(0);
        let mut support = Vec::new();
        for word in shell.points.chunks_exact(shell.weight).step_by(units) {
            support.clear();
            support.extend(word.iter().map(|&point| point as usize / units));
            for &i in &support {
                let partners = if with_pairs { &support[..] } else { &[i] };
                partners.iter().for_each(|&j| pairs[i * length + j] += 1);
            }
        }
        for _ in 0..2 {
            let colour = |(row, &own): (&[u32], &u64)| {
                let partners =
                    row.iter().zip(&colours).map(|(&count, &other)| chain(other, count.into()));
                chain(own, partners.fold(name, u64::wrapping_add))
            };
            colours = pairs.chunks_exact(length).zip(&colours).map(colour).collect();
        }
    }
    let shape = sequence([units, length, code.dimension()]);
    Ok(Invariant(colours.into_iter().map(mix).fold(shape, u64::wrapping_add)))
}
