//! The witnesses against a sieve that strikes too much.

use std::sync::Arc;

use extremal_codes::Kernel;
use num_bigint::BigUint;

use crate::SpaceFlags;
use crate::search::{Evidence, Goal, Search, Searcher, Signals, Tally};
use crate::tower::Limits;

fn search(overstrike: usize) -> (Tally, Evidence) {
    let space =
        SpaceFlags { aut: Some("5-(8,0)".into()), ..SpaceFlags::default() }.parse().unwrap();
    let goal = Goal::parse(&space, "8", 1).unwrap();
    let limits = Limits { overstrike, ..Limits::default() };
    let search =
        Arc::new(Search::by_tower(&space, goal, Kernel::new(None).unwrap(), limits).unwrap());
    let mut searcher = Searcher::new(search.clone());
    let (_, tally) = searcher.run(BigUint::ZERO..search.span().clone(), 1, &Signals::default());
    // Every sum still holds, so only a witness can tell.
    assert_eq!(Some(&tally.covered), search.count().size().as_ref());
    assert_eq!(tally.double_count.by_parents, tally.double_count.by_groups);
    (tally, searcher.take_evidence())
}

#[test]
fn the_sample_catches_a_wrong_bound() {
    let (right, evidence) = search(0);
    assert_eq!((evidence.sample.len(), evidence.unwitnessed), (Evidence::SAMPLE_SIZE, 0));
    let (wrong, evidence) = search(2);
    assert!(wrong.matches() < right.matches() && evidence.unwitnessed > 0);
}
