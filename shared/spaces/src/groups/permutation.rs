//! Permutations, and the elements of the group that some generate.

use extremal_algebra::{Field, Monomial};
use foldhash::HashSet;

/// A permutation of the points from 0 on, which acts on the right.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Permutation(Box<[u16]>);

impl Permutation {
    pub(crate) fn new(degree: usize, image: impl Fn(usize) -> usize) -> Self {
        Self((0..degree).map(|point| image(point) as u16).collect())
    }

    pub(crate) fn identity(degree: usize) -> Self {
        Self::new(degree, |point| point)
    }

    /// What `map` does to the coordinates, whatever its scalars.
    pub(crate) fn of(map: &Monomial) -> Self {
        Self::new(map.length(), |point| map.images()[point])
    }

    pub(crate) fn monomial(&self, field: Field) -> Monomial {
        Monomial::permutation(field, self.degree(), |point| self.image(point))
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn image(&self, point: usize) -> usize {
        self.0[point].into()
    }

    pub(crate) fn images(&self) -> Vec<usize> {
        self.0.iter().map(|&image| image.into()).collect()
    }

    pub(crate) fn then(&self, next: &Self) -> Self {
        Self(self.0.iter().map(|&middle| next.0[usize::from(middle)]).collect())
    }

    /// `by`⁻¹ · this · `by`.
    pub(crate) fn conjugate(&self, by: &Self) -> Self {
        let mut images = self.0.clone();
        for (&from, &to) in by.0.iter().zip(&self.0) {
            images[usize::from(from)] = by.0[usize::from(to)];
        }
        Self(images)
    }

    pub(crate) fn commutes_with(&self, other: &Self) -> bool {
        (0..self.degree()).all(|at| other.image(self.image(at)) == self.image(other.image(at)))
    }

    pub(crate) fn fixed_points(&self) -> usize {
        (0..self.degree()).filter(|&point| self.image(point) == point).count()
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.fixed_points() == self.degree()
    }

    /// The lengths of the cycles, ascending.
    pub(crate) fn cycle_lengths(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.degree()];
        let mut lengths = Vec::new();
        for start in 0..self.degree() {
            let (mut point, mut length) = (start, 0);
            while !std::mem::replace(&mut is_seen[point], true) {
                point = self.image(point);
                length += 1;
            }
            lengths.extend((length > 0).then_some(length));
        }
        lengths.sort_unstable();
        lengths
    }

    /// The action on `blocks`, which it must permute.
    pub(crate) fn on_blocks(&self, blocks: &[Vec<usize>]) -> Self {
        let holder = |point| blocks.iter().position(|block| block.contains(&point));
        Self::new(blocks.len(), |block| {
            holder(self.image(blocks[block][0])).expect("the blocks are permuted")
        })
    }
}

/// The elements of the group, from the identity, unless they are more than `most`. There must be a
/// generator.
pub(crate) fn elements(generators: &[Permutation], most: usize) -> Option<Vec<Permutation>> {
    Some(first_elements(generators, most + 1)).filter(|elements| elements.len() <= most)
}

/// Up to `most` elements of the group, by the length of their words in the generators.
pub(crate) fn first_elements(generators: &[Permutation], most: usize) -> Vec<Permutation> {
    let mut elements = vec![Permutation::identity(generators[0].degree())];
    let mut seen = HashSet::from_iter(elements.clone());
    let mut next = 0;
    while next < elements.len() && elements.len() < most {
        for generator in generators {
            let product = elements[next].then(generator);
            if !seen.contains(&product) {
                seen.insert(product.clone());
                elements.push(product);
            }
        }
        next += 1;
    }
    elements.truncate(most);
    elements
}
