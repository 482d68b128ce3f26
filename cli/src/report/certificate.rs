//! What a complete search has checked, and what it has not.

use std::fmt;

use extremal_proto::natural;
use extremal_results::{Certificate, Recheck, Side, StageSum, Sum, Witnessed};
use extremal_spaces::Space;
use extremal_spaces::search::{
    Balance, DoubleCount, Evidence, Goal, Road, Stage, Tally, Witnesses,
};
use extremal_words as words;
use num_bigint::BigUint;

use crate::outcome::Outcome;

/// With no wrong strike in a uniform sample of s, fewer than this many in s are wrong, at 95%
/// confidence: (1 − 3/s)ˢ < 0.05.
const RULE_OF_THREE: f64 = 3.0;

fn sum(name: &str, sides: [(&str, BigUint); 2], caveat: Option<&str>) -> Sum {
    Sum {
        name: name.into(),
        sides: sides.map(|(what, value)| Side { what: what.into(), value: value.into() }),
        independent: caveat.is_none(),
        caveat: caveat.map(Into::into),
    }
}

/// Of a complete search.
pub(super) fn of(
    (space, goal, tally): (&Space, Goal, &Tally),
    outcome: &Outcome,
    road: Option<&Road>,
) -> Certificate {
    let Outcome { evidence, census, .. } = outcome;
    let is_counted = goal.stage == Stage::Codes && !evidence.leaves_uncounted;
    let mut sums = Vec::from_iter(is_counted.then(|| covered(space, tally, outcome)));
    let DoubleCount { by_parents, by_groups } = tally.double_count.clone();
    if by_parents > BigUint::ZERO {
        let is_list = goal.stage != Stage::Codes;
        let (name, [first, second]) = match is_list || !evidence.stages.is_empty() {
            true if space.has_no_group() => (
                "children",
                ["codes of any enumerator, by the tables", "the same, from their classes' groups"],
            ),
            true if is_list
                && (space.field().characteristic() > 2 || space.generators().len() > 1) =>
            {
                (
                    "lifts",
                    [
                        "lifts by dimension, inclusions from below",
                        "lifts met, inclusions from above",
                    ],
                )
            }
            true => ("lifts", ["lifts, from their dimensions", "lifts struck or measured"]),
            false => ("subcodes", ["subcodes reached", "subcodes, from the groups of those kept"]),
        };
        sums.push(sum(name, [(first, by_parents), (second, by_groups)], None));
    }
    if goal.classify {
        let caveat = match goal.counts_classes_apart(space) {
            _ if tally.matches() == BigUint::ZERO => {
                Some("with no match, both are 0 whatever was lost")
            }
            true => None,
            false => Some("both come from the orders of groups"),
        };
        let sides = [
            ("matches counted", tally.matches()),
            ("matches, from the classes' groups", census.mass()),
        ];
        sums.push(sum("mass", sides, caveat));
    }
    let stage = |stage: &Balance| StageSum {
        name: stage.name.clone(),
        command: stage.command.clone(),
        classes: stage.classes,
        counted: stage.counted.clone().into(),
        by_groups: (stage.classes > 0).then(|| stage.by_groups.clone().into()),
        independent: stage.is_check,
    };
    let mut certificate = Certificate::default();
    certificate.sums = sums;
    certificate.stages = evidence.stages.iter().map(stage).collect();
    certificate.witnesses = witnessed(evidence, goal);
    certificate.recheck = road.map(|road| Recheck { road: road.difference.into(), agrees: true });
    certificate
}

fn covered(space: &Space, tally: &Tally, Outcome { status, evidence, .. }: &Outcome) -> Sum {
    const BY_FORMULA: &str = "codes in the space, by formula";
    let size = status.space_size.as_deref().and_then(|size| natural(size).ok());
    let (source, caveat) = match size.is_some() && space.has_formula() {
        false => (
            "codes in the space, by enumeration",
            Some("no formula is known, so both are the enumeration's own"),
        ),
        true if !evidence.borrows_formula => (BY_FORMULA, None),
        true if evidence.stages.is_empty() => {
            (BY_FORMULA, Some("some of the first may be counted by the same formula"))
        }
        true if space.has_no_group() => (
            BY_FORMULA,
            Some("those whose parents are too light to be listed are taken as all the rest"),
        ),
        true => (
            BY_FORMULA,
            Some("those above fixed codes that are not listed are taken as all the rest"),
        ),
    };
    let size = size.unwrap_or_else(|| tally.covered.clone());
    sum("covered", [("codes accounted for", tally.covered.clone()), (source, size)], caveat)
}

fn witnessed(evidence: &Evidence, goal: Goal) -> Option<Witnessed> {
    let strikes = evidence.all_strikes();
    // Jobs check more than the sample, but how many more depends on how they were cut.
    let checks_all = goal.witnesses == Witnesses::All && evidence.is_exhaustive();
    let witnessed = if checks_all { strikes } else { evidence.sample.len() as u64 };
    let all = witnessed == strikes;
    let wrong_share_below = if all { 0.0 } else { (RULE_OF_THREE / witnessed as f64).min(1.0) };
    (strikes > 0).then(|| Witnessed {
        strikes: strikes.into(),
        witnessed: witnessed.into(),
        all,
        wrong_share_below,
    })
}

/// A certificate in words.
pub(super) struct Text<'a>(pub(super) &'a Certificate);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Certificate { sums, stages, witnesses, recheck, .. } = self.0;
        f.write_str("Certificate")?;
        let sides = || sums.iter().flat_map(|sum| &sum.sides);
        let width =
            sides().map(|side| words::number(&side.value.0).chars().count()).max().unwrap_or(0);
        let indent = sides().map(|side| side.what.len() + 2).max().unwrap_or(0);
        for Sum { sides, caveat, .. } in sums {
            for Side { what, value } in sides {
                write!(f, "\n  {what:indent$}{:>width$}", words::number(&value.0))?;
            }
            match caveat {
                None => f.write_str("\n    an independent check")?,
                Some(caveat) => write!(f, "\n    NOT an independent check: {caveat}")?,
            }
        }
        if !stages.is_empty() {
            f.write_str(
                "\n\nStages, each with a sum that was counted, and found again from the groups",
            )?;
        }
        for stage in stages {
            let sum = words::number(&stage.counted.0);
            let classes = words::count(stage.classes, "class");
            write!(f, "\n  {}: ", stage.name)?;
            match (stage.independent, stage.counted.0 == BigUint::ZERO) {
                (true, _) => write!(f, "{classes}, sum {sum}")?,
                (_, true) => f.write_str("none, which checks nothing")?,
                _ if stage.classes == 0 => write!(f, "{sum}, NOT checked without --classify")?,
                _ => write!(f, "{classes}, taken over with no independent check")?,
            }
        }
        if let Some(Witnessed { strikes, witnessed, all, wrong_share_below }) = witnesses {
            write!(f, "\n\nTables struck {} candidates", words::number(&strikes.0))?;
            match all {
                true => f.write_str(", and a light word was found for every one.")?,
                false => write!(
                    f,
                    ". A light word was found for each of {} drawn at random,\n\
                     so with 95% confidence under {:.1}% of the strikes are wrong.",
                    words::number(&witnessed.0),
                    (1000.0 * wrong_share_below).ceil() / 10.0,
                )?,
            }
        }
        recheck.iter().try_for_each(|it| {
            write!(f, "\n\nA second search, {}, gave the same figures.", it.road)
        })
    }
}
