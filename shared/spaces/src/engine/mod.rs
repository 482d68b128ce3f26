//! A planned search, whichever way it goes: by the tower, or by recursion on the length.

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
use crate::tower::{Limits, Tower, Tuning};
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
    /// With the limits for its prerequisites, if those must be sieved too.
    Tower(Tower, Option<Arc<Limits>>),
    /// With whether its prerequisites must go by recursion too.
    Recursion(Arc<Recursion>, bool),
}

impl Method {
    /// Whether it finds the best distance by one search after another.
    fn descends(&self, goal: Goal) -> bool {
        goal.distance == MinDistance::Best
            && !matches!(self, Self::Tower(tower, _) if !tower.needs_distance())
    }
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
        Ok(Self::of(space, goal, kernel, Method::Tower(Tower::new(space, goal, kernel)?, None)))
    }

    /// Plans a search block by block.
    #[doc(hidden)]
    pub fn tuned(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        tuning: Tuning,
    ) -> Result<Self, SpaceError> {
        let tower = Tower::blockwise(space, goal, kernel, (tuning, Limits::default()))?;
        Ok(Self::of(space, goal, kernel, Method::Tower(tower, None)))
    }

    /// Plans a search with a sieve, however small the space, and likewise its prerequisites.
    #[doc(hidden)]
    pub fn by_tower(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        limits: Limits,
    ) -> Result<Self, SpaceError> {
        let tower = Tower::sieved(space, goal, kernel, limits)?;
        Ok(Self::of(space, goal, kernel, Method::Tower(tower, Some(limits.into()))))
    }

    /// Plans a search by recursion on the length, however small the space, and likewise its prerequisites.
    #[doc(hidden)]
    pub fn by_recursion(space: &Space, goal: Goal, kernel: Kernel) -> Result<Self, SpaceError> {
        let recursion = Recursion::new(space, goal, kernel)?;
        Ok(Self::of(space, goal, kernel, Method::Recursion(recursion.into(), true)))
    }

    fn of(space: &Space, goal: Goal, kernel: Kernel, method: Method) -> Self {
        let span = match &method {
            Method::Tower(tower, _) if !method.descends(goal) => tower.span(),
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
            Method::Tower(tower, _) => tower.count(),
            Method::Recursion(recursion, _) => &recursion.count,
        }
    }

    /// The number of positions.
    pub fn span(&self) -> &BigUint {
        &self.span
    }

    /// Whether symmetry carries some of the codes.
    pub fn is_reduced(&self) -> bool {
        !matches!(&self.method, Method::Tower(tower, _) if !tower.is_reduced())
    }

    /// Whether the search may have prerequisites.
    pub fn has_stages(&self) -> bool {
        self.descends() || !matches!(&self.method, Method::Tower(tower, _) if !tower.has_stages())
    }

    /// Whether it needs no more classes of its prerequisites than those of the last one whose
    /// [keys](ClassKey) are in the range at hand. Those can then be [fed](Searcher::feed) to it.
    pub fn is_fed(&self) -> bool {
        self.descends() || matches!(self.method, Method::Recursion(..))
    }

    fn descends(&self) -> bool {
        self.method.descends(self.goal)
    }

    /// A reduced search meets only some codes of each orbit. This adds their images to the tally of
    /// a whole search, until it has as many of the best codes as the goal keeps.
    pub fn fill(&self, tally: &mut Tally) {
        let symmetries = match &self.method {
            Method::Tower(tower, _) => tower.symmetries(),
            Method::Recursion(recursion, _) => Some(&recursion.symmetries),
        };
        symmetries.inspect(|symmetries| symmetries.fill(tally, self.goal.keep));
    }
}
