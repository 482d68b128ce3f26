//! Group orders from the literature.

use extremal_algebra::Element;
use extremal_algebra::InnerProduct::{Euclidean, Hermitian};
use extremal_codes::Code;
use extremal_codes::equivalence::{Equivalence, equivalent, invariant};
use num_bigint::BigUint;

use crate::codes::*;
use crate::{NEVER, checked_form, field};

fn order(code: &Code, notion: Equivalence) -> BigUint {
    checked_form(code, notion, 2).group.order().clone()
}

fn monomial_order(code: &Code) -> BigUint {
    order(code, Equivalence::monomial(code.field()))
}

fn factorial(n: usize) -> BigUint {
    (1..=n).product()
}

#[test]
fn binary_quadratic_residue_codes() {
    for (p, expected) in [(7, 1344u32), (23, 244_823_040), (31, 14_880), (47, 51_888)] {
        assert_eq!(monomial_order(&quadratic_residue(2, p, Euclidean)), expected.into());
    }
}

/// Its 1,138,150 lightest words are listed by collisions, with a bound that the divisor has rounded.
#[test]
fn the_quadratic_residue_code_of_length_104() {
    let code = quadratic_residue(2, 103, Euclidean);
    let form = checked_form(&code, Equivalence::monomial(code.field()), 0);
    assert_eq!(*form.group.order(), 546_312u32.into());
}

#[test]
fn reed_muller_codes_have_the_affine_group() {
    for (degree, m) in [(1, 4), (2, 5), (1, 6), (2, 6), (4, 6), (1, 9)] {
        let linear: BigUint = (0..m).map(|i| (1u32 << m) - (1 << i)).product();
        assert_eq!(monomial_order(&reed_muller(degree, m)), linear << m);
    }
}

#[test]
fn ternary_codes() {
    let tetracode = from_rows(3, &["1011", "0112"]);
    assert_eq!(monomial_order(&tetracode), 48u32.into());
    assert_eq!(monomial_order(&pless(5)), 190_080u32.into());
    assert_eq!(monomial_order(&pless(11)), 5280u32.into());
    assert_eq!(monomial_order(&pless(17)), 19_584u32.into());
    assert_eq!(monomial_order(&quadratic_residue(3, 23, Euclidean)), 12_144u32.into());
}

#[test]
fn hermitian_codes() {
    let notion = Equivalence::keeping(field(4), Hermitian);
    let hexacode = quadratic_residue(4, 5, Hermitian);
    assert_eq!(order(&hexacode, notion), 2160u32.into());
    assert_eq!(order(&hexacode, notion.linear()), 1080u32.into());
    assert_eq!(order(&quadratic_residue(4, 13, Hermitian), notion), 6552u32.into());
}

#[test]
fn reed_solomon_codes_have_the_affine_semilinear_group() {
    for (q, k) in [(7, 3), (8, 3), (9, 4), (11, 3), (16, 3), (16, 13), (32, 2)] {
        let field = field(q);
        let expected = q * (q - 1) * (q - 1) * field.degree() as u64;
        assert_eq!(order(&reed_solomon(field, k), Equivalence::semilinear(field)), expected.into());
    }
}

#[test]
fn glued_tetrads() {
    for n in [12, 16, 24, 32, 72, 100] {
        assert_eq!(monomial_order(&d_plus(n)), factorial(n / 2) << (n / 2 - 1));
    }
}

#[test]
fn direct_sums_have_wreath_products() {
    let (e8, golay) = (reed_muller(1, 3), quadratic_residue(2, 23, Euclidean));
    let expected =
        BigUint::from(1344u32).pow(5) * factorial(5) * BigUint::from(244_823_040u32).pow(3) * 6u32;
    let sum = direct_sum(&[&e8, &golay, &e8, &e8, &golay, &e8, &golay, &e8]);
    assert_eq!(monomial_order(&sum), expected);
    let (twice, d16) = (direct_sum(&[&e8, &e8]), d_plus(16));
    assert_eq!(equivalent(&twice, &d16, Equivalence::permutation(field(2)), &NEVER), Ok(None));
}

#[test]
fn trivial_codes_of_any_length() {
    for (q, n) in [(2, 1), (2, 1000), (3, 40), (4, 1), (256, 300)] {
        let (field, notion) = (field(q), Equivalence::semilinear(field(q)));
        assert_eq!(order(&Code::zero(field, n), notion), notion.order(n));
        assert_eq!(order(&Code::whole(field, n), notion), notion.order(n));
    }
    let pairs = repeated(&Code::whole(field(2), 200), 2);
    assert_eq!(monomial_order(&pairs), factorial(200) << 200);
    let long = repeated(&reed_muller(1, 3), 512);
    assert_eq!(monomial_order(&long), factorial(512).pow(8) * 1344u32);
}

/// The cycle code of a strip of triangles sheds one column at each end, over and over.
#[test]
fn a_strip_of_triangles() {
    let triangle = |t: usize| {
        (0..201).map(|i| Element::from_byte((2 * t..2 * t + 3).contains(&i).into())).collect()
    };
    let code = Code::spanned_by(field(2), 201, (0..100).map(triangle));
    assert_eq!(monomial_order(&code), 8u32.into());
}

#[test]
fn the_notion_decides() {
    let (a, b) = (from_rows(3, &["11"]), from_rows(3, &["12"]));
    assert_eq!(equivalent(&a, &b, Equivalence::permutation(field(3)), &NEVER), Ok(None));
    assert!(equivalent(&a, &b, Equivalence::monomial(field(3)), &NEVER).unwrap().is_some());
}

fn cycle_types(code: &Code) -> (String, Vec<usize>) {
    let group = checked_form(code, Equivalence::monomial(code.field()), 0).group;
    let found = group.cycle_types(&NEVER).unwrap();
    (
        found.types.iter().map(|found| found.to_string()).collect::<Vec<_>>().join(" "),
        found.open_primes,
    )
}

#[test]
fn cycle_types_of_classical_groups() {
    let m24 = "2-(8,8) 2-(12,0) 3-(6,6) 3-(8,0) 5-(4,4) 7-(3,3) 11-(2,2) 23-(1,1)";
    assert_eq!(cycle_types(&quadratic_residue(2, 23, Euclidean)), (m24.into(), vec![]));
    let psl = "2-(24,0) 3-(16,0) 23-(2,2) 47-(1,1)";
    assert_eq!(cycle_types(&quadratic_residue(2, 47, Euclidean)), (psl.into(), vec![]));
    // The involutions of M₁₂ without fixed points lift to maps of order 4.
    let m12 = "2-(4,4) 3-(3,3) 3-(4,0) 5-(2,2) 11-(1,1)";
    assert_eq!(cycle_types(&pless(5)), (m12.into(), vec![]));
}

/// The group of d₄₀⁺ swaps the coordinates within an even number of its 20 pairs, and permutes the pairs.
#[test]
fn cycle_types_of_a_large_group() {
    let types = [2, 3, 5, 7, 11, 13, 17, 19].into_iter().flat_map(|p| {
        let numbers = (2..=40 / p).step_by(2);
        numbers.map(move |cycles| format!("{p}-({cycles},{})", 40 - p * cycles))
    });
    assert_eq!(cycle_types(&d_plus(40)), (Vec::from_iter(types).join(" "), vec![]));
}

#[test]
fn a_sample_is_not_called_complete() {
    let (_, open_primes) = cycle_types(&d_plus(100));
    assert!(open_primes.contains(&3) && !open_primes.contains(&47), "{open_primes:?}");
}

#[test]
fn the_invariant_sees_more_than_the_weights() {
    let twice = direct_sum(&[&reed_muller(1, 3), &reed_muller(1, 3)]);
    assert_ne!(invariant(&twice, &NEVER), invariant(&d_plus(16), &NEVER));
}
