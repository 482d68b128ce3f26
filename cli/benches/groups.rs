//! Times `extremal aut` beside nauty and Traces, on one core.
//!
//!     cargo bench --bench extremal -- groups
//!
//! It needs `dreadnaut`, from Debian's `nauty`. The peers are given the graph of the coordinates and
//! the lightest words that span, and the time to list those is left out.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::common::{duration, extremal, header, median, print_row, processor, run};

/// A name, the command that prints the codes, and whether the peers can take them.
const CASES: [(&str, &str, bool); 5] = [
    ("[36,18,8]", "search --aut '1-(36,0)' --min-distance 8 --classify --json", true),
    (
        "Doubly even [32,16]",
        "search --aut '1-(32,0)' --type II --min-distance 1 --classify --json",
        true,
    ),
    ("[66,33,12]", "catalogue export --length 66 --to json", true),
    ("`qr_48`", "build --quadratic-residue 47", true),
    ("`qr_104`", "build --quadratic-residue 103", false),
];
/// A peer is given up after this long.
const PATIENCE: &str = "60";

type Word = u128;

/// Makes `rows` systematic on the first independent ones of `columns`, and returns those.
fn eliminate(rows: &mut [Word], columns: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut pivots = Vec::new();
    for column in columns {
        let rank = pivots.len();
        let Some(found) = rows[rank..].iter().position(|row| row >> column & 1 == 1) else {
            continue;
        };
        rows.swap(rank, rank + found);
        let pivot = rows[rank];
        rows.iter_mut().filter(|row| **row >> column & 1 == 1).for_each(|row| *row ^= pivot);
        rows[rank] = pivot;
        pivots.push(column);
    }
    pivots
}

fn add_sums(sum: Word, (rows, most): (&[Word], u32), heaviest: u32, words: &mut Vec<Word>) {
    for (index, row) in rows.iter().enumerate().filter(|_| most > 0) {
        words.extend(Some(sum ^ row).filter(|word| word.count_ones() <= heaviest));
        add_sums(sum ^ row, (&rows[index + 1..], most - 1), heaviest, words);
    }
}

/// The words of a self-dual code up to the least weight at which they span it.
fn spanning_words(mut rows: Vec<Word>, length: usize) -> Vec<Word> {
    let pivots = eliminate(&mut rows, 0..length);
    let mut other = rows.clone();
    eliminate(&mut other, (0..length).filter(|column| !pivots.contains(column)));
    let up_to = |half: u32| {
        let mut words = Vec::new();
        [&rows, &other].iter().for_each(|rows| add_sums(0, (rows, half), 2 * half, &mut words));
        words.sort_unstable();
        words.dedup();
        words
    };
    let spans = |words: &Vec<Word>| eliminate(&mut words.clone(), 0..length).len() == rows.len();
    (1..).map(up_to).find(spans).expect("all words span")
}

/// The commands for `dreadnaut` that find the group of a code, given in JSON.
fn script(code: &Value) -> Result<String> {
    let rows: Vec<Vec<Word>> = serde_json::from_value(code["generator"].clone())?;
    let length = rows[0].len();
    let pack = |row: &Vec<Word>| row.iter().rfold(0, |word, entry| word << 1 | entry);
    let words = spanning_words(rows.iter().map(pack).collect(), length);
    let mut script = format!("n={} g\n", length + words.len());
    for (vertex, word) in (length..).zip(words) {
        write!(script, "{vertex}:")?;
        (0..length).filter(|i| word >> i & 1 == 1).try_for_each(|i| write!(script, " {i}"))?;
        script.push('\n');
    }
    Ok(script + &format!(". f=[0:{}] x\n", length - 1))
}

/// The seconds of the faster peer. Fails if it finds other group orders than `ours`.
fn peer_seconds(folder: &Path, codes: &[Value], ours: &[Value]) -> Result<f64> {
    let graphs: String = codes.iter().map(script).collect::<Result<_>>()?;
    let time = |mode: &str| {
        std::fs::write(folder.join("graphs"), format!("{mode} -a -m\n{graphs}q\n")).ok()?;
        let line = format!("exec timeout {PATIENCE} dreadnaut < graphs");
        run(Command::new("sh").current_dir(folder).args(["-c", &line])).ok()
    };
    let runs = ["As", "At"].into_iter().filter_map(time);
    let best = runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("no peer finished")?;
    let orders = Vec::from_iter(best.output.split("grpsize=").skip(1));
    ensure!(orders.len() == ours.len(), "the peer has left out a code");
    for (theirs, ours) in orders.iter().zip(ours) {
        let theirs: f64 = theirs.split(';').next().unwrap_or_default().parse()?;
        let ours: f64 = ours["aut_order"].as_str().context("no group order")?.parse()?;
        ensure!((theirs / ours - 1.0).abs() < 1e-9, "the group orders {theirs} and {ours} differ");
    }
    Ok(best.seconds)
}

pub(crate) fn main() -> Result<()> {
    println!("CPU time of the whole process, on one core of: {}", processor());
    header(["Codes", "How many", "Peer's time", "`aut`", "Ratio"]);
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let lines =
        |text: &str| text.lines().map(serde_json::from_str).collect::<Result<Vec<Value>, _>>();
    run(&mut extremal(folder, "catalogue starter"))?;
    for (name, command, has_peer) in CASES {
        std::fs::write(folder.join("found"), run(&mut extremal(folder, command))?.output)?;
        let codes = run(&mut extremal(folder, "convert found --to json"))?.output;
        std::fs::write(folder.join("codes"), &codes)?;
        let ours = median(|| run(&mut extremal(folder, "aut codes --threads 1 --json")))?;
        let codes = lines(&codes)?;
        let peer =
            has_peer.then(|| peer_seconds(folder, &codes, &lines(&ours.output)?)).transpose()?;
        print_row(&[
            name.into(),
            codes.len().to_string(),
            peer.map(duration).unwrap_or_default(),
            duration(ours.seconds),
            peer.map(|peer| format!("{:.0}×", peer / ours.seconds)).unwrap_or_default(),
        ]);
    }
    Ok(())
}
