//! What is to be computed.

use std::fmt;

use extremal_algebra::{Field, Monomial};
use extremal_codes::Code;
use extremal_spaces::Space;
use extremal_spaces::hunt::Hunt;
use extremal_spaces::search::{Goal, MinDistance, Stage};
use extremal_words as words;

/// One computation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Task {
    /// An exhaustive search.
    Search {
        /// The codes to go through.
        space: Space,
        /// The ones to count and keep.
        goal: Goal,
    },
    /// Random draws, or walks through neighbours.
    Hunt(Box<Hunt>),
    /// The minimum distance of one code.
    Distance {
        /// The code.
        code: Code,
        /// Only decide whether the distance is at least this.
        at_least: Option<usize>,
        /// Maps that are known to fix the code.
        automorphisms: Vec<Monomial>,
    },
    /// The weight distribution of one code.
    Weights {
        /// The code.
        code: Code,
        /// Only count the weights up to this.
        up_to: Option<usize>,
    },
}

impl Task {
    /// For a search or a hunt, the space that its codes lie in.
    pub fn space(&self) -> Option<&Space> {
        match self {
            Self::Search { space, .. } => Some(space),
            Self::Hunt(hunt) => Some(hunt.ground()),
            _ => None,
        }
    }

    /// The [`ORDER`](crate::ORDER) since which its positions have meant what they do. Work that
    /// was done under an earlier one cannot be merged with new work.
    pub fn numbered_since(&self) -> u32 {
        match self {
            Self::Search { .. } => 4,
            _ => 2,
        }
    }

    /// Whether it lists what a later stage starts from, and not the codes of its space.
    pub fn is_list(&self) -> bool {
        self.stage() != Stage::Codes
    }

    /// Whether it is a search that returns classes.
    pub fn classifies(&self) -> bool {
        matches!(self, Self::Search { goal, .. } if goal.classify)
    }

    /// What a search or a hunt lists.
    pub(crate) fn stage(&self) -> Stage {
        if let Self::Search { goal, .. } = self { goal.stage } else { Stage::Codes }
    }

    /// Why it cannot be cut into shards, if it cannot.
    pub fn why_not_in_shards(&self) -> Option<&'static str> {
        match self {
            Self::Search { .. } => None,
            Self::Hunt(hunt)
                if hunt.strategy().draws.is_some() && hunt.strategy().finds.is_none() =>
            {
                None
            }
            Self::Hunt(_) => Some(
                "the shards of a hunt need --draws, and take no --finds; or give each machine its own --seed",
            ),
            _ => Some("only a search has shards"),
        }
    }

    /// The field and the length of its codes.
    pub fn ambient(&self) -> (Field, usize) {
        match self {
            Self::Search { space, .. } => (space.field(), space.length()),
            Self::Hunt(hunt) => (hunt.space().field(), hunt.space().length()),
            Self::Distance { code, .. } | Self::Weights { code, .. } => {
                (code.field(), code.length())
            }
        }
    }
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, code) = match self {
            Self::Search { space, goal } => {
                match goal.stage {
                    Stage::Codes => {}
                    Stage::Residues(depth) => {
                        write!(f, "duals of the residues of depth {depth} among ")?
                    }
                    Stage::Component(length) => {
                        write!(f, "codes with a component of length {length} among ")?
                    }
                    _ => f.write_str("fixed codes of ")?,
                }
                match goal.distance {
                    MinDistance::AtLeast(distance) => write!(f, "{space}, d ≥ {distance}")?,
                    MinDistance::Best => write!(f, "{space}, highest d")?,
                }
                goal.enumerator.iter().try_for_each(|pattern| write!(f, ", {pattern}"))?;
                if let Some(given) = goal.fixed_codes {
                    write!(f, ", above {}", words::count(given.codes().len(), "given fixed code"))?;
                }
                f.write_str(if goal.classify { ", up to equivalence" } else { "" })?;
                return f.write_str(if goal.road == 0 { "" } else { ", by a second road" });
            }
            Self::Hunt(hunt) => {
                let strategy = hunt.strategy();
                let limits = [(strategy.draws, hunt.unit()), (strategy.finds, "find")];
                let limits =
                    limits.into_iter().filter_map(|(limit, unit)| Some(words::count(limit?, unit)));
                return match Vec::from_iter(limits).join(" or ") {
                    limits if limits.is_empty() => hunt.fmt(f),
                    limits => write!(f, "{hunt}, {limits}"),
                };
            }
            Self::Distance { code, .. } => ("distance", code),
            Self::Weights { code, .. } => ("weights", code),
        };
        write!(f, "{what} of a [{},{}] code over {}", code.length(), code.dimension(), code.field())
    }
}
