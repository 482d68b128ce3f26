//! A planned search, whichever way it goes: by the tower, or block by block.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use extremal_algebra::Draws;
use extremal_codes::Kernel;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::search::{Estimate, Evidence, Goal, Outcome, Probe, Signals, Stage, Tally};
use crate::space::refuse;
use crate::symmetry::{self, Tuning};
use crate::tower::{self, Limits, Tower, Walk};
use crate::{Count, Space, SpaceError};

/// A space and a goal, with the work numbered. Every machine numbers it alike.
pub struct Search {
    space: Space,
    goal: Goal,
    kernel: Kernel,
    span: BigUint,
    method: Method,
    /// The results of the prerequisites.
    supplied: OnceLock<Vec<Outcome>>,
    /// Held by the thread that runs prerequisites which nobody has supplied.
    supplying: Mutex<()>,
}

#[derive(Clone)]
enum Method {
    Blocks(Arc<symmetry::Search>),
    /// With the limits for its prerequisites, if those must go by the tower too.
    Tower(Arc<Tower>, Option<Limits>),
}

impl Search {
    /// Plans the search, with as much symmetry as pays.
    pub fn new(space: &Space, goal: Goal, kernel: Kernel) -> Result<Self, SpaceError> {
        let needs_tower = match goal.stage {
            Stage::Codes => goal.fixed_codes.map(|_| "--fixed-code"),
            _ => Some("--stage"),
        };
        match (Tower::new(space, goal, kernel, Limits::default()), needs_tower) {
            (Ok(tower), None)
                if !tower.count.size().is_some_and(|size| tower::pays(space, &size)) => {}
            (Ok(tower), _) => {
                return Ok(Self::of(space, goal, kernel, Method::Tower(tower.into(), None)));
            }
            (Err(SpaceError(reason)), Some(_)) if reason.starts_with("fixed code") => {
                refuse!("{reason}")
            }
            (Err(reason), Some(flag)) => refuse!("for {flag}, {reason}"),
            (Err(_), None) => {}
        }
        Self::tuned(space, goal, kernel, Tuning::for_road(goal.road))
    }

    /// Plans a search block by block.
    #[doc(hidden)]
    pub fn tuned(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        tuning: Tuning,
    ) -> Result<Self, SpaceError> {
        let search = symmetry::Search::new(space, goal, kernel, tuning)?;
        Ok(Self::of(space, goal, kernel, Method::Blocks(search.into())))
    }

    /// Plans a search by the tower, however small the space, and likewise its prerequisites.
    #[doc(hidden)]
    pub fn by_tower(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        limits: Limits,
    ) -> Result<Self, SpaceError> {
        let tower = Tower::new(space, goal, kernel, limits)?;
        Ok(Self::of(space, goal, kernel, Method::Tower(tower.into(), Some(limits))))
    }

    fn of(space: &Space, goal: Goal, kernel: Kernel, method: Method) -> Self {
        let span = match &method {
            Method::Blocks(search) => search.span().clone(),
            Method::Tower(..) => tower::SPAN.into(),
        };
        Self {
            space: space.clone(),
            goal,
            kernel,
            span,
            method,
            supplied: OnceLock::new(),
            supplying: Mutex::new(()),
        }
    }

    /// The space.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The goal.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The number of codes. A list that a later stage starts from has none.
    pub fn count(&self) -> &Count {
        match &self.method {
            Method::Blocks(search) => search.count(),
            Method::Tower(tower, _) => &tower.count,
        }
    }

    /// The number of positions.
    pub fn span(&self) -> &BigUint {
        &self.span
    }

    /// Whether symmetry carries some of the codes.
    pub fn is_reduced(&self) -> bool {
        match &self.method {
            Method::Blocks(search) => search.is_reduced(),
            Method::Tower(..) => true,
        }
    }

    /// Whether the search goes by the tower, and so may have prerequisites.
    pub fn has_stages(&self) -> bool {
        matches!(self.method, Method::Tower(..))
    }

    /// A reduced search meets only some codes of each orbit. This adds their images to the tally of
    /// a whole search, until it has as many of the best codes as the goal keeps.
    pub fn fill(&self, tally: &mut Tally) {
        let symmetries = match &self.method {
            Method::Blocks(search) => search.symmetries.as_ref().filter(|_| search.is_reduced()),
            Method::Tower(tower, _) => tower.symmetries(),
        };
        symmetries.inspect(|symmetries| symmetries.fill(tally, self.goal.keep));
    }

    /// The next search that must finish before this one can run, given the results of those that it
    /// has named before.
    pub fn prerequisite(&self, done: &[Outcome]) -> Option<(Space, Goal)> {
        match &self.method {
            Method::Blocks(_) => None,
            Method::Tower(tower, _) => tower.prerequisite(&tallies(done)),
        }
    }

    /// The same search, with the results of all its prerequisites. Without them, its first
    /// [`Searcher`] runs the prerequisites on its own thread.
    pub fn supplied(&self, outcomes: Vec<Outcome>) -> Self {
        Self {
            supplied: outcomes.into(),
            ..Self::of(&self.space, self.goal, self.kernel, self.method.clone())
        }
    }

    /// `None` if `abort` is raised first. `known` spares running a search twice.
    fn outcomes(
        &self,
        known: &mut Vec<((Space, Goal), Outcome)>,
        abort: &AtomicBool,
    ) -> Option<&[Outcome]> {
        let _turn = self.supplying.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(outcomes) = self.supplied.get() {
            return Some(outcomes);
        }
        let mut outcomes = Vec::new();
        while let Some(needed) = self.prerequisite(&outcomes) {
            if known.iter().all(|(other, _)| *other != needed) {
                let outcome = self.run_prerequisite(&needed, known, abort)?;
                known.push((needed.clone(), outcome));
            }
            outcomes
                .extend(known.iter().find(|(other, _)| *other == needed).map(|(_, at)| at.clone()));
        }
        Some(self.supplied.get_or_init(|| outcomes))
    }

    fn run_prerequisite(
        &self,
        (space, goal): &(Space, Goal),
        known: &mut Vec<((Space, Goal), Outcome)>,
        abort: &AtomicBool,
    ) -> Option<Outcome> {
        let forced = match self.method {
            Method::Tower(_, Some(limits)) => {
                Self::by_tower(space, *goal, self.kernel, limits).ok()
            }
            _ => None,
        };
        let Ok(search) = forced.map_or_else(|| Self::new(space, *goal, self.kernel), Ok) else {
            let tally = Tally { unclassified: Some(space.length()), ..Tally::default() };
            return Some(Outcome { tally, ..Outcome::default() });
        };
        search.outcomes(known, abort)?;
        let span = search.span.clone();
        let mut searcher = Searcher::new(Arc::new(search));
        let (reached, tally) = Signals::aborted_by(abort, |signals| {
            searcher.run(BigUint::ZERO..span.clone(), 1, signals)
        });
        (reached == span).then(|| Outcome { tally, evidence: searcher.take_evidence() })
    }

    /// Adds what the prerequisites showed to the results of the first position. One that does not
    /// balance unbalances this search too.
    fn carry_over(&self, outcomes: &[Outcome], tally: &mut Tally, evidence: &mut Evidence) {
        for (index, outcome) in outcomes.iter().enumerate() {
            let Some((space, goal)) = self.prerequisite(&outcomes[..index]) else { break };
            tally.double_count.by_parents += u8::from(!outcome.balances(&space, goal));
            tally.unclassified =
                tally.unclassified.max(outcome.tally.unclassified.map(|_| self.space.length()));
            evidence.merge(outcome.summary(&space, goal));
        }
    }
}

fn tallies(outcomes: &[Outcome]) -> Vec<&Tally> {
    outcomes.iter().map(|outcome| &outcome.tally).collect()
}

/// Searches ranges of one [`Search`] on one thread.
pub struct Searcher {
    search: Arc<Search>,
    walker: Walker,
    evidence: Evidence,
}

enum Walker {
    Blocks(Box<symmetry::Searcher>),
    Tower(Box<Walk>),
}

impl Searcher {
    /// A searcher with nothing cached yet.
    pub fn new(search: Arc<Search>) -> Self {
        let walker = match &search.method {
            Method::Blocks(search) => {
                Walker::Blocks(symmetry::Searcher::new(search.clone()).into())
            }
            Method::Tower(tower, _) => Walker::Tower(Walk::new(tower.clone()).into()),
        };
        Self { search, walker, evidence: Evidence::default() }
    }

    /// Searches `range`, given that codes below the distance `floor` cannot match. Returns the
    /// position that it reached, and the results of exactly the positions before that.
    pub fn run(
        &mut self,
        range: Range<BigUint>,
        floor: usize,
        signals: &Signals,
    ) -> (BigUint, Tally) {
        let walk = match &mut self.walker {
            Walker::Blocks(searcher) => {
                self.evidence.borrows_formula =
                    matches!(&self.search.method, Method::Blocks(it) if it.borrows_formula());
                return searcher.run(range, floor, signals);
            }
            Walker::Tower(walk) => walk,
        };
        let Some(outcomes) = self.search.outcomes(&mut Vec::new(), &signals.abort) else {
            return (range.start, Tally::default());
        };
        let [start, end] = [&range.start, &range.end]
            .map(|at| at.to_u128().map_or(tower::SPAN, |at| at.min(tower::SPAN)));
        let (reached, mut tally, mut evidence) = walk.run(start..end, &tallies(outcomes), signals);
        if start == 0 && reached > 0 {
            self.search.carry_over(outcomes, &mut tally, &mut evidence);
            // The codes whose fixed code is too light are not counted, but taken as all the others.
            evidence.borrows_formula = true;
        }
        self.evidence.merge(evidence);
        (if reached == end { range.end } else { reached.into() }, tally)
    }

    /// The evidence for the results of the runs since the last call.
    pub fn take_evidence(&mut self) -> Evidence {
        std::mem::take(&mut self.evidence)
    }
}

/// Probes one search on one thread.
pub struct Prober(Probing);

enum Probing {
    Blocks(Box<symmetry::Prober>),
    Tower(Arc<Search>, Arc<Tower>, Box<Draws>, Option<f64>),
}

impl Prober {
    /// A prober whose choices follow from `seed`.
    pub fn new(search: Arc<Search>, seed: u64) -> Self {
        Self(match &search.method {
            Method::Blocks(search) => {
                Probing::Blocks(symmetry::Prober::new(search.clone(), seed).into())
            }
            Method::Tower(tower, _) => {
                Probing::Tower(search.clone(), tower.clone(), Draws::new(seed).into(), None)
            }
        })
    }

    /// One more probe, unless `stop` is raised first. Prerequisites are run in full before the
    /// first, and their time counts in each.
    pub fn probe(&mut self, stop: &AtomicBool) -> Option<Probe> {
        match &mut self.0 {
            Probing::Blocks(prober) => prober.probe(stop),
            Probing::Tower(search, tower, draws, waited) => {
                let clock = Instant::now();
                let outcomes = search.outcomes(&mut Vec::new(), stop)?;
                let waited = *waited.get_or_insert(clock.elapsed().as_secs_f64());
                let probe = tower::probe(tower, &tallies(outcomes), draws, stop)?;
                Some(Probe { seconds: probe.seconds + waited, ..probe })
            }
        }
    }
}

impl Estimate {
    /// Sums up probes of `search`, from any number of probers with different seeds.
    pub fn new(search: &Search, probes: &[Probe]) -> Self {
        Self::of(search.goal, probes)
    }
}
