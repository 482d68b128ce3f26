//! Canonical augmentation (McKay): of the equivalent subcodes that differ in which cycle came last,
//! exactly one is kept, and each job can tell by itself which.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Monomial;
use extremal_codes::Code;
use extremal_codes::equivalence::EquivalenceError;
use num_bigint::BigUint;

use super::profile::profiles;
use super::{Chain, Step};
use crate::normaliser::{Form, Normaliser};
use crate::tower::Halt;

/// The group of one step: it fixes Vₛ₊₁ and each later cycle.
pub(in crate::tower::blockwise) struct Merge {
    normaliser: Normaliser,
    /// The coordinates of the cycles so far.
    columns: Vec<usize>,
    /// The coordinates of the cycles that may have come last, with the one that did at the end.
    rivals: Vec<Vec<usize>>,
    /// Generators of the maps that fix every subcode of this step, and their index in its group.
    common: (Vec<Monomial>, BigUint),
}

/// A subcode that is kept: generators of its stabiliser, and the size of its orbit.
pub(in crate::tower::blockwise) struct Kept {
    pub(in crate::tower::blockwise) group: Vec<Monomial>,
    pub(in crate::tower::blockwise) orbit: BigUint,
}

impl From<Form> for Kept {
    fn from(form: Form) -> Self {
        Self { group: form.group, orbit: form.orbit }
    }
}

impl Merge {
    pub(in crate::tower::blockwise) fn new(chain: &Chain, step: &Step, whole: &Normaliser) -> Self {
        let (wreath, begun) = (&chain.wreath, &chain.cycles[..=step.cycles]);
        let (movable, fixed) = begun.split_at(step.cycles + usize::from(step.closes_cycle));
        let length = wreath.cycle_length(begun[step.cycles]);
        let rivals = if step.closes_cycle { movable } else { fixed }.iter();
        let rivals = rivals.map(|&cycle| wreath.cycles[cycle].points.clone());
        let normaliser = whole.moving(wreath, movable);
        let (generators, order) = wreath.fixing_all_on(begun);
        Self {
            common: (generators, &normaliser.order / order),
            normaliser,
            columns: begun.iter().flat_map(|&cycle| wreath.cycles[cycle].points.clone()).collect(),
            rivals: rivals.filter(|points| points.len() == length).collect(),
        }
    }

    /// The stabiliser and the orbit of `code`, if its last cycle is the canonical one up to that
    /// stabiliser. The canonical cycle has the greatest profile, and then the greatest label. `met`
    /// is the size of its orbit under the maps that keep the last cycle.
    pub(in crate::tower::blockwise) fn keeps(
        &self,
        code: &Code,
        met: &BigUint,
        stop: &AtomicBool,
    ) -> Result<Option<Kept>, Halt> {
        let profiles = match self.rivals.len() {
            1 => vec![Default::default()],
            _ => profiles(code, &self.columns, &self.rivals),
        };
        if profiles.iter().max() != profiles.last() {
            return Ok(None);
        }
        // If the profiles single out the last cycle, the stabiliser keeps it, which gives its order.
        let (generators, index) = &self.common;
        if profiles.iter().filter(|&profile| Some(profile) == profiles.last()).count() == 1
            && met * self.rivals.len() == *index
        {
            return Ok(Some(Kept { group: generators.clone(), orbit: index.clone() }));
        }
        let Some(form) = self.form(code, stop)? else { return Ok(None) };
        let label = |points: &[usize]| points.iter().map(|&i| form.map.images()[i]).min();
        let canonical = self.rivals.iter().zip(profiles).max_by_key(|&(c, p)| (p, label(c)));
        let orbit = self.orbit_of_last(&form);
        Ok(canonical.is_some_and(|(points, _)| orbit.contains(&points[0])).then(|| form.into()))
    }

    /// The stabiliser and the orbit of `code`, and a share of it. The shares of all the branches
    /// that reach one orbit add up to 1, so a probe can go on along any of them.
    pub(in crate::tower::blockwise) fn shares(
        &self,
        code: &Code,
        stop: &AtomicBool,
    ) -> Result<Option<(Kept, f64)>, Halt> {
        let points = (self.rivals.len() * self.rivals[0].len()) as f64;
        let share = |form: Form| {
            let share = self.orbit_of_last(&form).len() as f64 / points;
            (form.into(), share)
        };
        Ok(self.form(code, stop)?.map(share))
    }

    fn form(&self, code: &Code, stop: &AtomicBool) -> Result<Option<Form>, Halt> {
        match self.normaliser.form(code, stop) {
            Err(EquivalenceError::Stopped) => Err(Halt::Stopped),
            // Without a form the double count falls short, and the search is not complete.
            form => Ok(form.ok()),
        }
    }

    /// The coordinates that the stabiliser takes the last cycle to.
    fn orbit_of_last(&self, form: &Form) -> Vec<usize> {
        let (mut orbit, mut next) = (self.rivals[self.rivals.len() - 1].clone(), 0);
        while let Some(&point) = orbit.get(next) {
            for map in &form.group {
                if !orbit.contains(&map.images()[point]) {
                    orbit.push(map.images()[point]);
                }
            }
            next += 1;
        }
        orbit
    }
}
