//! What a code that has the distance adds to a search's results.

use std::sync::atomic::AtomicBool;

use extremal_codes::enumerators::Unnamed;
use extremal_codes::{Code, Kernel};
use num_bigint::BigUint;
use num_traits::One;

use super::Halt;
use crate::Space;
use crate::normaliser::{Symmetries, class_of};
use crate::search::{Found, Goal, Screen, Tally};

pub(super) struct Matches {
    space: Space,
    classifies: bool,
    screen: Screen,
}

impl Matches {
    pub(super) fn new(space: &Space, goal: Goal, kernel: Kernel) -> Self {
        Self {
            space: space.clone(),
            classifies: goal.classify,
            screen: Screen::new(space, goal, kernel),
        }
    }

    /// The tally of one code, which is empty if it has the wrong weight enumerator. A classification
    /// gives its class too, unless no `symmetries` are passed.
    pub(super) fn tally(
        &mut self,
        (code, distance): (&Code, usize),
        symmetries: Option<&Symmetries>,
        stop: &AtomicBool,
    ) -> Result<Tally, Halt> {
        let mut tally =
            Tally { by_distance: [(distance, BigUint::one())].into(), ..Tally::default() };
        match self.screen.admits(code, distance, stop) {
            Ok(true) => {}
            Ok(false) => return Ok(Tally::default()),
            Err(Unnamed::Interrupted) => return Err(Halt::Stopped),
            Err(_) => tally.unclassified = Some(distance),
        }
        if !self.classifies {
            tally.codes.push(Found { distance, position: BigUint::ZERO, code: code.clone() });
        } else if let Some(symmetries) = symmetries {
            match class_of(&self.space, symmetries, (code, distance), stop).map_err(Halt::from) {
                Ok(class) => tally.classes.push(class),
                Err(Halt::TooLarge) => tally.unclassified = Some(distance),
                Err(stopped) => return Err(stopped),
            }
        }
        Ok(tally)
    }
}
