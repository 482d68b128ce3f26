//! Looking ahead.
//!
//! Once the first rows of a lift are chosen, every other coset of their span must still get a
//! syndrome that its tables allow. The next row is only one of those cosets. For a few others that
//! seldom have such a syndrome, a small sieve tries them all, and cuts the branch if none is left.

use std::collections::BTreeMap;

use extremal_algebra::{Element, Matrix, Subspace, Vector};

use super::batch::Rule;
use super::digits::Radix;
use super::frame::Frame;
use super::sieve::{Layout, Sieve, level_size};
use super::tables::normalised;

/// The most cosets that are tried at one place, and that are considered for it.
const MAX_COSETS: usize = 4;
const CONSIDERED: usize = 8;

/// Adds to `sieve` the sieves that look ahead, wherever they should save more nodes than they cost.
/// `variables` are the directions of the variables, as matrices, and `settled` is that of the lifts.
pub(super) fn look_ahead(
    sieve: &mut Sieve,
    (frame, variables): (&Frame, &[Matrix]),
    rules: &[Rule],
    (levels, settled): (&[Vec<usize>], &[Option<usize>]),
    worth: f64,
) {
    let radix = Radix::of(frame.field);
    let mut strengths = vec![0.0; levels.len()];
    rules.iter().for_each(|rule| strengths[rule.level(levels)] += rule.table.strength());
    // The nodes that follow one node, if the tables strike independently.
    let mut nodes = 0.0;
    for level in (2..levels.len()).rev() {
        nodes = 1.0 + nodes * survivors(radix, levels[level].len(), strengths[level]);
        if let Some(rows) = settled[level].filter(|_| nodes > worth) {
            sieve.ahead[level] =
                sieves(frame, variables, rules, (rows, &levels[..level]), worth / nodes);
        }
    }
}

/// How many values of some variables pass tables of this strength. Like the strength, it is linear
/// between powers of two.
fn survivors(radix: Radix, variables: usize, strength: f64) -> f64 {
    let all = (0..variables).fold(1.0, |all, _| all * f64::from(radix.prime));
    all / (1u64 << (strength as u32).min(63)) as f64 / (1.0 + strength.fract())
}

/// The sieves to try after the `levels` that choose the first `rows` rows. Each should cut at least
/// this `share` of the branches.
fn sieves(
    frame: &Frame,
    variables: &[Matrix],
    rules: &[Rule],
    (rows, levels): (usize, &[Vec<usize>]),
    share: f64,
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
        let mean = survivors(radix, own.len(), strength);
        // A Poisson variable is zero with a chance of about 1 / (1 + m + m²/2 + m³/6).
        let cuts = 1.0 / (1.0 + mean * (1.0 + mean / 2.0 * (1.0 + mean / 3.0)));
        (cuts >= share).then(|| {
            let own = own.chunks(level_size(radix)).map(<[_]>::to_vec);
            let levels = levels.iter().cloned().chain(own).collect();
            Sieve::new(radix, Layout { levels, looks_ahead: true }, &rules)
        })
    };
    cosets.into_iter().take(CONSIDERED).filter_map(sieve).take(MAX_COSETS).collect()
}
