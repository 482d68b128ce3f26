//! Short packed words against vectors of symbols.

use extremal_codes::short::{Arithmetic, Picks, Run};

use super::*;

#[test]
fn short_words_are_added_compared_and_solved_for() {
    let draws = &mut Draws::new(0);
    for (q, kernel, _) in [2, 3, 4].into_iter().flat_map(|q| {
        kernels().flat_map(move |kernel| (0..40).map(move |round| (q, kernel, round)))
    }) {
        let field = Field::new(q).unwrap();
        let arithmetic = Arithmetic::new(field, kernel).unwrap();
        let (length, count) = (1 + draws.below(64), draws.below(200));
        let mut random = |count| Vec::from_iter((0..count).map(|_| draws.vector(field, length)));
        let [mut words, terms, probes] = [count, 3, 20].map(&mut random);
        let packed = |words: &[Vector]| Vec::from_iter(words.iter().map(|it| arithmetic.pack(it)));

        let stay = 1 + draws.below(20);
        let mut pick = 0;
        let picks = Vec::from_iter((0..count).map(|_| {
            pick = if draws.below(stay) == 0 { draws.below(3) as u32 } else { pick };
            pick
        }));
        let base = arithmetic.list(&packed(&words));
        let mut sums = base.clone();
        arithmetic.add_picked(&mut sums, &base, &packed(&terms), &Picks::new(&picks));
        for (word, &pick) in words.iter_mut().zip(&picks) {
            word.iter_mut().zip(&terms[pick as usize]).for_each(|(a, &b)| *a = field.add(*a, b));
        }

        let [cut, end] = [draws.below(count / 2 + 1), count - draws.below(count / 2 + 1)];
        let runs = [Run { label: 0, words: 0..cut }, Run { label: 1, words: cut..end }];
        let bound = length * (q as usize - 1) / q as usize * 2 / 3;
        let is_near = |item: u32, run: &Run<usize>| {
            let probe = &probes[2 * item as usize + run.label];
            let distance = |word: &Vector| word.iter().zip(probe).filter(|(a, b)| a != b).count();
            words[run.words.clone()].iter().any(|word| distance(word) < bound)
        };
        let first_near = |item| Some((item, runs.iter().position(|run| is_near(item, run))?));
        let mut items = Vec::from_iter(0..10);
        let mut near = Vec::new();
        arithmetic.retain_far(
            &mut items,
            (&runs, &sums, bound),
            |item, label| arithmetic.pack(&probes[2 * item as usize + label]),
            |item, &label| near.push((item, label)),
        );
        assert_eq!(near, Vec::from_iter((0..10).filter_map(first_near)));
        assert_eq!(items, Vec::from_iter((0..10).filter(|&item| first_near(item).is_none())));

        let product =
            if draws.below(2) == 0 { product_for(field) } else { InnerProduct::Euclidean };
        let wanted = draws.vector(field, 2);
        let others = Vec::from_iter(packed(&probes).into_iter().zip(wanted.iter().copied()));
        let mut found = vec![7];
        arithmetic.solutions((&sums, end), (&others, product), &mut found);
        let solves = |&place: &u32| {
            (0..2).all(|i| field.dot(&words[place as usize], &probes[i], product) == wanted[i])
        };
        assert_eq!(found, Vec::from_iter((0..end as u32).filter(solves)));
    }
}
