//! Every word of a code, as pairs from two tables.
//!
//! The first rows span a left table, the next a right table, and a unit is one combination of the
//! remaining rows whose last non-zero factor is 1. So each set of multiples comes once, except in
//! the first unit, which takes all of the tables' own words.

use extremal_algebra::{Element, Field, Vector};

use super::{Tuning, Unit};
use crate::Code;
use crate::kernel::{Limb, Packing, Table};

pub(crate) struct Span {
    pub(crate) left: Table,
    pub(crate) right: Table,
    /// The rows that those two span.
    inner: Vec<Vector>,
    outer: Vec<Vector>,
    pub(crate) units: Unit,
}

impl Span {
    /// `None` if the units cannot even be numbered.
    pub(crate) fn new(code: &Code, tuning: Tuning) -> Option<Self> {
        let (field, length, q) = (code.field(), code.length(), code.field().order());
        let lanes = Table::zeros(field, length, 0).lanes_per_word();
        let rows_for = |words: usize| words.min(tuning.table_lanes).max(q).ilog(q) as usize;
        // The left table stays in the L1 cache, and a unit takes some milliseconds.
        let (left, rest) =
            code.basis().split_at(rows_for((3200 / lanes).max(256)).min(code.dimension()));
        let (right, outer) = rest.split_at(rows_for(16384 / lanes).min(rest.len()));
        let units = ((q as Unit).checked_pow(outer.len() as u32)? - 1) / (q as Unit - 1) + 1;
        let inner = [left, right].concat();
        let (left, right) = (span(field, length, left), span(field, length, right));
        Some(Self { left, right, inner, outer: outer.to_vec(), units })
    }

    /// Two other tables with the same sums, of which the first has up to so many `words`.
    pub(crate) fn regrouped(&self, words: usize) -> [Table; 2] {
        let field = self.left.field();
        let rows = (words.ilog(field.order()) as usize).min(self.inner.len());
        [&self.inner[..rows], &self.inner[rows..]].map(|rows| span(field, self.left.length(), rows))
    }

    /// How many pairs a unit has.
    pub(crate) fn pairs(&self) -> f64 {
        (self.left.words() * self.right.words()) as f64
    }

    /// What `unit` adds to the right table.
    pub(crate) fn offset(&self, unit: Unit) -> Vector {
        let field = self.left.field();
        let (q, mut offset) = (field.order() as Unit, vec![Element::ZERO; self.left.length()]);
        if let Some(mut rank) = unit.checked_sub(1) {
            let mut last = 0;
            while let Some(rest) = rank.checked_sub(q.pow(last)) {
                (rank, last) = (rest, last + 1);
            }
            // As a number in base q, the combination is a 1 followed by the digits of the rank.
            for (place, row) in (0..=last).zip(&self.outer) {
                let digit = (q.pow(last) + rank) / q.pow(place) % q;
                field.add_scaled(&mut offset, Element::from_byte(digit as u8), row);
            }
        }
        offset
    }

    /// The same, packed.
    pub(crate) fn packed_offset<P: Packing>(&self, packing: P, unit: Unit) -> Vec<Limb> {
        let mut limbs: Vec<Limb> =
            self.offset(unit).chunks(P::SYMBOLS).map(|limb| packing.pack(limb)).collect();
        limbs.resize(self.left.limbs(), [0; 2]);
        limbs
    }
}

fn span(field: Field, length: usize, rows: &[Vector]) -> Table {
    let mut words = Table::zeros(field, length, 1);
    for row in rows {
        let mut next = Table::zeros(field, length, words.words() * field.order());
        for (index, factor) in field.elements().enumerate() {
            let mut multiple = row.clone();
            field.scale(&mut multiple, factor);
            next.write_translate(
                index * words.words(),
                &words,
                &Table::pack(field, length, &[multiple]),
            );
        }
        words = next;
    }
    words
}
