//! Checks a result, with nothing but the result to go on.

use std::collections::BTreeMap;
use std::io::Read;

use extremal_codes::Kernel;
use extremal_spaces::Space;
use extremal_spaces::search::{Found, Goal, Tally};
use extremal_tasks::{Extent, Label, Verifier};
use num_bigint::BigUint;

use crate::{Entry, Head, ResultError, read_codes};

/// How many codes are checked together.
const BATCH: usize = 1 << 10;

/// What a result that has passed is of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// Its space.
    pub space: Space,
    /// Its goal.
    pub goal: Goal,
    /// How many codes it has.
    pub codes: u64,
    /// Whether any has a named enumerator.
    pub has_names: bool,
}

macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(ResultError::Wrong(format!($($message)*)));
        }
    };
}

/// Checks `head`, and the codes in `file`, which is the result that it was read from. `progress` hears
/// how many have passed.
pub fn verify(
    head: &Head,
    file: &mut dyn Read,
    kernel: Kernel,
    progress: &dyn Fn(u64),
) -> Result<Verified, ResultError> {
    let shape = |error: extremal_spaces::SpaceError| ResultError::Shape(error.to_string());
    let space = head.space.parse().map_err(shape)?;
    let mut goal = Goal::parse(&space, &head.min_distance, 1).map_err(shape)?;
    goal.classify = head.classes.is_some() && head.strategy.is_none();
    if let Some(pattern) = &head.enumerator {
        goal = goal.with_enumerator(&space, pattern).map_err(shape)?;
    }
    let figures = figures(head, &space)?;
    let mut verifier = Verifier::new(&space, goal, kernel);
    let (mut seen, mut batch) = (Seen::default(), Batch::default());
    read_codes(file, &mut |entry| {
        seen.add(&entry);
        batch
            .add(&entry, &space, goal)
            .map_err(|cause| ResultError::Wrong(format!("code {}: {cause}", seen.codes)))?;
        if batch.labels.len() == BATCH {
            std::mem::take(&mut batch).check(&mut verifier)?;
            progress(seen.codes);
        }
        Ok(())
    })?;
    batch.check(&mut verifier)?;
    seen.check(head)?;
    let extent = match (head.complete, head.shown) {
        (false, _) => Extent::Unfinished,
        (true, Some(_)) => Extent::SomeClasses,
        (true, None) => Extent::Whole,
    };
    verifier.finish(&figures, extent).map_err(ResultError::wrong)?;
    let has_names = !seen.enumerators.is_empty();
    Ok(Verified { space, goal, codes: seen.codes, has_names })
}

fn figures(head: &Head, space: &Space) -> Result<Tally, ResultError> {
    let by_distance = head.by_distance.iter().map(|(&distance, count)| (distance, count.0.clone()));
    let tally = Tally {
        covered: head.covered.0.clone(),
        by_distance: by_distance.collect(),
        ..Tally::default()
    };
    ensure!(head.matches.0 == tally.matches(), "by_distance does not add up to matches");
    ensure!(!head.complete || head.strategy.is_none(), "a hunt is never complete");
    // Without a formula, a search need not count the codes that it rules out.
    if head.strategy.is_none() && space.has_formula() || head.space_size.is_some() {
        let size = space.count().size().or(head.complete.then(|| tally.covered.clone()));
        let claimed = head.space_size.as_ref().map(|size| &size.0);
        ensure!(
            claimed == size.as_ref(),
            "space_size should be {}",
            size.map_or("null".into(), |size| size.to_string())
        );
        if let Some(size) = size.filter(|size| head.complete && *size != tally.covered) {
            let cause = format!("{} codes are covered, but the space has {size}", tally.covered);
            return Err(ResultError::Wrong(cause));
        }
    }
    Ok(tally)
}

/// Codes that wait to be checked.
#[derive(Default)]
struct Batch {
    tally: Tally,
    labels: Vec<Label>,
}

impl Batch {
    fn add(&mut self, entry: &Entry, space: &Space, goal: Goal) -> Result<(), String> {
        if entry.n != space.length() {
            return Err(format!(
                "its length is {}, and that of the space is {}",
                entry.n,
                space.length()
            ));
        }
        let code = entry.code(space.field())?;
        if entry.description.as_ref().is_some_and(|description| !description.gives(&code)) {
            return Err("its description is of another code".into());
        }
        let enumerator = entry.name.enumerator.as_deref().map(str::parse).transpose();
        self.labels.push(Label {
            enumerator: enumerator
                .map_err(|error| format!("its enumerator cannot be read ({error})"))?,
            aut_order: entry.aut_order.clone().filter(|_| !goal.classify).map(|order| order.0),
        });
        match goal.classify {
            true => self.tally.classes.push(entry.class(code)?),
            false => {
                self.tally.codes.push(Found { distance: entry.d, position: BigUint::ZERO, code })
            }
        }
        Ok(())
    }

    fn check(self, verifier: &mut Verifier) -> Result<(), ResultError> {
        verifier.check(&self.tally, &self.labels).map_err(ResultError::wrong)
    }
}

/// The tables of the codes so far.
#[derive(Default)]
struct Seen {
    codes: u64,
    distances: BTreeMap<usize, u64>,
    orders: BTreeMap<(usize, BigUint), u64>,
    enumerators: BTreeMap<(usize, String), u64>,
}

impl Seen {
    fn add(&mut self, entry: &Entry) {
        self.codes += 1;
        if let Some(order) = &entry.aut_order {
            *self.distances.entry(entry.d).or_default() += 1;
            *self.orders.entry((entry.d, order.0.clone())).or_default() += 1;
        }
        if let Some(name) = &entry.name.enumerator {
            *self.enumerators.entry((entry.d, name.clone())).or_default() += 1;
        }
    }

    fn check(&self, head: &Head) -> Result<(), ResultError> {
        let classes: u64 = self.distances.values().sum();
        ensure!(
            head.shown.is_none_or(|shown| shown == self.codes),
            "there are not as many codes as are said to be shown"
        );
        ensure!(
            head.classes.is_some() || head.classes_by_distance.is_none(),
            "there are tables of classes, but no number of them"
        );
        let is_whole = head.shown.is_none();
        ensure!(
            head.classes.is_none_or(|claimed| claimed == classes || !is_whole && claimed > classes),
            "there is not one code for each class"
        );
        let orders = head.classes_by_group_order.as_ref().map(|rows| {
            rows.iter().map(|row| ((row.d, row.aut_order.0.clone()), row.classes)).collect()
        });
        let enumerators = head.classes_by_enumerator.as_ref().map(|rows| {
            rows.iter().map(|row| ((row.d, row.enumerator.clone()), row.classes)).collect()
        });
        ensure!(
            agree(head.classes_by_distance.clone(), &self.distances, is_whole),
            "classes_by_distance does not fit the codes"
        );
        ensure!(
            agree(orders, &self.orders, is_whole),
            "classes_by_group_order does not fit the codes"
        );
        ensure!(
            agree(enumerators, &self.enumerators, is_whole),
            "classes_by_enumerator does not fit the codes"
        );
        Ok(())
    }
}

/// Whether a table that is `claimed` is that of the codes, or holds it if some are left out.
fn agree<K: Ord>(
    claimed: Option<BTreeMap<K, u64>>,
    seen: &BTreeMap<K, u64>,
    is_whole: bool,
) -> bool {
    claimed.is_none_or(|claimed| {
        if is_whole {
            claimed == *seen
        } else {
            seen.iter().all(|(key, count)| claimed.get(key) >= Some(count))
        }
    })
}
