//! The labels that pandas, R and spreadsheets put on the rows and columns of a matrix.

use std::borrow::Cow;

use super::line;

/// Whether the labels are `0, 1, …` or `1, 2, …`, each perhaps behind a name such as `V`.
fn count_up<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    let number = |label: &str| {
        label.trim().trim_matches('"').trim_start_matches(char::is_alphabetic).parse::<usize>().ok()
    };
    let numbers = Vec::from_iter(labels.map(number));
    (0..2).any(|from| (from..from + numbers.len()).map(Some).eq(numbers.iter().copied()))
}

/// The label of a row, and its entries.
fn split(row: &str) -> Option<(&str, &str)> {
    row.trim_start().split_once([',', ';', '\t', ' '])
}

/// `text` without the labels of each table whose heading leaves a corner empty.
pub(super) fn unlabel(text: &str) -> Cow<'_, str> {
    let (mut lines, mut is_changed) = (Vec::from_iter(text.lines()), false);
    for place in 0..lines.len() {
        let heading = lines[place];
        let has_corner = heading.starts_with([',', ';', '\t', ' '])
            || heading.starts_with("\"\"")
            || heading.starts_with("\"V1\"");
        if !has_corner
            || place > 0 && line::is_row(lines[place - 1])
            || !count_up(line::cells(heading))
        {
            continue;
        }
        let width = line::cells(heading).count();
        let rows =
            lines[place + 1..].iter().map_while(|row| split(row).filter(|_| line::is_row(row)));
        let rows = Vec::from_iter(rows);
        let is_full = |(_, entries): &(&str, &str)| line::cells(entries).count() == width;
        // A header of sizes, such as ` 1 2`, is shorter.
        if width > 2
            && !rows.is_empty()
            && rows.iter().all(is_full)
            && count_up(rows.iter().map(|row| row.0))
        {
            (lines[place], is_changed) = ("", true);
            (place + 1..).zip(rows).for_each(|(at, (_, entries))| lines[at] = entries);
        }
    }
    if is_changed { lines.join("\n").into() } else { text.into() }
}
