//! A planned search, whichever way it goes: by the tower, by recursion on the length, or block by block.

mod best;
mod prerequisites;
mod prober;
mod searcher;

use std::sync::{Arc, Mutex, OnceLock};

use extremal_codes::Kernel;
use num_bigint::BigUint;

pub use prober::Prober;
pub use searcher::Searcher;

use crate::recursion::{self, Recursion};
use crate::search::{ClassKey, Goal, MinDistance, Outcome, Stage, Tally};
use crate::space::refuse;
use crate::symmetry::{self, Tuning};
use crate::tower::{self, Limits, Tower};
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
    /// With whether its prerequisites must go by recursion too.
    Recursion(Arc<Recursion>, bool),
}

impl Search {
    /// Plans the search, with as much symmetry as pays.
    pub fn new(space: &Space, goal: Goal, kernel: Kernel) -> Result<Self, SpaceError> {
        match Recursion::new(space, goal, kernel) {
            Ok(recursion) if goal.stage != Stage::Codes || recursion::pays(&recursion.count) => {
                return Ok(Self::of(
                    space,
                    goal,
                    kernel,
                    Method::Recursion(recursion.into(), false),
                ));
            }
            Err(reason) if matches!(goal.stage, Stage::Component(_)) => {
                refuse!("for --stage, {reason}")
            }
            _ => {}
        }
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

    /// Plans a search by recursion on the length, however small the space, and likewise its prerequisites.
    #[doc(hidden)]
    pub fn by_recursion(space: &Space, goal: Goal, kernel: Kernel) -> Result<Self, SpaceError> {
        let recursion = Recursion::new(space, goal, kernel)?;
        Ok(Self::of(space, goal, kernel, Method::Recursion(recursion.into(), true)))
    }

    fn of(space: &Space, goal: Goal, kernel: Kernel, method: Method) -> Self {
        let span = match &method {
            Method::Blocks(search) => search.span().clone(),
            Method::Tower(..) if goal.distance != MinDistance::Best => tower::SPAN.into(),
            _ => ClassKey::SPAN.into(),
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
            Method::Recursion(recursion, _) => &recursion.count,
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
            _ => true,
        }
    }

    /// Whether the search may have prerequisites.
    pub fn has_stages(&self) -> bool {
        !matches!(self.method, Method::Blocks(_))
    }

    /// Whether it needs no more classes of its prerequisites than those of the last one whose
    /// [keys](ClassKey) are in the range at hand. Those can then be [fed](Searcher::feed) to it.
    pub fn is_fed(&self) -> bool {
        self.descends() || matches!(self.method, Method::Recursion(..))
    }

    /// Whether it finds the best distance by one search after another.
    fn descends(&self) -> bool {
        self.has_stages() && self.goal.distance == MinDistance::Best
    }

    /// A reduced search meets only some codes of each orbit. This adds their images to the tally of
    /// a whole search, until it has as many of the best codes as the goal keeps.
    pub fn fill(&self, tally: &mut Tally) {
        let symmetries = match &self.method {
            Method::Blocks(search) => search.symmetries.as_ref().filter(|_| search.is_reduced()),
            Method::Tower(tower, _) => tower.symmetries(),
            Method::Recursion(recursion, _) => Some(&recursion.symmetries),
        };
        symmetries.inspect(|symmetries| symmetries.fill(tally, self.goal.keep));
    }
}
