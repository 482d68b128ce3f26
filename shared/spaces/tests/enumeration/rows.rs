//! Searches that go row by row, against the plain walk.

use std::sync::Arc;

use extremal_algebra::Draws;
use extremal_codes::distance::{DistanceOptions, DistancePlan};
use extremal_codes::{Backend, Control, Kernel};
use extremal_spaces::Space;
use extremal_spaces::search::{
    FixedCodes, Goal, Limits, Search, SearchPlan, Searcher, Signals, Tally, Witnesses,
};
use num_bigint::BigUint;
use proptest::prelude::*;
use serde_json::json;

use super::symmetry::{in_pieces, whole};
use super::tower::{balances, by_tower};
use super::{config, flags, pick, search};

/// Limits that bring orbits, orderings and looking ahead down to small spaces.
fn eager(draws: &mut Draws) -> Limits {
    Limits {
        largest_first: draws.below(3) == 0,
        rows_from: 0,
        ordered_from: pick(draws, &[0, 0, u128::MAX]),
        unordered_rows: pick(draws, &[0, 0, 1]),
        ordering_gain: 0,
        few_classes: pick(draws, &[0.0, 4.0, 1e9]),
        profile_words: pick(draws, &[0, 64]),
        orbits_from: pick(draws, &[0, 64, u128::MAX]),
        few_candidates: pick(draws, &[0, 0, 64]),
        large_orbit: pick(draws, &[2, 64]),
        ahead_from: pick(draws, &[0, 0, 1 << 40]),
        ahead_up_to_order: u128::MAX,
        ..Limits::default()
    }
}

/// Self-dual codes with three or more cycles of a length that is prime to the characteristic.
fn random_space(draws: &mut Draws, most: u64) -> Space {
    loop {
        let (q, hermitian) =
            pick(draws, &[(2, false), (2, false), (3, false), (4, false), (4, true)]);
        let order: usize = match q {
            3 => pick(draws, &[4, 4, 5, 7, 8, 10, 11, 13]),
            _ => pick(draws, &[3, 3, 3, 5, 5, 7, 7, 9, 11, 15]),
        };
        let divisors = Vec::from_iter((1..order).filter(|&divisor| order.is_multiple_of(divisor)));
        let mut cycles = vec![order; 2 + draws.below(7)];
        cycles.extend(Vec::from_iter((0..draws.below(5)).map(|_| pick(draws, &divisors))));
        let cycles = draws.permutation(cycles.len()).into_iter().map(|i| cycles[i].to_string());
        let space = flags(json!({
            "field": q,
            "hermitian": hermitian,
            "cycles": Vec::from_iter(cycles).join(","),
            "type": pick(draws, &[None, Some("I"), Some("II")]).filter(|_| q == 2),
        }));
        let Ok(space) = space.parse() else { continue };
        if space.count().size().is_some_and(|size| size > 100u8.into() && size <= most.into()) {
            return space;
        }
    }
}

fn plain(space: &Space, distance: &str) -> Tally {
    search(&Arc::new(SearchPlan::new(space).unwrap()), Goal::parse(space, distance, 1).unwrap())
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn rows_count_what_the_plain_walk_counts(seed: u64) {
        let draws = &mut Draws::new(seed);
        let space = random_space(draws, 400_000);
        let census = plain(&space, "1");
        let best = census.best().unwrap();
        for distance in [1, best - 1, best, best + 1].map(|d| d.max(1).to_string()).into_iter().chain(["best".into()]) {
            let mut goal = Goal::parse(&space, &distance, 5).unwrap();
            goal.road = draws.bits();
            let limits = eager(draws);
            let rows = by_tower(&space, goal, limits, None);
            let mut found = whole(&rows);
            let mut expected = Tally::default();
            expected.merge(census.clone(), goal);
            prop_assert_eq!(&found.by_distance, &expected.by_distance, "{} at {}, {:?}", space, distance, limits);
            prop_assert!(balances(&rows, &found), "{} at {}, {:?}: {:?}", space, distance, limits, found);
            let elsewhere = by_tower(&space, goal, limits, Some(Backend::Portable));
            prop_assert_eq!(&in_pieces(&elsewhere, draws), &found, "{} at {}, {:?}", space, distance, limits);
            rows.fill(&mut found);
            prop_assert_eq!(BigUint::from(found.codes.len()), found.matches().min(5u8.into()));
            prop_assert!(found.codes.iter().all(|found| space.check_member(&found.code).is_ok()));
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    /// Past the plain walk's reach, two searches that share few choices must agree, and the groups of
    /// the classes must give the count that the orbit sizes and the ordering gave.
    #[test]
    fn classes_balance_in_larger_spaces(seed: u64) {
        let draws = &mut Draws::new(seed);
        let is_modest = |space: &Space| {
            let turns: BigUint = space.shift().cycles().iter().map(Vec::len).product();
            space.length() <= 36 && space.count().size().unwrap() <= turns << 13u8
        };
        let space = std::iter::repeat_with(|| random_space(draws, 1 << 36)).find(is_modest).unwrap();
        let mut goal = Goal::parse(&space, "best", 1).unwrap();
        goal.classify = true;
        let usual = whole(&Arc::new(Search::new(&space, goal, Kernel::new(None).unwrap()).unwrap()));
        goal = Goal::parse(&space, &usual.best().unwrap().to_string(), 1).unwrap();
        (goal.classify, goal.road) = (true, draws.bits());
        let limits = Limits { orbits_from: 0, ..eager(draws) };
        let rows = by_tower(&space, goal, limits, None);
        let found = whole(&rows);
        prop_assert!(balances(&rows, &found), "{}, {:?}", space, limits);
        prop_assert_eq!(found.classes, usual.classes, "{}, {:?}", space, limits);
    }

    #[test]
    fn every_strike_has_a_witness(seed: u64) {
        let draws = &mut Draws::new(seed);
        let space = random_space(draws, 100_000);
        let mut goal = Goal::parse(&space, &plain(&space, "best").best().unwrap().to_string(), 1).unwrap();
        goal.witnesses = Witnesses::All;
        let rows = by_tower(&space, goal, eager(draws), None);
        let mut searcher = Searcher::new(rows.clone());
        searcher.run(BigUint::ZERO..rows.span().clone(), 1, &Signals::default());
        let evidence = searcher.take_evidence();
        prop_assert!(evidence.is_exhaustive() && evidence.unwitnessed == 0, "{}", space);
    }
}

fn classify(space: &Space, distance: &str, fixed_codes: Option<FixedCodes>) -> Tally {
    let mut goal = Goal::parse(space, distance, 1).unwrap();
    (goal.classify, goal.fixed_codes) = (true, fixed_codes);
    let search = Arc::new(Search::new(space, goal, Kernel::new(None).unwrap()).unwrap());
    let tally = whole(&search);
    assert!(balances(&search, &tally), "{space}");
    tally
}

#[test]
fn the_given_fixed_codes_split_a_classification() {
    let space = flags(json!({ "aut": "5-(6,4)" })).parse().unwrap();
    let all = classify(&space, "6", None);
    let mut goal = Goal::parse(&space, "6", 1).unwrap();
    (goal.classify, goal.stage) = (true, "fixed-codes".parse().unwrap());
    let list = whole(&Arc::new(Search::new(&space, goal, Kernel::new(None).unwrap()).unwrap()));
    assert!(list.classes.len() > 1 && list.masses() == list.by_distance);
    let above = |class: &extremal_spaces::search::Class| {
        let given = FixedCodes::new(&space, &[class.code.clone(), class.code.clone()]).unwrap();
        classify(&space, "6", Some(given)).matches()
    };
    assert_eq!(list.classes.iter().map(above).sum::<BigUint>(), all.matches());
}

/// The other order of the blocks gives the same number, in fifty times the time.
#[test]
fn the_largest_block_is_classified_before_the_fixed_code_is_placed() {
    let space = flags(json!({ "aut": "5-(10,0)" })).parse().unwrap();
    assert_eq!(classify(&space, "10", None).classes.len(), 270);
}

/// The searches that find no [72,36,16] code must find codes once the distance is lowered.
#[test]
fn the_sieve_lets_planted_codes_through() {
    let cases = [
        ("5-(12,0)", "I", 10),
        ("5-(14,2)", "II", 12),
        ("7-(10,2)", "II", 12),
        ("9-(8,0)", "II", 12),
    ];
    for (aut, binary_type, distance) in cases {
        let space = flags(json!({ "aut": aut, "type": binary_type })).parse().unwrap();
        let goal = Goal::parse(&space, &distance.to_string(), 1).unwrap();
        let search = by_tower(&space, goal, Limits::default(), None);
        let mut searcher = Searcher::new(search.clone());
        let pause = Signals { pause: true.into(), ..Signals::default() };
        let mut position = search.span() * 7u8 / 8u8;
        let found = loop {
            let (reached, mut tally) = searcher.run(position..search.span().clone(), 1, &pause);
            if let Some(found) = tally.codes.pop() {
                break found;
            }
            assert!(reached < *search.span(), "{aut} has no code");
            position = reached;
        };
        space.check_member(&found.code).unwrap();
        let options = DistanceOptions::default();
        let stop = &false.into();
        let plan = DistancePlan::new(&found.code, &options, Kernel::new(None).unwrap(), stop);
        let bounds = plan.solve(Control { stop, report: &|_| {} });
        assert_eq!(bounds.exact(), Some(found.distance), "{aut}");
        assert!(found.distance >= distance, "{aut}");
    }
}
