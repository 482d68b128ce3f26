//! The flags of the strategies that are not exhaustive.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use extremal_algebra::Matrix;
use extremal_codes::Code;
use extremal_coordinator::catalogue::{Filter, Kind};
use extremal_spaces::hunt::{Strategy, Walk};
use extremal_spaces::{Duality, Space};
use strum::VariantArray;

use super::Settings;
use super::file::read_codes;
use crate::shelf;

/// The most entries that `--from-catalogue` takes.
const MOST_STARTS: usize = 500;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Choice {
    /// Every code of the space
    Exhaustive,
    /// Uniform draws from the space
    Random,
    /// Walks through self-dual neighbours, which keep the automorphisms
    #[value(alias = "neighbors")]
    Neighbours,
}

#[derive(Args)]
#[command(next_help_heading = "Hunting")]
pub(super) struct HuntArgs {
    /// How the space is gone through
    #[arg(long, default_value = "exhaustive", ignore_case = true)]
    strategy: Choice,
    /// The same seed gives the same draws [default: 0, or with --new the number of known enumerators]
    #[arg(long, value_name = "S")]
    pub(super) seed: Option<u64>,
    /// Stop after this many draws or walks, as in 5000 or 1e9
    #[arg(long, visible_alias = "walks", value_name = "N", value_parser = count)]
    draws: Option<u64>,
    /// Stop at this many finds, or enumerators with --new. An exhaustive search takes it too
    #[arg(long, value_name = "N", value_parser = count)]
    pub(super) finds: Option<u64>,
    /// Begin at the draw or walk with this number [default: 0]
    #[arg(long, value_name = "N", value_parser = count)]
    first_draw: Option<u64>,
    /// Count only codes whose enumerator is neither in the catalogue nor listed as in print
    #[arg(long)]
    new: bool,
    /// The steps of each walk [default: 200]
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// Let walks lose the automorphisms that their starts have
    #[arg(long)]
    free: bool,
    /// Start walks from the codes in a file, which may be 2 shorter or longer [default: random codes]
    #[arg(long, value_name = "FILE")]
    from: Vec<PathBuf>,
    /// Start walks from these entries of the catalogue, as in 12,40
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    from_entry: Vec<u64>,
    /// Start walks from the catalogue's best entries in the space
    #[arg(long)]
    from_catalogue: bool,
}

/// `5000`, `5,000` or `5e3`.
pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().replace([',', '_'], "");
    let whole =
        || text.parse::<f64>().ok().filter(|it| it.fract() == 0.0 && (0.0..1e19).contains(it));
    text.parse()
        .ok()
        .or_else(|| whole().map(|number| number as u64))
        .ok_or("give a whole number such as 5000 or 1e9")
}

impl HuntArgs {
    /// Fails if a flag belongs to another strategy.
    pub(super) fn is_hunt(&self) -> Result<bool> {
        let of_walks = [
            ("--steps", self.steps.is_some()),
            ("--free", self.free),
            ("--from", !self.from.is_empty()),
            ("--from-entry", !self.from_entry.is_empty()),
            ("--from-catalogue", self.from_catalogue),
        ];
        let of_hunts = [
            ("--draws or --walks", self.draws.is_some()),
            ("--first-draw", self.first_draw.is_some()),
            ("--new", self.new),
        ];
        let given = |flags: &[(&'static str, bool)]| {
            flags.iter().find(|(_, given)| *given).map(|(flag, _)| *flag)
        };
        match (self.strategy, given(&of_walks), given(&of_hunts)) {
            (Choice::Exhaustive | Choice::Random, Some(flag), _) => {
                bail!("{flag} belongs to --strategy neighbours; add that")
            }
            (Choice::Exhaustive, _, Some(flag)) => {
                bail!("{flag} belongs to --strategy random or neighbours; add one")
            }
            (strategy, ..) => Ok(strategy != Choice::Exhaustive),
        }
    }

    /// The codes of `--from` and `--from-entry`.
    pub(super) fn given_starts(
        &self,
        field: Option<u64>,
        settings: &Settings,
    ) -> Result<Vec<Code>> {
        let mut starts = Vec::new();
        for file in &self.from {
            starts.extend(read_codes(file, field, false)?.iter().map(Matrix::row_space));
        }
        if !self.from_entry.is_empty() {
            let mut filter = Filter::default();
            filter.ids.clone_from(&self.from_entry);
            let entries = shelf::open(settings)?.entries(&filter)?;
            for id in &self.from_entry {
                let entry = entries.iter().find(|entry| entry.id == *id);
                starts.push(
                    entry
                        .with_context(|| {
                            format!("there is no entry {id}; `catalogue list` lists them")
                        })?
                        .code
                        .clone(),
                );
            }
        }
        Ok(starts)
    }

    pub(super) fn strategy(
        &self,
        space: &Space,
        mut starts: Vec<Code>,
        settings: &Settings,
    ) -> Result<Strategy> {
        let mut strategy = Strategy::default();
        (strategy.draws, strategy.finds) = (self.draws, self.finds);
        strategy.first_draw = self.first_draw.unwrap_or(0);
        if self.new {
            let kinds = Vec::from_iter(space.gleason_types());
            let known = shelf::open(settings)?.enumerators()?.into_keys().filter(|enumerator| {
                let setting = enumerator.family().setting();
                setting.length == space.length() && kinds.contains(&setting.kind)
            });
            strategy.known = Some(known.collect());
        }
        // Once the catalogue has grown, the same draws would only find the same codes again.
        strategy.seed =
            self.seed.unwrap_or(strategy.known.as_ref().map_or(0, |known| known.len() as u64));
        if self.from_catalogue {
            starts.extend(self.best_entries(space, settings)?);
        }
        if self.strategy == Choice::Neighbours {
            let walk = strategy.walk.insert(Walk::default());
            (walk.steps, walk.free, walk.starts) =
                (self.steps.unwrap_or(walk.steps), self.free, starts);
        }
        Ok(strategy)
    }

    fn best_entries(&self, space: &Space, settings: &Settings) -> Result<Vec<Code>> {
        let is_wanted =
            |kind: &Kind| kind.duality() == Duality::SelfDual && kind.product() == space.product();
        let mut filter = Filter::default();
        (filter.field, filter.length) =
            (Some(space.field().order() as u32), Some(space.length() as u32));
        filter.kinds = Some(Kind::VARIANTS.iter().copied().filter(is_wanted).collect());
        let mut entries = shelf::open(settings)?.entries(&filter)?;
        entries.retain(|entry| space.check_member(&entry.code).is_ok());
        let best = entries.iter().map(|entry| entry.distance).max();
        let best = best.with_context(|| {
            format!("the catalogue has no {space}; find some first, or leave out --from-catalogue")
        })?;
        entries.retain(|entry| entry.distance == best);
        // The latest come first, so that one hunt after another moves on.
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.id));
        Ok(entries.into_iter().take(MOST_STARTS).map(|entry| entry.code).collect())
    }
}
