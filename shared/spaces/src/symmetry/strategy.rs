//! Chooses the order of the blocks and the method for each.

use std::ops::Range;
use std::sync::Arc;

use extremal_algebra::Draws;
use extremal_codes::Kernel;
use num_bigint::BigUint;

use super::chain::Chain;
use super::circle::Circle;
use super::completions::Completions;
use super::glue::Glue;
use super::listing::Listing;
use super::merge::Merge;
use super::profile::MAX_SHORTENED_DIMENSION;
use super::tree::{Lead, Tree};
use crate::blocks::Effort;
use crate::blocks::{Block, Product};
use crate::normaliser::Symmetries;
use crate::search::{
    Arranged, Goal, MinDistance, SearchPlan, Signals, Walker, index_of, walked_sizes,
};
use crate::{Space, SpaceError};

/// Listing the cells of a block with more submodules takes seconds, and a chain has no use for it.
const MAX_LISTED_SIZE: u64 = 1 << 28;
/// After the first block a stabiliser may turn no cycle, and a circle's orbits then take memory for
/// each of its points.
const MAX_LATER_CIRCLE: u64 = 1 << 20;
/// How many times larger a space must be for a chain to pay if it cannot prune, and the distance
/// below which most codes of such a space match.
const UNPRUNED_COST: u64 = 1 << 9;
const CENSUS_BELOW: usize = 6;
/// A block with more than 2^this words has subcodes that are too large for canonical forms.
const MAX_MERGED_BITS: f64 = 84.0;
/// How many stretches of how many codes are walked for a first distance to beat, and up to
/// which field and 2^how many words in all that is quick.
const SCOUTS: usize = 32;
const SCOUTED_CODES: usize = 256;
const MAX_SCOUTED_FIELD: usize = 9;
const MAX_SCOUTED_BITS: f64 = 80.0;

/// Where one method gives way to another. Results do not depend on it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// A space with no more positions is walked plainly.
    pub plain_up_to: u64,
    /// A block with fewer submodules is not worth a chain.
    pub chain_from: u64,
    /// Branches are merged in a chain with at least so many cycles, over a field up to this order.
    /// With few cycles there is little to merge, and over a large field canonical forms cost most.
    pub merge_from_cycles: usize,
    pub merge_up_to_order: f64,
    /// The tori cut down the extensions of a subcode that has more.
    pub reduce_from: f64,
    /// A block is split into orbits if each member has at least so many codes above it.
    pub list_from_tail: u64,
    /// A circle with fewer submodules is treated like any other block.
    pub circle_from: u64,
    /// Likewise for a fixed subcode, and how many times faster than the plain walk gluing is.
    pub glue_from: u64,
    pub glue_speed: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            plain_up_to: 1 << 15,
            chain_from: 1 << 10,
            merge_from_cycles: 4,
            merge_up_to_order: 256.0,
            reduce_from: 4096.0,
            list_from_tail: 64,
            circle_from: 128,
            glue_from: 1 << 12,
            glue_speed: 100,
        }
    }
}

impl Tuning {
    /// A second road merges no branches in a short chain, and glues nothing that is small.
    pub(crate) fn for_road(road: u64) -> Self {
        match road {
            0 => Self::default(),
            _ => Self {
                merge_from_cycles: 6,
                glue_from: 1 << 20,
                list_from_tail: 256,
                ..Self::default()
            },
        }
    }
}

/// The tree of a search, with its symmetries unless it is a plain walk that does not classify.
pub(super) fn choose(
    space: &Space,
    goal: Goal,
    kernel: Kernel,
    tuning: Tuning,
) -> Result<(Tree, Option<Symmetries>), SpaceError> {
    let mut products = Product::all(space);
    for block in products.iter_mut().flat_map(|product| &mut product.blocks) {
        let large = block.formula.as_ref().is_some_and(|s| s.total() > MAX_LISTED_SIZE.into());
        block.effort = if goal.symmetry && large { Effort::None } else { Effort::Full };
    }
    let mut plan = SearchPlan::of_products(space, products)?;
    let reduces = goal.symmetry
        && *plan.span() > tuning.plain_up_to.into()
        && matches!(&plan.products[..], [only] if only.product.conditions.is_empty());
    let symmetries =
        (reduces || goal.classify).then(|| Symmetries::of(space, Some(kernel))).transpose()?;
    let mut group = symmetries.as_ref().map_or(Vec::new(), |all| all.generators.clone());
    let (mut lead, mut listed, mut glue) = (None, Vec::new(), None);
    if let Some(symmetries) = symmetries.as_ref().filter(|_| reduces) {
        glue = self::glue(&mut plan, symmetries, tuning);
        let open = plan.products[0].product.blocks.len() - usize::from(glue.is_some());
        lead = self::lead(&mut plan, open, symmetries, goal, tuning);
        let others = usize::from(lead.is_some())..open;
        listed = self::listed(&plan, others.clone(), tuning);
        glue.take_if(|_| listed.len() < others.len());
        // The other maps join the group as the chain reaches their cycles.
        if lead.is_some() {
            group.clone_from(&symmetries.normaliser.multipliers.generators);
        }
    }
    let plan = Arc::new(plan);
    let floor = match (goal.distance, &lead) {
        (MinDistance::AtLeast(distance), _) => distance,
        (MinDistance::Best, Some(lead)) if !lead.merges.is_empty() => scout(&plan, goal, kernel),
        (MinDistance::Best, _) => 1,
    };
    Ok((Tree { plan, lead, listed, glue, group, floor }, symmetries))
}

/// Puts the fixed subcode last, if gluing it on is less work than walking the rest above it.
fn glue(plan: &mut SearchPlan, symmetries: &Symmetries, tuning: Tuning) -> Option<Glue> {
    let (wreath, blocks) = (symmetries.wreath.as_ref()?, &plan.products[0].product.blocks);
    let large = |b: &usize| index_of(&blocks[*b]).spans.total() >= tuning.glue_from.into();
    let glue_of = |b| Some((b, Glue::of(plan.space(), &blocks[b], wreath)?));
    let (block, glue) =
        (0..blocks.len()).filter(|_| blocks.len() > 1).filter(large).find_map(glue_of)?;
    // The order of the fixed points outside an information set is divided out.
    let twins: BigUint = (1..=glue.fixed.min(wreath.cycles.len() / 2)).product();
    let size = BigUint::from(glue.span());
    (size.pow(2) < plan.span() * twins * tuning.glue_speed).then_some(())?;
    plan.move_block(block, blocks.len() - 1);
    Some(glue)
}

/// Of the first `open` blocks, puts first the largest that has a chain. A block of unknown size can
/// only go first, since a light word rules out what is above it only if that can be counted.
fn lead(
    plan: &mut SearchPlan,
    open: usize,
    symmetries: &Symmetries,
    goal: Goal,
    tuning: Tuning,
) -> Option<Lead> {
    let wreath = symmetries.wreath.as_ref()?;
    let blocks = &plan.products[0].product.blocks;
    let may_lead = |&b: &usize| {
        index_of(&blocks[b]).spans.total() >= tuning.chain_from.into()
            && (0..blocks.len()).all(|other| other == b || walked_sizes(&blocks[other]).is_some())
            && circle(plan.space(), &blocks[b], tuning).is_none()
    };
    let chain_of = |b| Some((b, Chain::new(plan.space(), &blocks[b], wreath)?));
    let (block, chain) = (0..open).rev().filter(may_lead).find_map(chain_of)?;
    // A chain that cannot count cannot prune either, so on one block of modest size the plain walk
    // is faster, unless it would have to classify most of the codes that it meets.
    let is_census = matches!(goal.distance, MinDistance::AtLeast(..CENSUS_BELOW)) && goal.classify;
    let is_modest = *plan.span() <= (tuning.plain_up_to * UNPRUNED_COST).into();
    if !chain.counts_by_shape() && blocks.len() == 1 && is_modest && !is_census {
        return None;
    }
    plan.move_block(block, 0);
    let tails = plan.products[0].tails[1].iter().map(|tail| tail.size.clone().unwrap_or_default());
    let completions = chain
        .counts_by_shape()
        .then(|| Completions::new(&chain, &tails.collect::<Vec<_>>(), tuning.reduce_from));
    // Over a larger field it pays only where profiles spare nearly all canonical forms.
    let has_profiles = plan.space().field().order() == 2
        && chain.degree <= MAX_SHORTENED_DIMENSION
        && chain.cycles.len() > tuning.merge_from_cycles;
    let merges = chain.cycles.len() >= tuning.merge_from_cycles
        && (chain.field_order() <= tuning.merge_up_to_order || has_profiles)
        && chain.field_order().log2() * chain.steps.len() as f64 <= MAX_MERGED_BITS;
    let steps = chain.steps.iter().filter(|_| merges);
    let merges = steps.map(|step| Merge::new(&chain, step, &symmetries.normaliser)).collect();
    Some(Lead { chain, completions, merges, reduce_from: tuning.reduce_from })
}

/// The next blocks, for as long as their orbits save more than they cost.
fn listed(plan: &SearchPlan, blocks: Range<usize>, tuning: Tuning) -> Vec<Listing> {
    let Arranged { product, tails } = &plan.products[0];
    let list = |b: usize| {
        let (block, sizes) =
            (&product.blocks[b], tails[b + 1].iter().map(|tail| tail.size.as_ref()));
        let above = sizes.collect::<Option<Vec<_>>>()?.into_iter().max()?;
        match circle(plan.space(), block, tuning) {
            Some(circle) if b > 0 && circle.size > MAX_LATER_CIRCLE => None,
            Some(circle) => Some(Listing::Circle(Arc::new(circle))),
            None if *above < tuning.list_from_tail.into() => None,
            None => Listing::members(block, plan.space().length()),
        }
    };
    blocks.map_while(list).collect()
}

fn circle(space: &Space, block: &Block, tuning: Tuning) -> Option<Circle> {
    (index_of(block).spans.total() >= tuning.circle_from.into())
        .then(|| Circle::of(space, block))?
}

/// A distance that some code of the space reaches. Merges cannot go by the best so far.
fn scout(plan: &Arc<SearchPlan>, goal: Goal, kernel: Kernel) -> usize {
    let mut walker = Walker::new(plan.clone(), Goal { keep: 0, ..goal }, kernel);
    let (q, length) = (plan.space().field().order(), plan.space().length());
    let quick = q <= MAX_SCOUTED_FIELD && (q as f64).log2() * length as f64 <= MAX_SCOUTED_BITS;
    let scouts = if quick { SCOUTS } else { 0 };
    // Where positions are sparse and the size is unknown, the stretches are likely to be empty.
    let spacing = plan.count().size().map_or(1u8.into(), |size| plan.span() / size);
    let mut draws = Draws::new(0);
    (0..scouts).fold(1, |floor, _| {
        let start = random_below(plan.span(), &mut draws);
        let range = start.clone()..start + &spacing * SCOUTED_CODES;
        floor.max(walker.run(range, floor + 1, &Signals::default()).1.floor(goal))
    })
}

pub(super) fn random_below(bound: &BigUint, draws: &mut Draws) -> BigUint {
    let digits = (0..bound.bits() / 16 + 4).map(|_| draws.below(1 << 16));
    digits.fold(BigUint::ZERO, |number, digit| (number << 16u8) + digit) % bound
}
