//! A Hermitian block or a reciprocal pair of a self-dual space, row by row over its own [`field`].
//!
//! The rows are those of an echelon form, so each submodule of the [`block`] has one sequence of them.
//! While the stabiliser of the code so far is large, its [`action`] splits the [`candidates`] for the
//! next row into orbits, and each is a node of the tower. In the last block a [`descent`] takes over
//! from there. It keeps [`lists`] of candidates, which a [`sieve`] and an [`ordering`] cut down.

mod action;
mod block;
mod candidates;
mod descent;
mod earlier;
mod field;
mod light;
mod lists;
mod ordering;
mod setting;
mod shape;
mod sieve;

use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Vector;
use extremal_codes::Code;
use extremal_words::ratio;
use num_bigint::BigUint;

use action::{OnCandidates, Semilinear};
pub(super) use block::RowBlock;
use block::{Place, Row};
use candidates::{Candidates, Tori};
pub(super) use descent::{Descent, Leaves};
use ordering::Keys;
use setting::Setting;
use shape::Shape;

use super::measure::steps;
use super::orbits::{Orbit, Orbits};
use crate::normaliser::Normaliser;
use crate::search::DoubleCount;
use crate::tower::tree::Visit;
use crate::tower::walk::SHARE_BITS;
use crate::tower::{Halt, Limits};

/// A descent counts in 128 bits, and multiplies by the size of an ordering's orbit.
const MAX_DESCENT_NODES: u128 = 1 << 120;
/// Among so many orbits the largest are taken to be regular, so that they have no stabiliser.
const MANY_ORBITS: usize = 64;

/// The earlier blocks, and some rows of this one.
#[derive(Clone)]
pub(super) struct Partial {
    setting: Rc<Setting>,
    rows: Vec<Row>,
    shape: Shape,
    keys: Keys,
    /// Whether more than the tori may fix it.
    may_be_symmetric: bool,
    /// At the root of a descent: maps that permute the candidates for the next row.
    maps: Vec<Semilinear>,
}

/// How a [`Partial`] goes on.
pub(super) enum Next {
    Descent(Partial),
    Choices(Choices),
}

/// One candidate for each orbit.
pub(super) struct Choices {
    parent: Partial,
    candidates: Candidates,
    pub(super) orbits: Vec<Orbit>,
    /// An orbit of this size or more has no stabiliser to speak of.
    regular_size: u64,
}

impl RowBlock {
    /// Enough positions for every node of the block's tree.
    pub(super) fn room(&self) -> BigUint {
        let steps = self.form.sides() * self.columns.len();
        &self.shapes.of(Shape::default()).nodes << (steps * (SHARE_BITS as usize + 3))
    }
}

impl Partial {
    /// No rows above `code`. They are put in order if there is a `seed` for that.
    pub(super) fn above(
        (block, code): (&RowBlock, &Code),
        means: (&Normaliser, Limits),
        seed: Option<u64>,
        stop: &AtomicBool,
    ) -> Result<Self, Halt> {
        Ok(Self {
            setting: Rc::new(Setting::new((block, code), means, seed, stop)?),
            rows: Vec::new(),
            shape: Shape::default(),
            keys: Keys::default(),
            may_be_symmetric: true,
            maps: Vec::new(),
        })
    }

    pub(super) fn code(&self) -> Code {
        self.setting.code.clone().with(self.setting.block.basis(&self.rows))
    }

    pub(super) fn is_whole(&self) -> bool {
        self.setting.block.shapes.is_whole(self.shape)
    }

    pub(super) fn rows(&self) -> usize {
        self.rows.len()
    }

    /// Of the code, once the block is whole.
    pub(super) fn whole_dimension(&self) -> usize {
        let Setting { code, block, .. } = &*self.setting;
        code.dimension() + block.degree * block.form.sides() * block.columns.len() / 2
    }

    /// The submodules of the block above it.
    pub(super) fn completions(&self) -> &BigUint {
        &self.setting.block.shapes.of(self.shape).completions
    }

    /// The positions of a descent from here.
    pub(super) fn nodes(&self) -> &BigUint {
        &self.setting.block.shapes.of(self.shape).nodes
    }

    /// A descent may follow only in the last block.
    pub(super) fn next(
        &self,
        (normaliser, limits): (&Normaliser, Limits),
        is_last: bool,
        visit: &mut Visit,
    ) -> Result<Next, Halt> {
        let stop = &visit.signals.abort;
        let block = &self.setting.block;
        let counts = block.shapes.of(self.shape);
        let may_descend = is_last && counts.few_nodes <= MAX_DESCENT_NODES;
        let has_group = self.may_be_symmetric && counts.few_completions >= limits.orbits_from;
        if may_descend && (!has_group || self.is_whole()) {
            return Ok(Next::Descent(self.clone()));
        }
        let Shape { column, .. } = self.shape;
        let place = Place::after(self.rows.iter().map(|row| row.place), column, self.shape.side());
        let mut candidates = Candidates::default();
        if block.shapes.of(block.shapes.took(self.shape, false)).few_completions > 0 {
            candidates.solve(block, &self.rows, place, Tori::of(block, &self.rows, place, None));
        }
        let mut maps = Vec::new();
        if has_group && candidates.len() > 1 {
            let group =
                self.setting.maps(normaliser, (&self.code(), &self.rows, self.shape), stop)?;
            visit.work += steps::CANONICAL_FORM;
            maps.extend(group.iter().map(|map| Semilinear::of(block, map, (column, place.side))));
        }
        let action = OnCandidates::new((block, &self.rows), &candidates, &maps);
        // A descent uses a group only at its root, so it waits for as long as a later step may have one.
        let is_spent = block.shapes.must_take(self.shape)
            && candidates.len() >= limits.few_candidates.max(1)
            && !self.rows.is_empty()
            && !action.has_orbit_of(limits.large_orbit);
        if may_descend && is_spent {
            let maps = if action.moves() { maps } else { Vec::new() };
            return Ok(Next::Descent(Self { maps, ..self.clone() }));
        }
        let action = action.numbered();
        let orbits = Orbits::of(&action, stop).ok_or(Halt::Stopped)?.orbits;
        let largest = orbits.iter().map(|orbit| orbit.size).max();
        let regular_size = match has_group {
            true => largest.filter(|_| orbits.len() >= MANY_ORBITS).unwrap_or(u64::MAX),
            false => 0,
        };
        visit.work += steps::IMAGE * (candidates.len() * (1 + maps.len())) as u64;
        Ok(Next::Choices(Choices { parent: self.clone(), candidates, orbits, regular_size }))
    }
}

impl Choices {
    /// The candidates by formula, and as the sum of the orbits.
    pub(super) fn double_count(&self) -> DoubleCount {
        let Partial { setting, shape, .. } = &self.parent;
        let shapes = &setting.block.shapes;
        let is_listed = shapes.of(shapes.took(*shape, false)).few_completions > 0;
        DoubleCount {
            by_parents: (shapes.of(*shape).candidates * u128::from(is_listed)).into(),
            by_groups: self.orbits.iter().map(|orbit| BigUint::from(orbit.size)).sum(),
        }
    }

    /// The child that takes the first candidate of an orbit, and the words that it adds. Those are
    /// left out if its rows are out of order.
    pub(super) fn take(&self, orbit: Orbit) -> (Partial, Option<Vec<Vector>>) {
        let row = self.candidates.row(orbit.point as u32);
        let setting = &self.parent.setting;
        let mut child = Partial {
            shape: setting.block.shapes.took(self.parent.shape, row.is_alone()),
            may_be_symmetric: orbit.size < self.regular_size,
            ..self.parent.clone()
        };
        let place = (row.place.column, row.place.side);
        let is_in_order = setting.is_in_order((&child.rows, &mut child.keys), place, &row.entries);
        child.rows.push(row);
        (child, is_in_order.then(|| setting.block.basis(&[row])))
    }

    /// The child that takes no row, with its share of the submodules.
    pub(super) fn passing(&self) -> Option<(Partial, f64)> {
        let shapes = &self.parent.setting.block.shapes;
        let child = Partial { shape: shapes.passed(self.parent.shape), ..self.parent.clone() };
        let share = ratio(child.completions(), self.parent.completions());
        (*child.completions() != BigUint::ZERO).then_some((child, share))
    }
}
