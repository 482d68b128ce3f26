//! Tasks on the wire. Equal tasks have equal encodings, which is how a store finds one again.

use extremal_algebra::Matrix;
use extremal_codes::Code;
use extremal_codes::enumerators::read_enumerators;
use extremal_spaces::hunt::{Hunt, Strategy, Walk};
use extremal_spaces::search::{FixedCodes, Goal, Stage, Witnesses};
use extremal_spaces::{Space, SpaceFlags};
use extremal_tasks::Task;

use crate::values::required;
use crate::wire::task::Kind;
use crate::{Malformed, wire};

/// The most automorphisms that a distance task may name.
const MAX_AUTOMORPHISMS: usize = 64;

/// Moves the fields that [`SpaceFlags`] and [`wire::Space`] share from one to the other.
macro_rules! same_flags {
    ($from:expr => $($to:ident)::+) => {
        same_flags!($from => $($to)::+, field aut cycles perms family length parity twist duality
            multiplier scale hermitian binary_type dimension one_generator)
    };
    ($from:expr => $to:path, $($flag:ident)*) => {{
        let (from, mut to) = ($from, <$to>::default());
        $(to.$flag = from.$flag;)*
        to
    }};
}

impl wire::SearchTask {
    fn new(space: &Space, goal: Goal) -> Self {
        let given = goal.fixed_codes.map_or(&[][..], FixedCodes::codes);
        Self {
            space: Some(same_flags!(space.flags() => wire::Space)),
            min_distance: goal.distance.to_string(),
            keep: goal.keep as u64,
            classify: goal.classify,
            no_symmetry: !goal.symmetry,
            stage: (goal.stage != Stage::default()).then(|| goal.stage.to_string()),
            witnesses: (goal.witnesses != Witnesses::default()).then(|| goal.witnesses.to_string()),
            road: goal.road,
            fixed_codes: given.iter().map(|code| (&code.generator()).into()).collect(),
            finds: None,
            enumerator: goal.enumerator.map(ToString::to_string),
        }
    }

    fn read(&self) -> Result<(Space, Goal), Malformed> {
        let flags = same_flags!(required(self.space.clone(), "space")? => SpaceFlags);
        let space = flags.parse().map_err(Malformed::new)?;
        let mut goal =
            Goal::parse(&space, &self.min_distance, self.keep).map_err(Malformed::new)?;
        (goal.classify, goal.symmetry) = (self.classify, !self.no_symmetry);
        goal.road = self.road;
        if let Some(stage) = &self.stage {
            goal.stage = stage.parse().map_err(Malformed::new)?;
        }
        if let Some(witnesses) = &self.witnesses {
            goal.witnesses =
                witnesses.parse().map_err(|_| Malformed::new("witnesses are `sample` or `all`"))?;
        }
        if !self.fixed_codes.is_empty() {
            let codes = self
                .fixed_codes
                .iter()
                .map(|rows| Matrix::try_from(rows).map(|rows| rows.row_space()));
            let codes: Vec<Code> = codes.collect::<Result<_, _>>()?;
            goal.fixed_codes = Some(FixedCodes::new(&space, &codes).map_err(Malformed::new)?);
        }
        if let Some(pattern) = &self.enumerator {
            goal = goal.with_enumerator(&space, pattern).map_err(Malformed::new)?;
        }
        Ok((space, goal))
    }
}

impl From<&Hunt> for wire::HuntTask {
    fn from(hunt: &Hunt) -> Self {
        let Strategy { seed, first_draw, draws, finds, .. } = *hunt.strategy();
        let Strategy { known, walk, .. } = hunt.strategy();
        let walk = walk.as_ref().map(|walk| wire::Walk {
            steps: walk.steps,
            free: walk.free,
            starts: walk.starts.iter().map(|code| (&code.generator()).into()).collect(),
        });
        let known =
            known.as_ref().map(|known| known.iter().map(|name| format!("{name}\n")).collect());
        let search = Some(wire::SearchTask::new(hunt.space(), hunt.goal()));
        Self { search, seed, first_draw, draws, finds, known, walk }
    }
}

impl TryFrom<&wire::HuntTask> for Hunt {
    type Error = Malformed;

    fn try_from(hunt: &wire::HuntTask) -> Result<Self, Malformed> {
        let ((space, goal), mut strategy) =
            (required(hunt.search.as_ref(), "search")?.read()?, Strategy::default());
        (strategy.seed, strategy.first_draw) = (hunt.seed, hunt.first_draw);
        (strategy.draws, strategy.finds) = (hunt.draws, hunt.finds);
        if let Some(known) = &hunt.known {
            strategy.known = Some(
                read_enumerators(known.as_bytes()).map_err(Malformed::new)?.into_iter().collect(),
            );
        }
        if let Some(given) = &hunt.walk {
            let walk = strategy.walk.insert(Walk::default());
            let starts =
                given.starts.iter().map(|rows| Matrix::try_from(rows).map(|rows| rows.row_space()));
            (walk.steps, walk.free, walk.starts) =
                (given.steps, given.free, starts.collect::<Result<_, _>>()?);
        }
        Self::new(space, goal, strategy).map_err(Malformed::new)
    }
}

impl wire::Task {
    /// After how many finds a search that is submitted is to stop.
    pub fn finds(&self) -> Option<u64> {
        let Kind::Search(search) = self.kind.as_ref()? else { return None };
        search.finds
    }

    /// The same with that limit, if it is a search.
    pub fn with_finds(mut self, finds: Option<u64>) -> Self {
        if let Some(Kind::Search(search)) = &mut self.kind {
            search.finds = finds;
        }
        self
    }

    /// Whether both are hunts that differ only in when they stop, so that the draws of one serve the other.
    pub fn shares_draws_with(&self, other: &Self) -> bool {
        let open =
            |hunt: &wire::HuntTask| wire::HuntTask { draws: None, finds: None, ..hunt.clone() };
        matches!((&self.kind, &other.kind), (Some(Kind::Hunt(a)), Some(Kind::Hunt(b))) if open(a) == open(b))
    }
}

impl From<&Task> for wire::Task {
    fn from(task: &Task) -> Self {
        let generator = |code: &Code| Some((&code.generator()).into());
        let small = |weight: &Option<usize>| weight.map(|w| w.try_into().unwrap_or(u32::MAX));
        let kind = match task {
            Task::Search { space, goal } => Kind::Search(wire::SearchTask::new(space, *goal)),
            Task::Hunt(hunt) => Kind::Hunt((&**hunt).into()),
            Task::Distance { code, at_least, automorphisms } => {
                Kind::Distance(wire::DistanceTask {
                    generator: generator(code),
                    at_least: small(at_least),
                    automorphisms: automorphisms.iter().map(Into::into).collect(),
                })
            }
            Task::Weights { code, up_to } => {
                Kind::Weights(wire::WeightsTask { generator: generator(code), up_to: small(up_to) })
            }
        };
        Self { kind: Some(kind) }
    }
}

impl TryFrom<&wire::Task> for Task {
    type Error = Malformed;

    fn try_from(task: &wire::Task) -> Result<Self, Malformed> {
        let code = |generator: &Option<wire::Matrix>| {
            Matrix::try_from(required(generator.as_ref(), "generator")?).map(|m| m.row_space())
        };
        Ok(match required(task.kind.as_ref(), "task")? {
            Kind::Search(search) => {
                let (space, goal) = search.read()?;
                Self::Search { space, goal }
            }
            Kind::Hunt(hunt) => Self::Hunt(Box::new(hunt.try_into()?)),
            Kind::Distance(distance) => {
                if distance.automorphisms.len() > MAX_AUTOMORPHISMS {
                    let cause = format!("give at most {MAX_AUTOMORPHISMS} automorphisms");
                    return Err(Malformed::new(cause));
                }
                let code = code(&distance.generator)?;
                let maps = distance.automorphisms.iter();
                let maps = maps.map(|map| map.read(code.field(), code.length()));
                Self::Distance {
                    automorphisms: maps.collect::<Result<_, _>>()?,
                    at_least: distance.at_least.map(|weight| weight as usize),
                    code,
                }
            }
            Kind::Weights(weights) => Self::Weights {
                code: code(&weights.generator)?,
                up_to: weights.up_to.map(|weight| weight as usize),
            },
        })
    }
}
