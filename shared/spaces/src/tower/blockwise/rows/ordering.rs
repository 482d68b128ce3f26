//! Orderly generation: of the submodules that differ in the order of their first rows, only those
//! with the greatest matrix of invariants are visited.
//!
//! Let the submodule be systematic on the later half of the columns, and let Γ be the permutations of
//! its first t rows that come from maps which fix the earlier blocks. Each ordered pair of those rows
//! gets a *key* that no monomial semilinear map changes. Γ then permutes the matrices of keys as it
//! does the submodules, so each submodule with the greatest matrix of an orbit stands for as many as
//! the orbit has matrices.

use std::collections::BTreeSet;

use super::block::{MAX_COLUMNS, RowBlock};
use super::field::Log;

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
    /// A hash of the orbit of each unit under inversion and the automorphisms of K, twice over.
    classes: Vec<u32>,
    /// The power of each unit that the tori do not change.
    powers: Vec<u32>,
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
        let units = block.field.units;
        let power = |log| block.field.pow(Log(log), units / block.torus_period).0;
        Self {
            rows,
            group,
            brings_forward,
            classes: classes(block, seed).repeat(2),
            powers: (0..units).map(power).collect(),
            open: block.half(),
        }
    }

    /// Sets the two keys of a pair of rows. They are sums over the pairs of columns, of hashes of the
    /// cross-ratio there, and of the ratio within the pair's first row.
    #[inline]
    pub(super) fn set(&self, keys: &mut Keys, (i, a): (usize, &[Log]), (j, b): (usize, &[Log])) {
        const MARKS: [u32; 3] = [0x9e37_79b9, 0x85eb_ca6b, 0xc2b2_ae35];
        let units = self.powers.len() as u32;
        let mut columns = [[0u32; 3]; MAX_COLUMNS / 2];
        let mut count = 0;
        let mut sums = [0u32; 3];
        let mut add =
            |terms: [u32; 3]| (0..3).for_each(|i| sums[i] = sums[i].wrapping_add(terms[i]));
        for (a, b) in a[..self.open].iter().zip(b) {
            match (self.powers.get(a.0 as usize), self.powers.get(b.0 as usize)) {
                (Some(&first), Some(&second)) => {
                    let ratio = a.0 + units - b.0;
                    columns[count] = [ratio.min(ratio.wrapping_sub(units)), first, second];
                    count += 1;
                }
                (None, None) => add([MARKS[0], 0, 0]),
                (None, _) => add([MARKS[1], MARKS[2], 0]),
                (_, None) => add([MARKS[1], 0, MARKS[2]]),
            }
        }
        for (index, x) in columns[..count].iter().enumerate() {
            for y in &columns[..index] {
                let [cross, first, second] =
                    [0, 1, 2].map(|i| self.classes[(x[i] + units - y[i]) as usize]);
                add([cross, cross.wrapping_mul(first), cross.wrapping_mul(second)]);
            }
        }
        let symmetric = Key::from(sums[0].wrapping_mul(MARKS[2]) ^ sums[0] >> 15) << 32;
        keys.0[pair(i, j)] = symmetric | Key::from(sums[1] | 1);
        keys.0[pair(j, i)] = symmetric | Key::from(sums[2] | 1);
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

fn classes(block: &RowBlock, seed: u64) -> Vec<u32> {
    let field = &block.field;
    let characteristic = block.shift.field().characteristic() as u32;
    let mut draws = extremal_algebra::Draws::new(seed);
    let mut classes = vec![0; field.units as usize];
    for first in 0..field.units {
        if classes[first as usize] == 0 {
            let hash = draws.bits() as u32 | 1;
            let mut unit = Log(first);
            while classes[unit.0 as usize] == 0 {
                classes[unit.0 as usize] = hash;
                classes[field.div(Log::ONE, unit).0 as usize] = hash;
                unit = field.pow(unit, characteristic);
            }
        }
    }
    classes
}
