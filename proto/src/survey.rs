//! What a stored survey says of itself.

use crate::wire::{State, Status, Survey};

impl Survey {
    /// How many of its cases have this verdict.
    pub fn count(&self, verdict: &str) -> usize {
        self.cases.iter().filter(|case| case.verdict == verdict).count()
    }

    /// "complete", "stopped", "running" or "unfinished", given the `tasks` of its coordinator.
    pub fn state(&self, tasks: &[Status]) -> &'static str {
        let is_running =
            |task: &Status| Some(task.id) == self.task && task.state() == State::Running;
        match (self.complete, self.task) {
            (true, _) => "complete",
            (false, None) => "stopped",
            _ if tasks.iter().any(is_running) => "running",
            _ => "unfinished",
        }
    }
}
