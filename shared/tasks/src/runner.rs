//! Runs ranges of positions on one thread.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use extremal_algebra::weight;
use extremal_codes::distance::Bounds;
use extremal_spaces::hunt::{Bookmark, Haul, Hunter};
use extremal_spaces::search::{Class, ClassKey, Evidence, Found, Search, Searcher, Signals, Tally};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::plan::Work;
use crate::{Findings, Plan, Shard};

/// The stack that a runner's thread needs: the walk recurses once for each row of a code.
pub const STACK_BYTES: usize = 16 << 20;

/// Runs ranges of any plan, and keeps what it has set up for the last one.
#[derive(Default)]
pub struct Runner {
    searcher: Option<(Arc<Plan>, Searcher)>,
    hunter: Option<(Arc<Plan>, Hunter)>,
    fed: Option<Vec<(ClassKey, Class)>>,
    shard: Option<Shard>,
    bookmark: Option<Bookmark>,
}

impl Runner {
    /// Gives the next run, of a plan that [is fed](Plan::is_fed), the classes for its range.
    pub fn feed(&mut self, classes: Vec<(ClassKey, Class)>) {
        self.fed = Some(classes);
    }

    /// Makes the next run of a search pass over the positions of other shards.
    pub fn keep_to(&mut self, shard: Option<Shard>) {
        self.shard = shard;
    }

    /// As [`Hunter::bookmark`].
    #[doc(hidden)]
    pub fn bookmark(&mut self) -> &mut Option<Bookmark> {
        &mut self.bookmark
    }

    /// Runs `range`, with the `hint` from what other ranges found. Returns the position that it
    /// reached before `signals` stopped it, and the findings of exactly the positions before that.
    pub fn run(
        &mut self,
        plan: &Arc<Plan>,
        range: Range<BigUint>,
        hint: &Findings,
        signals: &Signals,
    ) -> (BigUint, Findings) {
        let bookmark = self.bookmark.take();
        self.searcher.take_if(|(last, _)| !Arc::ptr_eq(last, plan));
        self.hunter.take_if(|(last, _)| !Arc::ptr_eq(last, plan));
        match &plan.work {
            Work::Search(search) => {
                let (_, searcher) = self
                    .searcher
                    .get_or_insert_with(|| (plan.clone(), Searcher::new(search.clone())));
                searcher.take_evidence();
                self.fed.take().into_iter().for_each(|classes| searcher.feed(classes));
                let floor =
                    if let Findings::Codes(tally) = hint { tally.floor(search.goal()) } else { 1 };
                let (reached, mut tally) = match self.shard.take() {
                    Some(shard) => run_shard((search, searcher), (shard, range), floor, signals),
                    None => searcher.run(range, floor, signals),
                };
                if let Findings::Codes(hint) = hint
                    && let Some(last) = hint.codes.last()
                {
                    let rank = |found: &Found| (Reverse(found.distance), found.position.clone());
                    tally.codes.retain(|found| rank(found) < rank(last));
                }
                (reached, Findings::Codes(tally))
            }
            Work::Hunt(hunt) => {
                let (_, hunter) =
                    self.hunter.get_or_insert_with(|| (plan.clone(), Hunter::new(hunt.clone())));
                let hint = if let Findings::Haul(haul) = hint { haul } else { &Haul::default() };
                *hunter.bookmark() = bookmark;
                let (reached, haul) = hunter.run(small(range), hint, signals);
                self.bookmark = hunter.bookmark().take();
                (reached.into(), Findings::Haul(haul))
            }
            Work::Distance(plan) => {
                let mut witness =
                    if let Findings::Bounds(bounds) = hint { bounds.witness.clone() } else { None };
                let reached =
                    units(range, signals, |unit| plan.examine(unit, &mut witness, &signals.abort));
                let upper = witness.as_deref().map_or(plan.code().length(), weight);
                (reached, Findings::Bounds(Bounds { lower: 0, upper, witness }))
            }
            Work::Weights(plan) => {
                let mut counts = Vec::new();
                let reached =
                    units(range, signals, |unit| plan.count(unit, &mut counts, &signals.abort));
                (reached, Findings::Weights(counts))
            }
        }
    }

    /// The evidence for the findings of the last run.
    pub fn take_evidence(&mut self) -> Evidence {
        self.searcher.as_mut().map(|(_, searcher)| searcher.take_evidence()).unwrap_or_default()
    }
}

fn run_shard(
    (search, searcher): (&Search, &mut Searcher),
    (shard, range): (Shard, Range<BigUint>),
    floor: usize,
    signals: &Signals,
) -> (BigUint, Tally) {
    let (goal, mut tally) = (search.goal(), Tally::default());
    for stripe in shard.stripes(search.span(), &range) {
        let (reached, found) = searcher.run(stripe.clone(), floor.max(tally.floor(goal)), signals);
        tally.merge(found, goal);
        if reached < stripe.end || signals.pause.load(Ordering::Relaxed) {
            return (reached, tally);
        }
    }
    (range.end, tally)
}

fn small(range: Range<BigUint>) -> Range<u64> {
    let [start, end] = [range.start, range.end].map(|end| end.to_u64().unwrap_or(u64::MAX));
    start..end
}

/// Runs units in order until one is aborted, and returns the first that has not run.
fn units(
    range: Range<BigUint>,
    signals: &Signals,
    mut run: impl FnMut(u64) -> Option<f64>,
) -> BigUint {
    let Range { start, end } = small(range);
    let mut stops = |&unit: &u64| {
        signals.abort.load(Ordering::Relaxed)
            || unit > start && signals.pause.load(Ordering::Relaxed)
            || run(unit).is_none()
    };
    (start..end).find(|unit| stops(unit)).unwrap_or(end).into()
}
