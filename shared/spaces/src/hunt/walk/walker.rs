//! One walk after another, on one thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::{Draws, Vector, weight};
use extremal_codes::distance::{Lister, Unlisted};
use extremal_codes::enumerators::Enumerator;
use extremal_codes::{Code, Kernel, Table};

use super::{Bookmark, Graph, Memory, Pace, Station};
use crate::hunt::bag::Bag;
use crate::hunt::draw::Drawer;
use crate::hunt::gauge::Gauge;
use crate::hunt::{Catch, Hunt, Place, Purpose, Stopped};
use crate::search::{MinDistance, scatter};

/// In one step: the most x that are tried, the most neighbours that are tested, how many of those
/// have their light words counted, and the finds that end it.
const ATTEMPTS: u64 = 1 << 14;
const TESTS: u64 = 1 << 10;
const COUNTS: u64 = 6;
const FINDS: usize = 6;
/// A walk leaves a find after this many steps in which no neighbour was one.
const PATIENCE: u32 = 12;
/// Codes with more light words than this all look equally bad.
const MAX_LIGHT: usize = 1 << 13;

pub(in crate::hunt) struct Walker {
    graph: Arc<Graph>,
    hunt: Hunt,
    gauge: Gauge,
    lister: Lister,
}

impl Station {
    fn burden(&self) -> usize {
        self.light.as_ref().map_or(MAX_LIGHT + 1, Vec::len)
    }
}

/// One walk.
struct Trip<'a> {
    walker: &'a mut Walker,
    stop: &'a AtomicBool,
    number: u64,
    draws: Draws,
    pace: Pace,
    memory: Memory,
    /// The finds of the step in hand, and what it has added to the memory.
    catches: Vec<Catch>,
    met: Vec<(u64, Option<Enumerator>)>,
}

impl Walker {
    pub(in crate::hunt) fn new(graph: Arc<Graph>, hunt: &Hunt, kernel: Kernel) -> Self {
        let (gauge, space) = (Gauge::new(hunt, &graph.space, kernel), &graph.space);
        Self {
            lister: Lister::new(space.field(), space.length(), kernel),
            gauge,
            hunt: hunt.clone(),
            graph,
        }
    }

    /// Makes a walk, or its rest from a `bookmark`, and puts its finds into the `bag`. Without codes to
    /// start from, it takes the best of a batch from the `source`. If it is stopped, or `rests` after
    /// a step, it leaves its place in the bookmark and the bag as it was.
    pub(in crate::hunt) fn walk(
        &mut self,
        (number, bookmark): (u64, &mut Option<Bookmark>),
        source: Option<(&mut Drawer, &mut Gauge)>,
        bag: &mut Bag,
        (stop, rests): (&AtomicBool, impl Fn() -> bool),
    ) -> Result<(), Stopped> {
        let (steps, mut own) = (self.graph.walk.steps, bag.emptied());
        let draws = Purpose::Walk.stream(self.hunt.strategy().seed, number);
        let (pace, memory, catches, met) = Default::default();
        let mut trip = Trip { walker: self, stop, number, draws, pace, memory, catches, met };
        let mut station = match bookmark.take().filter(|bookmark| bookmark.draw == number) {
            Some(Bookmark { pace, station, memory, haul, .. }) => {
                trip.draws.seek(pace.choices);
                (trip.pace, trip.memory, own.haul) = (pace, memory, haul);
                station
            }
            None => trip.set_out(source)?,
        };
        let first = trip.pace.steps;
        loop {
            trip.catches.drain(..).for_each(|catch| own.add(catch));
            trip.met.clear();
            let pace = Pace { choices: trip.draws.position(), ..trip.pace };
            if pace.steps >= steps {
                own.haul.tested = pace.tested;
                bag.absorb(own.finish());
                return Ok(());
            }
            if pace.steps > first && rests() || trip.advance(&mut station).is_err() {
                let (memory, haul) = (trip.memory_before_the_step(), own.finish());
                *bookmark = Some(Bookmark { draw: number, pace, station, memory, haul });
                return Err(Stopped);
            }
        }
    }
}

fn pack(code: &Code) -> Table {
    Table::pack(code.field(), code.length(), code.basis())
}

impl Trip<'_> {
    fn set_out(&mut self, source: Option<(&mut Drawer, &mut Gauge)>) -> Result<Station, Stopped> {
        let mut starts = self.walker.graph.starts(self.number, &mut self.draws);
        let floor = match self.walker.hunt.goal().distance {
            MinDistance::AtLeast(distance) => distance,
            MinDistance::Best => 1,
        };
        (self.pace.aim, self.pace.floor) = (floor, floor);
        if let Some((drawer, gauge)) = source {
            starts.extend(self.best_draw(drawer, gauge)?);
        }
        self.start(starts)
    }

    /// Takes one step. It changes `station` only if it is not stopped.
    fn advance(&mut self, station: &mut Station) -> Result<(), Stopped> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Stopped);
        }
        let (aim, barren) = (self.pace.aim, self.pace.barren + 1);
        let may_leave = station.burden() > 0 || barren >= PATIENCE;
        let mut next = self.step(station)?.filter(|next| may_leave || next.burden() == 0);
        self.pace.barren = if next.is_some() { 0 } else { barren };
        if self.pace.aim != aim {
            let code = next.map_or_else(|| station.code.clone(), |next| next.code);
            next = Some(self.station(code, MAX_LIGHT)?);
        }
        next.into_iter().for_each(|next| *station = next);
        self.pace.steps += 1;
        Ok(())
    }

    fn memory_before_the_step(mut self) -> Memory {
        for (hash, enumerator) in self.met {
            self.memory.caught.remove(&hash);
            self.memory.visits.entry(enumerator).and_modify(|visits| *visits -= 1);
        }
        self.memory
    }

    fn is_climbing(&self) -> bool {
        self.walker.hunt.goal().distance == MinDistance::Best
    }

    /// What divides all weights.
    fn divisor(&self) -> usize {
        self.walker.graph.space.gleason_types().map(|kind| kind.divisor()).min().unwrap_or(1)
    }

    fn best_draw(
        &mut self,
        drawer: &mut Drawer,
        gauge: &mut Gauge,
    ) -> Result<Option<Code>, Stopped> {
        let (mut best, mut highest) = (None, 0);
        for number in drawer.draws_for(self.number) {
            let (rows, k) = drawer.draw(number, self.stop)?;
            self.pace.tested += 1;
            if let Some(distance) = gauge.distance((rows, k), highest + 1, self.stop)? {
                (best, highest) = (Some(rows.matrix(0..k).row_space()), distance);
            }
            if highest >= self.pace.aim && !self.is_climbing() {
                break;
            }
        }
        Ok(best)
    }

    /// The one of `codes`, which are at least one, with the fewest light words.
    fn start(&mut self, codes: Vec<Code>) -> Result<Station, Stopped> {
        for code in &codes {
            self.pace.tested += 1;
            if let Some(distance) = self.walker.gauge.distance(
                (&pack(code), code.dimension()),
                self.pace.floor,
                self.stop,
            )? {
                self.catch(code, distance)?;
            }
        }
        let stations: Vec<Station> = codes
            .into_iter()
            .map(|code| self.station(code, MAX_LIGHT))
            .collect::<Result<_, _>>()?;
        Ok(stations
            .into_iter()
            .min_by_key(Station::burden)
            .expect("a walk has a code to start from"))
    }

    fn station(&mut self, code: Code, most: usize) -> Result<Station, Stopped> {
        Ok(Station { light: self.light(&pack(&code), most)?, code })
    }

    fn light(&mut self, rows: &Table, most: usize) -> Result<Option<Vec<Vector>>, Stopped> {
        let heaviest = (self.pace.aim - 1) / self.divisor() * self.divisor();
        match self.walker.lister.list((rows, rows.words()), heaviest, most, self.stop) {
            Err(Unlisted::Interrupted) => Err(Stopped),
            words => Ok(words.ok()),
        }
    }

    /// Takes a code of at least the floor's distance. Returns how often its enumerator has been
    /// met, or the greatest number if the code itself was met before.
    fn catch(&mut self, code: &Code, distance: usize) -> Result<u32, Stopped> {
        let hash = scatter(code);
        if self.memory.caught.contains(&hash) {
            return Ok(u32::MAX);
        }
        let (enumerator, space) =
            (self.walker.gauge.name(code, distance, self.stop)?, &self.walker.graph.space);
        if self.is_climbing() {
            let bound = space.extremal_distance().unwrap_or(code.dimension() + 1);
            self.pace.aim = self.pace.aim.max((distance + self.divisor()).min(bound));
        }
        // A neighbour keeps the group, but may lose a condition such as the form (I | M).
        if space.check_member(code).is_ok() {
            let place = Place { draw: self.number, turn: self.pace.finds };
            self.pace.finds += 1;
            self.catches.push(Catch {
                distance,
                place,
                code: code.clone(),
                enumerator: enumerator.clone(),
            });
            self.pace.floor =
                if self.is_climbing() { distance.max(self.pace.floor) } else { self.pace.floor };
        }
        let known = self.walker.hunt.strategy().known.as_ref().zip(enumerator.as_ref());
        let is_known = known.is_some_and(|(known, enumerator)| known.contains(enumerator));
        self.memory.caught.insert(hash);
        self.met.push((hash, enumerator.clone()));
        let visits = self.memory.visits.entry(enumerator).or_insert(is_known.into());
        *visits += 1;
        Ok(*visits)
    }

    /// The best of some neighbours of `station`.
    fn step(&mut self, station: &Station) -> Result<Option<Station>, Stopped> {
        let (graph, light) =
            (self.walker.graph.clone(), station.light.as_deref().unwrap_or_default());
        let Some(mut around) = graph.neighbourhood(&station.code, light, &mut self.draws) else {
            return Ok(None);
        };
        let (base, k, aim) = (pack(&station.code), station.code.dimension(), self.pace.aim);
        let tests = if around.is_stuck { COUNTS } else { TESTS.min(around.choices) };
        let (mut rows, mut tested, mut finds, mut lightest) =
            (base.clone(), 0, Vec::new(), None::<Station>);
        for _ in 0..ATTEMPTS.min(around.choices << 8) {
            if self.stop.load(Ordering::Relaxed) {
                return Err(Stopped);
            } else if tested == tests || finds.len() == FINDS {
                break;
            } else if !around.draw(&graph.space, (&base, &mut rows), &mut self.draws) {
                continue;
            }
            (tested, self.pace.tested) = (tested + 1, self.pace.tested + 1);
            if let Some(distance) = self.walker.gauge.distance((&rows, k), aim, self.stop)? {
                let code = rows.matrix(0..k).row_space();
                finds.push((self.catch(&code, distance)?, code));
            } else if tested <= COUNTS {
                let burden = lightest.as_ref().map_or(usize::MAX, Station::burden);
                let light = self.light(&rows, burden.saturating_sub(1).min(MAX_LIGHT))?;
                if light.is_some() || lightest.is_none() {
                    lightest = Some(Station { code: rows.matrix(0..k).row_space(), light });
                }
            }
        }
        if let Some((_, code)) = finds.into_iter().min_by_key(|(visits, _)| *visits) {
            return Ok(Some(Station { code, light: Some(Vec::new()) }));
        }
        // A climb that aims beyond what exists still passes codes as good as its best.
        if let Some(Station { code, light: Some(words) }) = &lightest
            && let Some(distance) =
                words.iter().map(|word| weight(word)).min().filter(|&d| d >= self.pace.floor)
        {
            self.catch(code, distance)?;
        }
        Ok(lightest)
    }
}
