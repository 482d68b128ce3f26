//! Families of weight enumerators, and which of their values are known.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use extremal_codes::enumerators::{Enumerator, Family, Setting};
use extremal_coordinator::catalogue::{Holding, Line};
use extremal_results::Name;
use extremal_words as words;
use serde_json::{Value, json};

use super::code::extend;
use super::status::table;

/// How many terms of a polynomial are printed, and how wide a list of values runs.
const TERMS: usize = 3;
const WIDTH: usize = 80;

type Holdings = BTreeMap<Setting, Vec<Holding>>;

fn polynomial(terms: Vec<(usize, String)>, shown: usize) -> String {
    let term = |(weight, count): &(usize, String)| match count.as_str() {
        _ if *weight == 0 => count.clone(),
        "1" => format!("y^{weight}"),
        _ if count.contains([' ', '−']) => format!("({count}) y^{weight}"),
        _ => format!("{count} y^{weight}"),
    };
    let rest = (terms.len() > shown).then(|| "…".into());
    Vec::from_iter(terms.iter().take(shown).map(term).chain(rest)).join(" + ")
}

fn bounds(symbol: &str, range: &RangeInclusive<i64>) -> String {
    match (range.start(), range.end()) {
        (least, most) if least == most => format!("{symbol} = {least}"),
        (least, most) => format!("{least} ≤ {symbol} ≤ {most}"),
    }
}

pub(crate) fn families(setting: Setting, families: &[Arc<Family>]) -> String {
    let part = |family: &Arc<Family>| {
        let ranges = family.symbols().iter().zip(family.ranges().unwrap_or_default());
        let ranges =
            Vec::from_iter(ranges.map(|(symbol, range)| bounds(symbol, &range))).join(", ");
        let lines = [
            ("code", polynomial(family.words(), TERMS + 1)),
            ("shadow", polynomial(family.shadow(), TERMS)),
            ("range", ranges),
        ];
        let lines = lines.iter().filter(|(_, text)| !text.is_empty());
        format!(
            "\n\n{}{}",
            family.name(),
            String::from_iter(lines.map(|(label, text)| format!("\n  {label:8}{text}")))
        )
    };
    match families {
        [] => format!(
            "There is no {setting} self-dual code: every enumerator would have a negative or fractional count."
        ),
        _ => format!("{setting} self-dual codes{}", String::from_iter(families.iter().map(part))),
    }
}

fn heading_json(family: &Family) -> Value {
    let Setting { kind, length, distance } = family.setting();
    let parameter = |(symbol, range): (&String, Option<&RangeInclusive<i64>>)| json!({ "symbol": symbol, "min": range.map(|it| it.start()), "max": range.map(|it| it.end()) });
    let ranges = family.ranges().unwrap_or_default();
    let parameters = family
        .symbols()
        .iter()
        .enumerate()
        .map(|(index, symbol)| parameter((symbol, ranges.get(index))));
    json!({
        "family": family.name(), "type": kind.to_string(), "q": kind.field_order(), "n": length, "d": distance,
        "parameters": Value::from_iter(parameters),
    })
}

pub(crate) fn family_json(family: &Family) -> Value {
    let counts = |terms: Vec<(usize, String)>| {
        Value::from_iter(terms.into_iter().map(|(weight, count)| (weight.to_string(), count)))
    };
    let mut answer = heading_json(family);
    extend(
        &mut answer,
        json!({ "weights": counts(family.words()), "shadow": counts(family.shadow()) }),
    );
    answer
}

/// The fields that name one enumerator.
pub(super) fn json(enumerator: Option<&Enumerator>) -> Value {
    json!(Name::of(enumerator))
}

/// `0-4, 8, 9`, broken into lines that start with `indent` blanks after the first.
fn list(runs: impl IntoIterator<Item = RangeInclusive<i64>>, indent: usize) -> String {
    let mut lines = vec![String::new()];
    for run in runs {
        let item = match run.end() - run.start() {
            0 => format!("{}, ", run.start()),
            1 => format!("{}, {}, ", run.start(), run.end()),
            _ if *run.start() < 0 => format!("{}..{}, ", run.start(), run.end()),
            _ => format!("{}-{}, ", run.start(), run.end()),
        };
        match lines.last_mut().filter(|line| line.len() + item.len() <= WIDTH) {
            Some(line) => *line += &item,
            None => lines.push(item),
        }
    }
    let lines = Vec::from_iter(lines.iter().map(|line| line.trim_end()));
    lines.join(&format!("\n{:indent$}", "")).trim_end_matches(',').into()
}

fn runs(values: &[i64]) -> impl Iterator<Item = RangeInclusive<i64>> {
    values.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..=run[run.len() - 1])
}

/// Sorted enumerators, in the form that `catalogue in-print` reads.
pub(crate) fn compactly(enumerators: &[&Enumerator]) -> Vec<String> {
    let rest = |it: &Enumerator| {
        (it.family().name().to_owned(), it.values().iter().skip(1).copied().collect::<Vec<_>>())
    };
    let line = |run: &[&Enumerator]| {
        let (family, values) = (
            run[0].family(),
            Vec::from_iter(run.iter().filter_map(|it| it.values().first().copied())),
        );
        let others = family.symbols().iter().zip(run[0].values()).skip(1);
        let others =
            String::from_iter(others.map(|(symbol, value)| format!("{symbol} = {value}, ")));
        match family.symbols().first() {
            Some(symbol) => {
                format!("{}  {others}{symbol} = {}", family.name(), list(runs(&values), 4))
            }
            None => family.name().into(),
        }
    };
    enumerators.chunk_by(|a, b| rest(a) == rest(b)).map(line).collect()
}

pub(crate) fn holdings(all: &Holdings) -> String {
    let line = |family: &Family, line: Line| {
        let held = Vec::from_iter(line.held.iter().map(|(value, _)| *value));
        let lists = [
            ("held", list(runs(&held), 12)),
            ("in print", list(runs(&line.in_print), 12)),
            ("missing", list(line.missing, 12)),
        ];
        let lists = lists
            .iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(label, text)| format!("\n  {label:10}{text}"));
        let given = if line.given.is_empty() { String::new() } else { format!("{}, ", line.given) };
        format!(
            "{} with {given}{}{}",
            family.name(),
            bounds(&line.symbol, &line.range),
            String::from_iter(lists)
        )
    };
    let family = |holding: &Holding| {
        let (name, mut lines) = (
            holding.family.name(),
            Vec::from_iter(holding.lines().into_iter().map(|it| line(&holding.family, it))),
        );
        if holding.family.symbols().is_empty() {
            let elsewhere = if holding.in_print.is_empty() { "missing" } else { "in print" };
            lines.push(format!(
                "{name}\n  {}",
                if holding.held.is_empty() { elsewhere } else { "held" }
            ));
        } else if !holding.has_all_lines() {
            lines.push(format!(
                "{name}{}\n  missing",
                if lines.is_empty() { "" } else { " with any other values" }
            ));
        }
        lines.join("\n")
    };
    let setting = |(setting, holdings): (&Setting, &Vec<Holding>)| match &holdings[..] {
        [] => families(*setting, &[]),
        _ => format!(
            "{setting} self-dual codes\n\n{}",
            Vec::from_iter(holdings.iter().map(family)).join("\n\n")
        ),
    };
    Vec::from_iter(all.iter().map(setting)).join("\n\n")
}

pub(crate) fn overview(all: &Holdings) -> String {
    let counts = |holdings: &[Holding]| {
        let printed = holdings
            .iter()
            .flat_map(|it| it.in_print.iter().filter(|values| !it.held.contains_key(*values)));
        (holdings.iter().map(|it| it.held.len()).sum::<usize>(), printed.count())
    };
    let row = |(setting, holdings): (&Setting, &Vec<Holding>)| {
        let ((held, printed), names) =
            (counts(holdings), holdings.iter().map(|it| it.family.name()));
        [
            setting.to_string(),
            held.to_string(),
            printed.to_string(),
            Vec::from_iter(names).join("  "),
        ]
    };
    if all.is_empty() {
        return "The catalogue has no such enumerator. Every search feeds it, and so does `catalogue starter`.".into();
    }
    let held: usize = all.values().map(|holdings| counts(holdings).0).sum();
    let rows = table(["Codes", "Held", "Only in print", "Families"], all.iter().map(row));
    format!("{rows}\n\n{} held. --length gives the values.", words::count(held, "enumerator"))
}

pub(crate) fn holdings_json(all: &Holdings) -> Value {
    let line = |line: Line| {
        let missing = line.missing.iter().map(|gap| json!([gap.start(), gap.end()]));
        json!({ "given": line.given, "symbol": line.symbol, "missing": Value::from_iter(missing) })
    };
    let family = |holding: &Holding| {
        let held =
            holding.held.iter().map(|(values, id)| json!({ "values": values, "first_id": id }));
        let mut answer = heading_json(&holding.family);
        extend(
            &mut answer,
            json!({
                "held": Value::from_iter(held),
                "in_print": holding.in_print,
                "lines": Value::from_iter(holding.lines().into_iter().map(line)),
                "has_all_lines": holding.has_all_lines(),
            }),
        );
        answer
    };
    json!({ "families": Value::from_iter(all.values().flatten().map(family)) })
}
