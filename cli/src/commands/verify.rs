//! `verify`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use extremal_results::{Head, Verified, read_head, verify};
use extremal_tasks::Task;
use extremal_words as words;
use serde_json::json;

use crate::args::{ResultFile, Settings};
use crate::report::{Meter, print};

/// Check a search's result again, from its JSON alone
///
/// It recomputes each code's duality, automorphisms, distance and group, that no two are
/// equivalent, and the sums. It does not repeat the search, so it cannot show that none is missing.
#[derive(Args)]
#[command(after_help = "\
Example:
  extremal search --aut '7-(5,1)' --min-distance 8 --classify --json > result.json
  extremal verify result.json")]
pub(crate) struct Verify {
    /// What `search`, `results` or `merge` printed with --json; - is standard input
    file: PathBuf,
}

impl Verify {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let (file, kernel) = (ResultFile::open(&self.file)?, settings.kernel_and_pool()?);
        let mut head = file.read(read_head)?;
        head.shard = None;
        ensure!(
            head.stage.is_none(),
            "this is the list of a stage; verify the result of the search that starts from it"
        );
        let meter = Meter::new();
        let all = head.shown.or(head.classes).unwrap_or(u64::MAX);
        let progress = |done: u64| {
            meter.show(done as f64 / all as f64, &format!("{} checked", words::count(done, "code")))
        };
        let verified = file.read(|file| verify(&head, file, kernel, &progress))?;
        drop(meter);
        let checks = checks(&head, &verified);
        if settings.json {
            return print(json!({ "verified": true, "complete": head.complete, "checks": checks }));
        }
        let Verified { space, goal, .. } = verified;
        let title = words::capitalised(&Task::Search { space, goal }.to_string());
        let rest = match (&head.strategy, head.complete) {
            (Some(_), _) => "the counts of draws and finds. A hunt is NOT complete.",
            (None, true) if head.conditional_on_fixed_codes.is_some() => {
                "that no code which the search ruled out matches. It is CONDITIONAL on its list of fixed codes."
            }
            (None, true) => "that no code which the search ruled out matches.",
            (None, false) => {
                "that no code which the search ruled out matches. The search is NOT complete."
            }
        };
        let left_out =
            if head.shown.is_some() { "the codes that --show has left out, and " } else { "" };
        print(format!(
            "{title}\n\nVerified:\n  {}\n\nTaken on trust: {left_out}{rest}",
            checks.join("\n  ")
        ))
    }
}

fn checks(head: &Head, Verified { space, codes, has_names, .. }: &Verified) -> Vec<String> {
    let (codes, classified) = (words::count(*codes, "code"), head.classes.is_some());
    let lines = [
        (
            true,
            format!(
                "{codes}: the automorphisms, the duality, the description and the exact distance of each"
            ),
        ),
        (*has_names, "the weight enumerator of each".into()),
        (!classified, "no code is given twice".into()),
        (
            classified,
            format!(
                "the group order of each, and that no two are the same under {}",
                space.equivalence()
            ),
        ),
        (
            head.classes_by_distance.is_some() && head.shown.is_none(),
            "the tables of the classes".into(),
        ),
        (
            classified && head.complete && head.shown.is_none(),
            "the classes' orbits add up to the matches of each distance".into(),
        ),
        (
            head.complete && space.has_formula(),
            "the codes covered are as many as the formula gives".into(),
        ),
    ];
    lines.into_iter().filter_map(|(applies, line)| applies.then_some(line)).collect()
}
