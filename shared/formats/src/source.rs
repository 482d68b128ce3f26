//! From bytes to text, and from a piece of that text back to its line.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{MAX_BYTES, REMARK, ReadError, Result, refuse};

/// A file in UTF-8, UTF-16 or Windows-1252 as text, without its byte-order mark.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    encoding(bytes).decode_with_bom_removal(bytes).0
}

/// The same as UTF-8 for a file of any size. The letters of Windows-1252 past ASCII are replaced.
pub fn text_reader(mut file: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    file.by_ref().take(4).read_to_end(&mut start)?;
    let encoding = Some(encoding(&start)).filter(|&it| it != WINDOWS_1252).unwrap_or(UTF_8);
    let mut builder = DecodeReaderBytesBuilder::new();
    Ok(builder
        .encoding(Some(encoding))
        .bom_override(true)
        .strip_bom(true)
        .build(io::Cursor::new(start).chain(file)))
}

/// The file as text with `\n` for line ends, and ASCII for typeset spaces, signs and digits.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.len() > MAX_BYTES {
        let limit = MAX_BYTES >> 20;
        return Err(ReadError::whole(format!(
            "the file passes the limit of {limit} MiB; split it"
        )));
    }
    let decoded = text(bytes);
    let mut text = String::with_capacity(decoded.len());
    let mut rest = decoded.trim_end_matches('\u{1a}').chars();
    while let Some(character) = rest.next() {
        text.push(match character {
            ' '..='~' | '\n' | '\t' => character,
            // A file that went through text mode twice ends its lines with \r\r\n.
            '\r' if rest.as_str().starts_with('\n') || rest.as_str().starts_with("\r\n") => {
                continue;
            }
            '\r' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => continue,
            '−' | '‐'..='–' => '-',
            '‘' | '’' => '\'',
            '“' | '”' => '"',
            '·' | '⋅' => '.',
            '⎛'..='⎦' | '│' => ' ',
            '！'..='～' => char::from((u32::from(character) - 0xfee0) as u8),
            _ if character.is_whitespace() => ' ',
            '\0'..='\u{1f}' => refuse!(
                text.matches('\n').count() + 1,
                "this is not text in UTF-8 or UTF-16; unpack the file, or save it as text"
            ),
            _ => character,
        });
    }
    // A Markdown fence is no part of what it holds, and a user's words in a remark are no claims.
    if text.contains("```") || text.contains(REMARK) {
        let is_remark =
            |line: &str| line.trim_start_matches(['#', '%', '/', ' ']).starts_with(REMARK);
        let lines = text
            .lines()
            .map(|line| if line.starts_with("```") || is_remark(line) { "" } else { line });
        text = lines.flat_map(|line| [line, "\n"]).collect();
    }
    Ok(text)
}

fn encoding(bytes: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, _, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, _, ..]) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        // The wrong code page can only garble a title: no entry is spelled with its letters.
        _ => WINDOWS_1252,
    }
}

/// Text whose slices know their line.
pub(super) struct Source<'a> {
    pub(super) text: &'a str,
    /// The offset and line last asked for. Readers mostly move forwards, so counting is cheap.
    cursor: Cell<(usize, usize)>,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, cursor: Cell::new((0, 1)) }
    }

    /// Where `piece`, a slice of the text, starts.
    pub(super) fn offset(&self, piece: &str) -> usize {
        piece.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()).min(self.text.len())
    }

    /// The line, from 1, on which `piece` starts.
    pub(super) fn line(&self, piece: &str) -> usize {
        let ((from, line), to) = (self.cursor.get(), self.offset(piece));
        let between = &self.text.as_bytes()[from.min(to)..from.max(to)];
        let ends = between.iter().filter(|&&byte| byte == b'\n').count();
        let line = if from <= to { line + ends } else { line - ends };
        self.cursor.set((to, line));
        line
    }
}

/// The start of `text`, on one line, for a message.
pub(super) fn excerpt(text: &str) -> String {
    let mut characters = text.trim().chars().map(|c| if c.is_whitespace() { ' ' } else { c });
    let start: String = characters.by_ref().take(40).collect();
    format!("`{start}{}`", if characters.next().is_some() { "…" } else { "" })
}

/// The numbers in `text`, if it holds nothing else and no more than `most` of them.
pub(super) fn numbers(text: &str, most: usize) -> Option<Vec<usize>> {
    let words = text.split_whitespace().take(most + 1);
    let numbers: Vec<usize> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    (numbers.len() <= most).then_some(numbers)
}
