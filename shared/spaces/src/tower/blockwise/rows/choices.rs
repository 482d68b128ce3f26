//! The children of a node that the tower itself branches on: one candidate for each orbit.

use std::ops::Range;

use extremal_algebra::Vector;
use extremal_words::ratio;
use num_bigint::BigUint;

use super::block::Row;
use super::candidates::Candidates;
use super::lists::Lister;
use super::merging::{Gain, Merging};
use super::{Means, Partial, Symmetry};
use crate::search::DoubleCount;
use crate::tower::blockwise::measure::{Measurer, packed, steps};
use crate::tower::blockwise::orbits::Orbit;
use crate::tower::tree::Visit;
use crate::tower::{Halt, check};

/// Profiles of up to so many words cost less than the sieve, and come before it.
const CHEAP_PROFILES: usize = 512;
const STEPS_PER_PROFILE_WORD: u64 = 25;

pub(in crate::tower::blockwise) struct Choices {
    pub(in crate::tower::blockwise) parent: Partial,
    pub(super) candidates: Candidates,
    pub(in crate::tower::blockwise) orbits: Vec<Orbit>,
    /// An orbit of this size or more has no stabiliser to speak of.
    pub(super) regular_size: u64,
    /// That of the stabiliser modulo the tori, where a merging knows it.
    pub(super) order: Option<u64>,
}

/// A child that a merging keeps.
pub(in crate::tower::blockwise) struct Kept {
    pub(in crate::tower::blockwise) child: Partial,
    pub(in crate::tower::blockwise) orbit_size: u64,
    pub(in crate::tower::blockwise) gain: Gain,
    /// How many children's codes count as covered once its own are. Those that are left to other
    /// branches are shared among the kept ones, so that the count grows with the work.
    pub(in crate::tower::blockwise) covers: u64,
}

pub(in crate::tower::blockwise) struct Merged {
    pub(in crate::tower::blockwise) taking: Vec<Kept>,
    pub(in crate::tower::blockwise) passing: Option<(Kept, f64)>,
}

impl Choices {
    /// The candidates by formula, and as the sum of the orbits.
    pub(in crate::tower::blockwise) fn double_count(&self) -> DoubleCount {
        let Partial { setting, shape, .. } = &self.parent;
        let shapes = &setting.block.shapes;
        let is_listed = shapes.of(shapes.took(*shape, false)).few_completions > 0;
        DoubleCount {
            by_parents: (shapes.of(*shape).candidates * u128::from(is_listed)).into(),
            by_groups: self.orbits.iter().map(|orbit| u128::from(orbit.size)).sum::<u128>().into(),
        }
    }

    /// The child that takes the first candidate of an orbit, and whether its rows are in order.
    pub(in crate::tower::blockwise) fn take(&self, orbit: Orbit) -> (Partial, bool) {
        let row = self.candidates.row(orbit.point as u32);
        let setting = &self.parent.setting;
        let (tori, entries) = (self.candidates.tori, &row.entries[..row.place.column]);
        let is_regular = |order| orbit.size == order * tori.orbit_size(&setting.block, entries);
        let symmetry = match self.order {
            Some(order) if is_regular(order) && tori.first_other(entries).is_some() => {
                Symmetry::None
            }
            _ if orbit.size < self.regular_size => Symmetry::Likely,
            _ => Symmetry::Unlikely,
        };
        let mut child = Partial {
            shape: setting.block.shapes.took(self.parent.shape, row.is_alone()),
            symmetry,
            ..self.parent.clone()
        };
        let place = (row.place.column, row.place.side);
        let is_in_order = setting.is_in_order((&child.rows, &mut child.keys), place, &row.entries);
        child.rows.push(row);
        (child, is_in_order)
    }

    /// The words that the first candidate of an orbit adds.
    pub(in crate::tower::blockwise) fn words(&self, orbit: Orbit) -> Vec<Vector> {
        self.parent.setting.block.basis(&[self.candidates.row(orbit.point as u32)])
    }

    /// The child that takes no row, with its share of the submodules.
    pub(in crate::tower::blockwise) fn passing(&self) -> Option<(Partial, f64)> {
        let shapes = &self.parent.setting.block.shapes;
        let child = Partial { shape: shapes.passed(self.parent.shape), ..self.parent.clone() };
        let share = || ratio(child.completions(), self.parent.completions());
        (*child.completions() != BigUint::ZERO).then(share).map(|share| (child, share))
    }

    /// Whether this step closes a column that is merged.
    pub(in crate::tower::blockwise) fn merges(&self) -> bool {
        let Partial { setting, shape, .. } = &self.parent;
        shape.side() + 1 == setting.block.form.sides() && setting.merging(shape.column).is_some()
    }

    /// The children that a merging keeps of `some` orbits, and the one that passes if they are the first.
    pub(in crate::tower::blockwise) fn merged(
        &self,
        (some, means): (Range<usize>, Means),
        (lister, measurer): (&mut Lister, &mut Measurer),
        visit: &mut Visit,
    ) -> Result<Merged, Halt> {
        let Partial { setting, shape, rows, .. } = &self.parent;
        let block = &setting.block;
        let merging = setting.merging(shape.column).expect("the step merges");
        let is_measured = shape.column < merging.measured;
        let is_sifted_first = block.profile_words(shape.column + 1) > CHEAP_PROFILES;
        let mut orbits = self.orbits[some.clone()].to_vec();
        if is_measured {
            let base = packed(&self.parent.code());
            let mut heavy = Vec::new();
            for orbit in orbits {
                visit.work += steps::DISTANCE;
                let is_light =
                    measurer.is_light((&base, &self.words(orbit)), visit.floor, means.stop)?;
                heavy.extend((!is_light).then_some(orbit));
            }
            orbits = heavy;
        } else if is_sifted_first {
            lister.sift((rows, *shape), &self.candidates, &mut orbits, |it| it.point, visit);
        }
        let mut kept = Vec::new();
        let mut longer = rows.clone();
        for &orbit in &orbits {
            check(means.stop)?;
            longer.truncate(rows.len());
            longer.push(self.candidates.row(orbit.point as u32));
            kept.extend(self.keeps(merging, &longer, means, visit)?.map(|gain| (orbit, gain)));
        }
        let all: u64 = orbits.iter().map(|orbit| orbit.size).sum();
        let each = all / kept.iter().map(|(orbit, _)| orbit.size).sum::<u64>().max(1);
        if !is_measured && !is_sifted_first {
            lister.sift((rows, *shape), &self.candidates, &mut kept, |it| it.0.point, visit);
        }
        let is_last = shape.column + 1 == merging.rivals.len();
        let with = |mut child: Partial, gain: Gain, orbit_size: u64, each: u64| {
            if gain.equals > 1 || gain.rivals == 1 && is_last {
                child.symmetry = Symmetry::Likely;
            }
            Kept { child, orbit_size, gain, covers: orbit_size * each }
        };
        let taking = kept.into_iter().map(|(it, gain)| with(self.take(it).0, gain, it.size, each));
        let mut merged = Merged { taking: taking.collect(), passing: None };
        if let Some((child, share)) = self.passing().filter(|_| some.start == 0) {
            let gain = self.keeps(merging, rows, means, visit)?;
            merged.passing = gain.map(|gain| (with(child, gain, 1, 1), share));
        }
        Ok(merged)
    }

    fn keeps(
        &self,
        merging: &Merging,
        rows: &[Row],
        means: Means,
        visit: &mut Visit,
    ) -> Result<Option<Gain>, Halt> {
        let Partial { setting, shape, .. } = &self.parent;
        let block = &setting.block;
        visit.work += STEPS_PER_PROFILE_WORD * (8 + block.profile_words(shape.column + 1) as u64);
        let code = || {
            visit.work += steps::CANONICAL_FORM;
            setting.code.clone().with(block.basis(rows))
        };
        merging.keeps((block, means.normaliser), (rows, shape.column), code, means.stop)
    }
}
