//! Magma, GAP and Sage scripts, and bare nested lists.
//!
//! Nothing is run. Statements that spell out a field, a matrix or a code are understood, and any
//! other that could change which code is meant is refused or noted.

mod evaluate;
mod fields;
mod literal;
mod magma;

use std::collections::{HashMap, HashSet};

use extremal_algebra::{Element, Field};

use super::caption::{Caption, Role};
use super::draft::Drafts;
use super::element::words;
use super::line::{self, is_clearly_row};
use super::source::{Source, excerpt};
use super::syntax::{self, statements};
use super::{Result, refuse};

/// What an expression stands for.
#[derive(Clone)]
enum Value<'a> {
    Field(Field),
    /// A field element or an integer, with the script's names written out.
    Scalar(String),
    /// A flat list, which may become a row or be cut into rows.
    List(&'a str),
    /// The matrices over a field with so many rows and columns.
    Space(Field, usize, usize),
    /// The vectors over a field of this length.
    Vectors(Field, usize),
    /// The identity matrix over a field of this size.
    Identity(Field, usize),
    /// A symmetric group, or one of its members.
    Permutations,
    /// The draft at this place.
    Matrix(usize),
    /// The draft at this place, which the script has made a code of.
    Code(usize),
    /// A list of matrices or codes, each of which is a draft already.
    Several,
    Unknown,
}

struct Script<'a, 'd> {
    source: &'a Source<'a>,
    drafts: &'d mut Drafts,
    names: HashMap<&'a str, Value<'a>>,
    /// What the comments and titles since the last matrix say.
    caption: Caption,
    /// The drafts that have been made codes, and how.
    roles: HashMap<usize, Role>,
    /// The drafts that have been put in a field, and which.
    fields: HashMap<usize, Field>,
    /// The fields that have a modulus of their own, with its root.
    roots: Vec<(Field, Element)>,
    /// The drafts that have been multiplied by a scalar.
    scaled: HashSet<usize>,
    /// The drafts that have been joined into others.
    parts: HashSet<usize>,
    /// The lines of named flat lists that no matrix has used, by their offsets.
    unused: HashMap<usize, usize>,
    /// Whether the statement assigns with `=`, as only Sage does, if it assigns at all.
    is_sage: Option<bool>,
    /// The first statement that uses a code and is not understood.
    skipped: Option<&'a str>,
    depth: usize,
}

/// A constructor's name, or a list of lists with commas.
pub(super) fn recognises(text: &str) -> bool {
    let text = syntax::without_comments(text);
    let calls =
        ["matrix(", "Matrix(", "MatrixSpace(", "Code(", "Code<", "Code <", "array(", "GF(["];
    let is_call = |(at, _): (usize, &str)| {
        // In a title such as `Generator matrix(7,4)`, another word comes first.
        let before = text[..at].trim_end_matches(char::is_alphabetic).trim_end_matches(' ');
        !before.ends_with(char::is_alphanumeric) || before.ends_with("return")
    };
    let nests = |(at, _): (usize, &str)| {
        let inner = text[at + 1..].trim_start();
        let Some(row) = inner.strip_prefix('[') else { return inner.starts_with('"') };
        let Some(end) = row.find(['[', ']']).filter(|&end| row[end..].starts_with(']')) else {
            return false;
        };
        // `[[7,1,3]] code` is a title too.
        let after = row[end + 1..].trim_start();
        let titled =
            after.strip_prefix("] ").is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        after.starts_with(',') || row[..end].contains(',') && !titled
    };
    calls.iter().flat_map(|call| text.match_indices(call)).any(is_call)
        || text.match_indices('[').any(nests)
}

pub(super) fn read(original: &Source, drafts: &mut Drafts) -> Result<()> {
    let text = syntax::without_comments(original.text);
    let source = Source::new(&text);
    let mut script = Script {
        source: &source,
        drafts,
        names: HashMap::new(),
        caption: Caption::default(),
        roles: HashMap::new(),
        fields: HashMap::new(),
        roots: Vec::new(),
        scaled: HashSet::new(),
        parts: HashSet::new(),
        unused: HashMap::new(),
        is_sage: None,
        skipped: None,
        depth: 0,
    };
    let mut read_to = 0;
    for statement in statements(&text) {
        let start = source.offset(statement);
        script.read_comments(original, read_to..start)?;
        script.statement(statement)?;
        read_to = start + statement.len();
    }
    script.read_comments(original, read_to..text.len())?;
    let Script { caption, unused, skipped, parts, roles, .. } = script;
    let mut places = 0..;
    let is_code = |place| !parts.contains(&place) || roles.contains_key(&place);
    drafts.list.retain(|_| places.next().is_some_and(is_code));
    if let Some(line) = unused.into_values().min() {
        refuse!(line, "this list is in no matrix; make it a row of one, or remove it");
    }
    if let (Some(statement), Some(first)) = (skipped, drafts.list.first_mut()) {
        let (line, text) = (source.line(statement), excerpt(statement));
        first.notes.push(format!("line {line}: {text} is not run; codes are read as written"));
    }
    drafts.close(caption);
    Ok(())
}

impl<'a> Script<'a, '_> {
    fn read_comments(&mut self, original: &Source, range: std::ops::Range<usize>) -> Result<()> {
        let comments = original.text.get(range).unwrap_or_default().lines();
        for comment in comments.filter(|text| text.contains(char::is_alphabetic)) {
            self.caption.read(original.line(comment), comment)?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &'a str) -> Result<()> {
        let line = self.source.line(statement);
        let assignment =
            syntax::split_once(statement, b'=').filter(|(_, rest)| !rest.starts_with('='));
        let (target, expression) = match assignment {
            Some((target, expression)) => {
                self.is_sage = Some(!target.ends_with(':'));
                (target.trim_end_matches([':', ' ']), expression)
            }
            None => ("", statement.strip_prefix("return ").unwrap_or(statement).trim_start()),
        };
        // `F<w>` and `F.<w>` name a field and its generator.
        let (name, generator) = match target.strip_suffix('>').and_then(|t| t.split_once('<')) {
            Some((name, generator)) => (name.trim_end_matches(['.', ' ']), Some(generator.trim())),
            None => (target, None),
        };
        let first_new = self.drafts.list.len();
        // A product that is only printed, such as G * Transpose(G), changes no code.
        let is_check = target.is_empty()
            && expression.contains('*')
            && !expression.contains('[')
            && self.mentions(expression).flatten().is_some();
        let value = if is_check { Value::Unknown } else { self.evaluate(expression)? };
        let is_name = words(name).count() <= 1;
        match value {
            Value::Unknown | Value::Scalar(_) => self.pass_over(statement, expression, target)?,
            _ if !is_name && self.mentions(target).is_some() => {
                self.pass_over(statement, "", target)?
            }
            // Magma's tuples, as in a weight distribution, are no entries.
            Value::List(list) if list.starts_with('<') => {}
            Value::List(list) if syntax::items(list).nth(3).is_some() || name.is_empty() => {
                self.unused.insert(self.source.offset(list), line);
            }
            Value::Field(field) => self.caption.name_field(line, field),
            _ => {}
        }
        let named = if let Value::Matrix(place) = value { Some(place) } else { None };
        for place in (first_new..self.drafts.list.len()).chain(named) {
            if !self.roles.contains_key(&place) {
                self.drafts.list[place].caption.read_name(line, name);
            }
        }
        if let Some(generator) = generator {
            self.names.insert(
                generator,
                if let Value::Field(f) = value {
                    Value::Scalar(self.generator_of(f))
                } else {
                    Value::Unknown
                },
            );
        }
        if self.names.len() > 4 * super::MAX_CODES {
            refuse!(line, "the script has too many names; split it");
        }
        if !name.is_empty() {
            self.names.insert(name, value);
        }
        Ok(())
    }

    /// The role of the first matrix that `text` names: none yet, or that in its code.
    fn mentions(&self, text: &str) -> Option<Option<Role>> {
        words(text).find_map(|word| match self.names.get(word)? {
            Value::Matrix(place) | Value::Code(place) => Some(self.roles.get(place).copied()),
            Value::Several => Some(Some(Role::Generator)),
            _ => None,
        })
    }

    /// Skips a statement that is not understood, where that cannot change what is read.
    fn pass_over(&mut self, statement: &'a str, expression: &str, target: &str) -> Result<()> {
        let line = self.source.line(statement);
        let mut lists =
            expression.split('[').skip(1).map(|list| list.split(']').next().unwrap_or(list));
        let holds_rows = lists
            .any(|list| is_clearly_row(list) && line::cells(list).nth(3).is_some())
            || expression.contains("[[") && !expression.contains("]] ")
            || target.is_empty() && is_clearly_row(expression);
        let used = self.mentions(expression);
        // It may have changed an identity matrix.
        for word in words(if statement.contains('~') { statement } else { target }) {
            if let Some(value @ Value::Identity(..)) = self.names.get_mut(word) {
                *value = Value::Unknown;
            }
        }
        if holds_rows || self.mentions(target).is_some() || used == Some(None) && !target.is_empty()
        {
            refuse!(
                line,
                "{} computes something or lacks balanced brackets, and scripts are not run; give \
                 the matrix itself, or the code as it is printed",
                excerpt(statement)
            );
        }
        if used.is_some() {
            self.skipped.get_or_insert(statement);
        } else if target.is_empty() && !statement.ends_with(')') || line::is_title(statement) {
            self.caption.read(line, statement)?;
        }
        Ok(())
    }
}
