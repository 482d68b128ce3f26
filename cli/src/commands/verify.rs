//! `verify`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use extremal_codes::Code;
use extremal_codes::formats::{self, ReadOptions};
use extremal_proto::natural;
use extremal_spaces::decompose::Description;
use extremal_spaces::search::{Class, Found, Goal, Orbit, Tally};
use extremal_spaces::{Space, SpaceFlags};
use extremal_tasks::{Label, Task, verify, verify_labels};
use extremal_words as words;
use num_bigint::BigUint;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::args::{Settings, read_json};
use crate::report::print;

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

#[derive(Deserialize)]
struct Claims {
    space: SpaceFlags,
    min_distance: String,
    space_size: Option<String>,
    covered: String,
    complete: bool,
    matches: String,
    by_distance: BTreeMap<usize, String>,
    classes: Option<usize>,
    /// Only a hunt has one.
    strategy: Option<String>,
    codes: Vec<Value>,
}

/// Reads the `generator` of an object, and checks its `q`, `n` and `k`.
fn code(object: &Value, space: &Space) -> Result<Code> {
    let options = ReadOptions { field: Some(space.field()), parity_check: false };
    let entry = formats::read(object.to_string().as_bytes(), &options)?.swap_remove(0);
    Ok(entry.generator.row_space())
}

fn number(object: &Value, name: &str) -> Result<BigUint> {
    object[name]
        .as_str()
        .and_then(|digits| natural(digits).ok())
        .with_context(|| format!("it lacks `{name}`"))
}

fn add(tally: &mut Tally, object: &Value, space: &Space, goal: Goal) -> Result<()> {
    let (member, distance) =
        (code(object, space)?, object["d"].as_u64().context("it lacks `d`")? as usize);
    let description: Option<Description> = serde_json::from_value(object["description"].clone())?;
    ensure!(description.is_none_or(|it| it.gives(&member)), "its description is of another code");
    if !goal.classify {
        tally.codes.push(Found { distance, position: BigUint::ZERO, code: member });
        return Ok(());
    }
    let mut orbits = vec![Orbit { code: member.clone(), size: number(object, "orbit_size")? }];
    for other in object["other_orbits"].as_array().into_iter().flatten() {
        orbits.push(Orbit { code: code(other, space)?, size: number(other, "orbit_size")? });
    }
    let class = Class { code: member, distance, aut_order: number(object, "aut_order")?, orbits };
    ensure!(
        class.size() == number(object, "class_size")?,
        "its orbits do not add up to its class_size"
    );
    tally.classes.push(class);
    Ok(())
}

impl Verify {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let result = read_json(&self.file)?;
        ensure!(
            result.get("stage").is_none(),
            "this is the list of a stage; verify the result of the search that starts from it"
        );
        let is_conditional = result.get("conditional_on_fixed_codes").is_some();
        let claims: Claims = serde_json::from_value(result)
            .map_err(|error| anyhow!("this is not what `search --json` prints: {error}"))?;
        let (space, kernel) = (claims.space.parse()?, settings.kernel_and_pool()?);
        let mut goal = Goal::parse(&space, &claims.min_distance, 1)?;
        goal.classify = claims.classes.is_some() && claims.strategy.is_none();
        let check = || {
            let tally = claims.tally(&space, goal)?;
            ensure!(!claims.complete || claims.strategy.is_none(), "a hunt is never complete");
            verify(&space, goal, &tally, claims.complete, kernel)?;
            verify_labels(&space, &tally, &claims.labels()?, kernel)?;
            anyhow::Ok(())
        };
        check().map_err(|error| anyhow!("the result is WRONG: {error}"))?;
        let checks = claims.checks(&space);
        if settings.json {
            return print(
                json!({ "verified": true, "complete": claims.complete, "checks": checks }),
            );
        }
        let title = words::capitalised(&Task::Search { space, goal }.to_string());
        let rest = match (&claims.strategy, claims.complete) {
            (Some(_), _) => "the counts of draws and finds. A hunt is NOT complete.",
            (None, true) if is_conditional => {
                "that no code which the search ruled out matches. It is CONDITIONAL on its list of fixed codes."
            }
            (None, true) => "that no code which the search ruled out matches.",
            (None, false) => {
                "that no code which the search ruled out matches. The search is NOT complete."
            }
        };
        print(format!("{title}\n\nVerified:\n  {}\n\nTaken on trust: {rest}", checks.join("\n  ")))
    }
}

impl Claims {
    fn tally(&self, space: &Space, goal: Goal) -> Result<Tally> {
        let mut tally = Tally { covered: natural(&self.covered)?, ..Tally::default() };
        for (&distance, count) in &self.by_distance {
            tally.by_distance.insert(distance, natural(count)?);
        }
        for (index, object) in self.codes.iter().enumerate() {
            add(&mut tally, object, space, goal)
                .map_err(|error| anyhow!("code {}: {error}", index + 1))?;
        }
        ensure!(
            natural(&self.matches)? == tally.matches(),
            "by_distance does not add up to matches"
        );
        let ordered = self.codes.iter().filter(|code| code.get("aut_order").is_some());
        ensure!(
            self.classes.is_none_or(|n| n == ordered.count()),
            "there is not one code for each class"
        );
        if self.strategy.is_some() && self.space_size.is_none() {
            return Ok(tally);
        }
        let size = space.count().size().or(self.complete.then(|| tally.covered.clone()));
        if self.space_size.as_deref().map(natural).transpose()? != size {
            bail!("space_size should be {}", size.map_or("null".into(), |size| size.to_string()));
        }
        Ok(tally)
    }

    fn labels(&self) -> Result<Vec<Label>> {
        let label = |object: &Value| {
            let is_ordered = self.strategy.is_some() && object.get("aut_order").is_some();
            Ok(Label {
                enumerator: object["enumerator"].as_str().map(str::parse).transpose()?,
                aut_order: is_ordered.then(|| number(object, "aut_order")).transpose()?,
            })
        };
        self.codes.iter().map(label).collect()
    }

    fn checks(&self, space: &Space) -> Vec<String> {
        let (codes, classified) = (words::count(self.codes.len(), "code"), self.classes.is_some());
        let lines = [
            (
                true,
                format!(
                    "{codes}: the automorphisms, the duality, the description and the exact distance of each"
                ),
            ),
            (
                self.codes.iter().any(|code| code["enumerator"].is_string()),
                "the weight enumerator of each".into(),
            ),
            (!classified, "no code is given twice".into()),
            (
                classified,
                format!(
                    "the group order of each, and that no two are the same under {}",
                    space.equivalence()
                ),
            ),
            (
                classified && self.complete,
                "the classes' orbits add up to the matches of each distance".into(),
            ),
            (
                self.complete && space.has_formula(),
                "the codes covered are as many as the formula gives".into(),
            ),
        ];
        lines.into_iter().filter_map(|(applies, line)| applies.then_some(line)).collect()
    }
}
