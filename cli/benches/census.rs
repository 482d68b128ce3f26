//! Classifications with many classes: what a class costs, and whether a store of them slows anything.
//!
//!     cargo bench --bench extremal -- census [long]
//!
//! `long` adds the rows that take more than a minute. A wrong number of classes fails the run.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

use crate::common::{
    Coordinator, duration, extremal, json, print_header, print_row, processor, run,
};

/// The flags, the number of classes, and the seconds that the search may take.
type Census = (&'static str, u64, u32);

const SHORT: [Census; 6] = [
    ("--aut '1-(32,0)' --min-distance 1", 3295, 20),
    ("--aut '1-(34,0)' --min-distance 1", 24_147, 120),
    ("--aut '1-(36,0)' --min-distance 8", 41, 300),
    ("--field 3 --aut '1-(24,0)' --min-distance 1", 338, 60),
    ("--field 4 --hermitian --aut '1-(22,0)' --min-distance 8", 422, 600),
    ("--aut '11-(6,0)' --min-distance 12", 5122, 60),
];
const LONG: [Census; 5] = [
    ("--aut '1-(36,0)' --min-distance 1", 519_492, 2700),
    ("--aut '1-(38,0)' --min-distance 8", 2744, 3600),
    ("--aut '1-(40,0)' --type II --min-distance 8", 16_470, 7200),
    ("--field 3 --aut '1-(28,0)' --min-distance 9", 6931, 3600),
    ("--aut '11-(6,6)' --type II --min-distance 12", 63_147, 900),
];

fn megabytes(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}

/// Times commands on the store in `folder`, whose first task is a classification.
fn time_commands(folder: &Path) -> Result<()> {
    println!();
    print_header(["On the store with the most classes", "Time", "Memory"].map(String::from).into());
    for line in ["results 1 --show 0", "results 1 --to plain", "results 1 --json", "verify result"]
    {
        let file = if line.starts_with("results") { "result" } else { "verdict" };
        let output = Stdio::from(std::fs::File::create(folder.join(file))?);
        let clock = Instant::now();
        let ended = extremal(folder, line).stdout(output).spawn()?.wait4()?;
        ensure!(ended.status.success(), "{line} ended with {}", ended.status);
        let seconds = clock.elapsed().as_secs_f64();
        print_row(&[format!("`{line}`"), duration(seconds), megabytes(ended.rusage.maxrss)]);
    }
    let row = |name: &str, clock: Instant| {
        print_row(&[name.into(), duration(clock.elapsed().as_secs_f64()), String::new()]);
    };
    let clock = Instant::now();
    let coordinator = Coordinator::start(folder)?;
    row("Starting a coordinator", clock);
    let Coordinator { address, token, .. } = &coordinator;
    run(extremal(folder, "submit --aut '1-(44,0)' --min-distance 1 --name next")
        .env("EXTREMAL_TOKEN", token))?;
    let status = run(extremal(folder, "status --json").env("EXTREMAL_TOKEN", token))?.output;
    let next = serde_json::from_str::<serde_json::Value>(&status)?["tasks"][1]["id"].to_string();
    for (name, line) in
        [("`status`", "status".into()), ("`priority`", format!("priority {next} 1"))]
    {
        let clock = Instant::now();
        run(extremal(folder, &line).env("EXTREMAL_TOKEN", token))?;
        row(name, clock);
    }
    for page in ["/", "/searches/1", "/metrics"] {
        let (clock, mut stream) = (Instant::now(), TcpStream::connect(address)?);
        write!(
            stream,
            "GET {page} HTTP/1.0\r\nHost: {address}\r\nAuthorization: Bearer {token}\r\n\r\n"
        )?;
        let lines = BufReader::new(stream).lines().collect::<Result<Vec<_>, _>>()?;
        ensure!(lines.first().is_some_and(|line| line.contains(" 200 ")), "{page} is not served");
        row(&format!("`{page}`"), clock);
    }
    Ok(())
}

pub(crate) fn main(words: &[String]) -> Result<()> {
    println!("{}\n", processor());
    let titles = [
        "`search --classify`",
        "Classes",
        "Time on 2 threads",
        "CPU time a class",
        "Memory",
        "Target",
    ];
    print_header(titles.map(String::from).into());
    let long = LONG.into_iter().filter(|_| words.iter().any(|word| word == "long"));
    let mut largest = (0, tempfile::tempdir()?);
    for (flags, classes, target) in SHORT.into_iter().chain(long) {
        let folder = tempfile::tempdir()?;
        let (result, run) =
            json(folder.path(), &format!("search {flags} --classify --show 0 --threads 2"))?;
        let is_right = result["complete"] == true && result["classes"] == classes;
        ensure!(is_right, "{flags} has {} classes", result["classes"]);
        let missed = if run.wall > target.into() { " (missed)" } else { "" };
        print_row(&[
            format!("`{flags}`"),
            classes.to_string(),
            duration(run.wall),
            duration(run.seconds / classes as f64),
            megabytes(run.bytes),
            format!("{target} s{missed}"),
        ]);
        if classes > largest.0 {
            largest = (classes, folder);
        }
    }
    time_commands(largest.1.path())
}
