//! Entries as files. Users' words go only where they cannot be run.

use std::fmt::Write;
use std::str::FromStr;

use extremal_algebra::InnerProduct;
use extremal_codes::formats::{self, Format};
use serde_json::{Value, json};

use super::{CatalogueError, Entry, brief, latex, sheet};

/// Starts the comment that holds all of an entry but its matrix.
pub(super) const MARK: &str = formats::REMARK;
const CSV_COLUMNS: [&str; 14] = [
    "id",
    "q",
    "n",
    "k",
    "d",
    "kind",
    "enumerator",
    "aut_order",
    "name",
    "note",
    "weights",
    "description",
    "sources",
    "generator",
];

/// A way to write entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A format of matrices. All but Q-Extension keep the rest of each entry too.
    Codes(Format),
    /// One row for each entry.
    Csv,
    /// One short row for each entry, with the command that finds it again.
    Brief,
    /// A table of parameters, light weights and group orders, without the matrices.
    LatexTable,
}

impl FromStr for ExportFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let names = || {
            format!(
                "choose one of csv, brief, latex-table, {}",
                <Format as strum::VariantNames>::VARIANTS.join(", ")
            )
        };
        match name.to_lowercase().as_str() {
            "csv" => Ok(Self::Csv),
            "brief" => Ok(Self::Brief),
            "latex-table" => Ok(Self::LatexTable),
            other => other.parse().map(Self::Codes).map_err(|_| names()),
        }
    }
}

impl ExportFormat {
    /// The usual ending of a file's name.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv | Self::Brief => "csv",
            Self::LatexTable => Format::Latex.extension(),
            Self::Codes(format) => format.extension(),
        }
    }
}

impl Entry {
    /// All but the matrix.
    pub(super) fn facts(&self) -> Value {
        let (code, kind) = (&self.code, self.kind);
        let weights =
            self.light_weights().map(|(weight, count)| (weight.to_string(), count.to_string()));
        json!({
            "id": self.id,
            "q": code.field().order(),
            "n": code.length(),
            "k": code.dimension(),
            "d": self.distance,
            "kind": kind.to_string(),
            "duality": kind.duality().to_string(),
            "hermitian": kind.product() == InnerProduct::Hermitian,
            "type": kind.binary_type().map(|binary_type| binary_type.to_string()),
            "weights": Value::from_iter([("0".into(), "1".into())].into_iter().chain(weights)),
            "weights_up_to": self.weights.len() - 1,
            "enumerator": self.enumerator.as_ref().map(ToString::to_string),
            "equivalence": kind.equivalence(code.field()).to_string(),
            "aut_order": self.aut_order.as_ref().map(ToString::to_string),
            "name": self.name(),
            "description": self.description,
            "sources": self.sources,
        })
    }

    /// All that the catalogue holds of it.
    pub fn json(&self) -> Value {
        let mut object = self.facts();
        let row = |row: &Vec<extremal_algebra::Element>| {
            Value::from_iter(row.iter().map(|entry| entry.byte()))
        };
        object["generator"] = self.code.basis().iter().map(row).collect();
        object
    }
}

/// The text of a file that holds `entries`.
pub fn export(entries: &[Entry], format: ExportFormat) -> Result<String, CatalogueError> {
    let format = match format {
        ExportFormat::Csv => return sheet::write(CSV_COLUMNS, entries.iter().map(csv_row)),
        ExportFormat::Brief => return brief::write(entries),
        ExportFormat::LatexTable => return Ok(latex::table(entries)),
        ExportFormat::Codes(format) => format,
    };
    if format == Format::Json {
        return Ok(entries.iter().map(|entry| format!("{}\n", entry.json())).collect());
    }
    let comment = format.comment_mark();
    let generators = Vec::from_iter(entries.iter().map(|entry| entry.code.generator()));
    let mut text = formats::write(&generators, format).map_err(CatalogueError::input)?;
    let remark = |entry: &Entry| Some(format!("{} {MARK}{}\n", comment?, inert(&entry.facts())));
    // MatrixMarket has its comments at the top, where QDistRnd wants the field on line 2. Python reads
    // one there as a change of encoding.
    let second_end = text.match_indices('\n').nth(1).filter(|_| format == Format::MatrixMarket);
    let place = second_end.map_or(text.len(), |(end, _)| end + 1);
    text.insert_str(place, &String::from_iter(entries.iter().filter_map(remark)));
    Ok(text)
}

/// JSON in ASCII, and without the `^` with which TeX can spell the end of a line.
fn inert(value: &Value) -> String {
    let mut text = String::new();
    for unit in value.to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ (b' '..=b']' | b'_'..=b'~')) => text.push(byte.into()),
            _ => _ = write!(text, "\\u{unit:04x}"),
        }
    }
    text
}

fn csv_row(entry: &Entry) -> Value {
    let mut object = entry.json();
    object["note"] = entry.sources.iter().rev().find_map(|source| source.note.clone()).into();
    object
}
