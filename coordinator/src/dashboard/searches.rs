//! The searches and the workers.

use axum::extract::{Path, State};
use extremal_proto::natural;
use extremal_proto::wire::{self, Status, StatusList};
use extremal_words as words;
use maud::{Markup, html};

use super::layout::{Tab, figures, page};
use super::{Answer, Problem, Site, codes, enumerators, pictures, surveys};
use crate::catalogue::Filter;

/// How many searches the overview shows, and how many codes a search's page.
const SEARCHES: usize = 100;
const CODES: u32 = 10;

pub(super) async fn overview(State(site): State<Site>) -> Answer {
    let (StatusList { mut tasks, workers }, surveys) =
        site.mailbox.ask(|dispatcher| Ok((dispatcher.list()?, dispatcher.surveys()?))).await?;
    tasks.retain(|task| !task.is_stage || task.state() == wire::State::Running);
    tasks.sort_by_key(|task| (task.state() != wire::State::Running, std::cmp::Reverse(task.id)));
    let body = html! {
        @if !surveys.is_empty() { h1 { "Surveys" } }
        @for survey in surveys.iter().rev() { (surveys::summary(survey, &tasks)) }
        h1 { "Searches" }
        @if tasks.is_empty() {
            .card.empty {
                p { "No search has been submitted yet. It will appear here as soon as one is:" }
                code { "extremal submit --aut '23-(2,2)' --min-distance 12" }
            }
        }
        @for (index, task) in tasks.iter().take(SEARCHES).enumerate() {
            article.card {
                (heading(task, html! { h2 { a href={ "/searches/" (task.id) } { (label(task)) } } }))
                @if index == 0 || task.state() == wire::State::Running { (plots(task)) }
            }
        }
        @if tasks.len() > SEARCHES { p.quiet { code { "extremal status" } " lists the older ones." } }
        h1 { "Workers" }
        (crew(&workers))
    };
    Ok(page(Tab::Searches, "Searches", body))
}

pub(super) async fn one(State(site): State<Site>, Path(id): Path<u32>) -> Answer {
    let tasks = site.mailbox.ask(|dispatcher| dispatcher.list()).await?.tasks;
    let task = tasks.into_iter().find(|task| task.id == u64::from(id));
    let task = task.ok_or_else(|| Problem::missing(format!("search {id}")))?;
    let filter = Filter { task: Some(id), limit: Some(CODES), ..Filter::default() };
    let (count, entries) =
        site.look_up(move |it| Ok((it.count(&filter)?, it.entries(&filter)?))).await?;
    let body = html! {
        article.card { (heading(&task, html! { h1 { (label(&task)) } })) (plots(&task)) }
        h1 { "Its codes" }
        @if entries.is_empty() {
            .card.empty { p {
                @if task.tally().is_some_and(|tally| tally.best().is_some()) {
                    "Its codes are being measured for the catalogue, and will appear here."
                } @else { "It has found no code." }
            } }
        } @else {
            (codes::table(&entries))
            @if let Some(setting) = entries[0].enumerator.as_ref().map(|it| it.family().setting()) {
                p { a href=(enumerators::link(setting)) { "The enumerators of " (setting) " codes" } }
            }
            @if count > CODES { p { a href={ "/codes?task=" (id) } { "All " (words::count(count, "code")) } } }
        }
    };
    Ok(page(Tab::Searches, &label(&task), body))
}

fn label(task: &Status) -> String {
    task.name.clone().unwrap_or_else(|| words::capitalised(&task.title))
}

fn heading(task: &Status, title: Markup) -> Markup {
    let (state, tally, haul) = (task.state(), task.tally(), task.haul());
    let size = task.space_size.as_deref().and_then(|size| natural(size).ok());
    let is_running = state == wire::State::Running;
    let best = tally.as_ref().map(|tally| tally.best().map_or("none".into(), |d| d.to_string()));
    html! {
        .title { (title) span class={ "badge " (state.word()) } { (state.word()) } }
        p.quiet {
            "Task " (task.id)
            @if task.name.is_some() { " · " (task.title) }
            @if let Some(shard) = &task.shard { " · shard " (shard) }
        }
        @if haul.is_none() || task.share > 0.0 { progress value=(task.share) {} }
        (figures([
            ("Done", haul.is_none().then(|| words::percent(task.share))),
            ("Codes tested", haul.map(|haul| words::briefly(&haul.tested.into()))),
            ("Best distance", best),
            ("Distance", task.bounds().map(|bounds| format!("{} to {}", bounds.lower, bounds.upper))),
            (if haul.is_some() { "Finds" } else { "Matches" }, tally.map(|tally| words::briefly(&tally.matches()))),
            ("Enumerators", haul.filter(|haul| haul.enumerators > 0).map(|haul| words::number(&haul.enumerators.into()))),
            ("Codes in the space", size.as_ref().map(words::briefly)),
            ("Codes a second", task.rate.map(words::roughly)),
            ("Time left", task.seconds_left.map(words::time)),
            ("Threads", is_running.then(|| task.threads.to_string())),
            ("Core time", (!is_running).then(|| words::time(task.worker_seconds))),
        ]))
        @if let Some(cause) = task.failure.as_ref().or(task.trouble.as_ref()) {
            p.warning { (words::capitalised(cause)) "." }
        } @else if is_running && task.threads == 0 {
            p.warning { "It is waiting for workers." }
        }
    }
}

fn plots(task: &Status) -> Markup {
    let counts = task.tally().map(|tally| Vec::from_iter(tally.by_distance));
    html! {
        .plots {
            figure {
                @if let Some(haul) = task.haul() { figcaption { (if haul.enumerators > 0 { "Enumerators" } else { "Finds" }) ", against core time" } }
                @else { figcaption { "Share done, against core time" } }
                @if task.history.is_empty() { p.placeholder { "No job has come back yet." } }
                @else { (pictures::progress(&task.history, task.haul().is_some())) }
            }
            @if let Some(counts) = counts {
                figure {
                    figcaption { "Matching codes, by minimum distance (logarithmic scale)" }
                    @if counts.is_empty() { p.placeholder { "No code has matched." } }
                    @else { (pictures::histogram(&counts, pictures::HALF)) }
                }
            }
        }
    }
}

fn crew(workers: &[wire::Worker]) -> Markup {
    html! {
        @if workers.is_empty() {
            .card.empty {
                p { "No worker is connected. Start one here, or many on Slurm:" }
                code { "extremal worker" } " " code { "extremal slurm --workers 20" }
            }
        } @else {
            .card.rows { table {
                thead { tr {
                    th { "Host" } th { "Back end" } th.number { "Busy cores" } th.number { "Jobs" }
                    th.number { "Codes a second" } th.number { "Last seen" }
                } }
                tbody { @for worker in workers { tr {
                    td { (worker.name) }
                    td { (worker.backend) }
                    td.number { (worker.busy) " of " (worker.threads) }
                    td.number { (words::number(&worker.jobs.into())) }
                    td.number { (words::roughly(worker.rate)) }
                    td.number { (format!("{:.0} s ago", worker.silent_seconds)) }
                } } }
            } }
        }
    }
}
