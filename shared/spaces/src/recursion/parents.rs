//! The parents that one class of the list before gives, and how many codes each stands for.

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Draws, Element, Monomial};
use extremal_codes::Code;
use extremal_codes::building_up::{Children, children, subcode_from};
use extremal_codes::equivalence::{EquivalenceError, Options, Semilinear, canonical_tuple};
use num_bigint::BigUint;
use num_integer::Integer;

use super::Recursion;
use crate::search::{Class, Orbit};

/// The children of one parent, each of which stands for `multiplicity` codes.
pub(super) struct Family {
    pub(super) children: Box<dyn Children>,
    pub(super) multiplicity: BigUint,
}

impl Recursion {
    /// One family for each way to place the children's component within that of `listed`.
    pub(super) fn families(
        &self,
        listed: &Code,
        stop: &AtomicBool,
    ) -> Result<Vec<Family>, EquivalenceError> {
        let step = self.step;
        let notion = step.equivalence();
        let start = step.length - step.component - step.added;
        let sizes = [start, step.added, step.component];
        let colours =
            Vec::from_iter((0..).zip(sizes).flat_map(|(colour, size)| vec![colour; size]));
        let options = Options {
            colours: &colours,
            stop: Some(stop),
            kernel: Some(self.kernel),
            ..Options::default()
        };
        // The field's automorphisms act on all three parts at once.
        let order = sizes.map(|size| notion.linear().order(size)).into_iter().product::<BigUint>()
            * notion.order(0);
        let (mut forms, mut families) = (Vec::new(), Vec::new());
        for parent in self.placings(&self.at_full_length(listed)) {
            let form = canonical_tuple(&[&parent], notion, &options)?;
            if !forms.contains(&form.codes) {
                let children = children(&parent, form.group.generators(), step, self.kernel, stop)?;
                // Each child is met once for each of its roots on these coordinates.
                let multiplicity = &order / form.group.order() / children.roots_on_component();
                families.push(Family { children, multiplicity });
                forms.push(form.codes);
            }
        }
        Ok(families)
    }

    fn at_full_length(&self, listed: &Code) -> Code {
        let Some(summand) = &self.summand else { return listed.clone() };
        let zeros = |length| vec![Element::ZERO; length];
        let left = listed.basis().iter().map(|row| [&row[..], &zeros(summand.length())].concat());
        let right = summand.basis().iter().map(|row| [&zeros(listed.length()), &row[..]].concat());
        Code::spanned_by(listed.field(), self.step.length, left.chain(right))
    }

    /// `code` with each set of its component's coordinates that has a smaller component put last.
    /// A second road also mixes the coordinates outside.
    fn placings(&self, code: &Code) -> Vec<Code> {
        let step = self.step;
        let longer = step.component + step.added;
        let start = step.length - longer;
        let outside = match self.goal.road {
            0 => Vec::from_iter(0..start),
            road => Draws::new(road).permutation(start),
        };
        let dimension = subcode_from(code, start).dimension();
        let subsets =
            (0u32..1 << longer).filter(|subset| subset.count_ones() as usize == step.component);
        let placing = |subset: u32| {
            let mut inside = Vec::from_iter(start..step.length);
            inside.sort_by_key(|column| subset >> (column - start) & 1);
            let sources = [&outside[..], &inside].concat();
            let map = Monomial::permutation(step.field, step.length, |i| sources[i]).inverse();
            code.image(|row| map.apply(row))
        };
        let has_component = |code: &Code| {
            subcode_from(code, step.length - step.component).dimension() + 1 == dimension
        };
        subsets.map(placing).filter(has_component).collect()
    }

    /// The class of a child that was kept. Under linear maps alone, a code with no component has one
    /// orbit for each coset of the field's automorphisms that its group has.
    pub(super) fn class(&self, kept: extremal_codes::building_up::Kept) -> Class {
        let (step, mut form) = (self.step, kept.canonical);
        let notion = step.equivalence();
        let (code, aut_order) = (form.codes.swap_remove(0), form.group.order().clone());
        let order =
            notion.linear().order(step.component) * notion.order(step.length - step.component);
        let powers = form.group.generators().iter().map(Semilinear::frobenius_power);
        let cosets = if step.component == 0 {
            powers.fold(step.field.degree(), |gcd, power| gcd.gcd(&power))
        } else {
            1
        };
        let size = order / &aut_order / cosets;
        let identity = Monomial::permutation(step.field, step.length, |i| i);
        let orbit = |power| {
            let code = if power == 0 {
                code.clone()
            } else {
                Semilinear::new(power, identity.clone()).image(&code)
            };
            Orbit { code, size: size.clone() }
        };
        let mut orbits = Vec::from_iter((0..cosets).map(orbit));
        orbits.sort_by(|a, b| a.code.basis().cmp(b.code.basis()));
        Class { code, distance: kept.distance, aut_order, orbits }
    }
}
