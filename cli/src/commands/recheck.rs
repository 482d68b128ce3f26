//! `search --recheck`: a second search, whose figures must be those of the first.

use anyhow::{Result, bail};
use extremal_spaces::search::{Class, Road, Search, Tally};
use extremal_tasks::{Findings, Task};

use crate::args::Settings;
use crate::link::Outcome;

/// Two complete searches for the same codes differ.
#[derive(Debug, thiserror::Error)]
#[error(
    "tasks {first} and {second} searched for the same codes, but differ in {what}; \
     neither can be trusted, so please report this"
)]
pub(super) struct Disagreement {
    first: u64,
    second: u64,
    what: &'static str,
}

pub(super) fn road(task: &Task, seed: u64, settings: &Settings) -> Result<Road> {
    let Task::Search { space, goal } = task else {
        bail!("--recheck belongs to an exhaustive search; leave it out, or leave out --strategy");
    };
    Ok(Road::new(&Search::new(space, *goal, settings.kernel()?)?, seed)?)
}

pub(super) fn compare(first: &Outcome, second: &Outcome) -> Result<()> {
    let (Findings::Codes(one), Findings::Codes(other), true) =
        (&first.findings, &second.findings, second.is_complete())
    else {
        let cause = second.status.failure.as_deref().unwrap_or("the same command goes on with it");
        bail!("the second search is not complete: {cause}");
    };
    match difference(one, other) {
        Some(what) => {
            Err(Disagreement { first: first.status.id, second: second.status.id, what }.into())
        }
        None => Ok(()),
    }
}

/// Canonical forms do not depend on the order of the coordinates, so the classes compare too.
fn difference(one: &Tally, other: &Tally) -> Option<&'static str> {
    let figures = |class: &Class| (class.code.clone(), class.aut_order.clone(), class.size());
    let differences = [
        (one.covered != other.covered, "the codes covered"),
        (one.by_distance != other.by_distance, "the matches"),
        (one.classes.iter().map(figures).ne(other.classes.iter().map(figures)), "the classes"),
    ];
    differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
}
