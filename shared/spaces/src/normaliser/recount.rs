//! The orbits of given codes, found with no search.

use std::sync::atomic::AtomicBool;

use extremal_codes::{Code, Kernel};

use super::Symmetries;
use crate::search::Orbit;
use crate::{Space, SpaceError};

impl Space {
    /// The orbit of each of these codes of the space under the normaliser that searches use. Two
    /// are equal exactly when their codes lie in one orbit.
    pub fn orbits_of(&self, codes: &[&Code], kernel: Kernel) -> Result<Vec<Orbit>, SpaceError> {
        let (symmetries, stop) = (Symmetries::of(self, Some(kernel))?, AtomicBool::new(false));
        let orbit = |code: &&Code| {
            let form = symmetries.normaliser.form(code, &stop);
            let form = form.map_err(|error| SpaceError(error.to_string()))?;
            Ok(Orbit { code: form.code, size: form.orbit })
        };
        codes.iter().map(orbit).collect()
    }
}
