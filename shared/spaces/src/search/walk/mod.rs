//! Walks a range of positions depth first: blocks, then cells, then the levels of a cell.

mod cuts;
mod descent;

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use extremal_codes::distance::Tester;
use extremal_codes::{Code, Kernel, Table};
use num_bigint::BigUint;

use super::levels::Levels;
use super::plan::{Arranged, Tail, open_dimensions};
use super::{Goal, SearchPlan, Tally};
use crate::lattice::Cursor;

/// How another thread ends a walk early.
#[derive(Debug, Default)]
pub struct Signals {
    /// Stop after the code in hand. The walk still makes some progress.
    pub pause: AtomicBool,
    /// Stop within milliseconds, and give up the code in hand.
    pub abort: AtomicBool,
}

impl Signals {
    /// Does `work` while `abort` follows `flag`.
    pub(crate) fn aborting_with<T>(&self, flag: &AtomicBool, work: impl FnOnce() -> T) -> T {
        let follow = || self.abort.store(flag.load(Ordering::Relaxed), Ordering::Relaxed);
        follow();
        with_ticks(Duration::from_millis(5), follow, work)
    }
}

/// Does `work` while another thread calls `tick` after each `period`.
pub(crate) fn with_ticks<T>(
    period: Duration,
    tick: impl Fn() + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (running, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while done.recv_timeout(period) == Err(RecvTimeoutError::Timeout) {
                tick();
            }
        });
        let _running = running;
        work()
    })
}

/// Searches ranges of one plan on one thread.
pub struct Walker {
    plan: Arc<SearchPlan>,
    goal: Goal,
    tester: Tester,
    rows: Table,
    scratch: Table,
    /// For each product and block.
    frames: Vec<Vec<Frame>>,
    cached_bytes: usize,
}

/// Where the walk stands in one block.
#[derive(Default)]
struct Frame {
    cursor: Cursor,
    /// All cells of some dimensions.
    cache: HashMap<usize, Rc<[Rc<Levels>]>>,
    /// The rows before this block.
    base: usize,
    cell: Option<Rc<Levels>>,
    digits: Vec<u8>,
}

/// The walk stopped before this position, which counts from the start of its product.
struct Stop(BigUint);

type Walked = Result<(), Stop>;

/// Sees each match and its distance before it is counted, and may stop the walk there.
pub(crate) type OnMatch<'a> = &'a mut dyn FnMut(Code, usize) -> ControlFlow<(), bool>;

impl Walker {
    /// A walker with nothing cached yet.
    pub fn new(plan: Arc<SearchPlan>, goal: Goal, kernel: Kernel) -> Self {
        let space = plan.space();
        Self {
            tester: plan.tester(kernel),
            rows: Table::zeros(space.field(), space.length(), space.length()),
            scratch: Table::zeros(space.field(), 0, 0),
            frames: plan
                .products
                .iter()
                .map(|part| part.product.blocks.iter().map(|_| Frame::default()).collect())
                .collect(),
            cached_bytes: 0,
            goal,
            plan,
        }
    }

    /// Searches `range`, given that codes below the distance `floor` cannot match. Returns the
    /// position that it reached, and the results of exactly the positions before that.
    pub fn run(
        &mut self,
        range: Range<BigUint>,
        floor: usize,
        signals: &Signals,
    ) -> (BigUint, Tally) {
        let zero = Code::zero(self.plan.space().field(), self.plan.space().length());
        self.run_above((0, &zero), range, floor, signals, None)
    }

    /// The same for the codes that have `subcode` in the first `blocks` blocks, with positions that
    /// count from the first such code. One walker must always be given the same `blocks`.
    pub(crate) fn run_above(
        &mut self,
        (blocks, subcode): (usize, &Code),
        range: Range<BigUint>,
        floor: usize,
        signals: &Signals,
        mut on_match: Option<OnMatch>,
    ) -> (BigUint, Tally) {
        let (plan, mut tally, mut first) = (self.plan.clone(), Tally::default(), BigUint::ZERO);
        self.rows.copy_from(0, &Table::pack(subcode.field(), subcode.length(), subcode.basis()));
        for (part, frames) in plan.products.iter().zip(&mut self.frames) {
            let span = &part.tails[blocks][subcode.dimension()].span;
            if let Some(window) = overlap(&range, &first, span) {
                let mut walk = Walk {
                    part,
                    goal: self.goal,
                    radix: plan.space().field().characteristic() as u64,
                    tester: &mut self.tester,
                    rows: &mut self.rows,
                    scratch: &mut self.scratch,
                    frames,
                    cached_bytes: &mut self.cached_bytes,
                    signals,
                    on_match: on_match.as_mut().map(|on_match| &mut **on_match as OnMatch),
                    first: &first,
                    floor: floor.max(tally.floor(self.goal)),
                    advanced: false,
                    covered: 0,
                    matches: vec![0; plan.space().length() + 1],
                    tally: Tally::default(),
                };
                let outcome = walk.block(blocks, subcode.dimension(), Some(window), false);
                tally.merge(walk.finish(), self.goal);
                if let Err(Stop(position)) = outcome {
                    return ((first + position).clamp(range.start, range.end), tally);
                }
            }
            first += span;
        }
        (range.end, tally)
    }
}

/// The part of `range` within the `span` positions from `first`, counted from there.
fn overlap(range: &Range<BigUint>, first: &BigUint, span: &BigUint) -> Option<Range<BigUint>> {
    let (start, end) =
        (range.start.clone().max(first.clone()), range.end.clone().min(first + span));
    (start < end).then(|| start - first..end - first)
}

/// One run over one product. `light` says that the rows so far already hold a light word, so that
/// the walk goes on only as far as it must to count the codes that it skips.
struct Walk<'a> {
    part: &'a Arranged,
    goal: Goal,
    radix: u64,
    tester: &'a mut Tester,
    rows: &'a mut Table,
    scratch: &'a mut Table,
    frames: &'a mut [Frame],
    cached_bytes: &'a mut usize,
    signals: &'a Signals,
    on_match: Option<OnMatch<'a>>,
    /// The position of the product's first code.
    first: &'a BigUint,
    floor: usize,
    /// Whether some position is behind us, so that a pause still leaves progress.
    advanced: bool,
    /// Small counts that have yet to go into `tally`.
    covered: u128,
    matches: Vec<u64>,
    tally: Tally,
}

impl<'a> Walk<'a> {
    fn finish(mut self) -> Tally {
        self.tally.covered += self.covered;
        let found = self.matches.iter().enumerate().filter(|(_, count)| **count > 0);
        self.tally.by_distance = found.map(|(distance, &count)| (distance, count.into())).collect();
        self.tally
    }

    fn tail(&self, block: usize, rows: usize) -> &'a Tail {
        &self.part.tails[block][rows]
    }

    fn must_stop(&self) -> bool {
        self.signals.abort.load(Ordering::Relaxed)
            || self.advanced && self.signals.pause.load(Ordering::Relaxed)
    }

    /// The first position under the members that the first `blocks` blocks stand at.
    fn position_of(&self, blocks: usize) -> BigUint {
        let offset = |(b, frame): (usize, &Frame)| {
            let cell = frame.cell.as_ref()?;
            let member = BigUint::from_radix_be(&frame.digits, self.radix as u32)?;
            Some(self.offset(b, cell.origin.words(), &(&cell.start + member * &cell.stride)))
        };
        self.frames[..blocks].iter().enumerate().filter_map(offset).sum()
    }

    /// What a position in block `b` adds to the position of a code.
    fn offset(&self, b: usize, dimension: usize, position: &BigUint) -> BigUint {
        let each = |dimension| &self.tail(b + 1, self.frames[b].base + dimension).span;
        let before = open_dimensions(&self.part.product.blocks[b])
            .take_while(|(other, _)| *other < dimension);
        before.map(|(other, span)| span * each(other)).sum::<BigUint>() + position * each(dimension)
    }
}
