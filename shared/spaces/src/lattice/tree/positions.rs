//! How the positions of a block are shared among the cells of its tree.

use std::collections::HashMap;
use std::ops::Range;

use num_bigint::BigUint;
use num_traits::One;

use super::{Expansion, Node, Tree};
use crate::lattice::{Affine, Cell};
use crate::sizes::Sizes;

/// In a semisimple block, Witt's theorem makes two subtrees alike when these agree: the step
/// (while the foot grows), what has been taken, the copies still on offer, and whether the foot
/// holds the all-ones word.
pub(super) type Key = (Option<usize>, Vec<[usize; 2]>, Vec<usize>, bool);

/// A stretch of positions, and the cell that is spread over it, if any.
pub(crate) struct Spot {
    pub(crate) positions: Range<BigUint>,
    pub(crate) cell: Option<Cell>,
}

/// The path to the last spot, which the next one mostly shares.
#[derive(Default)]
pub(crate) struct Cursor {
    dimension: Option<usize>,
    path: Vec<(Range<BigUint>, Node, Expansion)>,
    /// How many nodes the forks on all paths so far have had as children.
    pub(crate) promised: BigUint,
}

impl Cursor {
    /// Knuth's estimate of the leaves of the tree, from the forks on the last path.
    pub(crate) fn leaves(&self) -> BigUint {
        let children = |(.., expansion): &(_, _, Expansion)| match expansion {
            Expansion::Fork(_, Some(takers)) => takers.size() + 1u8,
            _ => BigUint::one(),
        };
        self.path.iter().map(children).product()
    }
}

impl Tree {
    /// The number of submodules of each dimension, if the tree knows it without being walked.
    /// Positions then count submodules, apart for each dimension.
    pub(crate) fn sizes(&self) -> Option<&Sizes> {
        Some(&self.sizes.as_ref()?[&self.key(&self.root())])
    }

    /// The positions of a tree that does not know its sizes. Each fork shares them evenly among
    /// its children, and there are enough for every submodule to get one.
    pub(crate) fn capacity(&self) -> BigUint {
        let (lower, dimension) = (self.end(self.barren.start), self.module.dimension);
        let forks = (0..self.steps.len())
            .map(|step| self.end(step) - if step < self.barren.start { 0 } else { lower });
        let exponent = forks.sum::<usize>() + lower * (dimension - lower);
        (BigUint::from(self.module.field.order()).pow(exponent as u32) << self.steps.len())
            * dimension
    }

    /// The spot that holds `position`, among the submodules of one dimension or of all.
    pub(crate) fn locate(
        &self,
        dimension: Option<usize>,
        position: &BigUint,
        cursor: &mut Cursor,
    ) -> Spot {
        if cursor.dimension != dimension {
            *cursor = Cursor { dimension, ..Cursor::default() };
        }
        while cursor.path.pop_if(|(positions, ..)| !positions.contains(position)).is_some() {}
        let size = |node: &Node| Some(self.sizes.as_ref()?[&self.key(node)].of(dimension?));
        loop {
            let (positions, node) = match cursor.path.last() {
                None => (
                    BigUint::ZERO..size(&self.root()).unwrap_or_else(|| self.capacity()),
                    self.root(),
                ),
                Some((positions, _, Expansion::Leaf(cells))) => {
                    return self.spot(cells, positions, position, dimension);
                }
                Some((positions, node, Expansion::Fork(passing, takers))) => {
                    let count = takers.as_ref().map_or(BigUint::ZERO, Affine::size);
                    let share = (&positions.end - &positions.start) / (&count + 1u8);
                    let taken = size(passing).map_or_else(
                        || &positions.end - &share * &count,
                        |size| &positions.start + size,
                    );
                    match takers {
                        Some(takers) if *position >= taken => {
                            let share = (&positions.end - &taken) / count;
                            let index = (position - &taken) / &share;
                            let start = taken + &index * &share;
                            (start.clone()..start + share, self.take(node, &takers.point(&index)))
                        }
                        _ => (positions.start.clone()..taken, Node::clone(passing)),
                    }
                }
            };
            let expansion = self.expand(&node, dimension);
            if let Expansion::Fork(_, takers) = &expansion {
                cursor.promised += takers.as_ref().map_or(BigUint::ZERO, Affine::size) + 1u8;
            }
            cursor.path.push((positions, node, expansion));
        }
    }

    /// The cells of a leaf share its positions in proportion to their sizes.
    fn spot(
        &self,
        cells: &[Cell],
        positions: &Range<BigUint>,
        position: &BigUint,
        dimension: Option<usize>,
    ) -> Spot {
        let cells =
            cells.iter().filter(|cell| dimension.is_none_or(|wanted| cell.dimension() == wanted));
        let stride = (&positions.end - &positions.start)
            / cells.clone().map(Cell::size).sum::<BigUint>().max(BigUint::one());
        let mut start = positions.start.clone();
        for cell in cells {
            let end = &start + cell.size() * &stride;
            if *position < end {
                return Spot { positions: start..end, cell: Some(cell.clone()) };
            }
            start = end;
        }
        Spot { positions: start..positions.end.clone(), cell: None }
    }

    fn key(&self, node: &Node) -> Key {
        let mut on_offer = vec![0; node.taken.len()];
        if let Some((_, room)) = &node.head {
            (node.step..self.steps.len())
                .filter(|&step| self.offers(room, step))
                .for_each(|step| on_offer[self.steps[step].kind] += 1);
        }
        let has_ones = self.starts_with_ones && self.rank(&node.foot, 1) == 1;
        (node.head.is_none().then_some(node.step), node.taken.clone(), on_offer, has_ones)
    }

    /// Fills in the sizes below `node`, from one child of each kind.
    pub(super) fn measure(&self, node: &Node, known: &mut HashMap<Key, Sizes>) -> Sizes {
        let key = self.key(node);
        if let Some(sizes) = known.get(&key) {
            return sizes.clone();
        }
        let mut sizes = Sizes::default();
        match self.expand(node, None) {
            Expansion::Leaf(cells) => {
                cells.iter().for_each(|cell| sizes.add(cell.dimension(), cell.size()))
            }
            Expansion::Fork(passing, takers) => {
                sizes = self.measure(&passing, known);
                if let Some(takers) = takers {
                    let each = self.measure(&self.take(node, &takers.origin), known);
                    each.iter()
                        .for_each(|(dimension, size)| sizes.add(dimension, size * takers.size()));
                }
            }
        }
        known.insert(key, sizes.clone());
        sizes
    }
}
