//! The witnesses against tables that are made wrong.

use std::sync::Arc;

use extremal_codes::Kernel;
use num_bigint::BigUint;

use super::Limits;
use super::lift::{Step, SyndromeTable};
use crate::SpaceFlags;
use crate::search::{Evidence, Goal, Search, Searcher, Signals, Tally, Witnesses};

/// One table of each last step forbids some syndromes that it should allow.
#[derive(Clone, Copy, Debug)]
pub(in crate::tower) struct Fault {
    table: usize,
    entries: usize,
}

impl Fault {
    pub(super) fn spoil(self, step: &Step, tables: &mut [SyndromeTable]) {
        // The lists stay right, since their own sums could tell.
        if step.layer < 2 || step.subcode.length() < 32 {
            return;
        }
        tables.get_mut(self.table).into_iter().for_each(|table| table.mark_too_many(self.entries));
    }
}

/// Searches the codes of distance 8 with this type of automorphism.
fn search(aut: &str, fault: Option<Fault>, witnesses: Witnesses) -> (Tally, Evidence) {
    let space = SpaceFlags { aut: Some(aut.into()), ..SpaceFlags::default() }.parse().unwrap();
    let goal = Goal { witnesses, ..Goal::parse(&space, "8", 1).unwrap() };
    let limits = Limits { fault, ..Limits::default() };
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
fn the_sample_catches_a_wrong_table() {
    let (right, evidence) = search("2-(18,0)", None, Witnesses::Sample);
    assert_eq!((evidence.sample.len(), evidence.unwitnessed), (Evidence::SAMPLE_SIZE, 0));
    let fault = Fault { table: 0, entries: usize::MAX };
    let (wrong, evidence) = search("2-(18,0)", Some(fault), Witnesses::Sample);
    assert!(wrong.matches() < right.matches() && evidence.unwitnessed > 0);
}

#[test]
fn checking_all_catches_one_wrong_strike() {
    let (right, evidence) = search("4-(8,0)", None, Witnesses::All);
    assert!(evidence.strikes > 0 && evidence.is_exhaustive());
    let spoilt =
        (0..100).map(|table| search("4-(8,0)", Some(Fault { table, entries: 1 }), Witnesses::All));
    let mut single = None;
    for (tally, evidence) in spoilt {
        assert!(
            tally.matches() == right.matches() || evidence.unwitnessed > 0,
            "a loss went unnoticed"
        );
        if evidence.unwitnessed == 1 {
            single = Some(evidence);
            break;
        }
    }
    let evidence = single.expect("some fault makes exactly one wrong strike");
    assert_eq!(evidence.witnessed + 1, evidence.strikes);
}
