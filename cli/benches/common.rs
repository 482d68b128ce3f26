//! Runs and times programs, and prints Markdown tables.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

/// A program is run again until it has had this many runs or CPU seconds, and the median counts.
const ENOUGH: (usize, f64) = (21, 1.5);

/// What one run of a program printed and used.
pub(crate) struct Run {
    pub(crate) output: String,
    /// CPU time.
    pub(crate) seconds: f64,
    pub(crate) wall: f64,
    pub(crate) bytes: u64,
}

pub(crate) fn run(command: &mut Command) -> Result<Run> {
    let clock = Instant::now();
    let started = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
    let mut child = started.with_context(|| format!("cannot start {command:?}"))?;
    let mut output = String::new();
    child.stdout.take().expect("it is piped").read_to_string(&mut output)?;
    let ended = child.wait4()?;
    ensure!(ended.status.success(), "{command:?} ended with {}: {output}", ended.status);
    let seconds = (ended.rusage.utime + ended.rusage.stime).as_secs_f64();
    Ok(Run { output, seconds, wall: clock.elapsed().as_secs_f64(), bytes: ended.rusage.maxrss })
}

pub(crate) fn median(mut run: impl FnMut() -> Result<Run>) -> Result<Run> {
    let mut runs: Vec<Run> = Vec::new();
    while runs.len() < ENOUGH.0 && runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH.1 {
        runs.push(run()?);
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(runs.len() / 2))
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds * 1e3 {
        milliseconds @ ..1.0 => format!("{milliseconds:.2} ms"),
        milliseconds @ ..10.0 => format!("{milliseconds:.1} ms"),
        milliseconds @ ..1000.0 => format!("{milliseconds:.0} ms"),
        _ => format!("{seconds:.1} s"),
    }
}

pub(crate) fn processor() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let entry = |name: &str| {
        let mut entries = info.lines().filter_map(|line| line.split_once(':'));
        entries.find(|(key, _)| key.trim() == name).map_or("unknown", |(_, value)| value.trim())
    };
    format!("{} (family {}, model {})", entry("model name"), entry("cpu family"), entry("model"))
}

pub(crate) fn print_header(titles: Vec<String>) {
    print_row(&titles);
    println!("|{}", "---|".repeat(titles.len()));
}

/// Begins another table.
pub(crate) fn header<const N: usize>(titles: [&str; N]) {
    println!();
    print_header(titles.map(String::from).into());
}

pub(crate) fn megabytes(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}

pub(crate) fn print_row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

/// `extremal` with these arguments, in `folder` and with its store there.
pub(crate) fn extremal(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_extremal"));
    command.current_dir(folder).args(shlex::split(line).unwrap_or_default());
    command.env("EXTREMAL_STORE", "store.db").stderr(Stdio::null());
    command
}

pub(crate) fn json(folder: &Path, line: &str) -> Result<(Value, Run)> {
    let run = run(extremal(folder, line).arg("--json"))?;
    Ok((serde_json::from_str(&run.output)?, run))
}

/// A coordinator on loopback, until it is dropped.
pub(crate) struct Coordinator {
    pub(crate) process: Child,
    /// `HOST:PORT`.
    pub(crate) address: String,
    pub(crate) token: String,
}

impl Coordinator {
    pub(crate) fn start(folder: &Path) -> Result<Self> {
        let token = "benchmark".to_owned();
        let mut command = extremal(folder, "coordinator --listen 127.0.0.1:0");
        let (mut process, mut url) =
            (command.env("EXTREMAL_TOKEN", &token).stdout(Stdio::piped()).spawn()?, String::new());
        BufReader::new(process.stdout.as_mut().context("it is piped")?).read_line(&mut url)?;
        Ok(Self { process, address: url.trim().replace("http://", ""), token })
    }

    /// The seconds that it takes to serve `page`.
    pub(crate) fn time_page(&self, page: &str) -> Result<f64> {
        let Self { address, token, .. } = self;
        let (clock, mut stream) = (Instant::now(), TcpStream::connect(address)?);
        let headers =
            format!("Host: {address}\r\nAuthorization: Bearer {token}\r\nConnection: close");
        stream.write_all(format!("GET {page} HTTP/1.1\r\n{headers}\r\n\r\n").as_bytes())?;
        let answer = std::io::read_to_string(stream)?;
        ensure!(answer.starts_with("HTTP/1.1 200"), "{page}: {answer}");
        Ok(clock.elapsed().as_secs_f64())
    }
}

impl Drop for Coordinator {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
