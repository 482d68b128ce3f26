//! Where tasks and workers stand.

use comfy_table::{Table, presets};
use extremal_proto::wire::{State, Status, StatusList, Survey, Worker};
use extremal_words as words;
use serde_json::{Value, json};

use super::{code, search};

/// A search that has more seconds left than this gets a warning: half a year.
const OUT_OF_REACH: f64 = 1.5e7;

/// The best so far.
pub(super) fn found(task: &Status) -> Option<String> {
    if let Some(haul) = task.haul() {
        let Some((distance, &finds)) = haul.finds.last_key_value() else {
            return Some("no find".into());
        };
        let named = (haul.enumerators > 0)
            .then(|| format!(", {}", words::count(haul.enumerators, "enumerator")));
        return Some(format!(
            "{} with d = {distance}{}",
            words::count(finds, "find"),
            named.unwrap_or_default()
        ));
    }
    let searched = task.tally().map(|tally| match tally.best() {
        Some(distance) if task.classes() > 0 => {
            format!("{}, best d = {distance}", words::count(task.classes(), "class"))
        }
        Some(distance) => format!("best d = {distance}"),
        None => "no match".into(),
    });
    searched.or_else(|| task.bounds().as_ref().map(code::bounds_text))
}

/// A hunt has no whole to be a share of.
pub(super) fn done(task: &Status) -> String {
    match (task.haul(), &task.awaited) {
        (Some(haul), _) => format!("{} tested", words::briefly(&haul.tested.into())),
        (_, Some(stage)) => {
            let in_stage = format!("{} of stage {}", words::percent(stage.share), stage.id);
            if task.share > 0.0 {
                format!("{} ({in_stage})", words::percent(task.share))
            } else {
                in_stage
            }
        }
        _ => words::percent(task.share),
    }
}

/// While a search waits for a stage, it may know only what that one has left.
pub(super) fn left(task: &Status) -> Option<String> {
    let in_stages = task.core_seconds_left.filter(|_| task.threads > 0);
    let in_stages =
        in_stages.map(|left| format!("over {}", words::time(left / f64::from(task.threads))));
    task.seconds_left.map(words::time).or(in_stages)
}

/// A warning, if a search is out of reach.
pub(super) fn outlook(task: &Status) -> Option<String> {
    let left = task.core_seconds_left.filter(|_| task.threads > 0)?;
    let least = if task.awaited.is_some() && task.share == 0.0 { "over" } else { "about" };
    (left / f64::from(task.threads) >= OUT_OF_REACH).then(|| {
        format!(
            "the search needs {least} {} of one core's time; a hunt, with --strategy, finds codes without going through all",
            words::time(left)
        )
    })
}

pub(super) fn rate(rate: Option<f64>) -> Option<String> {
    rate.filter(|rate| *rate > 0.0).map(|rate| format!("{} codes/s", words::roughly(rate)))
}

pub(crate) fn table<const N: usize>(
    heading: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(heading).add_rows(rows);
    table.trim_fmt()
}

pub(crate) fn text(StatusList { tasks, workers }: &StatusList, surveys: &[Survey]) -> String {
    // A search can have dozens of stages, which matter only while they run.
    let is_shown =
        |task: &&Status| !task.is_stage || tasks.len() == 1 || task.state() == State::Running;
    let tasks = Vec::from_iter(tasks.iter().filter(is_shown).cloned());
    let task = |task: &Status| {
        let name = task.name.as_deref().or(task.is_stage.then_some("stage"));
        let name = name.map(|name| format!("{name}: ")).unwrap_or_default();
        let shard = task.shard.as_ref().map(|shard| format!(", shard {shard}")).unwrap_or_default();
        [
            task.id.to_string(),
            task.state().word().into(),
            task.priority.to_string(),
            done(task),
            if task.state() == State::Running { task.threads.to_string() } else { String::new() },
            rate(task.rate).unwrap_or_default(),
            left(task).unwrap_or_default(),
            found(task).unwrap_or_default(),
            format!("{name}{}{shard}", task.title),
        ]
    };
    let worker = |worker: &Worker| {
        [
            worker.name.clone(),
            worker.backend.clone(),
            format!("{} of {}", worker.busy, worker.threads),
            worker.jobs.to_string(),
            rate(Some(worker.rate)).unwrap_or_default(),
            format!("{} ago", words::time(worker.silent_seconds)),
        ]
    };
    let heading = ["Id", "State", "Priority", "Done", "Threads", "Rate", "Left", "Found", "Task"];
    let mut parts = vec![match tasks.is_empty() {
        true => "There is no task yet.".into(),
        false => table(heading, tasks.iter().map(task)),
    }];
    let problem = |task: &Status| {
        Some(format!("Task {}: {}.", task.id, task.failure.as_ref().or(task.trouble.as_ref())?))
    };
    parts.extend(tasks.iter().filter_map(problem));
    if !surveys.is_empty() {
        let survey = |survey: &Survey| {
            let [occurs, excluded, open] =
                ["occurs", "excluded", "open"].map(|it| survey.count(it).to_string());
            [
                survey.id.to_string(),
                survey.state(&tasks).into(),
                occurs,
                excluded,
                open,
                survey.command.clone(),
            ]
        };
        let heading = ["Survey", "State", "Occur", "Searched out", "Open", "Command"];
        parts.push(table(heading, surveys.iter().map(survey)));
    }
    if !workers.is_empty() {
        let heading = ["Worker", "Back end", "Busy", "Jobs", "Rate", "Last seen"];
        parts.push(table(heading, workers.iter().map(worker)));
    }
    parts.join("\n\n")
}

pub(crate) fn list_json(StatusList { tasks, workers }: &StatusList, surveys: &[Survey]) -> Value {
    let worker =
        |worker @ Worker { name, backend, threads, busy, jobs, rate, silent_seconds }: &Worker| {
            json!({
                "name": name, "host": worker.host(), "backend": backend, "threads": threads, "busy": busy, "jobs": jobs,
                "rate": rate, "silent_seconds": silent_seconds,
            })
        };
    let of_kind = |is_stage| {
        Value::from_iter(tasks.iter().filter(|task| task.is_stage == is_stage).map(json))
    };
    let survey = |survey: &Survey| {
        json!({
            "id": survey.id, "title": survey.title, "command": survey.command, "state": survey.state(tasks),
            "complete": survey.complete, "task": survey.task, "classes": survey.classes,
            "occurs": survey.count("occurs"), "excluded": survey.count("excluded"), "open": survey.count("open"),
        })
    };
    json!({
        "tasks": of_kind(false),
        "stages": of_kind(true),
        "surveys": Value::from_iter(surveys.iter().map(survey)),
        "workers": Value::from_iter(workers.iter().map(worker)),
    })
}

pub(crate) fn json(task: &Status) -> Value {
    let mut answer = json!({
        "id": task.id,
        "title": task.title,
        "name": task.name,
        "shard": task.shard,
        "priority": task.priority,
        "state": task.state().word(),
        "complete": task.state() == State::Complete,
        "share": task.share,
        "threads": task.threads,
        "jobs": task.jobs,
        "worker_seconds": task.worker_seconds,
        "rate": task.rate,
        "seconds_left": task.seconds_left,
        "core_seconds_left": task.core_seconds_left,
        "trouble": task.trouble,
        "failure": task.failure,
        "awaited": task.awaited.as_ref().map(|stage| stage.id),
    });
    if let Some(haul) = task.haul() {
        let finds = haul.finds.iter().map(|(d, count)| (d.to_string(), count.to_string()));
        let figures = json!({
            "space_size": task.space_size,
            "covered": haul.tested.to_string(),
            "sampling": haul.sampling,
            "draws": haul.draws.to_string(),
            "finds": haul.finds.values().map(|&count| u128::from(count)).sum::<u128>().to_string(),
            "finds_by_distance": Value::from_iter(finds),
            "enumerator_count": haul.enumerators,
        });
        code::extend(&mut answer, figures);
    } else if let Some(tally) = task.tally() {
        let counts = tally.by_distance.iter().map(|(d, count)| (d.to_string(), count.to_string()));
        let figures = json!({
            "space_size": search::space_size(&tally, task).map(|size| size.to_string()),
            "covered": tally.covered.to_string(),
            "matches": tally.matches().to_string(),
            "by_distance": Value::from_iter(counts),
            "classes": Some(task.classes()).filter(|&classes| classes > 0),
        });
        code::extend(&mut answer, figures);
    }
    if let Some(bounds) = task.bounds() {
        code::extend(&mut answer, json!({ "lower": bounds.lower, "upper": bounds.upper }));
    }
    answer
}
