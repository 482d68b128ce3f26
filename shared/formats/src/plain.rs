//! Rows of entries, one to a line: plain text, CSV, Q-Extension, and what algebra systems print.

use std::borrow::Cow;
use std::mem::take;

use super::caption::{Caption, Claim, Role, is_metadata};
use super::draft::{Drafts, check_shape};
use super::element::{integer, words};
use super::header::Header;
use super::line::{self, Likeness, cells, is_title};
use super::rows::{Row, headed_matrix};
use super::source::{Source, excerpt};
use super::systematic::Form;
use super::{Result, columns, refuse, tables};

const MAX_TITLES: usize = 10 * super::MAX_CODES;
const MAX_NAMES: usize = 64;

/// The matrix being gathered.
#[derive(Default)]
struct Block<'a> {
    caption: Caption,
    rows: Vec<Row<'a>>,
    /// What the first row could be instead.
    header: Option<Header>,
    /// The number of rows that the header promises, once the second row shows it to be one.
    promised: Option<usize>,
    notes: Vec<String>,
}

struct Reader<'a, 'd> {
    drafts: &'d mut Drafts,
    block: Block<'a>,
    /// Lines taken for titles that could be broken rows. They are judged once the lengths are known.
    suspects: Vec<(usize, &'a str)>,
    /// Those of the last few matrices.
    names: Vec<String>,
    /// Whether a blank line has come since the last row.
    gap: bool,
    /// Whether every row stands alone between blank lines.
    double_spaced: bool,
}

pub(super) fn read(text: &str, drafts: &mut Drafts) -> Result<()> {
    let text = columns::join(text)?;
    let text = tables::unlabel(&text);
    let source = Source::new(&text);
    let double_spaced = is_double_spaced(source.text);
    let mut reader = Reader {
        drafts,
        block: Block::default(),
        suspects: Vec::new(),
        names: Vec::new(),
        gap: false,
        double_spaced,
    };
    let mut lines = (1..).zip(source.text.lines());
    let mut wrapped = false;
    while let Some((number, text)) = lines.next() {
        let rest = || lines.clone().map(|(_, text)| text);
        // GAP breaks a long line anywhere, with a backslash.
        let is_broken = |text: &&str| text.ends_with('\\') && !text.ends_with("\\\\");
        let broken = [text].into_iter().chain(rest()).take_while(is_broken).count();
        let more = wrapped_lines(text, rest(), &mut wrapped).max(broken);
        let end = lines.by_ref().take(more).last().map_or(text, |(_, last)| last);
        reader.line(number, &source.text[source.offset(text)..source.offset(end) + end.len()])?;
    }
    reader.end_block()?;
    let Reader { drafts, block, suspects, .. } = reader;
    for (number, text) in suspects {
        let (next, likeness) =
            (drafts.list.partition_point(|d| d.line < number), Likeness::of(text));
        let mut neighbours = drafts.list.iter().skip(next.saturating_sub(1)).take(2).peekable();
        if neighbours.peek().is_none() && likeness.is_suspect()
            || neighbours.any(|d| likeness.may_hide_row(d.columns))
        {
            refuse!(
                number,
                "{} could be a row or a title; leave only the entries, or start the line with #",
                excerpt(text)
            );
        }
    }
    drafts.close(block.caption);
    Ok(())
}

fn is_double_spaced(text: &str) -> bool {
    let is_row = |text| line::is_row(line::split_comment(text).0);
    text.lines().zip(text.lines().skip(1)).all(|(one, next)| !(is_row(one) && is_row(next)))
}

/// How many more lines a row in brackets runs over, as Magma and NumPy print long ones. A single
/// pair of brackets round several lines is a whole matrix instead.
fn wrapped_lines<'a>(
    first: &str,
    mut rest: impl Iterator<Item = &'a str>,
    wrapped: &mut bool,
) -> usize {
    let opens = |text: &str| text.trim_start().starts_with('[');
    if !opens(first) || first.contains([']', ';']) || line::trim(first).is_empty() {
        return 0;
    }
    let mut last = "";
    let Some(inner) = rest.position(|text| {
        last = text;
        text.contains(['[', ']', ';'])
    }) else {
        return 0;
    };
    let closes = last.contains(']') && !last.contains('[');
    *wrapped = closes && (*wrapped || first.contains("[[") || rest.next().is_some_and(opens));
    if *wrapped { inner + 1 } else { 0 }
}

impl<'a> Reader<'a, '_> {
    fn line(&mut self, number: usize, whole: &'a str) -> Result<()> {
        let (mut text, comment) = line::split_comment(whole);
        if line::trim(text).is_empty() && !is_transposed(text) {
            if !comment.is_empty() {
                return self.comment(number, comment);
            }
            // A line of brackets closes a matrix; a blank one may.
            self.gap = true;
            return if text.contains([']', ')']) { self.end_block() } else { Ok(()) };
        }
        if let Some((name, rest)) = line::split_label(text)
            && (Role::of_name(name).is_some() || opens_matrix(name, rest))
            && (line::trim(rest).is_empty() || rest.len() > 1 && line::is_row(rest))
        {
            // A name may stand beside the middle row, with the others indented to match.
            let is_indented = self.block.rows.last().is_some_and(|row| {
                row.text.starts_with([' ', '\t']) && !row.text.trim_end().ends_with(';')
            });
            let is_one_row = line::is_row(rest)
                && rest.starts_with('[') == rest.ends_with(']')
                && !line::holds_several_rows(rest);
            if self.gap || !is_indented || !is_one_row || self.block.caption.name.is_some() {
                self.end_block()?;
            }
            self.block.caption.read_name(number, name);
            text = rest;
            if line::trim(text).is_empty() {
                return Ok(());
            }
        }
        if is_transposed(text) {
            refuse!(
                number,
                "the matrix is transposed here, and scripts are not run; give its rows"
            );
        }
        let is_weight = |cell: &str| {
            cell.split_once('^').is_some_and(|(w, count)| integer(w).and(integer(count)).is_some())
        };
        if cells(text).all(is_weight) {
            // Q-Extension prints the weights below the matrix.
            Ok(())
        } else if line::trim(text).trim_matches(['-', '=', '+', '_', '*', ' ', '|']).is_empty() {
            self.rule(number, text)
        } else if let Some(rows) = rows_between_commas(text) {
            self.end_block()?;
            self.block.notes.push(
                "the words between the commas of a line are read as the rows of one code".into(),
            );
            rows.into_iter().try_for_each(|text| self.row(number, text))?;
            self.end_block()
        } else if line::is_row(text) || text.trim_start().starts_with('?') {
            split_rows(number, text)?.try_for_each(|text| self.row(number, text))?;
            if line::closes_matrix(text) { self.end_block() } else { Ok(()) }
        } else {
            self.end_block()?;
            if self.builds_on_a_matrix(number, text)? {
                return Ok(());
            }
            if Likeness::of(text).may_be_row()
                && !is_title(text)
                && !is_metadata(text)
                && !is_dated(text)
            {
                self.suspects.push((number, text));
            }
            if self.suspects.len() > MAX_TITLES {
                refuse!(
                    number,
                    "the file passes the limit of {MAX_TITLES} lines of titles; remove some"
                );
            }
            self.block.caption.read(number, whole)
        }
    }

    /// A rule parts the blocks of one matrix if that has blocks side by side too, and otherwise two codes.
    fn rule(&mut self, number: usize, text: &str) -> Result<()> {
        let has_blocks =
            self.block.rows.last().is_some_and(|row| line::trim(&row.text).contains('|'));
        if self.block.rows.len() < 2 && self.block.header.is_some()
            || self.rows_owed().is_some_and(|owed| owed > 0)
            || has_blocks
            || text.contains(['[', '+', '|'])
        {
            return Ok(());
        }
        let had_rows = !self.block.rows.is_empty();
        self.end_block()?;
        self.block
            .notes
            .extend(had_rows.then(|| format!("a new code starts below the rule on line {number}")));
        self.block.caption.titled |= had_rows;
        Ok(())
    }

    /// Takes `G = [eye(k) P]` below P, and refuses any other step from a matrix to another.
    fn builds_on_a_matrix(&mut self, number: usize, text: &str) -> Result<bool> {
        let Some(last) = self.drafts.list.last_mut() else { return Ok(false) };
        let step = text.trim_start().strip_prefix('[').and_then(|rest| rest.split_once("]:"));
        let is_later_step =
            step.is_some_and(|(step, _)| step.parse::<u32>().is_ok_and(|step| step > 1));
        let (name, formula) =
            line::split_label(text).filter(|_| text.contains('=')).unwrap_or_default();
        let uses = |own: &String| words(formula).any(|word| word == own);
        if let Some(value) = Form::find(text)
            .filter(|form| last.caption.name.as_ref() == Some(&form.rest) && !name.is_empty())
            && formula.trim_end_matches([';', ' ']).ends_with([']', ')'])
            && formula.starts_with(['[', '('])
            && last.caption.form.is_none()
        {
            last.caption.role = Role::of_name(name).map(|value| Claim { value, line: number });
            last.caption.form = Some(Claim { value, line: number });
            self.names.push(name.to_owned());
            return Ok(true);
        }
        // A small letter, as in `r = rank(G)`, is by custom no matrix.
        let is_matrix =
            name.starts_with(char::is_uppercase) || self.names.iter().any(|own| own == name);
        if is_later_step || is_matrix && self.names.iter().any(uses) {
            refuse!(
                number,
                "{} makes another code from the matrix above, and is not run; give the final matrix, or remove this step",
                excerpt(text)
            );
        }
        Ok(false)
    }

    /// A comment ends a matrix only where it reads as the title of the next.
    fn comment(&mut self, number: usize, comment: &str) -> Result<()> {
        let lower = comment.to_lowercase();
        let titles = ["code", "matri", "gf(", "["].iter().any(|word| lower.contains(word));
        let headed_only = self.block.rows.len() == 1 && self.block.header.is_some();
        if (self.gap || titles) && !headed_only {
            self.end_block()?;
        }
        if self.block.rows.is_empty() || headed_only {
            return self.block.caption.read(number, comment);
        }
        if self.block.notes.is_empty() {
            self.block.notes.push(format!("the comment on line {number} does not end the matrix"));
        }
        Ok(())
    }

    fn row(&mut self, number: usize, text: &'a str) -> Result<()> {
        let text = if text.contains('\n') {
            Cow::Owned(text.replace("\\\n", "").replace('\n', " "))
        } else {
            Cow::Borrowed(text)
        };
        let row = Row { line: number, text };
        let header = Header::parse(number, &row.text);
        if header.is_none() && row.text.trim_start().starts_with('?') {
            refuse!(number, "a Q-Extension header is `? k n q`; correct the line");
        }
        let gap = take(&mut self.gap);
        if gap || header.is_some() {
            let owed = self.rows_owed();
            let same_length =
                || self.block.rows.last().is_some_and(|last| last.length() == row.length());
            if header.is_some_and(Header::is_marked) || owed == Some(0) && (gap || !same_length()) {
                self.end_block()?;
            } else if gap && owed.is_none() {
                if !(self.double_spaced && same_length()) {
                    self.end_block()?;
                } else if self.block.rows.len() == 1 {
                    self.block.notes.push("rows between blank lines are read as one matrix".into());
                }
            }
        }
        check_shape(number, self.block.rows.len(), 1)?;
        match (&self.block.rows[..], self.block.header) {
            ([], _) => self.block.header = header,
            ([first], Some(header)) => {
                let length = row.length();
                let is_header = header.is_marked() || first.length() != length;
                self.block.promised = header.rows(length).filter(|_| is_header);
            }
            _ => {}
        }
        self.block.rows.push(row);
        Ok(())
    }

    /// The rows that the block's header still promises, if it has one.
    fn rows_owed(&self) -> Option<usize> {
        match self.block.rows.len() {
            1 => self.block.header?.looks_like_sizes(&self.block.caption).then_some(1),
            count => Some(self.block.promised?.saturating_sub(count - 1)),
        }
    }

    fn end_block(&mut self) -> Result<()> {
        if self.block.rows.is_empty() {
            return Ok(());
        }
        let Block { caption, rows, header, notes, .. } = take(&mut self.block);
        let mut draft = headed_matrix(header, &rows, caption, &mut self.drafts.budget)?;
        draft.notes.extend(notes);
        self.names.extend(draft.caption.name.clone());
        self.names.drain(..self.names.len().saturating_sub(MAX_NAMES));
        if let Some(last) = self.drafts.list.last()
            && (last.columns == draft.columns && last.rows.len() != draft.rows.len())
            && (!draft.caption.titled && draft.line == rows[0].line)
        {
            let line = draft.line;
            draft.notes.push(format!("a new code starts on line {line}, after a blank line"));
        }
        self.drafts.push(draft).map(drop)
    }
}

/// Whether `name = rest` starts a matrix, and not a row or a list that has a name.
fn opens_matrix(name: &str, rest: &str) -> bool {
    rest.starts_with("{{")
        || rest.starts_with('[')
            && (name.len() == 1 || !rest.contains(']') || line::holds_several_rows(rest))
}

fn is_transposed(text: &str) -> bool {
    let text = text.trim_end_matches([';', ' ']);
    let marks = ["'", ".'", "^T", "^t", ".T", "ᵀ", "^{T}"];
    let ends = |mark: &&str| {
        text.strip_suffix(mark)
            .is_some_and(|it| it.ends_with(']') && (line::is_row(it) || it.trim() == "]"))
    };
    marks.iter().any(ends) && !text.trim_start().starts_with('\'')
}

/// Whether the line ends in a date such as 2001-01-30.
fn is_dated(text: &str) -> bool {
    let last = text.split_whitespace().next_back().unwrap_or_default();
    last.split('-').map(str::len).eq([4, 2, 2])
}

/// Three words or more of one length with commas between, which are too long to be groups within a row.
fn rows_between_commas(text: &str) -> Option<Vec<&str>> {
    let first = cells(text).next().filter(|first| first.len() > 5 && text.contains(','))?;
    let rows = Vec::from_iter(cells(text));
    let is_row = |row: &&str| row.len() == first.len() && line::is_run(row) && !row.contains('.');
    (rows.len() > 2 && rows.len() < first.len() && rows.iter().all(is_row)).then_some(rows)
}

/// The rows on one line: one, or several as in `[1 0; 0 1]` and `{{1,0},{0,1}}`.
fn split_rows(number: usize, text: &str) -> Result<impl Iterator<Item = &str>> {
    let inner = line::trim(text);
    let by_semicolon = line::holds_several_rows(text);
    if by_semicolon && !text.contains(['[', '(']) {
        refuse!(
            number,
            "semicolons are mixed with other separators; use one kind, and no decimal commas"
        );
    }
    let by_brace = text.contains("{{") || text.contains("},");
    let ends_row = move |c| c == ']' || c == ';' && by_semicolon || c == '}' && by_brace;
    let whole = !inner.contains(ends_row);
    Ok(text.split(move |c| !whole && ends_row(c)).filter(|row| !line::trim(row).is_empty()))
}
