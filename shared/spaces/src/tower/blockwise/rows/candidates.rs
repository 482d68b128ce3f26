//! The rows that a shortened code can take in one column, up to the tori.
//!
//! They are the solutions of one linear equation for each earlier row of the dual side and, in a
//! Hermitian block, of one equation for the norm.

use super::block::{Columns, MAX_COLUMNS, Place, Row, RowBlock, members};
use super::field::{ConstituentField, Log};
use super::shape::Form;

type Entries = [Log; MAX_COLUMNS];

/// Rows of one place, each given by its entries before its own column.
#[derive(Clone, Default)]
pub(super) struct Candidates {
    pub(super) place: Place,
    pub(super) tori: Tori,
    entries: Vec<Log>,
    len: usize,
}

/// The tori that fix the code so far, since its part in this block is zero on their columns. A row is
/// *normal* if the logarithm of its entry in each such column is below the column's period, and that
/// of its first other entry is below the period of its own column. Each orbit has one normal row.
#[derive(Clone, Copy, Default)]
pub(super) struct Tori {
    /// The open columns that have one.
    pub(super) columns: Columns,
    /// That of the row's own column, or the number of units if it has none.
    own_period: u32,
}

impl Tori {
    /// For a row at `place`, which comes after `rows` and perhaps after one more at `skipped`.
    pub(super) fn of(block: &RowBlock, rows: &[Row], place: Place, skipped: Option<Place>) -> Self {
        let is_untouched = |column: usize| rows.iter().all(|row| row.entries[column].is_zero());
        let units = block.field.units;
        let has_torus =
            |&column: &usize| block.columns[column].period < units && is_untouched(column);
        let is_shared = skipped.is_some_and(|skipped| skipped.column == place.column);
        Self {
            columns: members(place.open).filter(has_torus).map(|column| 1 << column).sum(),
            own_period: match has_torus(&place.column) && !is_shared {
                true => block.columns[place.column].period,
                false => units,
            },
        }
    }

    /// The size of the orbit of a row with these entries.
    #[inline]
    pub(super) fn orbit_size(self, block: &RowBlock, entries: &[Log]) -> u64 {
        let units = block.field.units;
        let mut size = 1;
        for column in members(self.columns).filter(|&column| !entries[column].is_zero()) {
            size *= u64::from(units / block.columns[column].period);
        }
        size * self.first_other(entries).map_or(1, |_| u64::from(units / self.own_period))
    }

    /// The first entry of a row that is not zero, and has no torus.
    #[inline]
    pub(super) fn first_other(self, entries: &[Log]) -> Option<Log> {
        let others =
            entries.iter().enumerate().filter(|(column, _)| self.columns >> column & 1 == 0);
        others.map(|(_, &entry)| entry).find(|entry| !entry.is_zero())
    }

    pub(super) fn normalise(self, block: &RowBlock, entries: &mut [Log]) {
        let excess =
            self.first_other(entries).map_or(0, |entry| entry.0 - entry.0 % self.own_period);
        entries.iter_mut().for_each(|entry| *entry = block.field.div(*entry, Log(excess)));
        for column in members(self.columns) {
            if !entries[column].is_zero() {
                entries[column].0 %= block.columns[column].period;
            }
        }
    }
}

impl Candidates {
    /// Lists the normal rows at `place` that are orthogonal to `rows`, and to themselves.
    pub(super) fn solve(&mut self, block: &RowBlock, rows: &[Row], place: Place, tori: Tori) {
        self.clear(place, tori);
        let Some(system) = System::new(block, rows, place, tori) else { return };
        let mut entries = [Log::ZERO; MAX_COLUMNS];
        system.solved().iter().for_each(|(column, row)| entries[*column] = row[place.column]);
        system.extend(0, entries, tori.own_period, self);
    }

    pub(super) fn clear(&mut self, place: Place, tori: Tori) {
        self.place = place;
        self.tori = tori;
        self.entries.clear();
        self.len = 0;
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn entries(&self, index: u32) -> &[Log] {
        &self.entries[index as usize * self.place.column..][..self.place.column]
    }

    pub(super) fn row(&self, index: u32) -> Row {
        Row::new(self.place, self.entries(index))
    }

    /// Becomes some of the rows of `source`.
    pub(super) fn select(&mut self, source: &Self, indices: &[u32]) {
        self.clear(source.place, source.tori);
        indices.iter().for_each(|&index| self.push(source.entries(index)));
    }

    #[inline]
    fn push(&mut self, entries: &[Log]) {
        self.entries.extend_from_slice(&entries[..self.place.column]);
        self.len += 1;
    }
}

/// The linear equations, solved for their last unknowns. The others are the *parameters*.
struct System<'a> {
    block: &'a RowBlock,
    field: &'a ConstituentField,
    place: Place,
    tori: Tori,
    /// A column, and its entry as a linear form in the parameters and the 1 in the row's own column.
    solved: [(usize, Entries); MAX_COLUMNS / 2],
    equations: usize,
    /// Those with a torus come first, so that the last one is seldom restricted.
    parameters: [usize; MAX_COLUMNS],
    freedom: usize,
}

impl<'a> System<'a> {
    /// `None` if the equations have no solution.
    fn new(block: &'a RowBlock, rows: &[Row], place: Place, tori: Tori) -> Option<Self> {
        let field = &*block.field;
        let mut system = Self {
            block,
            field,
            place,
            tori,
            solved: [(0, [Log::ZERO; MAX_COLUMNS]); MAX_COLUMNS / 2],
            equations: 0,
            parameters: [0; MAX_COLUMNS],
            freedom: 0,
        };
        let mut unknown = place.open;
        for row in rows.iter().filter(|row| block.are_dual(row.place.side, place.side)) {
            let mut equation = [Log::ZERO; MAX_COLUMNS];
            for column in members(place.open | 1 << place.column) {
                let entry = block.conjugate(row.entries[column]);
                equation[column] = field.mul(block.columns[column].coefficient, entry);
            }
            system.solved().iter().for_each(|solved| system.substitute(&mut equation, solved));
            let Some(last) = members(unknown).rfind(|&column| !equation[column].is_zero()) else {
                equation[place.column].is_zero().then_some(())?;
                continue;
            };
            let divisor = field.neg(std::mem::replace(&mut equation[last], Log::ZERO));
            equation[..=place.column].iter_mut().for_each(|it| *it = field.div(*it, divisor));
            for earlier in 0..system.equations {
                let mut form = system.solved[earlier].1;
                system.substitute(&mut form, &(last, equation));
                system.solved[earlier].1 = form;
            }
            system.solved[system.equations] = (last, equation);
            system.equations += 1;
            unknown &= !(1 << last);
        }
        for column in members(unknown & tori.columns).chain(members(unknown & !tori.columns)) {
            system.parameters[system.freedom] = column;
            system.freedom += 1;
        }
        Some(system)
    }

    fn solved(&self) -> &[(usize, Entries)] {
        &self.solved[..self.equations]
    }

    fn substitute(&self, form: &mut Entries, (column, value): &(usize, Entries)) {
        let factor = std::mem::replace(&mut form[*column], Log::ZERO);
        for (entry, &term) in form[..=self.place.column].iter_mut().zip(value) {
            *entry = self.field.add(*entry, self.field.mul(factor, term));
        }
    }

    /// Sets a parameter that is zero in `from`.
    #[inline]
    fn set(&self, entries: &mut Entries, from: &Entries, parameter: usize, value: Log) {
        entries[parameter] = value;
        for (column, form) in self.solved() {
            entries[*column] =
                self.field.add(from[*column], self.field.mul(value, form[parameter]));
        }
    }

    /// Goes through the parameters from `depth` on. `period` bounds the next entry without a torus.
    fn extend(&self, depth: usize, from: Entries, period: u32, found: &mut Candidates) {
        let Some(&parameter) = self.parameters[..self.freedom].get(depth) else {
            if matches!(self.block.form, Form::Pair(_)) {
                found.push(&from);
            }
            return;
        };
        let has_torus = self.tori.columns >> parameter & 1 == 1;
        let bound = if has_torus { self.block.columns[parameter].period } else { period };
        let is_last = depth + 1 == self.freedom;
        if let (Form::Hermitian(root), true) = (self.block.form, is_last) {
            return self.isotropic(&from, (parameter, bound), root, found);
        }
        let mut entries = from;
        for value in ConstituentField::elements_below(bound) {
            self.set(&mut entries, &from, parameter, value);
            let period = if has_torus || value.is_zero() { period } else { self.field.units };
            match is_last {
                true => found.push(&entries),
                false => self.extend(depth + 1, entries, period, found),
            }
        }
    }

    /// The isotropic rows v + td, where d is the direction of the last parameter. With N(a) = aā, the
    /// norm is (v, v) + t(d, v) + t̄(v, d) + N(t)(d, d). Unless (d, d) = 0, the square is completed.
    fn isotropic(
        &self,
        from: &Entries,
        (parameter, bound): (usize, u32),
        root: u32,
        found: &mut Candidates,
    ) {
        let field = self.field;
        let coefficient = |column: usize| self.block.columns[column].coefficient;
        let norm = |entry: Log| field.pow(entry, root + 1);
        let add_norm =
            |sum, column, entry| field.add(sum, field.mul(coefficient(column), norm(entry)));
        let own = coefficient(self.place.column);
        let vv =
            members(self.place.open).fold(own, |sum, column| add_norm(sum, column, from[column]));
        let mut dd = coefficient(parameter);
        let mut vd = Log::ZERO;
        for (column, form) in self.solved() {
            let entry = form[parameter];
            dd = add_norm(dd, *column, entry);
            let product = field.mul(from[*column], field.pow(entry, root));
            vd = field.add(vd, field.mul(coefficient(*column), product));
        }
        let mut entries = *from;
        let mut take = |t: Log| {
            if t.is_zero() || t.0 < bound {
                self.set(&mut entries, from, parameter, t);
                found.push(&entries);
            }
        };
        if dd.is_zero() {
            let dv = field.pow(vd, root);
            let trace = |a: Log| field.add(a, field.pow(a, root));
            let solves = |&t: &Log| field.add(vv, trace(field.mul(t, dv))).is_zero();
            return ConstituentField::elements_below(bound).filter(solves).for_each(take);
        }
        let centre = field.neg(field.div(vd, dd));
        let radius = field.sub(norm(centre), field.div(vv, dd));
        if radius.is_zero() {
            return take(centre);
        }
        // The units of one norm are a coset of the (root − 1)-th powers.
        let first = radius.0 / (root + 1);
        (0..=root).for_each(|step| take(field.add(centre, Log(first + step * (root - 1)))));
    }
}
