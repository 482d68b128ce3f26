//! The line of numbers above a plain matrix.

use extremal_algebra::Field;

use super::caption::{Caption, Claim};
use super::draft::Draft;
use super::element::{integer, is_generator, words};
use super::line::cells;
use super::source::excerpt;
use super::{Result, refuse};

/// `n k`, `k n q`, `n,k,d` and their kin. The matrix below tells which number is which.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) line: usize,
    sizes: [usize; 2],
    third: Option<usize>,
    style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Spaces,
    Commas,
    /// `? k n q`, and then a name or counters.
    QExtension,
}

impl Header {
    /// The header that the line could be.
    pub(super) fn parse(line: usize, text: &str) -> Option<Self> {
        let number = |cell: &str| {
            let padded = cell.len() > 1 && cell.starts_with('0');
            cell.parse::<usize>().ok().filter(|_| !padded)
        };
        let (style, text, most) = match text.trim_start().strip_prefix('?') {
            Some(rest) => (Style::QExtension, rest, 3),
            None if text.contains([',', ';']) => (Style::Commas, text, 4),
            None => (Style::Spaces, text, 4),
        };
        let numbers: Vec<usize> = cells(text).take(most).map(number).collect::<Option<_>>()?;
        match (&numbers[..], style) {
            (&[a, b], Style::Spaces | Style::Commas) => Some((a, b, None)),
            (&[a, b, c], _) => Some((a, b, Some(c))),
            _ => None,
        }
        .map(|(a, b, third)| Self { line, sizes: [a, b], third, style })
    }

    /// Whether the line can be nothing but a header.
    pub(super) fn is_marked(self) -> bool {
        self.style == Style::QExtension
    }

    /// Whether the line is a header more likely than a row, going by its numbers alone.
    pub(super) fn looks_like_sizes(self, caption: &Caption) -> bool {
        let unexplained = caption.fields.is_empty() && caption.parameters.is_empty();
        self.is_marked() || unexplained && self.sizes.iter().any(|&size| size > 3)
    }

    /// The number of rows promised for a matrix of this length.
    pub(super) fn rows(self, length: usize) -> Option<usize> {
        match self.sizes {
            [k, n] if n == length => Some(k),
            [n, k] if n == length && !self.is_marked() => Some(k),
            _ => None,
        }
    }

    /// Whether the line makes sense as the header of such a matrix.
    pub(super) fn fits(self, rows: usize, length: usize) -> bool {
        self.rows(length) == Some(rows) && self.third.is_none_or(|third| third > 0)
    }

    /// Holds `draft` to the header, and tells it the field.
    pub(super) fn apply(self, draft: &mut Draft, text: &str) -> Result<()> {
        let (rows, n) = (draft.rows.len(), draft.columns);
        match self.rows(n) {
            Some(k) if k == rows => {}
            // The zero code's one zero row, or the n − k rows of a parity-check matrix.
            Some(k) if (k, rows) == (0, 1) || k.saturating_add(rows) == n => {
                draft.caption.parameters.clear();
                draft.caption.name_parameters(self.line, n, k, None);
            }
            _ => refuse!(
                self.line,
                "{} is neither a row of the {rows} × {n} matrix below it nor a header that agrees \
                 with it; correct the line or the rows",
                excerpt(text)
            ),
        }
        let Some(third) = self.third else { return Ok(()) };
        let length_first =
            self.sizes[0] == n && (self.sizes[1] != n || self.style == Style::Commas);
        if self.is_marked() || !length_first {
            draft.caption.name_order(self.line, third)?;
            if self.is_marked() && [8, 9].contains(&third) {
                draft.notes.push(format!("the digits number GF({third}) by its Conway polynomial"));
            }
        } else if self.style == Style::Spaces && draft.caption.fields.is_empty() {
            let claim = Claim { value: third, line: self.line };
            draft.order_or_distance = could_be_field(third, draft).then_some(claim);
        }
        Ok(())
    }
}

/// Whether every entry would lie in GF(`order`).
fn could_be_field(order: usize, draft: &Draft) -> bool {
    let inside = |text: &str| match integer(text) {
        Some(value) => value.unsigned_abs() < order as u64,
        None => words(text).any(is_generator),
    };
    Field::new(order as u64).is_ok() && draft.spellings.iter().all(|entry| inside(&entry.text))
}
