//! Canonical augmentation (McKay) for a code that is built up plane by plane.
//!
//! A *marking* is a plane with one of the images of X in it. Each gives the code a parent, and the code
//! is kept only as the child of its canonical one. Light words decide most cases without a form.

use std::sync::atomic::AtomicBool;

use extremal_algebra::{Element, Monomial, Subspace, Vector, weight};
use extremal_codes::Table;
use extremal_codes::distance::{Lister, Unlisted};
use foldhash::HashMap;

use crate::normaliser::Form;
use crate::search::mix;
use crate::tower::Halt;

/// How many light words are enough to tell the markings apart, and the most that are listed.
const MIN_WORDS: usize = 6;
const MAX_WORDS: usize = 1 << 10;

pub(super) struct Markings {
    /// Plane by plane, each from its own X.
    pub(super) all: Vec<Subspace>,
    pub(super) per_plane: usize,
    /// The coordinates of each plane, in the order of the first one's.
    pub(super) points: Vec<Vec<usize>>,
    /// The marking in which a seed lies, by its entries on those.
    pub(super) of_seed: HashMap<Vector, usize>,
}

impl Markings {
    /// The markings on the first `planes` that have the greatest invariant, if the last plane's X is
    /// among them. The code's seeds are spanned by the first rows of a table, and their light words are
    /// looked for from the first of the `weights` on.
    pub(super) fn rivals(
        &self,
        (seeds, planes): ((&Table, usize), usize),
        weights: impl Iterator<Item = usize>,
        lister: &mut Lister,
        stop: &AtomicBool,
    ) -> Result<Option<Vec<usize>>, Halt> {
        let mut words = Vec::new();
        for heaviest in weights {
            match lister.list(seeds, heaviest, MAX_WORDS, stop) {
                Ok(light) => words = light,
                Err(Unlisted::Interrupted) => return Err(Halt::Stopped),
                Err(_) => break,
            }
            if words.len() >= MIN_WORDS {
                break;
            }
        }
        let invariants = self.invariants(&words, planes);
        let greatest = invariants.iter().max();
        let rivals = (0..invariants.len()).filter(|&it| Some(&invariants[it]) == greatest);
        Ok((Some(&invariants[self.own(planes)]) == greatest).then(|| rivals.collect()))
    }

    fn own(&self, planes: usize) -> usize {
        (planes - 1) * self.per_plane
    }

    /// Two rounds of colour refinement between the words and the markings that they meet.
    fn invariants(&self, words: &[Vector], planes: usize) -> Vec<u64> {
        let mut entries = Vec::<Element>::new();
        let mut met_by = |word: &Vector| {
            let met = self.points[..planes].iter().enumerate().filter_map(|(plane, points)| {
                entries.clear();
                entries.extend(points.iter().map(|&point| word[point]));
                Some(plane * self.per_plane + self.of_seed.get(&entries)?)
            });
            Vec::from_iter(met)
        };
        let words = Vec::from_iter(words.iter().map(|word| (weight(word), met_by(word))));
        let mut invariants = vec![0u64; planes * self.per_plane];
        for _ in 0..2 {
            let before = invariants.clone();
            for (weight, met) in &words {
                let around = met.iter().fold(0u64, |sum, &it| sum.wrapping_add(mix(0, before[it])));
                let hash = mix(around, *weight as u64);
                met.iter().for_each(|&it| invariants[it] = invariants[it].wrapping_add(hash));
            }
        }
        invariants
    }

    /// Whether the code's stabiliser takes the last plane's X to the rival that is least in its form.
    pub(super) fn is_canonical(&self, rivals: &[usize], planes: usize, form: &Form) -> bool {
        let image = |marking: usize, map: &Monomial| self.all[marking].image(|row| map.apply(row));
        let least = rivals.iter().min_by_key(|&&it| image(it, &form.map).basis().to_vec());
        let mut orbit = vec![self.own(planes)];
        let mut next = 0;
        while next < orbit.len() && orbit.len() < rivals.len() {
            for map in &form.group {
                let image = image(orbit[next], map);
                let new = rivals.iter().find(|&it| self.all[*it] == image && !orbit.contains(it));
                orbit.extend(new);
            }
            next += 1;
        }
        least.is_some_and(|least| orbit.contains(least))
    }
}
