//! Canonical augmentation: a child is kept just if the parent's root is in its canonical orbit of roots.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Vector;

use super::Step;
use super::parent::subcode_from;
use crate::equivalence::{Canonical, EquivalenceError, Options, Semilinear, canonical_tuple};
use crate::{Code, Kernel};

/// The canonical form of `child`, if its `own` root is equivalent to the one of the `tied` that comes
/// first in that form.
pub(super) fn if_preferred(
    child: &Code,
    (own, tied): (Vector, &[Vector]),
    (step, kernel): (Step, Kernel),
    stop: &AtomicBool,
) -> Result<Option<Canonical>, EquivalenceError> {
    let colours =
        Vec::from_iter((0..step.length).map(|column| u32::from(column >= step.outside())));
    let options =
        Options { colours: &colours, stop: Some(stop), kernel: Some(kernel), ..Options::default() };
    let canonical = canonical_tuple(&[child], step.equivalence(), &options)?;
    let component = subcode_from(child, step.outside());
    let mut orbit = HashSet::from([own.clone()]);
    let mut pending = vec![own];
    while let Some(root) = pending.pop().filter(|_| orbit.len() < tied.len()) {
        let images = canonical.group.generators().iter().map(|map| image(&root, map, &component));
        pending.extend(images.filter(|image| orbit.insert(image.clone())));
    }
    let component = subcode_from(canonical.code(), step.outside());
    let first = || tied.iter().min_by_key(|root| image(root, &canonical.map, &component));
    let is_preferred =
        orbit.len() == tied.len() || first().is_some_and(|root| orbit.contains(root));
    Ok(is_preferred.then_some(canonical))
}

/// The image of a root, made zero on the pivots of the `component` and scaled to start with 1.
fn image(root: &Vector, map: &Semilinear, component: &Code) -> Vector {
    let mut image = component.reduce(map.apply(root));
    if let Some(&first) = image.iter().find(|entry| !entry.is_zero()) {
        component.field().scale(&mut image, component.field().inv(first));
    }
    image
}
