//! The group that a search is reduced by, and canonical forms under it.

mod class_size;
mod classify;
mod recount;
mod wreath;

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Monomial;
use extremal_codes::equivalence::{
    Canonical, Equivalence, EquivalenceError, Options, canonical_tuple,
};
use extremal_codes::{Code, Kernel};
use num_bigint::BigUint;

pub(crate) use class_size::class_size;
pub(crate) use classify::{class_of, is_least, may_be_first};
pub(crate) use wreath::{Multipliers, Wreath};

use crate::search::{Found, Tally};
use crate::space::refuse;
use crate::{Duality, Parity, Space, SpaceError};

/// The group Z·M. Z is the monomial equivalences that commute with some maps and keep the colours
/// of the coordinates, and M is a group of multipliers.
#[derive(Clone)]
pub(crate) struct Normaliser {
    notion: Equivalence,
    pub(crate) kernel: Option<Kernel>,
    commuting: Vec<Monomial>,
    pub(crate) colours: Vec<u32>,
    pub(crate) multipliers: Multipliers,
    pub(crate) order: BigUint,
}

/// A code's place in its orbit.
pub(crate) struct Form {
    /// The canonical code of the orbit.
    pub(crate) code: Code,
    /// A map onto it.
    pub(crate) map: Monomial,
    /// Generators of the code's stabiliser.
    pub(crate) group: Vec<Monomial>,
    /// The index of the stabiliser.
    pub(crate) orbit: BigUint,
}

/// The maps that fix a code and keep some colours.
pub(crate) struct Stabiliser {
    pub(crate) generators: Vec<Monomial>,
    pub(crate) order: BigUint,
    /// The place of each coordinate in the canonical form.
    pub(crate) labels: Vec<usize>,
}

/// A subgroup of the normaliser of a space's group that keeps the space and each of its blocks.
pub(crate) struct Symmetries {
    pub(crate) normaliser: Normaliser,
    pub(crate) generators: Vec<Monomial>,
    /// Where σ and the duality alone define the space.
    pub(crate) wreath: Option<Wreath>,
}

impl Space {
    /// The equivalence that a classification goes by: the maps that keep the duality.
    pub fn equivalence(&self) -> Equivalence {
        match self.duality() {
            Duality::Any => Equivalence::monomial(self.field()),
            _ => Equivalence::keeping(self.field(), self.product()),
        }
    }
}

impl Symmetries {
    pub(crate) fn of(space: &Space, kernel: Option<Kernel>) -> Result<Self, SpaceError> {
        let (field, length, notion) = (space.field(), space.length(), space.equivalence().linear());
        let mut commuting = space.generators();
        commuting.extend(space.map_onto_dual());
        if space.has_either_parity() {
            commuting.extend([Parity::Even, Parity::Odd].map(|p| p.reflection(field, length)));
        }
        let wreath = Wreath::new(space.shift(), notion).filter(|_| commuting.len() == 1);
        let multipliers = wreath
            .as_ref()
            .map_or_else(|| Multipliers::trivial(field, length), Wreath::multipliers);
        let wreath = wreath.filter(|_| !space.is_systematic());
        let colours = (0..length).map(|i| u32::from(space.is_systematic() && 2 * i < length));
        let (colours, order) = (colours.collect(), BigUint::ZERO);
        let mut normaliser = Normaliser { notion, kernel, commuting, colours, multipliers, order };
        let generators;
        (generators, normaliser.order) = match &wreath {
            Some(wreath) => {
                let Multipliers { all, generators } = &normaliser.multipliers;
                let cycles = Vec::from_iter(0..wreath.cycles.len());
                let generators = [&wreath.generators(&cycles), &generators[..]].concat();
                (generators, wreath.order(&cycles) * all.len())
            }
            None => match normaliser.canonical(&Code::zero(field, length), None) {
                Ok(zero) => (linear_generators(&zero), zero.group.order().clone()),
                Err(error) => refuse!("the symmetries of this space are out of reach: {error}"),
            },
        };
        Ok(Self { normaliser, generators, wreath })
    }

    /// Adds images of the codes in `tally`, until it has `keep` of the best.
    pub(crate) fn fill(&self, tally: &mut Tally, keep: usize) {
        let met = std::mem::take(&mut tally.codes);
        let mut seen: HashSet<Code> = met.iter().map(|found| found.code.clone()).collect();
        for equals in met.chunk_by(|a, b| a.distance == b.distance) {
            let mut next = tally.codes.len();
            tally.codes.extend_from_slice(equals);
            while next < tally.codes.len() && tally.codes.len() < keep {
                let found = tally.codes[next].clone();
                let image = |map: &Monomial| found.code.image(|row| map.apply(row));
                let images = self.generators.iter().map(image);
                let new = images.filter(|code| seen.insert(code.clone()));
                tally.codes.extend(new.map(|code| Found { code, ..found.clone() }));
                next += 1;
            }
        }
        tally.codes.truncate(keep);
    }
}

impl Normaliser {
    /// The subgroup that keeps each cycle in its place, but for the `movable` ones.
    pub(crate) fn moving(&self, wreath: &Wreath, movable: &[usize]) -> Self {
        let mut colours = self.colours.clone();
        let mut order = wreath.order(movable) * self.multipliers.all.len();
        for cycle in (0..wreath.cycles.len()).filter(|cycle| !movable.contains(cycle)) {
            wreath.cycles[cycle].points.iter().for_each(|&i| colours[i] = 1 + cycle as u32);
            order *= wreath.torus_order(cycle);
        }
        Self { colours, order, ..self.clone() }
    }

    /// The subgroup that keeps these colours of the coordinates instead, unless it is out of reach.
    pub(crate) fn keeping(&self, colours: Vec<u32>) -> Option<Self> {
        let zero = Code::zero(self.notion.field(), colours.len());
        let subgroup = Self { colours, ..self.clone() };
        let order = subgroup.canonical(&zero, None).ok()?.group.order().clone();
        Some(Self { order, ..subgroup })
    }

    pub(crate) fn form(&self, code: &Code, stop: &AtomicBool) -> Result<Form, EquivalenceError> {
        let mut canonical = self.canonical(code, Some(stop))?;
        Ok(Form {
            map: canonical.map.monomial().clone(),
            group: linear_generators(&canonical),
            orbit: &self.order / canonical.group.order(),
            code: canonical.codes.swap_remove(0),
        })
    }

    /// `colours` are for the coordinates, or else empty.
    pub(crate) fn stabiliser(
        &self,
        code: &Code,
        colours: &[u32],
        stop: &AtomicBool,
    ) -> Result<Stabiliser, EquivalenceError> {
        let mut finer = self.clone();
        finer.colours.iter_mut().zip(colours).for_each(|(own, colour)| *own += 2 * colour);
        let canonical = finer.canonical(code, Some(stop))?;
        let order = canonical.group.order().clone();
        let labels = canonical.map.monomial().images().to_vec();
        Ok(Stabiliser { generators: linear_generators(&canonical), order, labels })
    }

    fn canonical(
        &self,
        code: &Code,
        stop: Option<&AtomicBool>,
    ) -> Result<Canonical, EquivalenceError> {
        let options = Options {
            centralise: &self.commuting,
            colours: &self.colours,
            multipliers: &self.multipliers.all[1..],
            stop,
            kernel: self.kernel,
            ..Options::default()
        };
        canonical_tuple(&[code], self.notion, &options)
    }
}

fn linear_generators(canonical: &Canonical) -> Vec<Monomial> {
    canonical.group.generators().iter().map(|map| map.monomial().clone()).collect()
}
