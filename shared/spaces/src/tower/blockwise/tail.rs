//! The blocks that are left when no more orbits are taken, and the whole codes that they end in.

use std::cell::LazyCell;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use extremal_algebra::{Draws, Vector};
use extremal_codes::distance::Question;
use extremal_codes::{Code, Table};
use extremal_words::ratio;
use num_bigint::BigUint;

use super::branches::Subcode;
use super::cosets::{CosetTable, OnPlaced, Placing};
use super::measure::{Measurer, packed, steps};
use super::plan::Plan;
use super::rows::Leaves;
use crate::normaliser::{class_of, class_size, may_be_first};
use crate::search::{Class, Goal, OnMatch, Probe, Signals, Tally, Walker, with_ticks};
use crate::tower::matches::Matches;
use crate::tower::tree::{Visit, Walked};
use crate::tower::{Halt, check};

/// For how long a probe follows a tail from a random position, by the clock and by counted work.
const STRETCH: Duration = Duration::from_millis(25);
const COUNTED_STRETCH: u64 = 5_000_000;

/// Finishes subcodes on one thread.
pub(super) struct Tails {
    plan: Arc<Plan>,
    pub(super) measurer: Measurer,
    walker: Walker,
    table: CosetTable,
    matches: Matches,
}

/// A part of a tail.
struct Stretch<'a> {
    window: Range<BigUint>,
    floor: usize,
    signals: &'a Signals,
    /// The counted work after which a table of cosets is left.
    budget: u64,
    /// Takes the first match and its distance.
    sample: Option<&'a mut Option<(Code, usize)>>,
}

/// The leaves of a descent, which all hold one code.
pub(super) struct Above<'a> {
    pub(super) tails: &'a mut Tails,
    pub(super) code: &'a Code,
    pub(super) rows: Table,
}

impl Tails {
    pub(super) fn new(plan: Arc<Plan>) -> Self {
        let Plan { blocks, goal, kernel, .. } = &*plan;
        let keep = if goal.classify { 0 } else { goal.keep };
        Self {
            measurer: Measurer::new(blocks, *kernel),
            walker: Walker::new(blocks.clone(), Goal { keep, ..*goal }, *kernel),
            table: CosetTable::default(),
            matches: Matches::new(plan.space(), *goal, *kernel),
            plan,
        }
    }

    pub(super) fn walk(&mut self, node: &Subcode, window: Range<BigUint>, visit: &Visit) -> Walked {
        let Visit { floor, signals, .. } = *visit;
        self.follow(node, Stretch { window, floor, signals, budget: u64::MAX, sample: None })
    }

    fn follow(&mut self, node: &Subcode, stretch: Stretch) -> Walked {
        let Stretch { window, floor, signals, budget, mut sample } = stretch;
        let Self { plan, measurer, walker, table, matches } = self;
        let stop = &signals.abort;
        let mut classes = Tally::default();
        // Most subcodes lie in no match, so their stabilisers wait for the first.
        let group = LazyCell::new(|| match &plan.symmetries {
            Some(symmetries) if node.group.is_empty() && node.depth > 0 => {
                let stabiliser = symmetries.normaliser.stabiliser(&node.code, &[], stop);
                stabiliser.map_or(Vec::new(), |it| it.generators)
            }
            _ => node.group.clone(),
        });
        let mut look_at = |code: Code, distance, is_first: bool| {
            let symmetries = plan.symmetries.as_ref().filter(|_| is_first);
            let Ok(one) = matches.tally((&code, distance), symmetries, stop) else {
                return ControlFlow::Break(());
            };
            let is_match = !one.by_distance.is_empty();
            classes.unclassified = classes.unclassified.max(one.unclassified);
            one.classes.into_iter().for_each(|class| classes.add_class(class));
            if let Some(sample) = sample.as_mut().filter(|_| is_match) {
                sample.get_or_insert((code, distance));
            }
            ControlFlow::Continue(is_match)
        };
        let Goal { classify, enumerator, .. } = plan.goal;
        let looks_at_each = classify || enumerator.is_some();
        if let Some(block) = &plan.fixed_last {
            let on_bits =
                LazyCell::new(|| Vec::from_iter(group.iter().map(|it| block.on_bits(it))));
            let mut is_new = true;
            let mut on_match = |basis: &[_], distance| {
                let is_first = classify && block.may_be_first(basis, &on_bits, stop);
                match std::mem::take(&mut is_new) || is_first || enumerator.is_some() {
                    true => look_at(block.sum(&node.code, basis), distance, is_first),
                    false => ControlFlow::Continue(true),
                }
            };
            let on_match = looks_at_each.then_some(&mut on_match as OnPlaced);
            let placing =
                Placing { plan, block, rest: &node.code, floor, signals, budget, on_match };
            let (reached, mut tally) = placing.run(window, table, measurer);
            tally.merge(classes, plan.goal);
            return (reached, node.copies.count(tally));
        }
        let mut on_match = |code: Code, distance| {
            let is_first = classify && may_be_first(&code, &group, stop);
            look_at(code, distance, is_first)
        };
        let on_match = looks_at_each.then_some(&mut on_match as OnMatch);
        let (reached, mut tally) = if !plan.is_whole_at(node.depth) {
            let above = (plan.blocks_at(node.depth), &node.code);
            walker.run_above(above, window, floor, signals, on_match)
        } else if window.is_empty() {
            (window.end, Tally::default())
        } else {
            match measure_whole((plan, &node.code), measurer, (floor, stop), on_match) {
                Ok(tally) => (window.end, tally),
                Err(_) => (window.start, Tally::default()),
            }
        };
        tally.merge(classes, plan.goal);
        (reached, node.copies.count(tally))
    }

    /// Takes one stretch of the tail for the whole.
    pub(super) fn probe(
        &mut self,
        node: &Subcode,
        visit: &mut Visit,
        draws: &mut Draws,
    ) -> Result<Probe, Halt> {
        let span = self.plan.tail_span(node.code.dimension());
        let is_timed = !visit.is_planning();
        if span == BigUint::ZERO || !is_timed && self.plan.fixed_last.is_none() {
            let work = ratio(&(span * steps::PLAIN), &1u8.into());
            return Ok(Probe { work, ..Probe::default() });
        }
        let start = random_below(&span, draws);
        let signals = &Signals::default();
        let stop = &visit.signals.abort;
        let tick = || {
            signals.pause.store(is_timed, Ordering::Relaxed);
            signals.abort.store(stop.load(Ordering::Relaxed), Ordering::Relaxed);
        };
        let (mut tally, mut first, mut walked) = (Tally::default(), None, BigUint::ZERO);
        let clock = Instant::now();
        let seconds = with_ticks(STRETCH, tick, || {
            // The stretch wraps round, so that every position is as likely to be in it.
            for window in [start.clone()..span.clone(), BigUint::ZERO..start.clone()] {
                let stretch = Stretch {
                    window: window.clone(),
                    floor: visit.floor,
                    signals,
                    budget: if is_timed { u64::MAX } else { COUNTED_STRETCH },
                    sample: Some(&mut first),
                };
                let (reached, found) = self.follow(node, stretch);
                tally.merge(found, self.plan.goal);
                walked += &reached - window.start;
                if reached < window.end {
                    break;
                }
            }
            clock.elapsed().as_secs_f64()
        });
        check(stop)?;
        visit.floor = visit.floor.max(tally.floor(self.plan.goal));
        let stretches = ratio(&span, &walked);
        let mut probe = std::mem::take(&mut self.table).extrapolate(seconds, stretches);
        let class = first
            .filter(|_| is_timed)
            .and_then(|(code, distance)| self.class(&code, distance, stop));
        let size = class.map(|class| self.class_size(&class, stop, draws));
        probe.add(Probe::of_matches(&tally.matches(), size.as_ref()), stretches);
        Ok(probe)
    }

    fn class(&self, code: &Code, distance: usize, stop: &AtomicBool) -> Option<Class> {
        let symmetries = self.plan.symmetries.as_ref().filter(|_| self.plan.goal.classify)?;
        class_of(self.plan.space(), symmetries, (code, distance), stop).ok()
    }

    pub(super) fn class_size(
        &self,
        class: &Class,
        stop: &AtomicBool,
        draws: &mut Draws,
    ) -> BigUint {
        match self.plan.symmetries.as_ref().filter(|_| self.plan.goal.stage == Default::default()) {
            Some(symmetries) => class_size((self.plan.space(), symmetries), class, draws, stop),
            None => class.size(),
        }
    }
}

/// The tally of a node that is a whole code.
fn measure_whole(
    (plan, code): (&Plan, &Code),
    measurer: &mut Measurer,
    (floor, stop): (usize, &AtomicBool),
    on_match: Option<OnMatch>,
) -> Result<Tally, Halt> {
    let mut tally = Tally { covered: 1u8.into(), ..Tally::default() };
    if let Some(distance) = measurer.test((&packed(code), &[]), Question::ExactFrom(floor), stop)? {
        match on_match.map(|on_match| on_match(code.clone(), distance)) {
            Some(ControlFlow::Break(())) => return Err(Halt::Stopped),
            Some(ControlFlow::Continue(false)) => return Ok(tally),
            _ => {}
        }
        tally.by_distance.insert(distance, 1u8.into());
        let found = crate::search::Found { distance, position: BigUint::ZERO, code: code.clone() };
        tally.codes.extend((!plan.goal.classify).then_some(found));
    }
    Ok(tally)
}

impl Leaves for Above<'_> {
    fn tally(&mut self, words: Vec<Vector>, visit: &mut Visit) -> Result<Option<Tally>, Halt> {
        let Tails { plan, measurer, matches, .. } = self.tails;
        let stop = &visit.signals.abort;
        visit.work += steps::DISTANCE;
        let distance =
            measurer.test((&self.rows, &words), Question::ExactFrom(visit.floor), stop)?;
        let Some(distance) = distance else { return Ok(None) };
        let symmetries = plan.symmetries.as_ref().filter(|_| !visit.is_planning());
        matches.tally((&self.code.clone().with(words), distance), symmetries, stop).map(Some)
    }

    fn probe(
        &mut self,
        words: Vec<Vector>,
        visit: &mut Visit,
        draws: &mut Draws,
    ) -> Result<Probe, Halt> {
        let clock = Instant::now();
        let tally = self.tally(words, visit)?.unwrap_or_default();
        let is_classified = self.tails.plan.goal.classify && !tally.by_distance.is_empty();
        let work = steps::DISTANCE + u64::from(is_classified) * steps::CANONICAL_FORM;
        let mut probe = Probe::of_cost(clock.elapsed(), work);
        let size =
            tally.classes.first().map(|it| self.tails.class_size(it, &visit.signals.abort, draws));
        probe.add(Probe::of_matches(&tally.matches(), size.as_ref()), 1.0);
        Ok(probe)
    }
}

pub(super) fn random_below(bound: &BigUint, draws: &mut Draws) -> BigUint {
    let digits = (0..bound.bits() / 16 + 4).map(|_| draws.below(1 << 16));
    digits.fold(BigUint::ZERO, |number, digit| (number << 16u8) + digit) % bound
}
