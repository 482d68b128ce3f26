//! `G = [I | A]`, where a file gives only A.

use super::caption::Claim;
use super::draft::{Budget, Draft, check_shape};
use super::element::integer;
use super::{Result, refuse};

/// Where a formula puts the identity, and what it calls the rest.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Form {
    is_left: bool,
    /// It may be more than a name, as `-A^T` is.
    pub(super) rest: String,
}

fn is_identity(block: &str) -> bool {
    let size = |size: &str| {
        size.is_empty()
            || size.starts_with(['_', '('])
            || size.parse::<u16>().is_ok()
            || ["k", "n"].contains(&size)
    };
    ["I", "Id", "eye"].iter().any(|name| block.strip_prefix(name).is_some_and(size))
}

impl Form {
    /// The first `[I | A]`, `(A, I_k)` or `[eye(k) P]` in `text`.
    pub(super) fn find(text: &str) -> Option<Self> {
        if !text.contains('I') && !text.contains("eye(") {
            return None;
        }
        let plain = ["\\left", "\\right", "\\,", "\\;", "\\mathbf", "{", "}", "$"]
            .iter()
            .fold(text.replace("\\mid", "|"), |text, it| text.replace(it, ""));
        plain.match_indices(['[', '(']).take(64).find_map(|(at, open)| {
            let (inside, _) = plain[at + 1..].split_once(if open == "[" { ']' } else { ')' })?;
            let is_parted = inside.contains('|') || plain[..at].trim_end().ends_with('=');
            let blocks =
                Vec::from_iter(inside.split(['|', ',', ' ', ':']).filter(|it| !it.is_empty()));
            match &blocks[..] {
                _ if !is_parted || blocks.len() < 2 => None,
                [first, rest @ ..] if is_identity(first) => {
                    Some(Self { is_left: true, rest: rest.join(" ") })
                }
                [rest @ .., last] if is_identity(last) => {
                    Some(Self { is_left: false, rest: rest.join(" ") })
                }
                _ => None,
            }
        })
    }

    fn is_whole(&self, draft: &Draft) -> bool {
        let (k, n) = (draft.rows.len(), draft.columns);
        let value = |symbol: &u16| integer(&draft.spellings[usize::from(*symbol)].text);
        let start = if self.is_left { 0 } else { n.saturating_sub(k) };
        let is_unit = |(i, row): (usize, &Vec<u16>)| {
            row[start..][..k].iter().map(value).eq((0..k).map(|j| Some(i64::from(i == j))))
        };
        k < n && draft.rows.iter().enumerate().all(is_unit)
    }
}

/// Adds the identity to a draft that is named as the rest of a form. Any other must have it already.
pub(super) fn complete(draft: &mut Draft, budget: &mut Budget) -> Result<()> {
    let Some(Claim { value: form, line }) = draft.caption.form.take() else { return Ok(()) };
    let k = draft.rows.len();
    if draft.caption.name.as_ref() != Some(&form.rest) {
        if !form.is_whole(draft) {
            refuse!(
                line,
                "this line speaks of an identity block, which the matrix on line {} lacks; write out the whole matrix, or put `A =` above the A of `[I | A]`",
                draft.line
            );
        }
        return Ok(());
    }
    check_shape(line, k, draft.columns + k)?;
    budget.spend(line, k, k)?;
    let digits = [draft.symbol(line, "0")?, draft.symbol(line, "1")?];
    let at = if form.is_left { 0 } else { draft.columns };
    for (i, row) in draft.rows.iter_mut().enumerate() {
        row.splice(at..at, (0..k).map(|j| digits[usize::from(i == j)]));
    }
    draft.columns += k;
    draft.notes.push(format!("the identity block of line {line} is added"));
    Ok(())
}
