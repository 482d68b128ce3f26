//! Matrices as they are spelled, gathered within the limits.

use std::collections::HashMap;

use super::caption::{Caption, Claim};
use super::element::Integers;
use super::source::excerpt;
use super::{MAX_CODES, MAX_ENTRIES, MAX_ROWS, ReadError, Result, refuse};
use crate::MAX_LENGTH;

/// An entry's place among its draft's spellings. Each spelling is parsed once, however often it
/// occurs, and only when the field is known.
pub(super) type Symbol = u16;

/// One way that a matrix writes an entry.
pub(super) struct Spelling {
    pub(super) text: String,
    /// Where it first occurs.
    pub(super) line: usize,
}

/// A matrix whose field is not settled yet.
#[derive(Default)]
pub(super) struct Draft {
    /// Where the matrix starts.
    pub(super) line: usize,
    pub(super) columns: usize,
    pub(super) rows: Vec<Vec<Symbol>>,
    pub(super) spellings: Vec<Spelling>,
    pub(super) integers: Integers,
    pub(super) caption: Caption,
    /// The last number of a header `n k x`, where it could be either.
    pub(super) order_or_distance: Option<Claim<usize>>,
    pub(super) notes: Vec<String>,
    symbols: HashMap<String, Symbol>,
    /// Spares hashing for nearly every entry.
    digits: [Option<Symbol>; 10],
}

impl Draft {
    pub(super) fn new(line: usize, caption: Caption) -> Self {
        Self { line, caption, ..Self::default() }
    }

    /// A matrix of `rows` × `columns` entries, all spelled `zero`.
    pub(super) fn fill(
        &mut self,
        (rows, columns): (usize, usize),
        zero: &str,
        budget: &mut Budget,
    ) -> Result<()> {
        check_shape(self.line, rows, columns)?;
        budget.spend(self.line, rows, columns)?;
        self.rows = vec![vec![self.symbol(self.line, zero)?; columns]; rows];
        self.columns = columns;
        Ok(())
    }

    pub(super) fn symbol(&mut self, line: usize, text: &str) -> Result<Symbol> {
        let digit = match text.as_bytes() {
            [digit @ b'0'..=b'9'] => Some(usize::from(digit - b'0')),
            _ => None,
        };
        if let Some(known) =
            digit.map_or_else(|| self.symbols.get(text).copied(), |d| self.digits[d])
        {
            return Ok(known);
        }
        if text.is_empty() {
            refuse!(line, "an entry is empty; write 0 for zero");
        }
        if text.len() > 200 {
            refuse!(line, "{} is too long for an entry; separate the entries", excerpt(text));
        }
        let Ok(symbol) = Symbol::try_from(self.spellings.len()) else {
            refuse!(line, "the matrix has too many different entries; reduce them to the field");
        };
        self.spellings.push(Spelling { text: text.into(), line });
        match digit {
            Some(digit) => self.digits[digit] = Some(symbol),
            None => _ = self.symbols.insert(text.into(), symbol),
        }
        Ok(symbol)
    }

    pub(super) fn push_row(
        &mut self,
        line: usize,
        cells: impl Iterator<Item = impl AsRef<str>>,
        budget: &mut Budget,
    ) -> Result<()> {
        let mut row = Vec::with_capacity(self.columns);
        for cell in cells.take(MAX_LENGTH + 1) {
            row.push(self.symbol(line, cell.as_ref())?);
        }
        let (found, columns) = (row.len(), self.columns);
        check_shape(line, self.rows.len() + 1, found)?;
        if columns != 0 && found != columns {
            refuse!(
                line,
                "this row has {found} entries, but the matrix that starts on line {} has \
                 {columns} columns; correct it, or put a blank line between different codes",
                self.line
            );
        }
        budget.spend(line, 1, found)?;
        self.columns = found;
        self.rows.push(row);
        Ok(())
    }
}

/// Refuses a shape that is past the limits.
pub(super) fn check_shape(line: usize, rows: usize, columns: usize) -> Result<()> {
    if columns == 0 {
        refuse!(line, "a row has no entries; a code has length at least 1");
    }
    if columns > MAX_LENGTH {
        refuse!(line, "the length passes the limit of {MAX_LENGTH} columns; give a shorter code");
    }
    if rows > MAX_ROWS {
        refuse!(line, "the matrix passes the limit of {MAX_ROWS} rows; drop dependent ones");
    }
    Ok(())
}

/// The entries that a file has used so far.
#[derive(Default)]
pub(super) struct Budget(usize);

impl Budget {
    /// Accounts for rows before they are allocated.
    pub(super) fn spend(&mut self, line: usize, rows: usize, columns: usize) -> Result<()> {
        // However short a row is, its allocation costs as much as this many entries.
        const LEAST_ROW: usize = 16;
        self.0 = self.0.saturating_add(rows.saturating_mul(columns.max(LEAST_ROW)));
        if self.0 > MAX_ENTRIES {
            refuse!(line, "the file passes the limit of {MAX_ENTRIES} entries in all; split it");
        }
        Ok(())
    }
}

/// The matrices of one file.
#[derive(Default)]
pub(super) struct Drafts {
    pub(super) list: Vec<Draft>,
    pub(super) budget: Budget,
}

impl Drafts {
    /// Adds a matrix and returns its place in the list.
    pub(super) fn push(&mut self, draft: Draft) -> Result<usize> {
        if self.list.len() == MAX_CODES {
            let cause = format!("the file passes the limit of {MAX_CODES} codes; split it");
            return Err(ReadError::at(draft.line, cause));
        }
        self.list.push(draft);
        Ok(self.list.len() - 1)
    }

    /// Applies what the text after the last matrix says, if it can only be about that matrix.
    pub(super) fn close(&mut self, footer: Caption) {
        match &mut self.list[..] {
            [only] => only.caption.add_footer(footer),
            [.., last] if footer.bears_on_reading() => {
                last.notes.push("the text after the last matrix is not applied to it".into());
            }
            _ => {}
        }
    }
}
