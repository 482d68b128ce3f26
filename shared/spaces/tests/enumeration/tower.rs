//! The tower against the plain walk, and its classes against those found block by block.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::{Draws, Field};
use extremal_codes::equivalence::{Options, canonical_tuple};
use extremal_codes::{Backend, Code, Kernel};
use extremal_spaces::search::{
    Estimate, FixedCodes, Goal, Limits, Mean, Prober, Search, SearchPlan, Searcher, Signals, Tally,
    Tuning, Witnesses,
};
use extremal_spaces::{Space, SpaceFlags};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use proptest::prelude::*;
use serde_json::json;

use super::symmetry::{in_pieces, whole};
use super::{config, flags, pick, search};

/// Limits that bring branching, looking ahead and short tables down to small spaces.
pub(super) fn eager(draws: &mut Draws) -> Limits {
    Limits {
        words: pick(draws, &[1, 1 << 6, 1 << 22, 1 << 22]),
        to_the_end: pick(draws, &[0, 8, 1 << 18]),
        to_branch: pick(draws, &[4, 64, 1 << 14]),
        branches: pick(draws, &[1, 4]),
        looking_ahead: pick(draws, &[0, 0, usize::MAX]),
        cost_ahead: 0.0,
        measured: pick(draws, &[0, 64]),
        ..Limits::default()
    }
}

pub(super) fn by_tower(
    space: &Space,
    goal: Goal,
    limits: Limits,
    backend: Option<Backend>,
) -> Arc<Search> {
    Arc::new(Search::by_tower(space, goal, Kernel::new(backend).unwrap(), limits).unwrap())
}

/// Self-dual codes with a cycle whose length the characteristic divides.
fn random_flags(draws: &mut Draws) -> SpaceFlags {
    let q = pick(draws, &[2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7, 8, 9]);
    let field = Field::new(q).unwrap();
    let p = field.characteristic();
    let order = p * pick(draws, &[1, 1, 1, 2, 2, 3, 4, 6]);
    let divisors: Vec<usize> =
        (1..=order).filter(|&divisor| order.is_multiple_of(divisor)).collect();
    let mut cycles = vec![order; 1 + draws.below(24 / order + 1)];
    cycles.extend(Vec::from_iter((0..draws.below(7)).map(|_| pick(draws, &divisors))));
    let cycles: Vec<usize> = draws.permutation(cycles.len()).iter().map(|&i| cycles[i]).collect();
    let mut flags = flags(json!({ "field": q, "length": cycles.iter().sum::<usize>() }));
    flags.hermitian = field.square_root_order().is_some() && draws.below(2) == 0;
    flags.binary_type =
        pick(draws, &[None, Some("I".into()), Some("II".into())]).filter(|_| q == 2);
    let text = |numbers: &[usize]| Vec::from_iter(numbers.iter().map(usize::to_string)).join(",");
    if draws.below(4) == 0 {
        let mut points = draws.permutation(cycles.iter().sum()).into_iter().map(|point| point + 1);
        let cycle = |&length| format!("({})", text(&Vec::from_iter(points.by_ref().take(length))));
        flags.perms = vec![cycles.iter().map(cycle).collect()];
    } else {
        flags.cycles = Some(text(&cycles));
        flags.twist = (draws.below(3) == 0).then(|| (1 + draws.below(q as usize - 1)).to_string());
    }
    flags
}

/// A space that the tower can search, with at most `most` codes.
fn random_space(draws: &mut Draws, most: u32) -> Space {
    loop {
        let Ok(space) = random_flags(draws).parse() else { continue };
        let shift = space.shift();
        let bits = space.length() as f64 * (space.field().order() as f64).log2();
        if bits <= 44.0
            && shift.contragredient(space.product()) == shift
            && space.count().size().is_some_and(|size| size > 1u8.into() && size <= most.into())
        {
            return space;
        }
    }
}

pub(super) fn balances(search: &Search, tally: &Tally) -> bool {
    search.count().size().as_ref() == Some(&tally.covered)
        && tally.double_count.by_parents == tally.double_count.by_groups
        && tally.unclassified.is_none()
        && (!search.goal().classify || tally.masses() == tally.by_distance)
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_tower_counts_what_the_plain_walk_counts(seed: u64) {
        let draws = &mut Draws::new(seed);
        let space = random_space(draws, 20_000);
        let census = search(&Arc::new(SearchPlan::new(&space).unwrap()), Goal::parse(&space, "1", 1).unwrap());
        prop_assert_eq!(Some(census.matches()), space.count().size(), "the formula for {}", space);
        let best = census.best().unwrap();
        for distance in [1, best - 1, best, best + 1].map(|d| d.max(1).to_string()).into_iter().chain(["best".into()]) {
            let mut goal = Goal::parse(&space, &distance, 5).unwrap();
            goal.road = draws.bits();
            let limits = eager(draws);
            let tower = by_tower(&space, goal, limits, None);
            let mut found = whole(&tower);
            let mut plain = Tally::default();
            plain.merge(census.clone(), goal);
            prop_assert_eq!(&found.by_distance, &plain.by_distance, "{} at {}, {:?}", space, distance, limits);
            prop_assert!(balances(&tower, &found), "{} at {}, {:?}: {:?}", space, distance, limits, found);
            let elsewhere = by_tower(&space, goal, limits, Some(Backend::Portable));
            prop_assert_eq!(&in_pieces(&elsewhere, draws), &found, "{} at {}, {:?}", space, distance, limits);
            tower.fill(&mut found);
            prop_assert_eq!(BigUint::from(found.codes.len()), found.matches().min(5u8.into()));
            prop_assert!(found.codes.iter().all(|found| space.check_member(&found.code).is_ok()));
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_tower_finds_the_same_classes_and_a_witness_for_every_strike(seed: u64) {
        let draws = &mut Draws::new(seed);
        let space = random_space(draws, 20_000);
        let mut goal = Goal::parse(&space, "best", 1).unwrap();
        goal.classify = true;
        goal.witnesses = Witnesses::All;
        let kernel = Kernel::new(None).unwrap();
        let by_blocks = whole(&Arc::new(Search::tuned(&space, goal, kernel, Tuning::default()).unwrap()));
        let limits = eager(draws);
        let tower = by_tower(&space, goal, limits, None);
        let mut searcher = Searcher::new(tower.clone());
        let (_, found) = searcher.run(BigUint::ZERO..tower.span().clone(), 1, &Signals::default());
        prop_assert_eq!(&found.classes, &by_blocks.classes, "{}, {:?}", space, limits);
        prop_assert!(balances(&tower, &found), "{}, {:?}", space, limits);
        let evidence = searcher.take_evidence();
        prop_assert_eq!((evidence.witnessed, evidence.unwitnessed), (evidence.strikes, 0), "{}", space);
    }

    #[test]
    fn given_fixed_codes_admit_the_codes_that_have_them(seed: u64) {
        let draws = &mut Draws::new(seed);
        let is_plain = |space: &Space| space.flags().twist.is_none();
        let space = std::iter::repeat_with(|| random_space(draws, 1500)).find(is_plain).unwrap();
        let census = search(&Arc::new(SearchPlan::new(&space).unwrap()), Goal::parse(&space, "1", 1500).unwrap());
        let shift = space.shift();
        let fixed = |code: &Code| code.kernel_of(|row| {
            row.iter().zip(shift.apply(row)).map(|(&a, b)| space.field().sub(a, b)).collect()
        });
        let form = |code: &Code| {
            let options = Options { centralise: std::slice::from_ref(&shift), ..Options::default() };
            canonical_tuple(&[code], space.equivalence().linear(), &options).unwrap().codes
        };
        let given = fixed(&pick(draws, &census.codes).code);
        let mut forms = vec![form(&given)];
        if space.equivalence() != space.equivalence().linear() {
            let mut conjugate = given.clone();
            for _ in 1..space.field().degree() {
                let field = space.field();
                conjugate = conjugate.image(|row| row.iter().map(|&at| field.pow(at, field.characteristic())).collect());
                forms.push(form(&conjugate));
            }
        }
        let mut known = HashMap::new();
        let admitted = census.codes.iter().filter(|found| {
            *known.entry(fixed(&found.code)).or_insert_with_key(|code| forms.contains(&form(code)))
        });
        let expected = BigUint::from(admitted.count());
        let mut goal = Goal::parse(&space, "1", 1).unwrap();
        goal.fixed_codes = Some(FixedCodes::new(&space, &[given]).unwrap());
        let tower = by_tower(&space, goal, eager(draws), None);
        let found = whole(&tower);
        prop_assert_eq!(found.matches(), expected, "{}", space);
        prop_assert!(balances(&tower, &found), "{}", space);
    }
}

#[test]
fn probes_of_the_tower_find_the_number_of_matches() {
    let space = flags(json!({ "aut": "2-(12,0)" })).parse().unwrap();
    let estimate = |distance| {
        let search =
            by_tower(&space, Goal::parse(&space, distance, 1).unwrap(), Limits::default(), None);
        let mut prober = Prober::new(search.clone(), 1);
        let probes =
            Vec::from_iter((0..100).map(|_| prober.probe(&AtomicBool::new(false)).unwrap()));
        (Estimate::new(&search, &probes), whole(&search).matches().to_f64().unwrap())
    };
    let (counted, matches) = estimate("6");
    let Mean { value, error } = counted.matches.unwrap();
    assert!((value - matches).abs() <= 4.0 * error + 1e-9 * matches && error < matches / 4.0);
    let (best, _) = estimate("best");
    assert!(best.matches.is_none() && best.seconds.value > 0.0);
}
