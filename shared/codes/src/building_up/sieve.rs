//! The table of the cosets whose children have no light word.
//!
//! A word of a child lies in the parent, or is a multiple of a vector that can serve as its x. So a
//! light word of the parent strikes the hyperplane of the syndromes that are orthogonal to it, and a
//! light isotropic vector strikes its own syndrome.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Element;

use super::parent::Parent;
use super::syndromes::{Digits, Set, Syndromes};
use super::word::Word;
use crate::equivalence::{EquivalenceError, check_stop};
use crate::kernel::Packing;

pub(super) struct Sieve<'a, P, const L: usize> {
    parent: &'a Parent<P, L>,
    syndromes: Syndromes,
    /// What each entry of x adds to the syndrome, for the coordinates that no root of the parent's is on.
    entries: Vec<Digits>,
    /// What x can be on the others.
    patterns: Vec<Pattern>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    syndrome: Digits,
    weight: usize,
    weight_outside: usize,
}

impl<'a, P: Packing, const L: usize> Sieve<'a, P, L> {
    pub(super) fn new(parent: &'a Parent<P, L>, syndromes: Syndromes) -> Self {
        let (words, step) = (parent.words, parent.step);
        let syndrome = |x| syndromes.digits(parent.syndrome(x));
        let entries = (0..step.added_columns().start)
            .flat_map(|column| step.field.units().map(move |unit| words.single(column, unit)));
        let patterns = parent.patterns().into_iter();
        let mut patterns: Vec<_> = patterns
            .filter(|&pattern| words.dot(pattern, parent.root) == Element::ONE)
            .map(|pattern| Pattern {
                syndrome: syndrome(pattern),
                weight: words.weight(pattern),
                weight_outside: parent.weight_outside(pattern),
            })
            .collect();
        patterns.sort_unstable();
        patterns.dedup();
        Self { parent, syndromes, entries: entries.map(syndrome).collect(), patterns }
    }

    /// Strikes the children that hold `word` of the parent.
    #[inline(always)]
    pub(super) fn strike_word(&self, word: Word<L>, set: &mut Set) {
        let Parent { words, origin, duals, .. } = self.parent;
        let field = self.parent.step.field;
        let term = |entry: usize, a| field.mul(a, words.dot(duals[entry], word));
        let values =
            self.syndromes.tabulate(words.dot(*origin, word), term, |a, b| field.add(a, b));
        set.remove_hyperplane(field, &values);
    }

    /// Strikes the children with an x of this weight outside the component. That is done for
    /// Gleason's types only, where its whole weight says whether a vector is isotropic, and where the
    /// children of one syndrome are equivalent.
    pub(super) fn strike_vectors(
        &self,
        weight: usize,
        set: &mut Set,
        stop: &AtomicBool,
    ) -> Result<(), EquivalenceError> {
        let divisor = self.parent.step.divisor();
        for pattern in self.patterns.iter().filter(|_| divisor > 1) {
            if let Some(rest) = weight.checked_sub(pattern.weight_outside)
                && (rest + pattern.weight).is_multiple_of(divisor)
            {
                self.strike_sums(pattern.syndrome, (rest, &self.entries), set, stop)?;
            }
        }
        Ok(())
    }

    /// Strikes `sum` plus `count` of the `entries`, no two on one coordinate.
    fn strike_sums(
        &self,
        sum: Digits,
        (count, entries): (usize, &[Digits]),
        set: &mut Set,
        stop: &AtomicBool,
    ) -> Result<(), EquivalenceError> {
        let syndromes = self.syndromes;
        let units = self.parent.words.packing.order() - 1;
        match count {
            0 => _ = set.remove(syndromes.place(sum)),
            1 => entries
                .iter()
                .for_each(|&entry| _ = set.remove(syndromes.place(syndromes.add(sum, entry)))),
            _ => {
                check_stop(stop)?;
                for (index, &entry) in entries.iter().enumerate() {
                    let later = &entries[(index / units + 1) * units..];
                    self.strike_sums(syndromes.add(sum, entry), (count - 1, later), set, stop)?;
                }
            }
        }
        Ok(())
    }
}
