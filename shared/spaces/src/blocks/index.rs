//! Gives every submodule of a block a position.

use std::collections::BTreeMap;

use extremal_algebra::Matrix;
use num_bigint::BigUint;
use num_traits::Zero;

use super::Condition;
use crate::lattice::{Cell, Cursor, Spot, Tree, Words};
use crate::sizes::Sizes;

/// The nodes that are visited to list the cells of a block of dimension up to 32. Larger blocks,
/// whose nodes cost more, get fewer.
const LISTING_NODES: usize = 200_000;
/// The submodules that are checked to count those that meet the conditions, likewise.
const CENSUS_MEMBERS: usize = 100_000;
/// The paths down a tree that are tried before it is listed.
const PROBES: u8 = 7;

/// How long an index may take to learn the sizes that its tree does not know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// It does not list the cells.
    None,
    /// Less than a second.
    Glance,
    /// About a second.
    Brief,
    Full,
}

/// The submodules of a block, with a range of positions for each dimension.
pub(crate) struct Index {
    pub(crate) tree: Tree,
    layout: Layout,
    /// How many positions each dimension has.
    pub(crate) spans: Sizes,
    /// Whether each position holds a submodule.
    pub(crate) is_dense: bool,
    /// How many submodules of each dimension meet the block's conditions, if the tree can tell.
    pub(crate) sizes: Option<Sizes>,
}

enum Layout {
    /// The tree's own positions: one for each submodule if it knows its sizes, and otherwise far more.
    Tree,
    /// One position for each submodule. For each cell: its first position here, and in the tree.
    Listed(BTreeMap<usize, Vec<(BigUint, BigUint)>>),
}

impl Index {
    /// `dimensions` are those that the rule allows. A tree that does not know its sizes is listed
    /// if it is small enough for the `effort`.
    pub(super) fn new(
        tree: Tree,
        dimensions: Vec<usize>,
        block_dimension: usize,
        conditions: &[Condition],
        effort: Effort,
    ) -> Self {
        let (share, doubt) = match effort {
            Effort::Glance => (100, 1u8),
            Effort::Brief => (25, 8),
            _ => (1, 8),
        };
        let share = share * block_dimension.max(32).pow(2);
        let budget = |full: usize| BigUint::from(full * 32 * 32 / share);
        let (layout, sizes) = match tree.sizes() {
            Some(sizes) => (Layout::Tree, Some(sizes.clone())),
            None if effort == Effort::None => (Layout::Tree, None),
            None => list(&tree, &budget(LISTING_NODES), doubt)
                .map_or((Layout::Tree, None), |(layout, sizes)| (layout, Some(sizes))),
        };
        let is_dense = sizes.is_some();
        let spans = sizes.clone().unwrap_or_else(|| {
            dimensions.into_iter().map(|dimension| (dimension, tree.capacity())).collect()
        });
        let mut index = Self { tree, layout, spans, is_dense, sizes };
        if !conditions.is_empty() {
            let small =
                index.sizes.take().is_some_and(|sizes| sizes.total() <= budget(CENSUS_MEMBERS));
            index.sizes = small.then(|| index.census(conditions));
        }
        index
    }

    /// The spot that holds `position`, which is below the span of `dimension`.
    pub(crate) fn locate(&self, dimension: usize, position: &BigUint, cursor: &mut Cursor) -> Spot {
        let Layout::Listed(cells) = &self.layout else {
            return self.tree.locate(Some(dimension), position, cursor);
        };
        let cells = &cells[&dimension];
        let (start, in_tree) = &cells[cells.partition_point(|(start, _)| start <= position) - 1];
        let cell = self.tree.locate(None, in_tree, cursor).cell;
        Spot {
            positions: start.clone()..start + cell.iter().map(Cell::size).sum::<BigUint>(),
            cell,
        }
    }

    /// The spots of one dimension, in order.
    pub(crate) fn spots(&self, dimension: usize) -> impl Iterator<Item = Spot> {
        let (span, mut position, mut cursor) =
            (self.spans.of(dimension), BigUint::ZERO, Cursor::default());
        std::iter::from_fn(move || {
            let spot = (position < span).then(|| self.locate(dimension, &position, &mut cursor))?;
            position.clone_from(&spot.positions.end);
            Some(spot)
        })
    }

    /// A basis of each submodule that meets the `conditions`.
    pub(crate) fn members(&self, conditions: &[Condition]) -> impl Iterator<Item = Matrix> {
        let members = |words: Words| below(words.lifts.size()).map(move |i| words.member(&i));
        let cells = self
            .spans
            .iter()
            .flat_map(|(dimension, _)| self.spots(dimension))
            .flat_map(|spot| spot.cell);
        cells
            .flat_map(move |cell| members(self.tree.words(&cell)))
            .filter(|rows| conditions.iter().all(|condition| condition.holds(rows)))
    }

    fn census(&self, conditions: &[Condition]) -> Sizes {
        self.members(conditions).map(|rows| (rows.rows().len(), BigUint::from(1u8))).collect()
    }
}

fn below(end: BigUint) -> impl Iterator<Item = BigUint> {
    (0u64..).map(BigUint::from).take_while(move |number| *number < end)
}

/// Lists the cells, unless the tree has more than `budget` nodes, or half of the probes put it at
/// `doubt` times as many.
fn list(tree: &Tree, budget: &BigUint, doubt: u8) -> Option<(Layout, Sizes)> {
    let (mut cells, mut sizes) = (BTreeMap::<usize, Vec<_>>::new(), Sizes::default());
    let (mut position, end, mut cursor) = (BigUint::zero(), tree.capacity(), Cursor::default());
    // The first positions lie under the smallest forks, so a few others show a large tree sooner.
    let mut scout = Cursor::default();
    let mut large = 0;
    for probe in 1..PROBES {
        tree.locate(None, &(&end * probe / PROBES), &mut scout);
        large += u8::from(scout.leaves() > budget * doubt);
        if scout.promised > *budget || large >= PROBES / 2 {
            return None;
        }
    }
    while position < end {
        let spot = tree.locate(None, &position, &mut cursor);
        if cursor.promised > *budget {
            return None;
        }
        if let Some(cell) = spot.cell {
            cells.entry(cell.dimension()).or_default().push((sizes.of(cell.dimension()), position));
            sizes.add(cell.dimension(), cell.size());
        }
        position = spot.positions.end;
    }
    Some((Layout::Listed(cells), sizes))
}
