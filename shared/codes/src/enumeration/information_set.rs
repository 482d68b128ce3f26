//! A code in systematic form on one information set.

use extremal_algebra::{Element, Field, Vector};

use super::{Found, Orbits, Term};
use crate::kernel::{Columns, Limb, Packing, Simd, Table, eliminate};

/// A systematic generator matrix without its identity columns. One value can be loaded again and
/// again without allocating.
#[derive(Clone, Debug)]
pub(crate) struct InformationSet {
    /// The rows on the columns outside the set.
    pub(super) redundancy: Table,
    /// For each row, its column in the set, descending.
    pub(super) pivots: Vec<usize>,
    /// The rows that can be the last of a word, ascending. If a group fixes the code and the set,
    /// every word has an image whose last row is the last of an orbit; otherwise these are all rows.
    pub(super) leaders: Vec<usize>,
    /// How many of the set's columns belong to earlier sets.
    pub(crate) deficit: usize,
    /// Whether the identity columns were cut out, or only blanked because a word is one limb.
    compact: bool,
    length: usize,
    columns: Columns,
    /// Scratch: the pivot of each row as `eliminate` left them, and the inverse of that.
    found: Vec<usize>,
    row_at: Vec<usize>,
}

impl InformationSet {
    pub(crate) fn new(field: Field) -> Self {
        Self {
            redundancy: Table::zeros(field, 0, 0),
            pivots: Vec::new(),
            leaders: Vec::new(),
            deficit: 0,
            compact: false,
            length: 0,
            columns: Columns::default(),
            found: Vec::new(),
            row_at: Vec::new(),
        }
    }

    /// Takes the first information set of `rows` with the fewest columns in `used`, and adds its
    /// columns to `used`. `rows` is left in systematic form.
    pub(crate) fn load<S: Simd, P: Packing>(
        &mut self,
        (simd, packing): (S, P),
        rows: &mut Table,
        used: &mut Columns,
    ) {
        simd.enter(
            #[inline(always)]
            || {
                let (k, length) = (rows.words(), rows.length());
                self.deficit = eliminate(simd, packing, rows, used, &mut self.found);
                self.length = length;
                self.columns.clear::<P>(length);
                self.row_at.resize(length, 0);
                for (row, &column) in self.found.iter().enumerate() {
                    self.columns.insert::<P>(column);
                    self.row_at[column] = row;
                }
                self.pivots.resize(k, 0);
                let mut slots = self.pivots.iter_mut().rev();
                for (limb, (&columns, used)) in self.columns.0.iter().zip(&mut used.0).enumerate() {
                    *used |= columns;
                    let mut rest = columns;
                    for slot in slots.by_ref().take(columns.count_ones() as usize) {
                        *slot = limb * P::SYMBOLS + rest.trailing_zeros() as usize / P::BITS;
                        rest &= rest - 1;
                    }
                }
                self.compact = rows.limbs() > 1;
                if self.compact {
                    self.cut_identity(packing, rows);
                } else {
                    self.blank_identity(packing, rows);
                }
            },
        );
    }

    /// Chooses the leaders for a group of automorphisms with these orbits.
    #[inline(always)]
    pub(crate) fn lead<P: Packing>(&mut self, orbits: &Orbits) {
        self.leaders.clear();
        let (mut covered, mut closed) = (0, true);
        for (row, &column) in self.pivots.iter().enumerate() {
            let (first, size) = orbits.of(column);
            closed &= self.columns.contains::<P>(first);
            if first == column {
                self.leaders.push(row);
                covered += size;
            }
        }
        if !closed || covered != self.pivots.len() {
            self.lead_all();
        }
    }

    /// Makes every row a leader, as for the trivial group.
    #[inline(always)]
    pub(crate) fn lead_all(&mut self) {
        self.leaders.clear();
        self.leaders.extend(0..self.pivots.len());
    }

    #[inline(always)]
    fn blank_identity<P: Packing>(&mut self, packing: P, rows: &Table) {
        self.redundancy.reshape(packing, self.length, self.pivots.len());
        for (limb, columns) in self.columns.0.iter().enumerate() {
            // A pivot entry is 1, which is one bit of the first plane.
            let ([low, high], [to_low, to_high]) =
                (rows.planes::<P>(limb), self.redundancy.planes_mut::<P>(limb));
            for (row, (to_low, &column)) in to_low.iter_mut().zip(&self.pivots).enumerate() {
                *to_low = low[self.row_at[column]] & !columns;
                if P::PLANES == 2 {
                    to_high[row] = high[self.row_at[column]];
                }
            }
        }
    }

    /// Moves each run of columns outside the set down to close the gaps.
    #[inline(always)]
    fn cut_identity<P: Packing>(&mut self, packing: P, rows: &Table) {
        self.redundancy.reshape(packing, self.length - self.pivots.len(), self.pivots.len());
        self.redundancy.planes_mut::<P>(0).into_iter().for_each(|plane| plane.fill(0));
        let (mut from, mut to) = (0, 0);
        for &end in self.pivots.iter().rev().chain(&[self.length]) {
            while from < end {
                let (source, target) = (from % P::SYMBOLS, to % P::SYMBOLS);
                let run = (end - from).min(P::SYMBOLS - source.max(target));
                let mask = u64::MAX >> (64 - run * P::BITS);
                let planes = self.redundancy.planes_mut::<P>(to / P::SYMBOLS).into_iter();
                for (plane, sources) in
                    planes.zip(rows.planes::<P>(from / P::SYMBOLS)).take(P::PLANES)
                {
                    for (lane, &column) in plane.iter_mut().zip(&self.pivots) {
                        let piece = sources[self.row_at[column]] >> (source * P::BITS) & mask;
                        *lane =
                            if target == 0 { piece } else { *lane | piece << (target * P::BITS) };
                    }
                }
                (from, to) = (from + run, to + run);
            }
            from += 1;
        }
    }

    pub(crate) fn field(&self) -> Field {
        self.redundancy.field()
    }

    /// Whether `redundancy` has no blank columns.
    pub(super) fn is_compact(&self) -> bool {
        self.compact
    }

    /// k.
    #[inline(always)]
    pub(crate) fn dimension(&self) -> usize {
        self.pivots.len()
    }

    /// n − k.
    pub(super) fn redundancy_size(&self) -> usize {
        self.length - self.pivots.len()
    }

    /// The columns of the set.
    pub(crate) fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// Whether the leaders cut the work by a factor worth planning for.
    #[inline(always)]
    pub(crate) fn has_few_leaders(&self) -> bool {
        3 * self.leaders.len() <= self.pivots.len()
    }

    /// The columns of `redundancy` that are not blank.
    pub(super) fn redundancy_columns(&self) -> Vec<usize> {
        let outside = (0..self.length)
            .filter(|column| self.pivots.binary_search_by(|p| column.cmp(p)).is_err());
        if self.compact { (0..self.redundancy.length()).collect() } else { outside.collect() }
    }

    /// Where the columns of `other` lie in the words of this set.
    pub(crate) fn overlap<P: Packing>(&self, other: &Self) -> Overlap {
        let (mut places, mut rows) = (Vec::new(), Vec::new());
        for &column in &other.pivots {
            match self.pivots.binary_search_by(|pivot| column.cmp(pivot)) {
                Ok(row) => rows.push(row),
                Err(later) if self.compact => places.push(column - (self.pivots.len() - later)),
                Err(_) => places.push(column),
            }
        }
        Overlap { redundancy: Columns::of::<P>(self.redundancy.length(), places.into_iter()), rows }
    }

    /// The whole rows, limb after limb.
    pub(crate) fn rows<P: Packing>(&self, packing: P) -> Vec<Limb> {
        let mut limbs = Vec::with_capacity(self.dimension() * self.columns.0.len());
        for (row, &pivot) in self.pivots.iter().enumerate() {
            if self.compact {
                let word = self.word(packing, &[Term { row, factor: Element::ONE }]);
                limbs.extend(word.chunks(P::SYMBOLS).map(|symbols| packing.pack(symbols)));
            } else {
                let [low, high] = self.redundancy.get::<P>(row, 0);
                limbs.push([low | 1 << (pivot * P::BITS), high]);
            }
        }
        limbs
    }

    /// The whole word that is this sum of rows.
    pub(crate) fn word<P: Packing>(&self, packing: P, terms: &[Term]) -> Vector {
        let mut word = vec![Element::ZERO; self.length];
        let mut pivots = self.pivots.iter().rev().peekable();
        let mut outside =
            (0..self.length).filter(|column| !self.compact || pivots.next_if_eq(&column).is_none());
        for limb in 0..self.redundancy.limbs() {
            let multiple =
                |term: &Term| packing.scale(self.redundancy.get::<P>(term.row, limb), term.factor);
            let sum = terms.iter().fold([0; 2], |sum, term| packing.add(sum, multiple(term)));
            for (place, column) in (0..P::SYMBOLS).zip(&mut outside) {
                word[column] = packing.symbol(sum, place);
            }
        }
        for term in terms {
            word[self.pivots[term.row]] = term.factor;
        }
        word
    }
}

/// The columns of one set, as another sees them.
pub(crate) struct Overlap {
    pub(super) redundancy: Columns,
    /// The rows whose pivots are among the columns, ascending.
    rows: Vec<usize>,
}

impl Overlap {
    /// Whether `word` has more than `level` non-zero entries on the columns. `terms` is scratch.
    pub(crate) fn exceeds(&self, word: &dyn Found, level: usize, terms: &mut Vec<Term>) -> bool {
        let limbs = self.redundancy.0.iter().enumerate().filter(|(_, mask)| **mask != 0);
        let mut entries: usize =
            limbs.map(|(limb, mask)| (word.support(limb) & mask).count_ones() as usize).sum();
        if entries <= level && entries + self.rows.len() > level {
            word.spell(terms);
            entries +=
                terms.iter().filter(|term| self.rows.binary_search(&term.row).is_ok()).count();
        }
        entries > level
    }
}
