//! Looking ahead.
//!
//! Once the first rows of a lift are chosen, every other coset of their span must still get a
//! syndrome that its tables allow. The next row is only one of those cosets. For a few others that
//! seldom have such a syndrome, a small sieve tries them all, and cuts the branch if none is left.

use std::collections::BTreeMap;

use extremal_algebra::{Element, Matrix, Subspace, Vector};

use super::digits::Radix;
use super::frame::Frame;
use super::sieve::{Layout, Rule, Sieve, level_size};
use super::tables::normalised;

/// The most cosets that are tried at one place, and that are considered for it.
const MAX_COSETS: usize = 4;
const CONSIDERED: usize = 8;

/// The sieves to try after the `levels` that choose the first `rows` rows. `variables` are the
/// directions of all the variables, as matrices.
pub(super) fn sieves(
    frame: &Frame,
    variables: &[Matrix],
    rules: &[Rule],
    (rows, levels): (usize, &[Vec<usize>]),
) -> Vec<Sieve> {
    let field = frame.field;
    let radix = Radix::of(field);
    let chosen: usize = levels.iter().map(Vec::len).sum();
    let mut cosets = BTreeMap::<Vector, Vec<&Rule>>::new();
    for rule in rules.iter().filter(|rule| rule.slopes[chosen..].iter().any(|&slope| slope != 0)) {
        let mut leader = rule.table.coefficients.clone();
        leader[..rows].fill(Element::ZERO);
        if leader[rows + 1..].iter().any(|entry| !entry.is_zero()) {
            cosets.entry(normalised(field, leader)).or_default().push(rule);
        }
    }
    let with_strength = |(leader, rules): (Vector, Vec<_>)| {
        (rules.iter().map(|rule: &&Rule| rule.table.strength()).sum::<f64>(), leader, rules)
    };
    let mut cosets: Vec<_> = cosets.into_iter().map(with_strength).collect();
    cosets.sort_by(|a, b| b.0.total_cmp(&a.0));
    let sieve = |(strength, leader, rules): (f64, Vector, Vec<&Rule>)| {
        // These variables give the coset every syndrome that it can still have.
        let mut syndromes = Subspace::zero(field.prime_field(), frame.row_digits());
        let is_new =
            |&variable: &usize| syndromes.insert(frame.digits(&variables[variable].apply(&leader)));
        let own: Vec<usize> = (chosen..variables.len()).filter(is_new).collect();
        let candidates = (radix.prime as u64).checked_pow(own.len() as u32)?;
        (strength >= f64::from(candidates.ilog2())).then(|| {
            let own = own.chunks(level_size(radix)).map(<[_]>::to_vec);
            let levels = levels.iter().cloned().chain(own).collect();
            Sieve::new(radix, Layout { levels, looks_ahead: true }, &rules)
        })
    };
    cosets.into_iter().take(CONSIDERED).filter_map(sieve).take(MAX_COSETS).collect()
}
