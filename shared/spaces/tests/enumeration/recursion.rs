//! The recursion on the length against the plain walk, and its classes against those found block by block.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Draws;
use extremal_codes::{Backend, Kernel};
use extremal_spaces::Space;
use extremal_spaces::search::{
    Class, Estimate, Goal, Prober, Search, SearchPlan, Searcher, Signals, Tally, Tuning, Witnesses,
};
use num_bigint::BigUint;
use serde_json::json;

use super::symmetry::{in_pieces, whole};
use super::{flags, search};

/// The field, whether the product is Hermitian, and the type.
type Kind = (u64, bool, Option<&'static str>);

fn space((field, hermitian, binary_type): Kind, length: usize) -> Space {
    let aut = format!("1-({length},0)");
    flags(json!({ "field": field, "hermitian": hermitian, "type": binary_type, "aut": aut }))
        .parse()
        .unwrap()
}

fn by_recursion(space: &Space, goal: Goal, backend: Option<Backend>) -> Arc<Search> {
    Arc::new(Search::by_recursion(space, goal, Kernel::new(backend).unwrap()).unwrap())
}

#[test]
fn the_recursion_counts_what_the_plain_walk_counts() {
    let draws = &mut Draws::new(1);
    let spaces = [
        ((2, false, None), &[4, 8, 12][..]),
        ((2, false, Some("I")), &[8, 10]),
        ((3, false, None), &[8]),
        ((4, true, None), &[4, 6, 8]),
        ((4, false, None), &[4, 6, 8]),
        ((5, false, None), &[4, 6, 8]),
        ((7, false, None), &[8]),
        ((8, false, None), &[4, 6]),
        ((9, true, None), &[4, 6]),
        ((9, false, None), &[4, 6]),
        ((13, false, None), &[4, 6]),
        ((16, true, None), &[4]),
        ((25, true, None), &[4]),
        ((29, false, None), &[6]),
    ];
    for space in
        spaces.iter().flat_map(|&(kind, lengths)| lengths.iter().map(move |&n| space(kind, n)))
    {
        let plan = Arc::new(SearchPlan::new(&space).unwrap());
        let census = search(&plan, Goal::parse(&space, "1", 1).unwrap());
        let distances = (1..=census.best().unwrap() + 1).map(|distance| distance.to_string());
        for distance in distances.chain(["best".into()]) {
            let mut goal = Goal::parse(&space, &distance, 5).unwrap();
            goal.road = draws.below(3) as u64;
            let recursion = by_recursion(&space, goal, None);
            let mut found = whole(&recursion);
            let mut plain = Tally::default();
            plain.merge(census.clone(), goal);
            assert_eq!(
                (&found.by_distance, &found.covered),
                (&plain.by_distance, &plain.covered),
                "{space} at {distance}"
            );
            let elsewhere = by_recursion(&space, goal, Some(Backend::Portable));
            assert_eq!(in_pieces(&elsewhere, draws), found, "{space} at {distance}");
            recursion.fill(&mut found);
            assert_eq!(found.codes.first().map(|found| found.distance), plain.best());
            assert_eq!(
                BigUint::from(found.codes.len()),
                found.matches().min(5u8.into()),
                "{space} at {distance}"
            );
            assert!(found.codes.iter().all(|found| space.check_member(&found.code).is_ok()));
        }
    }
}

#[test]
fn the_recursion_finds_each_class_once_and_a_witness_for_every_strike() {
    let draws = &mut Draws::new(2);
    let searches = [
        ((2, false, None), 16, &["1", "4", "6"][..]),
        ((2, false, Some("I")), 16, &["1", "4"]),
        ((2, false, None), 22, &["4", "6", "best"]),
        ((2, false, Some("II")), 24, &["1", "8"]),
        ((3, false, None), 12, &["1", "6"]),
        ((3, false, None), 16, &["1", "6", "9"]),
        ((4, true, None), 12, &["1", "4", "6"]),
        ((4, true, None), 14, &["best"]),
        ((4, false, None), 10, &["1", "4"]),
        ((5, false, None), 10, &["1", "4"]),
        ((7, false, None), 8, &["1", "4", "5"]),
        ((8, false, None), 6, &["1", "3"]),
        ((9, true, None), 8, &["1", "4"]),
        ((9, false, None), 6, &["1", "4"]),
        ((11, false, None), 8, &["1", "5"]),
        ((16, true, None), 6, &["1", "4"]),
    ];
    let figures = |class: &Class| {
        let sizes = Vec::from_iter(class.orbits.iter().map(|orbit| orbit.size.clone()));
        (class.code.clone(), class.distance, class.aut_order.clone(), sizes)
    };
    for (kind, length, distances) in searches {
        let space = space(kind, length);
        for distance in distances {
            let mut goal = Goal::parse(&space, distance, 1).unwrap();
            goal.classify = true;
            let kernel = Kernel::new(None).unwrap();
            let by_blocks =
                whole(&Arc::new(Search::tuned(&space, goal, kernel, Tuning::default()).unwrap()));
            goal.witnesses = Witnesses::All;
            goal.road = draws.below(3) as u64;
            let recursion = by_recursion(&space, goal, None);
            let mut searcher = Searcher::new(recursion.clone());
            let mut found = Tally::default();
            let mut met = 0;
            for part in 0..97u8 {
                let range = recursion.span() * part / 97u8..recursion.span() * (part + 1) / 97u8;
                let (_, tally) = searcher.run(range, 1, &Signals::default());
                met += tally.classes.len();
                found.merge(tally, goal);
            }
            assert!(
                found.classes.iter().map(figures).eq(by_blocks.classes.iter().map(figures)),
                "{space} at {distance}"
            );
            assert_eq!(met, found.classes.len(), "{space} at {distance}");
            assert_eq!(
                (&found.by_distance, &found.covered),
                (&by_blocks.by_distance, &by_blocks.covered)
            );
            assert_eq!(
                found.double_count.by_parents, found.double_count.by_groups,
                "a stage of {space} does not balance"
            );
            let evidence = searcher.take_evidence();
            assert!(evidence.is_exhaustive() && evidence.unwitnessed == 0, "{space} at {distance}");
        }
    }
}

#[test]
fn probes_of_the_recursion_find_the_number_of_classes() {
    let space = space((2, false, None), 28);
    let mut goal = Goal::parse(&space, "1", 1).unwrap();
    goal.classify = true;
    let search = by_recursion(&space, goal, None);
    let mut prober = Prober::new(search.clone(), 1);
    let probes = Vec::from_iter((0..10).map(|_| prober.probe(&AtomicBool::new(false)).unwrap()));
    let classes = Estimate::new(&search, &probes).classes.unwrap();
    let found = whole(&search).classes.len() as f64;
    assert!(
        (classes.value - found).abs() <= 4.0 * classes.error && classes.error < found / 5.0,
        "{classes:?}"
    );
}
