//! A search's tally on the wire.

use extremal_codes::Code;
use extremal_spaces::search::{DoubleCount, Found, Tally};
use extremal_tasks::Task;

use crate::values::required;
use crate::{Malformed, natural, wire};

pub(crate) fn write(code: &Code) -> Option<wire::Matrix> {
    Some((&code.generator()).into())
}

pub(crate) fn read(generator: &Option<wire::Matrix>, task: &Task) -> Result<Code, Malformed> {
    Ok(required(generator.as_ref(), "generator")?.read_in(task)?.row_space())
}

impl From<&Tally> for wire::Tally {
    fn from(tally: &Tally) -> Self {
        let counts = tally.by_distance.iter().map(|(&d, count)| (d as u32, count.to_string()));
        let found = |found: &Found| wire::Found {
            distance: found.distance as u32,
            position: found.position.to_string(),
            generator: write(&found.code),
        };
        Self {
            covered: tally.covered.to_string(),
            by_distance: counts.collect(),
            codes: tally.codes.iter().map(found).collect(),
            by_parents: tally.double_count.by_parents.to_string(),
            by_groups: tally.double_count.by_groups.to_string(),
            classes: tally.classes.iter().map(Into::into).collect(),
            unclassified: tally.unclassified.map(|distance| distance as u32),
            evidence: None,
            census: Default::default(),
        }
    }
}

impl wire::Tally {
    /// Reads the counts, and leaves out the codes and classes.
    pub(crate) fn read_figures(&self) -> Result<Tally, Malformed> {
        let counts = self.by_distance.iter().map(|(&d, count)| Ok((d as usize, natural(count)?)));
        let (by_parents, by_groups) = (natural(&self.by_parents)?, natural(&self.by_groups)?);
        Ok(Tally {
            covered: natural(&self.covered)?,
            by_distance: counts.collect::<Result<_, Malformed>>()?,
            double_count: DoubleCount { by_parents, by_groups },
            unclassified: self.unclassified.map(|distance| distance as usize),
            ..Tally::default()
        })
    }

    pub(crate) fn read(&self, task: &Task) -> Result<Tally, Malformed> {
        let found = |found: &wire::Found| {
            let (position, code) = (natural(&found.position)?, read(&found.generator, task)?);
            Ok(Found { distance: found.distance as usize, position, code })
        };
        Ok(Tally {
            codes: self.codes.iter().map(found).collect::<Result<_, Malformed>>()?,
            classes: self
                .classes
                .iter()
                .map(|class| class.read(task))
                .collect::<Result<_, Malformed>>()?,
            ..self.read_figures()?
        })
    }
}
