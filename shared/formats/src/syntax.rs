//! The brackets, strings and comments that Magma, GAP, Sage and JSON have in common.

/// Prompts in a pasted session.
const PROMPTS: [&str; 5] = ["gap>", "sage:", "....:", ">>>", "> "];

/// The length of the string that `bytes` starts with. A quote that its line does not close is an
/// apostrophe, and an escaped one opens nothing.
fn string_length(bytes: &[u8]) -> Option<usize> {
    if let [b'\\', b'"' | b'\'', ..] = bytes {
        return Some(2);
    }
    let (&quote, rest) = bytes.split_first().filter(|(first, _)| b"\"'".contains(first))?;
    let mut escaped = false;
    let end = rest.iter().position(|&byte| {
        let ends = byte == b'\n' || byte == quote && !escaped;
        escaped = byte == b'\\' && !escaped;
        ends
    })?;
    (rest[end] == quote).then_some(end + 2)
}

/// `text` with spaces for its comments and prompts, so that offsets and lines stay.
pub(super) fn without_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let fresh = code.is_empty() || code.ends_with('\n');
        let until = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let blank = match first {
            '#' => until("\n"),
            '/' if rest.starts_with("//") => until("\n"),
            '/' if rest.starts_with("/*") => until("*/"),
            // A line `> ;` closes Magma's `LinearCode<`.
            _ if fresh && !rest.starts_with("> ;") => {
                PROMPTS.iter().find(|prompt| rest.starts_with(*prompt)).map_or(0, |p| p.len())
            }
            _ => 0,
        };
        let length = if blank > 0 {
            code.extend(rest[..blank].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            blank
        } else {
            let length = string_length(rest.as_bytes()).unwrap_or(first.len_utf8());
            code.push_str(&rest[..length]);
            length
        };
        rest = &rest[length..];
    }
    code
}

/// The bytes outside all strings and brackets, with the outermost brackets themselves.
pub(super) fn top_level(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let bytes = text.as_bytes();
    let (mut next, mut depth, mut angles) = (0, 0usize, 0usize);
    std::iter::from_fn(move || {
        loop {
            let (at, byte) = (next, *bytes.get(next)?);
            next += string_length(&bytes[at..]).unwrap_or(1);
            let before = depth;
            match byte {
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth = depth.saturating_sub(1),
                // Elsewhere `<` is a comparison.
                b'<' if ["Code", "sub", "ext"]
                    .iter()
                    .any(|name| text[..at].trim_end().ends_with(name)) =>
                {
                    (depth, angles) = (depth + 1, angles + 1);
                }
                b'>' if angles > 0 => (depth, angles) = (depth.saturating_sub(1), angles - 1),
                _ => {}
            }
            if before.min(depth) == 0 {
                return Some((at, byte));
            }
        }
    })
}

/// The two sides of the first `mark` outside brackets.
pub(super) fn split_once(text: &str, mark: u8) -> Option<(&str, &str)> {
    let (at, _) = top_level(text).find(|&(_, byte)| byte == mark)?;
    Some((text[..at].trim(), text[at + 1..].trim()))
}

/// The items between commas. The last may be followed by one.
pub(super) fn items(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = text.trim();
    std::iter::from_fn(move || {
        let item;
        (item, rest) = split_once(rest, b',').or((!rest.is_empty()).then_some((rest, "")))?;
        Some(item)
    })
}

/// If `text` ends in a pair of brackets: what is before them, the opening one, and what is inside.
pub(super) fn bracketed(text: &str) -> Option<(&str, u8, &str)> {
    let last_two = top_level(text).fold([None; 2], |[_, last], next| [last, Some(next)]);
    let [Some((start, open)), Some((end, close))] = last_two else { return None };
    let paired = matches!(&[open, close], b"()" | b"[]" | b"<>") && end + 1 == text.len();
    paired.then(|| (text[..start].trim(), open, text[start + 1..end].trim()))
}

/// What is inside `[…]`, `(…)`, or Magma's `\[…]`.
pub(super) fn list(text: &str) -> Option<&str> {
    bracketed(text).filter(|(before, ..)| matches!(*before, "" | "\\")).map(|(.., inside)| inside)
}

/// The statements: they end at a semicolon, or at a line's end where nothing is left hanging.
pub(super) fn statements(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let text = rest.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
        let mut hanging = false;
        let end = top_level(text).find(|&(at, byte)| {
            let ends =
                byte == b'\n' && !hanging && !text[at..].trim_start().starts_with(['*', '!']);
            hanging = b"=*!\\\n".contains(&byte) || hanging && byte.is_ascii_whitespace();
            byte == b';' || ends
        });
        let statement;
        (statement, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        (!statement.is_empty()).then(|| statement.trim_end())
    })
}
