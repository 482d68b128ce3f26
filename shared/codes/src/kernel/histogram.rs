//! Counts the distances between all pairs of two tables.

use super::counter::{Counter, GROUP, window};
use super::simd::MAX_LANES;
use super::table::{load, splat};
use super::{Limb, Packing, Simd, Table};

/// Adds to `counts[d]` the number of pairs at distance d of a word from `left` and one of the first
/// `probes` words from `right`, plus `offset`.
#[inline(never)]
pub(crate) fn histogram<S: Simd, P: Packing>(
    (simd, packing): (S, P),
    left: &Table,
    (right, probes): (&Table, usize),
    offset: &[Limb],
    counts: &mut [u64],
) {
    simd.enter(
        #[inline(always)]
        || {
            let probe = |word, limb| packing.add(right.get::<P>(word, limb), offset[limb]);
            let window = window(left.length(), packing.order());
            let narrow = S::LANES > 1 && window.is_some();
            let lowest = window.unwrap_or(0);
            let mut done =
                if narrow { left.words() - left.words() % (GROUP * S::LANES) } else { 0 };
            let mut counter = Counter::new(simd);
            let mut totals = vec![0; left.words().next_multiple_of(MAX_LANES)];
            for word in 0..probes {
                if left.limbs() == 1 {
                    let (planes, probe) = (left.planes::<P>(0), splat(simd, probe(word, 0)));
                    counter.add_all(
                        done,
                        #[inline(always)]
                        |start| {
                            let window = start..start + GROUP * S::LANES;
                            let planes = [
                                &planes[0][window.clone()],
                                if P::PLANES == 2 { &planes[1][window] } else { &[] },
                            ];
                            #[inline(always)]
                            move |at| {
                                simd.one_hot(packing.distances(
                                    simd,
                                    load::<S, P>(simd, planes, at),
                                    probe,
                                ))
                            }
                        },
                    );
                } else {
                    totals[..done].fill((lowest as u64).wrapping_neg());
                    add_distances(
                        (simd, packing),
                        (left, 0),
                        left.limbs(),
                        |limb| probe(word, limb),
                        &mut totals[..done],
                    );
                    counter.add_all(
                        done,
                        #[inline(always)]
                        |start| {
                            let totals = &totals[start..start + GROUP * S::LANES];
                            #[inline(always)]
                            move |at| simd.one_hot(simd.load(&totals[at..]))
                        },
                    );
                }
            }
            let window = counter.totals();
            if window.iter().sum::<u64>() == (done * probes) as u64 {
                counts[lowest..].iter_mut().zip(window).for_each(|(count, found)| *count += found);
            } else {
                // Some weight fell outside the window, so count one by one after all.
                done = 0;
            }
            for word in 0..probes {
                totals[done..].fill(0);
                add_distances(
                    (simd, packing),
                    (left, done),
                    left.limbs(),
                    |limb| probe(word, limb),
                    &mut totals[done..],
                );
                for &distance in &totals[done..left.words()] {
                    counts[distance as usize] += 1;
                }
            }
        },
    );
}

/// Adds to `totals`, a whole number of vectors, the distances on the first `limbs` limbs between
/// a probe and the words of `table` from `start` on.
#[inline(always)]
fn add_distances<S: Simd, P: Packing>(
    (simd, packing): (S, P),
    (table, start): (&Table, usize),
    limbs: usize,
    probe: impl Fn(usize) -> Limb,
    totals: &mut [u64],
) {
    for limb in 0..limbs {
        let (planes, probe) = (table.planes::<P>(limb), splat(simd, probe(limb)));
        for (index, total) in totals.chunks_exact_mut(S::LANES).enumerate() {
            let words = load::<S, P>(simd, planes, start + index * S::LANES);
            simd.store(simd.add(simd.load(total), packing.distances(simd, words, probe)), total);
        }
    }
}
