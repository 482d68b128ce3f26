//! A list that is damaged between two stages is caught, and positions keep their meaning.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

use extremal_spaces::SpaceFlags;
use extremal_spaces::search::{Census, Evidence, Goal, Outcome, Stage, Tally};
use extremal_tasks::{
    Findings, Kernel, ORDER, Plan, Plans, Runner, Shortfall, Signals, Task, check_evidence,
};
use num_bigint::BigUint;

fn task(field: u64, cycles: &str, distance: &str) -> Task {
    let mut flags = SpaceFlags::default();
    flags.field = Some(field);
    flags.cycles = Some(cycles.into());
    let space = flags.parse().unwrap();
    Task::Search { goal: Goal::parse(&space, distance, 1).unwrap(), space }
}

fn plan(task: &Task) -> Arc<Plan> {
    Plans::new(Kernel::new(None).unwrap()).of(task).unwrap()
}

fn run(plan: &Arc<Plan>, range: Range<BigUint>) -> Tally {
    let findings = Runner::default().run(plan, range, &plan.nothing_found(), &Signals::default()).1;
    findings.tally().unwrap().into_owned()
}

fn outcome(tally: Tally) -> Outcome {
    Outcome { census: Census::of(&tally.classes), tally, evidence: Evidence::default() }
}

/// Runs a task after its prerequisites, and lets `damage` change each list once it has passed its own checks.
fn staged(task: &Task, damage: &dyn Fn(Stage, &mut Tally)) -> Result<Tally, Shortfall> {
    let plan = plan(task);
    let mut done = Vec::new();
    while let Some(needed @ Task::Search { goal, .. }) = &plan.prerequisite(&done) {
        let mut tally = staged(needed, damage)?;
        damage(goal.stage, &mut tally);
        done.push(outcome(tally));
    }
    let Ok(plan) = plan.supplied::<Infallible>(1, || Ok(done));
    let tally = run(&plan, BigUint::ZERO..plan.span());
    plan.conclude(&mut Findings::Codes(tally.clone()), None).map(|()| tally)
}

/// Takes a class out of a list, and its share out of the list's sums.
fn lose_a_class(list: &mut Tally) {
    list.classes.pop();
    list.by_distance = list.masses();
}

#[test]
fn a_lost_class_or_a_wrong_stabiliser_is_caught_at_every_stage() {
    let task = task(2, "2,2,2,2,2,2,2,2,2,2,2,2,1,1,1,1", "4");
    assert!(staged(&task, &|_, _| ()).unwrap().best().is_some());
    let at = |wanted: Stage, damage: fn(&mut Tally)| {
        staged(&task, &|stage, list| {
            if stage == wanted {
                damage(list);
            }
        })
    };
    assert!(matches!(at(Stage::FixedCodes, lose_a_class), Err(Shortfall::Unaccounted { .. })));
    assert!(matches!(at(Stage::Residues(0), lose_a_class), Err(Shortfall::Mass { .. })));
    for stage in [Stage::Codes, Stage::Residues(0), Stage::Residues(1), Stage::FixedCodes] {
        assert!(at(stage, |list| _ = list.classes.pop()).is_err(), "a lost class in {stage}");
        assert!(
            at(stage, |list| list.classes[0].orbits[0].size *= 2u8).is_err(),
            "a wrong orbit in {stage}"
        );
    }
    for stage in [Stage::Residues(0), Stage::Residues(1)] {
        let wrong = at(stage, |list| list.classes[0].aut_order /= 2u8);
        assert!(matches!(wrong, Err(Shortfall::Mass { .. })), "a wrong stabiliser in {stage}");
    }
}

#[test]
fn a_strike_with_no_witness_fails_a_search() {
    let mut evidence = Evidence::default();
    assert_eq!(check_evidence(&evidence), Ok(()));
    evidence.unwitnessed = 1;
    assert_eq!(check_evidence(&evidence), Err(Shortfall::Unwitnessed { count: 1 }));
}

/// A hash of what some ranges of a task and of its prerequisites yield.
fn fingerprint(task: &Task) -> u64 {
    let plan = plan(task);
    let mut text = plan.span().to_string();
    let mut done = Vec::new();
    while let Some(needed) = plan.prerequisite(&done) {
        text += &fingerprint(&needed).to_string();
        done.push(outcome(staged(&needed, &|_, _| ()).unwrap()));
    }
    let Ok(plan) = plan.supplied::<Infallible>(1, || Ok(done));
    for seventh in 0..7u8 {
        let tally = run(&plan, plan.span() * seventh / 7u8..plan.span() * (seventh + 1) / 7u8);
        let positions = Vec::from_iter(tally.codes.iter().map(|found| &found.position));
        text += &format!(
            "{} {:?} {positions:?} {}",
            tally.covered,
            tally.by_distance,
            tally.classes.len()
        );
    }
    text.bytes().fold(0, |hash: u64, byte| hash.wrapping_mul(1_000_003).wrapping_add(byte.into()))
}

/// If this fails, positions have come to mean something else, and stored work would be merged
/// wrongly. Raise `ORDER` and `Task::numbered_since`, and only then enter the new numbers.
#[test]
fn positions_mean_what_they_did() {
    let tasks = [
        task(2, "23,23,1,1", "12"),
        task(2, "7,7,7,7,7,1", "8"),
        task(2, &["2"; 18].join(","), "8"),
        task(2, "4,4,4,4,4,4,2,2,2,2,1,1,1,1", "8"),
        task(2, "6,6,6,6,6,2,2,2", "8"),
        task(3, &["3"; 8].join(","), "9"),
        task(2, &["1"; 24].join(","), "4"),
    ];
    let mut flags = SpaceFlags::default();
    (flags.group, flags.length) = (Some("S3".into()), Some(30));
    let space = flags.parse().unwrap();
    let by_group = Task::Search { goal: Goal::parse(&space, "4", 1).unwrap(), space };
    let tasks = Vec::from_iter(tasks.iter().chain([&by_group]).map(fingerprint));
    let pinned = [
        8372716449168195787,
        16470338959063833915,
        18243815509803944362,
        17634694970620741330,
        3827420004366140432,
        3038807731029014783,
        16257463642546858857,
        512421979771023854,
    ];
    assert_eq!((ORDER, &tasks[..]), (4, &pinned[..]));
}
