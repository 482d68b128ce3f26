//! How the centraliser saves steps: by orbits on the choices, and by merging subcodes between orbits.

use extremal_algebra::{Element, Subspace, Vector};
use extremal_codes::Code;
use extremal_codes::equivalence::{Canonical, Options, canonical_tuple};
use foldhash::HashMap;

use super::choices::Choices;
use super::plan::Plan;
use super::steps::{CANONICAL_FORM, Climb, Subcode};
use crate::tower::Halt;

/// Fewer extensions are not worth a stabiliser, and more subcodes are not merged.
const MIN_REDUCED: u128 = 8;
const MAX_MERGED: usize = 1 << 10;

impl Climb<'_> {
    /// Under the members of the centraliser that keep the `colour` of each orbit.
    pub(super) fn form(
        &mut self,
        codes: &[&Code],
        colour: impl Fn(usize) -> u32,
    ) -> Result<Option<Canonical>, Halt> {
        let Plan { space, kernel, .. } = self.plan;
        self.reached.work += CANONICAL_FORM;
        let mut colours = vec![0; space.length()];
        for (number, orbit) in self.plan.blocks().orbits.iter().enumerate() {
            orbit.iter().for_each(|&point| colours[point] = colour(number));
        }
        let options = Options {
            centralise: &space.generators(),
            colours: &colours,
            stop: Some(self.stop),
            kernel: Some(*kernel),
            ..Options::default()
        };
        match canonical_tuple(codes, space.equivalence().linear(), &options).map_err(Halt::from) {
            // Without the form the search is slower, and still exact.
            Err(Halt::TooLarge) => Ok(None),
            form => form.map(Some),
        }
    }

    /// By the stabiliser of the subcode and of the terms on both sides of the step.
    pub(super) fn reduce(
        &mut self,
        (subcode, own): (&Subcode, &Subspace),
        choices: &mut Choices,
    ) -> Result<(), Halt> {
        if choices.len() < MIN_REDUCED || !choices.can_be_reduced() {
            return Ok(());
        }
        let block = &self.plan.blocks().all[subcode.blocks()];
        let (code, step) = (subcode.code(&block.series), subcode.step);
        let orbit = &self.plan.blocks().orbits[block.orbit_of[step]];
        let on_orbit = |word: &Vector| {
            let entry = |point| if orbit.contains(&point) { word[point] } else { Element::ZERO };
            (0..word.len()).map(entry).collect()
        };
        let term = |step| {
            let words = block.series.words_between(block.orbit_start(subcode.step), step);
            Code::spanned_by(code.field(), code.length(), words.iter().map(on_orbit))
        };
        let within = [step, step + 1].into_iter().filter(|&at| !block.is_between_orbits(at));
        let terms = Vec::from_iter(within.map(term));
        let codes = Vec::from_iter([&code].into_iter().chain(&terms));
        let colour = |orbit: usize| (orbit.cmp(&block.orbit_of[step]) as i32 + 1) as u32;
        let Some(form) = self.form(&codes, colour)? else { return Ok(()) };
        let group = form.group.generators().iter().map(|map| map.monomial().clone());
        self.reached.work += (choices.len() >> 6) as u64;
        choices.reduce((&block.series, own), &Vec::from_iter(group), self.stop)
    }

    /// Between two orbits, equivalent subcodes lie in equivalent codes. One then stands for all.
    pub(super) fn merge(&mut self) -> Result<(), Halt> {
        let subcodes = &self.reached.subcodes;
        let symmetric = subcodes.iter().filter(|subcode| subcode.is_symmetric).count();
        let first = subcodes.first().filter(|_| (2..=MAX_MERGED).contains(&symmetric));
        let Some((block, step)) =
            first.and_then(|it| Some((self.plan.blocks().all.get(it.blocks())?, it.step)))
        else {
            return Ok(());
        };
        if step == 0 || !block.is_between_orbits(step) {
            return Ok(());
        }
        let next = block.orbit_of.get(step).copied().unwrap_or(usize::MAX);
        let mut places = HashMap::default();
        for subcode in std::mem::take(&mut self.reached.subcodes) {
            let form = match subcode.is_symmetric {
                true => {
                    self.form(&[&subcode.code(&block.series)], |orbit| u32::from(orbit >= next))?
                }
                false => None,
            };
            let merged = &mut self.reached.subcodes;
            let place = form.map(|form| *places.entry(form.codes).or_insert(merged.len()));
            match place.and_then(|place| merged.get_mut(place)) {
                Some(equivalent) => equivalent.orbit_size += subcode.orbit_size,
                None => merged.push(subcode),
            }
        }
        Ok(())
    }
}
