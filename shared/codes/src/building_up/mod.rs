//! Building up: the self-dual codes that one *parent* stands for (`docs/recursion.md`).
//!
//! A code's *component* K is its subcode on the last coordinates, where that is a maximal
//! self-orthogonal code. A *root* of the code C is an isotropic vector k on those and the fewest
//! further coordinates, that extends K. The neighbour (C ∩ k^⊥) + ⟨k⟩ is the parent of C by k, and has
//! a longer component. So the *children* of a parent are itself, and its neighbours that hold K and
//! not k.
//!
//! 1. `syndromes` numbers the children by the cosets of the parent, and `sieve` strikes the light ones.
//! 2. `orbits` leaves one child for each orbit of the parent's group.
//! 3. `roots` drops a child if its `light` words prefer another root to k.
//! 4. `canonical` settles the ties by a canonical form, so that each class is kept exactly once.

mod canonical;
mod children;
mod light;
mod orbits;
mod parent;
mod roots;
mod sieve;
mod syndromes;
mod word;

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Field, InnerProduct};

use crate::equivalence::{Canonical, Equivalence, EquivalenceError, Semilinear};
use crate::kernel::{Packing, Routine, Simd};
use crate::weights::GleasonType;
use crate::{Code, Kernel};
pub use parent::subcode_from;

/// The most cosets in the table of one parent.
const MAX_COSETS: u64 = 1 << 26;

/// One step of the recursion, from a longer component to a shorter one.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The field.
    pub field: Field,
    /// The inner product.
    pub product: InnerProduct,
    /// The length of parents and children.
    pub length: usize,
    /// Over GF(2): Type I or II, if the children must have one.
    pub only: Option<GleasonType>,
    /// The length of the children's component, which may be 0.
    pub component: usize,
    /// The coordinates that a root adds to it.
    pub added: usize,
    /// The least *distance* of a child, which is measured outside its component.
    pub floor: usize,
    /// Changes which root a code prefers, and nothing else.
    pub salt: u64,
}

impl Step {
    /// Whether words and tables of this size are within the limits.
    pub fn fits(self) -> bool {
        let longest = if self.field.order() <= 4 { word::BIT_SYMBOLS } else { word::BYTE_SYMBOLS };
        let cosets = (self.field.order() as u64).checked_pow(self.length as u32 / 2 - 1);
        self.length <= longest
            && self.field.characteristic() < 128
            && cosets.is_some_and(|cosets| cosets <= MAX_COSETS)
    }

    /// The equivalence of the children, which must also keep the component's coordinates together.
    pub fn equivalence(self) -> Equivalence {
        Equivalence::keeping(self.field, self.product)
    }

    /// A divisor of every weight. It is above 1 just for Gleason's types.
    pub fn divisor(self) -> usize {
        let kind = self.only.or_else(|| GleasonType::over(self.field, self.product).next());
        kind.map_or(1, GleasonType::divisor)
    }

    /// The coordinates that a root adds.
    fn added_columns(self) -> Range<usize> {
        self.outside() - self.added..self.outside()
    }

    /// How many coordinates lie outside the component.
    fn outside(self) -> usize {
        self.length - self.component
    }
}

/// Children of one distance, which are all counted and not all looked at.
#[derive(Clone, Debug)]
pub struct Counted {
    /// Their exact distance.
    pub distance: usize,
    /// How many there are.
    pub count: u64,
    /// One of them, if that was asked for.
    pub example: Option<Code>,
}

/// A child whose parent is the one that it prefers.
#[derive(Clone, Debug)]
pub struct Kept {
    /// Its exact distance.
    pub distance: usize,
    /// Its canonical form, with the component in its place, and its group.
    pub canonical: Canonical,
}

/// What some of a parent's children have come to.
#[derive(Clone, Debug, Default)]
pub struct Yield {
    /// Those that reach the floor, with one entry for each distance.
    pub counted: Vec<Counted>,
    /// One for each class that has this parent for its own.
    pub kept: Vec<Kept>,
}

impl Yield {
    fn count(&mut self, distance: usize, count: u64, example: impl FnOnce() -> Option<Code>) {
        match self.counted.iter_mut().find(|counted| counted.distance == distance) {
            Some(counted) => counted.count += count,
            None => self.counted.push(Counted { distance, count, example: example() }),
        }
    }
}

/// What is wanted of the children besides their counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// An example of each distance.
    Examples,
    /// The classes.
    Classes,
}

/// The children of one parent, sieved and split into orbits.
pub trait Children {
    /// How many there are, light or not.
    fn count(&self) -> u64;

    /// The number of roots that any code has on the parent's component.
    fn roots_on_component(&self) -> usize;

    /// The number of parts that [`Self::examine`] takes. Each but the first is one orbit.
    fn parts(&self) -> usize;

    /// Adds the children of one part to `into`.
    fn examine(
        &mut self,
        part: usize,
        wanted: Wanted,
        into: &mut Yield,
        stop: &AtomicBool,
    ) -> Result<(), EquivalenceError>;

    /// How many cosets the table has struck as too light.
    fn strikes(&self) -> u64;

    /// A child in each of the struck cosets with these numbers, which must ascend.
    fn struck(&self, numbers: &[u64]) -> Vec<Code>;
}

/// The children of `parent`, which must be self-dual, and have both the step's component and the
/// longer one. `group` generates the equivalences that fix it and both components. The step must
/// [fit](Step::fits).
pub fn children(
    parent: &Code,
    group: &[Semilinear],
    step: Step,
    kernel: Kernel,
    stop: &AtomicBool,
) -> Result<Box<dyn Children>, EquivalenceError> {
    kernel.run(step.field, Preparation { parent, group, step, kernel, stop })
}

struct Preparation<'a> {
    parent: &'a Code,
    group: &'a [Semilinear],
    step: Step,
    kernel: Kernel,
    stop: &'a AtomicBool,
}

impl Routine for Preparation<'_> {
    type Output = Result<Box<dyn Children>, EquivalenceError>;

    fn run<S: Simd, P: Packing>(self, simd: S, packing: P) -> Self::Output {
        use children::Sieved;
        Ok(if const { P::BITS == 1 } {
            Box::new(Sieved::<S, P, 1>::new((simd, packing), &self)?)
        } else {
            Box::new(Sieved::<S, P, { word::BYTE_LIMBS }>::new((simd, packing), &self)?)
        })
    }
}
