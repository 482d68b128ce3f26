//! Classifications with many classes: what a class costs, and whether a store of them slows anything.
//!
//!     cargo bench --bench extremal -- census [short] [long] [million]
//!
//! With no word it runs the first part. A wrong number of classes fails the run.

use std::fs::File;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::common::{
    Coordinator, duration, extremal, header, json, megabytes, print_row, processor, run,
};

/// The flags, the number of classes, and the seconds that the search may take.
pub(crate) type Census = (&'static str, u64, u32);

const SHORT: [Census; 6] = [
    ("--aut '1-(32,0)' --min-distance 1", 3295, 20),
    ("--aut '1-(34,0)' --min-distance 1", 24_147, 120),
    ("--aut '1-(36,0)' --min-distance 8", 41, 300),
    ("--field 3 --aut '1-(24,0)' --min-distance 1", 338, 60),
    ("--field 4 --hermitian --aut '1-(22,0)' --min-distance 8", 422, 600),
    ("--aut '11-(6,0)' --min-distance 12", 5122, 60),
];
const LONG: [Census; 4] = [
    ("--aut '1-(38,0)' --min-distance 8", 2744, 3600),
    ("--aut '1-(40,0)' --type II --min-distance 8", 16_470, 7200),
    ("--field 3 --aut '1-(28,0)' --min-distance 9", 6931, 3600),
    ("--aut '11-(6,6)' --type II --min-distance 12", 63_147, 900),
];

/// The list that the next length starts from.
const ALL_OF_36: Census = ("--aut '1-(36,0)' --min-distance 1", 519_492, 2700);
const ALL_OF_38: &str = "search --aut '1-(38,0)' --min-distance 1 --classify --show 0 --threads 2";

/// Each row starts from the store in `folder`, or else from an empty one.
pub(crate) fn classify(rows: &[Census], folder: Option<&Path>) -> Result<()> {
    header(["`search --classify`", "Classes", "Time on 2 threads", "Memory", "Target"]);
    for &(flags, classes, target) in rows {
        let empty = tempfile::tempdir()?;
        let line = format!("search {flags} --classify --show 0 --threads 2");
        let (result, run) = json(folder.unwrap_or(empty.path()), &line)?;
        let is_right = result["complete"] == true && result["classes"] == classes;
        ensure!(is_right, "{flags} has {} classes", result["classes"]);
        let missed = if run.wall > target.into() { " (missed)" } else { "" };
        print_row(&[
            format!("`{flags}`"),
            classes.to_string(),
            duration(run.wall),
            megabytes(run.bytes),
            format!("{target} s{missed}"),
        ]);
    }
    Ok(())
}

/// Takes one search to a million classes in three steps, and times commands on its store.
fn million() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (folder, mut before) = (folder.path(), 0);
    classify(&[ALL_OF_36], Some(folder))?;
    header(["Classes", "CPU time for each new one", "Memory", "Store, for each"]);
    let stored = || std::fs::metadata(folder.join("store.db")).map(|file| file.len());
    for finds in [10_000, 500_000, 1_000_000] {
        let size = stored()?;
        let (result, run) = json(folder, &format!("{ALL_OF_38} --finds {finds}"))?;
        let classes = result["classes"].as_u64().context("no classes")?;
        let new = classes - std::mem::replace(&mut before, classes);
        print_row(&[
            classes.to_string(),
            duration(run.seconds / new as f64),
            megabytes(run.bytes),
            format!("{} bytes", (stored()? - size) / new),
        ]);
    }
    let id = json(folder, "status")?.0["tasks"][1]["id"].to_string();
    header(["With those stored", "Time", "Memory"]);
    let lines = ["--show 0", "--to plain", "--json"].map(|flags| format!("results {id} {flags}"));
    for line in lines.iter().map(String::as_str).chain(["verify result"]) {
        let file = folder.join(if line.starts_with("results") { "result" } else { "verdict" });
        let clock = Instant::now();
        let ended = extremal(folder, line).stdout(File::create(file)?).spawn()?.wait4()?;
        ensure!(ended.status.success(), "{line} ended with {}", ended.status);
        let seconds = clock.elapsed().as_secs_f64();
        print_row(&[format!("`{line}`"), duration(seconds), megabytes(ended.rusage.maxrss)]);
    }
    time_coordinator(folder, &id)
}

/// The slowest of several tries counts, since the catalogue is filing those classes meanwhile.
fn time_coordinator(folder: &Path, id: &str) -> Result<()> {
    let row = |name: &str, seconds| print_row(&[name.into(), duration(seconds), String::new()]);
    let slowest = |time: &dyn Fn() -> Result<f64>| {
        (0..20).try_fold(0.0, |slowest: f64, _| {
            std::thread::sleep(std::time::Duration::from_millis(100));
            anyhow::Ok(slowest.max(time()?))
        })
    };
    let ask = |coordinator: &Coordinator, line: &str| {
        anyhow::Ok(run(extremal(folder, line).env("EXTREMAL_TOKEN", &coordinator.token))?.wall)
    };
    ask(&Coordinator::start(folder)?, &format!("resume {id}"))?;
    let clock = Instant::now();
    let coordinator = Coordinator::start(folder)?;
    ask(&coordinator, "status")?;
    row("A restart, up to its first `status`", clock.elapsed().as_secs_f64());
    for line in ["status".into(), format!("priority {id} 1")] {
        row(&format!("`{line}`"), slowest(&|| ask(&coordinator, &line))?);
    }
    for page in ["/".into(), format!("/searches/{id}"), "/metrics".into()] {
        row(&format!("`{page}`"), slowest(&|| coordinator.time_page(&page))?);
    }
    Ok(())
}

pub(crate) fn main(words: &[String]) -> Result<()> {
    println!("{}", processor());
    let has = |part: &str| words.iter().any(|word| word == part);
    if words.is_empty() || has("short") {
        classify(&SHORT, None)?;
    }
    if has("long") {
        classify(&LONG, None)?;
    }
    if has("million") { million() } else { Ok(()) }
}
