//! From the lines of one matrix to its entries.

use std::borrow::Cow;

use super::caption::Caption;
use super::draft::{Budget, Draft, Symbol};
use super::element::integer;
use super::header::Header;
use super::line::{self, cells, characters};
use super::source::excerpt;
use super::{Result, refuse};

/// The text of one row, and its line.
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) text: Cow<'a, str>,
}

impl Row<'_> {
    /// The length that the row has, judged alone.
    pub(super) fn length(&self) -> usize {
        if are_runs(std::slice::from_ref(self), &Caption::default()) {
            cells(&self.text).flat_map(characters).count()
        } else {
            cells(&self.text).count()
        }
    }
}

/// The matrix of `rows`, the first of which may be a header.
pub(super) fn headed_matrix(
    header: Option<Header>,
    rows: &[Row],
    caption: Caption,
    budget: &mut Budget,
) -> Result<Draft> {
    let (first, below) = (&rows[0], &rows[1..]);
    let Some(header) = header else {
        return matrix(rows, caption, budget);
    };
    let width = cells(&first.text).count();
    let differs = below.first().is_some_and(|row| cells(&row.text).count() != width);
    if below.is_empty() && header.looks_like_sizes(&caption) {
        refuse!(
            first.line,
            "no rows follow this header; add them, or name the field if it is a row"
        );
    }
    if header.is_marked() || differs {
        let mut draft = matrix(below, caption, budget)?;
        header.apply(&mut draft, &first.text)?;
        return Ok(draft);
    }
    if header.fits(below.len(), width) && caption.parameters.is_empty() {
        refuse!(
            first.line,
            "{} could be a header or a row; put a title such as `[{width}, {}] code over GF(q)` in \
             its place or above it",
            excerpt(&first.text),
            below.len()
        );
    }
    matrix(rows, caption, budget)
}

/// Whether each character of the rows is an entry.
fn are_runs(rows: &[Row], caption: &Caption) -> bool {
    let all = || rows.iter().flat_map(|row| cells(&row.text));
    let one_column = caption.parameters.iter().any(|claim| claim.value.n == 1);
    let unparted = rows.iter().all(|row| cells(&row.text).nth(1).is_none());
    !one_column && (unparted || all().any(line::is_surely_run) && all().all(line::is_run))
}

/// The matrix of `rows`, of which there is at least one.
pub(super) fn matrix(rows: &[Row], caption: Caption, budget: &mut Budget) -> Result<Draft> {
    let runs = are_runs(rows, &caption);
    let small_field = caption.fields.iter().any(|claim| claim.value.order() <= 10);
    let mut draft = Draft::new(rows[0].line, caption);
    for Row { line, text } in rows {
        if !runs {
            if line::trim(text).contains("\t\t") {
                refuse!(*line, "an entry between two tabs is empty; write 0 for zero");
            }
            draft.push_row(*line, cells(text), budget)?;
            continue;
        }
        let padded = |cell: &str| {
            (2..=3).contains(&cell.len()) && cell.contains(|c| ('2'..='9').contains(&c))
        };
        if !small_field
            && cells(text).nth(1).is_some()
            && cells(text).all(|cell| cell.len() <= 3)
            && cells(text).any(padded)
        {
            refuse!(
                *line,
                "groups such as 01 could be one entry or several; part every entry, with no leading zeros"
            );
        }
        draft.push_row(*line, cells(text).flat_map(characters), budget)?;
    }
    refuse_column_numbers(&draft)?;
    Ok(draft)
}

/// Spreadsheets and data frames number the columns in a first row.
fn refuse_column_numbers(draft: &Draft) -> Result<()> {
    let value = |&symbol: &Symbol| integer(&draft.spellings[usize::from(symbol)].text);
    let [first, below @ ..] = &draft.rows[..] else { return Ok(()) };
    let n = draft.columns as i64;
    let counts = (0..2).any(|from| first.iter().map(value).eq((from..from + n).map(Some)));
    let small = || below.iter().flatten().all(|symbol| value(symbol).is_none_or(|v| 2 * v < n));
    if counts && n > 4 && draft.caption.fields.is_empty() && !below.is_empty() && small() {
        refuse!(
            draft.line,
            "this row seems to number the columns; remove it, or name the field above it"
        );
    }
    Ok(())
}
