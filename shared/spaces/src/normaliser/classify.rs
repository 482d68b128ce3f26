//! The class of a match, and its orbit under the normaliser.

use std::collections::{HashSet, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};

use extremal_algebra::{Element, Monomial};
use extremal_codes::Code;
use extremal_codes::equivalence::{
    Canonical, Equivalence, EquivalenceError, Options, Semilinear, canonical_tuple,
};
use num_bigint::BigUint;

use super::Symmetries;
use super::wreath::Wreath;
use crate::Space;
use crate::search::{Class, Orbit, scatter};

/// How many images of a match are looked at for one that comes before it.
const MAX_IMAGES: usize = 1 << 13;
/// σ's conjugates are listed in a group up to this order, and up to this number.
const MAX_LISTED_GROUP: u32 = 1 << 18;
const MAX_CONJUGATES: usize = 1 << 13;

/// Whether `code` has to be classified, when the search meets all its images under `group`. The first of
/// an orbit, in an order that scatters neighbours, always has to be.
pub(crate) fn may_be_first(code: &Code, group: &[Monomial], stop: &AtomicBool) -> bool {
    let image = |code: &Code, map: &Monomial| {
        let image = code.image(|row| map.apply(row));
        (scatter(&image), image)
    };
    is_least((scatter(code), code.clone()), group, image, stop)
}

/// Whether none of the nearer images of a point has a lower hash. Points come after their hashes.
pub(crate) fn is_least<P, M>(
    (own, point): (u64, P),
    group: &[M],
    image: impl Fn(&P, &M) -> (u64, P),
    stop: &AtomicBool,
) -> bool {
    let mut seen = foldhash::HashSet::from_iter([own]);
    let mut queue = VecDeque::from([point]);
    while let Some(next) = queue.pop_front() {
        for (hash, image) in group.iter().map(|map| image(&next, map)) {
            if hash < own {
                return false;
            } else if seen.insert(hash) {
                queue.push_back(image);
            }
        }
        if seen.len() >= MAX_IMAGES || stop.load(Ordering::Relaxed) {
            break;
        }
    }
    true
}

/// The class of `code`, with the one orbit that holds it.
pub(crate) fn class_of(
    space: &Space,
    symmetries: &Symmetries,
    (code, distance): (&Code, usize),
    stop: &AtomicBool,
) -> Result<Class, EquivalenceError> {
    let notion = space.equivalence();
    let mut known: Vec<Semilinear> = space.generators().into_iter().map(Into::into).collect();
    known.retain(|map| notion.contains(map));
    let kernel = symmetries.normaliser.kernel;
    let options = Options { known: &known, stop: Some(stop), kernel, ..Options::default() };
    let mut canonical = canonical_tuple(&[code], notion, &options)?;
    let orbit = match by_conjugacy(symmetries, notion, &canonical) {
        Some(orbit) => orbit,
        None => {
            let form = symmetries.normaliser.form(code, stop)?;
            Orbit { code: form.code, size: form.orbit }
        }
    };
    let aut_order = canonical.group.order().clone();
    Ok(Class { code: canonical.codes.swap_remove(0), distance, aut_order, orbits: vec![orbit] })
}

/// The orbit from the code's own group, which saves a canonical form for each multiplier. The
/// orbits in a class answer to the conjugacy classes in that group of the set of σ's multiples, and
/// a code's stabiliser in the normaliser is that of the set in its group.
fn by_conjugacy(
    symmetries: &Symmetries,
    notion: Equivalence,
    canonical: &Canonical,
) -> Option<Orbit> {
    let (wreath, normaliser) = (symmetries.wreath.as_ref()?, &symmetries.normaliser);
    if notion != notion.linear() || *canonical.group.order() > MAX_LISTED_GROUP.into() {
        return None;
    }
    let conjugate = |map: &Monomial, by: &Monomial| by.inverse().then(map).then(by);
    let label = canonical.map.monomial();
    let generators = canonical.group.generators().iter().map(|g| conjugate(g.monomial(), label));
    let generators: Vec<_> = generators.map(|map| (map.inverse(), map)).collect();
    let multiples = |by: &Monomial| conjugate(&conjugate(&wreath.shift, by), label);
    let multiples: Vec<Monomial> = normaliser.multipliers.all.iter().map(multiples).collect();
    let mut conjugates = HashSet::new();
    for multiple in multiples {
        let (mut pending, before) = (vec![multiple], conjugates.len());
        while let Some(map) = pending.pop() {
            if conjugates.len() > before + MAX_CONJUGATES {
                return None;
            } else if !conjugates.contains(&map) {
                pending.extend(generators.iter().map(|(back, by)| back.then(&map).then(by)));
                conjugates.insert(map);
            }
        }
    }
    let least = conjugates.iter().min_by_key(|map| (map.images(), map.scalars()))?;
    let onto = onto_shift(least, wreath);
    let sets = BigUint::from(conjugates.len() / normaliser.multipliers.all.len());
    Some(Orbit {
        code: canonical.code().image(|row| onto.apply(row)),
        size: &normaliser.order * sets / canonical.group.order(),
    })
}

/// An equivalence that conjugates `map` to σ, given that there is one.
fn onto_shift(map: &Monomial, wreath: &Wreath) -> Monomial {
    let (field, shift) = (map.field(), &wreath.shift);
    let [from, onto] = [map, shift].map(|map| {
        let mut cycles = map.cycles();
        cycles.sort_by_key(Vec::len);
        cycles
    });
    let mut entries = vec![(0, Element::ONE); map.length()];
    for (from, onto) in from.iter().zip(&onto) {
        let mut scalar = Element::ONE;
        for (&point, &image) in from.iter().zip(onto) {
            entries[point] = (image, scalar);
            scalar = field.div(field.mul(scalar, shift.scalars()[image]), map.scalars()[point]);
        }
    }
    Monomial::new(field, map.length(), |i| entries[i])
}
