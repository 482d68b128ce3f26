//! `survey`.

mod conductor;

use std::time::Duration;

use anyhow::Result;
use clap::Args;
use extremal_spaces::SpaceFlags;
use extremal_spaces::survey::{Assumption, Question};
use extremal_tasks::Plans;
use extremal_worker::Worker;
use tokio_util::sync::CancellationToken;

use super::dashboard::{ANY_PORT, window};
use crate::args::{RunArgs, Settings, duration, one_of};
use crate::halt;
use crate::link::Link;
use crate::report::{self, note, print};
use conductor::Conductor;

/// Find out which automorphisms a self-dual code of this length and distance can have
///
/// It settles or prices every type of prime order, cheapest first, and then the groups up to
/// --max-order. Each case is a search in the store, so the same command goes on where it stopped.
#[derive(Args)]
#[command(after_help = "\
Theorems on [72,36,16] codes, for --assume:
  free-2  An automorphism of order 2 fixes no point
  free-3  An automorphism of order 3 fixes no point
  no-C4   No automorphism has order 4

Examples:
  extremal survey --length 36 --min-distance 8
  extremal survey --length 24 --min-distance 9 --field 3 --latex
  extremal survey --length 72 --min-distance 16 --type II --max-order 25 --assume free-2,free-3,no-C4")]
pub(crate) struct Survey {
    /// The length
    #[arg(long, value_name = "N")]
    length: u64,
    /// The least distance: a number, or `extremal`
    #[arg(long, value_name = "D")]
    min_distance: String,
    /// 2, 3, or 4 with --hermitian [default: 2]
    #[arg(long, value_name = "Q", value_parser = crate::args::field_order::<u64>)]
    field: Option<u64>,
    /// Use the Hermitian inner product
    #[arg(long)]
    hermitian: bool,
    /// Only binary codes of Type I or II [default: both]
    #[arg(long = "type", value_name = "I|II")]
    binary_type: Option<String>,
    /// Go on to the groups up to this order that have no excluded subgroup
    #[arg(long, value_name = "M")]
    max_order: Option<usize>,
    /// Take a theorem in print for granted; see below
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = one_of::<Assumption>)]
    assume: Vec<Assumption>,
    /// Print the statement and the table of the cases for LaTeX
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    #[command(flatten)]
    run: RunArgs,
    /// A case that would take longer than this is priced, and left open
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "1h", help_heading = "Running")]
    case_limit: Duration,
    /// Show the survey in a browser, and print the link
    #[arg(long, value_name = "HOST:PORT", num_args = 0..=1, default_missing_value = ANY_PORT)]
    #[arg(conflicts_with = "coordinator", help_heading = "Running")]
    dashboard: Option<String>,
}

impl Survey {
    fn question(&self) -> Result<Question> {
        let mut flags = SpaceFlags::default();
        (flags.length, flags.field) = (Some(self.length), self.field);
        (flags.hermitian, flags.binary_type) = (self.hermitian, self.binary_type.clone());
        Ok(Question::new(flags.parse()?, &self.min_distance, self.max_order, self.assume.clone())?)
    }

    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let plans = Plans::new(settings.kernel_and_shared_pool()?);
        let question = self.question()?;
        let conduct = |link| {
            let limits = (self.run.time_limit, self.case_limit);
            Conductor::new(question, link, (plans.clone(), settings.threads()), limits).run()
        };
        let findings = match Link::if_named(&self.run, settings)? {
            Some(link) => conduct(link).await?,
            None => {
                let (window, address) = match &self.dashboard {
                    Some(address) => Some(window(address).await?).unzip(),
                    None => (None, None),
                };
                let link = Link::embedded(&settings.store()?, plans.clone(), window).await?;
                address.iter().for_each(|address| note(format!("Dashboard: {address}")));
                let (client, threads) = (link.client.clone(), settings.threads());
                let stop = CancellationToken::new();
                let worker = Worker { client, plans: plans.clone(), threads, patience: None }
                    .work_slowly(stop.clone(), settings.job_delay);
                let conductor = async {
                    let _stop_the_worker = stop.drop_guard();
                    conduct(link).await
                };
                tokio::try_join!(async { Ok(worker.await?) }, conductor)?.1
            }
        };
        match (settings.json, self.latex) {
            (true, _) => print(report::survey::json(&findings))?,
            (_, true) => print(report::survey::latex(&findings))?,
            _ => print(report::survey::text(&findings))?,
        }
        halt::check()
    }
}
