//! The place of a stopped walk on the wire.

use extremal_algebra::Matrix;
use extremal_spaces::hunt::{Bookmark, Memory, Pace, Station};
use extremal_tasks::Task;
use prost::Message;

use crate::haul::enumerator;
use crate::wire::findings::Kind;
use crate::{Malformed, tally, wire};

impl From<&Bookmark> for wire::Bookmark {
    fn from(Bookmark { draw, pace, station, memory, haul }: &Bookmark) -> Self {
        let (field, length) = (station.code.field(), station.code.length());
        // A matrix on the wire has a limit on its rows.
        let light = station.light.iter().flat_map(|words| words.chunks(length));
        let name = |name: &Option<_>| name.as_ref().map(ToString::to_string).unwrap_or_default();
        Self {
            draw: *draw,
            steps: pace.steps,
            barren: pace.barren,
            aim: pace.aim as u32,
            floor: pace.floor as u32,
            tested: pace.tested,
            finds: pace.finds,
            choices: pace.choices,
            station: tally::write(&station.code),
            light: light
                .map(|words| (&Matrix::new(field, length, words.to_vec())).into())
                .collect(),
            has_too_many: station.light.is_none(),
            caught: memory.caught.iter().copied().collect(),
            visits: memory.visits.iter().map(|(it, &visits)| (name(it), visits)).collect(),
            haul: wire::Haul::from(haul).encode_to_vec(),
        }
    }
}

impl wire::Bookmark {
    /// Reads a bookmark in a walk of `task`.
    #[doc(hidden)]
    pub fn read(&self, task: &Task) -> Result<Bookmark, Malformed> {
        let &Self { draw, steps, barren, aim, floor, tested, finds, choices, .. } = self;
        let (aim, floor) = (aim as usize, floor as usize);
        let (code, mut light) = (tally::read(&self.station, task)?, Vec::new());
        if 2 * code.dimension() != code.length() || !(1..=aim).contains(&floor) {
            return Err(Malformed::new("a bookmark is not of a walk"));
        }
        for words in &self.light {
            light.extend(words.read_in(task)?.into_rows());
        }
        let visit = |(name, &visits): (&String, &u32)| {
            Ok(((!name.is_empty()).then(|| enumerator(name)).transpose()?, visits))
        };
        let visits = self.visits.iter().map(visit).collect::<Result<_, Malformed>>()?;
        Ok(Bookmark {
            draw,
            pace: Pace { steps, barren, aim, floor, tested, finds, choices },
            station: Station { code, light: (!self.has_too_many).then_some(light) },
            memory: Memory { caught: self.caught.iter().copied().collect(), visits },
            haul: wire::Haul::decode(&*self.haul).map_err(Malformed::new)?.read(task)?,
        })
    }
}

impl wire::Findings {
    /// The bookmark that a report brings.
    pub fn bookmark(&self) -> Option<&wire::Bookmark> {
        let Kind::Haul(haul) = self.kind.as_ref()? else { return None };
        haul.bookmark.as_ref()
    }

    /// The same findings of a hunt, with a bookmark.
    pub fn with_bookmark(mut self, bookmark: Option<wire::Bookmark>) -> Self {
        if let Some(Kind::Haul(haul)) = &mut self.kind {
            haul.bookmark = bookmark;
        }
        self
    }
}
