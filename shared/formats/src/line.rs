//! One line of a plain file: whether it is a row, and where its entries part.

use super::element::{integer, is_generator, words};

const BRACKETS: [char; 6] = ['[', ']', '(', ')', '{', '}'];
/// Numbers in a field have at most three digits.
const LONGEST_NUMBER: usize = 3;

/// The line before its comment, and the comment.
pub(super) fn split_comment(line: &str) -> (&str, &str) {
    // A spreadsheet's `#N/A` or `#REF!` is a broken entry, and its row must not vanish.
    let is_error = |text: &str| {
        ["#N/A", "#DIV/", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
            .iter()
            .any(|error| text.starts_with(error))
    };
    let hash = line.find('#').filter(|&at| !is_error(&line[at..]));
    let start = [hash, line.find('%'), line.find("//")].into_iter().flatten().min();
    line.split_at(start.unwrap_or(line.len()))
}

/// The name in `G = …`, `H := …` or `G: …`, and the rest.
pub(super) fn split_label(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = line.split_once(['=', ':'])?;
    let name = name.trim();
    let named = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
    named.then(|| (name, rest.trim_start_matches('=').trim()))
}

/// The line without the brackets and separators at its ends.
pub(super) fn trim(line: &str) -> &str {
    let padding = |c: char| c.is_whitespace() || ",;&|\"'".contains(c) || BRACKETS.contains(&c);
    let start = line.trim_start_matches(padding);
    let trimmed = start.trim_end_matches(padding);
    // The last entry keeps a bracket of its own, as in `Z(2)` or `w^{2}`.
    let open = trimmed.rfind(BRACKETS).is_some_and(|at| trimmed[at..].starts_with(['(', '{']));
    let closed = open && start[trimmed.len()..].starts_with([')', '}']);
    &start[..trimmed.len() + usize::from(closed)]
}

/// The entries of a row, or the groups of digits that it is written in.
pub(super) fn cells(line: &str) -> impl Iterator<Item = &str> {
    fn past_spaces(text: &str) -> &str {
        &text[text.bytes().take_while(|byte| matches!(byte, b' ' | b'\t' | b'|')).count()..]
    }
    let mut rest = trim(line);
    std::iter::from_fn(move || {
        let (cell, after) = Some(rest).filter(|rest| !rest.is_empty())?.split_at(cell_end(rest));
        let after = past_spaces(after);
        // Only one comma is a separator: two in a row enclose an empty entry, which is refused.
        let parted = matches!(after.as_bytes(), [b',' | b';' | b'&', ..]);
        rest = past_spaces(&after[usize::from(parted)..]);
        Some(if cell.len() > 1 { cell.trim_matches(['"', '\'']) } else { cell })
    })
}

/// Spaces part entries, except around the sign in a sum such as `a + 1`.
fn cell_end(text: &str) -> usize {
    let word_end = |from: usize| {
        let parts = |byte: u8| matches!(byte, b' ' | b'\t' | b'|' | b',' | b';' | b'&');
        text.as_bytes()[from..]
            .iter()
            .position(|&byte| parts(byte))
            .map_or(text.len(), |at| from + at)
    };
    let mut end = word_end(0);
    while let [b' ', b'+' | b'-' | b'*', b' ', ..] = text.as_bytes()[end..] {
        let next = word_end(end + 3);
        if !text[..next].contains(char::is_alphabetic) {
            break;
        }
        end = next;
    }
    end
}

/// Whether `cell` could be entries of one character each, with nothing between them.
pub(super) fn is_run(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(|c| c.is_ascii_digit() || ".waω".contains(c))
}

/// Whether `cell` is a run of entries and cannot be a single one.
pub(super) fn is_surely_run(cell: &str) -> bool {
    let digits = || cell.bytes().all(|byte| byte.is_ascii_digit());
    cell.len() > 1 && (cell.starts_with('0') || cell.len() > LONGEST_NUMBER) && digits()
}

/// The characters of a run.
pub(super) fn characters(cell: &str) -> impl Iterator<Item = &str> {
    cell.split_inclusive(|_| true)
}

fn looks_like_entry(cell: &str) -> bool {
    if is_run(cell) {
        return true;
    }

    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    let known = |word: &str| {
        !word.starts_with(char::is_alphabetic) || is_generator(word) || word.starts_with("Z(")
    };
    let formula = || words(cell).all(known) && (digits > 0 || letters > 0);
    digits > 2 * letters || integer(cell).is_some() || formula()
}

/// `[24, 12, 8] code`, `[24,12,8]_2` and GAP's `z = Z(4)` look like entries, but are no rows.
pub(super) fn is_title(text: &str) -> bool {
    let Some((inside, rest)) = text.trim_start().strip_prefix('[').and_then(|t| t.split_once(']'))
    else {
        return text.trim_start().starts_with("z = Z(");
    };
    let words = rest.starts_with('_') || rest.contains(char::is_alphabetic) && !rest.contains('[');
    words && inside.contains(',') && inside.split(',').count() <= 3
}

/// Whether semicolons part rows, as in `1 0; 0 1`, and not entries.
pub(super) fn holds_several_rows(line: &str) -> bool {
    let inner = trim(line);
    inner.contains(';') && inner.split(';').any(|piece| cells(piece).nth(1).is_some())
}

/// Whether the line's last bracket closes more than one row.
pub(super) fn closes_matrix(line: &str) -> bool {
    let line = line.trim_end_matches([' ', '\t', ';', ',']);
    line.ends_with("}}")
        || line.strip_suffix(']').is_some_and(|inside| {
            inside.trim_end().ends_with(']') || !inside.contains('[') || holds_several_rows(inside)
        })
}

/// Whether the line is meant as a row, though it may be a broken one. Its start is enough to tell.
pub(super) fn is_row(line: &str) -> bool {
    let start = Likeness::of_start(line, 64);
    start.starts_with_entry && 2 * start.entries > start.cells && !is_title(line)
}

/// Whether the line is a row, and too long to be a stray number.
pub(super) fn is_clearly_row(line: &str) -> bool {
    is_row(line) && Likeness::of(line).is_suspect()
}

/// How much of a line looks like entries.
pub(super) struct Likeness {
    cells: usize,
    entries: usize,
    starts_with_entry: bool,
    /// The length of the longest cell that is mostly digits.
    longest: usize,
    /// The length of a line of one word with few different letters, as in `01WWb0`.
    run: Option<usize>,
    /// Whether every cell is as short as an entry.
    terse: bool,
}

impl Likeness {
    pub(super) fn of(line: &str) -> Self {
        Self::of_start(line, 2 * crate::MAX_LENGTH)
    }

    fn of_start(line: &str, most_cells: usize) -> Self {
        let word = trim(line);
        let mut letters: Vec<char> = word.chars().take(64).filter(|c| c.is_alphabetic()).collect();
        letters.sort_unstable();
        letters.dedup();
        let run = (letters.len() <= 3 && word.chars().all(char::is_alphanumeric))
            .then(|| word.chars().count());
        let mut likeness =
            Self { cells: 0, entries: 0, starts_with_entry: false, longest: 0, run, terse: true };
        for cell in cells(line).filter(|cell| !cell.is_empty()).take(most_cells) {
            if looks_like_entry(cell) {
                likeness.starts_with_entry |= likeness.cells == 0;
                likeness.entries += 1;
                likeness.longest = likeness.longest.max(cell.len());
            }
            likeness.terse &= cell.len() <= LONGEST_NUMBER;
            likeness.cells += 1;
        }
        likeness
    }

    /// Whether the line holds enough entries to be mistaken for a row of some matrix.
    pub(super) fn is_suspect(&self) -> bool {
        self.longest > LONGEST_NUMBER || (self.entries > 1 && 2 * self.entries > self.cells)
    }

    /// Whether the line may hide a row of any length.
    pub(super) fn may_be_row(&self) -> bool {
        self.entries > 0 || self.run.is_some()
    }

    /// Whether a line that is no row as it stands may hide one of this length.
    pub(super) fn may_hide_row(&self, length: usize) -> bool {
        let spread = self.entries + 1 >= length && 2 * self.entries > self.cells;
        let labelled = self.is_suspect() && (spread || self.longest == length && self.cells <= 3);
        let misspelled = self.cells == length && self.entries > 0 && self.terse;
        labelled || misspelled || self.run == Some(length) && length > 3
    }
}
