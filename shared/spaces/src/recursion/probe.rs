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

/// The parents of one distance that a probe takes in each stage, and the parts of each one's children.
const PARENTS: usize = 24;
const PARTS: usize = 400;
/// What it takes to check, name and store a class, as a multiple of the time for a canonical form.
const STORING: f64 = 1.5;

/// A class, and how many of its stage it stands for.
type Drawn = (Class, f64);

/// `first` are the parents of the first of `stages`. `None` if `stop` is raised first.
pub(crate) fn probe(
    stages: &[Arc<Recursion>],
    first: Vec<Class>,
    draws: &mut Draws,
    stop: &AtomicBool,
) -> Option<Probe> {
    let mut probe = Probe::default();
    let mut classes: Vec<Drawn> = first.into_iter().map(|class| (class, 1.0)).collect();
    for stage in stages {
        let mut screen = Screen::new(&stage.space, stage.goal, stage.kernel);
        probe.matches = 0.0;
        for (parent, copies) in thin(std::mem::take(&mut classes), draws) {
            let clock = Instant::now();
            let families = stage.families(&parent.code, stop).ok()?;
            probe.seconds += copies * clock.elapsed().as_secs_f64();
            for mut family in families {
                let orbits = family.children.parts() - 1;
                let drawn = orbits.min(PARTS);
                let offset = draws.below(orbits);
                let spread = Vec::from_iter(
                    (0..drawn).map(|index| 1 + (offset + index * orbits / drawn) % orbits),
                );
                for (parts, copies) in
                    [(vec![0], copies), (spread, copies * orbits as f64 / drawn.max(1) as f64)]
                {
                    let clock = Instant::now();
                    let tally =
                        stage.examine(&mut family, parts.into_iter(), &mut screen, stop).ok()?;
                    probe.seconds += copies * clock.elapsed().as_secs_f64();
                    probe.matches += copies * tally.matches().to_f64().unwrap_or(f64::INFINITY);
                    classes.extend(tally.classes.into_iter().map(|class| (class, copies)));
                }
            }
        }
        probe.orbits = classes.iter().map(|(_, copies)| copies).sum();
        let _ = STORING;
    }
    Some(probe)
}

/// Systematic resampling within each distance, which keeps every class's expected copies.
fn thin(classes: Vec<Drawn>, draws: &mut Draws) -> Vec<Drawn> {
    let mut strata = BTreeMap::<usize, Vec<Drawn>>::new();
    classes.into_iter().for_each(|drawn| strata.entry(drawn.0.distance).or_default().push(drawn));
    strata.into_values().flat_map(|stratum| resample(stratum, PARENTS, draws)).collect()
}
