//! The blocks of a space in the order of a search, with the method for each.

use std::sync::Arc;

use extremal_algebra::Monomial;
use extremal_codes::{Code, Kernel};
use num_bigint::BigUint;

use super::branches::Chained;
use super::cosets::FixedBlock;
use super::listing::Listing;
use super::rows::RowBlock;
use crate::normaliser::{Normaliser, Symmetries};
use crate::search::{Goal, SearchPlan, Stage, index_of};
use crate::tower::Limits;
use crate::tower::walk::SHARE_BITS;
use crate::{Count, Duality, Space};

/// A node at depth i has the first i steps of the chain behind it, and then one block for each further
/// unit of depth.
pub(in crate::tower) struct Plan {
    pub(in crate::tower) goal: Goal,
    /// A distance that every match has.
    pub(in crate::tower) floor: usize,
    pub(super) kernel: Kernel,
    pub(super) limits: Limits,
    pub(super) role: Role,
    pub(super) blocks: Arc<SearchPlan>,
    pub(super) first: Option<Chained>,
    pub(super) later: Vec<Method>,
    /// For the last block, if it is the only one after these.
    pub(super) fixed_last: Option<FixedBlock>,
    /// The group at the root.
    pub(super) group: Vec<Monomial>,
    /// Unless the search is a plain walk that does not classify.
    pub(super) symmetries: Option<Symmetries>,
    /// The fixed codes that a list is confined to.
    pub(super) given: Option<Vec<Code>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Whole,
    /// It ends with the first block, which is the fixed code.
    MakesList,
    /// It starts from the classes of such a search.
    StartsFromList,
}

pub(super) enum Method {
    Listing(Listing),
    Rows(RowBlock),
}

impl Plan {
    pub(super) fn space(&self) -> &Space {
        self.blocks.space()
    }

    pub(in crate::tower) fn count(&self) -> &Count {
        if self.role == Role::MakesList { &Count::Unknown } else { self.blocks.count() }
    }

    pub(super) fn normaliser(&self) -> &Normaliser {
        &self.symmetries.as_ref().expect("a plan that reduces has its symmetries").normaliser
    }

    /// The symmetries, if they carry some of the codes.
    pub(in crate::tower) fn reducing(&self) -> Option<&Symmetries> {
        self.symmetries.as_ref().filter(|_| self.depth() > 0)
    }

    fn starts_from_list(&self) -> bool {
        self.role == Role::StartsFromList
    }

    pub(in crate::tower) fn prerequisite(&self) -> Option<(Space, Goal)> {
        let goal = self.goal.of_list(Stage::FixedCodes, self.floor);
        let goal = Goal { fixed_codes: self.goal.fixed_codes, ..goal };
        self.starts_from_list().then(|| (self.space().clone(), goal))
    }

    /// Or a list. Either holds for one distance only.
    fn has_sieve(&self) -> bool {
        self.starts_from_list() || self.later.iter().any(|method| matches!(method, Method::Rows(_)))
    }

    /// Whether it has a sieve, or would else classify many codes
    /// before it meets the best.
    pub(in crate::tower) fn needs_distance(&self) -> bool {
        let is_bounded = self.space().extremal_distance().is_some();
        self.has_sieve() || is_bounded && self.depth() > 0 && self.space().is_systematic()
    }

    /// Whether the codes above a light subcode are counted by formula in some block.
    pub(in crate::tower) fn borrows_formula(&self) -> bool {
        let mut blocks = self.blocks.products.iter().flat_map(|arranged| &arranged.product.blocks);
        self.has_sieve()
            || blocks.any(|block| index_of(block).sizes.is_none() && block.formula.is_some())
    }

    pub(super) fn steps(&self) -> usize {
        self.first.as_ref().map_or(0, |first| first.chain.steps.len())
    }

    /// Whether the children of a node at `depth` are merged.
    pub(super) fn merges_at(&self, depth: usize) -> bool {
        self.first.as_ref().is_some_and(|first| depth < first.merges.len())
    }

    /// The depth of the tails.
    pub(super) fn depth(&self) -> usize {
        self.steps() + self.later.len()
    }

    /// How many blocks are whole at `depth`, which is not within the chain.
    pub(super) fn blocks_at(&self, depth: usize) -> usize {
        usize::from(self.first.is_some()) + depth - self.steps()
    }

    /// Whether a node at `depth` is a whole code.
    pub(super) fn is_whole_at(&self, depth: usize) -> bool {
        let blocks = self.blocks_at(depth);
        self.blocks.products.iter().all(|arranged| blocks >= arranged.product.blocks.len())
    }

    /// The number of codes above a subcode of this dimension, at a depth not within the chain.
    pub(super) fn codes_above(&self, depth: usize, dimension: usize) -> &BigUint {
        let size = &self.blocks.products[0].tails[self.blocks_at(depth)][dimension].size;
        size.as_ref().expect("a plan has depth only where the tails have known sizes")
    }

    /// The positions of the tail above a subcode of this dimension.
    pub(super) fn tail_span(&self, dimension: usize) -> BigUint {
        if let Some(fixed) = &self.fixed_last {
            return fixed.span().into();
        }
        let blocks = self.blocks_at(self.depth());
        self.blocks.products.iter().map(|part| &part.tails[blocks][dimension].span).sum()
    }

    /// Enough positions for every node to get as many as it needs.
    pub(in crate::tower) fn span(&self) -> BigUint {
        // A node and the branch that leads to it each keep a position for themselves.
        const OWN_BITS: usize = 3;
        let space = self.space();
        let dimensions = if self.depth() == 0 { 0 } else { space.length() };
        let mut span = match self.role {
            Role::MakesList => BigUint::from(Goal::class_limit(space.length())),
            _ => (0..=dimensions).map(|k| self.tail_span(k)).max().unwrap_or_default(),
        };
        for method in &self.later {
            span <<= OWN_BITS;
            span *= match method {
                Method::Listing(listing) => listing.size().into(),
                Method::Rows(block) => block.room(),
            };
        }
        if let Some(Chained { chain, .. }) = &self.first {
            let freedom: usize = chain.steps.iter().map(|step| step.freedom * chain.degree).sum();
            span *= BigUint::from(space.field().order()).pow(freedom as u32);
            span <<= chain.steps.len() * (SHARE_BITS as usize + OWN_BITS);
        }
        span
    }

    /// The least weight that is not light, and a divisor of all weights.
    pub(super) fn weights(&self) -> (usize, usize) {
        let space = self.space();
        (self.floor, if space.duality() == Duality::SelfDual { space.divisor() } else { 1 })
    }
}
