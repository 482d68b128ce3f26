//! MatrixMarket, in coordinate and array layout.

use super::caption::Caption;
use super::draft::{Draft, Drafts};
use super::element::Integers;
use super::source::{Source, excerpt, numbers};
use super::{Result, refuse};

const BANNER: &str = "%%matrixmarket";

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

pub(super) fn read(source: &Source, drafts: &mut Drafts) -> Result<()> {
    let mut lines =
        (1..).zip(source.text.lines()).filter(|(_, text)| !text.trim().is_empty()).peekable();
    while let Some((line, banner)) = lines.next() {
        let section = std::iter::from_fn(|| lines.next_if(|(_, text)| !recognises(text)));
        matrix(line, banner, section, drafts)?;
    }
    Ok(())
}

fn matrix<'a>(
    banner_line: usize,
    banner: &str,
    lines: impl Iterator<Item = (usize, &'a str)>,
    drafts: &mut Drafts,
) -> Result<()> {
    let banner = banner.to_ascii_lowercase();
    let words: Vec<&str> = banner.split_whitespace().take(6).collect();
    let [
        _,
        "matrix",
        layout @ ("coordinate" | "array"),
        kind @ ("integer" | "real" | "pattern"),
        symmetry @ ("general" | "symmetric"),
    ] = words[..]
    else {
        refuse!(
            banner_line,
            "this kind of MatrixMarket file is not read; save it as an integer, real or pattern \
             matrix, general or symmetric"
        );
    };
    let (sparse, symmetric) = (layout == "coordinate", symmetry == "symmetric");

    let is_comment = |(_, text): &(usize, &str)| text.trim_start().starts_with('%');
    let mut lines = lines.peekable();
    let (mut caption, mut integers) = (Caption::default(), Integers::Numbers);
    while let Some((line, comment)) = lines.next_if(is_comment) {
        caption.read(line, comment)?;
        integers = numbering(line, comment, &caption)?.unwrap_or(integers);
    }
    let mut lines = lines.filter(|line| !is_comment(line));
    let (size_line, sizes) = lines.next().unwrap_or((banner_line, ""));
    let (rows, columns, promised) = match (numbers(sizes, 3).as_deref(), sparse) {
        (Some(&[rows, columns, count]), true) => (rows, columns, Some(count)),
        (Some(&[rows, columns]), false) => (rows, columns, None),
        _ => refuse!(
            size_line,
            "the sizes are missing; give rows, columns and, for coordinates, entries"
        ),
    };
    if symmetric && rows != columns {
        refuse!(size_line, "a symmetric matrix must be square; correct the sizes");
    }
    let mut draft = Draft::new(size_line, caption);
    draft.integers = integers;
    let zero = if integers == Integers::Logarithms { "-1" } else { "0" };
    draft.fill((rows, columns), zero, &mut drafts.budget)?;

    let mut in_order =
        (0..columns).flat_map(|j| (if symmetric { j } else { 0 }..rows).map(move |i| (i, j)));
    let promised =
        promised.unwrap_or(if symmetric { rows * (rows + 1) / 2 } else { rows * columns });
    let mut seen = vec![false; rows * columns];
    let mut found = 0;
    for (line, text) in lines {
        let mut words = text.split_whitespace();
        let mut index =
            |size| words.next()?.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < size);
        let place = if sparse { index(rows).zip(index(columns)) } else { in_order.next() };
        let value = if kind == "pattern" { Some("1") } else { words.next() };
        let (Some((i, j)), Some(value), None) = (place, value, words.next()) else {
            refuse!(
                line,
                "{} is not an entry of a {rows} × {columns} matrix, counted from 1; correct it",
                excerpt(text)
            );
        };
        let symbol = draft.symbol(line, value)?;
        for (i, j) in [(i, j), (j, i)].into_iter().take(1 + usize::from(symmetric && i != j)) {
            if std::mem::replace(&mut seen[i * columns + j], true) {
                refuse!(line, "row {}, column {} is given twice; keep one", i + 1, j + 1);
            }
            draft.rows[i][j] = symbol;
        }
        found += 1;
    }
    if found != promised {
        refuse!(
            size_line,
            "the sizes promise {promised} entries, but {found} follow; correct them"
        );
    }
    drafts.push(draft).map(drop)
}

/// What a `% Field: GF(q) Format: …` comment says of the integers. Programs differ on what they
/// mean outside a prime field, so there it has to say.
fn numbering(line: usize, comment: &str, caption: &Caption) -> Result<Option<Integers>> {
    let extension = caption.fields.iter().any(|claim| claim.value.degree() > 1);
    if !comment.contains("Field:") {
        Ok(None)
    } else if extension && comment.contains("PrimitiveP") && caption.modulus.is_none() {
        refuse!(line, "the polynomial cannot be read; write it as in `PrimitiveP(x): x^3+x+1`");
    } else if comment.contains("PowerInt") {
        Ok(Some(Integers::Logarithms))
    } else if comment.contains("VectorInt") || !extension {
        Ok(Some(Integers::Numbers))
    } else {
        refuse!(
            line,
            "the integers could be coefficients or powers; add `Format: VectorInt` or \
             `Format: PowerInt` to this line"
        );
    }
}
