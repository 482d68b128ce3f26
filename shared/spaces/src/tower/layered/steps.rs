//! The steps that can follow a subcode: what the code can be in the next layer, modulo the last
//! (`docs/method.md`, section 4).
//!
//! Above the middle, duality leaves no choice. In the middle layer the code is self-dual: for an
//! involution it is any self-dual code on the fixed points. Otherwise each layer up to the middle is
//! given by a self-orthogonal submodule that holds the one for the layer before.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Subspace;
use extremal_codes::Code;
use num_bigint::BigUint;

use super::Halt;
use super::centraliser::Centraliser;
use super::filtration::Filtration;
use super::lift::{Lifter, Step};
use super::submodules::Lattice;
use crate::search::{DoubleCount, Tally};

/// A code or a step, with the number of those that it stands for.
pub(super) type Weighted<T> = (T, BigUint);

/// The step from `subcode` into a layer above the middle.
pub(super) fn forced(filtration: &Filtration, subcode: Code, layer: usize) -> Step {
    let envelope = subcode.dual(filtration.product).intersection(filtration.layer(layer));
    Step { layer, subcode, free_layer: filtration.top() - layer, envelope }
}

/// The steps into the middle for an involution, given the self-dual codes on the fixed points.
pub(super) fn on_fixed_points(
    filtration: &Filtration,
    subcode: &Code,
    codes: &[Weighted<Code>],
) -> Vec<Weighted<Step>> {
    let step = |(code, orbit_size): &Weighted<Code>| {
        let envelope = filtration.layer(0).sum(&filtration.placed(code, filtration.fixed_points()));
        (Step { layer: 1, subcode: subcode.clone(), free_layer: 0, envelope }, orbit_size.clone())
    };
    codes.iter().map(step).collect()
}

/// One code for each orbit of the centraliser, from a classification under the normaliser.
pub(super) fn orbits(
    centraliser: &Centraliser,
    classified: &Tally,
    stop: &AtomicBool,
) -> Result<Vec<Weighted<Code>>, Halt> {
    let mut orbits = Vec::new();
    for orbit in classified.classes.iter().flat_map(|class| &class.orbits) {
        let mut seen = HashSet::new();
        for map in &centraliser.multipliers {
            let multiple = orbit.code.image(|row| map.apply(row));
            let stabiliser = centraliser.stabiliser(&[&multiple], stop)?;
            if seen.insert(stabiliser.canonical) {
                orbits.push((multiple, centraliser.orbit_size(&stabiliser.order)));
            }
        }
    }
    Ok(orbits)
}

/// The steps into a layer up to the middle, but for an involution, one for each orbit of the
/// stabiliser of `subcode`. The inclusions between the submodules are counted from below and from above.
pub(super) fn ascending(
    lifter: &Lifter,
    (subcode, layer): (&Code, usize),
    inclusions: &mut DoubleCount,
    stop: &AtomicBool,
) -> Result<Vec<Weighted<Step>>, Halt> {
    let Lifter { filtration, centraliser, .. } = lifter;
    let product = filtration.product;
    let middle = filtration.middle();
    let lowered = |words: &Subspace, power| filtration.lowered(words, power);
    let below = filtration.layer(middle - 1);
    let known = subcode.dual(product).intersection(filtration.layer(filtration.top() + 1 - layer));
    let least = below.sum(&lowered(&known, middle + 1 - layer));
    let room = match layer == middle {
        true => filtration.layer(middle).clone(),
        false => lowered(filtration.layer(filtration.top()), middle),
    };
    let lattice = Lattice::new(filtration.generators.clone(), product);
    let stabiliser_of = |module: &Code| {
        centraliser.stabiliser(&[subcode, &filtration.modulo(module, middle - 1)], stop)
    };
    let first = stabiliser_of(&least)?;
    let order = first.order.clone();
    let mut seen = HashSet::new();
    let mut pending = vec![(least.clone(), first)];
    let mut steps = Vec::new();
    while let Some((module, stabiliser)) = pending.pop() {
        let orbit_size = &order / stabiliser.order;
        let dual = module.dual(product);
        inclusions.by_groups +=
            &orbit_size * lattice.covers(&dual, &least.dual(product), &[], stop)?.len();
        for cover in lattice.self_orthogonal_covers(&module, &room, &stabiliser.generators, stop)? {
            inclusions.by_parents += &orbit_size * cover.orbit_size;
            let stabiliser = stabiliser_of(&cover.code)?;
            if seen.insert(stabiliser.canonical.clone()) {
                pending.push((cover.code, stabiliser));
            }
        }
        if layer < middle || dual == module {
            let envelope = lowered(&dual.intersection(&room), middle - layer);
            steps.push((
                Step { layer, subcode: subcode.clone(), free_layer: layer - 1, envelope },
                orbit_size,
            ));
        }
    }
    Ok(steps)
}
