//! The weight enumerators that a search is confined to.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};

use extremal_codes::enumerators::{Namer, Pattern, Unnamed};
use extremal_codes::{Code, Kernel};

use super::{Goal, MinDistance, Stage};
use crate::space::refuse;
use crate::{Space, SpaceError};

/// Every pattern that a goal was given, once. A [`Goal`] is `Copy`, so it can only point to its own.
static PATTERNS: Mutex<Vec<&'static Pattern>> = Mutex::new(Vec::new());

impl Space {
    /// Reads `--enumerator`, whose family must be one that codes of this space can have.
    pub fn enumerator_pattern(&self, text: &str) -> Result<Pattern, SpaceError> {
        let pattern: Pattern =
            text.parse().map_err(|cause| SpaceError(format!("for --enumerator, {cause}")))?;
        let setting = pattern.family().setting();
        if setting.length != self.length() || self.gleason_types().all(|kind| kind != setting.kind)
        {
            refuse!("{} belongs to {setting} codes, and these are {self}", pattern.family().name());
        }
        Ok(pattern)
    }
}

impl Goal {
    /// This goal for only the codes with these enumerators, whose family sets the distance.
    pub fn with_enumerator(self, space: &Space, text: &str) -> Result<Self, SpaceError> {
        let pattern = space.enumerator_pattern(text)?;
        let distance = pattern.family().setting().distance;
        if matches!(self.distance, MinDistance::AtLeast(wanted) if wanted > distance) {
            refuse!("{pattern} has d = {distance}; lower --min-distance, or leave it out");
        } else if self.stage != Stage::Codes {
            refuse!("--enumerator does not combine with --stage");
        }
        let mut patterns = PATTERNS.lock().unwrap_or_else(PoisonError::into_inner);
        let known = patterns.iter().copied().find(|known| **known == pattern);
        let pattern = known.unwrap_or_else(|| Box::leak(Box::new(pattern)));
        patterns.extend(known.is_none().then_some(pattern));
        Ok(Self { distance: MinDistance::AtLeast(distance), enumerator: Some(pattern), ..self })
    }
}

/// Tells which codes have an enumerator that a goal wants.
pub(crate) struct Screen(Option<(&'static Pattern, Namer)>);

impl Screen {
    pub(crate) fn new(space: &Space, goal: Goal, kernel: Kernel) -> Self {
        Self(
            goal.enumerator
                .map(|pattern| (pattern, Namer::new(space.field(), space.length(), kernel))),
        )
    }

    pub(crate) fn admits(
        &mut self,
        code: &Code,
        distance: usize,
        stop: &AtomicBool,
    ) -> Result<bool, Unnamed> {
        let Some((pattern, namer)) = &mut self.0 else { return Ok(true) };
        let setting = pattern.family().setting();
        let may_have_it = distance == setting.distance
            && extremal_codes::weights::GleasonType::of(code) == Some(setting.kind);
        Ok(may_have_it && pattern.admits(&namer.name(code, distance, stop)?))
    }
}
