//! A random probe of all the stages of a recursion. Each class has one parent, so they form a tree,
//! and Knuth's estimator applies. It is stratified by the distance, as by Chen.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use extremal_algebra::Draws;
use num_traits::ToPrimitive;

use super::Recursion;
use crate::search::{Class, Probe, Screen, resample};

/// The most parents of one distance that a probe takes in each stage, and the bits of their tables.
const PARENTS: usize = 16;
const TABLE_BITS: f64 = (1 << 21) as f64;
/// The parts that it takes of each one's children.
const PARTS: usize = 400;

/// A class, and how many of its stage it stands for.
type Drawn = (Class, f64);

/// One probe for each of `stages`. `first` are the parents of the first. `None` if `stop` is raised.
pub(crate) fn probe(
    stages: &[Arc<Recursion>],
    first: Vec<Class>,
    draws: &mut Draws,
    stop: &AtomicBool,
) -> Option<Vec<Probe>> {
    let mut classes: Vec<Drawn> = first.into_iter().map(|class| (class, 1.0)).collect();
    stages.iter().map(|stage| stage.probe(&mut classes, draws, stop)).collect()
}

impl Recursion {
    /// Puts some children of some of `classes` in their place.
    fn probe(
        &self,
        classes: &mut Vec<Drawn>,
        draws: &mut Draws,
        stop: &AtomicBool,
    ) -> Option<Probe> {
        let mut screen = Screen::new(&self.space, self.goal, self.kernel);
        let mut probe = Probe::default();
        for (parent, copies) in self.thin(std::mem::take(classes), draws) {
            let clock = Instant::now();
            let families = self.families(&parent.code, stop).ok()?;
            probe.seconds += copies * clock.elapsed().as_secs_f64();
            for mut family in families {
                let orbits = family.children.parts() - 1;
                let (drawn, offset) = (orbits.min(PARTS), draws.below(orbits));
                let spread = (0..drawn).map(|index| 1 + (offset + index * orbits / drawn) % orbits);
                let each = copies * orbits as f64 / drawn.max(1) as f64;
                for (parts, copies) in [(vec![0], copies), (spread.collect(), each)] {
                    let clock = Instant::now();
                    let tally =
                        self.examine(&mut family, parts.into_iter(), &mut screen, stop).ok()?;
                    probe.seconds += copies * clock.elapsed().as_secs_f64();
                    probe.matches += copies * tally.matches().to_f64().unwrap_or(f64::INFINITY);
                    probe.classes += copies * tally.classes.len() as f64;
                    classes.extend(tally.classes.into_iter().map(|class| (class, copies)));
                }
            }
        }
        Some(probe)
    }

    /// Systematic resampling within each distance, which keeps every class's expected copies.
    fn thin(&self, classes: Vec<Drawn>, draws: &mut Draws) -> Vec<Drawn> {
        let table = (self.step.field.order() as f64).powi(self.step.length as i32 / 2 - 1);
        let most = ((TABLE_BITS / table) as usize).clamp(1, PARENTS);
        let mut strata = BTreeMap::<usize, Vec<Drawn>>::new();
        classes
            .into_iter()
            .for_each(|drawn| strata.entry(drawn.0.distance).or_default().push(drawn));
        strata.into_values().flat_map(|stratum| resample(stratum, most, draws)).collect()
    }
}
