//! What some draws of a hunt have yielded.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use extremal_codes::Code;
use extremal_codes::enumerators::Enumerator;

use super::{Hunt, Sampling};
use crate::search::{Found, Goal, MinDistance, Tally};

/// The most enumerators that a hunt tells apart.
const MAX_ENUMERATORS: usize = 4096;

/// Where a code was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The number of the draw.
    pub draw: u64,
    /// How many finds its walk had made before.
    pub turn: u64,
}

/// A find that the hunt holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Catch {
    /// Its exact minimum distance.
    pub distance: usize,
    /// Among equals the first is held, however the hunt was cut into jobs.
    pub place: Place,
    /// The code.
    pub code: Code,
    /// `None` if it has no name, or one that takes too long to find.
    pub enumerator: Option<Enumerator>,
}

impl Catch {
    pub(super) fn rank(&self) -> (Reverse<usize>, Place) {
        (Reverse(self.distance), self.place)
    }
}

/// The finds with one enumerator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sighting {
    /// How many there were.
    pub finds: u64,
    /// The first.
    pub first: Place,
}

/// The results of some draws.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Haul {
    /// How the codes were drawn.
    pub sampling: Sampling,
    /// How many draws were made.
    pub draws: u64,
    /// How many codes were tested. One that comes up twice counts twice.
    pub tested: u64,
    /// The finds by exact distance, counted likewise.
    pub finds: BTreeMap<usize, u64>,
    /// The enumerators among them, up to [`Haul::enumerator_limit`].
    pub enumerators: BTreeMap<Enumerator, Sighting>,
    /// The best finds and the first of each enumerator, best first. No code is here twice.
    pub codes: Vec<Catch>,
}

impl Haul {
    /// The most enumerators that are kept at this length.
    pub fn enumerator_limit(length: usize) -> usize {
        MAX_ENUMERATORS.min(Goal::keep_limit(length))
    }

    /// Adds the results of other draws. The order of merging makes no difference.
    pub fn merge(&mut self, other: Self, hunt: &Hunt) {
        let (floor, named) = (self.floor(hunt.goal()), self.enumerators.len());
        self.sampling = self.sampling.max(other.sampling);
        self.draws = self.draws.saturating_add(other.draws);
        self.tested = self.tested.saturating_add(other.tested);
        for (distance, count) in other.finds {
            let total = self.finds.entry(distance).or_default();
            *total = total.saturating_add(count);
        }
        let is_earlier = |(enumerator, seen): (&Enumerator, &Sighting)| {
            self.enumerators.get(enumerator).is_some_and(|known| seen.first < known.first)
        };
        let displaces = !other.codes.is_empty() || other.enumerators.iter().any(is_earlier);
        other.enumerators.into_iter().for_each(|(enumerator, seen)| self.sight(enumerator, seen));
        self.codes.extend(other.codes);
        // Most jobs of a long hunt change only counts, and must not cost a pass over all that it holds.
        let is_settled = self.floor(hunt.goal()) == floor
            && self.finds.keys().all(|&distance| distance >= floor);
        if displaces || !is_settled || self.enumerators.len() != named {
            self.trim(hunt);
        }
    }

    pub(super) fn sight(&mut self, enumerator: Enumerator, seen: Sighting) {
        let known = self.enumerators.entry(enumerator).or_insert(Sighting { finds: 0, ..seen });
        *known = Sighting {
            finds: known.finds.saturating_add(seen.finds),
            first: known.first.min(seen.first),
        };
    }

    /// Drops what no longer counts, and the codes that others have displaced.
    pub(super) fn trim(&mut self, hunt: &Hunt) {
        let floor = self.floor(hunt.goal());
        self.finds.retain(|&distance, _| distance >= floor);
        self.enumerators.retain(|enumerator, _| enumerator.distance() >= floor);
        // Those that go are last in a fixed order, so the counts of those that stay are whole.
        while self.enumerators.len() > Self::enumerator_limit(hunt.space().length()) {
            self.enumerators.pop_last();
        }
        self.codes.sort_by_key(Catch::rank);
        let mut seen = HashSet::new();
        let is_held = |catch: &Catch| {
            let is_best = seen.len() < hunt.goal().keep && seen.insert(catch.code.clone());
            catch.distance >= floor && (is_best || self.is_first(catch))
        };
        let mut verdicts = Vec::from_iter(self.codes.iter().map(is_held)).into_iter();
        self.codes.retain(|_| verdicts.next() == Some(true));
    }

    fn is_first(&self, catch: &Catch) -> bool {
        let seen =
            catch.enumerator.as_ref().and_then(|enumerator| self.enumerators.get(enumerator));
        seen.is_some_and(|seen| seen.first == catch.place)
    }

    /// The highest distance among the finds.
    pub fn best(&self) -> Option<usize> {
        self.finds.keys().next_back().copied()
    }

    /// The number of finds.
    pub fn total(&self) -> u64 {
        self.finds.values().fold(0, |sum, count| count.saturating_add(sum))
    }

    /// The least distance that can still be a find.
    pub(super) fn floor(&self, goal: Goal) -> usize {
        match goal.distance {
            MinDistance::AtLeast(distance) => distance,
            MinDistance::Best => self.best().unwrap_or(1),
        }
    }

    /// How much it has of [`Strategy::finds`](super::Strategy::finds), or 0 without that limit.
    pub fn share_of_finds(&self, hunt: &Hunt) -> f64 {
        hunt.strategy().finds.map_or(0.0, |wanted| self.score(hunt) as f64 / wanted as f64)
    }

    pub(super) fn score(&self, hunt: &Hunt) -> u64 {
        if hunt.strategy().known.is_some() { self.enumerators.len() as u64 } else { self.total() }
    }

    /// What saves work in other draws: the counts, and the code that others must beat to be held.
    pub fn hint(&self, hunt: &Hunt) -> Self {
        let last = self.codes.get(hunt.goal().keep - 1);
        Self { codes: last.into_iter().cloned().collect(), ..self.figures() }
    }

    /// The haul of no draws of the same hunt.
    pub fn emptied(&self) -> Self {
        Self { sampling: self.sampling, ..Self::default() }
    }

    /// All but the codes.
    pub fn figures(&self) -> Self {
        Self { enumerators: self.enumerators.clone(), ..self.counts() }
    }

    /// All but the codes and the enumerators.
    pub fn counts(&self) -> Self {
        Self { finds: self.finds.clone(), enumerators: BTreeMap::new(), codes: Vec::new(), ..*self }
    }

    /// The codes to return, at most `keep`: of each distance, first one for each enumerator.
    pub fn choice(&self, keep: usize) -> Vec<&Catch> {
        let mut codes = Vec::from_iter(&self.codes);
        codes.sort_by_key(|catch| (Reverse(catch.distance), !self.is_first(catch), catch.place));
        codes.truncate(keep);
        codes
    }

    /// The numbers of finds that are certain to be distinct codes: all if no code can come up
    /// twice, and otherwise those that are held.
    pub fn matches(&self) -> BTreeMap<usize, u64> {
        if self.sampling == Sampling::Distinct {
            return self.finds.clone();
        }
        let equals = self.codes.chunk_by(|a, b| a.distance == b.distance);
        equals.map(|codes| (codes[0].distance, codes.len() as u64)).collect()
    }

    /// The counts and the codes, as the checks on a search take them.
    pub fn tally(&self) -> Tally {
        let found = |catch: &Catch| Found {
            distance: catch.distance,
            position: catch.place.draw.into(),
            code: catch.code.clone(),
        };
        Tally {
            covered: self.tested.into(),
            by_distance: self
                .finds
                .iter()
                .map(|(&distance, &count)| (distance, count.into()))
                .collect(),
            codes: self.codes.iter().map(found).collect(),
            ..Tally::default()
        }
    }
}
