//! The order in which the rows of a lift are chosen.
//!
//! Any order gives the same lifts. A good one makes the strongest tables apply early, so each next
//! row is the one whose coset, modulo the rows before it, has the most strength in its tables. Its
//! images under the group follow it, so that the rows up to there span a submodule.

use std::collections::{BTreeMap, VecDeque};

use extremal_algebra::{Draws, Matrix, Subspace, Vector};

use super::tables::{SyndromeTable, images, normalised};

/// How many of the strongest tables have a say.
const VOTERS: usize = 1 << 11;

/// The new rows as combinations of the old, and the numbers of rows that span submodules.
pub(super) fn rows(
    generators: &[Matrix],
    tables: &[SyndromeTable],
    draws: &mut Draws,
) -> (Matrix, Vec<usize>) {
    let field = generators[0].field();
    let size = generators[0].columns();
    let votes = tables.iter().flat_map(|table| {
        let strength = table.strength();
        images(generators, &table.coefficients).into_iter().map(move |image| (image, strength))
    });
    let mut votes: Vec<(Vector, f64)> = votes.take(VOTERS).collect();
    votes.extend(Matrix::identity(field, size).into_rows().into_iter().map(|unit| (unit, 0.0)));
    let mut span = Subspace::zero(field, size);
    let mut rows = Vec::new();
    let mut ends = Vec::new();
    while rows.len() < size {
        let mut cosets = BTreeMap::<Vector, f64>::new();
        for (vector, strength) in votes {
            let leader = normalised(field, span.reduce(vector));
            if leader.iter().any(|entry| !entry.is_zero()) {
                *cosets.entry(leader).or_default() += strength;
            }
        }
        votes = cosets.into_iter().collect();
        let most = votes.iter().fold(0.0, |most: f64, (_, strength)| most.max(*strength));
        let best: Vec<_> = votes.iter().filter(|(_, strength)| *strength >= most * 0.999).collect();
        let mut pending = VecDeque::from([best[draws.below(best.len())].0.clone()]);
        while let Some(row) = pending.pop_front() {
            if span.insert(row.clone()) {
                pending.extend(generators.iter().map(|generator| generator.apply(&row)));
                rows.push(row);
            }
        }
        ends.push(rows.len());
    }
    (Matrix::new(field, size, rows), ends)
}
