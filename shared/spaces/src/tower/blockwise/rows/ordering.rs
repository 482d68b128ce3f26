//! Orderly generation: of the submodules that differ in the order of their first rows, only those
//! with the greatest matrix of invariants are visited.
//!
//! Let the submodule be systematic on the later half of the columns, and let Γ be the permutations of
//! its first t rows that come from maps which fix the earlier blocks. Each ordered pair of those rows
//! gets a *key* that no monomial semilinear map changes. Γ then permutes the matrices of keys as it
//! does the submodules, so each submodule with the greatest matrix of an orbit stands for as many as
//! the orbit has matrices.

use std::collections::BTreeSet;

use super::block::RowBlock;
use super::field::Log;
use super::invariants::Invariants;
use crate::search::mix;

pub(super) const MAX_ORDERED: usize = 5;

/// A hash that is not zero. Its high half does not depend on the order of the two rows.
pub(super) type Key = u64;

/// The keys of the ordered pairs of rows, in the order of [`pair`]. Those that are not known are zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Keys([Key; MAX_ORDERED * (MAX_ORDERED - 1)]);

/// Pairs of early rows come first.
pub(super) fn pair(first: usize, second: usize) -> usize {
    let (low, high) = (first.min(second), first.max(second));
    high * (high - 1) + 2 * low + usize::from(first > second)
}

/// An element of Γ, as the pair whose key it moves to each place.
type Rearrangement = Vec<usize>;

pub(super) struct Ordering {
    /// t.
    pub(super) rows: usize,
    /// Γ without the identity, by the pair that comes first.
    group: Vec<(usize, Vec<Rearrangement>)>,
    /// Whether Γ can put row i + 1 in place of row i, and leave the earlier ones.
    pub(super) brings_forward: Vec<bool>,
    invariants: Invariants,
    open: usize,
}

impl Keys {
    pub(super) fn get(&self, first: usize, second: usize) -> Key {
        self.0[pair(first, second)]
    }
}

impl Ordering {
    /// Γ is what `generators` generate. `seed` chooses the hashes.
    pub(super) fn new(block: &RowBlock, rows: usize, generators: &[Vec<usize>], seed: u64) -> Self {
        let identity = Vec::from_iter(0..rows);
        let mut elements = BTreeSet::from([identity.clone()]);
        let mut pending = vec![identity.clone()];
        while let Some(element) = pending.pop() {
            let products = generators.iter().map(|by| element.iter().map(|&row| by[row]).collect());
            pending.extend(products.filter(|product: &Vec<_>| elements.insert(product.clone())));
        }
        let brings_forward = |row: usize| {
            row > 0 && elements.iter().any(|it| it[..row] == identity[..row] && it[row] == row + 1)
        };
        let brings_forward = (0..rows).map(brings_forward).collect();
        let mut group: Vec<(usize, Vec<Rearrangement>)> = Vec::new();
        for element in elements.iter().skip(1) {
            let mut moved = vec![0; rows * (rows - 1)];
            for (first, second) in (0..rows).flat_map(|i| (0..rows).map(move |j| (i, j))) {
                if first != second {
                    moved[pair(first, second)] = pair(element[first], element[second]);
                }
            }
            match group.last_mut().filter(|(first, _)| *first == moved[0]) {
                Some((_, alike)) => alike.push(moved),
                None => group.push((moved[0], vec![moved])),
            }
        }
        let invariants = Invariants::new(block, seed);
        Self { rows, group, brings_forward, invariants, open: block.half() }
    }

    /// Sets the two keys of a pair of rows, each with its number.
    #[inline]
    pub(super) fn set(&self, keys: &mut Keys, (i, a): (usize, &[Log]), (j, b): (usize, &[Log])) {
        let [both, first, second] = self.invariants.of_pair(&a[..self.open], b);
        let symmetric = mix(0, both.into()) << 32;
        keys.0[pair(i, j)] = symmetric | Key::from(first | 1);
        keys.0[pair(j, i)] = symmetric | Key::from(second | 1);
    }

    /// Whether the keys that are known leave room for the greatest matrix of an orbit.
    #[inline]
    pub(super) fn may_be_greatest(&self, Keys(keys): &Keys) -> bool {
        let gives_more = |moved: &Rearrangement| {
            let mut pairs = keys.iter().zip(moved).map(|(&own, &from)| (own, keys[from]));
            let first = pairs.find(|&(own, other)| own != other || own == 0);
            first.is_some_and(|(own, other)| own != 0 && other > own)
        };
        keys[0] == 0
            || self.group.iter().all(|(first, alike)| {
                keys[*first] < keys[0] || keys[*first] == keys[0] && !alike.iter().any(gives_more)
            })
    }

    /// The size of the orbit of a whole matrix.
    pub(super) fn orbit_size(&self, Keys(keys): &Keys) -> usize {
        let others = || self.group.iter().flat_map(|(_, alike)| alike);
        let fixes = |moved: &&Rearrangement| keys.iter().zip(*moved).all(|(&a, &b)| a == keys[b]);
        (1 + others().count()) / (1 + others().filter(fixes).count())
    }
}
