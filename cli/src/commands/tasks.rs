//! The commands that start, follow and steer tasks.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use extremal_codes::formats::Format;
use extremal_proto::wire::{self, Action, State};

use crate::args::{SearchArgs, Settings, ShowArgs, SubmitArgs, Target, duration, one_of};
use crate::link::{Link, await_coordinator};
use crate::outcome::{Outcome, Selection};
use crate::report::{self, Meter, Style, note, print, status};

/// How often `watch` looks at a task that is paused, or that another process runs on the store.
const POLL: Duration = Duration::from_millis(500);
/// After this long without a change, it takes that process to be gone.
const STALLED: Duration = Duration::from_secs(15);

/// Start a search on a coordinator, and print its id
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal submit --aut '11-(6,6)' --type II --min-distance 16 --name 'order 11' --priority 5
  extremal submit --aut '4-(17,0)' --min-distance 12 --strategy neighbours --time-limit 8h")]
pub(crate) struct Submit {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    submit: SubmitArgs,
    /// Stop it after this long, as in 30s, 10m or 2h
    #[arg(long, value_name = "TIME", value_parser = duration, help_heading = "Running")]
    time_limit: Option<Duration>,
}

impl Submit {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let submission =
            self.search.limited(self.submit.of(&self.search.task(settings)?, self.time_limit));
        await_coordinator(self.target.url(), settings).await;
        let task = Link::remote(self.target.url(), settings)?.submit(submission).await?;
        if settings.json {
            return print(status::json(&task));
        }
        note(format!("Task {} is {}: {}.", task.id, task.state().word(), task.title));
        print(task.id)
    }
}

/// Show how far each task and survey has come, and the workers
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal status
  extremal status 3 --coordinator http://login1:7244 --json")]
pub(crate) struct Status {
    /// One task [default: all]
    id: Option<u64>,
    #[command(flatten)]
    target: Target,
}

impl Status {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let mut link = Link::for_reading(self.target.url(), settings).await?;
        let list = match self.id {
            Some(id) => wire::StatusList {
                tasks: vec![link.status(wire::TaskId { id }).await?],
                workers: Vec::new(),
            },
            None => link.list().await?,
        };
        let surveys = if self.id.is_none() { link.surveys().await? } else { Vec::new() };
        match (settings.json, self.id) {
            (true, Some(_)) => print(status::json(&list.tasks[0])),
            (true, None) => print(status::list_json(&list, &surveys)),
            (false, _) => print(status::text(&list, &surveys)),
        }
    }
}

/// Follow a task to its end, and print its results
///
/// With --json it prints one line for each change of status, and no results.
#[derive(Args)]
#[command(after_help = "\
Example:
  extremal watch 3")]
pub(crate) struct Watch {
    /// The task, as `submit` or `status` gives it
    id: u64,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    show: ShowArgs,
}

impl Watch {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        settings.kernel_and_shared_pool()?;
        let mut link = Link::for_reading(self.target.url(), settings).await?;
        let id = wire::TaskId { id: self.id };
        // A wrong address is an error now; later it is a coordinator to wait for.
        link.status(id).await?;
        let (mut meter, mut last, mut changed) = (Meter::new(), None, Instant::now());
        let end = loop {
            let show = |task: &wire::Status| {
                if last.as_ref() == Some(task) {
                    return Ok(());
                }
                (last, changed) = (Some(task.clone()), Instant::now());
                meter.show_status(task);
                if settings.json { meter.suspend(|| print(status::json(task))) } else { Ok(()) }
            };
            let task = link.follow(id, show).await?;
            match task.state() {
                State::Unfinished if changed.elapsed() > STALLED => {
                    bail!(
                        "nothing is running task {}; search or submit it again to resume it",
                        self.id
                    )
                }
                State::Unfinished | State::Paused => tokio::time::sleep(POLL).await,
                _ => break task,
            }
        };
        drop(meter);
        match (settings.json, end.failure) {
            (true, Some(failure)) => bail!(failure),
            (true, None) => Ok(()),
            (false, _) => {
                let selection = Selection { show: self.show.show, ..Selection::default() };
                report::result(
                    Outcome::fetch(&link, id, selection).await?,
                    Style::default(),
                    settings,
                )
                .await
            }
        }
    }
}

/// Print what a task has found so far
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal results 3 --show 10
  extremal results 3 --enumerator 'W68,2 gamma=5' --to magma")]
pub(crate) struct Results {
    /// The task, as `submit` or `status` gives it
    id: u64,
    #[command(flatten)]
    target: Target,
    /// Print only the codes, as plain, magma, gap, sage, q-extension, matrix-market, latex or json
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Format>)]
    to: Option<Format>,
    /// Only codes with this weight enumerator, or with some of its values, as in 'W68,2 gamma=5'
    #[arg(long, value_name = "NAME")]
    enumerator: Option<String>,
    /// Sort the codes of a hunt into classes for this long at most
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    show: ShowArgs,
}

impl Results {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        settings.kernel_and_shared_pool()?;
        let link = Link::for_reading(self.target.url(), settings).await?;
        let selection = Selection { show: self.show.show, enumerator: self.enumerator };
        let fetched = Outcome::fetch(&link, wire::TaskId { id: self.id }, selection).await?;
        let style = Style { format: self.to, time_limit: self.time_limit, ..Style::default() };
        report::result(fetched, style, settings).await
    }
}

#[derive(Args)]
pub(crate) struct Steer {
    /// The task, as `submit` or `status` gives it
    id: u64,
    #[command(flatten)]
    target: Target,
}

impl Steer {
    pub(super) async fn run(
        self,
        action: Action,
        priority: Option<i32>,
        settings: &Settings,
    ) -> Result<()> {
        let steering = wire::Steering { id: self.id, action: action.into(), priority };
        let task = Link::remote(self.target.url(), settings)?.steer(steering).await?;
        if settings.json {
            return print(status::json(&task));
        }
        let priority = priority.map(|priority| format!(", with priority {priority}"));
        if action == Action::Resume && task.haul().is_some() && task.seconds_left.is_none() {
            note("It has no time limit now; to set one, submit it again with --time-limit.");
        }
        print(format!(
            "Task {} is {}{}.",
            task.id,
            task.state().word(),
            priority.unwrap_or_default()
        ))
    }
}

/// Change a task's priority
#[derive(Args)]
pub(crate) struct Priority {
    #[command(flatten)]
    task: Steer,
    /// Workers go to the tasks with the highest, and share themselves equally among those
    #[arg(allow_negative_numbers = true)]
    priority: i32,
}

impl Priority {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        self.task.run(Action::Unspecified, Some(self.priority), settings).await
    }
}
