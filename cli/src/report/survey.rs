//! A survey in words, in JSON, for LaTeX and for the store.

use std::collections::BTreeMap;

use extremal_proto::wire;
use extremal_spaces::survey::{Case, Survey, Verdict};
use extremal_words as words;
use serde_json::{Value, json};

use super::status::table;

/// The width of a paragraph.
const COLUMNS: usize = 100;

/// A survey that has ended or stopped.
pub(crate) struct Findings {
    pub(crate) id: u64,
    pub(crate) survey: Survey,
    /// Of all its cases together.
    pub(crate) classes: u64,
    /// The search of each case that has had one.
    pub(crate) tasks: BTreeMap<usize, u64>,
}

fn title(survey: &Survey) -> String {
    format!("automorphisms of {}", survey.question())
}

fn classes(case: &Case) -> u64 {
    if let Verdict::Occurs(classes) = case.verdict { classes } else { 0 }
}

fn is_open(case: &&Case) -> bool {
    matches!(case.verdict, Verdict::Open(_))
}

fn command(survey: &Survey, case: &Case) -> String {
    survey.question().goal().command(&case.space)
}

/// With their places, and without those that fail a condition: prime orders first.
fn main_cases(survey: &Survey) -> Vec<(usize, &Case)> {
    let cases = survey.cases().iter().enumerate();
    let mut cases =
        Vec::from_iter(cases.filter(|(_, it)| !matches!(it.verdict, Verdict::Fails { .. })));
    cases.sort_by_key(|(_, case)| (case.cycle_type.is_none(), case.order, &case.group));
    cases
}

/// The other cases, by the condition that they fail.
fn failures(survey: &Survey) -> BTreeMap<&'static str, Vec<String>> {
    let mut failures = BTreeMap::<_, Vec<_>>::new();
    for case in survey.cases() {
        if let Verdict::Fails { condition, .. } = case.verdict {
            let in_full = || format!("{} with {}", case.group, case.action());
            failures
                .entry(condition)
                .or_default()
                .push(case.cycle_type.clone().unwrap_or_else(in_full));
        }
    }
    failures
}

/// The group, its action, the verdict, the classes and the price of an open case.
fn row(case: &Case) -> [String; 5] {
    let price = case.core_hours.map_or("unknown".into(), words::roughly);
    [
        case.group.clone(),
        case.action(),
        case.verdict.word().into(),
        if classes(case) > 0 { words::number(&classes(case).into()) } else { String::new() },
        if is_open(&case) { price } else { String::new() },
    ]
}

const HEADING: [&str; 5] = ["Group", "Action", "Verdict", "Classes", "Core-hours needed"];

fn paragraph(text: &str, indent: &str) -> String {
    textwrap::fill(
        text,
        textwrap::Options::new(COLUMNS).initial_indent(indent).subsequent_indent(indent),
    )
}

pub(crate) fn text(Findings { survey, classes, .. }: &Findings) -> String {
    let cases = main_cases(survey);
    let mut parts = vec![words::capitalised(&title(survey))];
    parts.extend(
        (!cases.is_empty()).then(|| table(HEADING, cases.iter().map(|(_, case)| row(case)))),
    );
    let count =
        |(condition, cases): (&str, Vec<String>)| format!("\n  {:4} by {condition}", cases.len());
    let failures = String::from_iter(failures(survey).into_iter().map(count));
    parts.extend(
        (!failures.is_empty()).then(|| format!("Also excluded, as --json lists:{failures}")),
    );
    let open = cases.iter().map(|(_, case)| *case).filter(is_open).map(|case| {
        format!(
            "\n  {}, {}: {}\n    {}",
            case.group,
            case.action(),
            case.reason(),
            command(survey, case)
        )
    });
    let open = String::from_iter(open);
    parts.extend(
        (!open.is_empty()).then(|| format!("Open cases, and what would settle each:{open}")),
    );
    let extent = if survey.is_complete() { "complete" } else { "NOT complete" };
    parts.push(format!(
        "The survey is {extent}.\n\n{}",
        paragraph(&survey.statement(*classes).join(" "), "  ")
    ));
    parts.join("\n\n")
}

pub(crate) fn json(Findings { id, survey, classes: all, tasks }: &Findings) -> Value {
    let case = |(place, case): (usize, &Case)| {
        let is_known = !matches!(case.verdict, Verdict::Open(_) | Verdict::Assumed(_));
        json!({
            "group": case.group,
            "order": case.order,
            "type": case.cycle_type,
            "action": case.action(),
            "flags": case.space.flags().to_string(),
            "verdict": case.verdict.word(),
            "reason": case.reason(),
            "classes": is_known.then(|| classes(case)),
            "core_hours": case.core_hours,
            "command": command(survey, case),
            "task": tasks.get(&place),
        })
    };
    json!({
        "id": id,
        "title": title(survey),
        "command": survey.question().command(),
        "complete": survey.is_complete(),
        "classes": all,
        "groups_up_to_order": survey.examined_order(),
        "statement": survey.statement(*all).join(" "),
        "cases": Value::from_iter(survey.cases().iter().enumerate().map(case)),
    })
}

pub(crate) fn stored(survey: &Survey, tasks: &BTreeMap<usize, u64>, all: u64) -> wire::Survey {
    let case = |(place, case): (usize, &Case)| wire::SurveyCase {
        group: case.group.clone(),
        action: case.action(),
        flags: case.space.flags().to_string(),
        verdict: case.verdict.word().into(),
        reason: case.reason(),
        classes: classes(case),
        core_hours: case.core_hours,
        task: tasks.get(&place).copied(),
    };
    wire::Survey {
        title: title(survey),
        command: survey.question().command(),
        complete: survey.is_complete(),
        classes: all,
        statement: survey.statement(all).join(" "),
        cases: main_cases(survey).into_iter().map(case).collect(),
        ..wire::Survey::default()
    }
}

/// Words that the survey has written itself, with their symbols set as mathematics.
fn for_latex(text: &str) -> String {
    let symbols = [
        ("≥", "$\\geq$"),
        ("σ² = −1", "$\\sigma^2 = -1$"),
        ("σ³ = ω", "$\\sigma^3 = \\omega$"),
        ("v + vσ", "$v + v\\sigma$"),
        ("·", "$\\cdot$"),
        ("⁻", "$^-$"),
    ];
    let word = |word: &str| {
        let (name, mark) = word.split_at(word.trim_end_matches([',', '.']).len());
        let is_group =
            name.starts_with(char::is_uppercase) && name.contains(|c: char| c.is_ascii_digit());
        match is_group && !name.starts_with("GF") || name.contains('^') {
            true => format!("${}${mark}", as_mathematics(name)),
            false => word.into(),
        }
    };
    let text = Vec::from_iter(text.split(' ').map(word)).join(" ");
    let text = symbols.iter().fold(text, |text, (plain, set)| text.replace(plain, set));
    let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip(0..);
    raised
        .fold(text, |text, (digit, value)| text.replace(digit, &format!("$^{value}$")))
        .replace("$$", "{}")
}

/// A group's name, with its numbers as subscripts, or orbit lengths with their exponents.
fn as_mathematics(name: &str) -> String {
    let mut set = String::new();
    let characters = Vec::from_iter(name.chars());
    for run in characters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let run = String::from_iter(run);
        set += &match (run.as_str(), set.chars().last()) {
            ("x", _) => " \\times ".into(),
            (":", _) => " \\rtimes ".into(),
            (_, Some('^')) => format!("{{{run}}}"),
            (_, Some('A'..='Z')) if run.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("_{{{run}}}")
            }
            _ => run,
        };
    }
    set
}

pub(crate) fn latex(Findings { survey, classes, .. }: &Findings) -> String {
    let line =
        |cells: [String; 5]| format!("  {} \\\\\n", cells.map(|cell| for_latex(&cell)).join(" & "));
    let rows = String::from_iter(main_cases(survey).into_iter().map(|(_, case)| line(row(case))));
    let failures = failures(survey)
        .into_iter()
        .map(|(condition, cases)| format!("Excluded by {condition}: {}.", cases.join(", ")));
    let paragraphs = [survey.statement(*classes).join(" ")].into_iter().chain(failures);
    let mut paragraphs = paragraphs.map(|text| paragraph(&for_latex(&text), ""));
    format!(
        "% {}\n{}\n\n\\begin{{tabular}}{{lllrr}}\n  \\hline\n{}  \\hline\n{rows}  \\hline\n\\end{{tabular}}{}",
        survey.question().command(),
        paragraphs.next().unwrap_or_default(),
        line(HEADING.map(String::from)),
        String::from_iter(paragraphs.map(|text| format!("\n\n{text}"))),
    )
}
