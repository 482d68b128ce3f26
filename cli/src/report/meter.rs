//! A progress bar on a terminal, or a line each minute in a log.

use std::io::IsTerminal;
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use extremal_proto::wire;
use extremal_words as words;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{note, status};

const STEPS: u64 = 1000;
const NOTICEABLE: Duration = Duration::from_millis(300);
const BETWEEN_LINES: Duration = Duration::from_secs(60);
/// The first estimates of the time left swing widely, so one must last this long to be warned of.
const SETTLED: Duration = Duration::from_secs(5);

pub(crate) struct Meter {
    started: Instant,
    bar: OnceLock<ProgressBar>,
    last_line: Mutex<Instant>,
    /// The last that the user was told of.
    trouble: Option<String>,
    out_of_reach_since: Option<Instant>,
    has_warned: bool,
}

impl Meter {
    /// Shows nothing until it is told of some progress.
    pub(crate) fn new() -> Self {
        Self {
            started: Instant::now(),
            bar: OnceLock::new(),
            last_line: Instant::now().into(),
            trouble: None,
            out_of_reach_since: None,
            has_warned: false,
        }
    }

    /// For work that started with this meter.
    pub(crate) fn show(&self, share: f64, so_far: &str) {
        let left = self.started.elapsed().as_secs_f64() * (1.0 - share) / share;
        let left = left.is_finite().then(|| format!(", {} left", words::time(left)));
        self.draw(
            share,
            format!("{}{}, {so_far}", words::percent(share), left.unwrap_or_default()),
        );
    }

    /// Says that a task is being planned, if `planning` takes long enough to wonder.
    pub(crate) async fn planning<T>(planning: impl Future<Output = T>) -> T {
        let (meter, mut planning) = (Self::new(), std::pin::pin!(planning));
        if let Ok(outcome) = tokio::time::timeout(NOTICEABLE, &mut planning).await {
            return outcome;
        }
        meter.draw(0.0, "planning".into());
        planning.await
    }

    /// For work whose end is not known.
    pub(crate) fn count(&self, what: &str, done: usize) {
        self.draw(0.0, format!("{done} {what}"));
    }

    pub(crate) fn show_status(&mut self, task: &wire::Status) {
        if self.trouble != task.trouble {
            self.trouble.clone_from(&task.trouble);
            task.trouble
                .iter()
                .for_each(|cause| self.suspend(|| note(format!("warning: {cause}"))));
        }
        if let Some(outlook) = status::outlook(task).filter(|_| !self.has_warned) {
            let since = *self.out_of_reach_since.get_or_insert_with(Instant::now);
            self.has_warned = since.elapsed() >= SETTLED;
            if self.has_warned {
                self.suspend(|| note(format!("warning: {outlook}")));
            }
        } else if task.threads > 0 {
            self.out_of_reach_since = None;
        }
        let parts = [
            Some(status::done(task)),
            status::left(task).map(|left| format!("{left} left")),
            status::found(task),
            status::rate(task.rate),
            (task.state() == wire::State::Running && task.threads == 0)
                .then(|| "waiting for workers".into()),
            (task.state() == wire::State::Paused).then(|| "paused".into()),
        ];
        self.draw(task.share, Vec::from_iter(parts.into_iter().flatten()).join(", "));
    }

    /// Lets `write` use the terminal.
    pub(crate) fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match self.bar.get() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn draw(&self, share: f64, text: String) {
        if std::io::stderr().is_terminal() {
            let bar = self.bar.get_or_init(|| {
                let style = ProgressStyle::with_template("{bar:16.cyan/blue} {wide_msg}");
                let style = style.expect("the template is well formed");
                ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
            });
            bar.set_position((share * STEPS as f64) as u64);
            bar.set_message(text);
        } else if let Ok(mut last) = self.last_line.lock()
            && last.elapsed() >= BETWEEN_LINES
        {
            *last = Instant::now();
            note(text);
        }
    }
}
