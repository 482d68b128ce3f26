//! A cheap invariant of the cycles of a subcode, which spares most canonical forms.

use extremal_algebra::Element;
use extremal_codes::Code;

use super::digits::{Digits, Packed};

/// A code with more words costs as much to list as to bring into canonical form.
const MAX_WORDS: f64 = 65536.0;
/// The greatest dimension of a shortened code that is weighed, and the most that are.
pub(in crate::tower::blockwise) const MAX_SHORTENED_DIMENSION: usize = 12;
const MAX_SHORTENINGS: usize = 64;

/// A word of a binary code.
type Bits = u128;

pub(in crate::tower::blockwise) type Profile = [u64; 2];

/// For each of the `cycles`, how often the words of the two least weights are not zero on it. A large
/// code goes by its shortenings instead. It must be zero outside `columns`.
pub(in crate::tower::blockwise) fn profiles(
    code: &Code,
    columns: &[usize],
    cycles: &[Vec<usize>],
) -> Vec<Profile> {
    let (field, digits) = (code.field(), Digits::new(code.field()));
    let mut profiles = vec![[0; 2]; cycles.len()];
    if (field.order() as f64).powi(code.dimension() as i32) > MAX_WORDS {
        return by_shortenings(code, cycles).unwrap_or(profiles);
    }
    // One list of words for each part of the columns that fits a machine word.
    let part = digits.capacity() / field.degree();
    let bits = digits.unit(field.degree()).ilog2();
    let (mut weights, mut supports) = (Vec::<u16>::new(), Vec::new());
    for columns in columns.chunks(part) {
        let multiples = code.basis().iter().flat_map(|row| {
            let times = move |a: Element| columns.iter().map(move |&i| field.mul(a, row[i]));
            (0..field.degree())
                .map(move |power| digits.pack(field, times(field.generator_power(power))))
        });
        let lowest: Packed = (0..columns.len() as u32).map(|i| 1 << (i * bits)).sum();
        let mut words = Vec::new();
        digits.span(0, multiples, &mut words);
        weights.resize(words.len(), 0);
        for (word, weight) in words.iter_mut().zip(&mut weights) {
            *word = (1..bits).fold(*word, |any, bit| any | *word >> bit) & lowest;
            *weight += word.count_ones() as u16;
        }
        let mask = |cycle: &Vec<usize>| -> Packed {
            let places = cycle.iter().filter_map(|point| columns.iter().position(|i| i == point));
            places.map(|place| 1 << (place as u32 * bits)).sum()
        };
        supports.push((words, cycles.iter().map(mask).collect::<Vec<_>>()));
    }
    let mut level = 0;
    for shell in 0..2 {
        level = weights.iter().copied().filter(|&weight| weight > level).min().unwrap_or(u16::MAX);
        for (word, _) in weights.iter().enumerate().filter(|(_, weight)| **weight == level) {
            for (words, masks) in &supports {
                for (profile, mask) in profiles.iter_mut().zip(masks) {
                    profile[shell] += u64::from((words[word] & mask).count_ones());
                }
            }
        }
    }
    profiles
}

/// For each of the `cycles`, a hash of the weight distributions of the subcodes that are zero on it and
/// on as few others as leave them small. `None` unless the code is binary and those are few.
fn by_shortenings(code: &Code, cycles: &[Vec<usize>]) -> Option<Vec<Profile>> {
    let per_cycle = (cycles[0].len() - 1).max(1);
    let count = code.dimension().saturating_sub(MAX_SHORTENED_DIMENSION).div_ceil(per_cycle);
    let sets = num_integer::binomial(cycles.len() as u128, count as u128);
    if code.field().order() != 2
        || code.length() > Bits::BITS as usize
        || sets > MAX_SHORTENINGS as u128
    {
        return None;
    }
    let pack = |row: &Vec<Element>| {
        row.iter().rfold(0, |bits: Bits, entry| bits << 1 | Bits::from(entry.byte()))
    };
    let rows = Vec::from_iter(code.basis().iter().map(pack));
    let mut profiles = vec![[0; 2]; cycles.len()];
    shorten(&rows, count, cycles, &mut profiles);
    Some(profiles)
}

/// Shortens on `count` more of the `cycles` in every way, and returns the sum of the hashes.
fn shorten(rows: &[Bits], count: usize, cycles: &[Vec<usize>], profiles: &mut [Profile]) -> u64 {
    if count == 0 {
        return hash_of_weights(rows);
    }
    let mut sum = 0u64;
    for first in 0..(cycles.len() + 1).saturating_sub(count) {
        let mut rows = rows.to_vec();
        for &point in &cycles[first] {
            if let Some(index) = rows.iter().position(|row| row >> point & 1 == 1) {
                let pivot = rows.swap_remove(index);
                rows.iter_mut().for_each(|row| *row ^= pivot * (*row >> point & 1));
            }
        }
        let hashes = shorten(&rows, count - 1, &cycles[first + 1..], &mut profiles[first + 1..]);
        profiles[first][0] = profiles[first][0].wrapping_add(hashes);
        sum = sum.wrapping_add(hashes);
    }
    sum
}

fn hash_of_weights(rows: &[Bits]) -> u64 {
    let mut counts = [0u16; Bits::BITS as usize + 1];
    if rows.len() <= MAX_SHORTENED_DIMENSION {
        let mut word = 0;
        for step in 1..1usize << rows.len() {
            word ^= rows[step.trailing_zeros() as usize];
            counts[word.count_ones() as usize] += 1;
        }
    }
    let mix = |hash: u64, &count: &u16| {
        (hash.rotate_left(29) ^ u64::from(count)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    counts.iter().fold(rows.len() as u64, mix)
}
