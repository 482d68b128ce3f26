//! A session with Magma, GAP, Sage, MATLAB, Julia or Python, with matrices printed among its commands.

use super::caption::Role;
use super::element::words;
use super::source::excerpt;
use super::{Result, line, refuse};

pub(super) const NOTE: &str = "this is a session; only the codes that it printed are read";

const PROMPTS: [&str; 7] = ["gap>", "sage:", "....:", "julia>", ">>>", ">>", "> "];

/// `text` with only what was printed left, each on the line that it had. `None` unless it is a session
/// that prints a matrix.
pub(super) fn printed(text: &str) -> Result<Option<String>> {
    magma_codes(text).map_or_else(|| matrices(text), |codes| Ok(Some(codes)))
}

fn command(text: &str) -> Option<&str> {
    let command = PROMPTS.iter().find_map(|prompt| text.trim_start().strip_prefix(prompt))?.trim();
    // A line `> ;` closes Magma's `LinearCode<`, and a quoted mail has rows behind the sign.
    (command != ";" && !line::is_clearly_row(command)).then_some(command)
}

/// What a command prints: a title for it, or `None` if it is not known to print a code's matrix.
fn title(command: &str) -> Option<&'static str> {
    let command = command.trim_end_matches([';', ' ']);
    let (name, expression) = line::split_label(command).unwrap_or(("", command));
    let mut names = Vec::from_iter(words(expression).filter(|word| !"(). ".contains(word)));
    names.retain(|word| {
        !["Display", "print", "disp", "display", "Print", "str", "show"].contains(word)
    });
    let calls = |known: &[&str]| {
        let is_known =
            |word: &&str| known.iter().any(|it| word.to_lowercase().replace('_', "").ends_with(it));
        let is_plain = names.iter().all(|word| word.starts_with(char::is_alphabetic));
        let is_transposed =
            names.iter().any(|word| *word == "T" || word.to_lowercase().contains("transpose"));
        is_plain && !is_transposed && names.iter().any(is_known)
    };
    let bare = if let [only] = names[..] { Some(only) } else { None };
    match bare.or(Some(name)).and_then(Role::of_name) {
        _ if calls(&["generatormat", "generatormatrix"]) => Some("Generator matrix:"),
        _ if calls(&["checkmat", "checkmatrix"]) => Some("Parity-check matrix:"),
        Some(Role::ParityCheck) => Some("Parity-check matrix:"),
        Some(_) => Some("Generator matrix:"),
        None => bare.map(|_| "Printed:"),
    }
}

/// The output of the commands that print matrices. A session that spells one out is a script.
fn matrices(text: &str) -> Result<Option<String>> {
    let spells = |command: &str| {
        command.contains("[[")
            || command.contains("[ [")
            || command.contains("Code<")
            || command.split('[').skip(1).any(line::is_clearly_row)
    };
    let commands = || text.lines().filter_map(command);
    if commands().next().is_none()
        || commands().any(spells)
        || commands().any(|it| it.ends_with(['[', ',', '(']))
    {
        return Ok(None);
    }
    let (mut kept, mut last, mut rows, mut has_matrix) = (String::new(), None, 0, false);
    for (number, text) in (1..).zip(text.lines()) {
        if let Some(command) = command(text) {
            (last, rows) = (Some((number, command)), 0);
            // A command may name the field.
            let field =
                command.find("GF(").and_then(|at| command[at..].split_inclusive(')').next());
            kept +=
                &format!("{} {}", title(command).unwrap_or("Skipped:"), field.unwrap_or_default());
        } else if let Some((number, command)) = last.filter(|(_, command)| title(command).is_none())
        {
            rows += usize::from(line::is_clearly_row(text) && !text.contains([',', '<']));
            if rows > 1 {
                refuse!(
                    number,
                    "it is not known what {} prints; keep only the code's own matrix",
                    excerpt(command)
                );
            }
        } else if line::is_row(text)
            && line::cells(text).nth(1).is_none()
            && text.trim().len() < 4
            && rows == 0
        {
            // A number by itself, such as a distance.
        } else {
            (rows, has_matrix) =
                (rows + usize::from(line::is_row(text)), has_matrix || line::is_row(text));
            kept += text;
        }
        kept.push('\n');
    }
    Ok(has_matrix.then_some(kept))
}

/// The codes that Magma has printed whole, if there is a prompt or a weight distribution too.
fn magma_codes(text: &str) -> Option<String> {
    // A line `> ;` is no prompt, but closes `LinearCode<`.
    let is_other =
        |line: &str| line.starts_with("> ") && !line.starts_with("> ;") || line.starts_with("[ <");
    let is_title = |line: &str| line.trim() == "Generator matrix:";
    if !text.lines().any(is_title) || !text.lines().any(is_other) {
        return None;
    }
    let (mut kept, mut in_code, mut in_row) = (String::new(), false, false);
    for (line, next) in text.lines().zip(text.lines().skip(1).chain([""])) {
        let is_row = in_row || line.trim_start().starts_with('[') && !line.contains([',', '<']);
        in_code = is_title(line) || in_code && is_row;
        in_row = in_code && is_row && !line.contains(']');
        kept += if in_code || is_title(next) && !is_other(line) { line } else { "" };
        kept.push('\n');
    }
    Some(kept)
}
