//! A wide matrix that MATLAB, Octave or R has printed some columns at a time.

use std::borrow::Cow;

use super::{Result, line, refuse};

/// The first and the last column in `Columns 11 through 14`, `Column 15:` or `[,11] [,12]`.
fn heading(text: &str) -> Option<(usize, usize)> {
    let text = text.trim().trim_end_matches(':');
    let numbers = if text.starts_with("[,") {
        let number = |cell: &str| cell.strip_prefix("[,")?.strip_suffix(']')?.parse().ok();
        text.split_whitespace().map(number).collect::<Option<Vec<usize>>>()?
    } else {
        let rest = text.strip_prefix("Column")?.trim_start_matches('s').split_whitespace();
        let rest = rest.filter(|word| !["through", "and"].contains(word));
        rest.map(|word| word.parse().ok()).collect::<Option<_>>()?
    };
    Some((*numbers.first()?, *numbers.last()?))
}

/// Without R's `[3,]`.
fn entries(row: &str) -> &str {
    let label = row.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(",]"));
    label.filter(|(number, _)| number.parse::<usize>().is_ok()).map_or(row, |(_, rest)| rest)
}

/// `text` with each row joined up on the line where it starts.
pub(super) fn join(text: &str) -> Result<Cow<'_, str>> {
    if !text.lines().any(|text| heading(text).is_some()) {
        return Ok(text.into());
    }
    let mut lines = Vec::from_iter(text.lines().map(Cow::Borrowed));
    let (mut first_rows, mut width) = (0..0, 0);
    for place in 0..lines.len() {
        let Some((from, to)) = heading(&lines[place]) else { continue };
        let start =
            (place + 1..lines.len()).find(|&at| !lines[at].trim().is_empty()).unwrap_or(place);
        let is_row = |text: &str| heading(text).is_none() && line::is_row(entries(text));
        let rows = start..start + lines[start..].iter().take_while(|text| is_row(text)).count();
        if from == 1 {
            (first_rows, width) = (rows.clone(), 0);
        }
        let fits = |at: usize| {
            from.saturating_add(line::cells(entries(&lines[at])).count()) == to.saturating_add(1)
        };
        if from != width + 1
            || rows.is_empty()
            || rows.len() != first_rows.len()
            || !rows.clone().all(fits)
        {
            refuse!(
                place + 1,
                "columns {from} to {to} do not go on from the rows above, or are not all there; paste the whole printout"
            );
        }
        (lines[place], width) = ("".into(), to);
        for (row, first) in rows.zip(first_rows.clone()) {
            let piece = std::mem::take(&mut lines[row]);
            lines[first].to_mut().extend([" ", entries(&piece)]);
        }
    }
    Ok(lines.join("\n").into())
}
