//! The number of codes in a space.

use num_bigint::BigUint;
use num_traits::One;

use crate::blocks::{Block, Effort, Product};
use crate::sizes::Sizes;
use crate::{BinaryType, Duality, Parity, Space};

/// The number of codes in a space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    /// This many, and at least one.
    Exactly(BigUint),
    /// None, for the reason given.
    Empty(String),
    /// No formula is known and the space is too large to list. A complete search counts it.
    Unknown,
}

impl Count {
    /// Why there is no code, if there is none.
    pub fn reason(&self) -> Option<&str> {
        if let Self::Empty(reason) = self { Some(reason) } else { None }
    }

    /// The number, if it is known.
    pub fn size(&self) -> Option<BigUint> {
        match self {
            Self::Exactly(size) => Some(size.clone()),
            Self::Empty(_) => Some(BigUint::ZERO),
            Self::Unknown => None,
        }
    }
}

impl Space {
    /// Counts the codes, by formula wherever one is known.
    pub fn count(&self) -> Count {
        self.count_products(&Product::all(self))
    }

    /// The same, unless that would take seconds. It still knows whether the space is empty, if the
    /// group leaves no self-dual code or no doubly even one.
    pub(crate) fn count_at_a_glance(&self) -> Count {
        let mut products = Product::all(self);
        let blocks = products.iter_mut().flat_map(|product| &mut product.blocks);
        blocks.for_each(|block| block.effort = Effort::Glance);
        self.count_products(&products)
    }

    /// Whether [`Self::count`] is by formula. If not, a count that it gives is the enumeration's own,
    /// and so no check on a search.
    pub fn has_formula(&self) -> bool {
        let by_formula = |product: &Product| {
            product.conditions.is_empty()
                && product.blocks.iter().all(|block| block.formula.is_some())
        };
        Product::all(self).iter().all(by_formula)
    }

    pub(crate) fn count_products(&self, products: &[Product]) -> Count {
        let [even, odd] = products else { return self.count_product(&products[0]) };
        let both = Product::new(self, &[Parity::Even, Parity::Odd]);
        let [even, odd, both] =
            [even, odd, &both].map(|product| self.count_blocks(&product.blocks));
        match (even.size(), odd.size(), both.size()) {
            (Some(a), Some(b), Some(shared)) if &a + &b > shared => Count::Exactly(a + b - shared),
            (Some(_), Some(_), Some(_)) => even,
            _ => Count::Unknown,
        }
    }

    fn count_product(&self, product: &Product) -> Count {
        if product.conditions.is_empty() {
            self.count_blocks(&product.blocks)
        } else {
            Count::Unknown
        }
    }

    fn count_blocks(&self, blocks: &[Block]) -> Count {
        // The formulas come first, since a listing takes time and one empty block settles it.
        let empty = blocks.iter().find(|block| block.formula.as_ref().is_some_and(Sizes::is_empty));
        if let Some(block) =
            empty.or_else(|| blocks.iter().find(|block| block.sizes().is_some_and(Sizes::is_empty)))
        {
            return Count::Empty(self.obstruction(block));
        }
        let product = blocks.iter().try_fold(Sizes::only(0, BigUint::one()), |product, block| {
            Some(product.times(block.sizes()?))
        });
        let Some(sizes) = product else { return Count::Unknown };
        let size: BigUint =
            sizes.iter().filter(|(k, _)| self.allows_dimension(*k)).map(|(_, size)| size).sum();
        let others: Vec<String> =
            sizes.iter().filter(|(k, _)| *k > 0).map(|(k, _)| k.to_string()).collect();
        match self.dimension() {
            _ if size > BigUint::ZERO => Count::Exactly(size),
            Some(k) if !others.is_empty() => Count::Empty(format!(
                "none has dimension {k}; the dimensions that occur are {}",
                others.join(", ")
            )),
            _ => Count::Empty("only the zero code has this group and duality".into()),
        }
    }

    pub(crate) fn allows_dimension(&self, k: usize) -> bool {
        self.dimension().map_or(k > 0, |wanted| k == wanted)
    }

    /// Why a block has no submodule of the kind asked for.
    fn obstruction(&self, block: &Block) -> String {
        let shift = self.shift();
        let cyclic =
            shift.cycles().len() == 1 && shift.scalars().iter().all(|scalar| scalar.byte() == 1);
        let constituent = &block.constituents[0];
        let (factor, length) = (&constituent.factor, constituent.exponents.iter().sum::<usize>());
        let duality = self.duality();
        if cyclic && duality == Duality::SelfDual && self.field().characteristic() != 2 {
            "no self-dual cyclic code exists in odd characteristic".into()
        } else if duality.halves_length() && block.constituents.len() == 1 && length % 2 == 1 {
            format!(
                "the constituent for {factor} must be its own dual, but its length is {length}, which is odd"
            )
        } else {
            let kind = match self.binary_type() {
                Some(BinaryType::I) => "singly even self-dual".into(),
                Some(BinaryType::II) => "doubly even self-dual".into(),
                None if duality == Duality::Any => "suitable".into(),
                None => duality.to_string(),
            };
            let limit = if self.one_generator() { " with one generator" } else { "" };
            format!("the constituent for {factor} has no {kind} code{limit} that the group fixes")
        }
    }
}
