//! The reduced search and its classes against the plain walk.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Draws;
use extremal_codes::equivalence::canonical_form;
use extremal_codes::{Backend, Kernel};
use extremal_spaces::search::{
    Estimate, Goal, Prober, Search, SearchPlan, Searcher, Signals, Tally, Tuning,
};
use extremal_spaces::{Duality, Space};
use num_bigint::BigUint;
use proptest::prelude::*;
use serde_json::json;

use super::{config, flags, pick, random_space, search};

/// Thresholds that bring each method down to small spaces.
fn eager(draws: &mut Draws) -> Tuning {
    Tuning {
        plain_up_to: 0,
        chain_from: pick(draws, &[0, 0, 4, u64::MAX]),
        merge_from_cycles: pick(draws, &[0, usize::MAX]),
        merge_up_to_order: f64::MAX,
        reduce_from: pick(draws, &[0.0, f64::MAX]),
        list_from_tail: pick(draws, &[0, 0, 2, u64::MAX]),
        glue_from: pick(draws, &[0, 0, u64::MAX]),
        glue_speed: u64::MAX,
        circle_from: pick(draws, &[0, 0, u64::MAX]),
    }
}

fn plan(space: &Space, goal: Goal, tuning: Tuning) -> Arc<Search> {
    Arc::new(Search::tuned(space, goal, Kernel::new(None).unwrap(), tuning).unwrap())
}

pub(super) fn whole(search: &Arc<Search>) -> Tally {
    let range = BigUint::ZERO..search.span().clone();
    let (reached, tally) = Searcher::new(search.clone()).run(range, 1, &Signals::default());
    assert_eq!(&reached, search.span());
    tally
}

/// Cut at random places, run out of order on two searchers, and paused and aborted on the way.
pub(super) fn in_pieces(search: &Arc<Search>, draws: &mut Draws) -> Tally {
    let mut cuts: Vec<BigUint> =
        (0..6).map(|_| (search.span() * draws.below(1 << 30)) >> 30).collect();
    cuts.extend([BigUint::ZERO, search.span().clone()]);
    cuts.sort();
    let mut searchers = [(); 2].map(|()| Searcher::new(search.clone()));
    let (goal, mut total) = (search.goal(), Tally::default());
    for piece in draws.permutation(cuts.len() - 1) {
        let (mut start, end) = (cuts[piece].clone(), &cuts[piece + 1]);
        for round in 0.. {
            if start >= *end {
                break;
            }
            let signals = Signals { pause: (round < 12).into(), abort: (round == 3).into() };
            let floor = pick(draws, &[1, total.floor(goal)]);
            let (reached, tally) =
                searchers[draws.below(2)].run(start.clone()..end.clone(), floor, &signals);
            assert!(reached > start || round == 3, "a paused search must still move");
            total.merge(tally, goal);
            start = reached;
        }
    }
    total
}

/// Binary self-dual codes with cycles of odd order, which few of the other random spaces are.
fn odd_order_space(draws: &mut Draws) -> Space {
    let (m, divisor) = pick(draws, &[(3, 1), (3, 1), (5, 1), (7, 1), (9, 3), (11, 1), (15, 5)]);
    let mut cycles = vec![m; 1 + draws.below(20 / m)];
    cycles.extend(vec![divisor; draws.below(3)]);
    cycles.extend(vec![1; cycles.len() % 2 + 2 * draws.below(4)]);
    let cycles: Vec<String> =
        draws.permutation(cycles.len()).iter().map(|&i| cycles[i].to_string()).collect();
    let parse = |wanted| flags(json!({ "cycles": cycles.join(","), "type": wanted })).parse();
    parse(pick(draws, &[None, Some("I"), Some("II")])).or(parse(None)).unwrap()
}

/// A random space with at most `most` positions, and all its codes.
fn census(draws: &mut Draws, most: u32) -> (Space, Tally) {
    let kind = draws.below(6);
    loop {
        // Spaces without a formula are slow to count, unless they are short.
        let space = match kind {
            0 => odd_order_space(draws),
            1 => random_space(draws, 1000.0, true),
            2 | 3 => random_space(draws, 4000.0, false),
            _ => random_space(draws, 1e6, false),
        };
        let p = space.field().characteristic();
        let repeated_roots = space.shift().cycles().iter().any(|cycle| cycle.len() % p == 0);
        if kind > 3 && (repeated_roots || space.duality() == Duality::Isodual)
            || space.count().size().is_none_or(|size| size < 2u8.into() || size > most.into())
        {
            continue;
        }
        let plan = Arc::new(SearchPlan::new(&space).unwrap());
        if *plan.span() <= most.into() {
            let tally = search(&plan, Goal::parse(&space, "1", most.into()).unwrap());
            return (space, tally);
        }
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn symmetry_changes_no_count(seed: u64) {
        let draws = &mut Draws::new(seed);
        let (space, census) = census(draws, 6000);
        let codes: HashSet<_> = census.codes.iter().map(|found| (&found.code, found.distance)).collect();
        for distance in ["1", "best", "3", "4"] {
            let (goal, tuning) = (Goal::parse(&space, distance, 20).unwrap(), eager(draws));
            let (search, mut plain) = (plan(&space, goal, tuning), Tally::default());
            let mut reduced = whole(&search);
            let portable = Kernel::new(Some(Backend::Portable)).unwrap();
            let elsewhere = Arc::new(Search::tuned(&space, goal, portable, tuning).unwrap());
            prop_assert_eq!(&in_pieces(&elsewhere, draws), &reduced, "{} at {}, {:?}", space, distance, tuning);
            plain.merge(census.clone(), goal);
            search.fill(&mut reduced);
            let figures = |tally: &Tally| {
                let distances: Vec<usize> = tally.codes.iter().map(|found| found.distance).collect();
                (tally.covered.clone(), tally.by_distance.clone(), distances)
            };
            prop_assert_eq!(figures(&reduced), figures(&plain), "{} at {}, {:?}", space, distance, tuning);
            prop_assert_eq!(&reduced.double_count.by_parents, &reduced.double_count.by_groups);
            let kept: HashSet<_> = reduced.codes.iter().map(|found| (&found.code, found.distance)).collect();
            prop_assert!(kept.len() == reduced.codes.len() && kept.is_subset(&codes), "{}", space);
        }
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_classes_are_those_of_the_codes_one_by_one(seed: u64) {
        let draws = &mut Draws::new(seed);
        let (space, census) = census(draws, 400);
        let mut expected = BTreeMap::new();
        for found in &census.codes {
            let form = canonical_form(&found.code, space.equivalence(), &AtomicBool::new(false)).unwrap();
            let key = (form.code().basis().to_vec(), found.distance, form.group.order().clone());
            expected.entry(key).or_insert_with(Vec::new).push(&found.code);
        }
        let mut goal = Goal::parse(&space, "1", 1).unwrap();
        goal.classify = true;
        let reduced = in_pieces(&plan(&space, goal, eager(draws)), draws);
        prop_assert_eq!(reduced.classes.len(), expected.len(), "{}", space);
        for class in &reduced.classes {
            let codes = &expected[&(class.code.basis().to_vec(), class.distance, class.aut_order.clone())];
            prop_assert_eq!(class.size(), BigUint::from(codes.len()), "{}", space);
            prop_assert!(class.orbits.iter().all(|orbit| codes.contains(&&orbit.code)), "{}", space);
        }
        goal.symmetry = false;
        prop_assert_eq!(whole(&plan(&space, goal, Tuning::default())).classes, reduced.classes, "{}", space);
    }
}

#[test]
fn a_tiny_space_is_walked_plainly() {
    let reduced = |aut: &str| {
        let space = flags(json!({ "aut": aut })).parse().unwrap();
        plan(&space, Goal::parse(&space, "best", 1).unwrap(), Tuning::default()).is_reduced()
    };
    assert!(!reduced("23-(2,2)") && reduced("7-(5,1)"));
}

/// Times are left alone, since they depend on the machine.
#[test]
fn probes_find_the_number_of_classes() {
    let space = flags(json!({ "aut": "1-(16,0)" })).parse().unwrap();
    let mut goal = Goal::parse(&space, "1", 1).unwrap();
    goal.classify = true;
    let search = plan(&space, goal, Tuning::default());
    let mut prober = Prober::new(search.clone(), 1);
    let probes: Vec<_> = (0..200).filter_map(|_| prober.probe(&AtomicBool::new(false))).collect();
    let estimate = Estimate::new(&search, &probes);
    for (mean, exact) in [(estimate.classes, 7.0), (estimate.matches, 635_037_975.0)] {
        let mean = mean.unwrap();
        assert!(
            (mean.value - exact).abs() < 4.0 * mean.error && mean.error < exact / 4.0,
            "{mean:?}"
        );
    }
}
