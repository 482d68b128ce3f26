//! A search's evidence on the wire, where it goes with the tally.

use extremal_spaces::search::{Balance, Evidence, Outcome};
use extremal_tasks::{Findings, Task};

use crate::values::required;
use crate::wire::findings::Kind;
use crate::{Malformed, natural, wire};

/// The most stages of one search, and the longest name or command of one.
const MAX_STAGES: usize = 4096;
const MAX_NAME_LENGTH: usize = 1 << 17;

impl wire::Findings {
    /// The same findings with `evidence`, if they are a search's.
    pub fn with_evidence(mut self, evidence: &Evidence) -> Self {
        let balance = |stage: &Balance| wire::Balance {
            name: stage.name.clone(),
            classes: stage.classes,
            counted: stage.counted.to_string(),
            by_groups: stage.by_groups.to_string(),
            is_check: stage.is_check,
            command: stage.command.clone(),
            strikes: stage.strikes,
            witnessed: stage.witnessed,
        };
        if let Some(Kind::Tally(tally)) = &mut self.kind {
            tally.evidence = (*evidence != Evidence::default()).then(|| wire::Evidence {
                strikes: evidence.strikes,
                witnessed: evidence.witnessed,
                unwitnessed: evidence.unwitnessed,
                sample: evidence.sample.clone(),
                borrows_formula: evidence.borrows_formula,
                leaves_uncounted: evidence.leaves_uncounted,
                stages: evidence.stages.iter().map(balance).collect(),
            });
        }
        self
    }

    /// The evidence, which is empty but for a search.
    pub fn read_evidence(&self) -> Result<Evidence, Malformed> {
        let mut evidence = Evidence::default();
        let Some(Kind::Tally(wire::Tally { evidence: Some(given), .. })) = &self.kind else {
            return Ok(evidence);
        };
        let is_fit = |name: &str| name.len() <= MAX_NAME_LENGTH && !name.contains(char::is_control);
        if given.sample.len() > Evidence::SAMPLE_SIZE
            || given.stages.len() > MAX_STAGES
            || !given.stages.iter().all(|stage| is_fit(&stage.name) && is_fit(&stage.command))
        {
            return Err(Malformed::new("the evidence of a search is past its limits"));
        }
        evidence.strikes = given.strikes;
        evidence.witnessed = given.witnessed;
        evidence.unwitnessed = given.unwitnessed;
        evidence.sample.clone_from(&given.sample);
        evidence.borrows_formula = given.borrows_formula;
        evidence.leaves_uncounted = given.leaves_uncounted;
        for stage in &given.stages {
            evidence.stages.push(Balance {
                name: stage.name.clone(),
                classes: stage.classes,
                counted: natural(&stage.counted)?,
                by_groups: natural(&stage.by_groups)?,
                is_check: stage.is_check,
                command: stage.command.clone(),
                strikes: stage.strikes,
                witnessed: stage.witnessed,
            });
        }
        Ok(evidence)
    }
}

impl wire::Outcome {
    /// Reads the result of a search that another starts from.
    pub fn read_prerequisite(&self) -> Result<Outcome, Malformed> {
        let task = Task::try_from(required(self.task.as_ref(), "task")?)?;
        let findings = required(self.findings.as_ref(), "findings")?;
        let Findings::Codes(tally) = findings.read(&task)? else {
            return Err(Malformed::new("a prerequisite is no search"));
        };
        Ok(Outcome { tally, census: findings.read_census()?, evidence: findings.read_evidence()? })
    }
}
