//! The files that codes come in.
//!
//! Each reader turns text into *drafts*: matrices as they are spelled, with what the file claims
//! about them. The field is settled and the claims are checked afterwards, in one place. Whatever is not
//! understood, and could change which code is meant, is refused.

mod alist;
mod caption;
mod columns;
mod draft;
mod element;
mod header;
mod json;
mod latex;
mod line;
mod matrix_market;
mod modulus;
mod plain;
mod rows;
mod script;
mod session;
mod settle;
mod source;
mod syntax;
mod systematic;
mod tables;
mod write;

use extremal_algebra::{Field, Matrix};

use draft::Drafts;
use source::Source;
pub use source::{text, text_reader};
pub use write::{Format, WriteError, Writer, write};

/// The greatest length of a code that is read.
pub const MAX_LENGTH: usize = 4096;

/// The size of the largest file that is read.
pub const MAX_BYTES: usize = 128 << 20;

/// Starts a comment that the catalogue has written, and that says nothing of how to read a matrix.
pub const REMARK: &str = "extremal-entry ";

/// The most rows in one matrix, which leaves room for dependent ones.
const MAX_ROWS: usize = 2 * MAX_LENGTH;
/// The most entries in all the matrices of a file.
const MAX_ENTRIES: usize = MAX_ROWS * MAX_LENGTH;
/// The most matrices in a file.
const MAX_CODES: usize = 100_000;

/// What the user says about a file.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// The field. A file that names another is refused.
    pub field: Option<Field>,
    /// Every matrix in the file is a parity-check matrix.
    pub parity_check: bool,
}

/// One code of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The rows as given, dependent or not; for a parity-check matrix, a basis of its null space.
    pub generator: Matrix,
    /// What was inferred rather than read, which the user should be told.
    pub notes: Vec<String>,
}

/// A code, with what this crate cannot check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claimed {
    /// The code.
    pub entry: Entry,
    /// The lines that state its minimum distance, and what they state. One of them must be right.
    pub distances: Vec<(usize, usize)>,
}

/// Why a file cannot be read: the line, the cause and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct ReadError {
    line: Option<usize>,
    cause: String,
}

impl ReadError {
    /// A fault on this line.
    pub fn at(line: usize, cause: impl ToString) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    fn whole(cause: impl ToString) -> Self {
        Self { line: None, cause: cause.to_string() }
    }
}

type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Returns the error for a line, with a cause written as for `format!`.
macro_rules! refuse {
    ($line:expr, $($cause:tt)+) => {
        return Err($crate::ReadError::at($line, format!($($cause)+)))
    };
}
use refuse;

/// Reads the codes in a file, at least one. The format and the field come from the content.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Entry>, ReadError> {
    Ok(read_claimed(bytes, options)?.into_iter().map(|code| code.entry).collect())
}

/// The same, with the distances that the file states.
pub fn read_claimed(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Claimed>, ReadError> {
    let text = source::decode(bytes)?;
    let source = Source::new(&text);
    let mut drafts = Drafts::default();
    if matrix_market::recognises(&text) {
        matrix_market::read(&source, &mut drafts)?;
    } else if json::recognises(&text) {
        json::read(&source, &mut drafts)?;
    } else if latex::recognises(&text) {
        latex::read(&source, &mut drafts)?;
    } else if alist::recognises(&text) {
        alist::read(&source, &mut drafts)?;
    } else if let Some(printed) = session::printed(&text)? {
        plain::read(&printed, &mut drafts)?;
        drafts.list.iter_mut().take(1).for_each(|draft| draft.notes.push(session::NOTE.into()));
    } else if script::recognises(&text) {
        script::read(&source, &mut drafts)?;
    } else {
        plain::read(&text, &mut drafts)?;
    }
    settle::entries(drafts, options)
}
