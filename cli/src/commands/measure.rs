//! `distance` and `weights`.

use std::time::Duration;

use anyhow::{Result, bail};
use clap::Args;
use extremal_algebra::Matrix;
use extremal_codes::distance::{Bounds, DistanceOptions, DistancePlan};
use extremal_codes::weights::{Distribution, TooManyWords, WeightOptions, WeightPlan};
use extremal_codes::{Code, Control, Kernel, MAX_LENGTH, Progress};
use extremal_tasks::Task;

use crate::args::{FileArgs, GroupArgs, RunArgs, Settings, SubmitArgs};
use crate::halt::{self, compute};
use crate::link::Link;
use crate::outcome::{Outcome, Selection};
use crate::report::{self, Meter, Style, code};

/// Find the exact minimum distance of each code in a file, with a word of that weight
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal distance code.magma
  extremal distance codes.txt --at-least 12 --json
  extremal distance hard.txt --aut '25-(8,0)' --time-limit 10m")]
pub(crate) struct Distance {
    /// Only decide whether the distance is at least this
    #[arg(long, value_name = "D", value_parser = clap::value_parser!(u16).range(1..=MAX_LENGTH as i64))]
    at_least: Option<u16>,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    group: GroupArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Distance {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let (at_least, limit) = (self.at_least.map(usize::from), self.run.time_limit);
        let with_group = |generator: Matrix| {
            let group = self.group.is_given().then(|| self.group.of_code(&generator, false));
            let automorphisms = group.transpose()?.map(|group| group.generators());
            Ok((generator, automorphisms.unwrap_or_default()))
        };
        let codes: Vec<_> = self.file.read()?.into_iter().map(with_group).collect::<Result<_>>()?;
        let kernel = settings.kernel_and_pool()?;
        let mut link = Link::if_named(&self.run, settings)?;
        for (generator, automorphisms) in codes {
            let code = generator.row_space();
            if let Some(link) = &mut link {
                let task = Task::Distance { code, at_least, automorphisms };
                let id = link.run(SubmitArgs::default().of(&task, None), limit).await?;
                report::result(
                    Outcome::fetch(link, id, Selection::default()).await?,
                    Style::default(),
                    settings,
                )
                .await?;
            } else {
                let options = DistanceOptions { at_least, automorphisms, ..Default::default() };
                let bounds = distance(&code, options, kernel, limit)?;
                code::print_distance(&code, &bounds, at_least, settings)?;
            }
            halt::check()?;
        }
        Ok(())
    }
}

/// The bounds on a distance, from this machine's cores.
pub(super) fn distance(
    code: &Code,
    options: DistanceOptions,
    kernel: Kernel,
    limit: Option<Duration>,
) -> Result<Bounds> {
    compute(limit, |stop| {
        let meter = Meter::new();
        let report = |Progress { share, so_far }| meter.show(share, &code::bounds_text(&so_far));
        DistancePlan::new(code, &options, kernel, stop).solve(Control { stop, report: &report })
    })
}

/// Find the exact weight distribution of each code in a file
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal weights code.txt
  extremal weights big.txt --up-to 16 --json")]
pub(crate) struct Weights {
    /// Only count the words of at most this weight
    #[arg(long, value_name = "W")]
    up_to: Option<usize>,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Weights {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let (up_to, limit) = (self.up_to, self.run.time_limit);
        let (generators, kernel) = (self.file.read()?, settings.kernel_and_pool()?);
        let mut link = Link::if_named(&self.run, settings)?;
        for code in generators.iter().map(Matrix::row_space) {
            let finished = if let Some(link) = &mut link {
                let id = link
                    .run(SubmitArgs::default().of(&Task::Weights { code, up_to }, None), limit)
                    .await?;
                let fetched = Outcome::fetch(link, id, Selection::default()).await?;
                match fetched.0.is_complete() || fetched.0.status.failure.is_some() {
                    true => Some(report::result(fetched, Style::default(), settings).await),
                    false => None,
                }
            } else {
                let weights = weights(&code, up_to, kernel, limit)??;
                weights.map(|weights| code::print_weights(&code, Some(&weights), settings))
            };
            halt::check()?;
            if finished.transpose()?.is_none() {
                bail!(
                    "the time ran out before the weights were counted; allow more, or count fewer with --up-to"
                );
            }
        }
        Ok(())
    }
}

/// A weight distribution from this machine's cores, or `None` if it was cut short.
pub(super) fn weights(
    code: &Code,
    up_to: Option<usize>,
    kernel: Kernel,
    limit: Option<Duration>,
) -> Result<Result<Option<Distribution>, TooManyWords>> {
    compute(limit, |stop| {
        let plan = WeightPlan::new(code, &WeightOptions { up_to, ..Default::default() }, kernel)?;
        let (meter, method) = (Meter::new(), plan.method().to_string());
        Ok(plan.solve(Control { stop, report: &|progress| meter.show(progress.share, &method) }))
    })
}
