//! The action of the normaliser on the candidates for a row.

use extremal_algebra::Monomial;
use foldhash::{HashMap, HashSet};

use super::block::{MAX_COLUMNS, Row, RowBlock, members};
use super::candidates::Candidates;
use super::field::Log;
use crate::tower::blockwise::orbits::Action;

/// A map that fixes so many candidates, spread over the list, is taken to fix all.
const SAMPLES: usize = 48;
/// The greatest order of a group whose elements are listed.
const MAX_LISTED: usize = 128;

/// On one side of a block, a map takes an entry a of each column to a unit times aᵉ in some column.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Semilinear {
    exponent: u32,
    columns: Vec<(usize, Log)>,
}

/// Maps that fix the rows, and the set of the columns up to that of the candidates. An image that is
/// not among the candidates is ignored, which may leave an orbit in several parts.
pub(super) struct OnCandidates<'a> {
    block: &'a RowBlock,
    rows: &'a [Row],
    candidates: &'a Candidates,
    maps: Vec<&'a Semilinear>,
    numbers: HashMap<u128, u32>,
}

impl Semilinear {
    /// On the columns up to `last`.
    pub(super) fn of(block: &RowBlock, map: &Monomial, (last, side): (usize, usize)) -> Self {
        let columns = (0..=last).map(|column| block.image(map, (column, side), Log::ONE));
        let columns = Vec::from_iter(columns);
        let exponent = block.field.div(block.image(map, (0, side), Log(1)).1, columns[0].1).0;
        Self { exponent, columns }
    }

    fn then(&self, next: &Self, block: &RowBlock) -> Self {
        let field = &block.field;
        let column = |&(onto, unit): &(usize, Log)| {
            let (onto, factor) = next.columns[onto];
            (onto, field.mul(factor, field.pow(unit, next.exponent)))
        };
        Self {
            exponent: field.pow(Log(self.exponent), next.exponent).0,
            columns: self.columns.iter().map(column).collect(),
        }
    }

    /// The order of the group of some `maps`, modulo the scalars and the tori of the columns on which
    /// `rows` are zero. `None` if it is large.
    pub(super) fn order(block: &RowBlock, rows: &[Row], maps: &[Self]) -> Option<u64> {
        let pivot = rows.first()?.place.column;
        let reduced = |mut map: Self| {
            let scalar = map.columns[pivot].1;
            for (column, (_, unit)) in map.columns.iter_mut().enumerate() {
                *unit = block.field.div(*unit, scalar);
                if rows.iter().all(|row| row.entries[column].is_zero()) {
                    unit.0 %= block.columns[column].period;
                }
            }
            map
        };
        let mut pending = Vec::from_iter(maps.iter().cloned().map(reduced));
        let mut group = HashSet::from_iter(pending.iter().cloned());
        while let Some(map) = pending.pop() {
            let products = maps.iter().map(|next| reduced(map.then(next, block)));
            pending.extend(products.filter(|product| group.insert(product.clone())));
            (group.len() <= MAX_LISTED).then_some(())?;
        }
        Some(group.len().max(1) as u64)
    }
}

impl<'a> OnCandidates<'a> {
    pub(super) fn new(
        (block, rows): (&'a RowBlock, &'a [Row]),
        candidates: &'a Candidates,
        maps: &'a [Semilinear],
    ) -> Self {
        let mut action =
            Self { block, rows, candidates, maps: Vec::new(), numbers: HashMap::default() };
        let count = candidates.len().min(SAMPLES);
        let samples = (0..count)
            .map(|i| candidates.row(((2 * i + 1) * candidates.len() / (2 * count)) as u32));
        let moves = |map: &&Semilinear| {
            samples
                .clone()
                .any(|row| action.moved(&row.entries, map).is_some_and(|it| it != row.entries))
        };
        action.maps = maps.iter().filter(moves).collect();
        action
    }

    /// The same with all of some `maps`, where the orbits must be whole.
    pub(super) fn with_all(self, maps: &'a [Semilinear]) -> Self {
        Self { maps: maps.iter().collect(), ..self }
    }

    /// Whether some map moves a candidate.
    pub(super) fn moves(&self) -> bool {
        !self.maps.is_empty()
    }

    /// Whether a candidate from the middle of the list has at least so many images.
    pub(super) fn has_orbit_of(&self, size: usize) -> bool {
        let first = self.candidates.row((self.candidates.len() * 5 / 8) as u32).entries;
        let mut seen = HashSet::from_iter([first]);
        let mut pending = vec![first];
        while let Some(entries) = pending.pop().filter(|_| seen.len() < size) {
            let images = self.maps.iter().filter_map(|map| self.moved(&entries, map));
            pending.extend(images.filter(|image| seen.insert(*image)));
        }
        seen.len() >= size
    }

    /// Makes it ready to be used as an [`Action`].
    pub(super) fn numbered(mut self) -> Self {
        let all = if self.moves() { self.candidates.len() as u32 } else { 0 };
        self.numbers = (0..all).map(|i| (self.packed(self.candidates.entries(i)), i)).collect();
        self
    }

    fn packed(&self, entries: &[Log]) -> u128 {
        let units = self.block.field.units;
        members(self.candidates.place.open).fold(0, |number, column| {
            number * u128::from(units + 1) + u128::from(entries[column].0.min(units))
        })
    }

    /// The normal row for the image, unless that is zero in the candidates' own column.
    fn moved(&self, entries: &[Log], map: &Semilinear) -> Option<[Log; MAX_COLUMNS]> {
        let field = &self.block.field;
        let Candidates { place, tori, .. } = *self.candidates;
        let mut image = [Log::ZERO; MAX_COLUMNS];
        for (&entry, &(onto, unit)) in entries.iter().zip(&map.columns) {
            image[onto] = field.mul(unit, field.pow(entry, map.exponent));
        }
        for row in self.rows.iter().filter(|row| row.place.side == place.side) {
            let factor = field.neg(image[row.place.column]);
            for (entry, &term) in image.iter_mut().zip(&row.entries[..=row.place.column]) {
                *entry = field.add(*entry, field.mul(factor, term));
            }
        }
        let own = Some(image[place.column]).filter(|entry| !entry.is_zero())?;
        image[..=place.column].iter_mut().for_each(|entry| *entry = field.div(*entry, own));
        tori.normalise(self.block, &mut image[..place.column]);
        Some(image)
    }
}

impl Action for OnCandidates<'_> {
    fn points(&self) -> usize {
        self.candidates.len()
    }

    fn generators(&self) -> usize {
        self.maps.len()
    }

    fn image(&self, point: usize, generator: usize) -> usize {
        let image = self.moved(&self.candidates.row(point as u32).entries, self.maps[generator]);
        let number = image.and_then(|image| self.numbers.get(&self.packed(&image)));
        number.map_or(point, |&number| number as usize)
    }

    fn orbit_size(&self, point: usize) -> u64 {
        self.candidates.tori.orbit_size(self.block, self.candidates.entries(point as u32))
    }
}
