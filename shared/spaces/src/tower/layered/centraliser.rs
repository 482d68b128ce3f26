//! The centraliser Z of σ among the monomial equivalences, which is the group that the tower is
//! reduced by. It keeps every layer of the filtration.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Monomial;
use extremal_codes::equivalence::{Equivalence, Options, canonical_tuple};
use extremal_codes::{Code, Kernel};
use num_bigint::BigUint;

use super::Halt;
use crate::Space;
use crate::normaliser::Wreath;

pub(super) struct Centraliser {
    notion: Equivalence,
    shift: [Monomial; 1],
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
    /// `None` unless σ is itself an equivalence.
    pub(super) fn of(space: &Space, kernel: Kernel) -> Option<Self> {
        let notion = space.equivalence().linear();
        let wreath = Wreath::new(space.shift(), notion)?;
        Some(Self {
            notion,
            shift: [space.shift()],
            kernel,
            order: wreath.order(&Vec::from_iter(0..wreath.cycles.len())),
            multipliers: wreath.multipliers().all,
        })
    }

    pub(super) fn stabiliser(
        &self,
        codes: &[&Code],
        stop: &AtomicBool,
    ) -> Result<Stabiliser, Halt> {
        let options = Options {
            centralise: &self.shift,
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
