//! One group in one action, and what is known of it.

use std::sync::atomic::AtomicBool;

use extremal_codes::Code;
use extremal_codes::equivalence::{EquivalenceError, canonical_form};

use super::{Assumption, Question};
use crate::Space;
use crate::space::orbit_lengths;

/// A group that the codes may have.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The group's name, modulo scalars.
    pub group: String,
    /// Its order, likewise.
    pub order: usize,
    /// For a prime order, the type of a generator.
    pub cycle_type: Option<String>,
    /// The space whose search settles it.
    pub space: Space,
    /// What is known.
    pub verdict: Verdict,
    /// What its search took, or would take.
    pub core_hours: Option<f64>,
    /// Whether it is of the maps with conjugation, which no space prescribes. They are looked for in the
    /// groups of all codes.
    pub(super) is_antilinear: bool,
    /// The cases with the least are tried first.
    pub(super) difficulty: i64,
}

/// What is known of a case.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// Its search has found so many classes, and at least one.
    Occurs(u64),
    /// Its search is complete, and has found none.
    Searched,
    /// It fails a necessary condition.
    Fails {
        /// The condition in a few words.
        condition: &'static str,
        /// How it fails.
        reason: String,
    },
    /// A theorem in print excludes it.
    Assumed(Assumption),
    /// It is not settled.
    Open(Obstacle),
}

/// Why a case is open.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// Its turn has not come.
    Untried,
    /// It has a price that is within the limit, and waits for the cheaper ones.
    Due,
    /// Its price is past the limit, or so high that it could not be found.
    TooDear,
    /// Its search cannot be done, for this reason.
    Failed(String),
}

impl Verdict {
    /// "occurs", "excluded", "assumed" or "open".
    pub fn word(&self) -> &'static str {
        match self {
            Self::Occurs(_) => "occurs",
            Self::Searched | Self::Fails { .. } => "excluded",
            Self::Assumed(_) => "assumed",
            Self::Open(_) => "open",
        }
    }
}

impl Case {
    /// Untried, unless an assumption rules it out or the group fixes no code at all.
    pub(super) fn new(question: &Question, (group, order): (String, usize), space: Space) -> Self {
        let generators = space.permutations();
        let assumed = question.assumptions.iter().find(|it| it.rules_out(order, &generators));
        let empty = || space.has_formula().then(|| space.count().reason().map(String::from))?;
        let verdict = match empty() {
            Some(reason) => {
                Verdict::Fails { condition: "the lack of any such self-dual code", reason }
            }
            None => assumed.map_or(Verdict::Open(Obstacle::Untried), |&it| Verdict::Assumed(it)),
        };
        Self {
            difficulty: space.rough_bits() as i64,
            ..Self::settled((group, order), space, verdict)
        }
    }

    pub(super) fn settled((group, order): (String, usize), space: Space, verdict: Verdict) -> Self {
        Self {
            group,
            order,
            cycle_type: None,
            difficulty: 0,
            space,
            verdict,
            core_hours: None,
            is_antilinear: false,
        }
    }

    /// Its type, or the lengths of its orbits.
    pub fn action(&self) -> String {
        let orbits = || format!("orbits {}", orbit_lengths(&self.space.permutations()));
        self.cycle_type.clone().unwrap_or_else(orbits)
    }

    /// Why it has its verdict.
    pub fn reason(&self) -> String {
        match &self.verdict {
            Verdict::Occurs(_) => "a complete search has found its codes".into(),
            Verdict::Searched => "a complete search has found no code".into(),
            Verdict::Fails { reason, .. } => reason.clone(),
            Verdict::Assumed(assumption) => assumption.theorem().into(),
            Verdict::Open(Obstacle::Untried | Obstacle::Due) => {
                "the survey stopped before it".into()
            }
            Verdict::Open(Obstacle::TooDear) if self.core_hours.is_none() => {
                "its search is too large even to price".into()
            }
            Verdict::Open(Obstacle::TooDear) => "its search would outlast --case-limit".into(),
            Verdict::Open(Obstacle::Failed(cause)) => format!("its search failed: {cause}"),
        }
    }

    /// Whether a code that its search has found belongs to it.
    pub fn admits(&self, code: &Code) -> Result<bool, EquivalenceError> {
        if !self.is_antilinear {
            return Ok(true);
        }
        let form = canonical_form(code, self.space.equivalence(), &AtomicBool::new(false))?;
        Ok(form.group.generators().iter().any(|map| map.frobenius_power() > 0))
    }

    /// Whether its search is yet to come. The groups that hold it wait for that.
    pub(super) fn is_pending(&self) -> bool {
        matches!(self.verdict, Verdict::Open(Obstacle::Untried | Obstacle::Due))
    }

    /// Whether it occurs or stays open.
    pub(super) fn is_possible(&self) -> bool {
        matches!(self.verdict, Verdict::Occurs(_) | Verdict::Open(_)) && !self.is_pending()
    }
}
