//! The orbits of the parent's group on the syndromes that the sieve has left.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Element;

use super::parent::Parent;
use super::syndromes::{Digits, Place, Set, Syndromes};
use super::word::Word;
use crate::equivalence::{EquivalenceError, Semilinear, check_stop};
use crate::kernel::Packing;

#[derive(Clone, Copy)]
pub(super) struct Orbit {
    pub(super) first: Place,
    pub(super) size: u32,
}

/// Empties `set`, which the `group` must keep.
pub(super) fn orbits<P: Packing, const L: usize>(
    parent: &Parent<P, L>,
    group: &[Semilinear],
    (syndromes, mut set): (Syndromes, Set),
    stop: &AtomicBool,
) -> Result<Vec<Orbit>, EquivalenceError> {
    let mut from = 0;
    if set.first(&mut from).is_none() {
        return Ok(Vec::new());
    }
    let mut maps: Vec<_> = group.iter().map(|map| action(parent, syndromes, map)).collect();
    let identity =
        action(parent, syndromes, &Semilinear::identity(parent.step.field, parent.step.length));
    maps.retain(|map| *map != identity);
    let mut orbits = Vec::new();
    let mut pending = Vec::new();
    while let Some(first) = set.first(&mut from) {
        check_stop(stop)?;
        set.remove(first);
        pending.push(first);
        let mut size = 0;
        while let Some(Place { block, within }) = pending.pop() {
            size += 1;
            for [low, high] in &maps {
                let image =
                    syndromes.place(syndromes.add(low[within as usize], high[block as usize]));
                if set.remove(image) {
                    pending.push(image);
                }
            }
        }
        orbits.push(Orbit { first, size });
    }
    Ok(orbits)
}

/// `map` sends the root to a multiple of it, modulo the component. So one scalar brings the image of
/// every x back to x · k = 1, and the map is affine on the syndromes.
fn action<P: Packing, const L: usize>(
    parent: &Parent<P, L>,
    syndromes: Syndromes,
    map: &Semilinear,
) -> [Vec<Digits>; 2] {
    let words = parent.words;
    let image = |x: Word<L>| words.pack(&map.apply(&words.unpack(x)));
    let scalar = parent.step.field.inv(words.dot(image(parent.origin), parent.root));
    let syndrome = |x| syndromes.digits(parent.syndrome(words.scale(image(x), scalar)));
    let term = |entry: usize, a: Element| syndrome(words.scale(parent.duals[entry], a));
    syndromes.tabulate(syndrome(parent.origin), term, |a, b| syndromes.add(a, b))
}
