//! A haul as one job gathers it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use extremal_codes::enumerators::Pattern;

use super::{Catch, Haul, Hunt, Place, Sampling, Sighting};

/// It leaves out the codes that the hint has already beaten.
pub(super) struct Bag<'a> {
    pub(super) haul: Haul,
    hunt: &'a Hunt,
    hint: &'a Haul,
    /// A code that ranks behind this is held only as the first of its enumerator.
    bar: Option<(Reverse<usize>, Place)>,
    /// How many of the haul's enumerators the hint lacks.
    unseen: u64,
}

impl<'a> Bag<'a> {
    pub(super) fn new(hunt: &'a Hunt, hint: &'a Haul, sampling: Sampling) -> Self {
        let haul = Haul { sampling, ..Haul::default() };
        Self { haul, hunt, hint, bar: hint.codes.last().map(Catch::rank), unseen: 0 }
    }

    /// A bag for some of the same job's finds.
    pub(super) fn emptied(&self) -> Self {
        Self { haul: self.haul.emptied(), unseen: 0, ..*self }
    }

    /// Takes what such a bag has gathered.
    pub(super) fn absorb(&mut self, haul: Haul) {
        let is_unseen = |name: &&_| {
            !self.haul.enumerators.contains_key(name) && !self.hint.enumerators.contains_key(name)
        };
        self.unseen += haul.enumerators.keys().filter(is_unseen).count() as u64;
        self.haul.merge(haul, self.hunt);
    }

    pub(super) fn floor(&self) -> usize {
        self.haul.floor(self.hunt.goal()).max(self.hint.floor(self.hunt.goal()))
    }

    /// Takes a code that reaches the goal's distance, unless its enumerator is not wanted.
    pub(super) fn add(&mut self, catch: Catch) {
        let is_wanted =
            |known: &BTreeSet<_>| catch.enumerator.as_ref().is_some_and(|it| !known.contains(it));
        let has =
            |pattern: &Pattern| catch.enumerator.as_ref().is_some_and(|it| pattern.admits(it));
        if catch.distance < self.floor()
            || !self.hunt.goal().enumerator.is_none_or(has)
            || !self.hunt.strategy().known.as_ref().is_none_or(is_wanted)
        {
            return;
        }
        *self.haul.finds.entry(catch.distance).or_default() += 1;
        let mut is_held = self.bar.is_none_or(|bar| catch.rank() < bar);
        if let Some(enumerator) = &catch.enumerator {
            let (is_first, before) = (
                !self.haul.enumerators.contains_key(enumerator),
                self.hint.enumerators.get(enumerator),
            );
            self.unseen += u64::from(is_first && before.is_none());
            is_held |= is_first && before.is_none_or(|seen| catch.place < seen.first);
            self.haul.sight(enumerator.clone(), Sighting { finds: 1, first: catch.place });
        }
        self.haul.codes.extend(is_held.then_some(catch));
        let keep = self.hunt.goal().keep;
        if self.haul.codes.len()
            > 2 * (keep
                + Haul::enumerator_limit(self.hunt.space().length())
                    .min(self.haul.enumerators.len()))
        {
            self.haul.trim(self.hunt);
            let own = self.haul.codes.get(keep - 1).map(Catch::rank);
            self.bar = self.bar.into_iter().chain(own).min();
        }
    }

    /// Whether the hunt has as many finds as it was to make.
    pub(super) fn is_full(&self) -> bool {
        let strategy = self.hunt.strategy();
        let own = || if strategy.known.is_some() { self.unseen } else { self.haul.total() };
        strategy
            .finds
            .is_some_and(|wanted| self.hint.score(self.hunt).saturating_add(own()) >= wanted)
    }

    pub(super) fn finish(mut self) -> Haul {
        self.haul.trim(self.hunt);
        self.haul
    }
}
