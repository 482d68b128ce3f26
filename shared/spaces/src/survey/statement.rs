//! What a survey has shown, in sentences that can go into a paper.

use extremal_words as words;

use super::{Case, Survey, Verdict};
use crate::groups::is_prime;

/// As in "A, B or C".
fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let items = Vec::from_iter(items);
    let items = Vec::from_iter(items.iter().map(T::as_ref));
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} {conjunction} {last}", others.join(", ")),
        _ => items.concat(),
    }
}

fn is_open(case: &&Case) -> bool {
    matches!(case.verdict, Verdict::Open(_))
}

fn occurs(case: &&Case) -> bool {
    matches!(case.verdict, Verdict::Occurs(_))
}

pub(super) fn sentences(survey: &Survey, classes: u64) -> Vec<String> {
    let question = &survey.question;
    let codes = question.space.to_string().replacen("codes", "code", 1);
    let mut sentences = vec![format!("Let C be a {codes} with d ≥ {}.", question.distance)];
    let is_used =
        |assumption| survey.cases.iter().any(|it| it.verdict == Verdict::Assumed(assumption));
    let assumed = Vec::from_iter(question.assumptions.iter().copied().filter(|&it| is_used(it)));
    if !assumed.is_empty() {
        sentences.push(format!(
            "Assume that {}.",
            listed(assumed.iter().map(|it| it.theorem()), "and that")
        ));
    }
    if !question.is_binary() {
        let maps = if question.is_hermitian() {
            "monomial maps, with or without conjugation"
        } else {
            "monomial maps"
        };
        sentences.push(format!("Automorphisms are {maps}, and are taken modulo scalars."));
    }
    sentences.extend(prime_orders(survey, classes));
    sentences.extend(groups(survey));
    sentences.push("Nothing is claimed of codes whose group is trivial.".into());
    sentences
}

fn prime_orders(survey: &Survey, classes: u64) -> Vec<String> {
    let cases = || survey.cases.iter().filter(|case| case.cycle_type.is_some());
    let types =
        |filter: fn(&&Case) -> bool| Vec::from_iter(cases().filter(filter).map(Case::action));
    let (occurring, open) = (types(occurs), types(is_open));
    let possible = listed(types(|case| occurs(case) || is_open(case)), "or");
    let mut sentences = vec![match (occurring.len(), open.len()) {
        (0, 0) => "Then C has no automorphism of prime order, so its group is trivial.".into(),
        _ => format!("Then an automorphism of prime order has the type {possible}."),
    }];
    let codes = words::count(classes, "such code");
    let (is, are) =
        (if classes == 1 { "has" } else { "have" }, if open.len() == 1 { "is" } else { "are" });
    sentences.extend(match (occurring.len(), open.len()) {
        (0, 0) => None,
        (_, 0) => Some(format!(
            "Each of these occurs. Up to equivalence, exactly {codes} {is} a non-trivial automorphism."
        )),
        (0, _) => Some("None of these is known to occur.".into()),
        _ => Some(format!(
            "Of these, {} {are} open, and the others occur. Up to equivalence, at least {codes} {is} a \
             non-trivial automorphism.",
            listed(&open, "and")
        )),
    });
    sentences
}

fn groups(survey: &Survey) -> Vec<String> {
    let (asked, examined) = (survey.question.max_order, survey.examined_order());
    if asked == 1 {
        return vec!["Groups of composite order were not examined.".into()];
    } else if examined < 4 && examined < asked {
        return vec!["The survey stopped before the groups of composite order.".into()];
    }
    let cases = || survey.cases.iter().filter(|it| it.cycle_type.is_none() && it.order <= examined);
    let names = |filter: &dyn Fn(&&Case) -> bool| {
        let mut cases = Vec::from_iter(cases().filter(filter));
        cases.sort_by_key(|case| (case.order, &case.group));
        cases.dedup_by_key(|case| &case.group);
        Vec::from_iter(cases.iter().map(|case| case.group.as_str()))
    };
    let (possible, occurring) = (names(&|it| occurs(it) || is_open(it)), names(&occurs));
    let kind = if survey.question.is_binary() { "subgroup" } else { "subgroup of permutations" };
    let mut sentences = vec![match possible.is_empty() {
        true => format!("The group of C has no {kind} of composite order up to {examined}."),
        false => format!(
            "A {kind} of composite order up to {examined} is isomorphic to {}.",
            listed(&possible, "or")
        ),
    }];
    let open = Vec::from_iter(possible.iter().filter(|name| !occurring.contains(name)));
    sentences.extend(match (occurring.len(), open.len()) {
        (0, 0) => None,
        (_, 0) => Some("Each of these occurs.".into()),
        (0, _) => Some("None of these is known to occur.".into()),
        _ => Some(format!("All of these occur, except perhaps {}.", listed(open, "and"))),
    });
    sentences.push(match whole_group(survey, examined) {
        Some(names) if names.is_empty() => return sentences,
        Some(names) => {
            format!("Hence the group of C is trivial, or isomorphic to {}.", listed(names, "or"))
        }
        None if survey.question.is_binary() => "Nothing is claimed of larger groups.".into(),
        None => {
            "Larger groups, and groups that need scalars or conjugation, are not covered.".into()
        }
    });
    sentences
}

/// The groups that are possible, if no larger one can be (`docs/survey.md`).
///
/// A least solvable group that is not among them has one of them as a normal subgroup of prime index, so
/// it is small and was examined. A group that is not solvable has a solvable subgroup whose members of
/// odd order form no subgroup, by the theorems of Feit and Thompson and of Itô.
fn whole_group(survey: &Survey, examined: usize) -> Option<Vec<&str>> {
    let mut possible = Vec::from_iter(survey.groups.possible(&survey.cases));
    possible.sort_by_key(|(_, group)| group.order());
    let orders = || possible.iter().map(|(_, group)| group.order());
    let largest =
        orders().max().unwrap_or(1) * orders().filter(|&it| is_prime(it)).max().unwrap_or(1);
    let is_closed = survey.question.is_binary()
        && !survey.cases.iter().any(Case::is_pending)
        && largest <= examined
        && possible.iter().all(|(_, group)| group.is_2_nilpotent());
    is_closed.then(|| possible.iter().map(|(name, _)| *name).collect())
}
