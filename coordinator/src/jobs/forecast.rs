//! How much work a search has left.
//!
//! Pruning bunches the work, so the share of positions that is done says little. Instead each pending
//! range is priced by the trapezoid rule, from the time per position of the jobs on either side of it.
//! To make the ranges short, a slot now and then leaves its place and *scouts* the middle of one: in
//! turn the longest and the dearest. A scout has one position, so its time is that of reaching a new
//! place in the tree. That is work done twice, and is held to a small share.

use std::collections::BTreeMap;

use extremal_words::ratio;
use num_bigint::BigUint;

use super::Entry;
use crate::ranges::{Positions, Ranges};

/// A scout is due when the workers' time has grown by this share. The first may cost as much as the
/// longest job has, so it waits until that time is so many of those, and at least so many seconds.
const BETWEEN_SCOUTS: f64 = 1.0 / 32.0;
const LONGEST_JOBS: f64 = 5.0;
const FIRST_SCOUT: f64 = 0.5;
/// The most that scouts may take of that time.
const SCOUTING: f64 = 0.03;
/// So many pending ranges are enough.
const MOST_RANGES: usize = 1 << 10;
/// A time per position is taken over this many times what a scout takes, since work comes in lumps
/// of that size, and over this many seconds at least.
const LUMPS: f64 = 24.0;
const LEAST_SECONDS: f64 = 0.03;
/// A price above this many times the work so far may come of one lump, and needs so many jobs.
const FAR: f64 = 8.0;
const CONFIRMING: usize = 4;
/// Stands for a time that no float holds.
const FOR_EVER: f64 = 1e300;

/// Adjacent positions that were done in so many seconds.
#[derive(Clone)]
struct Measure {
    positions: BigUint,
    seconds: f64,
}

impl Measure {
    fn price(&self, positions: &BigUint) -> f64 {
        (self.seconds * ratio(positions, &self.positions)).min(FOR_EVER)
    }
}

/// What the jobs on one side of a pending range say of it.
#[derive(Clone, Copy)]
enum Side {
    NoJob,
    /// They are too few to show more than that it is cheap.
    AtMost(f64),
    Price(f64),
}

#[derive(Default)]
pub(super) struct Forecast {
    /// The jobs next to pending ranges, by their starts.
    jobs: BTreeMap<BigUint, Measure>,
    /// What was pending when the task was taken up, at the price that it had then.
    stored: Option<Measure>,
    /// The workers' seconds since then: in all, in one job, until the last scout, and in scouts.
    spent: f64,
    longest: f64,
    scouted_at: f64,
    scouting: f64,
    scouts: u32,
    /// The positions of the scouts that are out.
    out: Vec<BigUint>,
    /// The number of pending ranges, and the dearest, when they were last priced.
    ranges: usize,
    dearest: Option<Positions>,
    /// How many more jobs may come before they are priced again.
    fresh_for: usize,
    left: Option<f64>,
}

impl Forecast {
    /// The workers' seconds that the pending positions need.
    pub(super) fn left(&self) -> Option<f64> {
        self.left
    }

    /// For a search whose positions are hashes, so that those `done` in `seconds` are a fair sample.
    pub(super) fn extrapolate(&mut self, (done, seconds): (BigUint, f64), pending: &Ranges) {
        let done = Some(Measure { positions: done, seconds }).filter(|_| seconds > 0.0);
        self.left = done.map(|done| done.price(&pending.len()));
    }

    /// Takes up an earlier estimate, until there are jobs to go by.
    pub(super) fn resume(&mut self, pending: &Ranges, seconds: f64) {
        if self.left.is_none() && seconds.is_finite() && seconds > 0.0 {
            self.stored = Some(Measure { positions: pending.len(), seconds });
            self.left = Some(seconds);
        }
    }

    /// The position for a scout, if one is due and a slot that has come to `place` may leave it.
    /// `first_with_work` passes over the positions of other shards.
    pub(super) fn scout(
        &mut self,
        free: &Ranges,
        place: &BigUint,
        first_with_work: impl Fn(Positions) -> Option<BigUint>,
    ) -> Option<BigUint> {
        let is_due = self.spent >= FIRST_SCOUT.max(self.scouted_at * (1.0 + BETWEEN_SCOUTS))
            && (self.scouts > 0 || self.spent >= LONGEST_JOBS * self.longest)
            && self.scouting + self.lump() <= SCOUTING * self.spent
            && self.ranges < MOST_RANGES;
        let is_unsure = |range| {
            let [before, _] = self.sides(&range, &mut BTreeMap::new());
            matches!(before, Side::AtMost(price) if price > FAR * self.spent)
        };
        if !is_due || free.starting_at(place).is_some_and(is_unsure) {
            return None;
        }
        let dearest = self.dearest.take().filter(|_| self.scouts % 2 == 1);
        let dearest = dearest.and_then(|range| Ranges::from_iter(free.within(&range)).longest());
        let Positions { start, end } = dearest.or_else(|| free.longest())?;
        // Not the very middle, which may be in step with the tree.
        let position = first_with_work(&start + (&end - &start) * 31u8 / 61u8..end)?;
        (self.scouted_at, self.scouts) = (self.spent, self.scouts + 1);
        self.out.push(position.clone());
        Some(position)
    }

    pub(super) fn is_scout(&self, entry: &Entry) -> bool {
        self.out.contains(&entry.positions.start)
            && &entry.positions.start + 1u8 == entry.positions.end
    }

    /// The mean time of a scout.
    fn lump(&self) -> f64 {
        self.scouting / f64::from(self.scouts.max(1))
    }

    /// Takes in jobs that leave `pending`. Pricing all ranges is put off until it costs each job little.
    pub(super) fn note(&mut self, entries: &[Entry], pending: &Ranges) {
        for entry in entries {
            let Positions { start, end } = &entry.positions;
            let scouting = if self.is_scout(entry) { entry.seconds } else { 0.0 };
            self.out.retain(|position| position != start);
            self.spent += entry.seconds;
            self.longest = self.longest.max(entry.seconds);
            self.scouting += scouting;
            let seconds = entry.seconds - scouting;
            self.jobs.insert(start.clone(), Measure { positions: end - start, seconds });
        }
        self.fresh_for = self.fresh_for.saturating_sub(entries.len());
        if self.fresh_for == 0 && !self.jobs.is_empty() {
            self.price(pending);
        }
    }

    fn price(&mut self, pending: &Ranges) {
        let mut used = BTreeMap::new();
        let sides = Vec::from_iter(pending.iter().map(|it| (self.sides(&it, &mut used), it)));
        self.jobs = used;
        let Some(mean) = self.stored.clone().or_else(|| sum(self.jobs.values())) else { return };
        let is_sure =
            sides.iter().flat_map(|(sides, _)| sides).any(|it| matches!(it, Side::Price(_)));
        if !is_sure && mean.price(&pending.len()) > FAR * self.spent {
            return;
        }
        let price = |(sides, range): ([Side; 2], Positions)| {
            let at_mean = mean.price(&(&range.end - &range.start));
            let [before, after] = sides.map(|side| match side {
                Side::NoJob => self.stored.as_ref().map(|_| at_mean),
                Side::AtMost(price) => Some(price.min(at_mean)),
                Side::Price(price) => Some(price),
            });
            // A job began at the range's end by chance, but is likely to have stopped where work is dense.
            let before =
                before.map(|it| after.map_or(it, |after| it.min(after.max(FAR * self.spent))));
            let both = before.zip(after).map(|(before, after)| before.midpoint(after));
            (both.or(before).or(after).unwrap_or(at_mean), range)
        };
        let prices = Vec::from_iter(sides.into_iter().map(price));
        self.left = Some(prices.iter().map(|(seconds, _)| seconds).sum());
        (self.ranges, self.fresh_for) = (prices.len(), prices.len() / 16);
        self.dearest =
            prices.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, range)| range);
    }

    /// The side before `range` and that after it. The jobs that count are noted as `used`.
    fn sides(&self, range: &Positions, used: &mut BTreeMap<BigUint, Measure>) -> [Side; 2] {
        let (mut start, mut end) = (range.start.clone(), range.end.clone());
        let before = self.jobs.range(..&range.start).rev().take_while(|&(first, job)| {
            first + &job.positions == std::mem::replace(&mut start, first.clone())
        });
        let after = self.jobs.range(&range.end..).take_while(|&(first, job)| {
            *first == std::mem::replace(&mut end, first + &job.positions)
        });
        let length = &range.end - &range.start;
        [self.side(before, &length, used), self.side(after, &length, used)]
    }

    fn side<'a>(
        &self,
        jobs: impl Iterator<Item = (&'a BigUint, &'a Measure)>,
        length: &BigUint,
        used: &mut BTreeMap<BigUint, Measure>,
    ) -> Side {
        let enough = LEAST_SECONDS.max(LUMPS * self.lump());
        let (mut sum, mut side) = (Measure { positions: BigUint::ZERO, seconds: 0.0 }, Side::NoJob);
        for (count, (start, job)) in (1..).zip(jobs) {
            used.insert(start.clone(), job.clone());
            sum.positions += &job.positions;
            sum.seconds += job.seconds;
            let price = sum.price(length);
            if sum.seconds >= enough && (price <= FAR * self.spent || count >= CONFIRMING) {
                return Side::Price(price);
            } else if sum.seconds > 0.0 {
                side = Side::AtMost(price);
            }
        }
        side
    }
}

/// `None` if no time was measured.
fn sum<'a>(jobs: impl Iterator<Item = &'a Measure> + Clone) -> Option<Measure> {
    let seconds = jobs.clone().map(|job| job.seconds).sum();
    (seconds > 0.0).then(|| Measure { positions: jobs.map(|job| &job.positions).sum(), seconds })
}

#[cfg(test)]
mod tests {
    use extremal_algebra::Draws;
    use extremal_tasks::Findings;

    use super::*;
    use crate::store::WorkerId;

    const SPAN: usize = 1 << 20;

    /// The seconds of each position: some 1,000 in all, in patches that lie mostly at the start.
    fn bunched(draws: &mut Draws) -> Vec<f64> {
        let mut seconds = vec![1e-7; SPAN];
        for _ in 0..2000 {
            let start = (0..3).fold(SPAN - 100, |bound, _| 1 + draws.below(bound));
            seconds[start..][..1 + draws.below(100)].iter_mut().for_each(|it| *it += 0.01);
        }
        seconds
    }

    #[test]
    fn bunched_work_is_foreseen_within_a_factor_of_2_after_a_tenth() {
        for seed in 0..10 {
            let seconds = bunched(&mut Draws::new(seed));
            let all: f64 = seconds.iter().sum();
            let mut pending = Ranges::from_iter([BigUint::ZERO..SPAN.into()]);
            let (mut forecast, mut spent, mut last) = (Forecast::default(), 0.0, BigUint::ZERO);
            while spent < 0.9 * all {
                let scout = forecast
                    .scout(&pending, &last, |range| Some(range.start))
                    .map(|at| at.clone()..at + 1u8);
                let job =
                    scout.or_else(|| pending.starting_at(&last)).or_else(|| pending.longest());
                let job =
                    job.map(|job| [job.start, job.end].map(|it| usize::try_from(it).unwrap()));
                let ([start, end], mut took) = (job.unwrap(), 0.0);
                let mut is_paused = |&position: &usize| {
                    let is_paused = took >= (spent / 32.0).clamp(0.1, 3.0);
                    took += if is_paused { 0.0 } else { seconds[position] };
                    is_paused
                };
                last = (start..end).find(|position| is_paused(position)).unwrap_or(end).into();
                let entry = Entry {
                    worker: WorkerId::REFEREE,
                    positions: start.into()..last.clone(),
                    findings: Findings::Weights(Vec::new()),
                    classes: Vec::new(),
                    evidence: Default::default(),
                    bookmark: None,
                    seconds: took,
                };
                pending.remove(&entry.positions);
                forecast.note(&[entry], &pending);
                spent += took;
                let error = forecast.left().unwrap_or_default() / (all - spent);
                assert!(
                    spent < 0.1 * all || (0.5..2.0).contains(&error),
                    "seed {seed}: {error} at {spent}"
                );
            }
            assert!(forecast.jobs.len() < 20 * forecast.ranges, "it keeps too many jobs");
        }
    }
}
