//! A Hermitian block or a reciprocal pair of a self-dual space, row by row over its own [`field`].
//!
//! The rows are those of an echelon form, so each submodule of the [`block`] has one sequence of them.
//! While the stabiliser of the code so far is large, its [`action`] splits the [`candidates`] for the
//! next row into orbits, and each is a node of the tower. A [`merging`] joins the [`choices`] that differ
//! in the order of the columns. In the last block a [`descent`] takes over
//! from there. It keeps [`lists`] of candidates, which a [`sieve`] and an [`ordering`] cut down.

mod action;
mod block;
mod candidates;
mod choices;
mod descent;
mod earlier;
mod field;
mod invariants;
mod light;
mod lists;
mod merging;
mod ordering;
mod setting;
mod shape;
mod sieve;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use extremal_codes::Code;
use num_bigint::BigUint;

use action::{OnCandidates, Semilinear};
pub(super) use block::RowBlock;
use block::{Place, Row};
use candidates::{Candidates, Tori};
pub(super) use choices::{Choices, Kept};
pub(super) use descent::{Descent, Leaves, Path};
pub(super) use lists::Lister;
use ordering::Keys;
pub(super) use setting::Means;
use setting::Setting;
use shape::Shape;

use super::measure::steps;
use super::orbits::Orbits;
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
    symmetry: Symmetry,
    /// At the root of a descent: maps that permute the candidates for the next row.
    maps: Vec<Semilinear>,
}

/// Whether more than the tori fix a [`Partial`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    /// Nothing that a merging has to know of.
    None,
    /// Not enough to pay for a stabiliser, unless a merging needs whole orbits.
    Unlikely,
    Likely,
}

/// How a [`Partial`] goes on.
pub(super) enum Next {
    Descent(Partial),
    Choices(Choices),
}

impl RowBlock {
    /// Enough positions for every node of the block's tree.
    pub(super) fn room(&self) -> BigUint {
        let steps = self.form.sides() * self.columns.len();
        &self.shapes.of(Shape::default()).nodes << (steps * (SHARE_BITS as usize + 3))
    }
}

impl Partial {
    /// No rows above `code`.
    pub(super) fn above(block: &RowBlock, code: &Code, means: Means) -> Result<Self, Halt> {
        Ok(Self {
            setting: Rc::new(Setting::new(block, code, means)?),
            rows: Vec::new(),
            shape: Shape::default(),
            keys: Keys::default(),
            symmetry: Symmetry::Likely,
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

    /// How many such nodes a probe keeps. A descent costs far more than a step of a merging.
    pub(super) fn probed(&self) -> usize {
        if self.setting.merging(self.shape.column).is_some() { 16 } else { 2 }
    }

    /// Whether only σ and the scalars fix it, if the merging went to its end.
    pub(super) fn is_rigid(&self) -> bool {
        self.symmetry == Symmetry::None && self.setting.code.dimension() == 0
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

    /// Whether equivalent submodules of the block are merged before it is whole.
    pub(super) fn is_merged_to_the_end(&self) -> bool {
        self.setting.merging(self.setting.block.columns.len() - 1).is_some()
    }

    /// The one in `slot`, or a new one if that is for other earlier blocks.
    pub(super) fn lister<'a>(
        &self,
        slot: &'a mut Option<Lister>,
        weights: (usize, usize),
        limits: Limits,
    ) -> &'a mut Lister {
        let is_other = |it: &mut Lister| {
            !Rc::ptr_eq(&it.setting, &self.setting) && it.setting.code != self.setting.code
        };
        slot.take_if(is_other);
        let lister = slot.get_or_insert_with(|| Lister::new(self.setting.clone(), weights, limits));
        lister.setting = self.setting.clone();
        lister
    }

    pub(super) fn next(&self, means: Means, visit: &mut Visit) -> Result<Next, Halt> {
        let limits = means.limits;
        let block = &self.setting.block;
        let counts = block.shapes.of(self.shape);
        let Shape { column, .. } = self.shape;
        let merging = self.setting.merging(column);
        let may_descend =
            means.is_last && merging.is_none() && counts.few_nodes <= MAX_DESCENT_NODES;
        let has_group = match merging {
            Some(_) => self.symmetry != Symmetry::None,
            None => {
                self.symmetry == Symmetry::Likely && counts.few_completions >= limits.orbits_from
            }
        };
        if may_descend && (!has_group || self.is_whole()) {
            return Ok(Next::Descent(self.clone()));
        }
        let place = Place::after(self.rows.iter().map(|row| row.place), column, self.shape.side());
        let mut candidates = Candidates::default();
        if block.shapes.of(block.shapes.took(self.shape, false)).few_completions > 0 {
            candidates.solve(block, &self.rows, place, Tori::of(block, &self.rows, place, None));
        }
        let mut maps = Vec::new();
        let mut order = (self.symmetry == Symmetry::None).then_some(1);
        if has_group && candidates.len() > 1 {
            let group = self.setting.maps((&self.code(), &self.rows, self.shape), means)?;
            visit.work += steps::CANONICAL_FORM;
            maps.extend(group.iter().map(|map| Semilinear::of(block, map, (column, place.side))));
            if let Some(merging) = merging.filter(|_| block.form.sides() == 1) {
                let merged = |map| Semilinear::of(block, map, (merging.rivals.len() - 1, 0));
                order =
                    Semilinear::order(block, &self.rows, &Vec::from_iter(group.iter().map(merged)));
            }
        }
        let action = OnCandidates::new((block, &self.rows), &candidates, &maps);
        let moves = action.moves();
        // A descent uses a group only at its root, so it waits for as long as a later step may have one.
        let is_spent = || {
            block.shapes.must_take(self.shape)
                && candidates.len() >= limits.few_candidates.max(1)
                && !self.rows.is_empty()
                && !action.has_orbit_of(limits.large_orbit)
        };
        if may_descend && is_spent() {
            return Ok(Next::Descent(Self {
                maps: if moves { maps } else { Vec::new() },
                ..self.clone()
            }));
        }
        let action = if merging.is_some() { action.with_all(&maps) } else { action }.numbered();
        let orbits = Orbits::of(&action, means.stop).ok_or(Halt::Stopped)?.orbits;
        let largest = orbits.iter().map(|orbit| orbit.size).max();
        let regular_size = match has_group && (moves || self.rows.len() < block.form.sides()) {
            true => largest.filter(|_| orbits.len() >= MANY_ORBITS).unwrap_or(u64::MAX),
            false => 0,
        };
        visit.work += steps::NODE + steps::IMAGE * (candidates.len() * (1 + maps.len())) as u64;
        Ok(Next::Choices(Choices { parent: self.clone(), candidates, orbits, regular_size, order }))
    }
}
