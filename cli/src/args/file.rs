//! A file of codes.

use std::collections::HashSet;
use std::fmt;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Args;
use extremal_algebra::{Field, Matrix};
use extremal_codes::formats::{self, MAX_BYTES, ReadOptions};
use extremal_coordinator::catalogue::{Source, is_table, read_finds};
use extremal_results::ResultError;

use crate::report::note;

#[derive(Args)]
#[command(next_help_heading = "File")]
pub(crate) struct FileArgs {
    /// Generator matrices in any format that extremal reads; - is standard input
    file: PathBuf,
    /// The field's order [default: found from the file]
    #[arg(long, value_name = "Q", value_parser = crate::args::field_order::<u64>)]
    field: Option<u64>,
    /// The matrices are parity-check matrices
    #[arg(long)]
    parity_check: bool,
}

impl FileArgs {
    /// The generator matrices, as they are written. What had to be inferred is noted, once.
    pub(crate) fn read(&self) -> Result<Vec<Matrix>> {
        self.read_other(&self.file)
    }

    /// The same for another file, with the same flags.
    pub(crate) fn read_other(&self, file: &Path) -> Result<Vec<Matrix>> {
        read_codes(file, self.field, self.parity_check)
    }
}

pub(super) fn read_codes(
    file: &Path,
    field: Option<u64>,
    parity_check: bool,
) -> Result<Vec<Matrix>> {
    let options = ReadOptions { field: field.map(Field::new).transpose()?, parity_check };
    let bytes = read_bytes(file)?;
    if is_table(&bytes) {
        let finds = read_finds(&bytes, &options, &Source::new(name(file), None, None));
        let (finds, _) = finds.map_err(|error| anyhow!("{}: {error}", name(file)))?;
        return Ok(finds.iter().map(|find| find.code().generator()).collect());
    }
    let entries = formats::read(&bytes, &options);
    let entries = entries.map_err(|error| anyhow!("{}: {error}", name(file)))?;
    let mut told = HashSet::new();
    for text in entries.iter().flat_map(|entry| &entry.notes).filter(|text| told.insert(*text)) {
        note(format!("note: {text}"));
    }
    Ok(entries.into_iter().map(|entry| entry.generator).collect())
}

fn name(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// The content of a file, or of standard input for `-`.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let source: Box<dyn Read> = if path == "-" {
            Box::new(std::io::stdin())
        } else {
            let file = File::open(path)?;
            if file.metadata()?.len() > MAX_BYTES as u64 {
                return Ok(None);
            }
            Box::new(file)
        };
        let mut bytes = Vec::new();
        source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        std::io::Result::Ok(Some(bytes).filter(|bytes| bytes.len() <= MAX_BYTES))
    };
    let bytes = read().map_err(|error| anyhow!("cannot read {}: {error}", name(path)))?;
    bytes.ok_or_else(|| {
        anyhow!("{} is past the limit of {} MiB; split it", name(path), MAX_BYTES >> 20)
    })
}

/// A result of any size, which can be read more than once.
pub(crate) struct ResultFile {
    path: PathBuf,
    /// A copy of what can be read only once, such as standard input.
    copy: Option<File>,
}

impl ResultFile {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let copy = || {
            let mut source: Box<dyn Read> =
                if path == "-" { Box::new(std::io::stdin()) } else { Box::new(File::open(path)?) };
            let mut copy = tempfile::tempfile()?;
            std::io::copy(&mut source, &mut copy).map(|_| copy)
        };
        let copy = (path == "-" || !path.is_file()).then(copy).transpose();
        Ok(Self {
            path: path.into(),
            copy: copy.map_err(|error| anyhow!("cannot read {}: {error}", name(path)))?,
        })
    }

    /// Gives all of it to `read`.
    pub(crate) fn read<T>(
        &self,
        read: impl FnOnce(&mut dyn Read) -> Result<T, ResultError>,
    ) -> Result<T> {
        let file = self.copy.as_ref().map_or_else(|| File::open(&self.path), File::try_clone);
        let outcome =
            file.and_then(|mut file| file.rewind().map(|()| file)).map_err(ResultError::Io);
        outcome.and_then(|mut file| read(&mut file)).map_err(|error| match error {
            ResultError::Io(error) => anyhow!("cannot read {self}: {error}"),
            ResultError::Wrong(_) => anyhow!("the result {error}"),
            _ => anyhow!("{self} {error}"),
        })
    }
}

impl fmt::Display for ResultFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name(&self.path))
    }
}
