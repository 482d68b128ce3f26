//! The light words of a large code: one from each orbit of the automorphisms that are known, by
//! the schedule that also finds minimum distances, and then their images.
//!
//! Gleason's theorem gives the number of minimum words of an extremal self-dual code. Once so many
//! are stored, it is enough to prove that no word is lighter, which takes lower levels.

use extremal_algebra::Monomial;

use super::basket::Basket;
use super::store::Store;
use crate::enumeration::{Orbits, Schedule, Tuning, Unit, disjoint_sets};
use crate::equivalence::context::Context;
use crate::equivalence::{EquivalenceError, MAX_SUMS, Result, check_stop};
use crate::kernel::{Limb, Packing, Simd};
use crate::weights::GleasonType;
use crate::{Code, weight_divisor};

/// While the ceiling may yet fall, images are stored only up to this number of words.
const FEW_WORDS: usize = 1 << 16;

/// Completes `store`, which has some light words of `code`.
pub(super) fn run_large<S: Simd, P: Packing>(
    kernel @ (_, packing): (S, P),
    (code, automorphisms): (&Code, &[Monomial]),
    store: &mut Store<P>,
    context: &Context<'_>,
) -> Result<()> {
    let (orbits, divisor) = (Orbits::new(code.length(), automorphisms), weight_divisor(code));
    let extremal = GleasonType::of(code).and_then(|kind| kind.extremal_words(code.length()));
    let extremal = extremal.map(|(weight, words)| (weight, words / (packing.order() - 1)));
    // Stores images, and gives the weight below which words are still wanted.
    let take_stock = |store: &mut Store<P>| -> Result<usize> {
        store.close(automorphisms, FEW_WORDS)?;
        let is_extremal = |store: &Store<P>, weight| {
            store.ceiling == weight && store.shells().next().is_some_and(|first| first.0 == weight)
        };
        let Some((weight, words)) = extremal.filter(|&(weight, _)| is_extremal(store, weight))
        else {
            return Ok(store.ceiling + 1);
        };
        store.reserve(words);
        store.close(automorphisms, words)?;
        Ok(store.ceiling + usize::from(!is_extremal(store, weight) || store.len() != words))
    };
    store.allow_repeats();
    let (mut target, mut spent, mut terms) = (take_stock(store)?, 0.0, Vec::new());
    'plan: loop {
        let sets = disjoint_sets(code, &orbits, target, context.kernel());
        let rows: Vec<Vec<Limb>> = sets.iter().map(|set| set.rows(packing)).collect();
        let rounded = target.next_multiple_of(divisor);
        let schedule = Schedule::new(sets, &orbits, divisor, rounded, Tuning::default());
        let (units, cost) = schedule.needed(rounded);
        let is_hopeless = schedule.bound(units) < rounded || cost > 4096.0 * MAX_SUMS as f64;
        let mut unit: Unit = 0;
        while schedule.bound(unit) < target {
            let (set, end) = schedule.level_of(unit).ok_or(EquivalenceError::TooManySums)?;
            // The ceiling falls little after the first levels, so a far end will not come near.
            spent += schedule.cost_of(unit);
            if spent > MAX_SUMS as f64 / if is_hopeless { 32.0 } else { 1.0 } {
                return Err(EquivalenceError::TooManySums);
            }
            let (rows, stop, is_full) = (&rows[set], context.stop, target == store.ceiling);
            let (terms, error) = (&mut terms, None);
            let mut basket = Basket {
                packing,
                store,
                rows,
                finished: &[],
                is_full,
                divisor,
                terms,
                stop,
                error,
            };
            let flow = (unit..end).try_for_each(|unit| schedule.run(kernel, unit, &mut basket).0);
            basket.finish(flow)?;
            check_stop(stop)?;
            unit = end;
            let wanted = take_stock(store)?;
            if std::mem::replace(&mut target, wanted) != wanted {
                continue 'plan;
            }
        }
        return store.close(automorphisms, usize::MAX);
    }
}
