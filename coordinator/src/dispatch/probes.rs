//! Prices the stages that a recursion has yet to come to, by probes on a thread of their own.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use extremal_spaces::search::Search;
use extremal_tasks::STACK_BYTES;

use super::{Dispatcher, Mailbox};
use crate::jobs::Readiness;
use crate::store::{Asker, TaskId};

/// A search is probed once it has waited this long.
const WORTH_PROBING: Duration = Duration::from_millis(500);
/// There are so many probes, and each is followed by a rest of so many times its length.
const PROBES: u32 = 12;
const REST: u32 = 16;

impl Dispatcher {
    /// Of a chain of stages, the first that is recursive is probed, and hands the figures down.
    pub(super) fn probe_stages(&mut self) {
        let asked = self.runs.iter().filter(|(_, run)| run.asker == Asker::User && run.is_open());
        for mut id in Vec::from_iter(asked.map(|(&id, _)| id)) {
            let mut handed_down: Option<Vec<f64>> = None;
            while let Some(run) = self.runs.get_mut(&id) {
                let search = run.planned.plan.search().filter(|search| search.is_recursive());
                let is_probed = handed_down.is_some() || run.ahead.stop.is_some();
                run.ahead.seconds = handed_down.unwrap_or(std::mem::take(&mut run.ahead.seconds));
                let Readiness::Waiting(_, stage) = run.readiness else { break };
                if let Some(search) = search.filter(|_| !is_probed && run.age() >= WORTH_PROBING) {
                    let (search, mailbox) = (search.clone(), self.mailbox.clone());
                    let stop = run.ahead.stop.insert(Arc::default()).clone();
                    // Without the thread there is only no estimate.
                    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
                    _ = thread.spawn(move || probe((id, &search), &stop, &mailbox));
                }
                handed_down = search.map(|_| run.ahead.seconds.iter().skip(1).copied().collect());
                id = stage;
            }
        }
    }
}

fn probe((id, search): (TaskId, &Search), stop: &AtomicBool, mailbox: &Mailbox) {
    let mut sums = Vec::new();
    for count in 1..=PROBES {
        let clock = Instant::now();
        let Some(seconds) = search.probe_stages(count.into(), stop) else { return };
        sums.resize(seconds.len(), 0.0);
        sums.iter_mut().zip(seconds).for_each(|(sum, more)| *sum += more);
        let means = Vec::from_iter(sums.iter().map(|sum| sum / f64::from(count)));
        mailbox.tell(move |dispatcher| {
            dispatcher.runs.entry(id).and_modify(|run| run.ahead.seconds = means);
        });
        std::thread::sleep(REST * clock.elapsed());
    }
}
