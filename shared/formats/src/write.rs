//! Codes as text that this reader and other programs take back.

use extremal_algebra::{Element, Field, Matrix};

use super::draft::{Budget, check_shape};
use super::{MAX_BYTES, MAX_CODES};

/// A format that codes are written in.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(ascii_case_insensitive)]
#[non_exhaustive]
pub enum Format {
    /// A title, and rows of element numbers.
    #[strum(to_string = "plain", serialize = "text", serialize = "txt")]
    Plain,
    /// A Magma script.
    #[strum(to_string = "magma")]
    Magma,
    /// A script for GAP with GUAVA.
    #[strum(to_string = "gap", serialize = "guava")]
    Gap,
    /// A Sage script.
    #[strum(to_string = "sage", serialize = "sagemath")]
    Sage,
    /// Q-Extension's `? k n q` and rows of digits.
    #[strum(to_string = "q-extension", serialize = "qextension", serialize = "qext")]
    QExtension,
    /// MatrixMarket's coordinate layout.
    #[strum(to_string = "matrix-market", serialize = "matrixmarket", serialize = "mtx")]
    MatrixMarket,
    /// A LaTeX array, as a displayed formula.
    #[strum(to_string = "latex", serialize = "tex")]
    Latex,
    /// One JSON object on a line for each code.
    #[strum(to_string = "json", serialize = "jsonl")]
    Json,
}

impl Format {
    /// The usual ending of a file's name.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Plain | Self::QExtension => "txt",
            Self::Magma => "m",
            Self::Gap => "g",
            Self::Sage => "sage",
            Self::MatrixMarket => "mtx",
            Self::Latex => "tex",
            Self::Json => "json",
        }
    }

    /// What starts a comment, if the format has any.
    pub fn comment_mark(self) -> Option<&'static str> {
        match self {
            Self::QExtension | Self::Json => None,
            Self::Magma => Some("//"),
            Self::Latex | Self::MatrixMarket => Some("%"),
            Self::Plain | Self::Gap | Self::Sage => Some("#"),
        }
    }
}

/// The format cannot hold these codes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The list is empty.
    #[error("there is no code to write")]
    NoCode,
    /// The field has more elements than there are digits.
    #[error("q-extension has one digit for an entry, too few for {0}; choose another format")]
    FieldTooLarge(Field),
    /// MatrixMarket was asked for several codes.
    #[error("matrix-market holds one code, not {0}; choose another format")]
    SeveralCodes(usize),
    /// The text could not be read back.
    #[error("the output would be outside the limits on a file; write fewer or shorter codes")]
    OutsideLimits,
}

/// Writes the codes that these matrices generate. Independent rows are kept as they are, and
/// dependent ones are replaced by the echelon basis, which every program takes.
pub fn write(codes: &[Matrix], format: Format) -> Result<String, WriteError> {
    if codes.len() > MAX_CODES && format != Format::MatrixMarket {
        return Err(WriteError::OutsideLimits);
    }
    let mut writer = Writer::new(format, codes.len() as u64)?;
    let mut text = String::new();
    let mut budget = Budget::default();
    for given in codes {
        check_shape(0, 0, given.columns()).map_err(|_| WriteError::OutsideLimits)?;
        text += &writer.next(given)?;
        budget
            .spend(0, given.rank().max(1), given.columns())
            .map_err(|_| WriteError::OutsideLimits)?;
        if text.len() > MAX_BYTES {
            return Err(WriteError::OutsideLimits);
        }
    }
    Ok(text)
}

/// Writes codes one at a time, as [`write()`] does, and in any number.
pub struct Writer {
    format: Format,
    count: u64,
    written: u64,
}

impl Writer {
    /// For `count` codes.
    pub fn new(format: Format, count: u64) -> Result<Self, WriteError> {
        match count {
            0 => Err(WriteError::NoCode),
            2.. if format == Format::MatrixMarket => Err(WriteError::SeveralCodes(count as usize)),
            _ => Ok(Self { format, count, written: 0 }),
        }
    }

    /// The text of the next code, with what stands before the first or after the last.
    pub fn next(&mut self, given: &Matrix) -> Result<String, WriteError> {
        let Self { format, count, .. } = *self;
        let (field, n) = (given.field(), given.columns());
        if format == Format::QExtension && field.order() > 10 {
            return Err(WriteError::FieldTooLarge(field));
        }
        self.written += 1;
        let mut text = String::from(match (self.written, format) {
            (1, Format::Gap) => "LoadPackage(\"guava\");;\n",
            (1, _) | (_, Format::Json) => "",
            _ => "\n",
        });
        let space = given.row_space();
        let rows =
            if space.dimension() == given.rows().len() { given.rows() } else { space.basis() };
        let name = |number: u64| if count == 1 { "C".into() } else { format!("C{number}") };
        text += &Basis { field, n, rows }.text(format, &name(self.written), self.written);
        let (before, after) = match format {
            _ if self.written < count => return Ok(text),
            Format::Gap => ("Codes := [", "];;\n"),
            Format::Magma => ("Codes := [* ", " *];\n"),
            Format::Sage => ("Codes = [", "]\n"),
            _ => return Ok(text),
        };
        text.extend(
            (1..=count).map(|number| {
                format!("{}{}", if number == 1 { before } else { ", " }, name(number))
            }),
        );
        Ok(text + after)
    }
}

struct Basis<'a> {
    field: Field,
    n: usize,
    rows: &'a [Vec<Element>],
}

impl Basis<'_> {
    fn text(&self, format: Format, name: &str, number: u64) -> String {
        let &Self { field, n, rows } = self;
        let (q, k) = (field.order(), rows.len());
        let title = format!("[{n}, {k}] Linear Code over {field}");
        let numbers = |separator| self.lines(separator, |element| element.to_string());
        let listed = |lines: Vec<String>| format!("\n  [{}]\n", lines.join("],\n  ["));
        let powers = || listed(self.lines(",", |element| field.display(element)));
        let prime = field.degree() == 1;
        match format {
            Format::Plain => {
                format!("{title}\n{}\n", numbers(if q > 10 { " " } else { "" }).join("\n"))
            }
            Format::QExtension => format!("? {k} {n} {q} {number}\n{}\n", numbers("").join("\n")),
            Format::Json => {
                let rows =
                    if k == 0 { String::new() } else { format!("[{}]", numbers(",").join("],[")) };
                format!("{{\"q\":{q},\"n\":{n},\"k\":{k},\"generator\":[{rows}]}}\n")
            }
            Format::Magma => {
                let generator = if prime { "" } else { "<w>" };
                format!("F{generator} := {field};\n{name} := LinearCode<F, {n} |{}>;\n", powers())
            }
            Format::Sage => {
                let generator = if prime { "" } else { ".<w>" };
                format!("F{generator} = {field}\n{name} = LinearCode(matrix(F, [{}]))\n", powers())
            }
            Format::Gap if k == 0 => format!("{name} := NullCode({n}, {field});;\n"),
            Format::Gap => {
                let generator = if prime { String::new() } else { format!("w := Z({q});;\n") };
                let rows = powers();
                format!(
                    "{generator}{name} := GeneratorMatCode([{rows}] * One({field}), {field});;\n"
                )
            }
            Format::Latex => {
                let entry = |element| match (field.display(element), field.log(element)) {
                    (shown, Some(log)) if shown.contains('^') => format!("\\omega^{{{log}}}"),
                    (shown, _) => shown.replace('w', "\\omega"),
                };
                let rows = self.lines(" & ", entry).join(" \\\\\n");
                // `pmatrix` stops at ten columns.
                format!(
                    "% {title}\n\\[\\left(\\begin{{array}}{{*{{{n}}}{{c}}}}\n{rows}\n\\end{{array}}\\right)\\]\n"
                )
            }
            Format::MatrixMarket => {
                let count: usize = rows.iter().map(|row| extremal_algebra::weight(row)).sum();
                let numbering = if prime { "" } else { " Format: VectorInt" };
                let mut text = format!(
                    "%%MatrixMarket matrix coordinate integer general\n\
                     % Field: {field}{numbering}\n{k} {n} {count}\n"
                );
                for (i, row) in (1..).zip(rows) {
                    let entries = (1..).zip(row).filter(|(_, entry)| !entry.is_zero());
                    text.extend(entries.map(|(j, entry)| format!("{i} {j} {entry}\n")));
                }
                text
            }
        }
    }

    /// The rows as text. The zero code gets one zero row, which shows its length.
    fn lines(&self, separator: &str, spell: impl Fn(Element) -> String) -> Vec<String> {
        let spellings: Vec<String> = self.field.elements().map(spell).collect();
        let zero = [vec![Element::ZERO; self.n]];
        let rows = if self.rows.is_empty() { &zero } else { self.rows };
        let line = |row: &Vec<Element>| {
            let cells = row.iter().map(|entry| &spellings[usize::from(entry.byte())][..]);
            cells.collect::<Vec<_>>().join(separator)
        };
        rows.iter().map(line).collect()
    }
}
