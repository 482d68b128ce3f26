//! What a complete search has checked, and what it has not.

use std::fmt;

use extremal_proto::natural;
use extremal_spaces::search::{Balance, DoubleCount, Evidence, Road, Witnesses};
use extremal_words as words;
use num_bigint::BigUint;
use serde_json::{Value, json};

use super::search::SearchReport;

/// With no wrong strike in a uniform sample of s, fewer than this many in s are wrong, at 95%
/// confidence: (1 − 3/s)ˢ < 0.05.
const RULE_OF_THREE: f64 = 3.0;

pub(super) struct Certificate<'a> {
    sums: Vec<Sum>,
    evidence: &'a Evidence,
    /// The strikes of all stages, and how many of them the witnesses speak for.
    strikes: u64,
    witnessed: u64,
    road: Option<&'a Road>,
}

/// One number, found in two ways. A search in which they differ fails.
struct Sum {
    name: &'static str,
    sides: [(&'static str, BigUint); 2],
    /// Why the agreement is no independent check, if it is none.
    caveat: Option<&'static str>,
}

impl<'a> Certificate<'a> {
    /// `None` unless the search is complete.
    pub(super) fn of(report: &SearchReport<'a>) -> Option<Self> {
        let SearchReport { space, goal, tally, status, evidence, road, .. } = *report;
        let is_tower = report.is_list() || !evidence.stages.is_empty();
        let mut sums = Vec::new();
        if !report.is_complete() {
            return None;
        } else if !report.is_list() {
            let size = status.space_size.as_deref().and_then(|size| natural(size).ok());
            let (source, caveat) = match size.is_some() && space.has_formula() {
                false => (
                    "codes in the space, by enumeration",
                    Some("no formula is known, so both are the enumeration's own"),
                ),
                true if is_tower => (
                    "codes in the space, by formula",
                    Some("those above fixed codes that are not listed are taken as all the rest"),
                ),
                true => (
                    "codes in the space, by formula",
                    evidence
                        .borrows_formula
                        .then_some("some of the first may be counted by the same formula"),
                ),
            };
            let size = size.unwrap_or_else(|| tally.covered.clone());
            sums.push(Sum {
                name: "covered",
                sides: [("codes accounted for", tally.covered.clone()), (source, size)],
                caveat,
            });
        }
        let DoubleCount { by_parents, by_groups } = tally.double_count.clone();
        if by_parents > BigUint::ZERO {
            let (name, [first, second]) = match is_tower {
                true if report.is_list() && space.field().characteristic() > 2 => (
                    "lifts",
                    [
                        "lifts by dimension, inclusions from below",
                        "lifts met, inclusions from above",
                    ],
                ),
                true => ("lifts", ["lifts, from their dimensions", "lifts struck or measured"]),
                false => {
                    ("subcodes", ["subcodes reached", "subcodes, from the groups of those kept"])
                }
            };
            sums.push(Sum {
                name,
                sides: [(first, by_parents), (second, by_groups)],
                caveat: None,
            });
        }
        if goal.classify {
            let mass = tally.masses().into_values().sum();
            let sides =
                [("matches counted", tally.matches()), ("matches, from the classes' groups", mass)];
            let caveat = match goal.counts_classes_apart(space) {
                _ if tally.matches() == BigUint::ZERO => {
                    Some("with no match, both are 0 whatever was lost")
                }
                true => None,
                false => Some("both come from the orders of groups"),
            };
            sums.push(Sum { name: "mass", sides, caveat });
        }
        let strikes = evidence.all_strikes();
        // Jobs check more than the sample, but how many more depends on how they were cut.
        let checks_all = goal.witnesses == Witnesses::All && evidence.is_exhaustive();
        let witnessed = if checks_all { strikes } else { evidence.sample.len() as u64 };
        Some(Self { sums, evidence, strikes, witnessed, road })
    }

    /// The share of the strikes that may be wrong, at 95% confidence.
    fn doubt(&self) -> f64 {
        if self.witnessed == self.strikes {
            0.0
        } else {
            (RULE_OF_THREE / self.witnessed as f64).min(1.0)
        }
    }

    pub(super) fn json(&self) -> Value {
        let sum = |Sum { name, sides, caveat }: &Sum| {
            let side = |(what, value): &(&str, BigUint)| json!({ "what": what, "value": value.to_string() });
            json!({ "name": name, "sides": sides.each_ref().map(side), "independent": caveat.is_none(), "caveat": caveat })
        };
        let stage = |stage: &Balance| {
            json!({
                "name": stage.name,
                "command": stage.command,
                "classes": stage.classes,
                "counted": stage.counted.to_string(),
                "by_groups": (stage.classes > 0).then(|| stage.by_groups.to_string()),
                "independent": stage.is_check,
            })
        };
        let witnesses = (self.strikes > 0).then(|| {
            json!({
                "strikes": self.strikes.to_string(),
                "witnessed": self.witnessed.to_string(),
                "all": self.witnessed == self.strikes,
                "wrong_share_below": self.doubt(),
            })
        });
        json!({
            "sums": Value::from_iter(self.sums.iter().map(sum)),
            "stages": Value::from_iter(self.evidence.stages.iter().map(stage)),
            "witnesses": witnesses,
            "recheck": self.road.map(|road| json!({ "road": road.difference, "agrees": true })),
        })
    }
}

impl fmt::Display for Certificate<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Certificate")?;
        let sides = || self.sums.iter().flat_map(|sum| &sum.sides);
        let width =
            sides().map(|(_, value)| words::number(value).chars().count()).max().unwrap_or(0);
        let indent = sides().map(|(what, _)| what.len() + 2).max().unwrap_or(0);
        for Sum { sides, caveat, .. } in &self.sums {
            for (what, value) in sides {
                write!(f, "\n  {what:indent$}{:>width$}", words::number(value))?;
            }
            match caveat {
                None => f.write_str("\n    an independent check")?,
                Some(caveat) => write!(f, "\n    NOT an independent check: {caveat}")?,
            }
        }
        if !self.evidence.stages.is_empty() {
            f.write_str(
                "\n\nStages, each with a sum that was counted, and found again from the groups",
            )?;
        }
        for stage in &self.evidence.stages {
            let sum = words::number(&stage.counted);
            let classes = words::count(stage.classes, "class");
            write!(f, "\n  {}: ", stage.name)?;
            match (stage.is_check, stage.counted == BigUint::ZERO) {
                (true, _) => write!(f, "{classes}, sum {sum}")?,
                (_, true) => f.write_str("none, which checks nothing")?,
                _ if stage.classes == 0 => write!(f, "{sum}, NOT checked without --classify")?,
                _ => write!(f, "{classes}, taken over with no independent check")?,
            }
        }
        let strikes = words::number(&self.strikes.into());
        match self.strikes {
            0 => {}
            all if all == self.witnessed => write!(
                f,
                "\n\nTables struck {strikes} candidates, and a light word was found for every one."
            )?,
            _ => write!(
                f,
                "\n\nTables struck {strikes} candidates. A light word was found for each of {} drawn at random,\n\
                 so with 95% confidence under {:.1}% of the strikes are wrong.",
                words::number(&self.witnessed.into()),
                (1000.0 * self.doubt()).ceil() / 10.0,
            )?,
        }
        self.road.map_or(Ok(()), |road| {
            write!(f, "\n\nA second search, {}, gave the same figures.", road.difference)
        })
    }
}
