//! What a survey concludes from the results of its searches.

use extremal_spaces::SpaceFlags;
use extremal_spaces::survey::{Assumption, Obstacle, Question, Survey, Verdict};

/// The survey of the [72,36,16] codes, if the searches for the `open` groups are too dear and all
/// others find nothing. Returns the groups that were searched, and the statement.
fn concluded(max_order: usize, open: &[&str]) -> (String, String) {
    let mut flags = SpaceFlags::default();
    (flags.length, flags.binary_type) = (Some(72), Some("II".into()));
    let assumed =
        vec![Assumption::FreeInvolutions, Assumption::FreeOrderThree, Assumption::NoOrderFour];
    let question = Question::new(flags.parse().unwrap(), "16", Some(max_order), assumed).unwrap();
    let mut survey = Survey::new(question);
    while let Some(place) = survey.next_case() {
        let case = &survey.cases()[place];
        // Every case waits its turn once, so that the larger groups must be gone through again.
        let verdict = match &case.verdict {
            Verdict::Open(Obstacle::Untried) => Verdict::Open(Obstacle::Due),
            _ if open.contains(&case.group.as_str()) => Verdict::Open(Obstacle::TooDear),
            _ => Verdict::Searched,
        };
        survey.record(place, verdict, Some(1.0));
    }
    let searched = survey.cases().iter().filter(|case| case.verdict == Verdict::Searched);
    let mut searched = Vec::from_iter(searched.map(|case| (case.order, case.group.as_str())));
    searched.sort_unstable();
    (Vec::from_iter(searched.iter().map(|it| it.1)).join(" "), survey.statement(0).join(" "))
}

#[test]
fn the_list_for_length_72_gives_the_theorem() {
    let open = ["C2", "C3", "C5", "C2xC2"];
    let (searched, statement) = concluded(25, &open);
    assert_eq!(searched, "C6 S3 C7 C2xC2xC2 C3xC3 C9 C10 D10 C11 A4 C17 C23 C71");
    assert!(statement.contains("the group of C is trivial, or isomorphic to C2, C3, C2xC2 or C5."));
    assert!(
        statement.contains("Assume that") && statement.contains("None of these is known to occur")
    );
}

#[test]
fn no_theorem_is_stated_that_the_list_does_not_give() {
    let too_short = concluded(24, &["C2", "C3", "C5", "C2xC2"]).1;
    // A group that holds A4 need not be solvable.
    let with_a4 = concluded(36, &["C2", "C3", "C2xC2", "A4"]).1;
    for statement in [too_short, with_a4] {
        assert!(
            !statement.contains("Hence")
                && statement.contains("Nothing is claimed of larger groups")
        );
    }
}
