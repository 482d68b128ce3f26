//! The automorphisms of prime order modulo scalars, up to conjugacy and to powers.
//!
//! If no scalar has the order p, such a map is a multiple of a conjugate of a permutation. Otherwise p
//! is 2 over GF(3) or 3 over GF(4), and either σᵖ is a scalar other than 1, and σ fixes no coordinate, or
//! σᵖ = 1, and σ multiplies each fixed point by some scalar. The scalars can be permuted at will, by
//! taking multiples and powers of σ, so their multiplicities are in falling order.

use extremal_algebra::Element;

use super::{Case, Question, Verdict};
use crate::Space;
use crate::types::{CycleType, Exclusion, cycle_types};

pub(super) fn cases(question: &Question) -> Vec<Case> {
    let (field, length) = (question.space.field(), question.space.length());
    let scalars = Vec::from_iter(question.space.equivalence().scalars());
    let diagonal = CycleType { prime: scalars.len(), cycles: 0, fixed: length };
    let types = Some(diagonal).filter(|it| it.prime > 1).into_iter().chain(cycle_types(length));
    let mut cases = Vec::new();
    for cycle_type @ CycleType { prime, cycles, fixed } in types {
        let space = question.space.with_cycles([vec![prime; cycles], vec![1; fixed]].concat());
        if cycles > 0 {
            let exclusion = question.parameters().exclude(cycle_type);
            cases.push(case(question, (prime, cycle_type.to_string()), space.clone(), exclusion));
        }
        if prime != scalars.len() {
            continue;
        }
        for parts in partitions(fixed, prime, fixed).into_iter().filter(|parts| parts[1] > 0) {
            let on_fixed =
                parts.iter().zip(&scalars).flat_map(|(&times, &scalar)| vec![scalar; times]);
            let twists = vec![Element::ONE; cycles].into_iter().chain(on_fixed).collect();
            let exclude = |&fixed| {
                question.parameters().exclude_eigenspace(CycleType { fixed, ..cycle_type })
            };
            let sum = Vec::from_iter(parts.iter().filter(|&&part| part > 0).map(usize::to_string));
            let name = format!("{prime}-({cycles},{})", sum.join("+"));
            let exclusion = parts.iter().find_map(exclude);
            cases.push(case(question, (prime, name), space.clone().with_twists(twists), exclusion));
        }
        if fixed == 0 {
            let power = if field.order() == 3 { "σ² = −1" } else { "σ³ = ω" };
            let name = format!("{cycle_type} with {power}");
            cases.push(case(question, (prime, name), space.with_twists(vec![scalars[1]]), None));
        }
    }
    if question.is_hermitian() {
        let mut antilinear =
            case(question, (2, "with conjugation".into()), question.space.clone(), None);
        antilinear.difficulty = i64::MAX;
        cases.push(Case { is_antilinear: true, ..antilinear });
    }
    cases.sort_by_key(|case| case.order);
    cases
}

fn case(
    question: &Question,
    (prime, name): (usize, String),
    space: Space,
    exclusion: Option<Exclusion>,
) -> Case {
    let mut case = match exclusion {
        Some(exclusion) => {
            let verdict =
                Verdict::Fails { condition: exclusion.name(), reason: exclusion.to_string() };
            Case::settled((format!("C{prime}"), prime), space, verdict)
        }
        None => Case::new(question, (format!("C{prime}"), prime), space),
    };
    if case.is_pending() {
        case.difficulty = case.space.difficulty(prime, question.distance).work;
    }
    Case { cycle_type: Some(name), ..case }
}

/// The ways to write `sum` with so many `parts`, in falling order from at most `greatest`.
fn partitions(sum: usize, parts: usize, greatest: usize) -> Vec<Vec<usize>> {
    if parts == 0 {
        return Vec::from_iter((sum == 0).then(Vec::new));
    }
    let with_first = |first: usize| {
        let rests = partitions(sum - first, parts - 1, first).into_iter();
        rests.map(move |rest| [vec![first], rest].concat())
    };
    (0..=sum.min(greatest)).rev().flat_map(with_first).collect()
}
