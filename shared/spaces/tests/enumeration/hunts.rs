//! Random draws and walks, against the brute-force list of a space.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use extremal_algebra::Draws;
use extremal_codes::Kernel;
use extremal_spaces::hunt::{Haul, Hunt, HuntPlan, Hunter, Sampling, Strategy, Walk};
use extremal_spaces::search::{Goal, SearchPlan, Signals};
use extremal_spaces::{Duality, Space, SpaceFlags};

use super::naive::{self, Basis};
use super::{random_space, search};

fn space(flags: &str) -> Space {
    serde_json::from_str::<SpaceFlags>(flags).unwrap().parse().unwrap()
}

fn plan(
    space: &Space,
    (distance, keep): (&str, u64),
    strategy: Strategy,
    mixing: bool,
) -> Arc<HuntPlan> {
    let hunt =
        Hunt::new(space.clone(), Goal::parse(space, distance, keep).unwrap(), strategy).unwrap();
    Arc::new(HuntPlan::tuned(&hunt, Kernel::new(None).unwrap(), mixing).unwrap())
}

fn seeded(seed: u64) -> Strategy {
    let mut strategy = Strategy::default();
    strategy.seed = seed;
    strategy
}

fn walking(steps: u32) -> Strategy {
    let mut strategy = seeded(1);
    strategy.walk.insert(Walk::default()).steps = steps;
    strategy
}

fn run(plan: &Arc<HuntPlan>, draws: u64) -> Haul {
    Hunter::new(plan.clone()).run(0..draws, &Haul::default(), &Signals::default()).1
}

fn codes(haul: &Haul) -> BTreeSet<Basis> {
    haul.codes.iter().map(|catch| catch.code.basis().to_vec()).collect()
}

/// How often each code is the one of these `draws`.
fn frequencies(
    plan: &Arc<HuntPlan>,
    draws: impl Iterator<Item = u64>,
    counts: &mut BTreeMap<Basis, f64>,
) {
    let mut hunter = Hunter::new(plan.clone());
    for draw in draws {
        let haul = hunter.run(draw..draw + 1, &Haul::default(), &Signals::default()).1;
        *counts.get_mut(haul.codes[0].code.basis()).expect("the code is in the space") += 1.0;
    }
}

/// Pearson's statistic must be within five standard deviations of its mean, times `slack`.
fn assert_uniform(counts: &BTreeMap<Basis, f64>, slack: f64, space: &Space) {
    let (mean, freedom) =
        (counts.values().sum::<f64>() / counts.len() as f64, counts.len() as f64 - 1.0);
    let statistic: f64 = counts.values().map(|count| (count - mean).powi(2) / mean).sum();
    let limit = slack * (freedom + 5.0 * (2.0 * freedom).sqrt() + 5.0);
    assert!(statistic < limit, "{space}: χ² = {statistic} with {freedom} degrees of freedom");
}

/// The exhaustive search is itself held to brute force.
fn all_codes(space: &Space) -> BTreeMap<Basis, f64> {
    let census =
        search(&Arc::new(SearchPlan::new(space).unwrap()), Goal::parse(space, "1", 5000).unwrap());
    assert_eq!(census.covered, census.codes.len().into());
    census.codes.iter().map(|found| (found.code.basis().to_vec(), 0.0)).collect()
}

#[test]
fn draws_from_small_spaces_are_uniform() {
    let (draws, mut kinds) = (&mut Draws::new(1), BTreeSet::new());
    for seed in 0..300 {
        let space = random_space(draws, 5000.0, true);
        let Some(expected) = naive::codes(&space, 400).filter(|codes| !codes.is_empty()) else {
            continue;
        };
        let (plan, size) = (plan(&space, ("1", 1000), seeded(seed), false), expected.len() as u64);
        let sampling = plan.nothing_found().sampling;
        kinds.insert(sampling);
        if sampling == Sampling::Distinct {
            assert_eq!(plan.span(), size, "{space}");
            assert_eq!(codes(&run(&plan, size)), expected, "{space}");
        } else {
            let mut counts = expected.into_iter().map(|code| (code, 0.0)).collect();
            frequencies(&plan, (0..20 * size).map(|batch| batch << 13), &mut counts);
            assert_uniform(&counts, 1.0, &space);
        }
    }
    assert!(kinds.is_superset(&[Sampling::Distinct, Sampling::Uniform].into()));
}

#[test]
fn each_seed_puts_a_small_space_in_another_random_order() {
    let space = space(r#"{"aut": "7-(2,2)"}"#);
    for place in [0, 5] {
        let mut counts = all_codes(&space);
        for seed in 0..40 * counts.len() as u64 {
            frequencies(
                &plan(&space, ("1", 1), seeded(seed), false),
                place..place + 1,
                &mut counts,
            );
        }
        assert_uniform(&counts, 1.0, &space);
    }
}

/// Here the cells are many and differ in size, and each batch has one.
#[test]
fn draws_from_cells_that_are_not_listed_have_the_distances_of_the_census() {
    let space = space(r#"{"aut": "1-(18,0)"}"#);
    let census = extremal_spaces::search::Search::new(
        &space,
        Goal::parse(&space, "4", 1).unwrap(),
        Kernel::new(None).unwrap(),
    );
    let census = Arc::new(census.unwrap());
    let exact = extremal_spaces::search::Searcher::new(census.clone())
        .run(0u8.into()..census.span().clone(), 1, &Signals::default())
        .1;
    let share = extremal_words::ratio(&exact.matches(), &exact.covered);
    let (plan, batches) = (plan(&space, ("4", 1), seeded(1), false), 3000);
    assert_eq!(plan.nothing_found().sampling, Sampling::Uniform);
    let mut hunter = Hunter::new(plan);
    let first = |batch: u64| {
        hunter.run(batch << 13..(batch << 13) + 1, &Haul::default(), &Signals::default()).1.total()
    };
    let (finds, mean) = ((0..batches).map(first).sum::<u64>() as f64, share * batches as f64);
    assert!((finds - mean).abs() < 4.0 * (mean * (1.0 - share)).sqrt(), "{finds}, not {mean}");
}

#[test]
fn solving_for_a_systematic_code_is_uniform() {
    for flags in [
        r#"{"family": "four-circulant", "length": 16}"#,
        r#"{"family": "four-circulant", "length": 16, "type": "I"}"#,
        r#"{"family": "four-circulant", "length": 24, "type": "II"}"#,
        r#"{"family": "four-circulant", "length": 12, "field": 3}"#,
        r#"{"family": "double-circulant", "length": 32, "type": "I"}"#,
        r#"{"family": "double-circulant", "length": 28}"#,
        r#"{"family": "double-circulant", "length": 8, "field": 4, "hermitian": true}"#,
        r#"{"family": "bordered-double-circulant", "length": 18}"#,
    ] {
        let space = space(flags);
        let (plan, mut counts) = (plan(&space, ("1", 1), seeded(1), true), all_codes(&space));
        assert_eq!(plan.nothing_found().sampling, Sampling::Uniform, "{space}");
        frequencies(&plan, (0..10 * counts.len() as u64).map(|batch| batch << 13), &mut counts);
        assert_uniform(&counts, 1.0, &space);
    }
}

/// One batch follows from the last, so the counts scatter more than independent ones would.
#[test]
fn the_markov_chain_is_close_to_uniform() {
    for flags in [
        r#"{"aut": "2-(5,0)"}"#,
        r#"{"aut": "2-(3,4)", "type": "I"}"#,
        r#"{"aut": "4-(4,0)", "type": "II"}"#,
        r#"{"aut": "8-(2,0)"}"#,
        r#"{"aut": "14-(2,0)"}"#,
        r#"{"aut": "3-(2,2)", "field": 3}"#,
        r#"{"aut": "2-(3,0)", "field": 4, "hermitian": true}"#,
        r#"{"aut": "4-(2,0)", "duality": "any"}"#,
        r#"{"aut": "4-(2,0)", "duality": "any", "one_generator": true}"#,
        r#"{"aut": "4-(3,0)", "duality": "lcd"}"#,
        r#"{"aut": "4-(3,0)", "duality": "self-orthogonal"}"#,
        r#"{"family": "dihedral-group", "length": 16}"#,
    ] {
        let space = space(flags);
        let (plan, mut counts) = (plan(&space, ("1", 1), seeded(1), true), all_codes(&space));
        assert_eq!(plan.nothing_found().sampling, Sampling::NearlyUniform);
        frequencies(&plan, (0..20 * counts.len() as u64).map(|batch| batch << 13), &mut counts);
        assert_uniform(&counts, 2.0, &space);
    }
}

#[test]
fn a_haul_does_not_depend_on_how_the_draws_were_cut() {
    let draws = &mut Draws::new(1);
    let cases = [
        (r#"{"aut": "5-(8,0)"}"#, ("8", 3), seeded(1), 30_000),
        (r#"{"aut": "3-(14,0)"}"#, ("best", 40), seeded(2), 30_000),
        (r#"{"aut": "4-(9,0)"}"#, ("6", 2), seeded(3), 20_000),
        (
            r#"{"family": "four-circulant", "length": 40, "type": "I"}"#,
            ("best", 5),
            seeded(4),
            4000,
        ),
        (r#"{"aut": "3-(14,0)"}"#, ("8", 4), walking(8), 12),
        (r#"{"aut": "1-(16,0)", "field": 3}"#, ("best", 4), walking(5), 12),
    ];
    for (flags, goal, strategy, count) in cases {
        let plan = plan(&space(flags), goal, strategy, false);
        let mut cuts =
            Vec::from_iter((0..6).map(|_| draws.below(count as usize) as u64).chain([0, count]));
        cuts.sort();
        let (mut hunter, mut total) = (Hunter::new(plan.clone()), plan.nothing_found());
        for piece in draws.permutation(cuts.len() - 1) {
            let (reached, haul) = hunter.run(
                cuts[piece]..cuts[piece + 1],
                &total.hint(plan.hunt()),
                &Signals::default(),
            );
            assert_eq!(reached, cuts[piece + 1]);
            total.merge(haul, plan.hunt());
        }
        assert!(!total.codes.is_empty(), "{flags}");
        assert_eq!(total, run(&plan, count), "{flags}");
    }
}

#[test]
fn walks_stay_in_the_space_and_reach_its_best_distance() {
    let (draws, mut walked) = (&mut Draws::new(2), 0);
    while walked < 60 {
        let space = random_space(draws, 5000.0, true);
        let goal = Goal::parse(&space, "1", 1).unwrap();
        if space.duality() != Duality::SelfDual
            || Hunt::new(space.clone(), goal, walking(1)).is_err()
        {
            continue;
        }
        let Some(expected) = naive::codes(&space, 400).filter(|codes| !codes.is_empty()) else {
            continue;
        };
        let distance = |code: &Basis| {
            naive::words(space.field(), space.length(), code)[1..].iter().map(naive::weight).min()
        };
        let census = run(&plan(&space, ("1", 1000), walking(10), false), 2);
        assert!(codes(&census).is_subset(&expected) && !census.codes.is_empty(), "{space}");
        assert!(
            census
                .codes
                .iter()
                .all(|catch| distance(&catch.code.basis().to_vec()) == Some(catch.distance)),
            "{space}"
        );
        let climb = run(&plan(&space, ("best", 1), walking(10), false), 2);
        assert_eq!(climb.best(), expected.iter().flat_map(distance).max(), "{space}");
        walked += 1;
    }
}

/// A walk that always has somewhere to go sees every neighbour that there is.
#[test]
fn walks_from_one_code_reach_all_others() {
    for flags in [
        r#"{"aut": "1-(8,0)"}"#,
        r#"{"aut": "4-(3,0)"}"#,
        r#"{"aut": "7-(2,2)"}"#,
        r#"{"aut": "3-(2,2)", "field": 3}"#,
    ] {
        let (space, mut strategy) = (space(flags), walking(60));
        let start = run(&plan(&space, ("1", 1), seeded(1), false), 1).codes.swap_remove(0).code;
        strategy.walk.as_mut().unwrap().starts.push(start);
        let found = codes(&run(&plan(&space, ("1", 1000), strategy, false), 20));
        assert!(found.iter().eq(all_codes(&space).keys()), "{space}");
    }
}

#[test]
fn a_walk_that_is_stopped_again_and_again_ends_as_a_whole_one() {
    for (flags, distance) in [(r#"{"aut": "1-(32,0)"}"#, "6"), (r#"{"aut": "3-(12,2)"}"#, "best")] {
        let plan = plan(&space(flags), (distance, 5), walking(300), false);
        let (mut bookmark, mut places, mut wait) = (None, BTreeSet::new(), 1.0);
        let haul = loop {
            let (mut hunter, signals) = (Hunter::new(plan.clone()), Signals::default());
            *hunter.bookmark() = bookmark.take();
            let (reached, haul) = std::thread::scope(|scope| {
                let running = scope.spawn(|| hunter.run(0..1, &Haul::default(), &signals));
                std::thread::sleep(std::time::Duration::from_secs_f64(wait / 1e4));
                signals.abort.store(true, std::sync::atomic::Ordering::Relaxed);
                running.join().unwrap()
            });
            if reached == 1 {
                break haul;
            }
            assert_eq!(haul, plan.nothing_found());
            (bookmark, wait) = (hunter.bookmark().take(), wait * 1.1);
            places.extend(bookmark.iter().map(|bookmark| bookmark.pace.steps));
        };
        assert!(!places.is_empty() && haul.total() > 0, "{flags}");
        assert_eq!(haul, run(&plan, 1), "{flags}");
    }
}
