//! What a search looks for.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use extremal_algebra::{Element, InnerProduct, Vector};
use extremal_codes::building_up::subcode_from;
use extremal_codes::enumerators::Pattern;
use extremal_codes::{Code, extremal_distance};

use super::{FixedCodes, Witnesses};
use crate::space::refuse;
use crate::{BinaryType, Duality, Space, SpaceError};

/// The generator matrices that one search keeps may have this many entries in all.
const MAX_KEPT_ENTRIES: usize = 1 << 24;
/// The most classes in a list that the tower starts from, and the most entries that their n × n matrices have.
const MAX_CLASSES: usize = 100_000;
const MAX_CLASS_ENTRIES: usize = 1 << 27;

/// The distance that a code must have to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MinDistance {
    /// This or more.
    AtLeast(usize),
    /// The highest in the space.
    Best,
}

impl fmt::Display for MinDistance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLeast(distance) => distance.fmt(f),
            Self::Best => f.write_str("best"),
        }
    }
}

/// What a search lists. The codes of a space come last, after the lists that they are built from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The codes of the space.
    #[default]
    Codes,
    /// Their subcodes in the layer below the top of the tower. For p = 2 these are the words that
    /// the involution among the powers of σ fixes.
    FixedCodes,
    /// The duals of the self-orthogonal codes of the space that lie this many composition factors
    /// below a maximal one.
    Residues(u32),
    /// The codes of the space that have a maximal self-orthogonal subcode on this many last
    /// coordinates. Their distance is measured on the others.
    Component(u32),
}

impl Stage {
    /// Checks that `code` has the structure of an entry in this stage's list for `space`.
    pub fn check_member(self, space: &Space, code: &Code) -> Result<(), SpaceError> {
        let dual = || code.dual(space.product());
        match self {
            Self::Codes => space.check_member(code),
            Self::Component(length) => match space.length().checked_sub(length as usize) {
                Some(start) if subcode_from(code, start).dimension() > 0 => {
                    space.check_member(code)
                }
                _ => refuse!("the code has no subcode on its last {length} coordinates"),
            },
            _ if code.dimension() == 0 || !space.generators().iter().all(|it| it.fixes(code)) => {
                refuse!("the code is zero, or the group does not fix it")
            }
            Self::FixedCodes if !dual().includes(code) => {
                refuse!("the code is not self-orthogonal")
            }
            Self::Residues(_) if !code.includes(&dual()) => {
                refuse!("the code does not contain its dual")
            }
            _ => Ok(()),
        }
    }

    /// The code whose minimum distance is that of an entry in this stage's list.
    pub fn measured(self, code: &Code) -> Cow<'_, Code> {
        let Self::Component(length) = self else { return Cow::Borrowed(code) };
        let outside = |row: &Vector| {
            let mut row = row.clone();
            row.iter_mut().rev().take(length as usize).for_each(|entry| *entry = Element::ZERO);
            row
        };
        Cow::Owned(Code::spanned_by(code.field(), code.length(), code.basis().iter().map(outside)))
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Codes => f.write_str("codes"),
            Self::FixedCodes => f.write_str("fixed-codes"),
            Self::Residues(depth) => write!(f, "residues-{depth}"),
            Self::Component(length) => write!(f, "component-{length}"),
        }
    }
}

impl FromStr for Stage {
    type Err = SpaceError;

    fn from_str(text: &str) -> Result<Self, SpaceError> {
        let numbered = text
            .rsplit_once('-')
            .and_then(|(name, number)| Some((name, number.parse::<u8>().ok()?)));
        match (text, numbered) {
            ("codes", _) => Ok(Self::Codes),
            ("fixed-codes", _) => Ok(Self::FixedCodes),
            (_, Some(("residues", depth))) => Ok(Self::Residues(depth.into())),
            (_, Some(("component", length))) => Ok(Self::Component(length.into())),
            _ => refuse!(
                "--stage does not take `{text}`; choose codes, fixed-codes, residues-K or component-K, with a number for K"
            ),
        }
    }
}

/// What a search counts and keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// Which codes match.
    pub distance: MinDistance,
    /// How many of the best matches to return.
    pub keep: usize,
    /// Whether to return one code for each equivalence class instead.
    pub classify: bool,
    /// Whether the search may skip codes that the normaliser carries to others.
    pub symmetry: bool,
    /// What is listed.
    pub stage: Stage,
    /// Which strikes are checked.
    pub witnesses: Witnesses,
    /// A seed for the choices that do not change the result. It is 0 but in a second search that
    /// checks a first.
    pub road: u64,
    /// If given, only codes whose fixed code is equivalent to one of these match.
    pub fixed_codes: Option<FixedCodes>,
    /// If given, only codes with one of these weight enumerators match. See [`Self::with_enumerator`].
    pub enumerator: Option<&'static Pattern>,
}

impl Goal {
    pub(crate) fn new(distance: MinDistance) -> Self {
        Self {
            distance,
            keep: 1,
            classify: false,
            symmetry: true,
            stage: Stage::Codes,
            witnesses: Witnesses::Sample,
            road: 0,
            fixed_codes: None,
            enumerator: None,
        }
    }

    /// The classes of a list that a search for this goal starts from.
    pub(crate) fn of_list(self, stage: Stage, floor: usize) -> Self {
        let Self { witnesses, road, .. } = self;
        Self { classify: true, stage, witnesses, road, ..Self::new(MinDistance::AtLeast(floor)) }
    }

    /// Reads `--min-distance` (a number, `extremal` or `best`) and `--keep`. At least one code is
    /// kept, so that the best distance can be checked.
    pub fn parse(space: &Space, distance: &str, keep: u64) -> Result<Self, SpaceError> {
        let length = space.length();
        let distance = match distance.trim().to_lowercase().as_str() {
            "best" => MinDistance::Best,
            "extremal" => match space.extremal_distance() {
                Some(bound) => MinDistance::AtLeast(bound),
                None => refuse!(
                    "only binary, ternary and Hermitian GF(4) self-dual codes have an extremal bound; \
                     give --min-distance a number, or `best`"
                ),
            },
            number => match number.parse() {
                Ok(distance @ 1..=Space::MAX_LENGTH) => MinDistance::AtLeast(distance),
                _ => refuse!(
                    "--min-distance does not take `{distance}`; give a number from 1 to {length}, `extremal` or `best`"
                ),
            },
        };
        let most = Self::keep_limit(length);
        match usize::try_from(keep) {
            Ok(keep) if keep <= most => Ok(Self { keep: keep.max(1), ..Self::new(distance) }),
            _ => refuse!("--keep is limited to {most} codes at length {length}; ask for fewer"),
        }
    }

    /// The command that runs the exhaustive search of `space` for this goal.
    pub fn command(self, space: &Space) -> String {
        let returned =
            if self.classify { "--classify".into() } else { format!("--keep {}", self.keep) };
        let others = [
            (!self.symmetry).then(|| " --no-symmetry".into()),
            (self.stage != Stage::Codes).then(|| format!(" --stage {}", self.stage)),
            (self.witnesses != Witnesses::Sample)
                .then(|| format!(" --witnesses {}", self.witnesses)),
            (self.road != 0).then(|| format!(" --road {}", self.road)),
            self.fixed_codes.map(|_| " --fixed-code FILE".into()),
            self.enumerator.map(|pattern| format!(" --enumerator '{pattern}'")),
        ];
        let others: String = others.into_iter().flatten().collect();
        format!(
            "extremal search {} --min-distance {} {returned}{others}",
            space.flags(),
            self.distance
        )
    }

    /// The most codes of this length that a search can keep.
    pub(crate) fn keep_limit(length: usize) -> usize {
        MAX_KEPT_ENTRIES / (length * length).max(256)
    }

    /// The most classes of this length in a list that the tower starts from, which every worker holds
    /// whole. A classification itself has no limit.
    pub fn class_limit(length: usize) -> usize {
        MAX_CLASSES.min(MAX_CLASS_ENTRIES / (length * length).max(1))
    }
}

impl Space {
    /// A divisor of all the weights of the codes of a self-dual space.
    pub(crate) fn divisor(&self) -> usize {
        match (self.field().order(), self.product()) {
            (2, _) if self.binary_type() == Some(BinaryType::II) => 4,
            (2, _) | (4, InnerProduct::Hermitian) => 2,
            (3, _) => 3,
            _ => 1,
        }
    }

    /// The distance of an extremal code, for the kinds of space that have such a bound.
    pub fn extremal_distance(&self) -> Option<usize> {
        extremal_distance(self.field(), self.product(), self.length())
            .filter(|_| self.duality() == Duality::SelfDual)
    }
}
