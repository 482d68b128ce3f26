//! Codes from files and from other catalogues. Nothing that they claim is believed.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use extremal_codes::Code;
use extremal_codes::formats::{self, ReadOptions};
use extremal_spaces::decompose::Description;
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::export::MARK;
use super::sheet::{self, Row};
use super::specimen::{Specimen, Stopped};
use super::{Catalogue, CatalogueError, Filed, Filter, Source, brief};
use crate::store::{Store, TaskId};

/// A code on its way into the catalogue.
#[derive(Clone, Debug)]
pub struct Find {
    pub(super) code: Code,
    pub(super) sources: Vec<Source>,
    pub(super) description: Option<Description>,
    pub(super) task: Option<TaskId>,
    pub(super) claims: Claims,
}

/// What a file says of a code besides its matrix.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Claims {
    d: Option<usize>,
    kind: Option<String>,
    weights: Option<BTreeMap<usize, String>>,
    enumerator: Option<String>,
    equivalence: Option<String>,
    aut_order: Option<String>,
    description: Value,
    sources: Vec<Source>,
}

impl Find {
    /// A code of which nothing is claimed.
    pub fn new(code: Code, sources: Vec<Source>) -> Self {
        Self { code, sources, description: None, task: None, claims: Claims::default() }
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The sources that a file gives are kept, and `own` joins them if it has the user's words.
    fn with(code: Code, mut claims: Claims, own: &Source) -> Result<Self, String> {
        let mut sources = std::mem::take(&mut claims.sources);
        let is_own = |source: &Source| (&source.name, &source.note) == (&own.name, &own.note);
        if sources.is_empty()
            || (own.name.is_some() || own.note.is_some()) && !sources.iter().any(is_own)
        {
            sources.push(own.clone());
        }
        // Another program's JSON may use the word for something else.
        let description = serde_json::from_value::<Description>(claims.description.take()).ok();
        if description.as_ref().is_some_and(|text| !text.gives(&code)) {
            return Err("its description is not of the code that its matrix gives".into());
        }
        Ok(Self { description, claims, ..Self::new(code, sources) })
    }
}

fn of_code(index: usize, cause: impl std::fmt::Display) -> CatalogueError {
    CatalogueError::input(format!("code {}: {cause}", index + 1))
}

/// The rows of a table that the catalogue has exported, if that is what `text` is.
fn table(text: &str) -> Option<Result<Vec<Row>, csv::Error>> {
    let with = |column| sheet::read(text, &["q", column]);
    (!text.trim_start().starts_with(['{', '[']))
        .then(|| with("generator").or_else(|| with(brief::COLUMN)))?
}

/// Whether a file starts as the catalogue's `csv` and `brief` exports do, which only [`read_finds`] reads.
pub fn is_table(bytes: &[u8]) -> bool {
    table(&sheet::plain_text(&bytes[..bytes.len().min(1 << 16)])).is_some()
}

/// Reads a file of codes in any format, or one that the catalogue exported. Also returns the notes
/// on what had to be inferred.
pub fn read_finds(
    bytes: &[u8],
    options: &ReadOptions,
    own: &Source,
) -> Result<(Vec<Find>, Vec<String>), CatalogueError> {
    let (text, mut notes, mut finds) = (sheet::plain_text(bytes), Vec::new(), Vec::new());
    let mut read = |bytes: &[u8]| {
        let entries = formats::read(bytes, options)?;
        notes.extend(entries.iter().flat_map(|entry| entry.notes.clone()));
        Ok::<_, formats::ReadError>(Vec::from_iter(
            entries.iter().map(|entry| entry.generator.row_space()),
        ))
    };
    let find = |index: usize, code: Code, object: Value| {
        let claims = serde_json::from_value(object).map_err(|error| of_code(index, error))?;
        Find::with(code, claims, own).map_err(|cause| of_code(index, cause))
    };
    // A tree of values takes seventy bytes for each entry of a matrix, so there is one at a time.
    let mut take = |mut object: Value| {
        // The distance is checked along with the other claims.
        let d = object.as_object_mut().and_then(|object| object.remove("d"));
        let codes =
            read(object.to_string().as_bytes()).map_err(|error| of_code(finds.len(), error));
        object["d"] = d.into();
        finds.push(find(finds.len(), codes?.swap_remove(0), object)?);
        Ok::<_, CatalogueError>(())
    };
    if let Some(rows) = table(&text) {
        let rows = rows.map_err(CatalogueError::input)?;
        rows.into_iter().try_for_each(|row| take(csv_object(&row, own)?))?;
    } else if let Some(objects) = json_objects(&text) {
        for (object, notion) in objects {
            let parse = |it: &RawValue| {
                serde_json::from_str::<Value>(it.get()).map_err(CatalogueError::input)
            };
            let mut object = parse(object)?;
            if let Some(notion) = notion {
                object["equivalence"] = parse(notion)?;
            }
            take(object)?;
        }
    } else {
        let marked = |line| str::trim_start_matches(line, ['#', '%', '/', ' ']).strip_prefix(MARK);
        let remarks = Vec::from_iter(text.lines().filter_map(marked));
        let codes = read(bytes).map_err(CatalogueError::input)?;
        if !remarks.is_empty() && remarks.len() != codes.len() {
            return Err(CatalogueError::input(format!(
                "there is not one `{MARK}` comment for each code; restore or delete them"
            )));
        }
        for (index, code) in codes.into_iter().enumerate() {
            let remark = serde_json::from_str(remarks.get(index).unwrap_or(&"{}"));
            finds.push(find(index, code, remark.map_err(|error| of_code(index, error))?)?);
        }
    }
    if finds.is_empty() {
        return Err(CatalogueError::input("the table has no rows"));
    }
    Ok((finds, notes))
}

/// The objects of JSON text that each hold a code, if that is what it is. Those of a result come with
/// its notion of equivalence.
fn json_objects(text: &str) -> Option<Vec<(&RawValue, Option<&RawValue>)>> {
    #[derive(Deserialize)]
    struct Result<'a> {
        #[serde(borrow)]
        codes: Option<Vec<&'a RawValue>>,
        #[serde(borrow)]
        equivalence: Option<&'a RawValue>,
    }
    fn as_result(value: &RawValue) -> Option<Result<'_>> {
        serde_json::from_str(value.get()).ok().filter(|_| value.get().starts_with('{'))
    }
    let mut objects = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.ok()?;
        let (items, notion) = match as_result(value) {
            Some(Result { codes: Some(codes), equivalence }) => (codes, equivalence),
            Some(_) => (vec![value], None),
            None => (serde_json::from_str(value.get()).ok()?, None),
        };
        objects.extend(items.into_iter().map(|item| (item, notion)));
    }
    let holds_one =
        |(object, _): &(&RawValue, _)| as_result(object).is_some_and(|it| it.codes.is_none());
    Some(objects).filter(|objects| !objects.is_empty() && objects.iter().all(holds_one))
}

/// The columns that matter hold numbers or JSON. A spreadsheet may have rounded the group order.
fn csv_object(row: &Row, own: &Source) -> Result<Value, CatalogueError> {
    let cell = |column: &'static str| {
        let value = serde_json::from_str::<Value>(row.cells.get(column)?.trim_end_matches(".0"));
        let broken = |_| {
            CatalogueError::input(format!(
                "line {}: `{column}` is not as it was exported; restore it",
                row.line
            ))
        };
        Some(value.map(|value| (column, value)).map_err(broken))
    };
    let columns = ["q", "n", "k", "d", "weights", "description", "sources", "generator"];
    let mut object: Value = columns.into_iter().filter_map(cell).collect::<Result<_, _>>()?;
    let broken = |cause| CatalogueError::input(format!("line {}: {cause}", row.line));
    brief::expand(row, own, &mut object).map_err(broken)?;
    Ok(object)
}

impl Specimen {
    fn check_claims(&self) -> Result<(), String> {
        let (claims, field) = (&self.find.claims, self.find.code.field());
        if let Some(d) = claims.d.filter(|&d| d != self.distance) {
            return Err(format!("its distance is {}, not {d}", self.distance));
        }
        if let Some(kind) = claims
            .kind
            .as_ref()
            .filter(|kind| kind.parse().is_ok_and(|kind: super::Kind| kind != self.kind))
        {
            return Err(format!("it is {}, not {kind}", self.kind));
        }
        for (&weight, claimed) in claims.weights.iter().flatten() {
            if let Some(count) =
                self.weights.get(weight).filter(|count| count.to_string() != *claimed)
            {
                return Err(format!(
                    "it has {count} words of weight {weight}, not {}",
                    claimed.escape_debug()
                ));
            }
        }
        if let Some((own, claimed)) = self.enumerator.as_ref().zip(claims.enumerator.as_ref())
            && claimed.parse().as_ref() != Ok(own)
        {
            return Err(format!("its enumerator is {own}, not {}", claimed.escape_debug()));
        }
        let same_notion = claims
            .equivalence
            .as_ref()
            .is_none_or(|it| *it == self.kind.equivalence(field).to_string());
        match (&self.form, &claims.aut_order) {
            (Some(Some(form)), Some(claimed))
                if same_notion && form.aut_order.to_string() != *claimed =>
            {
                Err(format!(
                    "its group has order {}, not {}",
                    form.aut_order,
                    claimed.escape_debug()
                ))
            }
            _ => Ok(()),
        }
    }
}

impl Catalogue {
    /// Recomputes all there is to know of each find, and files them all or none. `progress` hears
    /// of each that is computed, and raising `stop` gives up.
    pub fn import(
        &self,
        finds: Vec<Find>,
        stop: &AtomicBool,
        progress: &(dyn Fn() + Sync),
    ) -> Result<Vec<Filed>, CatalogueError> {
        Ok(self.file(self.study(finds, stop, progress)?, |_| Ok(()))?)
    }

    /// As [`Self::import`], but only says which entry each code is equivalent to.
    pub fn look_up(
        &self,
        finds: Vec<Find>,
        stop: &AtomicBool,
        progress: &(dyn Fn() + Sync),
    ) -> Result<Vec<Option<u64>>, CatalogueError> {
        Ok(self.classes_of(self.study(finds, stop, progress)?)?)
    }

    fn study(
        &self,
        finds: Vec<Find>,
        stop: &AtomicBool,
        progress: &(dyn Fn() + Sync),
    ) -> Result<Vec<Specimen>, CatalogueError> {
        let kernel = self.kernel;
        let study = |find: Find| {
            find.sources.iter().try_for_each(Source::check)?;
            if find.code.dimension() == 0 {
                return Err("the zero code has no place in a catalogue; leave it out".into());
            }
            let stopped = |_: Stopped| "its distance and its group were not both found in time; allow more with --time-limit";
            let mut specimen = Specimen::measure(find, kernel, stop).map_err(stopped)?;
            specimen.examine(stop).map_err(stopped)?;
            specimen.check_claims()?;
            progress();
            Ok::<_, String>(specimen)
        };
        let studied = finds
            .into_par_iter()
            .enumerate()
            .map(|(index, find)| study(find).map_err(|cause| of_code(index, cause)));
        studied.collect()
    }

    /// All that another store's catalogue holds or would gather. That store is left as it is.
    pub fn finds_of(&self, other: &Path) -> Result<Vec<Find>, CatalogueError> {
        if !other.is_file() {
            return Err(CatalogueError::input(format!("there is no file {}", other.display())));
        }
        let theirs = Self { store: Store::copy_of(other)?, kernel: self.kernel };
        theirs.gather(&|_| ())?;
        let find = |(index, entry): (usize, super::Entry)| {
            let claims =
                serde_json::from_value(entry.facts()).map_err(|error| of_code(index, error))?;
            Find::with(entry.code, claims, &Source::default())
                .map_err(|cause| of_code(index, cause))
        };
        let mut entries = theirs.entries(&Filter::default())?;
        entries.sort_by_key(|entry| entry.id);
        entries.into_iter().enumerate().map(find).collect()
    }
}
