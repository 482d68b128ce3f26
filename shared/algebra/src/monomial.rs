//! Monomial maps: a permutation of the coordinates, with a non-zero scalar for each.

use crate::{Element, Field, InnerProduct, Subspace, Vector};

/// The map that multiplies coordinate i by `scalars[i]` and moves it to `images[i]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomial {
    field: Field,
    images: Vec<usize>,
    scalars: Vector,
}

impl Monomial {
    /// The map with `entry(i)` = (image, scalar) for each coordinate i. Panics unless the images
    /// form a permutation and no scalar is zero.
    pub fn new(field: Field, length: usize, entry: impl Fn(usize) -> (usize, Element)) -> Self {
        let (images, scalars): (Vec<_>, Vector) = (0..length).map(entry).unzip();
        assert!(is_permutation(&images), "the images are not a permutation");
        assert!(!scalars.contains(&Element::ZERO), "a scalar is zero");
        Self { field, images, scalars }
    }

    /// The permutation i ↦ `image(i)`.
    pub fn permutation(field: Field, length: usize, image: impl Fn(usize) -> usize) -> Self {
        Self::new(field, length, |i| (image(i), Element::ONE))
    }

    /// The right shift of cycles laid side by side, with each wrapped entry times `twist`.
    pub fn shift(field: Field, cycles: &[usize], twist: Element) -> Self {
        let mut entries = Vec::new();
        for &length in cycles {
            let start = entries.len();
            entries.extend((start + 1..start + length).map(|next| (next, Element::ONE)));
            entries.push((start, twist));
        }
        Self::new(field, entries.len(), |i| entries[i])
    }

    /// The field of the scalars.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The number of coordinates.
    pub fn length(&self) -> usize {
        self.images.len()
    }

    /// Where each coordinate goes.
    pub fn images(&self) -> &[usize] {
        &self.images
    }

    /// What each coordinate is multiplied by on its way.
    pub fn scalars(&self) -> &[Element] {
        &self.scalars
    }

    /// The image of `vector`.
    pub fn apply(&self, vector: &[Element]) -> Vector {
        let mut image = vec![Element::ZERO; self.length()];
        if self.field.order() == 2 {
            vector.iter().zip(&self.images).for_each(|(&entry, &target)| image[target] = entry);
            return image;
        }
        for ((&entry, &target), &scalar) in vector.iter().zip(&self.images).zip(&self.scalars) {
            image[target] = self.field.mul(scalar, entry);
        }
        image
    }

    /// This map, then `next`.
    pub fn then(&self, next: &Self) -> Self {
        assert_eq!(self.length(), next.length(), "the maps have different lengths");
        let scalars = self.images.iter().zip(&self.scalars);
        Self {
            field: self.field,
            images: self.images.iter().map(|&middle| next.images[middle]).collect(),
            scalars: scalars
                .map(|(&middle, &scalar)| self.field.mul(scalar, next.scalars[middle]))
                .collect(),
        }
    }

    /// The inverse map.
    pub fn inverse(&self) -> Self {
        let mut inverse = self.clone();
        for (i, (&image, &scalar)) in self.images.iter().zip(&self.scalars).enumerate() {
            inverse.images[image] = i;
            inverse.scalars[image] = self.field.inv(scalar);
        }
        inverse
    }

    /// The map g′ with ⟨ag, bg′⟩ = ⟨a, b⟩. It fixes the dual of each code that g fixes, and it is
    /// g itself when g is an isometry.
    pub fn contragredient(&self, product: InnerProduct) -> Self {
        Self::new(self.field, self.length(), |i| {
            (self.images[i], self.field.inv(self.field.conjugate(self.scalars[i], product)))
        })
    }

    /// Whether the map only multiplies every vector by one constant, and so fixes every code.
    pub fn is_scalar(&self) -> bool {
        self.images.iter().copied().eq(0..self.length())
            && self.scalars.iter().all(|&scalar| scalar == self.scalars[0])
    }

    /// Whether the map sends `code` to itself.
    pub fn fixes(&self, code: &Subspace) -> bool {
        code.basis().iter().all(|row| code.contains(&self.apply(row)))
    }

    /// The cycles, fixed points included, each from its least coordinate, in that order.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.length()];
        let mut cycles = Vec::new();
        for start in 0..self.length() {
            let mut cycle = Vec::new();
            let mut point = start;
            while !std::mem::replace(&mut seen[point], true) {
                cycle.push(point);
                point = self.images[point];
            }
            if !cycle.is_empty() {
                cycles.push(cycle);
            }
        }
        cycles
    }

    /// The span of `vectors` and all their images under powers of the map.
    pub fn span_of_orbits(&self, vectors: impl IntoIterator<Item = Vector>) -> Subspace {
        let mut span = Subspace::zero(self.field, self.length());
        for mut vector in vectors {
            while span.insert(vector.clone()) {
                vector = self.apply(&vector);
            }
        }
        span
    }
}

fn is_permutation(images: &[usize]) -> bool {
    let mut is_taken = vec![false; images.len()];
    images
        .iter()
        .all(|&image| is_taken.get_mut(image).is_some_and(|taken| !std::mem::replace(taken, true)))
}
