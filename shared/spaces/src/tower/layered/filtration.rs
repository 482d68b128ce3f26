//! The filtration of GF(q)ⁿ by τ, the power of σ whose order is the characteristic p.
//!
//! Put N = 1 − τ. Then Nᵖ = 0, and each cycle of τ is one Jordan block of N, of size p. The
//! *layers* W₀ ⊂ W₁ ⊂ … are the images of Nᵖ⁻¹, Nᵖ⁻², …, with the fixed points of τ put in at the
//! middle. For p = 2 they make a layer of their own. The layers are submodules, and the dual of the
//! i-th from the bottom is the i-th from the top, counted below the whole space (`docs/method.md`,
//! section 2).

use extremal_algebra::{Element, Field, InnerProduct, Monomial, Subspace, Vector};
use num_integer::Integer;

use crate::{Duality, Space, SpaceFlags};

/// The layers, and the coordinates that they are read in.
pub(super) struct Filtration {
    pub(super) field: Field,
    pub(super) product: InnerProduct,
    pub(super) shift: Monomial,
    tau: Monomial,
    /// The cycles of τ, in the order of the coordinates of a residue.
    pub(super) cycles: Vec<Vec<usize>>,
    /// The fixed points of τ, cycle of σ by cycle of σ.
    pub(super) fixed_points: Vec<usize>,
    /// How σ acts on the cycles of τ, and on its fixed points.
    pub(super) on_cycles: Action,
    pub(super) on_fixed_points: Action,
    layers: Vec<Subspace>,
}

/// A monomial map with its cycles side by side, the longest first.
#[derive(Clone, Debug)]
pub(super) struct Action {
    pub(super) lengths: Vec<usize>,
    pub(super) twist: Element,
}

impl Action {
    /// The codes that this map fixes, over the field of `like` and with its inner product.
    pub(super) fn space(&self, like: &Space, duality: Duality) -> Option<Space> {
        let lengths: Vec<String> = self.lengths.iter().map(usize::to_string).collect();
        let flags = SpaceFlags {
            field: Some(like.field().order() as u64),
            hermitian: like.product() == InnerProduct::Hermitian,
            cycles: Some(lengths.join(",")),
            twist: Some(self.twist.to_string()),
            duality: Some(duality.to_string()),
            ..SpaceFlags::default()
        };
        flags.parse().ok()
    }

    /// The action of a map from [`Monomial::shift`], or of a permutation.
    pub(super) fn of(shift: &Monomial) -> Self {
        let cycles = shift.cycles();
        let last = cycles[0][cycles[0].len() - 1];
        Self { lengths: cycles.iter().map(Vec::len).collect(), twist: shift.scalars()[last] }
    }
}

impl Filtration {
    /// `None` unless the characteristic divides the length of a cycle of σ.
    pub(super) fn of(space: &Space) -> Option<Self> {
        let field = space.field();
        let p = field.characteristic();
        let shift = space.shift();
        let twist = Action::of(&shift).twist;
        let mut all = shift.cycles();
        all.sort_by_key(|cycle| std::cmp::Reverse(cycle.len()));
        let turns = (1..).find(|&power| field.pow(twist, power) == Element::ONE)?;
        let order = all.iter().fold(1u128, |order, cycle| order.lcm(&(cycle.len() as u128)));
        if order % p as u128 != 0 {
            return None;
        }
        let tau = power(&shift, order * turns as u128 / p as u128);
        let (moved, fixed): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|cycle| tau.images()[cycle[0]] != cycle[0]);
        let firsts = moved.iter().flat_map(|cycle| &cycle[..cycle.len() / p]);
        let cycle_of = |&first: &usize| {
            std::iter::successors(Some(first), |&point| Some(tau.images()[point])).take(p).collect()
        };
        let mut filtration = Self {
            field,
            product: space.product(),
            cycles: firsts.map(cycle_of).collect(),
            fixed_points: fixed.concat(),
            on_cycles: Action {
                lengths: moved.iter().map(|cycle| cycle.len() / p).collect(),
                twist: field.units().find(|&root| field.pow(root, p) == twist)?,
            },
            on_fixed_points: Action { lengths: fixed.iter().map(Vec::len).collect(), twist },
            layers: Vec::new(),
            shift,
            tau,
        };
        filtration.layers = filtration.build_layers();
        Some(filtration)
    }

    fn build_layers(&self) -> Vec<Subspace> {
        let p = self.field.characteristic();
        let mut layers: Vec<Subspace> = Vec::new();
        let mut layer = Subspace::zero(self.field, self.length());
        for power in (0..p).rev() {
            let firsts = self.cycles.iter().map(|cycle| self.unit(cycle[0]));
            layer = layer.with(firsts.map(|first| self.lower(&first, power)));
            if power == p / 2 {
                layers.extend((p == 2).then(|| layer.clone()));
                layer = layer.with(self.fixed_points.iter().map(|&point| self.unit(point)));
            }
            layers.push(layer.clone());
        }
        layers
    }

    pub(super) fn length(&self) -> usize {
        self.shift.length()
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

    /// The entries of `word` on a cycle of τ, scaled so that τ only turns them.
    pub(super) fn on_cycle(&self, word: &[Element], cycle: &[usize]) -> Vector {
        let mut scale = Element::ONE;
        let entry = |&point: &usize| {
            let entry = self.field.div(word[point], scale);
            scale = self.field.mul(scale, self.tau.scalars()[point]);
            entry
        };
        cycle.iter().map(entry).collect()
    }

    /// A basis of the words on one cycle in a layer below the middle.
    pub(super) fn cycle_basis(&self, cycle: &[usize], layer: usize) -> Vec<Vector> {
        (0..=layer).map(|up| self.lower(&self.unit(cycle[0]), cycle.len() - 1 - up)).collect()
    }

    fn unit(&self, point: usize) -> Vector {
        let mut unit = vec![Element::ZERO; self.length()];
        unit[point] = Element::ONE;
        unit
    }

    /// The image of `word` under this power of N.
    pub(super) fn lower(&self, word: &[Element], power: usize) -> Vector {
        let minus_one = self.field.neg(Element::ONE);
        (0..power).fold(word.to_vec(), |mut word, _| {
            let turned = self.tau.apply(&word);
            self.field.add_scaled(&mut word, minus_one, &turned);
            word
        })
    }

    /// A smaller code with the same stabiliser in the centraliser as `module`, which holds this
    /// `layer` below the middle. Its canonical form is quicker.
    pub(super) fn modulo(&self, module: &Subspace, layer: usize) -> Subspace {
        module.image(|word| {
            let mut image = self.lower(word, layer + 1);
            self.fixed_points.iter().for_each(|&point| image[point] = word[point]);
            image
        })
    }

    /// The subspace of the bottom layer that has the entries of `code` on the cycles.
    pub(super) fn in_bottom_layer(&self, code: &Subspace) -> Subspace {
        let firsts: Vec<usize> = self.cycles.iter().map(|cycle| cycle[0]).collect();
        let depth = self.field.characteristic() - 1;
        self.placed(code, &firsts).image(|word| self.lower(word, depth))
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

    /// For each cycle of σ that τ moves, the map that is τ there and the identity elsewhere.
    pub(super) fn rotations(&self) -> Vec<Monomial> {
        let moved = |cycle: &Vec<usize>| self.tau.images()[cycle[0]] != cycle[0];
        let rotation = |cycle: Vec<usize>| {
            Monomial::new(self.field, self.length(), |i| match cycle.contains(&i) {
                true => (self.tau.images()[i], self.tau.scalars()[i]),
                false => (i, Element::ONE),
            })
        };
        self.shift.cycles().into_iter().filter(moved).map(rotation).collect()
    }
}

fn power(map: &Monomial, exponent: u128) -> Monomial {
    let identity = Monomial::permutation(map.field(), map.length(), |i| i);
    (0..u128::BITS - exponent.leading_zeros()).rev().fold(identity, |power, bit| {
        let square = power.then(&power);
        if exponent >> bit & 1 == 1 { square.then(map) } else { square }
    })
}
