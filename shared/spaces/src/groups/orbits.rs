//! The orbits of some permutations, and the maps between orbits that commute with them.
//!
//! Such a map is determined on a whole orbit by the image of one point. So the centraliser is the
//! product, over the kinds of orbit, of the wreath products of one orbit's automorphisms.

use num_bigint::BigUint;

use super::Permutation;

/// The orbits, by their least points. Each point but the first of an orbit is the image of an earlier
/// one, so the orbits of one permutation are its cycles in order.
pub(crate) fn orbits(generators: &[Permutation]) -> Vec<Vec<usize>> {
    let mut is_seen = vec![false; generators[0].degree()];
    let firsts = 0..is_seen.len();
    let orbits = firsts.map(|first| orbit(generators, first, &mut is_seen));
    orbits.filter(|orbit| !orbit.is_empty()).collect()
}

fn orbit(generators: &[Permutation], first: usize, is_seen: &mut [bool]) -> Vec<usize> {
    let mut is_new = |point: &usize| !std::mem::replace(&mut is_seen[*point], true);
    let mut orbit = Vec::from_iter(Some(first).filter(&mut is_new));
    let mut next = 0;
    while let Some(&point) = orbit.get(next) {
        orbit.extend(generators.iter().map(|generator| generator.image(point)).filter(&mut is_new));
        next += 1;
    }
    orbit
}

/// The bijections from an `orbit` of `from` onto a `target` orbit of `onto` that turn the one list of
/// permutations into the other. Each is the images of the orbit's points, in their order.
pub(crate) fn isomorphisms<'a>(
    (from, orbit): (&'a [Permutation], &'a [usize]),
    (onto, target): (&'a [Permutation], &'a [usize]),
) -> impl Iterator<Item = Vec<usize>> + 'a {
    let extend = move |&first: &usize| {
        let mut images = vec![None; from[0].degree()];
        images[orbit[0]] = Some(first);
        for &point in orbit {
            for (source, target) in from.iter().zip(onto) {
                let image = target.image(images[point]?);
                (*images[source.image(point)].get_or_insert(image) == image).then_some(())?;
            }
        }
        orbit.iter().map(|&point| images[point]).collect()
    };
    target.iter().filter(move |_| orbit.len() == target.len()).filter_map(extend)
}

/// The members of the centraliser that move only `orbit`, from the identity.
pub(crate) fn orbit_automorphisms(generators: &[Permutation], orbit: &[usize]) -> Vec<Permutation> {
    let extended = |images: Vec<usize>| {
        let place = |point| orbit.iter().position(|&other| other == point);
        Permutation::new(generators[0].degree(), |point| place(point).map_or(point, |i| images[i]))
    };
    isomorphisms((generators, orbit), (generators, orbit)).map(extended).collect()
}

/// A permutation that conjugates each of `from` to the one in its place in `onto`, if there is one.
pub(crate) fn conjugator(from: &[Permutation], onto: &[Permutation]) -> Option<Permutation> {
    let mut targets = orbits(onto);
    let mut images = vec![0; from[0].degree()];
    for orbit in orbits(from) {
        let (place, matched) = targets.iter().enumerate().find_map(|(place, target)| {
            Some((place, isomorphisms((from, &orbit), (onto, target)).next()?))
        })?;
        targets.swap_remove(place);
        orbit.iter().zip(matched).for_each(|(&point, image)| images[point] = image);
    }
    Some(Permutation::new(images.len(), |point| images[point]))
}

/// The order of the centraliser in the symmetric group.
pub(crate) fn centraliser_order(generators: &[Permutation]) -> BigUint {
    let orbits = orbits(generators);
    let maps_onto_earlier = |(index, orbit): (usize, &Vec<usize>)| -> usize {
        let maps =
            |target: &Vec<usize>| isomorphisms((generators, orbit), (generators, target)).count();
        orbits[..=index].iter().map(maps).sum()
    };
    orbits.iter().enumerate().map(maps_onto_earlier).product()
}

/// How many orbits there are on ordered pairs of points, and how many of them are their own reverses.
pub(crate) fn orbitals(generators: &[Permutation]) -> (usize, usize) {
    let degree = generators[0].degree();
    let mut numbers = vec![None; degree * degree];
    let (mut all, mut self_paired) = (0, 0);
    for first in 0..numbers.len() {
        if numbers[first].is_some() {
            continue;
        }
        let mut pending = vec![(first / degree, first % degree)];
        while let Some((a, b)) = pending.pop() {
            if numbers[a * degree + b].replace(all).is_none() {
                pending.extend(generators.iter().map(|map| (map.image(a), map.image(b))));
            }
        }
        self_paired += usize::from(numbers[first % degree * degree + first / degree] == Some(all));
        all += 1;
    }
    (all, self_paired)
}
