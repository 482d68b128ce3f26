//! Hashes that are the same on every machine. Changing one changes every canonical form.

/// Scatters the bits of `value`, so that a sum of results stands for a multiset of values.
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let product = u128::from(value ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    let folded = product as u64 ^ (product >> 64) as u64;
    (folded ^ folded >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// The hash of a sequence, from that of its beginning and its last value.
#[inline]
pub(crate) fn chain(before: u64, value: u64) -> u64 {
    mix(before.rotate_left(23).wrapping_add(value))
}

/// The hash of a sequence.
pub(super) fn sequence(values: impl IntoIterator<Item = usize>) -> u64 {
    values.into_iter().fold(0, |hash, value| chain(hash, value as u64))
}
