//! Checks the codes that another machine claims to have found.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use extremal_algebra::{Vector, weight};
use extremal_codes::distance::{Bounds, DistanceOptions, DistancePlan};
use extremal_codes::{Code, Control, Kernel};
use extremal_spaces::hunt::{Haul, Hunt};
use extremal_spaces::search::Tally;
use extremal_spaces::{Space, SpaceError};

use crate::{Findings, Task};

/// Why findings cannot be right.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// A code lacks the structure that was searched for.
    #[error("a code is not in the space: {0}")]
    Structure(#[from] SpaceError),
    /// A code comes without a word of its distance.
    #[error("a code of distance {0} has no witness of that weight")]
    Witness(usize),
    /// The counts go higher than any code that is shown.
    #[error("a distance of {0} is claimed with no code to show for it")]
    NoCode(usize),
    /// A code has another weight enumerator than it is said to have.
    #[error("a code is wrongly said to have the enumerator {0}")]
    Enumerator(String),
    /// The second computation disagrees.
    #[error("a code is said to have distance {claimed}, but has a word of weight {found}")]
    Distance {
        /// The distance that was claimed.
        claimed: usize,
        /// The weight of a lighter word.
        found: usize,
    },
}

/// The codes that a tally shows, each with its distance.
pub(crate) fn shown(tally: &Tally) -> impl Iterator<Item = (&Code, usize)> {
    let kept = tally.codes.iter().map(|found| (&found.code, found.distance));
    kept.chain(tally.classes.iter().map(|class| (class.member(), class.distance)))
}

/// Only decides whether the distance is at least `wanted`, by another routine than the search's.
fn decide(code: &Code, space: &Space, wanted: usize, kernel: Kernel) -> Bounds {
    let (stop, automorphisms) = (&AtomicBool::new(false), space.generators());
    let options = DistanceOptions { at_least: Some(wanted), automorphisms, ..Default::default() };
    DistancePlan::new(code, &options, kernel, stop).solve(Control { stop, report: &|_| () })
}

/// A lightest word of each code that the `findings` of `task` show.
pub fn witnesses(findings: &Findings, task: &Task, kernel: Kernel) -> Vec<Vector> {
    let Some((tally, space)) = findings.tally().zip(task.space()) else { return Vec::new() };
    let witness = |(code, distance)| {
        let code = task.stage().measured(code);
        let row = code.basis().iter().find(|row| weight(row) <= distance).cloned();
        row.or_else(|| decide(&code, space, distance + 1, kernel).witness)
    };
    shown(&tally).filter_map(witness).collect()
}

/// Names each code of a `haul` again.
fn check_names(haul: &Haul, hunt: &Hunt, kernel: Kernel) -> Result<(), Flaw> {
    let (mut namer, stop) = (hunt.namer(kernel), &AtomicBool::new(false));
    let mut claims =
        haul.codes.iter().filter_map(|catch| Some((catch, catch.enumerator.as_ref()?)));
    match claims
        .find(|(catch, name)| namer.name(&catch.code, catch.distance, stop).as_ref() != Ok(name))
    {
        Some((_, name)) => Err(Flaw::Enumerator(name.to_string())),
        None => Ok(()),
    }
}

/// Checks the findings of one search or hunt. Those of other tasks have no codes, and always pass.
pub struct Inspector {
    task: Task,
    kernel: Kernel,
    /// The highest distance that has been computed twice.
    confirmed: AtomicUsize,
    /// Many reports claim a new best at once, and one confirmation serves them all.
    turn: Mutex<()>,
}

impl Inspector {
    /// An inspector that has confirmed nothing yet.
    pub fn new(task: &Task, kernel: Kernel) -> Self {
        Self { task: task.clone(), kernel, confirmed: 0.into(), turn: Mutex::new(()) }
    }

    /// Takes the distances of the codes in `findings` that were inspected before as confirmed.
    pub fn trust(&self, findings: &Findings) {
        let best =
            findings.tally().and_then(|tally| shown(&tally).map(|(_, distance)| distance).max());
        self.trust_distance(best.unwrap_or(0));
    }

    /// Takes a distance as confirmed, because a code that has it was inspected before.
    pub fn trust_distance(&self, distance: usize) {
        self.confirmed.fetch_max(distance, Ordering::Relaxed);
    }

    /// Checks each code's structure, witness and enumerator, and computes a new best distance again.
    pub fn inspect(&self, findings: &Findings, witnesses: &[Vector]) -> Result<(), Flaw> {
        if let Some((tally, space)) = findings.tally().zip(self.task.space()) {
            self.inspect_codes(&tally, space, witnesses)?;
        }
        match (findings, &self.task) {
            (Findings::Haul(haul), Task::Hunt(hunt)) => check_names(haul, hunt, self.kernel),
            _ => Ok(()),
        }
    }

    fn inspect_codes(
        &self,
        tally: &Tally,
        space: &Space,
        witnesses: &[Vector],
    ) -> Result<(), Flaw> {
        let orbits = tally.classes.iter().flat_map(|class| &class.orbits).map(|orbit| &orbit.code);
        let mut codes = tally.codes.iter().map(|found| &found.code).chain(orbits);
        let stage = self.task.stage();
        codes.try_for_each(|code| stage.check_member(space, code))?;
        for (index, (code, distance)) in shown(tally).enumerate() {
            let fits =
                |word: &&Vector| weight(word) == distance && stage.measured(code).contains(word);
            witnesses
                .get(index)
                .filter(fits)
                .filter(|_| distance > 0)
                .ok_or(Flaw::Witness(distance))?;
        }
        let is_new = |distance: usize| distance > self.confirmed.load(Ordering::Relaxed);
        let best = shown(tally).max_by_key(|&(_, distance)| distance);
        // A classification counts some codes whose class another range shows. Its masses check those.
        let unshown = |&claimed: &usize| is_new(claimed) && best.is_none_or(|(_, d)| d < claimed);
        if let Some(claimed) = tally.best().filter(unshown).filter(|_| !self.task.classifies()) {
            return Err(Flaw::NoCode(claimed));
        }
        let Some((code, claimed)) = best.filter(|&(_, distance)| is_new(distance)) else {
            return Ok(());
        };
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        if is_new(claimed) {
            let bounds = decide(&stage.measured(code), space, claimed, self.kernel);
            if bounds.lower < claimed {
                return Err(Flaw::Distance { claimed, found: bounds.upper });
            }
            self.confirmed.fetch_max(claimed, Ordering::Relaxed);
        }
        Ok(())
    }
}
