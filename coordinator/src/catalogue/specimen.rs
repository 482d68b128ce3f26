//! What is computed of a code before it is filed.

use std::sync::atomic::AtomicBool;

use extremal_codes::distance::{DistanceOptions, DistancePlan};
use extremal_codes::enumerators::{Enumerator, Namer, Unnamed};
use extremal_codes::equivalence::{Equivalence, EquivalenceError, canonical_form, invariant};
use extremal_codes::weights::{Distribution, WeightOptions, WeightPlan};
use extremal_codes::{Code, Control, Kernel, weight_divisor};
use num_bigint::BigUint;

use super::{Find, Kind};

/// The version of the invariant and the canonical form. Raise it whenever either changes.
pub(super) const SCHEME: u32 = 1;
/// About how many words are weighed for an entry's weights.
const WEIGHING_BUDGET: f64 = 3e8;

/// The stop flag was raised first.
pub(super) struct Stopped;

/// A canonical form, and the order of the group.
#[derive(Clone)]
pub(super) struct Form {
    pub(super) canonical: Code,
    pub(super) aut_order: BigUint,
}

/// What a search in this store has found out about a code.
#[derive(Default)]
pub(super) struct Known {
    pub(super) distance: Option<usize>,
    pub(super) enumerator: Option<Enumerator>,
    /// Under this notion.
    pub(super) form: Option<(Equivalence, Form)>,
}

pub(super) struct Specimen {
    pub(super) find: Find,
    pub(super) kind: Kind,
    pub(super) distance: usize,
    pub(super) weights: Distribution,
    pub(super) enumerator: Option<Enumerator>,
    pub(super) invariant: i64,
    /// Once it is examined: its form, unless it is too large for one.
    pub(super) form: Option<Option<Form>>,
}

fn unless_too_large<T>(outcome: Result<T, EquivalenceError>) -> Result<Option<T>, Stopped> {
    match outcome {
        Err(EquivalenceError::Stopped) => Err(Stopped),
        outcome => Ok(outcome.ok()),
    }
}

pub(super) fn invariant_of(code: &Code, stop: &AtomicBool) -> Result<i64, Stopped> {
    Ok(unless_too_large(invariant(code, stop))?.map_or(0, |hash| hash.0.cast_signed()))
}

pub(super) fn form_of(code: &Code, kind: Kind, stop: &AtomicBool) -> Result<Option<Form>, Stopped> {
    let canonical = unless_too_large(canonical_form(code, kind.equivalence(code.field()), stop))?;
    Ok(canonical
        .map(|it| Form { canonical: it.code().clone(), aut_order: it.group.order().clone() }))
}

pub(super) fn enumerator_of(
    code: &Code,
    distance: usize,
    kernel: Kernel,
    stop: &AtomicBool,
) -> Result<Option<Enumerator>, Stopped> {
    match Namer::new(code.field(), code.length(), kernel).name(code, distance, stop) {
        Err(Unnamed::Interrupted) => Err(Stopped),
        name => Ok(name.ok()),
    }
}

/// As many weights as the budget allows.
fn light_weights(
    code: &Code,
    distance: usize,
    kernel: Kernel,
    stop: &AtomicBool,
) -> Result<Distribution, Stopped> {
    let step = weight_divisor(code);
    let reaches = [None, Some(distance + 2 * step), Some(distance + step), Some(distance)];
    let plan =
        |up_to| WeightPlan::new(code, &WeightOptions { up_to, ..Default::default() }, kernel).ok();
    match reaches.into_iter().filter_map(plan).find(|plan| plan.cost() <= WEIGHING_BUDGET) {
        Some(plan) => plan.solve(Control { stop, report: &|_| () }).ok_or(Stopped),
        None => Ok(vec![1u8.into()]),
    }
}

impl Specimen {
    /// Everything but the canonical form.
    pub(super) fn measure(find: Find, kernel: Kernel, stop: &AtomicBool) -> Result<Self, Stopped> {
        Self::measure_rest(find, Known::default(), kernel, stop)
    }

    /// The same, less what is `known`.
    pub(super) fn measure_rest(
        find: Find,
        known: Known,
        kernel: Kernel,
        stop: &AtomicBool,
    ) -> Result<Self, Stopped> {
        let code = &find.code;
        let distance = known.distance.or_else(|| {
            let shift = find.description.iter().filter_map(|description| description.shift().ok());
            let options = DistanceOptions { automorphisms: shift.collect(), ..Default::default() };
            DistancePlan::new(code, &options, kernel, stop)
                .solve(Control { stop, report: &|_| () })
                .exact()
        });
        let distance = distance.ok_or(Stopped)?;
        let enumerator = known
            .enumerator
            .map_or_else(|| enumerator_of(code, distance, kernel, stop), |it| Ok(Some(it)))?;
        let weights = match &enumerator {
            Some(enumerator) => enumerator.weights(),
            None => light_weights(code, distance, kernel, stop)?,
        };
        let (kind, invariant) = (Kind::of(code), invariant_of(code, stop)?);
        let form = known.form.filter(|(notion, _)| *notion == kind.equivalence(code.field()));
        Ok(Self {
            find,
            kind,
            distance,
            weights,
            enumerator,
            invariant,
            form: form.map(|(_, form)| Some(form)),
        })
    }

    pub(super) fn examine(&mut self, stop: &AtomicBool) -> Result<Option<&Form>, Stopped> {
        if self.form.is_none() {
            self.form = Some(form_of(&self.find.code, self.kind, stop)?);
        }
        Ok(self.form.as_ref().and_then(Option::as_ref))
    }
}
