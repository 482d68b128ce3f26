//! A block, built cycle by cycle.
//!
//! The words of the block that vanish past the first m cycles form a submodule, and these
//! submodules refine to a composition series V₀ ⊂ V₁ ⊂ …. A code C meets it in the shortened codes
//! C ∩ Vₛ. At each *step* the shortened code either stays as it is or takes one simple factor more.

mod completions;
mod digits;
mod extensions;
mod merge;
mod profile;

use extremal_algebra::{Element, InnerProduct, Poly, Subspace, Vector, weight};

pub(super) use completions::Completions;
use digits::Digits;
pub(super) use extensions::Extensions;
pub(super) use merge::Merge;
pub(super) use profile::MAX_SHORTENED_DIMENSION;

use crate::blocks::{Block, Condition};
use crate::normaliser::Wreath;
use crate::{BinaryType, Duality, Space};

/// The most extensions of one subcode that are listed.
const MAX_LISTED: f64 = (1u64 << 22) as f64;
/// The most that are tried for isotropy.
const MAX_SCANNED: f64 = (1u64 << 26) as f64;

pub(super) struct Chain {
    pub(super) wreath: Wreath,
    /// The cycles that meet the block, shortest first.
    pub(super) cycles: Vec<usize>,
    pub(super) steps: Vec<Step>,
    /// The product under which subcodes must be self-orthogonal.
    pub(super) form: Option<InnerProduct>,
    /// Whether the block is a dual pair, each half of which is totally isotropic.
    pub(super) paired: bool,
    pub(super) semisimple: bool,
    /// The degree of the block's factors.
    pub(super) degree: usize,
    /// The type, if this block settles it.
    binary_type: Option<BinaryType>,
    self_dual: bool,
    /// The most simple factors from one constituent. Over a field, one generator allows one.
    most_taken: usize,
    conditions: Vec<Condition>,
}

pub(super) struct Step {
    /// How many cycles of the chain are wholly in Vₛ.
    pub(super) cycles: usize,
    pub(super) closes_cycle: bool,
    /// Which of the block's constituents the factor belongs to.
    pub(super) side: usize,
    pub(super) factor: Poly,
    /// The part of Vₛ in that constituent's component.
    pub(super) below: Subspace,
    /// A word on the next cycle that generates Vₛ₊₁ over Vₛ.
    pub(super) lead: Vector,
    /// A word of Vₛ₊₁ that sets the subcodes which hold it apart from the others.
    pub(super) marked: Option<Vector>,
    /// Every subcode has at most |K| to this power extensions, where K is the factor's field.
    pub(super) freedom: usize,
}

/// All that the number of codes above a shortened code depends on, in a semisimple block. By
/// Witt's theorem, an isometry of Vₛ takes a subcode to any other of its shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    /// The s of Vₛ.
    pub(super) steps: usize,
    /// How many simple factors it has from each constituent.
    taken: [usize; 2],
    pub(super) holds_marked: bool,
    pub(super) singly_even: bool,
}

impl Shape {
    pub(super) fn passed(self) -> Self {
        Self { steps: self.steps + 1, holds_marked: false, ..self }
    }
}

impl Chain {
    /// The chain of `block`, unless some subcode has too many extensions to list. σ must generate
    /// the space's group.
    pub(super) fn new(space: &Space, block: &Block, wreath: &Wreath) -> Option<Self> {
        let (field, length, first) = (space.field(), space.length(), &block.constituents[0]);
        let form = matches!(space.duality(), Duality::SelfDual | Duality::SelfOrthogonal)
            .then_some(space.product());
        let trivial = first.factor == Poly::cycle_modulus(field, 1, Element::ONE);
        let mut cycles =
            Vec::from_iter((0..wreath.cycles.len()).filter(|&i| first.exponents[i] > 0));
        cycles.sort_by_key(|&cycle| wreath.cycle_length(cycle));
        let mut chain = Self {
            wreath: wreath.clone(),
            cycles,
            steps: Vec::new(),
            form,
            paired: block.constituents.len() == 2,
            semisimple: first.is_field(),
            degree: first.factor.degree(),
            binary_type: space.binary_type().filter(|_| trivial),
            self_dual: space.duality() == Duality::SelfDual,
            most_taken: if space.one_generator() && first.is_field() { 1 } else { usize::MAX },
            conditions: block.conditions.clone(),
        };
        // In characteristic 2, ⟨v, v⟩ is the square of ⟨v, 1⟩, so every isometry fixes that word.
        let ones_stand_out =
            trivial && field.characteristic() == 2 && form == Some(InnerProduct::Euclidean);
        let sides = block.constituents.len();
        let total = sides * first.exponents.iter().sum::<usize>();
        let mut below = vec![Subspace::zero(field, length); sides];
        let mut ones = vec![Element::ZERO; length];
        for (done, &index) in chain.cycles.iter().enumerate() {
            let (cycle, layers) = (&wreath.cycles[index], first.exponents[index]);
            cycle.points.iter().for_each(|&point| ones[point] = Element::ONE);
            for place in 0..layers * sides {
                let (side, factor) = (place % sides, &block.constituents[place % sides].factor);
                let mut lead = vec![Element::ZERO; length];
                cycle.write(&(&cycle.modulus / &factor.pow(place / sides + 1)), &mut lead);
                let above = below[side].sum(&wreath.shift.span_of_orbits([lead.clone()]));
                let freedom = match (chain.semisimple, chain.self_dual) {
                    (true, true) => done.min(chain.cycles.len() - done),
                    (true, false) => done,
                    (false, true) => (done + 1).min(2 * (total - chain.steps.len())),
                    (false, false) => done + 1,
                };
                let marked = match ones_stand_out {
                    true => Some(ones.clone()),
                    // A subcode with this word is not orthogonal to any that the next step adds.
                    false => (chain.paired && side == 0).then(|| lead.clone()),
                };
                chain.steps.push(Step {
                    cycles: done,
                    closes_cycle: place + 1 == layers * sides,
                    side,
                    factor: factor.clone(),
                    below: std::mem::replace(&mut below[side], above),
                    lead,
                    marked: marked.filter(|_| chain.semisimple),
                    freedom,
                });
                if !chain.can_list(&chain.steps[chain.steps.len() - 1]) {
                    return None;
                }
            }
        }
        Some(chain)
    }

    /// |K|.
    pub(super) fn field_order(&self) -> f64 {
        (self.wreath.shift.field().order() as f64).powi(self.degree as i32)
    }

    /// Whether an extension has to solve a quadratic equation.
    pub(super) fn needs_isotropy(&self) -> bool {
        self.form.is_some() && !self.paired
    }

    fn can_list(&self, step: &Step) -> bool {
        let (field, order) = (self.wreath.shift.field(), self.field_order());
        let isotropic = if self.needs_isotropy() { order.sqrt().recip() } else { 1.0 };
        let all = order.powi(step.freedom as i32);
        let (mut scanned, mut listed) = (all, all * isotropic);
        if self.semisimple && step.freedom == step.cycles && step.cycles > 0 {
            // Only the zero code has so much freedom, and the tori cut its extensions down.
            let orbits = |&cycle: &usize| (order / self.wreath.torus_order(cycle) as f64).max(1.0);
            let free: f64 = self.cycles[..step.cycles].iter().map(orbits).product();
            let others = all / order.powi(1 + i32::from(self.needs_isotropy()));
            (scanned, listed) = (others.max(order), free.max(others) * isotropic);
        }
        step.freedom.max(1) * self.degree * field.degree() <= Digits::new(field).capacity()
            && scanned <= MAX_SCANNED
            && listed <= MAX_LISTED
    }

    /// Whether the number of codes above a subcode follows from its shape.
    pub(super) fn counts_by_shape(&self) -> bool {
        self.semisimple && self.conditions.is_empty()
    }

    /// Whether the weights of new words matter to a shape.
    pub(super) fn is_typed(&self) -> bool {
        self.binary_type.is_some()
    }

    /// The shape after a step that takes `word`.
    pub(super) fn took(&self, shape: Shape, word: &[Element], is_marked: bool) -> Shape {
        let mut taken = shape.taken;
        taken[self.steps[shape.steps].side] += 1;
        // On a self-orthogonal binary code, half the weight is linear modulo 2.
        let singly_even = shape.singly_even || self.is_typed() && weight(word) % 4 == 2;
        Shape { steps: shape.steps + 1, taken, holds_marked: is_marked, singly_even }
    }

    pub(super) fn dimension(&self, shape: Shape) -> usize {
        self.degree * (shape.taken[0] + shape.taken[1])
    }

    /// Whether the dimension and the type leave room for a code above this shape.
    pub(super) fn admits(&self, shape: Shape) -> bool {
        let left = self.steps.len() - shape.steps;
        let reachable = 2 * (shape.taken[0] + shape.taken[1] + left) >= self.steps.len();
        (reachable || !self.self_dual)
            && shape.taken.iter().all(|&taken| taken <= self.most_taken)
            && match self.binary_type {
                Some(BinaryType::I) => shape.singly_even || left > 0,
                Some(BinaryType::II) => !shape.singly_even,
                None => true,
            }
    }

    /// Whether a whole submodule of the block meets its conditions.
    pub(super) fn accepts(&self, code: impl Fn() -> Subspace) -> bool {
        self.conditions.iter().all(|condition| condition.holds(&code().generator()))
    }

    /// The rows that `word` adds to a subcode.
    pub(super) fn rows(&self, word: Vector) -> Vec<Vector> {
        let shifts = std::iter::successors(Some(word), |word| Some(self.wreath.shift.apply(word)));
        shifts.take(self.degree).collect()
    }

    /// Those of `cycles` on which `code` is zero.
    pub(super) fn free_cycles(&self, code: &Subspace, cycles: &[usize]) -> Vec<usize> {
        // A code that σ fixes is zero on all of a cycle or on none of it.
        let is_free = |&cycle: &usize| {
            code.basis().iter().all(|row| row[self.wreath.cycles[cycle].points[0]].is_zero())
        };
        cycles.iter().copied().filter(is_free).collect()
    }
}
