//! Checks a search's published result, with nothing but the result to go on.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::AtomicBool;

use extremal_codes::distance::{DistanceOptions, DistancePlan};
use extremal_codes::enumerators::{Enumerator, Namer};
use extremal_codes::equivalence::canonical_form;
use extremal_codes::{Code, Control, Kernel};
use extremal_spaces::Space;
use extremal_spaces::search::{Census, Class, Goal, Tally};
use num_bigint::BigUint;
use rayon::prelude::*;

use crate::inspection::shown;

/// The first claim that does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Discrepancy(String);

macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(Discrepancy(format!($($message)*)));
        }
    };
}

fn of_code(index: usize, cause: impl std::fmt::Display) -> Discrepancy {
    Discrepancy(format!("code {}: {cause}", index + 1))
}

/// What a result says of one code besides what a tally holds.
pub struct Label {
    /// Its weight enumerator.
    pub enumerator: Option<Enumerator>,
    /// The order of its group. No two codes that have one may be equivalent.
    pub aut_order: Option<BigUint>,
}

/// Checks the codes of a result a few at a time, and keeps only a hash of each.
pub struct Verifier<'a> {
    space: &'a Space,
    goal: Goal,
    kernel: Kernel,
    /// How many codes have been checked, and the mass of those that stand for classes.
    checked: Census,
    count: usize,
    codes: Seen,
    forms: Seen,
}

/// The number of each code, by a hash of 128 bits.
#[derive(Default)]
struct Seen {
    numbers: HashMap<[u64; 2], usize>,
    hashers: [RandomState; 2],
}

impl Seen {
    fn insert(&mut self, code: &Code, index: usize, alike: &str) -> Result<(), Discrepancy> {
        let hash = self.hashers.each_ref().map(|hasher| hasher.hash_one(code));
        match self.numbers.insert(hash, index) {
            Some(earlier) => {
                Err(Discrepancy(format!("codes {} and {} are {alike}", earlier + 1, index + 1)))
            }
            None => Ok(()),
        }
    }
}

impl<'a> Verifier<'a> {
    /// A verifier that has seen no code.
    pub fn new(space: &'a Space, goal: Goal, kernel: Kernel) -> Self {
        Self {
            space,
            goal,
            kernel,
            checked: Census::default(),
            count: 0,
            codes: Seen::default(),
            forms: Seen::default(),
        }
    }

    /// Checks the next codes or classes, which are those of `part`, and a label for each, if any. A
    /// class's `code` is ignored, and its first orbit stands for it.
    pub fn check(&mut self, part: &Tally, labels: &[Label]) -> Result<(), Discrepancy> {
        let Self { space, kernel, count: first, .. } = *self;
        let shown = Vec::from_iter(shown(part));
        each(first, &shown, |&(code, distance)| check_code(space, code, distance, kernel))?;
        let forms = each(first, &part.classes, |class| check_class(space, class, kernel))?;
        for (index, found) in (first..).zip(&part.codes) {
            self.codes.insert(&found.code, index, "the same code")?;
            self.checked.add(found.distance, 1, &BigUint::ZERO);
        }
        for ((index, form), class) in (first..).zip(forms).zip(&part.classes) {
            self.forms.insert(&form, index, "equivalent")?;
            self.checked.add(class.distance, 1, &class.size());
        }
        self.check_labels(&shown, labels)?;
        self.count += shown.len();
        Ok(())
    }

    fn check_labels(
        &mut self,
        shown: &[(&Code, usize)],
        labels: &[Label],
    ) -> Result<(), Discrepancy> {
        let Self { space, goal, kernel, count: first, .. } = *self;
        let check = |&(&(code, distance), label): &(&(&Code, usize), &Label)| {
            let name = || {
                Namer::new(code.field(), code.length(), kernel).name(
                    code,
                    distance,
                    &AtomicBool::new(false),
                )
            };
            let own = (label.enumerator.is_some() || goal.enumerator.is_some())
                .then(name)
                .and_then(Result::ok);
            if let Some(claimed) = &label.enumerator {
                ensure!(own.as_ref() == Some(claimed), "its enumerator is not {claimed}");
            }
            if let Some(wanted) = goal.enumerator {
                ensure!(
                    own.is_some_and(|own| wanted.admits(&own)),
                    "its enumerator is not {wanted}"
                );
            }
            label.aut_order.as_ref().map(|order| check_group(space, code, order)).transpose()
        };
        let forms = each(first, &Vec::from_iter(shown.iter().zip(labels)), check)?;
        let mut forms = (first..).zip(forms).filter_map(|(index, form)| Some((index, form?)));
        forms.try_for_each(|(index, form)| self.forms.insert(&form, index, "equivalent"))
    }

    /// Checks the counts of `figures` against each other, and against the codes. What the search ruled
    /// out is not among those, and is taken on trust.
    pub fn finish(&self, figures: &Tally, extent: Extent) -> Result<(), Discrepancy> {
        let floor = figures.floor(self.goal);
        ensure!(
            figures.by_distance.keys().all(|&d| d >= floor),
            "by_distance counts codes that miss the goal"
        );
        for (distance, shown) in &self.checked.0 {
            let is_counted = figures
                .by_distance
                .get(distance)
                .is_some_and(|count| *count >= shown.classes.into());
            ensure!(is_counted, "more codes of distance {distance} are shown than are counted");
        }
        if extent == Extent::Unfinished {
            return Ok(());
        }
        ensure!(figures.matches() <= figures.covered, "there are more matches than codes");
        if let Some(size) = self.space.has_formula().then(|| self.space.count().size()).flatten() {
            ensure!(
                size == figures.covered,
                "{} codes are covered, but the space has {size}",
                figures.covered
            );
        }
        let masses = self.checked.masses();
        if extent == Extent::SomeClasses {
            let fits = |(distance, mass): (&usize, &BigUint)| {
                figures.by_distance.get(distance) >= Some(mass)
            };
            ensure!(masses.iter().all(fits), "the classes add up to more than the matches");
        } else if self.goal.classify {
            ensure!(masses == figures.by_distance, "the classes do not add up to the matches");
        }
        Ok(())
    }
}

/// How much a result claims to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The search is not complete.
    Unfinished,
    /// It is, but some of its classes are left out.
    SomeClasses,
    /// It is, and all its classes are there.
    Whole,
}

/// Checks all `items` in parallel, whose numbers start at `first`, and names the first that fails.
fn each<T: Sync, R: Send>(
    first: usize,
    items: &[T],
    check: impl Fn(&T) -> Result<R, Discrepancy> + Sync + Send,
) -> Result<Vec<R>, Discrepancy> {
    let outcomes: Vec<_> = items.par_iter().map(check).collect();
    (first..)
        .zip(outcomes)
        .map(|(index, outcome)| outcome.map_err(|cause| of_code(index, cause)))
        .collect()
}

/// Checks all that `tally` says of its codes, and its sums, as a [`Verifier`] does.
pub fn verify(
    space: &Space,
    goal: Goal,
    tally: &Tally,
    complete: bool,
    kernel: Kernel,
) -> Result<(), Discrepancy> {
    let mut verifier = Verifier::new(space, goal, kernel);
    verifier.check(tally, &[])?;
    verifier.finish(tally, if complete { Extent::Whole } else { Extent::Unfinished })
}

/// Checks the label of each code of a `tally` that has passed [`verify`].
pub fn verify_labels(
    space: &Space,
    tally: &Tally,
    labels: &[Label],
    kernel: Kernel,
) -> Result<(), Discrepancy> {
    let goal = Goal::parse(space, "1", 1).map_err(|error| Discrepancy(error.to_string()))?;
    Verifier::new(space, goal, kernel).check_labels(&Vec::from_iter(shown(tally)), labels)
}

/// Returns the canonical form.
fn check_group(space: &Space, code: &Code, claimed: &BigUint) -> Result<Code, Discrepancy> {
    let canonical = canonical_form(code, space.equivalence(), &AtomicBool::new(false));
    let canonical = canonical.map_err(|error| Discrepancy(error.to_string()))?;
    let order = canonical.group.order();
    ensure!(order == claimed, "its group has order {order}, not {claimed}");
    Ok(canonical.code().clone())
}

fn check_code(
    space: &Space,
    code: &Code,
    claimed: usize,
    kernel: Kernel,
) -> Result<(), Discrepancy> {
    space.check_member(code).map_err(|error| Discrepancy(error.to_string()))?;
    let options = DistanceOptions { automorphisms: space.generators(), ..Default::default() };
    let stop = &AtomicBool::new(false);
    let distance = DistancePlan::new(code, &options, kernel, stop)
        .solve(Control { stop, report: &|_| () })
        .upper;
    ensure!(distance == claimed, "its distance is {distance}, not {claimed}");
    Ok(())
}

/// Returns the class's canonical form.
fn check_class(space: &Space, class: &Class, kernel: Kernel) -> Result<Code, Discrepancy> {
    let fail = |error: &dyn std::error::Error| Discrepancy(error.to_string());
    let canonical = check_group(space, class.member(), &class.aut_order)?;
    for other in class.orbits.iter().skip(1) {
        space.check_member(&other.code).map_err(|error| fail(&error))?;
        let form = check_group(space, &other.code, &class.aut_order);
        ensure!(form.as_ref() == Ok(&canonical), "one of its orbits is in another class");
    }
    let codes = Vec::from_iter(class.orbits.iter().map(|orbit| &orbit.code));
    let mut seen = HashSet::new();
    for (found, claimed) in
        space.orbits_of(&codes, kernel).map_err(|e| fail(&e))?.into_iter().zip(&class.orbits)
    {
        ensure!(
            found.size == claimed.size,
            "an orbit has {} codes, not {}",
            found.size,
            claimed.size
        );
        ensure!(seen.insert(found.code), "one of its orbits is counted twice");
    }
    Ok(canonical)
}
