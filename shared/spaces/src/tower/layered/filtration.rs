//! The filtration of GF(q)ⁿ by a [normal subgroup](super::normal) P of the group.
//!
//! Let N be the ideal that the 1 − τ generate, for τ in P. The *layers* W₀ ⊂ W₁ ⊂ … are the images of
//! its powers, from the last that is not zero, with the fixed points of P put in at the middle. For an
//! involution they make a layer of their own. The layers are submodules, and the dual of the i-th
//! from the bottom is the i-th from the top, counted below the whole space (`docs/method.md`,
//! section 2).

use extremal_algebra::{Element, Field, InnerProduct, Monomial, Subspace, Vector};

use super::normal::Normal;
use crate::Space;

/// The layers, and the coordinates that they are read in.
pub(super) struct Filtration {
    pub(super) field: Field,
    pub(super) product: InnerProduct,
    /// Of the group, σ first.
    pub(super) generators: Vec<Monomial>,
    pub(super) normal: Normal,
    layers: Vec<Subspace>,
}

impl Filtration {
    /// `None` unless the group has a normal subgroup that fits.
    pub(super) fn of(space: &Space) -> Option<Self> {
        let mut filtration = Self {
            field: space.field(),
            product: space.product(),
            generators: space.generators(),
            normal: Normal::of(space)?,
            layers: Vec::new(),
        };
        filtration.layers = filtration.build_layers();
        Some(filtration)
    }

    fn build_layers(&self) -> Vec<Subspace> {
        let mut layers: Vec<Subspace> = Vec::new();
        let mut layer = Subspace::zero(self.field, self.length());
        for power in (0..=self.last_power()).rev() {
            let firsts = self.cycles().iter().map(|cycle| self.unit(cycle[0]));
            layer = layer.with(firsts.flat_map(|first| self.lower(&first, power)));
            if power == self.last_power().div_ceil(2) {
                layers.extend(self.is_by_involution().then(|| layer.clone()));
                layer = layer.with(self.fixed_points().iter().map(|&point| self.unit(point)));
            }
            layers.push(layer.clone());
        }
        layers
    }

    pub(super) fn length(&self) -> usize {
        self.generators[0].length()
    }

    pub(super) fn cycles(&self) -> &[Vec<usize>] {
        &self.normal.cycles
    }

    pub(super) fn fixed_points(&self) -> &[usize] {
        &self.normal.fixed_points
    }

    /// The order of P.
    pub(super) fn cycle_length(&self) -> usize {
        self.cycles()[0].len()
    }

    pub(super) fn is_by_involution(&self) -> bool {
        self.cycle_length() == 2
    }

    /// Whether P is the whole group, and has one generator.
    pub(super) fn has_prime_order(&self) -> bool {
        let orbits = self.cycles().len() + self.fixed_points().len();
        matches!(&self.generators[..], [shift] if shift.cycles().len() == orbits)
    }

    /// The last power of N that is not zero.
    fn last_power(&self) -> usize {
        self.normal.generators.len() * (self.field.characteristic() - 1)
    }

    pub(super) fn layer(&self, index: usize) -> &Subspace {
        &self.layers[index]
    }

    /// The index of the whole space.
    pub(super) fn top(&self) -> usize {
        self.layers.len() - 1
    }

    /// The index of the layer that brings in the fixed points.
    pub(super) fn middle(&self) -> usize {
        self.top() / 2
    }

    /// The entries of `word` on a cycle, scaled so that P only permutes them.
    pub(super) fn on_cycle(&self, word: &[Element], cycle: &[usize]) -> Vector {
        let mut scale = Element::ONE;
        let entry = |&point: &usize| {
            let entry = self.field.div(word[point], scale);
            scale = self.field.mul(scale, self.normal.generators[0].scalars()[point]);
            entry
        };
        cycle.iter().map(entry).collect()
    }

    /// A basis of the words on one cycle in a layer below the middle, where each power of N has one.
    pub(super) fn cycle_basis(&self, cycle: &[usize], layer: usize) -> Vec<Vector> {
        (0..=layer)
            .flat_map(|up| self.lower(&self.unit(cycle[0]), self.last_power() - up))
            .collect()
    }

    fn unit(&self, point: usize) -> Vector {
        let mut unit = vec![Element::ZERO; self.length()];
        unit[point] = Element::ONE;
        unit
    }

    /// The images of `word` under generators of this power of N.
    pub(super) fn lower(&self, word: &[Element], power: usize) -> Vec<Vector> {
        let lowered = |mut word: Vector, tau: &Monomial| {
            let turned = tau.apply(&word);
            self.field.add_scaled(&mut word, self.field.neg(Element::ONE), &turned);
            word
        };
        match &self.normal.generators[..] {
            four_group @ [_, _] if power == 1 => {
                four_group.iter().map(|tau| lowered(word.to_vec(), tau)).collect()
            }
            all => vec![all.iter().cycle().take(power).fold(word.to_vec(), lowered)],
        }
    }

    /// The image of a submodule under this power of N.
    pub(super) fn lowered(&self, module: &Subspace, power: usize) -> Subspace {
        let words = module.basis().iter().flat_map(|word| self.lower(word, power));
        Subspace::spanned_by(self.field, self.length(), words)
    }

    /// A code with the same stabiliser as `module`, which holds this `layer` below the middle. If P is
    /// cyclic it is smaller, and its canonical form is quicker.
    pub(super) fn modulo(&self, module: &Subspace, layer: usize) -> Subspace {
        if self.normal.generators.len() > 1 {
            return module.clone();
        }
        module.image(|word| {
            let mut image = self.lower(word, layer + 1).swap_remove(0);
            self.fixed_points().iter().for_each(|&point| image[point] = word[point]);
            image
        })
    }

    /// The subspace of the bottom layer that has the entries of `code` on the cycles.
    pub(super) fn in_bottom_layer(&self, code: &Subspace) -> Subspace {
        let firsts: Vec<usize> = self.cycles().iter().map(|cycle| cycle[0]).collect();
        self.lowered(&self.placed(code, &firsts), self.last_power())
    }

    /// `code` on these points, with zeros elsewhere.
    pub(super) fn placed(&self, code: &Subspace, points: &[usize]) -> Subspace {
        let place = |row: &Vector| {
            let mut word = vec![Element::ZERO; self.length()];
            points.iter().zip(row).for_each(|(&point, &entry)| word[point] = entry);
            word
        };
        Subspace::spanned_by(self.field, self.length(), code.basis().iter().map(place))
    }
}
