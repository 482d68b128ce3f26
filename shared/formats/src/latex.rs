//! Matrices in LaTeX's `pmatrix`, `array` and like environments.

use std::mem::take;

use super::caption::Caption;
use super::draft::{Drafts, check_shape};
use super::line;
use super::rows::{self, Row};
use super::source::{Source, excerpt};
use super::{Result, refuse};

const BEGIN: &str = "\\begin{";
/// Commands that only set type.
const IGNORED: [&str; 14] = [
    "hline",
    "hdashline",
    "toprule",
    "midrule",
    "bottomrule",
    "mathbf",
    "mathtt",
    "mathrm",
    "textbf",
    "texttt",
    "text",
    "bf",
    "tt",
    "quad",
];

/// The first matrix environment: the text before it, its name, and the text after its name.
fn environment(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices(BEGIN).find_map(|(at, _)| {
        let rest = &text[at + BEGIN.len()..];
        let name = &rest[..rest.bytes().take(20).position(|byte| byte == b'}')?];
        let holds_rows =
            name.to_lowercase().contains("matrix") || ["array", "tabular"].contains(&name);
        (holds_rows && !name.contains(char::is_whitespace))
            .then(|| (&text[..at], name, &rest[name.len() + 1..]))
    })
}

pub(super) fn recognises(text: &str) -> bool {
    environment(text).is_some()
}

pub(super) fn read(original: &Source, drafts: &mut Drafts) -> Result<()> {
    let mut text = String::with_capacity(original.text.len());
    for line in original.text.split_inclusive('\n') {
        let comment = line.match_indices('%').find(|&(at, _)| !line[..at].ends_with('\\'));
        let (code, comment) = line.split_at(comment.map_or(line.len(), |(at, _)| at));
        text.push_str(code);
        text.extend(comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    let source = Source::new(&text);
    // Comments speak of the matrix too, so captions come from the original.
    let caption_of = |prose: &str| -> Result<Caption> {
        let mut caption = Caption::default();
        let with_comments = &original.text[source.offset(prose)..][..prose.len()];
        for ((number, line), code) in
            (source.line(prose)..).zip(with_comments.lines()).zip(prose.lines())
        {
            if line::is_clearly_row(code) {
                refuse!(
                    number,
                    "{} lies outside the matrix; move it in, or remove it",
                    excerpt(code)
                );
            }
            caption.read(number, line)?;
        }
        Ok(caption)
    };
    let mut rest = &text[..];
    while let Some((prose, name, after)) = environment(rest) {
        let line = source.line(name);
        let Some((body, after)) = after.split_once(&format!("\\end{{{name}}}")) else {
            refuse!(line, "`\\begin{{{name}}}` is not closed; add `\\end{{{name}}}`");
        };
        let mut caption = caption_of(prose)?;
        caption.read_name(line, name_before(prose).unwrap_or_default());
        let mut rows = Vec::new();
        for row in without_arguments(name, body).split("\\\\") {
            let row = without_group(row, '[', ']');
            let line = source.line(row);
            let text = plain_row(line, row)?;
            if !text.trim().is_empty() {
                check_shape(line, rows.len() + 1, 1)?;
                rows.push(Row { line, text: text.into() });
            }
        }
        let mark = after.trim_start().trim_start_matches("\\right").trim_start_matches([')', ']']);
        if rows.is_empty() || mark.starts_with('^') {
            refuse!(line, "the matrix is empty or has an exponent; write out its rows");
        }
        let draft = rows::matrix(&rows, caption, &mut drafts.budget)?;
        drafts.push(draft)?;
        rest = after;
    }
    drafts.close(caption_of(rest)?);
    Ok(())
}

/// The name in `H = \left(`.
fn name_before(prose: &str) -> Option<&str> {
    let (before, after) = prose.rsplit_once('=')?;
    let name = before.trim_end_matches([' ', ':', '&']).rsplit([' ', '\n', '$', '[']).next()?;
    let name = name.rsplit("bf{").next()?;
    line::trim(&after.replace("\\left", "")).is_empty().then_some(name)
}

/// Skips `[r]` and an array's column types.
fn without_arguments<'a>(name: &str, body: &'a str) -> &'a str {
    let body = without_group(body, '[', ']');
    if name.starts_with(['a', 't']) { without_group(body, '{', '}') } else { body }
}

fn without_group(text: &str, open: char, close: char) -> &str {
    let text = text.trim_start();
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth <= 0
    });
    end.filter(|_| text.starts_with(open)).map_or(text, |end| text[end + 1..].trim_start())
}

/// A row in the notation of a plain file.
fn plain_row(line: usize, row: &str) -> Result<String> {
    let mut plain = String::with_capacity(row.len());
    let mut barred = false;
    let mut pieces = row.split('\\');
    plain.push_str(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (command, rest) =
            piece.split_at(piece.bytes().take_while(u8::is_ascii_alphabetic).count());
        match command {
            "omega" | "alpha" => plain.push('w'),
            "cdot" => plain.push('.'),
            "bar" | "overline" => barred = true,
            "" => {
                // `\,` and its kin are spaces.
                plain.push(' ');
                plain.extend(rest.chars().skip(1));
                continue;
            }
            _ if IGNORED.contains(&command) => {}
            _ => refuse!(line, "`\\{command}` cannot be read in a matrix; write out every entry"),
        }
        let rest = if barred { rest.trim_start_matches([' ', '{']) } else { rest };
        let letter = usize::from(barred && rest.starts_with(['w', 'a']));
        plain.push_str(&rest[..letter]);
        if (letter == 1 || matches!(command, "omega" | "alpha")) && take(&mut barred) {
            plain.push('\u{304}');
        }
        if barred && !rest.is_empty() {
            refuse!(line, "a bar is read only over the field's generator; write out the entry");
        }
        plain.push_str(&rest[letter..]);
    }
    plain.retain(|c| !"{}$".contains(c));
    if !plain.contains('&') {
        return Ok(plain.replace(['\n', '~'], " "));
    }
    // TeX ignores spaces inside a cell.
    plain.retain(|c| !c.is_whitespace() && c != '~');
    if plain.split('&').any(str::is_empty) {
        refuse!(line, "an entry is empty; write 0 for zero");
    }
    Ok(plain)
}
