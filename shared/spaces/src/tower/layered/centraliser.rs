//! The centraliser Z of the group among the monomial equivalences, which the tower is reduced by. It
//! keeps every layer of the filtration, and so do the maps that widen it towards the normaliser.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Monomial;
use extremal_codes::equivalence::{Equivalence, Options, canonical_tuple};
use extremal_codes::{Code, Kernel};
use num_bigint::BigUint;

use super::Halt;
use crate::Space;
use crate::normaliser::Symmetries;

pub(super) struct Centraliser {
    notion: Equivalence,
    generators: Vec<Monomial>,
    colours: Vec<u32>,
    /// One map for each other coset of Z, if it is widened.
    cosets: Vec<Monomial>,
    kernel: Kernel,
    order: BigUint,
    /// Maps x ↦ xᵗ, the identity first. An ordinary classification is reduced by these as well.
    pub(super) multipliers: Vec<Monomial>,
}

/// The stabiliser of some codes, and where they lie in their orbit.
pub(super) struct Stabiliser {
    /// The canonical codes of the orbit.
    pub(super) canonical: Vec<Code>,
    /// These fix the given codes, not the canonical ones.
    pub(super) generators: Vec<Monomial>,
    pub(super) order: BigUint,
}

impl Centraliser {
    /// `None` unless the generators are themselves equivalences.
    pub(super) fn of(space: &Space, kernel: Kernel) -> Option<Self> {
        let notion = space.equivalence().linear();
        let generators = space.generators();
        generators.iter().all(|map| notion.contains(&map.clone().into())).then_some(())?;
        let normaliser = Symmetries::of(space, Some(kernel)).ok()?.normaliser;
        Some(Self {
            notion,
            generators,
            colours: normaliser.colours,
            cosets: Vec::new(),
            kernel,
            order: normaliser.order / normaliser.multipliers.all.len(),
            multipliers: normaliser.multipliers.all,
        })
    }

    /// With the `cosets` of maps that normalise the group, and make a group with Z.
    pub(super) fn widened(self, cosets: &[Monomial]) -> Self {
        Self { order: self.order * (cosets.len() + 1), cosets: cosets.to_vec(), ..self }
    }

    pub(super) fn stabiliser(
        &self,
        codes: &[&Code],
        stop: &AtomicBool,
    ) -> Result<Stabiliser, Halt> {
        let options = Options {
            centralise: &self.generators,
            colours: &self.colours,
            multipliers: &self.cosets,
            stop: Some(stop),
            kernel: Some(self.kernel),
            ..Options::default()
        };
        let form = canonical_tuple(codes, self.notion, &options)?;
        Ok(Stabiliser {
            generators: form.group.generators().iter().map(|map| map.monomial().clone()).collect(),
            order: form.group.order().clone(),
            canonical: form.codes,
        })
    }

    /// The size of an orbit whose stabilisers have this order.
    pub(super) fn orbit_size(&self, stabiliser: &BigUint) -> BigUint {
        &self.order / stabiliser
    }
}
