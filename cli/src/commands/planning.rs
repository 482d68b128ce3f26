//! `count`, `types` and `estimate`: what to know before a search.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use extremal_spaces::search::{self, Mean, Probe, Prober, Search};
use extremal_spaces::types::prime_order_types;
use extremal_spaces::{BinaryType, Count as Size};
use extremal_tasks::Task;
use extremal_words as words;
use rayon::prelude::*;
use serde_json::json;

use crate::args::{GoalArgs, Settings, SpaceArgs, duration, one_of};
use crate::halt::{self, compute};
use crate::report::{note, print};

/// How long a search is probed.
#[derive(Clone, Copy)]
pub(super) struct Probing {
    /// No probe but a thread's first two is started after this.
    pub(super) time_limit: Duration,
    /// For each thread.
    pub(super) probes: u32,
    pub(super) seed: u32,
    pub(super) threads: NonZeroUsize,
}

impl Probing {
    /// How many times its time limit it waits for its last probes.
    pub(super) const PATIENCE: u32 = 3;
}

impl Default for Probing {
    fn default() -> Self {
        Self {
            time_limit: Duration::from_secs(3),
            probes: 1000,
            seed: 0,
            threads: NonZeroUsize::MIN,
        }
    }
}

/// Those that end in time.
pub(super) fn probes(search: &Arc<Search>, probing: Probing) -> Result<Vec<Probe>> {
    let Probing { time_limit, probes, seed, threads } = probing;
    let started = Instant::now();
    compute(Some(time_limit.saturating_mul(Probing::PATIENCE)), |stop| {
        let of_thread = |thread| {
            let mut prober = Prober::new(search.clone(), u64::from(seed) << 32 | thread);
            // Cutting a probe short would drop the long ones, and bias the mean.
            let in_time = move |done: usize| done < 2 || started.elapsed() < time_limit;
            (0..)
                .map_while(move |done| in_time(done).then(|| prober.probe(stop))?)
                .take(probes as usize)
        };
        (0..threads.get() as u64).into_par_iter().flat_map_iter(of_thread).collect()
    })
}

/// Count the codes with given automorphisms, by formula where one is known
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal count --aut '7-(10,2)' --type II
  extremal count --field 3 --family cyclic --length 20 --twist -1")]
pub(crate) struct Count {
    #[command(flatten)]
    space: SpaceArgs,
}

impl Count {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let space = self.space.flags()?.parse()?;
        let count = space.count();
        let size = count.size().map(|size| size.to_string());
        let mut answer = json!({ "space_size": size, "by_formula": space.has_formula() });
        match count {
            Size::Exactly(_) => {}
            Size::Empty(reason) => {
                note(format!("There are no {space}: {reason}."));
                answer["empty_reason"] = reason.into();
            }
            Size::Unknown => {
                note("No formula is known for this space, and it is too large to list.")
            }
        }
        print(if settings.json { answer.to_string() } else { size.unwrap_or("unknown".into()) })
    }
}

/// List the automorphisms of prime order that a binary self-dual code might have
///
/// It applies necessary conditions only, so a type that is left may still have no code.
#[derive(Args)]
#[command(after_help = "\
Example:
  extremal types --length 72 --min-distance 16 --type II")]
pub(crate) struct Types {
    /// The length
    #[arg(long, value_name = "N")]
    length: usize,
    /// The least distance
    #[arg(long, value_name = "D")]
    min_distance: usize,
    /// Only codes of Type I or II [default: both]
    #[arg(long = "type", value_name = "I|II", value_parser = one_of::<BinaryType>)]
    binary_type: Option<BinaryType>,
}

impl Types {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let verdicts = prime_order_types(self.length, self.min_distance, self.binary_type)?;
        let left = verdicts.iter().filter(|verdict| verdict.exclusion.is_none());
        let left = Vec::from_iter(left.map(|verdict| verdict.cycle_type.to_string()));
        let excluded = verdicts
            .iter()
            .filter_map(|it| Some((it.cycle_type.to_string(), it.exclusion.as_ref()?.to_string())));
        if settings.json {
            let excluded = excluded
                .map(|(cycle_type, reason)| json!({ "type": cycle_type, "reason": reason }));
            return print(json!({ "types": left, "excluded": Vec::from_iter(excluded) }));
        }
        let excluded = String::from_iter(
            excluded.map(|(cycle_type, reason)| format!("\n  {cycle_type:14}{reason}")),
        );
        let left = if left.is_empty() { "none".into() } else { left.join(", ") };
        print(format!("Not excluded, though they need not occur\n  {left}\n\nExcluded{excluded}"))
    }
}

/// Estimate a search's time and number of classes, by random probes of its tree
#[derive(Args)]
#[command(after_help = "\
Example:
  extremal estimate --aut '7-(10,2)' --type II --min-distance 16 --time-limit 2m")]
pub(crate) struct Estimate {
    #[command(flatten)]
    search: GoalArgs,
    /// Start no probe after this long, and give up on one after three times as long
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "3s", help_heading = "Probing")]
    time_limit: Duration,
    /// Stop sooner, after this many probes on each thread
    #[arg(long, value_name = "N", default_value_t = 1000, help_heading = "Probing")]
    #[arg(value_parser = clap::value_parser!(u32).range(2..))]
    probes: u32,
    /// The seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 0, help_heading = "Probing")]
    seed: u32,
}

impl Estimate {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let ((space, goal), kernel) = (self.search.parse()?, settings.kernel_and_pool()?);
        let plan = Arc::new(Search::new(&space, goal, kernel)?);
        let task = Task::Search { space, goal };
        let (Self { time_limit, probes: most, seed, .. }, threads) = (self, settings.threads());
        let started = Instant::now();
        let probes = probes(&plan, Probing { time_limit, probes: most, seed, threads })?;
        halt::check()?;
        if probes.len() < 2 {
            bail!(
                "not even two probes ended in time, so the search may be far out of reach; allow more with --time-limit"
            );
        } else if started.elapsed() >= time_limit.saturating_mul(Probing::PATIENCE) {
            note("warning: a probe that did not end was left out, so the time is likely too low");
        }
        let search::Estimate { probes, seconds, matches, classes } =
            search::Estimate::new(&plan, &probes);
        let hours = Mean { value: seconds.value / 3600.0, error: seconds.error / 3600.0 };
        let size = plan.count().size();
        if settings.json {
            let mean = |mean: Mean| json!({ "value": mean.value, "error": mean.error });
            return print(json!({
                "space_size": size.map(|size| size.to_string()),
                "probes": probes,
                "core_hours": mean(hours),
                "matches": matches.map(mean),
                "classes": classes.map(mean),
            }));
        }
        let spread = |mean: Mean| match mean.value {
            0.0 => "none was met".into(),
            value => format!("{} ± {}", words::roughly(value), words::roughly(mean.error)),
        };
        let lines = [
            ("codes", size.as_ref().map(words::number)),
            (
                "core-hours",
                Some(format!(
                    "{}, or about {} on one core",
                    spread(hours),
                    words::time(seconds.value)
                )),
            ),
            ("matches", matches.map(spread)),
            (
                "classes",
                Some(classes.map_or("give --classify and a --min-distance".into(), spread)),
            ),
        ];
        print(format!("{}\n", words::capitalised(&task.to_string())))?;
        for (label, text) in lines.iter().filter_map(|(label, text)| Some((label, text.as_ref()?)))
        {
            print(format!("  {label:12}{text}"))?;
        }
        print(format!(
            "\nThese are estimates from {}, each ± one standard error. Rare branches can hide more.",
            words::count(probes, "probe")
        ))
    }
}
