//! No type that occurs is excluded, and the lists agree with the literature.

use std::collections::HashSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Draws, Element, Field, InnerProduct, Monomial, Vector, weight};
use extremal_codes::Code;
use extremal_codes::equivalence::{Equivalence, canonical_form};
use extremal_spaces::BinaryType;
use extremal_spaces::types::{TypesError, prime_order_types};

static NEVER: AtomicBool = AtomicBool::new(false);

fn left(
    length: usize,
    distance: usize,
    binary_type: Option<BinaryType>,
    primes: impl Fn(usize) -> bool,
) -> String {
    let verdicts = prime_order_types(length, distance, binary_type).unwrap();
    let left = verdicts.iter().filter(|v| v.exclusion.is_none() && primes(v.cycle_type.prime));
    left.map(|verdict| verdict.cycle_type.to_string()).collect::<Vec<_>>().join(" ")
}

fn distance(code: &Code) -> usize {
    let pack =
        |row: &Vector| row.iter().fold(0u64, |bits, entry| bits << 1 | u64::from(entry.byte()));
    let rows: Vec<u64> = code.basis().iter().map(pack).collect();
    let words = (1..1u64 << rows.len()).scan(0, |word, step| {
        *word ^= rows[step.trailing_zeros() as usize];
        Some(word.count_ones() as usize)
    });
    words.min().unwrap()
}

fn assert_types_are_left(code: &Code) {
    let group = canonical_form(code, Equivalence::permutation(code.field()), &NEVER).unwrap().group;
    let doubly_even = code.basis().iter().all(|row| weight(row).is_multiple_of(4));
    let own_type = if doubly_even { BinaryType::II } else { BinaryType::I };
    let (distance, occurring) = (distance(code), group.cycle_types(&NEVER).unwrap().types);
    for binary_type in [None, Some(own_type)] {
        for verdict in prime_order_types(code.length(), distance, binary_type).unwrap() {
            assert!(
                verdict.exclusion.is_none() || !occurring.contains(&verdict.cycle_type),
                "{verdict:?} in {code:?}"
            );
        }
    }
}

#[test]
fn the_types_of_short_codes_are_left() {
    let (field, draws) = (Field::binary(), &mut Draws::new(0));
    for length in (2..=24).step_by(2) {
        let pair = |j| (0..length).map(|i| Element::from_byte(u8::from(i / 2 == j))).collect();
        let mut code = Code::spanned_by(field, length, (0..length / 2).map(pair));
        let mut seen = HashSet::new();
        for _ in 0..length * length {
            let form = canonical_form(&code, Equivalence::permutation(field), &NEVER).unwrap();
            if seen.insert(form.codes) {
                assert_types_are_left(&code);
            }
            let word = draws.vector(field, length);
            if weight(&word).is_multiple_of(2) {
                code = code
                    .kernel_of(|row| vec![field.dot(row, &word, InnerProduct::Euclidean)])
                    .with([word]);
            }
        }
    }
}

#[test]
fn the_types_of_quadratic_residue_codes_are_left() {
    for p in [7, 23, 31, 47] {
        let is_one = |i| i == p || (1..p).any(|root| root * root % p == i);
        let word = (0..=p).map(|i| Element::from_byte(is_one(i).into())).collect();
        let code = Monomial::shift(Field::binary(), &[p, 1], Element::ONE).span_of_orbits([word]);
        assert_eq!(code, code.dual(InnerProduct::Euclidean));
        assert_types_are_left(&code);
    }
}

#[test]
fn the_odd_types_left_for_length_72() {
    assert_eq!(
        left(72, 16, Some(BinaryType::II), |p| p > 2),
        "3-(20,12) 3-(22,6) 3-(24,0) 5-(14,2) 7-(10,2) 11-(6,6) 17-(4,4) 23-(3,3) 71-(1,1)"
    );
}

#[test]
fn the_odd_types_left_for_length_24_are_those_of_the_golay_code() {
    assert_eq!(left(24, 8, None, |p| p > 2), "3-(6,6) 3-(8,0) 5-(4,4) 7-(3,3) 11-(2,2) 23-(1,1)");
}

#[test]
fn the_residue_leaves_few_involutions_at_length_48() {
    assert_eq!(left(48, 12, None, |p| p == 2), "2-(21,6) 2-(22,4) 2-(23,2) 2-(24,0)");
}

#[test]
fn an_exclusion_gives_its_reason() {
    let verdicts = prime_order_types(72, 16, None).unwrap();
    let reason = |name: &str| {
        let verdict = verdicts.iter().find(|verdict| verdict.cycle_type.to_string() == name);
        verdict.unwrap().exclusion.unwrap().to_string()
    };
    assert_eq!(
        reason("13-(5,7)"),
        "2 has the even order 12 modulo p, so the number of cycles must be even"
    );
    assert_eq!(
        reason("7-(9,9)"),
        "the fixed subcode on the fixed points and 2 cycles would hold a [23,2,16] code, but \
         Griesmer's bound needs length 24"
    );
}

#[test]
fn impossible_parameters_are_refused() {
    assert_eq!(prime_order_types(0, 2, None), Err(TypesError::Length));
    assert_eq!(prime_order_types(23, 2, None), Err(TypesError::Length));
    assert_eq!(
        prime_order_types(36, 8, Some(BinaryType::II)),
        Err(TypesError::NotAMultipleOfEight)
    );
    assert_eq!(prime_order_types(72, usize::MAX, None), Err(TypesError::Distance(16)));
}
