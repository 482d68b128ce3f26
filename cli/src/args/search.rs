//! The SPACE and GOAL flags together, which make a task.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use extremal_algebra::Matrix;
use extremal_proto::wire;
use extremal_spaces::Space;
use extremal_spaces::hunt::Hunt;
use extremal_spaces::search::{FixedCodes, Goal, MinDistance, Stage, Witnesses};
use extremal_tasks::Task;

use super::file::read_codes;
use super::hunt::HuntArgs;
use super::{Settings, SpaceArgs, one_of};

/// How many finds a hunt holds to sort into classes, unless `--keep` says.
const HELD_TO_CLASSIFY: u64 = 64;

#[derive(Args)]
pub(crate) struct SearchArgs {
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    hunt: HuntArgs,
}

#[derive(Args)]
pub(crate) struct GoalArgs {
    #[command(flatten)]
    space: SpaceArgs,
    /// A number (1 takes a census), `extremal`, or `best` for the highest in the space
    #[arg(long, value_name = "D", default_value = "best", help_heading = "Goal")]
    #[arg(allow_negative_numbers = true)]
    min_distance: String,
    /// How many of the best codes to return [default: 1]
    #[arg(long, value_name = "N", help_heading = "Goal")]
    keep: Option<u64>,
    /// Return one code for each equivalence class, with its group order
    #[arg(long, help_heading = "Goal")]
    classify: bool,
    /// Only codes with this weight enumerator, or with some of its values, as in 'W68,2 gamma=5'
    #[arg(long, value_name = "NAME", help_heading = "Goal")]
    enumerator: Option<String>,
    /// Visit every code, also those that the normaliser of σ carries to others
    #[arg(long, help_heading = "Goal")]
    no_symmetry: bool,
    /// Only codes whose fixed code is equivalent to one in this file, which has an entry for each cycle
    #[arg(long, value_name = "FILE", help_heading = "Goal")]
    fixed_code: Option<PathBuf>,
    /// Look for a light word behind a `sample` of the candidates that tables strike, or behind `all`
    #[arg(long, value_name = "WHICH", value_parser = one_of::<Witnesses>, help_heading = "Evidence")]
    witnesses: Option<Witnesses>,
    /// Only make a list that the search starts from: fixed-codes, residues-K or component-K
    #[arg(long, value_name = "LIST", help_heading = "Goal")]
    stage: Option<Stage>,
    /// The seed of the choices that change no result, as --recheck sets it
    #[arg(long, value_name = "S", default_value_t = 0, hide = true)]
    road: u64,
}

impl GoalArgs {
    /// Of an exhaustive search.
    pub(crate) fn parse(&self) -> Result<(Space, Goal)> {
        let space = self.space.flags()?.parse()?;
        let stage = self.stage.unwrap_or_default();
        let classify = self.classify || stage != Stage::Codes;
        let mut goal = self.goal(&space, self.keep.filter(|_| !classify).unwrap_or(1))?;
        goal.classify = classify;
        goal.witnesses = self.witnesses.unwrap_or_default();
        goal.road = self.road;
        if let Some(file) = &self.fixed_code {
            let codes = read_codes(file, Some(space.field().order() as u64), false)?;
            let codes = Vec::from_iter(codes.iter().map(Matrix::row_space));
            goal.fixed_codes = Some(FixedCodes::new(&space, &codes)?);
        }
        Ok((space, goal))
    }

    fn goal(&self, space: &Space, keep: u64) -> Result<Goal> {
        let mut goal = Goal::parse(space, &self.min_distance, keep)?;
        (goal.classify, goal.symmetry) = (self.classify, !self.no_symmetry);
        goal.stage = self.stage.unwrap_or_default();
        Ok(self
            .enumerator
            .as_ref()
            .map_or(Ok(goal), |pattern| goal.with_enumerator(space, pattern))?)
    }
}

impl SearchArgs {
    /// A hunt may read files and the catalogue.
    pub(crate) fn task(&self, settings: &Settings) -> Result<Task> {
        if !self.hunt.is_hunt()? {
            let (space, goal) = self.goal.parse()?;
            match self.hunt.finds {
                Some(0) => bail!("--finds must be at least 1"),
                Some(_) if goal.distance == MinDistance::Best => {
                    bail!(
                        "--finds needs a distance to look for; give --min-distance a number or `extremal`"
                    )
                }
                _ => return Ok(Task::Search { space, goal }),
            }
        }
        let GoalArgs { space, keep, classify, fixed_code, witnesses, stage, .. } = &self.goal;
        let exhaustive = [
            ("--fixed-code", fixed_code.is_some()),
            ("--witnesses", witnesses.is_some()),
            ("--stage", stage.is_some()),
        ];
        if let Some((flag, _)) = exhaustive.iter().find(|(_, given)| *given) {
            bail!("{flag} belongs to an exhaustive search; leave it out, or leave out --strategy");
        }
        let mut flags = space.flags()?;
        let starts = self.hunt.given_starts(flags.field, settings)?;
        // The codes that a walk starts from can stand for the flags.
        if let Some(first) = starts.first() {
            flags.field.get_or_insert(first.field().order() as u64);
        }
        let length = flags.length.or(starts.first().map(|code| code.length() as u64));
        if let Some(length) = length.filter(|_| !space.group.names_one()) {
            flags.aut = Some(format!("1-({length},0)"));
        }
        let space = flags.parse()?;
        let goal =
            self.goal.goal(&space, keep.unwrap_or(if *classify { HELD_TO_CLASSIFY } else { 1 }))?;
        let strategy = self.hunt.strategy(&space, starts, settings)?;
        Ok(Task::Hunt(Box::new(Hunt::new(space, goal, strategy)?)))
    }

    /// `submission`, with the limit on the finds of an exhaustive search.
    pub(crate) fn limited(&self, mut submission: wire::Submission) -> wire::Submission {
        submission.task = submission.task.map(|task| task.with_finds(self.hunt.finds));
        submission
    }

    pub(crate) fn seed(&self) -> u64 {
        self.hunt.seed.unwrap_or(0)
    }

    /// A search keeps one code even when none is wanted.
    pub(crate) fn wants_no_code(&self) -> bool {
        self.goal.keep == Some(0)
    }
}
