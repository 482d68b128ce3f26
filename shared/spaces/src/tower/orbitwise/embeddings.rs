//! The codes of a space in one class, from the class's own group.
//!
//! The codes that are equivalent to C and that G fixes answer to the tuples in Aut C that are
//! conjugate to G's generators. Tuples that are conjugate in Aut C give one orbit of the centraliser Z
//! of G, and its stabilisers are as large as the tuple's centraliser in Aut C.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Monomial};
use extremal_codes::Code;
use extremal_codes::equivalence::{Options, canonical_tuple};

use super::plan::Plan;
use crate::groups::{Permutation, conjugator, elements};
use crate::search::{Class, Tally, with_conjugates};
use crate::tower::matches::Matches;
use crate::tower::{Halt, check};

/// The most elements of a code's group that are listed.
pub(super) const MAX_ORDER: usize = 1 << 18;

/// Monomial maps as permutations of the allowed multiples of the unit vectors.
struct Points(Vec<Element>);

impl Points {
    fn permutation(&self, map: &Monomial) -> Permutation {
        let Self(scalars) = self;
        let count = scalars.len();
        Permutation::new(map.length() * count, |point| {
            let scalar = map.field().mul(scalars[point % count], map.scalars()[point / count]);
            let place = scalars.iter().position(|&other| other == scalar);
            map.images()[point / count] * count + place.expect("the map is an equivalence")
        })
    }

    fn image(&self, code: &Code, permutation: &Permutation) -> Code {
        let Self(scalars) = self;
        let count = scalars.len();
        let map = Monomial::new(code.field(), code.length(), |i| {
            let point = permutation.image(i * count);
            (point / count, scalars[point % count])
        });
        code.image(|row| map.apply(row))
    }
}

/// The tuples in one group.
struct Tuples<'a> {
    /// Multiplication by a scalar, which marks a permutation as monomial, and then the generators.
    wanted: &'a [Permutation],
    /// For each of those, the elements that have its cycle lengths.
    alike: Vec<Vec<&'a Permutation>>,
    /// For each class of tuples, a map that makes it the wanted one, and its centraliser's order.
    found: Vec<(Permutation, usize)>,
    stop: &'a AtomicBool,
}

pub(super) fn tally(
    plan: &Plan,
    class: &Class,
    matches: &mut Matches,
    stop: &AtomicBool,
) -> Result<Tally, Halt> {
    let Plan { space, symmetries, .. } = plan;
    let notion = space.equivalence().linear();
    let points = Points(notion.scalars().collect());
    let scaling =
        Monomial::new(space.field(), space.length(), |i| (i, points.0[1 % points.0.len()]));
    let maps = [scaling].into_iter().chain(space.generators());
    let wanted = Vec::from_iter(maps.map(|map| points.permutation(&map)));
    let options = Options { stop: Some(stop), kernel: Some(plan.kernel), ..Options::default() };
    let mut seen = HashSet::new();
    let mut tally = Tally::default();
    for code in with_conjugates(space, vec![class.code.clone()]) {
        let form = canonical_tuple(&[&code], notion, &options)?;
        if !seen.insert(form.codes) {
            continue;
        }
        let generators = form.group.generators().iter().map(|it| points.permutation(it.monomial()));
        let generators = Vec::from_iter(generators.chain([wanted[0].clone()]));
        let group = elements(&generators, MAX_ORDER).ok_or(Halt::TooLarge)?;
        for (map, centraliser) in Tuples::classes(&wanted, &group, stop)? {
            let fixed = (&points.image(&code, &map), class.distance);
            let orbit_size = &symmetries.normaliser.order / centraliser;
            tally
                .merge(matches.tally(fixed, Some(symmetries), stop)?.times(&orbit_size), plan.goal);
        }
    }
    Ok(tally)
}

impl<'a> Tuples<'a> {
    fn classes(
        wanted: &'a [Permutation],
        group: &'a [Permutation],
        stop: &'a AtomicBool,
    ) -> Result<Vec<(Permutation, usize)>, Halt> {
        let types = Vec::from_iter(wanted.iter().map(Permutation::cycle_lengths));
        let mut alike = vec![Vec::new(); wanted.len()];
        for element in group {
            let own = element.cycle_lengths();
            let lists = alike.iter_mut().zip(&types).filter(|(_, lengths)| **lengths == own);
            lists.for_each(|(list, _)| list.push(element));
        }
        let mut tuples = Self { wanted, alike, found: Vec::new(), stop };
        tuples.extend(&mut vec![wanted[0].clone()], &Vec::from_iter(group))?;
        Ok(tuples.found)
    }

    /// Goes on from a `tuple` with one element for each orbit of its `centraliser`.
    fn extend(
        &mut self,
        tuple: &mut Vec<Permutation>,
        centraliser: &[&Permutation],
    ) -> Result<(), Halt> {
        let place = tuple.len();
        let mut met = foldhash::HashSet::default();
        for next in self.alike[place].clone() {
            check(self.stop)?;
            if met.contains(next) {
                continue;
            }
            tuple.push(next.clone());
            if let Some(map) = conjugator(tuple, &self.wanted[..=place]) {
                met.extend(centraliser.iter().map(|by| next.conjugate(by)));
                let commuting = centraliser.iter().copied().filter(|it| it.commutes_with(next));
                let commuting = Vec::from_iter(commuting);
                match place + 1 == self.wanted.len() {
                    true => self.found.push((map, commuting.len())),
                    false => self.extend(tuple, &commuting)?,
                }
            }
            tuple.pop();
        }
        Ok(())
    }
}
