//! What a hunt looks for, and how.

use std::collections::BTreeSet;
use std::fmt;

use extremal_codes::Code;
use extremal_codes::enumerators::Enumerator;
use extremal_codes::weights::GleasonType;

use crate::search::{Goal, MinDistance, Stage};
use crate::space::refuse;
use crate::{BinaryType, Duality, Space, SpaceError, SpaceFlags};

/// The generator matrices that a walk starts from may have this many entries in all.
const MAX_START_ENTRIES: usize = 1 << 22;
const MAX_STEPS: u32 = 1_000_000;

/// How a hunt draws, and when it stops.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strategy {
    /// All choices follow from it.
    pub seed: u64,
    /// The number of the first draw.
    pub first_draw: u64,
    /// Stop after this many draws.
    pub draws: Option<u64>,
    /// Stop once there are this many finds or, with `known`, enumerators.
    pub finds: Option<u64>,
    /// Only codes with other enumerators are finds.
    pub known: Option<BTreeSet<Enumerator>>,
    /// Each draw is a walk through neighbours, and not one code.
    pub walk: Option<Walk>,
}

/// A walk through self-dual neighbours.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Walk {
    /// How often it moves on.
    pub steps: u32,
    /// Whether it may lose the space's automorphisms.
    pub free: bool,
    /// The codes that walks start from in turn, or none for random ones. A code may be two
    /// coordinates shorter or longer than the space's.
    pub starts: Vec<Code>,
}

impl Default for Walk {
    fn default() -> Self {
        Self { steps: 200, free: false, starts: Vec::new() }
    }
}

/// A space, a goal and a strategy that fit each other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunt {
    space: Space,
    ground: Space,
    goal: Goal,
    strategy: Strategy,
}

impl Hunt {
    /// The draws of a hunt are numbered below this.
    pub const MAX_DRAWS: u64 = 1 << 62;

    /// Checks the strategy. The codes that a walk starts from are checked when it is planned.
    pub fn new(space: Space, mut goal: Goal, strategy: Strategy) -> Result<Self, SpaceError> {
        let Strategy { first_draw, draws, finds, .. } = strategy;
        if draws == Some(0) || finds == Some(0) {
            refuse!("--draws and --finds must be at least 1");
        } else if first_draw.saturating_add(draws.unwrap_or(1)) > Self::MAX_DRAWS {
            refuse!("the draws are numbered below 2^62; ask for fewer, or use another --seed");
        } else if goal.fixed_codes.is_some() || goal.stage != Stage::Codes {
            refuse!("--fixed-code and --stage belong to an exhaustive search");
        } else if strategy.known.is_some() && space.gleason_types().next().is_none() {
            refuse!(
                "only binary, ternary and Hermitian GF(4) self-dual codes have named enumerators; leave out --new"
            );
        }
        let ground = match &strategy.walk {
            Some(walk) => walk.ground(&space)?,
            None => space.clone(),
        };
        goal.symmetry = true;
        Ok(Self { space, ground, goal, strategy })
    }

    /// The space that it was asked of.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The space that its finds lie in: that one or, after a free walk, all codes of its kind.
    pub fn ground(&self) -> &Space {
        &self.ground
    }

    /// The goal.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The strategy.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// The command that finds a code of this `distance` again, unless that takes files or a catalogue.
    pub fn command(&self, draw: u64, distance: usize) -> Option<String> {
        let Strategy { seed, known, walk, .. } = &self.strategy;
        let (goal, how) = match walk {
            None => (distance.to_string(), "random".into()),
            Some(walk) if known.is_some() || !walk.starts.is_empty() => return None,
            Some(Walk { steps, free, .. }) => {
                let (free, keep) = (
                    if *free { " --free" } else { "" },
                    Goal::keep_limit(self.space.length()).min(1000),
                );
                (
                    self.goal.distance.to_string(),
                    format!("neighbours{free} --steps {steps} --keep {keep}"),
                )
            }
        };
        let wanted = self
            .goal
            .enumerator
            .map(|pattern| format!(" --enumerator '{pattern}'"))
            .unwrap_or_default();
        Some(format!(
            "extremal search {} --min-distance {goal}{wanted} --strategy {how} --seed {seed} --first-draw {draw} --draws 1",
            self.space.flags()
        ))
    }

    /// What one draw is called.
    pub fn unit(&self) -> &'static str {
        if self.strategy.walk.is_some() { "walk" } else { "draw" }
    }
}

impl fmt::Display for Hunt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Strategy { seed, known, walk, .. } = &self.strategy;
        match walk {
            None => write!(f, "random {}", self.space),
            Some(walk) if walk.free => write!(f, "free walks from {}", self.space),
            Some(_) => write!(f, "walks through {}", self.space),
        }?;
        match self.goal.distance {
            MinDistance::AtLeast(distance) => write!(f, ", d ≥ {distance}"),
            MinDistance::Best => write!(f, ", highest d"),
        }?;
        self.goal.enumerator.iter().try_for_each(|pattern| write!(f, ", {pattern}"))?;
        write!(f, "{}, seed {seed}", if known.is_some() { ", new enumerators" } else { "" })
    }
}

impl Walk {
    fn ground(&self, space: &Space) -> Result<Space, SpaceError> {
        let entries = |code: &Code| code.length() * code.dimension();
        if space.duality() != Duality::SelfDual {
            refuse!("only self-dual codes have neighbours; for these, use --strategy random");
        } else if !(1..=MAX_STEPS).contains(&self.steps) {
            refuse!("--steps must be from 1 to {MAX_STEPS}");
        } else if self.starts.iter().map(entries).sum::<usize>() > MAX_START_ENTRIES {
            let most = MAX_START_ENTRIES / (space.length() * space.length() / 2);
            refuse!("a walk can start from at most {most} codes at this length; give fewer");
        } else if !self.free && space.has_either_parity() {
            refuse!("a walk keeps one group; choose a --parity");
        } else if !self.free {
            return Ok(space.clone());
        }
        let SpaceFlags { field, hermitian, binary_type, .. } = space.flags();
        let aut = Some(format!("1-({},0)", space.length()));
        SpaceFlags { field, hermitian, binary_type, aut, ..SpaceFlags::default() }.parse()
    }
}

impl Space {
    /// The types that its codes can have, if they are self-dual codes of Gleason's kinds.
    pub fn gleason_types(&self) -> impl Iterator<Item = GleasonType> {
        let is_wanted = |kind: &GleasonType| {
            let is_doubly_even = *kind == GleasonType::II;
            self.duality() == Duality::SelfDual
                && self.length().is_multiple_of(kind.length_step())
                && self
                    .binary_type()
                    .is_none_or(|wanted| (wanted == BinaryType::II) == is_doubly_even)
        };
        GleasonType::over(self.field(), self.product()).filter(is_wanted)
    }
}
