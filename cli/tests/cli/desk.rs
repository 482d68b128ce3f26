//! A scratch folder with a store of its own, and processes that end with the test.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_extremal");

/// A search that is made to last by [`SLOWLY`], which leaves time for something to go wrong.
pub(crate) const LONG: &str = "--aut '23-(2,2)' --min-distance 10 --keep 3";
/// With this, a worker takes some 5 s and 48 jobs over any task.
pub(crate) const SLOWLY: &str = "--job-delay 100ms";
/// One that no test outlives.
pub(crate) const ENDLESS: &str = "--aut '13-(4,4)' --min-distance 12 --no-symmetry";

/// The result of [`LONG`] when nothing goes wrong.
pub(crate) static CALM: LazyLock<Value> = LazyLock::new(|| {
    let result = Desk::new().json(&format!("search {LONG}"));
    assert_eq!((&result["complete"], &result["covered"]), (&true.into(), &result["space_size"]));
    result
});

pub(crate) struct Desk {
    folder: TempDir,
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self { folder: TempDir::new().unwrap() }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read_json(&self, name: &str) -> Value {
        serde_json::from_slice(&std::fs::read(self.path(name)).unwrap()).unwrap()
    }

    /// Any program, in this folder and with none of the user's settings.
    pub(crate) fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os() {
            if ["EXTREMAL_", "SLURM_"].iter().any(|start| name.to_string_lossy().starts_with(start))
            {
                command.env_remove(name);
            }
        }
        command.current_dir(self.folder.path()).env("EXTREMAL_STORE", self.path("store.db"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(line).unwrap());
        command
    }

    pub(crate) fn pipe(&self, line: &str, input: &str) -> String {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        assert!(status.success(), "{line}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    pub(crate) fn text(&self, line: &str) -> String {
        self.pipe(line, "")
    }

    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{line} --json"))).unwrap()
    }

    pub(crate) fn refuses(&self, line: &str, cause: &str) {
        refuses(&mut self.command(line), cause);
    }

    pub(crate) fn start(&self, line: &str) -> Process {
        Process::start(&mut self.command(line))
    }

    /// A coordinator on loopback, once it has written its access file.
    pub(crate) fn coordinator(&self, flags: &str) -> (Process, String) {
        let listen = if flags.contains("--listen") { "" } else { "--listen 127.0.0.1:0" };
        let mut process = self.start(&format!("coordinator {listen} {flags}"));
        let url = process.line();
        (process, url)
    }

    pub(crate) fn worker(&self) -> Process {
        self.start("worker --threads 1")
    }

    pub(crate) fn slow_worker(&self) -> Process {
        self.start(&format!("worker --threads 1 {SLOWLY}"))
    }

    /// Waits until task 1 has a status that `holds`.
    pub(crate) fn until(&self, holds: impl Fn(&Value) -> bool) -> Value {
        eventually(|| Some(self.json("status 1")).filter(&holds))
    }

    /// Waits until this many threads hold jobs of task 1, and some of it is stored.
    pub(crate) fn until_busy(&self, threads: u64) {
        self.until(|task| {
            assert_eq!(task["complete"], false, "the search ended before the test could act");
            task["threads"] == threads && task["jobs"] != 0
        });
    }

    /// The results of task 1, once it is complete.
    pub(crate) fn finish(&self) -> Value {
        self.until(|task| task["complete"] == true);
        self.json("results 1")
    }
}

/// Checks that a command fails with one sentence, which names the `cause`.
pub(crate) fn refuses(command: &mut Command, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{command:?}: {message}");
    let last = message.lines().last().unwrap_or_default();
    assert!(last.starts_with("error: ") && last.contains(cause), "{command:?}: {message}");
}

/// The deadline only keeps a broken test from hanging.
pub(crate) fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(outcome) = attempt() {
            return outcome;
        }
        assert!(started.elapsed() < Duration::from_secs(180), "it never happened");
        std::thread::sleep(Duration::from_millis(60));
    }
}

pub(crate) fn block_on<T>(future: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(future)
}

pub(crate) struct Process {
    child: Child,
    log: Arc<Mutex<String>>,
}

impl Process {
    pub(crate) fn start(command: &mut Command) -> Self {
        let mut child = command.spawn().unwrap();
        let (stderr, log) = (child.stderr.take().unwrap(), Arc::<Mutex<String>>::default());
        let written = log.clone();
        std::thread::spawn(move || {
            for line in BufReader::new(stderr).lines().map_while(Result::ok) {
                *written.lock().unwrap() += &(line + "\n");
            }
        });
        Self { child, log }
    }

    /// The first line of its output.
    pub(crate) fn line(&mut self) -> String {
        let mut line = String::new();
        BufReader::new(self.child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(!line.is_empty(), "{}", self.log());
        line.trim().into()
    }

    pub(crate) fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub(crate) fn until_logged(&self, words: &str) {
        eventually(|| self.log().contains(words).then_some(()));
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    /// Waits for its end, and returns its exit code and its output.
    pub(crate) fn end(&mut self) -> (Option<i32>, String) {
        let mut output = String::new();
        self.child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
        (self.child.wait().unwrap().code(), output)
    }
}

/// As `kill -9`.
impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
