//! Prices what jobs cannot, by probes on a thread of their own: the stages that a recursion has yet
//! to come to, and a tree so large that jobs at random positions meet only what is pruned.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use extremal_spaces::search::{Estimate, Prober, Search};
use extremal_tasks::STACK_BYTES;

use super::{Dispatcher, Mailbox};
use crate::jobs::{Readiness, Run};
use crate::store::Asker;

/// A recursion is probed once it has waited this long, and another search once it has run this long.
const STAGES_AFTER: Duration = Duration::from_millis(500);
const TREE_AFTER: Duration = Duration::from_secs(8);
/// There are so many rounds of probes, and each is followed by a rest of so many times its length.
const ROUNDS: u32 = 12;
const REST: u32 = 16;
const TREE_ROUND: Duration = Duration::from_millis(300);

/// Makes one more round, and gives the seconds of a search and of the stages before it.
type Round = Box<dyn FnMut(&AtomicBool) -> Option<Vec<f64>>>;

impl Dispatcher {
    /// Of a chain of stages, the first that is recursive is probed, and hands the figures down.
    pub(super) fn probe_searches(&mut self) {
        let asked = self.runs.iter().filter(|(_, run)| run.asker == Asker::User && run.is_open());
        for mut id in Vec::from_iter(asked.map(|(&id, _)| id)) {
            let mut handed_down: Option<Vec<f64>> = None;
            while let Some(run) = self.runs.get_mut(&id) {
                match handed_down {
                    Some(seconds) => run.ahead.seconds = seconds,
                    None => start_probes(run, &self.mailbox),
                }
                let Readiness::Waiting(_, stage) = run.readiness else { break };
                let recursive = run.planned.plan.search().filter(|search| search.is_recursive());
                handed_down =
                    recursive.map(|_| run.ahead.seconds.iter().skip(1).copied().collect());
                id = stage;
            }
        }
    }
}

fn start_probes(run: &mut Run, mailbox: &Mailbox) {
    let (plan, is_ready) = match &run.readiness {
        Readiness::Ready(supply) => (&supply.plan, true),
        _ => (&run.planned.plan, false),
    };
    let Some(search) = plan.search().filter(|_| run.ahead.stop.is_none()).cloned() else { return };
    let rounds = match is_ready {
        false if search.is_recursive() && run.age() >= STAGES_AFTER => stage_rounds,
        true if !search.is_fed() && run.age() >= TREE_AFTER && run.has_jobs() => tree_rounds,
        _ => return,
    };
    let (id, mailbox) = (run.id(), mailbox.clone());
    let shards = run.planned.heading.shard.map_or(1.0, |shard| f64::from(shard.count()));
    let stop = run.ahead.stop.insert(Arc::default()).clone();
    let probe = move || {
        let mut round = rounds(search);
        for _ in 0..ROUNDS {
            let clock = Instant::now();
            let Some(mut seconds) = round(&stop) else { return };
            seconds.iter_mut().take(1).for_each(|own| *own /= shards);
            mailbox.tell(move |dispatcher| {
                dispatcher.runs.entry(id).and_modify(|run| run.ahead.seconds = seconds);
            });
            std::thread::sleep(REST * clock.elapsed());
        }
    };
    // Without the thread there is only no estimate.
    _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(probe);
}

fn stage_rounds(search: Arc<Search>) -> Round {
    let (mut sums, mut count) = (Vec::new(), 0u32);
    Box::new(move |stop| {
        count += 1;
        let seconds = search.probe_stages(count.into(), stop)?;
        sums.resize(seconds.len(), 0.0);
        sums.iter_mut().zip(seconds).for_each(|(sum, more)| *sum += more);
        Some(sums.iter().map(|sum| sum / f64::from(count)).collect())
    })
}

/// The mean is taken less its error, so that one probe alone cannot raise it.
fn tree_rounds(search: Arc<Search>) -> Round {
    let (mut prober, mut probes) = (Prober::new(search.clone(), 0), Vec::new());
    Box::new(move |stop| {
        let (clock, before) = (Instant::now(), probes.len());
        while probes.len() == before || clock.elapsed() < TREE_ROUND {
            probes.push(prober.probe(stop)?);
        }
        let seconds = Estimate::new(&search, &probes).seconds;
        Some(vec![seconds.value - if probes.len() > 1 { seconds.error } else { 0.0 }])
    })
}
