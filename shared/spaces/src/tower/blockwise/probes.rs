//! Chooses between two orders of the blocks by probes, which have fixed seeds and count their work.
//! So every machine chooses alike.

use std::sync::Arc;

use super::plan::{Plan, Role};
use super::tree::Sums;
use crate::search::Stage;
use crate::tower::probe::{counted_list, counted_work};

/// The counted work that the list of the fixed codes may take, and each probe.
const BUDGET: u64 = 600_000_000;

/// If the fixed codes are too many to list within the budget, they come last.
pub(super) fn cheaper(fixed_last: Plan, mut fixed_first: Plan) -> Plan {
    let (goal, floor) = (fixed_first.goal, fixed_first.floor);
    let later = std::mem::take(&mut fixed_first.later);
    let listing =
        Plan { role: Role::MakesList, goal: goal.of_list(Stage::FixedCodes, floor), ..fixed_first };
    let (list, listing) = with_tree(listing, |tree| counted_list(tree, (goal, floor), BUDGET));
    let Some(list) = list else { return fixed_last };
    let fixed_first = Plan { role: Role::StartsFromList, goal, later, ..listing };
    let work =
        |plan, lists| with_tree(plan, |tree| counted_work(tree, lists, (goal, floor), BUDGET));
    let lists = [&list];
    let (first_work, fixed_first) = work(fixed_first, &lists[..]);
    if first_work <= BUDGET as f64 {
        return fixed_first;
    }
    let (last_work, fixed_last) = work(fixed_last, &[]);
    if last_work < first_work { fixed_last } else { fixed_first }
}

fn with_tree<T>(plan: Plan, work: impl FnOnce(Sums) -> T) -> (T, Plan) {
    let plan = Arc::new(plan);
    let result = work(Sums::new(plan.clone()));
    (result, Arc::into_inner(plan).expect("the tree has been dropped"))
}
