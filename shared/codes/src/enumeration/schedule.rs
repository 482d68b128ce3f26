//! Which levels to run, in which order, cut into units that threads and workers can share.

use std::sync::{Arc, Mutex};

use extremal_algebra::Element;

use super::collision::{Blocks, Collision, Shape, Spared};
use super::sums::count;
use super::{InformationSet, Level, Orbits, Sink, Split, SumTables, Term, Tuning, level_size};
use crate::kernel::{Flow, Head, Packing, Simd};
use crate::sweep::lock;

/// The number of a unit of work: one choice of middle rows in one level.
pub(crate) type Unit = u64;

/// What it costs, in scanned pairs, to start one scan.
const SCAN_COST: f64 = 1000.0;
/// What it costs to write one 64-bit value of a table, on a fresh page.
const LANE_COST: f64 = 30.0;
/// A table of fewer words costs too little to look for a smaller one.
const SMALL_TABLE: f64 = 4096.0;

/// The levels that find every word lighter than a target.
pub(crate) struct Schedule {
    pub(crate) sets: Vec<InformationSet>,
    steps: Vec<Step>,
    /// The lower bound before any step.
    floor: usize,
    /// The tables of the latest steps: threads straddle at most one boundary as a rule.
    prepared: Mutex<Vec<(usize, Arc<Prepared>)>>,
}

/// One level of one set.
struct Step {
    set: usize,
    split: Split,
    blocks: Option<Blocks>,
    units: std::ops::Range<Unit>,
    /// The cost of this step and all before it, in scanned pairs.
    cost: f64,
    /// Every word that this step and those before it have not shown has at least this weight.
    bound: usize,
}

struct Prepared {
    tables: SumTables,
    collision: Option<Collision>,
}

impl Schedule {
    /// The cheapest schedule that takes turns among the first few `sets` and finds every word
    /// lighter than `target`, if all weights are multiples of `divisor`. A schedule that nobody
    /// could finish is cut short, and its last bound stays below the target.
    pub(crate) fn new(
        mut sets: Vec<InformationSet>,
        orbits: &Orbits,
        divisor: usize,
        target: usize,
        tuning: Tuning,
    ) -> Self {
        let plan =
            |sets: &[InformationSet]| Planner { sets, orbits, divisor, target, tuning }.plan();
        let merit = |(floor, steps): &(usize, Vec<Step>)| {
            steps.last().map_or((target.saturating_sub(*floor), 0.0), |last| {
                (target.saturating_sub(last.bound), last.cost)
            })
        };
        let all = sets.len();
        let counts = (1..=all).filter(|&count| {
            count == all || tuning.short_cuts && (count <= 8 || count.is_power_of_two())
        });
        let (count, (floor, steps)) = counts
            .map(|count| (count, plan(&sets[..count])))
            .min_by(|(_, a), (_, b)| merit(a).partial_cmp(&merit(b)).expect("costs are numbers"))
            .expect("a non-zero code has an information set");
        sets.truncate(count);
        Self { sets, steps, floor, prepared: Mutex::default() }
    }

    /// The lower bound on the words not yet shown, once all units before `done` have run.
    pub(crate) fn bound(&self, done: Unit) -> usize {
        self.steps[..self.step_at(done)].last().map_or(self.floor, |step| step.bound)
    }

    /// The units, and their cost in scanned pairs, that raise the bound to `target`, or else all.
    pub(crate) fn needed(&self, target: usize) -> (Unit, f64) {
        let last = self.steps.iter().find(|step| step.bound >= target).or(self.steps.last());
        last.filter(|_| self.floor < target).map_or((0, 0.0), |step| (step.units.end, step.cost))
    }

    fn step_at(&self, unit: Unit) -> usize {
        self.steps.partition_point(|step| step.units.end <= unit)
    }

    /// The set that `unit` belongs to and the end of its level, unless the schedule ends before it.
    pub(crate) fn level_of(&self, unit: Unit) -> Option<(usize, Unit)> {
        self.steps.get(self.step_at(unit)).map(|step| (step.set, step.units.end))
    }

    /// The cost of the level that `unit` belongs to, in scanned pairs.
    pub(crate) fn cost_of(&self, unit: Unit) -> f64 {
        let index = self.step_at(unit);
        self.steps[index].cost - index.checked_sub(1).map_or(0.0, |before| self.steps[before].cost)
    }

    /// The set that `unit` belongs to, and the level that each set has finished before its step.
    pub(crate) fn context(&self, unit: Unit) -> (usize, Vec<usize>) {
        let index = self.step_at(unit);
        let mut levels = vec![0; self.sets.len()];
        self.steps[..index].iter().for_each(|step| levels[step.set] = step.split.level());
        (self.steps[index].set, levels)
    }

    /// Runs one unit, and returns about what it cost.
    pub(crate) fn run<S: Simd, P: Packing>(
        &self,
        kernel: (S, P),
        unit: Unit,
        sink: &mut dyn Sink,
    ) -> (Flow, f64) {
        let index = self.step_at(unit);
        let (step, prepared) = (&self.steps[index], self.prepare(kernel, index));
        let (set, split) = (&self.sets[step.set], step.split);
        let level =
            Level { set, tables: &prepared.tables, split, collision: prepared.collision.as_ref() };
        let mut middle = middle_rows(set.dimension(), split, unit - step.units.start);
        let flow = level.run_middle(kernel, &mut middle, &mut Vec::new(), sink);
        let (lefts, rights) = level.sides(&middle);
        let factors = (kernel.1.order() as f64 - 1.0)
            .powi((split.middle - usize::from(split.high == 0)) as i32);
        let share = lefts as f64 * rights as f64 * factors / words(set, split.level());
        (flow, share * self.cost_of(unit))
    }

    fn prepare<S: Simd, P: Packing>(&self, kernel: (S, P), index: usize) -> Arc<Prepared> {
        let mut latest = lock(&self.prepared);
        if let Some((_, prepared)) = latest.iter().find(|(step, _)| *step == index) {
            return prepared.clone();
        }
        // Units go out in order, so earlier steps are over as a rule. One thread keeps one step.
        latest.retain(|(step, tables)| *step > index && Arc::strong_count(tables) > 1);
        if latest.len() == 2 {
            latest.remove(0);
        }
        let Step { set, split, ref blocks, .. } = self.steps[index];
        let (set, mut tables) = (&self.sets[set], SumTables::new(kernel.1.field()));
        split.prepare(kernel, set, &mut tables);
        let collision = blocks.as_ref().map(|blocks| {
            Collision::new(kernel, &Level::new(set, &tables, split), blocks, &self.sets)
        });
        let prepared = Arc::new(Prepared { tables, collision });
        latest.push((index, prepared.clone()));
        prepared
    }
}

struct Planner<'a> {
    sets: &'a [InformationSet],
    orbits: &'a Orbits,
    divisor: usize,
    target: usize,
    tuning: Tuning,
}

impl Planner<'_> {
    fn plan(&self) -> (usize, Vec<Step>) {
        let k = self.sets[0].dimension();
        let mut levels = vec![0; self.sets.len()];
        let mut sum = self.sets.iter().filter(|set| set.deficit == 0).count();
        let mut spread = 0;
        let floor = sum.next_multiple_of(self.divisor);
        let mut steps: Vec<Step> = Vec::new();
        for (round, (index, set)) in
            (1..=k).flat_map(|round| self.sets.iter().enumerate().map(move |set| (round, set)))
        {
            // A set counts only from the level that passes its deficit; then it catches up.
            while round >= set.deficit && levels[index] < round {
                if steps.last().map_or(floor, |last| last.bound) >= self.target {
                    return (floor, steps);
                }
                levels[index] += 1;
                sum += usize::from(levels[index] >= set.deficit);
                if index == 0 {
                    spread = self.orbits.spread(set.pivots(), round + 1);
                }
                let bound = if round == k && index == 0 {
                    usize::MAX
                } else {
                    sum.max(spread).next_multiple_of(self.divisor)
                };
                match self.step(index, &levels, bound, steps.last()) {
                    Some(step) => steps.push(step),
                    None => return (floor, steps),
                }
            }
        }
        (floor, steps)
    }

    /// The step that brings set `index` to its place in `levels`.
    fn step(
        &self,
        index: usize,
        levels: &[usize],
        bound: usize,
        before: Option<&Step>,
    ) -> Option<Step> {
        let (set, level) = (&self.sets[index], levels[index]);
        // Sets without a deficit are disjoint.
        let others: Vec<Spared> = (0..self.sets.len())
            .filter(|&other| other != index && set.deficit + self.sets[other].deficit == 0)
            .map(|other| Spared { set: other, entries: levels[other] + 1 })
            .collect();
        let (k, field, q) = (set.dimension(), set.field(), set.field().order());
        let lanes_per_word = set.redundancy.lanes_per_word();
        let distances = (self.target + 1).saturating_sub(self.divisor + level);
        let each_pair = Head::new(field, set.redundancy.length(), distances).cost(field);
        let (start, spent) = before.map_or((0, 0.0), |step| (step.units.end, step.cost));
        let (mut capacity, mut best) = (self.tuning.table_lanes / lanes_per_word, None::<Step>);
        // Larger tables make longer scans, but take longer to build and to sort.
        loop {
            let split = Split::new(k, level, q, set.has_few_leaders(), capacity);
            let Some(units) = binomial(k - split.low - split.high, split.middle) else { break };
            let sizes = [count(k, split.low, q), level_size(k, split.high, q)];
            let free = split.middle - usize::from(split.high == 0);
            let shape = Shape {
                q,
                dimension: k,
                redundancy: set.redundancy_size(),
                pairs: words(set, level),
                scans: (0..free).fold(units as f64, |scans, _| scans * (q - 1) as f64),
                table_words: sizes[0] + sizes[1],
                lanes_per_word,
            };
            // Each probe is set up anew, and ends in a vector that is partly wasted.
            let probes = (shape.pairs * shape.scans).sqrt();
            let scan_cost = shape.pairs + 24.0 * probes + shape.scans * SCAN_COST;
            let collision = Blocks::cheapest(&shape, distances, &others)
                .filter(|(_, cost)| self.tuning.always_collide || *cost < scan_cost);
            let tables = LANE_COST * shape.table_words * lanes_per_word as f64;
            let pairs = collision.as_ref().map_or(scan_cost, |(_, cost)| *cost);
            let cost = spent + each_pair * pairs + tables;
            if best.as_ref().is_some_and(|best| best.cost < cost / 4.0) {
                break;
            }
            if let Some(end) = start.checked_add(units)
                && best.as_ref().is_none_or(|best| cost < best.cost)
            {
                let blocks = collision.map(|(blocks, _)| blocks);
                best = Some(Step { set: index, split, blocks, units: start..end, cost, bound });
            }
            let largest = sizes[0].max(sizes[1]);
            if largest < SMALL_TABLE || !self.tuning.short_cuts || split.low.max(split.high) < 2 {
                break;
            }
            capacity = capacity.min(largest as usize) / 2;
        }
        // Past 10^30 pairs a step is out of everyone's reach.
        best.filter(|step| step.cost < 1e30)
    }
}

/// The words of a level whose last row is a leader.
fn words(set: &InformationSet, level: usize) -> f64 {
    let q = set.field().order();
    if set.leaders.len() == set.dimension() {
        return level_size(set.dimension(), level, q);
    }
    set.leaders.iter().map(|&leader| count(leader, level - 1, q)).sum()
}

fn binomial(n: usize, k: usize) -> Option<Unit> {
    if k > n {
        return Some(0);
    }
    let next = |value: Unit, i: usize| {
        Unit::try_from(u128::from(value) * (n - i) as u128 / (i + 1) as u128).ok()
    };
    (0..k.min(n - k)).try_fold(1, next)
}

/// The middle rows of this `rank`, in the combinatorial number system.
fn middle_rows(k: usize, split: Split, mut rank: Unit) -> Vec<Term> {
    let mut terms = vec![Term { row: 0, factor: Element::ONE }; split.middle];
    let mut row = k - split.low - split.high;
    for (place, term) in terms.iter_mut().enumerate().rev() {
        let before = |row: usize| binomial(row, place + 1).filter(|&count| count <= rank);
        let skipped;
        (row, skipped) =
            (0..row).rev().find_map(|row| Some((row, before(row)?))).expect("the rank is in range");
        rank -= skipped;
        term.row = split.low + row;
    }
    terms
}
