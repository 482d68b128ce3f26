//! Classifications from the literature, and the checks that a finished one must pass.

use std::sync::Arc;

use extremal_spaces::SpaceFlags;
use extremal_spaces::search::{Goal, Tally};
use extremal_tasks::{Findings, Kernel, Plan, Plans, Runner, Shortfall, Signals, Task};
use num_bigint::BigUint;

fn flags(field: u64, aut: &str, binary_type: Option<&str>) -> SpaceFlags {
    let mut flags = SpaceFlags::default();
    (flags.field, flags.hermitian) = (Some(field), field == 4);
    (flags.aut, flags.binary_type) = (Some(aut.into()), binary_type.map(String::from));
    flags
}

/// The plan and the findings of its two halves, merged backwards.
fn classify(flags: &SpaceFlags, distance: &str) -> (Arc<Plan>, Tally) {
    let space = flags.parse().unwrap();
    let mut goal = Goal::parse(&space, distance, 1).unwrap();
    goal.classify = true;
    let task = Task::Search { space, goal };
    let plan = Plans::new(Kernel::new(None).unwrap()).of(&task).unwrap();
    let (middle, mut findings) = (plan.span() / 2u8, plan.nothing_found());
    for range in [middle.clone()..plan.span(), BigUint::ZERO..middle] {
        let hint = findings.hint(&task);
        findings.merge(Runner::default().run(&plan, range, &hint, &Signals::default()).1, &task);
    }
    let Findings::Codes(tally) = findings else { panic!("a search finds codes") };
    (plan, tally)
}

fn conclude(plan: &Plan, tally: Tally) -> Result<(), Shortfall> {
    plan.conclude(&mut Findings::Codes(tally), None)
}

fn orders(flags: &SpaceFlags, distance: &str) -> Vec<u128> {
    let (plan, tally) = classify(flags, distance);
    let mut orders: Vec<u128> =
        tally.classes.iter().map(|class| (&class.aut_order).try_into().unwrap()).collect();
    assert_eq!(conclude(&plan, tally), Ok(()));
    orders.sort_unstable();
    orders
}

#[test]
fn the_codes_of_length_36_have_the_known_groups() {
    assert_eq!(orders(&flags(2, "7-(5,1)", None), "8"), [2688, 10752]);
    assert_eq!(orders(&flags(2, "5-(6,6)", None), "best"), [80, 240, 240, 12960, 34560]);
    let sixes = [24, 24, 36, 36, 48, 48, 96, 240, 288, 384, 864, 12960];
    assert_eq!(orders(&flags(2, "6-(6,0)", None), "8"), sixes);
}

#[test]
fn the_classes_are_as_many_as_published() {
    for (field, aut, binary_type, distance, classes) in [
        (2, "1-(20,0)", None, "1", 16),
        (2, "1-(24,0)", Some("II"), "1", 9),
        (3, "1-(20,0)", None, "6", 6),
        (4, "1-(16,0)", None, "6", 4),
        (2, "29-(2,2)", None, "12", 3),
        (2, "3-(16,0)", None, "12", 1),
        (2, "11-(4,4)", None, "12", 0),
        (2, "23-(3,3)", Some("II"), "16", 0),
    ] {
        assert_eq!(orders(&flags(field, aut, binary_type), distance).len(), classes, "{aut}");
    }
}

#[test]
fn each_sum_that_fails_is_a_shortfall() {
    let (plan, tally) = classify(&flags(2, "1-(16,0)", None), "1");
    let spoilt = |spoil: fn(&mut Tally)| {
        let mut tally = tally.clone();
        spoil(&mut tally);
        conclude(&plan, tally).unwrap_err()
    };
    assert!(matches!(spoilt(|t| t.covered += 1u8), Shortfall::Unaccounted { .. }));
    assert!(matches!(spoilt(|t| t.double_count.by_groups += 1u8), Shortfall::DoubleCount { .. }));
    assert!(matches!(spoilt(|t| _ = t.classes.pop()), Shortfall::Mass { distance: 2, .. }));
    assert!(matches!(spoilt(|t| t.unclassified = Some(4)), Shortfall::Unclassified { .. }));
}
