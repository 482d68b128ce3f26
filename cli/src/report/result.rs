//! Prints a result as its codes arrive: in words, in JSON, or as matrices for another program.

use std::io::{BufWriter, Write};
use std::time::Duration;

use anyhow::{Result, bail};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use extremal_codes::enumerators::Pattern;
use extremal_codes::formats::{self, Format};
use extremal_proto::wire::{self, State};
use extremal_results::{Head, Shard, Writer};
use extremal_spaces::Space;
use extremal_spaces::search::Road;
use extremal_tasks::{Findings, Task};
use extremal_words as words;
use prost::Message;
use rayon::prelude::*;

use super::hunt::HuntReport;
use super::search::SearchReport;
use super::shown::Shown;
use super::{code, note};
use crate::args::Settings;
use crate::outcome::{Classes, Outcome, Selection};

/// How a result is printed.
#[derive(Default)]
pub(crate) struct Style<'a> {
    /// The second search that gave the same figures.
    pub(crate) road: Option<&'a Road>,
    /// Only the codes, in this format.
    pub(crate) format: Option<Format>,
    /// Leave out the codes that are kept.
    pub(crate) no_codes: bool,
    /// How long the codes of a hunt may be sorted into classes.
    pub(crate) time_limit: Option<Duration>,
}

/// Prints what a task has found, and then fails if the task has.
pub(crate) async fn result(
    (outcome, classes): (Outcome, Classes),
    style: Style<'_>,
    settings: &Settings,
) -> Result<()> {
    let Outcome { task, status, findings, selection, .. } = &outcome;
    let pattern = task
        .space()
        .zip(selection.enumerator.as_ref())
        .map(|(space, text)| space.enumerator_pattern(text));
    let pattern = pattern.transpose()?;
    match (task, findings) {
        (Task::Search { space, goal }, Findings::Codes(tally)) => {
            let report =
                SearchReport::new((space, *goal, tally), &outcome, pattern.as_ref(), style.road)?;
            let kept =
                Shown::kept(space, &tally.codes, pattern.as_ref(), settings.kernel_and_pool()?)?;
            let page = Page {
                outcome: &outcome,
                space,
                head: report.head.clone(),
                text: report.to_string(),
                kept,
            };
            page.print(classes, pattern, &style, settings).await
        }
        (Task::Hunt(hunt), Findings::Haul(haul)) => {
            settings.kernel_and_pool()?;
            let report = HuntReport::new((hunt, haul, status), pattern.as_ref(), style.time_limit)?;
            let page = Page {
                outcome: &outcome,
                space: hunt.ground(),
                head: report.head(),
                text: report.to_string(),
                kept: report.shown,
            };
            page.print(classes, pattern, &style, settings).await
        }
        _ if style.format.is_some() || selection.enumerator.is_some() => {
            bail!("task {} is no search, so it has no codes for --to or --enumerator", status.id)
        }
        (Task::Distance { code, at_least, .. }, Findings::Bounds(bounds)) => {
            code::print_distance(code, bounds, *at_least, settings)
        }
        (Task::Weights { code, .. }, Findings::Weights(weights)) => {
            code::print_weights(code, outcome.is_complete().then_some(weights), settings)
        }
        _ => bail!("the coordinator sent the findings of another kind of task"),
    }?;
    status.failure.as_ref().map_or(Ok(()), |failure| bail!("{failure}"))
}

/// All of the result of a search or a hunt but its classes.
struct Page<'a> {
    outcome: &'a Outcome,
    space: &'a Space,
    head: Head,
    text: String,
    kept: Vec<Shown>,
}

/// The codes of a page, a batch at a time.
struct Batches<'a> {
    kept: Option<Vec<Shown>>,
    classes: Classes,
    task: &'a Task,
}

impl Batches<'_> {
    async fn next(&mut self) -> Result<Option<Vec<Shown>>> {
        if let Some(kept) = self.kept.take() {
            return Ok(Some(kept));
        }
        let batch = self.classes.next_batch().await?;
        batch.map(|batch| Shown::classes(&batch, self.task)).transpose()
    }
}

impl Page<'_> {
    async fn print(
        self,
        classes: Classes,
        pattern: Option<Pattern>,
        style: &Style<'_>,
        settings: &Settings,
    ) -> Result<()> {
        let Self { outcome, space, mut head, text, mut kept } = self;
        let all = kept.len() as u64 + outcome.tables.census.classes();
        kept.truncate(if style.no_codes {
            0
        } else {
            outcome.selection.show.map_or(usize::MAX, |show| show as usize)
        });
        let count = kept.len() as u64 + outcome.classes_shown();
        head.shown_enumerator =
            pattern.filter(|_| !outcome.task.classifies()).map(|pattern| pattern.to_string());
        head.shown = (count < all && (head.classes.is_some() || !style.no_codes)).then_some(count);
        let mut batches = Batches { kept: Some(kept), classes, task: &outcome.task };
        let mut out = BufWriter::new(std::io::stdout().lock());
        if let Some(format) = style.format {
            let mut writer = formats::Writer::new(format, count)?;
            while let Some(batch) = batches.next().await? {
                batch.iter().try_for_each(|shown| {
                    anyhow::Ok(out.write_all(writer.next(&shown.code.generator())?.as_bytes())?)
                })?;
            }
            if !outcome.is_complete() {
                note(format!(
                    "note: task {} is NOT complete; these are its codes so far",
                    outcome.status.id
                ));
            }
        } else if settings.json {
            let mut writer = Writer::begin(&mut out, &head)?;
            while let Some(batch) = batches.next().await? {
                let entries: Vec<_> = batch
                    .par_iter()
                    .map(|shown| shown.entry(space, head.stage.is_some()))
                    .collect();
                entries.iter().try_for_each(|entry| writer.code(entry))?;
            }
            end_json(writer, outcome).await?;
        } else {
            out.write_all(text.as_bytes())?;
            if let Some(pattern) = &head.shown_enumerator {
                write!(
                    out,
                    "\n\nOf the codes that it holds, {} {pattern}.",
                    if all == 1 { "1 has".into() } else { format!("{all} have") }
                )?;
            }
            let mut number = 0;
            while let Some(batch) = batches.next().await? {
                let text = |(index, shown): (usize, &Shown)| {
                    shown.text(space, number + index, count, head.stage.is_some())
                };
                out.write_all(
                    batch.par_iter().enumerate().map(text).collect::<String>().as_bytes(),
                )?;
                number += batch.len();
            }
            if head.shown.is_some() {
                write!(
                    out,
                    "\n\n`results {}` prints all {}.",
                    outcome.status.id,
                    words::count(all, "code")
                )?;
            }
            writeln!(out)?;
        }
        Ok(out.flush()?)
    }
}

/// A shard ends with all its findings, however few codes are shown.
async fn end_json(writer: Writer<'_>, outcome: &Outcome) -> Result<()> {
    let Some(part) = outcome.status.shard.clone() else { return Ok(writer.end()?) };
    let (whole, mut classes) =
        Outcome::fetch(&outcome.link, outcome.id(), Selection::default()).await?;
    let Outcome { task, status, findings, evidence, .. } = &whole;
    let mut writer = writer.shard(&Shard {
        part,
        finished: status.state() == State::ShardDone,
        enumeration: status.order,
        span: status.span.clone(),
        task: STANDARD.encode(wire::Task::from(task).encode_to_vec()),
        findings: String::new(),
    })?;
    writer
        .findings(&wire::Findings::new(findings, task).with_evidence(evidence).encode_to_vec())?;
    while let Some(batch) = classes.next_batch().await? {
        let classes = batch.into_iter().filter_map(|stored| stored.class).collect();
        writer.findings(&wire::Findings::of_classes(classes).encode_to_vec())?;
    }
    Ok(writer.end()?)
}
