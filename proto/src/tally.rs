//! A search's tally on the wire.

use extremal_codes::Code;
use extremal_spaces::search::{Class, DoubleCount, Found, Orbit, Tally};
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
        let orbit = |orbit: &Orbit| wire::Orbit {
            generator: write(&orbit.code),
            size: orbit.size.to_string(),
        };
        let class = |class: &Class| wire::Class {
            distance: class.distance as u32,
            canonical: write(&class.code),
            aut_order: class.aut_order.to_string(),
            orbits: class.orbits.iter().map(orbit).collect(),
        };
        Self {
            covered: tally.covered.to_string(),
            by_distance: counts.collect(),
            codes: tally.codes.iter().map(found).collect(),
            by_parents: tally.double_count.by_parents.to_string(),
            by_groups: tally.double_count.by_groups.to_string(),
            classes: tally.classes.iter().map(class).collect(),
            unclassified: tally.unclassified.map(|distance| distance as u32),
            evidence: None,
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
        let orbit = |orbit: &wire::Orbit| {
            Ok(Orbit { code: read(&orbit.generator, task)?, size: natural(&orbit.size)? })
        };
        let class = |class: &wire::Class| {
            required(class.orbits.first(), "orbits")?;
            Ok(Class {
                code: read(&class.canonical, task)?,
                distance: class.distance as usize,
                aut_order: natural(&class.aut_order)?,
                orbits: class.orbits.iter().map(orbit).collect::<Result<_, Malformed>>()?,
            })
        };
        Ok(Tally {
            codes: self.codes.iter().map(found).collect::<Result<_, Malformed>>()?,
            classes: self.classes.iter().map(class).collect::<Result<_, Malformed>>()?,
            ..self.read_figures()?
        })
    }
}
