//! The socles that a heavy self-dual submodule of a later block can have.
//!
//! A code's lightest words lie in its socle, so a series that starts with the block's socle prunes
//! soonest. But most subcodes of that lie in no code. So the block is first classified by itself, and
//! only the subcodes of the socles of its classes, and of their images, are ever tried.

use std::sync::Arc;

use extremal_algebra::{Element, Monomial, Subspace, Vector};
use extremal_codes::Code;
use foldhash::{HashMap, HashSet};

use crate::lattice::Composition;

/// The most socles that are listed.
const MAX_SOCLES: usize = 1 << 16;

/// What a subcode can do at one step.
#[derive(Clone, Default)]
pub(super) struct Ways {
    pub(super) may_pass: bool,
    /// The rows of each extension, one after another.
    pub(super) extensions: Arc<[Element]>,
}

pub(super) struct Socles {
    /// It goes through the socle first.
    pub(super) series: Composition,
    /// By the step, which is within the socle, and the rows so far.
    ways: HashMap<(usize, Vector), Ways>,
}

impl Socles {
    /// From a code of each class under a `group`, unless they are too many. The series has the block's
    /// `socle` as a term.
    pub(super) fn new(
        (series, socle): (Composition, &Subspace),
        classes: &[Code],
        group: &[Monomial],
    ) -> Option<Self> {
        let mut all = Vec::new();
        let mut seen = HashSet::default();
        let mut pending = Vec::from_iter(classes.iter().map(|code| code.intersection(socle)));
        while let Some(next) = pending.pop() {
            if seen.insert(next.clone()) {
                (all.len() < MAX_SOCLES).then_some(())?;
                let images = group.iter().map(|map| next.image(|row| map.apply(row)));
                pending.extend(images.filter(|image| !seen.contains(image)));
                all.push(
                    series.module.zero().with(next.basis().iter().map(|it| series.coordinates(it))),
                );
            }
        }

        let steps =
            (0..series.steps()).filter(|&it| series.dimension_before(it) < socle.dimension());
        let mut met = HashMap::<(usize, Vector), Vec<Vector>>::default();
        for socle in &all {
            let mut rows = Vector::new();
            for step in steps.clone() {
                let added = series.rows_at(socle, step);
                let known = met.entry((step, rows.clone())).or_default();
                known.extend((!known.contains(&added)).then(|| added.clone()));
                rows.extend(added);
            }
        }
        let ways = |added: Vec<Vector>| Ways {
            may_pass: added.iter().any(Vec::is_empty),
            extensions: added.concat().into(),
        };
        Some(Self {
            ways: met.into_iter().map(|(key, added)| (key, ways(added))).collect(),
            series,
        })
    }

    /// `None` past the socle.
    pub(super) fn ways(&self, key: &(usize, Vector)) -> Option<Ways> {
        self.ways.get(key).cloned().or_else(|| (key.0 == 0).then(Ways::default))
    }
}
