//! Both ways of listing light words, against a look at every word.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Draws, Element, Field, Monomial, Vector, weight};

use super::store::{Store, for_each_entry};
use super::{Context, levels, planned};
use crate::Code;
use crate::kernel::{Packing, Routine, Simd};

/// The words that are not in the span of lighter ones.
fn naive(code: &Code) -> BTreeSet<Vector> {
    let field = code.field();
    let mut words = vec![vec![Element::ZERO; code.length()]];
    for row in code.basis() {
        let sum = |(word, a): (&Vector, Element)| {
            word.iter().zip(row).map(|(&x, &y)| field.add(x, field.mul(a, y))).collect()
        };
        let pairs = words.iter().flat_map(|word| field.elements().map(move |a| (word, a)));
        words = pairs.map(sum).collect();
    }
    words.sort_by_key(|word| weight(word));
    let (mut span, mut light) = (Code::zero(field, code.length()), BTreeSet::new());
    for shell in words.chunk_by(|a, b| weight(a) == weight(b)) {
        if span.dimension() < code.dimension() {
            light.extend(shell.iter().filter(|word| !span.contains(word)).cloned());
            span = span.with(shell.iter().cloned());
        }
    }
    light
}

struct Listing<'a> {
    code: &'a Code,
    automorphisms: &'a [Monomial],
    large: f64,
    context: &'a Context<'a>,
}

impl Routine for Listing<'_> {
    /// Whether it was planned, and the words with their multiples.
    type Output = (bool, Vec<Vector>);

    fn run<S: Simd, P: Packing>(self, simd: S, packing: P) -> Self::Output {
        let Self { code, automorphisms, large, context } = self;
        let (field, kernel) = (code.field(), (simd, packing));
        let mut store = Store::new(packing, code.length(), code.dimension());
        let is_planned =
            !levels::run_small(kernel, (code, large), &mut store, context.stop).unwrap();
        if is_planned {
            planned::run_large(kernel, (code, automorphisms), &mut store, context).unwrap();
        }
        let limbs = code.length().div_ceil(P::SYMBOLS);
        let mut words = Vec::new();
        for packed in store.shells().flat_map(|(_, words)| words.chunks(limbs)) {
            words.extend(field.units().map(|unit| {
                let mut word = vec![Element::ZERO; code.length()];
                for_each_entry(packing, packed, |i, entry| word[i] = field.mul(unit, entry));
                word
            }));
        }
        words.sort();
        (is_planned, words)
    }
}

#[test]
fn the_light_words_are_those_of_a_look_at_every_word() {
    let (stop, mut planned) = (AtomicBool::new(false), 0);
    let context = &Context::new(&stop, None, false);
    for seed in 0..300 {
        let draws = &mut Draws::new(seed);
        let (order, most) = [(2, 15), (2, 15), (3, 9), (4, 7), (5, 6), (9, 4)][draws.below(6)];
        let field = Field::new(order).unwrap();
        let cycles = vec![3 + draws.below(most - 2); 2 + draws.below(6)];
        let shift = Monomial::shift(field, &cycles, Element::ONE);
        let mut word = draws.vector(field, shift.length());
        // A word that is there twice gives a binary code a divisor.
        if draws.below(2) == 0 {
            word.copy_within(..cycles[0], cycles[0]);
        }
        let code = &shift.span_of_orbits([word]);
        let expected = Vec::from_iter(naive(code));
        let first_level = code.dimension() as f64;
        let ways = [(levels::LARGE_LEVEL, &[][..]), (first_level, &[]), (first_level, &[shift])];
        for (large, automorphisms) in ways.into_iter().filter(|_| code.dimension() > 0) {
            let listing = Listing { code, automorphisms, large, context };
            let (is_planned, words) = context.kernel().run(field, listing);
            assert!(words == expected, "seed {seed}, from {large} with {automorphisms:?}");
            planned += usize::from(is_planned);
        }
    }
    assert!(planned > 300, "only {planned} were planned");
}
