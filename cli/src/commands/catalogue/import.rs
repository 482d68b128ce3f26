//! The commands that hold codes against the catalogue, and add them.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use extremal_algebra::Field;
use extremal_codes::formats::ReadOptions;
use extremal_coordinator::catalogue::{
    Catalogue, CatalogueError, Filed, Find, STARTER, Source, read_finds,
};
use extremal_words as words;
use serde_json::json;

use crate::args::{Settings, duration, read_bytes};
use crate::halt::{self, compute};
use crate::report::{Meter, note, print};
use crate::shelf;

const MEASURING: &str = "finding distances and groups";

/// More codes than this are counted, and not listed.
const MOST_LINES: usize = 10;

#[derive(Args)]
pub(crate) struct Files {
    /// Files in any format that extremal reads or exports; - is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The field's order [default: found from the file]
    #[arg(long, value_name = "Q", value_parser = crate::args::field_order::<u64>)]
    field: Option<u64>,
    /// The matrices are parity-check matrices
    #[arg(long)]
    parity_check: bool,
    /// Give up after this long
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "1h")]
    time_limit: Duration,
}

/// Add the codes in files. Every claim is recomputed, and all are added or none
#[derive(Args)]
pub(crate) struct Import {
    #[command(flatten)]
    files: Files,
    /// Your name for these codes
    #[arg(long)]
    name: Option<String>,
    /// A remark to keep with them
    #[arg(long)]
    note: Option<String>,
}

impl Import {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let finds = self.files.finds(self.name, self.note)?;
        add(finds, shelf::open(settings)?, Some(self.files.time_limit), settings)
    }
}

impl Files {
    pub(super) fn look_up(self, settings: &Settings) -> Result<()> {
        let (finds, catalogue) = (self.finds(None, None)?, shelf::open(settings)?);
        let ids = metered(finds.len(), Some(self.time_limit), |stop, step| {
            catalogue.look_up(finds, stop, step)
        })??;
        let line = |(number, id): (usize, &Option<u64>)| match id {
            Some(id) => format!("Code {number} is equivalent to No. {id}."),
            None => format!("Code {number} is not in the catalogue."),
        };
        print(match settings.json {
            true => json!({ "ids": ids }).to_string(),
            false => Vec::from_iter((1..).zip(&ids).map(line)).join("\n"),
        })
    }

    fn finds(&self, given_name: Option<String>, remark: Option<String>) -> Result<Vec<Find>> {
        let options = ReadOptions {
            field: self.field.map(Field::new).transpose()?,
            parity_check: self.parity_check,
        };
        let mut finds = Vec::new();
        for file in &self.files {
            let (bytes, name) =
                (read_bytes(file)?, file.file_name().unwrap_or_default().to_string_lossy());
            if bytes.starts_with(b"SQLite format") {
                bail!("{} is a store; take it in with `catalogue merge`", file.display());
            }
            let origin = if name == "-" {
                "standard input".into()
            } else {
                format!("file: {}", name.replace(char::is_control, " "))
            };
            let source = Source::new(origin, given_name.clone(), remark.clone());
            let (found, mut notes) = read_finds(&bytes, &options, &source)
                .map_err(|error| anyhow!("{}: {error}", file.display()))?;
            notes.dedup();
            notes.iter().for_each(|text| note(format!("note: {text}")));
            finds.extend(found);
        }
        Ok(finds)
    }
}

pub(super) fn starter(settings: &Settings) -> Result<()> {
    let source = Source::new("the starter catalogue".into(), None, None);
    let (finds, _) = read_finds(STARTER.as_bytes(), &ReadOptions::default(), &source)?;
    add(finds, shelf::open(settings)?, None, settings)
}

pub(super) fn merge(other: &Path, settings: &Settings) -> Result<()> {
    let catalogue = shelf::open(settings)?;
    add(catalogue.finds_of(other)?, catalogue, None, settings)
}

/// Runs `work` on `total` codes, each of which it reports.
fn metered<T>(
    total: usize,
    limit: Option<Duration>,
    work: impl FnOnce(&AtomicBool, &(dyn Fn() + Sync)) -> Result<T, CatalogueError>,
) -> Result<Result<T, CatalogueError>> {
    let outcome = compute(limit, |stop| {
        let (meter, done) = (Meter::new(), AtomicUsize::new(0));
        let step = || {
            meter.show((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / total as f64, MEASURING)
        };
        meter.show(0.0, MEASURING);
        work(stop, &step)
    })?;
    if outcome.is_err() {
        halt::check()?;
    }
    Ok(outcome)
}

fn add(
    finds: Vec<Find>,
    catalogue: Catalogue,
    limit: Option<Duration>,
    settings: &Settings,
) -> Result<()> {
    let total = finds.len();
    let filed = metered(total, limit, |stop, step| catalogue.import(finds, stop, step))?
        .map_err(|error| anyhow!("nothing was added: {error}"))?;
    let new = filed.iter().filter(|filed| filed.is_new).count();
    if settings.json {
        let ids = Vec::from_iter(filed.iter().map(|filed| filed.id));
        return print(json!({ "read": total, "new": new, "ids": ids }));
    }
    let line = |(number, filed): (usize, &Filed)| {
        let how = if filed.is_new { "now" } else { "equivalent to" };
        format!("\nCode {number} is {how} No. {}.", filed.id)
    };
    print(format!(
        "{} read: {new} new to the catalogue, {} equivalent to an entry.{}",
        words::count(total, "code"),
        total - new,
        String::from_iter((1..).zip(&filed).filter(|_| total <= MOST_LINES).map(line))
    ))
}
