//! Takes the words of a level into the store.

use std::sync::atomic::{AtomicBool, Ordering};

use super::store::Store;
use crate::enumeration::{Found, Sink, Term};
use crate::equivalence::{EquivalenceError, Result};
use crate::kernel::{Columns, Flow, Limb, Packing};

/// An information set, and the level that it has finished.
pub(super) type Finished = (Columns, usize);

pub(super) struct Basket<'a, P> {
    pub(super) packing: P,
    pub(super) store: &'a mut Store<P>,
    /// The systematic rows whose sums the words are.
    pub(super) rows: &'a [Limb],
    /// The words of these levels are passed over.
    pub(super) finished: &'a [Finished],
    /// Whether the store has all words of the ceiling's weight, and wants only lighter ones.
    pub(super) is_full: bool,
    /// It divides every weight.
    pub(super) divisor: usize,
    pub(super) terms: &'a mut Vec<Term>,
    pub(super) stop: &'a AtomicBool,
    pub(super) error: Option<EquivalenceError>,
}

impl<P: Packing> Basket<'_, P> {
    /// What became of a level that ended with `flow`.
    pub(super) fn finish(self, flow: Flow) -> Result<()> {
        match flow {
            Flow::Continue(()) => Ok(()),
            Flow::Break(()) => Err(self.error.unwrap_or(EquivalenceError::Stopped)),
        }
    }
}

impl<P: Packing> Sink for Basket<'_, P> {
    fn bound(&self) -> usize {
        let wanted_below = self.store.ceiling + usize::from(!self.is_full);
        wanted_below.next_multiple_of(self.divisor) + 1 - self.divisor
    }

    fn found(&mut self, weight: usize, word: &dyn Found) -> Flow {
        if weight >= self.bound() {
            return Flow::Continue(());
        }
        word.spell(self.terms);
        self.store.sum(self.rows, self.terms);
        let is_new = self.finished.iter().all(|(columns, level)| {
            let limbs = self.store.offer.iter().zip(&columns.0);
            let entries =
                limbs.map(|(&limb, mask)| (self.packing.support(limb) & mask).count_ones());
            entries.sum::<u32>() as usize > *level
        });
        if is_new {
            let ceiling = self.store.ceiling;
            self.error = self.store.push(weight).err();
            self.is_full &= self.store.ceiling == ceiling;
        }
        if self.error.is_some() { Flow::Break(()) } else { Flow::Continue(()) }
    }

    fn interrupted(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}
