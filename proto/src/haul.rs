//! A hunt's haul on the wire.

use extremal_codes::enumerators::Enumerator;
use extremal_spaces::hunt::{Catch, Haul, Place, Sighting};
use extremal_tasks::Task;

use crate::{Malformed, tally, wire};

pub(crate) fn enumerator(name: &str) -> Result<Enumerator, Malformed> {
    name.parse().map_err(Malformed::new)
}

impl From<&Haul> for wire::Haul {
    fn from(haul: &Haul) -> Self {
        let sighting = |(enumerator, seen): (&Enumerator, &Sighting)| wire::Sighting {
            enumerator: enumerator.to_string(),
            finds: seen.finds,
            draw: seen.first.draw,
            turn: seen.first.turn,
        };
        let catch = |catch: &Catch| wire::Catch {
            distance: catch.distance as u32,
            draw: catch.place.draw,
            turn: catch.place.turn,
            generator: tally::write(&catch.code),
            enumerator: catch.enumerator.as_ref().map(ToString::to_string),
        };
        Self {
            sampling: haul.sampling.to_string(),
            draws: haul.draws,
            tested: haul.tested,
            finds: haul.finds.iter().map(|(&distance, &count)| (distance as u32, count)).collect(),
            sightings: haul.enumerators.iter().map(sighting).collect(),
            enumerators: haul.enumerators.len() as u32,
            codes: haul.codes.iter().map(catch).collect(),
            bookmark: None,
        }
    }
}

impl wire::Haul {
    /// Reads the counts, and leaves out the codes and enumerators.
    pub(crate) fn read_figures(&self) -> Result<Haul, Malformed> {
        let mut haul = Haul::default();
        haul.sampling = self.sampling.parse().map_err(Malformed::new)?;
        (haul.draws, haul.tested) = (self.draws, self.tested);
        haul.finds =
            self.finds.iter().map(|(&distance, &count)| (distance as usize, count)).collect();
        Ok(haul)
    }

    pub(crate) fn read(&self, task: &Task) -> Result<Haul, Malformed> {
        let sighting =
            |&wire::Sighting { enumerator: ref name, finds, draw, turn }: &wire::Sighting| {
                Ok((enumerator(name)?, Sighting { finds, first: Place { draw, turn } }))
            };
        let catch = |catch: &wire::Catch| {
            Ok(Catch {
                distance: catch.distance as usize,
                place: Place { draw: catch.draw, turn: catch.turn },
                code: tally::read(&catch.generator, task)?,
                enumerator: catch.enumerator.as_deref().map(enumerator).transpose()?,
            })
        };
        let mut haul = self.read_figures()?;
        haul.enumerators = self.sightings.iter().map(sighting).collect::<Result<_, Malformed>>()?;
        haul.codes = self.codes.iter().map(catch).collect::<Result<_, Malformed>>()?;
        Ok(haul)
    }
}
