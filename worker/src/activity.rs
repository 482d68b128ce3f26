//! Whether a worker is busy, idle or cut off.

use std::time::Duration;

use tokio::sync::watch;

#[derive(Default)]
struct Counts {
    streams: usize,
    jobs: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Busy,
    /// The coordinator answers, and has no job for it.
    Idle,
    CutOff,
}

impl Counts {
    fn state(&self) -> State {
        match self {
            Self { jobs: 1.., .. } => State::Busy,
            Self { streams: 1.., .. } => State::Idle,
            _ => State::CutOff,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Activity(watch::Sender<Counts>);

/// A stream or a job, which counts until this is dropped.
pub(crate) struct Counted(Activity, fn(&mut Counts));

impl Activity {
    pub(crate) fn stream(&self) -> Counted {
        self.change(|counts| counts.streams += 1);
        Counted(self.clone(), |counts| counts.streams -= 1)
    }

    pub(crate) fn job(&self) -> Counted {
        self.change(|counts| counts.jobs += 1);
        Counted(self.clone(), |counts| counts.jobs -= 1)
    }

    fn change(&self, change: fn(&mut Counts)) {
        self.0.send_if_modified(|counts| {
            let before = counts.state();
            change(counts);
            counts.state() != before
        });
    }

    /// Waits until it has been in one state for as long as the `patience` for that allows.
    pub(crate) async fn outlasts(
        &self,
        patience: impl Fn(State) -> Option<Duration>,
    ) -> (State, Duration) {
        let mut counts = self.0.subscribe();
        loop {
            let state = counts.borrow_and_update().state();
            let wait = patience(state).unwrap_or(Duration::MAX);
            if tokio::time::timeout(wait, counts.changed()).await.is_err() {
                return (state, wait);
            }
        }
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.change(self.1);
    }
}
