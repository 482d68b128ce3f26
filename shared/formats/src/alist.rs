//! MacKay's alist: a sparse binary parity-check matrix, listed by columns and again by rows.

use super::caption::{Caption, Role};
use super::draft::{Draft, Drafts, check_shape};
use super::source::{Source, numbers};
use super::{MAX_ROWS, ReadError, Result, refuse};

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty() && !text.starts_with('#'))
}

/// The two sizes, the two greatest weights, and then a weight for each column and each row.
pub(super) fn recognises(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, text)| text);
    let mut pair = || numbers(lines.next()?, 2).filter(|pair| pair.len() == 2);
    let (Some(sizes), Some(_)) = (pair(), pair()) else { return false };
    let mut count = || lines.next().map_or(0, |text| text.split_whitespace().count());
    let counts = [count(), count()];
    // Rows of two entries are a plain matrix; past that, even a broken alist is better told so.
    counts[0] > 2 || counts[..] == sizes[..] && counts != [2, 2] || sizes[0] > 255 && counts[0] != 2
}

pub(super) fn read(source: &Source, drafts: &mut Drafts) -> Result<()> {
    let mut lines = lines(source.text).peekable();
    let last_line = source.text.lines().count();
    let mut next = |optional: bool| {
        // An empty list is a line of zeros, or a blank one.
        let padding = |text: &str| text.split_whitespace().all(|word| word == "0");
        match lines.next_if(|(_, text)| !optional || padding(text)) {
            Some((line, text)) => {
                numbers(text, MAX_ROWS).map(|list| (line, list)).ok_or_else(|| {
                    ReadError::at(
                        line,
                        "an alist holds only short lists of whole numbers; correct it",
                    )
                })
            }
            None if optional => Ok((last_line, Vec::new())),
            None => {
                Err(ReadError::at(last_line, "the alist ends early; restore the missing lines"))
            }
        }
    };
    let (line, sizes) = next(false)?;
    let &[first, second] = &sizes[..] else { refuse!(line, "an alist starts with its two sizes") };
    // Programs disagree on whether columns or rows come first, and checks are the fewer.
    let (rows, columns) = (first.min(second), first.max(second));
    check_shape(line, rows, columns)?;
    next(false)?;
    let weights = [next(false)?, next(false)?];

    let mut draft = Draft::new(line, Caption::default());
    draft.fill((rows, columns), "0", &mut drafts.budget)?;
    let one = draft.symbol(line, "1")?;
    let mut unmatched = 0usize;
    for (side, (weights_line, weights)) in weights.into_iter().enumerate() {
        let (size, other) = (sizes[side], sizes[1 - side]);
        if weights.len() != size {
            let found = weights.len();
            refuse!(weights_line, "the alist needs {size} weights here, not {found}; correct it");
        }
        for (index, weight) in weights.into_iter().enumerate() {
            let (line, mut places) = next(weight == 0)?;
            places.retain(|&place| place != 0);
            places.sort_unstable();
            let distinct = places.is_sorted_by(|a, b| a < b);
            if places.len() != weight || !distinct || places.last() > Some(&other) {
                refuse!(
                    line,
                    "the alist needs {weight} different places from 1 to {other} here; correct it"
                );
            }
            for place in places {
                let by_column = (side == 0) == (first >= second);
                let (i, j) = if by_column { (place - 1, index) } else { (index, place - 1) };
                if side == 0 {
                    draft.rows[i][j] = one;
                    unmatched += 1;
                } else if draft.rows[i][j] == one {
                    unmatched -= 1;
                } else {
                    refuse!(line, "the alist's two halves disagree on place {place}; correct it");
                }
            }
        }
    }
    if unmatched > 0 {
        refuse!(line, "the alist's second half lacks {unmatched} entries of its first; correct it");
    }
    if let Some((line, _)) = lines.next() {
        refuse!(line, "the alist goes on past its last list; remove the rest or correct the sizes");
    }
    if first < second {
        draft.notes.push(format!("the alist's larger size, {second}, is taken as the length"));
    }
    draft.caption.name_role(line, Role::ParityCheck);
    draft.caption.name_order(line, 2)?;
    drafts.push(draft).map(drop)
}
