//! The surveys, and the cases of one.

use axum::extract::{Path, State};
use extremal_proto::wire::{Status, Survey};
use extremal_words as words;
use maud::{Markup, html};

use super::layout::{Tab, figures, page};
use super::{Answer, Problem, Site};

/// The rows of a longer table are left to the command.
const CASES: usize = 500;

fn card(survey: &Survey, tasks: &[Status], title: Markup) -> Markup {
    let state = survey.state(tasks);
    let count =
        |verdict| Some(survey.count(verdict)).filter(|&count| count > 0).map(|it| it.to_string());
    html! {
        article.card {
            .title { (title) span class={ "badge " (state) } { (state) } }
            p.quiet { "Survey " (survey.id) " · " code { (survey.command) } }
            (figures([
                ("Cases that occur", count("occurs")),
                ("Excluded by search", count("excluded")),
                ("Assumed", count("assumed")),
                ("Open", count("open")),
                ("Classes", Some(words::number(&survey.classes.into()))),
            ]))
        }
    }
}

pub(super) fn summary(survey: &Survey, tasks: &[Status]) -> Markup {
    let title =
        html! { h2 { a href={ "/surveys/" (survey.id) } { (words::capitalised(&survey.title)) } } };
    card(survey, tasks, title)
}

pub(super) async fn one(State(site): State<Site>, Path(id): Path<u32>) -> Answer {
    let (surveys, list) = site.mailbox.ask(|it| Ok((it.surveys()?, it.list()?))).await?;
    let survey = surveys.iter().find(|survey| survey.id == u64::from(id));
    let survey = survey.ok_or_else(|| Problem::missing(format!("survey {id}")))?;
    let body = html! {
        (card(survey, &list.tasks, html! { h1 { (words::capitalised(&survey.title)) } }))
        .card { p { (survey.statement) } }
        h1 { "Its cases" }
        .card.rows { table {
            thead { tr { @for heading in ["Group", "Action", "Verdict", "Classes", "Core-hours", "Search"] { th { (heading) } } } }
            tbody { @for case in survey.cases.iter().take(CASES) { tr {
                td { (case.group) }
                td { (case.action) }
                td title=(case.reason) { (case.verdict) }
                td { @if case.classes > 0 { (words::number(&case.classes.into())) } }
                td { (case.core_hours.map(words::roughly).unwrap_or_default()) }
                td { @if let Some(task) = case.task { a href={ "/searches/" (task) } { "task " (task) } } }
            } } }
        } }
        p.quiet {
            "The command prints "
            @if survey.cases.len() > CASES { "the later cases, and " }
            "the types that fail a necessary condition."
        }
    };
    Ok(page(Tab::Searches, &words::capitalised(&survey.title), body))
}
