//! The residues that a code of the space can have (`docs/method.md`, section 3).
//!
//! The *residue* B of a code C has the sums of its words over the cycles of P. It is self-orthogonal,
//! and the words of C in the bottom layer are B^⊥ with each entry repeated |P| times.
//! So B^⊥ has distance at least d/|P|, and so has the dual of every self-orthogonal submodule above B.
//! The residues are therefore found from the maximal ones, going down one composition factor at a
//! time. A list holds the duals B^⊥.
//!
//! The size of an orbit in a list is the number of ways to reach the class. That is worked out from
//! below, with its group, while the stage counts the ways from above.

mod padding;

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, InnerProduct, Subspace};
use extremal_codes::{Code, Kernel};
use num_bigint::BigUint;

pub(super) use padding::Padding;

use super::centraliser::Centraliser;
use super::submodules::{Cover, Lattice};
use super::{Distances, Halt};
use crate::Space;
use crate::search::{Class, Orbit, Tally};

/// Makes the lists of residues for one action of the group on the cycles.
pub(super) struct Residues {
    pub(super) padding: Padding,
    pub(super) centraliser: Centraliser,
    padded: Centraliser,
    lattice: Lattice,
    product: InnerProduct,
    whole: Subspace,
}

impl Residues {
    /// `space` holds the self-orthogonal codes of that action.
    pub(super) fn of(space: &Space, kernel: Kernel) -> Option<Self> {
        let padding = Padding::of(space)?;
        Some(Self {
            centraliser: Centraliser::of(space, kernel)?,
            padded: Centraliser::of(&padding.space, kernel)?,
            lattice: Lattice::new(space.generators(), space.product()),
            product: space.product(),
            whole: Subspace::whole(space.field(), space.length()),
            padding,
        })
    }

    /// The maximal residues that one self-dual code of the padded space gives.
    pub(super) fn shorten(
        &self,
        code: &Code,
        distances: &mut Distances,
        stop: &AtomicBool,
    ) -> Result<Tally, Halt> {
        let mut tally = Tally::default();
        let choices = self.padding.choices();
        let multipliers = &self.padded.multipliers;
        for multiple in multipliers.iter().map(|map| code.image(|row| map.apply(row))) {
            for kept in &choices {
                let punctured = multiple.generator().select_columns(kept).row_space();
                let residue = punctured.dual(self.product);
                if self.lattice.self_orthogonal_covers(&residue, &self.whole, &[], stop)?.is_empty()
                {
                    let ways = || {
                        Ok(multipliers.len() * choices.len() * self.extensions(&residue, stop)?)
                    };
                    self.record(&punctured, (1, ways), &mut tally, distances, stop)?;
                }
            }
        }
        Ok(tally)
    }

    /// The number of self-dual codes of the padded space that hold `residue`.
    fn extensions(&self, residue: &Code, stop: &AtomicBool) -> Result<usize, Halt> {
        let space = &self.padding.space;
        if space.length() == residue.length() {
            return Ok(1);
        }
        let lattice = Lattice::new(space.generators(), self.product);
        let whole = Subspace::whole(space.field(), space.length());
        let kept = self.padding.choices().swap_remove(0);
        let padded = residue.basis().iter().map(|row| {
            let mut word = vec![Element::ZERO; space.length()];
            kept.iter().zip(row).for_each(|(&point, &entry)| word[point] = entry);
            word
        });
        let mut codes = HashSet::from([Code::spanned_by(space.field(), space.length(), padded)]);
        loop {
            let mut above = HashSet::new();
            for code in &codes {
                let covers = lattice.self_orthogonal_covers(code, &whole, &[], stop)?;
                above.extend(covers.into_iter().map(|cover| cover.code));
            }
            if above.is_empty() {
                return Ok(codes.len());
            }
            codes = above;
        }
    }

    /// The residues just below the one whose dual is `dual`.
    pub(super) fn descend(
        &self,
        dual: &Code,
        distances: &mut Distances,
        stop: &AtomicBool,
    ) -> Result<Tally, Halt> {
        let mut tally = Tally::default();
        let group = self.centraliser.stabiliser(&[dual], stop)?.generators;
        for Cover { code, orbit_size } in self.lattice.covers(dual, &self.whole, &group, stop)? {
            let residue = || code.dual(self.product);
            let ways = || {
                Ok(self.lattice.self_orthogonal_covers(&residue(), &self.whole, &[], stop)?.len())
            };
            self.record(&code, (orbit_size, ways), &mut tally, distances, stop)?;
        }
        Ok(tally)
    }

    /// Adds `dual`, met this many `times`, unless it is too light. Each code of its class can be
    /// reached in `ways` ways.
    fn record(
        &self,
        dual: &Code,
        (times, ways): (usize, impl FnOnce() -> Result<usize, Halt>),
        tally: &mut Tally,
        distances: &mut Distances,
        stop: &AtomicBool,
    ) -> Result<(), Halt> {
        let Some(distance) = distances.distance(dual, stop)? else { return Ok(()) };
        let mut stabiliser = self.centraliser.stabiliser(&[dual], stop)?;
        let code = stabiliser.canonical.swap_remove(0);
        *tally.by_distance.entry(distance).or_default() += BigUint::from(times);
        if tally.classes.iter().all(|class| class.code != code) {
            let size = self.centraliser.orbit_size(&stabiliser.order) * ways()?;
            let orbits = vec![Orbit { code: code.clone(), size }];
            tally.add_class(Class { code, distance, aut_order: stabiliser.order, orbits });
        }
        Ok(())
    }
}
