//! The searches for groups with several generators, against the plain walk.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_algebra::Draws;
use extremal_codes::equivalence::canonical_form;
use extremal_codes::{Backend, Kernel};
use extremal_spaces::search::{
    Goal, Limits, Search, SearchPlan, Searcher, Signals, Stage, Tally, Witnesses,
};
use extremal_spaces::{Space, SpaceFlags};
use num_bigint::BigUint;
use serde_json::json;

use super::symmetry::{in_pieces, whole};
use super::tower::{by_tower, eager};
use super::{flags, pick, search};

const MAX_CODES: u64 = 2000;

/// Each group with the lengths that its orbits are drawn from.
const GROUPS: [(&str, &[usize]); 13] = [
    ("C2xC2", &[4, 4, 4, 2, 2, 1]),
    ("S3", &[6, 6, 6, 3, 2, 1]),
    ("C4xC2", &[8, 8, 4, 2, 1]),
    ("D8", &[8, 8, 4, 2, 1]),
    ("Q8", &[8, 8, 4, 2, 1]),
    ("C2^3", &[8, 8, 4, 2]),
    ("C3xC3", &[9, 9, 3, 1]),
    ("D10", &[10, 10, 5, 2, 1]),
    ("A4", &[12, 12, 4, 4, 6, 3, 1]),
    ("D12", &[12, 12, 6, 2]),
    ("C3:C4", &[12, 12, 4, 1]),
    ("C7:C3", &[7, 7, 3, 1]),
    ("S4", &[24, 4, 4, 12, 8, 1]),
];

/// An action of a named group. Where there are several, one of those that the refusal lists.
fn random_flags(draws: &mut Draws) -> SpaceFlags {
    let (name, lengths) = pick(draws, &GROUPS);
    let q = pick(draws, &[2, 2, 2, 2, 2, 3, 3, 4, 4, 5]);
    let orbits = Vec::from_iter((0..2 + draws.below(5)).map(|_| pick(draws, lengths).to_string()));
    let mut flags = flags(json!({ "field": q, "group": name, "orbits": orbits.join(",") }));
    flags.hermitian = q == 4 && draws.below(3) > 0;
    flags.binary_type =
        pick(draws, &[None, Some("I".into()), Some("II".into())]).filter(|_| q == 2);
    let refusal = flags.parse().err().map(|error| error.to_string()).unwrap_or_default();
    let listed = Vec::from_iter(refusal.lines().skip(1));
    if !listed.is_empty() {
        let line = pick(draws, &listed);
        flags.perms = line.split('\'').skip(1).step_by(2).map(Into::into).collect();
        flags.length = line.rsplit(' ').next().and_then(|length| length.parse().ok());
        (flags.group, flags.orbits) = (None, None);
    }
    flags
}

/// A map with a twist for each cycle.
fn random_twists(draws: &mut Draws) -> SpaceFlags {
    let (q, order) = pick(draws, &[(3, 2), (3, 2), (3, 4), (3, 3), (4, 3), (4, 3), (4, 2)]);
    let cycles = Vec::from_iter((0..3 + draws.below(7)).map(|_| pick(draws, &[order, 1])));
    let twists = cycles.iter().map(|_| (1 + draws.below(q - 1)).to_string());
    let twists = Vec::from_iter(twists).join(",");
    let cycles = Vec::from_iter(cycles.iter().map(usize::to_string)).join(",");
    flags(json!({ "field": q, "hermitian": q == 4, "cycles": cycles, "twist": twists }))
}

/// The orbits on pairs of coordinates. With many of them, even the count takes long.
fn orbitals(space: &Space) -> usize {
    let generators = space.generators();
    let mut seen = HashSet::new();
    let pairs = (0..space.length()).flat_map(|a| (0..space.length()).map(move |b| (a, b)));
    let is_new = |pair: &(usize, usize)| {
        let (before, mut pending) = (seen.len(), vec![*pair]);
        while let Some((a, b)) = pending.pop() {
            let images = generators.iter().map(|map| (map.images()[a], map.images()[b]));
            pending.extend(images.filter(|&image| seen.insert(image)));
        }
        seen.len() > before
    };
    pairs.filter(is_new).count()
}

/// The plain walk of a space with few codes.
fn small_space(draws: &mut Draws, random_flags: fn(&mut Draws) -> SpaceFlags) -> Arc<SearchPlan> {
    loop {
        let Ok(space) = random_flags(draws).parse() else { continue };
        let bits = |entries: usize| entries as f64 * (space.field().order() as f64).log2();
        if bits(space.length()) <= 36.0 && bits(orbitals(&space)) <= 64.0 {
            let plan = SearchPlan::new(&space).unwrap();
            if plan.count().size().is_some_and(|size| size > 3u8.into() && size <= MAX_CODES.into())
            {
                return plan.into();
            }
        }
    }
}

/// The way that a search is made to take.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Subgroup,
    Layers,
    Orbits,
}

fn limits(way: Way, draws: &mut Draws) -> Limits {
    Limits {
        subgroup_from_distance: if way == Way::Subgroup { 0 } else { usize::MAX },
        layered_groups: way == Way::Layers,
        planes_from: pick(draws, &[1, 1, usize::MAX]),
        useful_stabiliser: pick(draws, &[1, 64, usize::MAX >> 8]),
        steps: pick(draws, &[1, 1 << 9, 1 << 16]),
        choices: pick(draws, &[1, 8, 1 << 12]),
        steps_for_socles: pick(draws, &[0, 1 << 17]),
        ..eager(draws)
    }
}

/// Compares the counts at one distance and the classes at the highest, and says which way was taken.
fn compare(plain: &Arc<SearchPlan>, limits: Limits, draws: &mut Draws) -> Way {
    let space = plain.space();
    let census = search(plain, Goal::parse(space, "1", MAX_CODES).unwrap());
    let best = census.best().unwrap();
    let balances = |search: &Search, tally: &Tally| {
        search.count().size().is_none_or(|size| size == tally.covered)
            && tally.double_count.by_parents == tally.double_count.by_groups
            && tally.unclassified.is_none()
    };

    // A subgroup has too many light codes.
    let least = if limits.subgroup_from_distance == 0 { best } else { 1 };
    let distance = pick(draws, &[1, best - 1, best, best + 1]).max(least);
    let goal = Goal::parse(space, &distance.to_string(), 1).unwrap();
    let tower = by_tower(space, goal, limits, None);
    let found = whole(&tower);
    let mut expected = Tally::default();
    expected.merge(census.clone(), goal);
    assert_eq!(
        found.by_distance,
        expected.by_distance,
        "{} at {distance}, {limits:?}",
        space.flags()
    );
    assert!(balances(&tower, &found), "{} at {distance}, {limits:?}", space.flags());
    let elsewhere = by_tower(space, goal, limits, Some(Backend::Portable));
    assert_eq!(in_pieces(&elsewhere, draws), found, "{} at {distance}, {limits:?}", space.flags());

    let mut goal = Goal::parse(space, &best.to_string(), 1).unwrap();
    (goal.classify, goal.witnesses) = (true, Witnesses::All);
    let tower = by_tower(space, goal, limits, None);
    let mut searcher = Searcher::new(tower.clone());
    let (_, found) = searcher.run(BigUint::ZERO..tower.span().clone(), 1, &Signals::default());
    let mut expected = HashMap::<_, BigUint>::new();
    for found in census.codes.iter().filter(|found| found.distance == best) {
        let form = canonical_form(&found.code, space.equivalence(), &AtomicBool::new(false));
        *expected.entry(form.unwrap().code().clone()).or_default() += 1u8;
    }
    let classes = found.classes.iter().map(|class| (class.code.clone(), class.size()));
    assert_eq!(HashMap::from_iter(classes), expected, "{}, {limits:?}", space.flags());
    assert!(balances(&tower, &found) && found.masses() == found.by_distance, "{}", space.flags());
    assert_eq!(searcher.take_evidence().unwitnessed, 0, "{}", space.flags());
    match tower.prerequisite(&[]) {
        Some((_, goal)) if goal.stage == Stage::Codes => Way::Subgroup,
        Some(_) => Way::Layers,
        None => Way::Orbits,
    }
}

/// Goes on until so many `cases` have taken the `way`.
fn agrees_with_the_plain_walk(way: Way, cases: usize, random_flags: fn(&mut Draws) -> SpaceFlags) {
    let case = |seed: u64| {
        let draws = &mut Draws::stream([way as u64, 0], seed);
        let plain = small_space(draws, random_flags);
        let space = plain.space();
        let limits = limits(way, draws);
        let goal = Goal::parse(space, "best", 1).unwrap();
        let best = search(&plain, goal).best().unwrap();
        if way == Way::Subgroup && 4 * best < space.length() {
            return false;
        }
        let goal = Goal::parse(space, &best.to_string(), 1).unwrap();
        let tower = Search::by_tower(space, goal, Kernel::new(None).unwrap(), limits);
        let starts_from_list = |tower: Search| tower.prerequisite(&[]).is_some();
        tower.is_ok_and(|it| starts_from_list(it) || way == Way::Orbits)
            && compare(&plain, limits, draws) == way
    };
    assert_eq!((0..10 * cases as u64).filter(|&seed| case(seed)).take(cases).count(), cases);
}

#[test]
fn embeddings_in_the_groups_of_a_subgroups_codes_give_every_code() {
    agrees_with_the_plain_walk(Way::Subgroup, 20, random_flags);
}

#[test]
fn the_layers_of_a_normal_subgroup_give_every_code() {
    agrees_with_the_plain_walk(Way::Layers, 40, random_flags);
}

#[test]
fn orbit_by_orbit_gives_every_code() {
    agrees_with_the_plain_walk(Way::Orbits, 50, random_flags);
}

#[test]
fn a_twist_for_each_cycle_gives_every_code() {
    let differ = |draws: &mut Draws| {
        let differs = |flags: &SpaceFlags| {
            flags.parse().is_ok_and(|it| it.flags().twist.is_some_and(|twist| twist.contains(',')))
        };
        std::iter::repeat_with(|| random_twists(draws)).find(differs).unwrap()
    };
    agrees_with_the_plain_walk(Way::Orbits, 20, differ);
}

/// Beyond the plain walk, the three ways are held to each other.
#[test]
fn the_ways_agree_on_larger_spaces() {
    let cases = [
        (json!({ "group": "S3", "length": 36 }), 8),
        (json!({ "group": "D10", "orbits": "10^3,2" }), 8),
        (json!({ "group": "A4", "length": 24 }), 6),
        (json!({ "group": "C2xC2", "length": 24 }), 6),
        (json!({ "group": "S3", "length": 24, "field": 3 }), 9),
        (json!({ "group": "D10", "length": 20, "field": 4, "hermitian": true }), 8),
    ];
    let mut with_codes = 0;
    for (given, distance) in cases {
        let space = flags(given).parse().unwrap();
        let mut goal = Goal::parse(&space, &distance.to_string(), 1).unwrap();
        goal.classify = true;
        let found = [Way::Subgroup, Way::Layers, Way::Orbits].map(|way| {
            let limits = Limits {
                subgroup_from_distance: if way == Way::Subgroup { 0 } else { usize::MAX },
                layered_groups: way == Way::Layers,
                planes_from: if way == Way::Layers { usize::MAX } else { 1 },
                ..Limits::default()
            };
            let Tally { by_distance, classes, .. } = whole(&by_tower(&space, goal, limits, None));
            (by_distance, classes)
        });
        assert!(found[0] == found[1] && found[1] == found[2], "{space}");
        with_codes += usize::from(!found[0].1.is_empty());
    }
    assert!(with_codes >= 4, "{with_codes}");
}

#[test]
fn four_circulant_codes_go_by_layers() {
    for (length, binary_type) in [(16, None), (24, Some("II")), (32, Some("I"))] {
        let given = json!({ "family": "four-circulant", "length": length, "type": binary_type });
        let draws = &mut Draws::new(length);
        let limits = limits(Way::Layers, draws);
        let plain = SearchPlan::new(&flags(given).parse().unwrap()).unwrap();
        assert_eq!(compare(&plain.into(), limits, draws), Way::Layers);
    }
}
