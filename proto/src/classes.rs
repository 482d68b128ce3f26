//! Classes on the wire, one by one and in their census.

use std::collections::BTreeMap;

use extremal_spaces::search::{Census, Class, ClassKey, Orbit};
use extremal_tasks::Task;
use prost::Message;

use crate::tally::{read, write};
use crate::values::required;
use crate::wire::findings::Kind;
use crate::{Malformed, natural, wire};

impl From<&Class> for wire::Class {
    fn from(class: &Class) -> Self {
        let canonical = write(&class.code);
        let orbit = |orbit: &Orbit| wire::Orbit {
            generator: if orbit.code == class.code {
                canonical.clone()
            } else {
                write(&orbit.code)
            },
            size: orbit.size.to_string(),
        };
        let orbits = class.orbits.iter().map(orbit).collect();
        Self {
            distance: class.distance as u32,
            canonical,
            aut_order: class.aut_order.to_string(),
            orbits,
        }
    }
}

impl wire::Class {
    /// Reads a class of `task`.
    pub fn read(&self, task: &Task) -> Result<Class, Malformed> {
        required(self.orbits.first(), "orbits")?;
        let code = read(&self.canonical, task)?;
        let orbit = |orbit: &wire::Orbit| {
            let code = if orbit.generator == self.canonical {
                code.clone()
            } else {
                read(&orbit.generator, task)?
            };
            Ok(Orbit { code, size: natural(&orbit.size)? })
        };
        let orbits = self.orbits.iter().map(orbit).collect::<Result<_, Malformed>>()?;
        Ok(Class {
            code,
            distance: self.distance as usize,
            aut_order: natural(&self.aut_order)?,
            orbits,
        })
    }
}

impl wire::StoredClass {
    /// `class`, whose enumerator may have this name.
    pub fn new(class: &Class, enumerator: Option<String>) -> Self {
        Self { class: Some(class.into()), key: ClassKey::of(&class.code).number(), enumerator }
    }

    /// Reads a class of `task`, and its key.
    pub fn read(&self, task: &Task) -> Result<(ClassKey, Class), Malformed> {
        Ok((ClassKey::from_number(self.key), required(self.class.as_ref(), "class")?.read(task)?))
    }
}

impl wire::Classes {
    /// Reads what a job is fed, which are classes of the last of its `prerequisites`.
    pub fn read_fed(
        &self,
        prerequisites: &[wire::Outcome],
    ) -> Result<Vec<(ClassKey, Class)>, Malformed> {
        let task = prerequisites.last().and_then(|last| last.task.as_ref());
        let task = Task::try_from(required(task, "prerequisite")?)?;
        self.classes.iter().map(|class| class.read(&task)).collect()
    }
}

/// A census as messages hold it.
pub fn write_census(census: &Census) -> BTreeMap<u32, wire::Stratum> {
    let strata = census.0.iter().map(|(&distance, stratum)| {
        (
            distance as u32,
            wire::Stratum { classes: stratum.classes, mass: stratum.mass.to_string() },
        )
    });
    strata.collect()
}

/// Reads a census.
pub fn read_census(strata: &BTreeMap<u32, wire::Stratum>) -> Result<Census, Malformed> {
    let mut census = Census::default();
    for (&distance, stratum) in strata {
        census.add(distance as usize, stratum.classes, &natural(&stratum.mass)?);
    }
    Ok(census)
}

impl wire::Findings {
    /// The same findings with the `census` of their classes, if they are a search's.
    pub fn with_census(mut self, census: &Census) -> Self {
        if let Some(Kind::Tally(tally)) = &mut self.kind {
            tally.census = write_census(census);
        }
        self
    }

    /// The census, which is empty but for a classification.
    pub fn read_census(&self) -> Result<Census, Malformed> {
        let Some(Kind::Tally(tally)) = &self.kind else { return Ok(Census::default()) };
        read_census(&tally.census)
    }

    /// The classes of a search, which can be taken out or added to.
    pub fn classes_mut(&mut self) -> Option<&mut Vec<wire::Class>> {
        let Kind::Tally(tally) = self.kind.as_mut()? else { return None };
        Some(&mut tally.classes)
    }

    /// Findings that hold only `classes`. Messages that are written one after another decode as one,
    /// so these can follow a search's other findings in any number.
    pub fn of_classes(classes: Vec<wire::Class>) -> Self {
        Self { kind: Some(Kind::Tally(wire::Tally { classes, ..Default::default() })) }
    }

    /// The next of the messages that were written one after another into `bytes`. It starts `at` a
    /// place that is then moved past it.
    pub fn next_piece(bytes: &[u8], at: &mut usize) -> Option<Result<Self, Malformed>> {
        // A piece is one byte that names its kind, a length, and that many bytes.
        let mut rest = bytes.get(*at + 1..)?;
        let size = prost::decode_length_delimiter(&mut rest).unwrap_or(usize::MAX);
        let end = (bytes.len() - rest.len()).saturating_add(size).min(bytes.len());
        Some(Self::decode(&bytes[std::mem::replace(at, end)..end]).map_err(Malformed::new))
    }
}

impl wire::Status {
    /// How many classes a classification has so far.
    pub fn classes(&self) -> u64 {
        let census = self.findings.as_ref().and_then(|findings| findings.read_census().ok());
        census.map_or(0, |census| census.classes())
    }
}
