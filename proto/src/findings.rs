//! Findings on the wire. They are read against their task, whose field and length they must have.

use extremal_algebra::{Matrix, Vector, weight};
use extremal_codes::distance::Bounds;
use extremal_spaces::search::Tally;
use extremal_tasks::{Findings, Task};

use crate::values::required;
use crate::wire::findings::Kind;
use crate::{Malformed, natural, wire};

impl wire::Findings {
    /// The `findings` of `task`.
    pub fn new(findings: &Findings, task: &Task) -> Self {
        let (field, length) = task.ambient();
        let kind = match findings {
            Findings::Codes(tally) => Kind::Tally(tally.into()),
            Findings::Haul(haul) => Kind::Haul(haul.into()),
            Findings::Bounds(Bounds { lower, witness, .. }) => {
                let witness = Matrix::new(field, length, witness.iter().cloned().collect());
                Kind::Bounds(wire::Bounds {
                    lower: *lower as u32,
                    witness: Some((&witness).into()),
                })
            }
            Findings::Weights(counts) => Kind::Weights(wire::Weights {
                counts: counts.iter().map(ToString::to_string).collect(),
            }),
        };
        Self { kind: Some(kind) }
    }

    /// The same, without the codes, classes and enumerators of a search or a hunt.
    pub fn figures(mut self) -> Self {
        match &mut self.kind {
            Some(Kind::Tally(tally)) => {
                (tally.codes, tally.classes) = (Vec::new(), Vec::new());
                tally.evidence.iter_mut().for_each(|evidence| evidence.sample = Vec::new());
            }
            Some(Kind::Haul(haul)) => (haul.codes, haul.sightings) = (Vec::new(), Vec::new()),
            _ => {}
        }
        self
    }

    /// Reads findings of `task`. A witness must be a word of the code.
    pub fn read(&self, task: &Task) -> Result<Findings, Malformed> {
        match (required(self.kind.as_ref(), "findings")?, task) {
            (Kind::Tally(tally), Task::Search { .. }) => tally.read(task).map(Findings::Codes),
            (Kind::Haul(haul), Task::Hunt(_)) => haul.read(task).map(Findings::Haul),
            (Kind::Bounds(bounds), Task::Distance { code, .. }) => {
                let bounds = bounds.read()?;
                let fits = |word: &Vector| {
                    word.len() == code.length()
                        && word.iter().all(|e| usize::from(e.byte()) < code.field().order())
                        && weight(word) > 0
                        && code.contains(word)
                };
                if !bounds.witness.iter().all(fits) {
                    return Err(Malformed::new("the witness is not a non-zero word of the code"));
                }
                Ok(Findings::Bounds(bounds))
            }
            (Kind::Weights(weights), Task::Weights { code, .. })
                if weights.counts.len() <= code.length() + 1 =>
            {
                let counts = weights.counts.iter().map(|count| natural(count));
                Ok(Findings::Weights(counts.collect::<Result<_, _>>()?))
            }
            _ => Err(Malformed::new("the findings do not belong to this task")),
        }
    }
}

impl wire::State {
    /// The word that users and JSON know it by.
    pub fn word(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Complete => "complete",
            Self::Unfinished | Self::Unspecified => "unfinished",
            Self::Failed => "failed",
            Self::Paused => "paused",
            Self::Cancelled => "cancelled",
            Self::ShardDone => "shard-done",
            Self::Stopped => "stopped",
        }
    }
}

impl wire::Status {
    /// The counts of a search or a hunt, without its codes.
    pub fn tally(&self) -> Option<Tally> {
        match self.findings.as_ref()?.kind.as_ref()? {
            Kind::Tally(tally) => tally.read_figures().ok(),
            Kind::Haul(haul) => Some(haul.read_figures().ok()?.tally()),
            _ => None,
        }
    }

    /// A hunt's own figures.
    pub fn haul(&self) -> Option<&wire::Haul> {
        let Kind::Haul(haul) = self.findings.as_ref()?.kind.as_ref()? else { return None };
        Some(haul)
    }

    /// What is known of a distance.
    pub fn bounds(&self) -> Option<Bounds> {
        let Kind::Bounds(bounds) = self.findings.as_ref()?.kind.as_ref()? else { return None };
        bounds.read().ok()
    }
}

impl wire::Bounds {
    /// Reads the bounds, without checking the witness against a code.
    fn read(&self) -> Result<Bounds, Malformed> {
        let words = Matrix::try_from(required(self.witness.as_ref(), "witness")?)?;
        let (length, witness) = (words.columns(), words.into_rows().pop());
        let upper = witness.as_deref().map_or(length, weight);
        Ok(Bounds { lower: self.lower as usize, upper, witness })
    }
}

impl wire::Report {
    /// Reads the witnesses of a report on `task`.
    pub fn read_witnesses(&self, task: &Task) -> Result<Vec<Vector>, Malformed> {
        let word = |word: &wire::Matrix| required(word.read_in(task)?.into_rows().pop(), "witness");
        self.witnesses.iter().map(word).collect()
    }
}
