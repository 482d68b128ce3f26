//! `search --recheck`: a second search, whose figures must be those of the first.

use std::collections::VecDeque;

use anyhow::{Result, bail};
use extremal_proto::{natural, wire};
use extremal_spaces::search::{Road, Search};
use extremal_tasks::{Findings, Task};
use num_bigint::BigUint;

use crate::args::Settings;
use crate::link::Link;
use crate::outcome::{Classes, Outcome, Selection};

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

/// Fails unless the task that each link has gives the same figures.
pub(super) async fn compare(
    first: &(Link, wire::TaskId),
    second: &(Link, wire::TaskId),
) -> Result<()> {
    let (first, own) = Outcome::fetch(&first.0, first.1, Selection::default()).await?;
    let (second, others) = Outcome::fetch(&second.0, second.1, Selection::default()).await?;
    let (Findings::Codes(one), Findings::Codes(other), true) =
        (&first.findings, &second.findings, second.is_complete())
    else {
        let cause = second.status.failure.as_deref().unwrap_or("the same command goes on with it");
        bail!("the second search is not complete: {cause}");
    };
    let what = if one.covered != other.covered {
        "the codes covered"
    } else if one.by_distance != other.by_distance {
        "the matches"
    } else if first.census != second.census || !are_alike([own, others]).await? {
        "the classes"
    } else {
        return Ok(());
    };
    Err(Disagreement { first: first.status.id, second: second.status.id, what }.into())
}

/// Canonical forms do not depend on the order of the coordinates, so the classes compare too.
async fn are_alike(mut streams: [Classes; 2]) -> Result<bool> {
    let mut waiting = [VecDeque::new(), VecDeque::new()];
    loop {
        for (stream, waiting) in
            streams.iter_mut().zip(&mut waiting).filter(|(_, it)| it.is_empty())
        {
            for class in
                stream.next_batch().await?.into_iter().flatten().filter_map(|stored| stored.class)
            {
                let size = class.orbits.iter().map(|orbit| natural(&orbit.size)).sum::<Result<
                    BigUint,
                    _,
                >>(
                )?;
                waiting.push_back((class.canonical, class.aut_order, size));
            }
        }
        match waiting.each_mut().map(VecDeque::pop_front) {
            [None, None] => return Ok(true),
            [one, other] if one != other => return Ok(false),
            _ => {}
        }
    }
}
