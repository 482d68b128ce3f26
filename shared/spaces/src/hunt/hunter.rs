//! Plans a hunt, and makes ranges of its draws on one thread.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use extremal_codes::Kernel;

use super::bag::Bag;
use super::draw::{Drawer, Sampler};
use super::gauge::Gauge;
use super::walk::{Bookmark, Graph, Walker};
use super::{Catch, Haul, Hunt, Place, Sampling, Stopped};
use crate::search::Signals;
use crate::{Count, SpaceError};

/// A pause waits for the end of a walk unless that has gone on for this long, as a bookmark can be large.
const BETWEEN_BOOKMARKS: Duration = Duration::from_secs(60);

/// A hunt, ready to run. Every machine makes the same draws.
pub struct HuntPlan {
    hunt: Hunt,
    kernel: Kernel,
    /// Unless the walks have codes to start from.
    sampler: Option<Arc<Sampler>>,
    graph: Option<Arc<Graph>>,
    count: Count,
}

impl HuntPlan {
    /// Plans the hunt, which can take some seconds.
    pub fn new(hunt: &Hunt, kernel: Kernel) -> Result<Self, SpaceError> {
        Self::tuned(hunt, kernel, false)
    }

    /// With `mixing`, every block is drawn from by its Markov chain.
    #[doc(hidden)]
    pub fn tuned(hunt: &Hunt, kernel: Kernel, mixing: bool) -> Result<Self, SpaceError> {
        let walk = hunt.strategy().walk.as_ref();
        let graph = walk.map(|walk| Graph::new(hunt, walk)).transpose()?.map(Arc::new);
        let is_drawn = walk.is_none_or(|walk| walk.starts.is_empty());
        let sampler = is_drawn.then(|| Sampler::new(hunt.space(), mixing)).transpose()?;
        let count = match &sampler {
            Some(sampler) if hunt.ground() == hunt.space() || sampler.is_empty() => {
                sampler.count.clone()
            }
            _ if hunt.ground().shift().is_scalar() && hunt.ground().generators().len() == 1 => {
                hunt.ground().count()
            }
            _ => Sampler::count(hunt.ground()),
        };
        Ok(Self { hunt: hunt.clone(), kernel, sampler, graph, count })
    }

    /// The hunt.
    pub fn hunt(&self) -> &Hunt {
        &self.hunt
    }

    /// The number of codes that its finds are among.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// How many draws there are to make.
    pub fn span(&self) -> u64 {
        let (strategy, sampler) = (self.hunt.strategy(), self.sampler.as_ref());
        let end = match sampler.and_then(|sampler| sampler.distinct) {
            _ if sampler.is_some_and(|sampler| sampler.is_empty()) => 0,
            Some(size) if self.graph.is_none() => size,
            _ => Hunt::MAX_DRAWS,
        };
        end.saturating_sub(strategy.first_draw).min(strategy.draws.unwrap_or(u64::MAX))
    }

    /// The haul before any draw.
    pub fn nothing_found(&self) -> Haul {
        let sampling =
            self.sampler.as_ref().filter(|_| self.graph.is_none()).map(|it| it.sampling());
        Haul { sampling: sampling.unwrap_or(Sampling::Walks), ..Haul::default() }
    }
}

/// Makes the draws of one plan on one thread.
pub struct Hunter {
    plan: Arc<HuntPlan>,
    gauge: Gauge,
    drawer: Option<Drawer>,
    walker: Option<Walker>,
    bookmark: Option<Bookmark>,
}

impl Hunter {
    /// A hunter that has drawn nothing yet.
    pub fn new(plan: Arc<HuntPlan>) -> Self {
        let HuntPlan { hunt, kernel, sampler, graph, .. } = &*plan;
        Self {
            gauge: Gauge::new(hunt, hunt.space(), *kernel),
            drawer: sampler.clone().map(|sampler| Drawer::new(sampler, hunt.strategy().seed)),
            walker: graph.clone().map(|graph| Walker::new(graph, hunt, *kernel)),
            plan,
            bookmark: None,
        }
    }

    /// Before a run: a place to go on from, in its first walk. After it: the place in the walk that
    /// it stopped in.
    #[doc(hidden)]
    pub fn bookmark(&mut self) -> &mut Option<Bookmark> {
        &mut self.bookmark
    }

    /// Makes the draws in `range`, which counts from the hunt's first, given the `hint` from
    /// others. Returns how far it came, and the haul of exactly the draws before that.
    pub fn run(&mut self, range: Range<u64>, hint: &Haul, signals: &Signals) -> (u64, Haul) {
        let plan = self.plan.clone();
        let mut bag = Bag::new(&plan.hunt, hint, plan.nothing_found().sampling);
        for position in range.clone() {
            let may_stop =
                position > range.start && (signals.pause.load(Ordering::Relaxed) || bag.is_full());
            let draw = plan.hunt.strategy().first_draw + position;
            if may_stop
                || signals.abort.load(Ordering::Relaxed)
                || self.draw(draw, &mut bag, signals).is_err()
            {
                break;
            }
            bag.haul.draws += 1;
        }
        (range.start + bag.haul.draws, bag.finish())
    }

    /// It changes `bag` only if it is not stopped.
    fn draw(&mut self, draw: u64, bag: &mut Bag, signals: &Signals) -> Result<(), Stopped> {
        let (Self { gauge, drawer, walker, bookmark, .. }, stop) = (self, &signals.abort);
        if let Some(walker) = walker {
            let (source, started) = (drawer.as_mut().map(|drawer| (drawer, gauge)), Instant::now());
            let rests =
                || signals.pause.load(Ordering::Relaxed) && started.elapsed() >= BETWEEN_BOOKMARKS;
            walker.walk((draw, bookmark), source, bag, (stop, rests))?;
        } else if let Some(drawer) = drawer {
            let (rows, k) = drawer.draw(draw, stop)?;
            if let Some(distance) = gauge.distance((rows, k), bag.floor(), stop)? {
                let (code, place) = (rows.matrix(0..k).row_space(), Place { draw, turn: 0 });
                bag.add(Catch {
                    enumerator: gauge.name(&code, distance, stop)?,
                    distance,
                    place,
                    code,
                });
            }
            bag.haul.tested += 1;
        }
        Ok(())
    }
}
