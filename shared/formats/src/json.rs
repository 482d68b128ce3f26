//! JSON: a code, lines or arrays of codes, or a search result.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::caption::{Caption, Role};
use super::draft::{Draft, Drafts, check_shape};
use super::element::integer;
use super::line::characters;
use super::source::{Source, excerpt};
use super::syntax::{items, list};
use super::{ReadError, Result, refuse};

const MAX_NESTING: usize = 8;

/// Matrices stay as text: a tree of values would take seventy bytes for each entry.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(borrow, alias = "field")]
    q: Option<&'a RawValue>,
    #[serde(borrow)]
    n: Option<&'a RawValue>,
    #[serde(borrow)]
    k: Option<&'a RawValue>,
    #[serde(borrow, alias = "generator_matrix", alias = "matrix", alias = "G")]
    generator: Option<&'a RawValue>,
    #[serde(borrow, alias = "parity_check_matrix", alias = "H")]
    parity_check: Option<&'a RawValue>,
    #[serde(borrow)]
    d: Option<&'a RawValue>,
    /// The matrix, or the number of its rows.
    #[serde(borrow)]
    rows: Option<&'a RawValue>,
    /// The catalogue checks its own exports in full.
    #[serde(borrow)]
    sources: Option<&'a RawValue>,
    #[serde(borrow)]
    codes: Option<&'a RawValue>,
}

/// Bare matrices are left to the script reader, whose lists are the same.
pub(super) fn recognises(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

pub(super) fn read(source: &Source, drafts: &mut Drafts) -> Result<()> {
    for value in serde_json::Deserializer::from_str(source.text).into_iter::<&RawValue>() {
        codes(source, value.map_err(|error| broken(1, &error))?.get(), drafts, 0)?;
    }
    if drafts.list.is_empty() {
        return Err(ReadError::whole("the list of codes is empty; there is nothing to read"));
    }
    Ok(())
}

fn broken(first_line: usize, error: &serde_json::Error) -> ReadError {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    let line = first_line + error.line().saturating_sub(1);
    ReadError::at(line, format!("the JSON cannot be read ({cause}); correct it"))
}

/// Takes `3.0` and `"3"` as well, which other programs write.
fn whole_number(source: &Source, value: Option<&RawValue>) -> Result<Option<usize>> {
    let Some(text) = value.map(RawValue::get) else { return Ok(None) };
    match integer(text.trim_matches('"')).map(usize::try_from) {
        Some(Ok(number)) => Ok(Some(number)),
        _ => refuse!(source.line(text), "{} is not a whole number; correct it", excerpt(text)),
    }
}

fn codes(source: &Source, text: &str, drafts: &mut Drafts, depth: usize) -> Result<()> {
    let line = source.line(text);
    if depth > MAX_NESTING {
        refuse!(line, "the JSON is nested too deeply; give a list of codes");
    }
    if let Some(inside) = list(text) {
        return items(inside).try_for_each(|item| codes(source, item, drafts, depth + 1));
    }
    let object: Object = serde_json::from_str(text).map_err(|error| broken(line, &error))?;
    let generator = object.generator.or(object.rows.filter(|rows| rows.get().starts_with('[')));
    let (rows, role) = match (generator, object.parity_check, object.codes) {
        (Some(rows), ..) => (rows, Role::Generator),
        (_, Some(rows), _) => (rows, Role::ParityCheck),
        (.., Some(inner)) => return codes(source, inner.get(), drafts, depth + 1),
        _ => refuse!(line, "the object has no \"generator\" or \"codes\"; add the matrix's rows"),
    };
    let [q, n, k] = [object.q, object.n, object.k].map(|value| whole_number(source, value));
    let mut draft = Draft::new(line, Caption::default());
    let inside = |text| {
        let cause = || format!("{} is not a list; give a list of rows", excerpt(text));
        list(text).ok_or_else(|| ReadError::at(source.line(text), cause()))
    };
    for row in items(inside(rows.get())?) {
        let (line, budget) = (source.line(row), &mut drafts.budget);
        if row.starts_with('"') {
            draft.push_row(
                line,
                characters(row.trim_matches('"')).filter(|c| *c != " "),
                budget,
            )?;
        } else {
            draft.push_row(line, items(inside(row)?).map(|cell| cell.trim_matches('"')), budget)?;
        }
    }
    let n = n?.unwrap_or(draft.columns);
    check_shape(line, 0, n)?;
    if !draft.rows.is_empty() && n != draft.columns {
        refuse!(line, "\"n\" is {n}, but the rows have {} entries; correct it", draft.columns);
    }
    draft.columns = n;
    draft.caption.name_role(line, role);
    if let Some(q) = q? {
        draft.caption.name_order(line, q)?;
    }
    // The result of a search has the distances of up to a million codes, which `verify` is for.
    let is_claim = depth < 2 && object.sources.is_none();
    let d = object.d.filter(|_| is_claim).and_then(|d| d.get().parse().ok());
    if let Some(k) = k?.or(d.and(Some(draft.rows.len())).filter(|_| role == Role::Generator)) {
        draft.caption.name_parameters(line, n, k, d);
    }
    drafts.push(draft).map(drop)
}
