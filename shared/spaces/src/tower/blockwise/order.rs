//! Chooses the order of the blocks, and the method for each.
//!
//! A self-dual space without repeated roots takes its fixed code first and its largest block last,
//! where a sieve prunes it. Any other takes its largest block first, where the group is largest. So
//! does one whose fixed code has so many placings that probes of both orders say so.

use std::sync::Arc;

use extremal_algebra::{Draws, Element, Poly};
use extremal_codes::Kernel;
use num_bigint::BigUint;

use super::branches::Chained;
use super::chain::{Chain, Completions, MAX_SHORTENED_DIMENSION, Merge};
use super::circle::Circle;
use super::cosets::FixedBlock;
use super::list::given_codes;
use super::listing::Listing;
use super::plan::{Method, Plan, Role};
use super::probes::cheaper;
use super::rows::RowBlock;
use super::tail::random_below;
use crate::blocks::{Block, Effort, Product};
use crate::normaliser::Symmetries;
use crate::search::{
    Arranged, Goal, MinDistance, SearchPlan, Signals, Stage, Walker, index_of, walked_sizes,
};
use crate::space::refuse;
use crate::tower::{Limits, Tuning};
use crate::{Duality, Space, SpaceError};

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
/// A smaller space is quick without rows, and its codes are then counted with no formula.
const ROWS_FROM_SPAN: u64 = 1 << 24;
/// A block with more classes than this does not go before the fixed code.
const MAX_FIRST_CLASSES: u64 = 1 << 25;
/// How many stretches of how many codes are walked for a first distance to beat, and up to
/// which field and 2^how many words in all that is quick.
const SCOUTS: usize = 32;
const SCOUTED_CODES: usize = 256;
const MAX_SCOUTED_FIELD: usize = 9;
const MAX_SCOUTED_BITS: f64 = 80.0;

impl Plan {
    pub(in crate::tower) fn new(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        thresholds: (Tuning, Limits),
    ) -> Result<Self, SpaceError> {
        let mut plan = Self::unreduced(space, goal, kernel, thresholds)?;
        let tuning = thresholds.0;
        if !plan.is_reducible(tuning) {
            return Ok(plan);
        }
        let is_forced = plan.limits.largest_first;
        let is_small = !is_forced && *plan.blocks.span() < ROWS_FROM_SPAN.into();
        if is_small {
            plan.limits.rows_from = u128::MAX;
        }
        let sieved = (!is_forced && !is_small)
            .then(|| Self::fixed_code_first(space, goal, kernel, thresholds));
        let sieved = sieved.and_then(Result::ok);
        let sieved = sieved.filter(|plan| matches!(plan.later.last(), Some(Method::Rows(_))));
        let sieved = match sieved {
            Some(sieved) if !sieved.has_rival_order() => return Ok(sieved),
            sieved => sieved,
        };
        if plan.has_rows_to_classify() {
            // Each class is soon finished, so the plain walk would spend its time on setting out.
            plan.fixed_last = plan.put_fixed_code_last(Tuning { glue_from: 0, ..tuning });
            plan.move_block(plan.open_blocks() - 1, 0);
            plan.choose_later_methods(tuning);
        } else {
            plan.fixed_last = plan.put_fixed_code_last(tuning);
            if plan.fixed_last.is_none() && sieved.is_some() {
                return Ok(sieved.unwrap_or(plan));
            }
            plan.put_largest_block_first(tuning);
        }
        Ok(match sieved {
            Some(sieved) => cheaper(plan, sieved),
            None => plan,
        })
    }

    /// Whether the space is large enough for probes, and its last block has few enough classes to
    /// come first instead.
    fn has_rival_order(&self) -> bool {
        let orbits = |size: BigUint| size / &self.normaliser().order;
        let last = self.product().blocks.last().and_then(walked_sizes);
        self.goal.distance != MinDistance::Best
            && self
                .count()
                .size()
                .is_some_and(|size| orbits(size) >= self.limits.probed_from.into())
            && last.is_some_and(|sizes| orbits(sizes.total()) <= MAX_FIRST_CLASSES.into())
    }

    /// Whether the largest block can be classified by rows.
    fn has_rows_to_classify(&self) -> bool {
        let Some(block) = self.product().blocks.last() else { return false };
        let wreath = self.symmetries.as_ref().and_then(|symmetries| symmetries.wreath.as_ref());
        let is_large = index_of(block).spans.total() >= self.limits.rows_from.into();
        let wreath = wreath.filter(|_| is_large);
        let rows = wreath.and_then(|it| RowBlock::new((self.space(), it), block, &[], self.kernel));
        rows.is_some_and(|rows| rows.has_profiles())
    }

    /// The plan that starts from the list of the fixed codes, or the one that makes it. The error says
    /// why there is none.
    pub(in crate::tower) fn fixed_code_first(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        (tuning, limits): (Tuning, Limits),
    ) -> Result<Self, SpaceError> {
        if space.generators().len() > 1 || space.family().is_some() || space.one_generator() {
            refuse!(
                "the space must be given by one automorphism, with --aut, --cycles or one --perm"
            );
        } else if space.duality() != Duality::SelfDual || space.has_repeated_roots() {
            refuse!("the codes must be self-dual");
        } else if !goal.symmetry {
            refuse!("--no-symmetry must be left out");
        } else if goal.stage != Stage::Codes && !goal.classify {
            refuse!("--classify must be given too");
        } else if goal.stage != Stage::Codes && goal.distance == MinDistance::Best {
            refuse!("--min-distance must be a number");
        }
        let tuning = Tuning { plain_up_to: 0, ..tuning };
        let mut plan = Self::unreduced(space, goal, kernel, (tuning, limits))?;
        if !plan.is_reducible(tuning) {
            refuse!("the space must have codes");
        }
        let one = Poly::cycle_modulus(space.field(), 1, Element::ONE);
        let blocks = &plan.product().blocks;
        let fixed = blocks.iter().position(|block| block.constituents[0].factor == one);
        let Some(fixed) = fixed.filter(|_| blocks.len() > 1) else {
            refuse!("the automorphism must fix some words, and not all");
        };
        let wreath = plan.symmetries.as_ref().and_then(|symmetries| symmetries.wreath.as_ref());
        let Some(chain) = wreath.and_then(|wreath| Chain::new(space, &blocks[fixed], wreath))
        else {
            refuse!("the field must be smaller, or the cycles fewer");
        };
        plan.start_with(fixed, chain, true, tuning);
        plan.floor = plan.floor.next_multiple_of(space.divisor());
        plan.given = goal.fixed_codes.map(|codes| given_codes(space, codes)).transpose()?;
        plan.role = if goal.stage == Stage::Codes { Role::StartsFromList } else { Role::MakesList };
        if plan.role == Role::StartsFromList {
            plan.choose_later_methods(tuning);
        }
        Ok(plan)
    }

    /// The plain walk, with the smallest blocks first.
    fn unreduced(
        space: &Space,
        goal: Goal,
        kernel: Kernel,
        (tuning, limits): (Tuning, Limits),
    ) -> Result<Self, SpaceError> {
        let mut products = Product::all(space);
        for block in products.iter_mut().flat_map(|product| &mut product.blocks) {
            let large = block.formula.as_ref().is_some_and(|s| s.total() > MAX_LISTED_SIZE.into());
            block.effort = if goal.symmetry && large { Effort::None } else { Effort::Full };
        }
        let mut plan = Self {
            goal,
            floor: crate::search::Tally::default().floor(goal),
            kernel,
            limits,
            role: Role::Whole,
            blocks: SearchPlan::of_products(space, products)?.into(),
            first: None,
            later: Vec::new(),
            fixed_last: None,
            group: Vec::new(),
            symmetries: None,
            given: None,
        };
        if goal.classify || plan.is_reducible(tuning) {
            let symmetries = Symmetries::of(space, Some(kernel))?;
            plan.group.clone_from(&symmetries.generators);
            plan.symmetries = Some(symmetries);
        }
        Ok(plan)
    }

    fn is_reducible(&self, tuning: Tuning) -> bool {
        self.goal.symmetry
            && *self.blocks.span() > tuning.plain_up_to.into()
            && matches!(&self.blocks.products[..], [only] if only.product.conditions.is_empty())
    }

    fn product(&self) -> &Product {
        &self.blocks.products[0].product
    }

    fn move_block(&mut self, from: usize, to: usize) {
        Arc::get_mut(&mut self.blocks).expect("no walker has the plan yet").move_block(from, to);
    }

    /// Does so if placing it by a table is less work than walking the rest above it.
    fn put_fixed_code_last(&mut self, tuning: Tuning) -> Option<FixedBlock> {
        let wreath = self.symmetries.as_ref()?.wreath.as_ref()?;
        let blocks = &self.product().blocks;
        let is_large = |b: &usize| index_of(&blocks[*b]).spans.total() >= tuning.glue_from.into();
        let fixed_of = |b| Some((b, FixedBlock::of(self.space(), &blocks[b], wreath)?));
        let last = Some(blocks.len() - 1).filter(|&last| last > 0)?;
        let (block, fixed) = (0..=last).filter(is_large).find_map(fixed_of)?;
        // The order of the fixed points outside an information set is divided out.
        let twins: BigUint = (1..=fixed.fixed_points().min(wreath.cycles.len() / 2)).product();
        let size = BigUint::from(fixed.span());
        (size.pow(2) < self.blocks.span() * twins * tuning.glue_speed).then_some(())?;
        self.move_block(block, last);
        Some(fixed)
    }

    /// The blocks but a fixed code that is put last.
    fn open_blocks(&self) -> usize {
        self.product().blocks.len() - usize::from(self.fixed_last.is_some())
    }

    fn put_largest_block_first(&mut self, tuning: Tuning) {
        let last = self.open_blocks() - 1;
        if let Some((block, chain)) = self.largest_chain(tuning) {
            // Over a larger field it pays only where profiles spare nearly all canonical forms.
            let has_profiles = self.space().field().order() == 2
                && chain.degree <= MAX_SHORTENED_DIMENSION
                && chain.cycles.len() > tuning.merge_from_cycles;
            let merges = chain.cycles.len() >= tuning.merge_from_cycles
                && (chain.field_order() <= tuning.merge_up_to_order || has_profiles)
                && chain.field_order().log2() * chain.steps.len() as f64 <= MAX_MERGED_BITS;
            self.start_with(block, chain, merges, tuning);
            if merges && self.goal.distance == MinDistance::Best {
                self.floor = self.scouted_distance();
            }
        } else if circle(self.space(), &self.product().blocks[last], tuning).is_some() {
            self.move_block(last, 0);
        }
        self.choose_later_methods(tuning);
    }

    /// A block of unknown size can only go first, since a light word rules out what is above it only
    /// if that can be counted.
    fn largest_chain(&self, tuning: Tuning) -> Option<(usize, Chain)> {
        let wreath = self.symmetries.as_ref()?.wreath.as_ref()?;
        let blocks = &self.product().blocks;
        let may_be_first = |&b: &usize| {
            index_of(&blocks[b]).spans.total() >= tuning.chain_from.into()
                && (0..blocks.len())
                    .all(|other| other == b || walked_sizes(&blocks[other]).is_some())
                && circle(self.space(), &blocks[b], tuning).is_none()
        };
        let chain_of = |b| Some((b, Chain::new(self.space(), &blocks[b], wreath)?));
        let (block, chain) =
            (0..self.open_blocks()).rev().filter(may_be_first).find_map(chain_of)?;
        // A chain that cannot count cannot prune either, so on one block of modest size the plain walk
        // is faster, unless it would have to classify most of the codes that it meets.
        let is_census = matches!(self.goal.distance, MinDistance::AtLeast(..CENSUS_BELOW))
            && self.goal.classify;
        let is_modest = *self.blocks.span() <= (tuning.plain_up_to * UNPRUNED_COST).into();
        (chain.counts_by_shape() || blocks.len() > 1 || !is_modest || is_census)
            .then_some((block, chain))
    }

    fn start_with(&mut self, block: usize, chain: Chain, merges: bool, tuning: Tuning) {
        self.move_block(block, 0);
        let Tuning { reduce_from, .. } = tuning;
        let tails = self.blocks.products[0].tails[1].iter();
        let tails = Vec::from_iter(tails.map(|tail| tail.size.clone().unwrap_or_default()));
        let completions =
            chain.counts_by_shape().then(|| Completions::new(&chain, &tails, reduce_from));
        let steps = chain.steps.iter().filter(|_| merges);
        let merges = steps.map(|step| Merge::new(&chain, step, self.normaliser())).collect();
        // The other maps join the group as the chain reaches their cycles.
        self.group = self.normaliser().multipliers.generators.clone();
        self.first = Some(Chained { chain, completions, merges, reduce_from });
    }

    /// For the next blocks, for as long as their orbits save more than they cost.
    fn choose_later_methods(&mut self, tuning: Tuning) {
        let Arranged { product, tails } = &self.blocks.products[0];
        let space = self.space();
        let wreath = self.symmetries.as_ref().and_then(|symmetries| symmetries.wreath.as_ref());
        let method = |b: usize| {
            let block = &product.blocks[b];
            let sizes = tails[b + 1].iter().map(|tail| tail.size.as_ref());
            let above = sizes.collect::<Option<Vec<_>>>()?.into_iter().max()?;
            let is_large = index_of(block).spans.total() >= self.limits.rows_from.into();
            let rows = wreath.filter(|_| is_large).and_then(|wreath| {
                RowBlock::new((space, wreath), block, &product.blocks[..b], self.kernel)
            });
            match (rows, circle(space, block, tuning)) {
                (Some(rows), _) => Some(Method::Rows(rows)),
                (_, Some(circle)) if b > 0 && circle.size > MAX_LATER_CIRCLE => None,
                (_, Some(circle)) => Some(Method::Listing(Listing::Circle(circle.into()))),
                _ if *above < tuning.list_from_tail.into() => None,
                _ => Listing::members(block, space.length()).map(Method::Listing),
            }
        };
        self.later =
            (usize::from(self.first.is_some())..self.open_blocks()).map_while(method).collect();
        if self.blocks_at(self.depth()) < self.open_blocks() {
            self.fixed_last = None;
        }
    }

    /// A distance that some code of the space reaches. Merges cannot go by the best so far.
    fn scouted_distance(&self) -> usize {
        let Self { blocks, goal, .. } = self;
        let mut walker = Walker::new(blocks.clone(), Goal { keep: 0, ..*goal }, self.kernel);
        let (q, length) = (self.space().field().order(), self.space().length());
        let quick = q <= MAX_SCOUTED_FIELD && (q as f64).log2() * length as f64 <= MAX_SCOUTED_BITS;
        let scouts = if quick { SCOUTS } else { 0 };
        // Where positions are sparse and the size is unknown, the stretches are likely to be empty.
        let spacing = blocks.count().size().map_or(1u8.into(), |size| blocks.span() / size);
        let mut draws = Draws::new(0);
        (0..scouts).fold(1, |floor, _| {
            let start = random_below(blocks.span(), &mut draws);
            let range = start.clone()..start + &spacing * SCOUTED_CODES;
            floor.max(walker.run(range, floor + 1, &Signals::default()).1.floor(*goal))
        })
    }
}

fn circle(space: &Space, block: &Block, tuning: Tuning) -> Option<Circle> {
    (index_of(block).spans.total() >= tuning.circle_from.into())
        .then(|| Circle::of(space, block))?
}
