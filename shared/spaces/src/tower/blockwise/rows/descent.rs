//! The rows of the last block, depth first, once no large group is left.
//!
//! A node has the first position of its range. The child that takes no row has as many as its whole
//! tree has nodes, and the candidates that are left share the rest equally.

use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use extremal_algebra::{Draws, Vector};
use num_bigint::BigUint;

use super::Partial;
use super::block::Row;
use super::lists::{Balance, Lister, Lists, Node};
use super::ordering::Keys;
use super::shape::Shape;
use crate::search::{Goal, Probe, Tally, mix};
use crate::tower::Halt;
use crate::tower::tree::Visit;

/// About how many ways to the last row a probe tries, for an estimate and for a plan.
const PROBED_PATHS: usize = 256;
const PLANNED_PATHS: usize = 16;

/// Measures the code that some words complete, and tallies it if it matches.
pub(in crate::tower::blockwise) trait Leaves {
    fn tally(&mut self, words: Vec<Vector>, visit: &mut Visit) -> Result<Option<Tally>, Halt>;

    /// The same for a probe.
    fn probe(
        &mut self,
        words: Vec<Vector>,
        visit: &mut Visit,
        draws: &mut Draws,
    ) -> Result<Probe, Halt>;
}

/// The lists on the way to the last position, which the next range mostly shares.
#[derive(Default)]
pub(in crate::tower::blockwise) struct Path {
    root: Option<Rc<Partial>>,
    /// For each step from the root, the lists of a node and its first position.
    levels: Vec<(Lists, Option<u128>)>,
}

pub(in crate::tower::blockwise) struct Descent<'a> {
    lister: &'a mut Lister,
    root: Rc<Partial>,
    /// It sets the ranks of the strikes above the root.
    seed: u64,
    rows: Vec<Row>,
    levels: &'a mut [(Lists, Option<u128>)],
}

/// A node above the root.
#[derive(Clone, Copy)]
struct At {
    level: usize,
    shape: Shape,
    keys: Keys,
    orbit_size: u128,
}

/// One walk through a window of positions.
struct Run<'a, 'b, L> {
    window: Range<u128>,
    goal: Goal,
    visit: &'a mut Visit<'b>,
    leaves: &'a mut L,
    covered: u128,
    balance: Balance,
    tally: Tally,
}

/// The walk stopped before this position.
struct Stop(u128);

impl<'a> Descent<'a> {
    /// `lister` is for the root's earlier blocks.
    pub(in crate::tower::blockwise) fn new(
        root: &Rc<Partial>,
        lister: &'a mut Lister,
        path: &'a mut Path,
    ) -> Self {
        if path.root.replace(root.clone()).is_none_or(|before| !Rc::ptr_eq(&before, root)) {
            path.levels.resize_with(2 * root.setting.block.columns.len(), Default::default);
            path.levels.iter_mut().for_each(|(_, first)| *first = None);
        }
        let entries = root.rows.iter().flat_map(|row| row.entries).map(|entry| entry.0.into());
        let step = (2 * root.shape.column + root.shape.side()) as u64;
        Self {
            seed: entries.fold(mix(lister.seed, step), mix),
            lister,
            root: root.clone(),
            rows: root.rows.clone(),
            levels: &mut path.levels,
        }
    }

    /// The position that was reached, with the results of exactly the positions before it.
    pub(in crate::tower::blockwise) fn run(
        &mut self,
        (window, goal): (Range<u128>, Goal),
        visit: &mut Visit,
        leaves: &mut impl Leaves,
    ) -> (u128, Tally) {
        let end = window.end;
        let (balance, tally) = Default::default();
        let mut run = Run { window, goal, visit, leaves, covered: 0, balance, tally };
        let positions = 0..self.root.setting.block.shapes.of(self.root.shape).few_nodes;
        let reached = self.walk(self.start(), positions, &mut run).err().map_or(end, |Stop(at)| at);
        let mut tally = run.tally;
        tally.covered = run.covered.into();
        tally.double_count.by_parents = run.balance.by_formula.into();
        tally.double_count.by_groups = run.balance.counted.into();
        (reached, tally)
    }

    fn start(&self) -> At {
        At { level: 0, shape: self.root.shape, keys: self.root.keys, orbit_size: 1 }
    }

    /// Does `work` at the child of `at` that takes one of its candidates.
    fn at_child<T>(&mut self, at: &At, index: usize, work: impl FnOnce(&mut Self, At) -> T) -> T {
        let setting = &self.lister.setting;
        let lists = &self.levels[at.level].0;
        let row = lists.next.row(index as u32);
        let mut child = At {
            level: at.level + 1,
            shape: setting.block.shapes.took(at.shape, row.is_alone()),
            keys: at.keys,
            orbit_size: at.orbit_size * u128::from(lists.orbit_sizes[index]),
        };
        let place = (row.place.column, row.place.side);
        setting.is_in_order((&self.rows, &mut child.keys), place, &row.entries);
        self.rows.push(row);
        let result = work(self, child);
        self.rows.pop();
        result
    }

    fn make_lists(&mut self, at: &At, first: u128, visit: &mut Visit) -> Balance {
        let (before, own) = self.levels.split_at_mut(at.level);
        let node = Node {
            shape: at.shape,
            rows: &self.rows,
            keys: at.keys,
            parent: before.last().map(|(lists, _)| lists).filter(|lists| lists.looks_ahead),
            maps: if at.level == 0 { &self.root.maps } else { &[] },
            seed: mix(mix(self.seed, first as u64), (first >> 64) as u64),
        };
        own[0].1 = Some(first);
        self.lister.make(&node, &mut own[0].0, visit.sampler)
    }

    /// The words of the rows above the root, and how many codes the whole one stands for.
    fn leaf(&self, at: &At) -> (Vec<Vector>, u128) {
        let setting = &self.lister.setting;
        let orders = setting.ordering(&self.rows, 0).map_or(1, |it| it.orbit_size(&at.keys));
        (setting.block.basis(&self.rows[self.root.rows.len()..]), at.orbit_size * orders as u128)
    }

    fn walk<L: Leaves>(
        &mut self,
        at: At,
        positions: Range<u128>,
        run: &mut Run<L>,
    ) -> Result<(), Stop> {
        let root = self.root.clone();
        let shapes = &root.setting.block.shapes;
        let first = positions.start;
        let is_own = run.window.start <= first;
        let signals = run.visit.signals;
        if is_own
            && (signals.abort.load(Ordering::Relaxed)
                || first > run.window.start && signals.pause.load(Ordering::Relaxed))
        {
            return Err(Stop(first));
        }
        if shapes.of(at.shape).few_completions == 0 || shapes.is_whole(at.shape) && !is_own {
            return Ok(());
        } else if shapes.is_whole(at.shape) {
            return self.measure(&at, first, run);
        }
        if is_own || self.levels[at.level].1 != Some(first) {
            run.visit.sampler.listen(is_own);
            let balance = self.make_lists(&at, first, run.visit);
            if is_own {
                run.visit.sampler.commit();
                run.balance.by_formula += balance.by_formula;
                run.balance.counted += balance.counted;
                run.covered += at.orbit_size * (shapes.taking(at.shape) - self.kept(&at));
            }
        }
        let passed = shapes.passed(at.shape);
        let start = first + 1 + shapes.of(passed).few_nodes;
        if (first + 1).max(run.window.start) < start.min(run.window.end) {
            self.walk(At { level: at.level + 1, shape: passed, ..at }, first + 1..start, run)?;
        }
        let children = self.levels[at.level].0.next.len() as u128;
        let Some(each) = (positions.end - start).checked_div(children) else { return Ok(()) };
        let last = run.window.end.saturating_sub(start).div_ceil(each).min(children);
        for index in run.window.start.saturating_sub(start) / each..last {
            let positions = start + index * each..start + (index + 1) * each;
            self.at_child(&at, index as usize, |it, child| it.walk(child, positions, run))?;
        }
        Ok(())
    }

    /// The submodules above the candidates that are left.
    fn kept(&self, at: &At) -> u128 {
        let shapes = &self.root.setting.block.shapes;
        let Lists { next, orbit_sizes, .. } = &self.levels[at.level].0;
        let above = |(index, &size): (u32, &u64)| {
            let is_alone = next.entries(index).iter().all(|entry| entry.is_zero());
            u128::from(size) * shapes.of(shapes.took(at.shape, is_alone)).few_completions
        };
        (0..).zip(orbit_sizes).map(above).sum()
    }

    fn measure<L: Leaves>(
        &mut self,
        at: &At,
        position: u128,
        run: &mut Run<L>,
    ) -> Result<(), Stop> {
        let (words, codes) = self.leaf(at);
        if let Some(mut tally) = run.leaves.tally(words, run.visit).map_err(|_| Stop(position))? {
            tally.codes.iter_mut().for_each(|found| found.position = position.into());
            run.tally.merge(tally.times(&BigUint::from(codes)), run.goal);
            run.visit.floor = run.visit.floor.max(run.tally.floor(run.goal));
        }
        run.covered += at.orbit_size;
        Ok(())
    }

    /// What the root's tree would cost and find, if the root stood for one code.
    pub(in crate::tower::blockwise) fn probe(
        &mut self,
        visit: &mut Visit,
        leaves: &mut impl Leaves,
        draws: &mut Draws,
    ) -> Result<Probe, Halt> {
        let paths = if visit.is_planning() { PLANNED_PATHS } else { PROBED_PATHS };
        let probe = self.sample(self.start(), paths, (visit, leaves, draws));
        self.levels.iter_mut().for_each(|(_, first)| *first = None);
        probe
    }

    fn sample<L: Leaves>(
        &mut self,
        at: At,
        paths: usize,
        (visit, leaves, draws): (&mut Visit, &mut L, &mut Draws),
    ) -> Result<Probe, Halt> {
        visit.check_budget()?;
        let root = self.root.clone();
        let shapes = &root.setting.block.shapes;
        if shapes.of(at.shape).few_completions == 0 {
            return Ok(Probe::default());
        } else if shapes.is_whole(at.shape) {
            let (words, codes) = self.leaf(&at);
            return Ok(leaves.probe(words, visit, draws)?.for_codes(codes as f64));
        }
        let mut probe = self.timed_lists(&at, visit);
        let children = self.levels[at.level].0.next.len();
        let drawn = children.min(paths.isqrt());
        let offset = draws.below(children);
        for index in (0..drawn).map(|index| (offset + index * children / drawn) % children) {
            let above = self.at_child(&at, index, |it, child| {
                it.sample(child, paths / drawn, (visit, leaves, draws))
            });
            probe.add(above?, children as f64 / drawn as f64);
        }
        let passed = At { level: at.level + 1, shape: shapes.passed(at.shape), ..at };
        probe.add(self.sample(passed, paths.div_ceil(4), (visit, leaves, draws))?, 1.0);
        Ok(probe)
    }

    /// A sieve is made only once in a search, so the time for that is left out.
    fn timed_lists(&mut self, at: &At, visit: &mut Visit) -> Probe {
        loop {
            let size = self.lister.size();
            let clock = Instant::now();
            let work = self.make_lists(at, 0, visit).work;
            let time = clock.elapsed();
            if self.lister.size() == size {
                visit.work += work;
                return Probe::of_cost(time, work);
            }
        }
    }
}
