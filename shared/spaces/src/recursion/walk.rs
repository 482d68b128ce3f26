//! The walk through a range of one stage. The children of a parent lie at the positions of its key,
//! in equal slices.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::Draws;
use extremal_codes::building_up::{Wanted, Yield};
use extremal_codes::enumerators::Unnamed;
use extremal_codes::equivalence::EquivalenceError;

use super::Recursion;
use super::parents::Family;
use super::witness::Sampler;
use crate::search::{Class, ClassKey, Evidence, Found, Screen, Signals, Tally};

const SLICES: usize = ClassKey::POSITIONS as usize;

type Listed = [(ClassKey, Class)];

/// Walks ranges of one stage on one thread.
pub(crate) struct Walk {
    recursion: Arc<Recursion>,
    sampler: Sampler,
    screen: Screen,
    /// The families of the last key, which the next range may go on with.
    last: Option<(ClassKey, Vec<Family>)>,
}

impl Walk {
    pub(crate) fn new(recursion: Arc<Recursion>) -> Self {
        Self {
            sampler: Sampler::new(&recursion),
            screen: Screen::new(&recursion.space, recursion.goal, recursion.kernel),
            last: None,
            recursion,
        }
    }

    pub(crate) fn has_all_parents(&self) -> bool {
        self.recursion.has_all_parents()
    }

    /// The position that was reached, with the results of exactly the positions before it. `figures`
    /// are those of the list of parents, and `listed` are its classes in the order of their keys.
    pub(crate) fn run(
        &mut self,
        range: Range<u128>,
        (figures, listed): (&Tally, &Listed),
        signals: &Signals,
    ) -> (u128, Tally, Evidence) {
        let goal = self.recursion.goal;
        let (mut tally, mut evidence) = (Tally::default(), Evidence::default());
        if range.contains(&0) {
            tally.covered = self.recursion.unlisted(&figures.matches());
        }
        let first =
            listed.partition_point(|(key, _)| key.position() + SLICES as u128 <= range.start);
        let mut has_advanced = false;
        for parents in listed[first..].chunk_by(|a, b| a.0 == b.0) {
            let start = parents[0].0.position();
            for position in start.max(range.start)..(start + SLICES as u128).min(range.end) {
                let is_paused = has_advanced && signals.pause.load(Ordering::Relaxed);
                if is_paused || signals.abort.load(Ordering::Relaxed) {
                    return (position, tally, evidence);
                }
                match self.slice(parents, (position - start) as usize, &signals.abort) {
                    Ok(None) => {}
                    Ok(Some((mut found, witnesses))) => {
                        found.codes.iter_mut().for_each(|found| found.position = position.into());
                        tally.merge(found, goal);
                        self.sampler.commit(&witnesses);
                        evidence.merge(witnesses);
                    }
                    Err(EquivalenceError::Stopped) => return (position, tally, evidence),
                    Err(_) => tally.unclassified = Some(self.recursion.step.floor),
                }
                has_advanced = true;
            }
            if start >= range.end {
                break;
            }
        }
        (range.end, tally, evidence)
    }

    /// What one slice of the children of `parents` yields, which have one key. `None` if it is empty.
    fn slice(
        &mut self,
        parents: &Listed,
        slice: usize,
        stop: &AtomicBool,
    ) -> Result<Option<(Tally, Evidence)>, EquivalenceError> {
        let (recursion, key) = (&*self.recursion, parents[0].0);
        if self.last.as_ref().is_none_or(|(last, _)| *last != key) {
            let families = parents.iter().map(|(_, class)| recursion.families(&class.code, stop));
            let families = families.collect::<Result<Vec<_>, _>>()?;
            self.last = Some((key, families.into_iter().flatten().collect()));
        }
        let mut result: Option<(Tally, Evidence)> = None;
        for (index, family) in (0..).zip(self.last.iter_mut().flat_map(|(_, families)| families)) {
            let edge = |slice: usize| (family.children.parts() * slice).div_ceil(SLICES);
            let parts = edge(slice)..edge(slice + 1);
            if parts.is_empty() {
                continue;
            }
            let (tally, evidence) = result.get_or_insert_default();
            if slice == 0 {
                tally.covered += &family.multiplicity * family.children.count();
                let draws = &mut Draws::stream([key.number() as u64, recursion.goal.road], index);
                let witnesses = self.sampler.check(recursion, &*family.children, draws, stop);
                evidence.merge(witnesses.ok_or(EquivalenceError::Stopped)?);
            }
            tally.merge(recursion.examine(family, parts, &mut self.screen, stop)?, recursion.goal);
        }
        Ok(result)
    }
}

impl Recursion {
    /// The matches and classes in some `parts` of a family.
    pub(super) fn examine(
        &self,
        family: &mut Family,
        parts: impl Iterator<Item = usize>,
        screen: &mut Screen,
        stop: &AtomicBool,
    ) -> Result<Tally, EquivalenceError> {
        let goal = self.goal;
        let wanted = if goal.classify || goal.enumerator.is_some() {
            Wanted::Classes
        } else {
            Wanted::Examples
        };
        let mut found = Yield::default();
        for part in parts {
            family.children.examine(part, wanted, &mut found, stop)?;
        }
        let mut tally = Tally::default();
        let example = |distance, code| Found { distance, position: Default::default(), code };
        for counted in found.counted {
            let count = &family.multiplicity * counted.count;
            match goal.enumerator {
                None => _ = tally.by_distance.insert(counted.distance, count),
                Some(_) => tally.double_count.by_parents += count,
            }
            tally.codes.extend(counted.example.map(|code| example(counted.distance, code)));
        }
        for class in found.kept.into_iter().map(|kept| self.class(kept)) {
            // No table knows an enumerator, so those matches are counted from the classes.
            if goal.enumerator.is_some() {
                tally.double_count.by_groups += class.size();
                match screen.admits(&class.code, class.distance, stop) {
                    Ok(true) => {
                        *tally.by_distance.entry(class.distance).or_default() += class.size()
                    }
                    Ok(false) => continue,
                    Err(Unnamed::Interrupted) => return Err(EquivalenceError::Stopped),
                    Err(_) => tally.unclassified = Some(class.distance),
                }
            }
            match goal.classify {
                true => tally.add_class(class),
                false => tally.codes.push(example(class.distance, class.code)),
            }
        }
        Ok(tally)
    }
}
