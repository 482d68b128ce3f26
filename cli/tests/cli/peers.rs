//! Other programs that users run with ours. `.ci/run` installs them and runs these tests.

use std::os::unix::fs::{MetadataExt, chown};
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};

use crate::desk::{BINARY, CALM, Desk, ENDLESS, LONG, Process, eventually};

#[test]
#[ignore = "needs GAP with GUAVA"]
fn gap_reads_our_export_and_agrees_on_the_weights() {
    let desk = Desk::new();
    for build in [
        "--quadratic-residue 23",
        "--pless 5",
        "--field 4 --quadratic-residue 11",
        "--field 5 --quadratic-residue 11",
        "--field 8 --quadratic-residue 7",
        "--field 9 --quadratic-residue 7",
    ] {
        desk.write("code", desk.text(&format!("build {build}")));
        desk.write("code.g", desk.text("convert code --to gap"));
        desk.write("ask.g", "Read(\"code.g\");; Print(WeightDistribution(C), \"\\n\"); QUIT;");
        let output = desk.program("gap").args(["-q", "-b", "-A", "ask.g"]).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        let theirs: Vec<u64> =
            serde_json::from_str(&printed[printed.rfind('[').unwrap()..]).unwrap();
        let occurring = theirs.iter().enumerate().filter(|(_, count)| **count > 0);
        let theirs: serde_json::Value =
            occurring.map(|(w, count)| (w.to_string(), count.to_string())).collect();
        assert_eq!(desk.json("weights code")["weights"], theirs, "{build}");
    }
}

/// The user that Slurm and its jobs run as, when the test is run as root.
const NOBODY: u32 = 65534;

/// A one-node Slurm with every listener on loopback.
struct Slurm {
    desk: Desk,
    is_root: bool,
}

impl Slurm {
    fn new() -> Self {
        let desk = Desk::new();
        let is_root = std::fs::metadata(desk.path("")).unwrap().uid() == 0;
        let (folder, host) = (desk.path("").display().to_string(), gethostname::gethostname());
        let host = host.to_str().unwrap().split('.').next().unwrap();
        let lookup = std::net::ToSocketAddrs::to_socket_addrs(&(host, 0)).unwrap();
        assert!(
            lookup.into_iter().all(|address| address.ip().is_loopback()),
            "Slurm would listen beyond loopback"
        );
        let user = if is_root { NOBODY } else { rustix::process::getuid().as_raw() };
        let listeners = [0, 1].map(|_| std::net::TcpListener::bind("127.0.0.1:0").unwrap());
        let [controller, node] = listeners.map(|listener| listener.local_addr().unwrap().port());
        let settings = [
            "ClusterName=test".into(),
            format!("SlurmctldHost={host}(127.0.0.1)\nSlurmctldPort={controller}\nSlurmdPort={node}"),
            format!("SlurmUser={user}\nSlurmdUser={user}\nAuthInfo=socket={folder}munge.sock"),
            "CommunicationParameters=NoInAddrAny,NoCtldInAddrAny".into(),
            "ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none".into(),
            "SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nSlurmdParameters=config_overrides".into(),
            format!("StateSaveLocation={folder}\nSlurmdSpoolDir={folder}"),
            format!("SlurmctldPidFile={folder}controller.pid\nSlurmdPidFile={folder}node.pid"),
            format!("NodeName={host} NodeAddr=127.0.0.1 CPUs=4\nPartitionName=test Nodes=ALL Default=YES\n"),
        ];
        desk.write("slurm.conf", settings.join("\n"));
        desk.write("cgroup.conf", "CgroupPlugin=cgroup/v1\n");
        // The build folder may be closed to that user.
        std::fs::copy(BINARY, desk.path("extremal")).unwrap();
        std::fs::set_permissions(
            desk.path(""),
            std::os::unix::fs::PermissionsExt::from_mode(0o755),
        )
        .unwrap();
        chown(desk.path(""), Some(user), None).unwrap();
        Self { desk, is_root }
    }

    fn command(&self, line: &str) -> Command {
        let words = shlex::split(line).unwrap();
        let mut command = self.desk.program(&words[0]);
        command.args(&words[1..]).env("SLURM_CONF", self.desk.path("slurm.conf"));
        command.env("PATH", "/usr/local/bin:/usr/bin:/bin:/usr/sbin");
        if self.is_root {
            std::os::unix::process::CommandExt::uid(&mut command, NOBODY);
            std::os::unix::process::CommandExt::gid(&mut command, NOBODY);
        }
        command
    }

    fn run(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

#[test]
#[ignore = "needs Slurm and munge"]
fn a_slurm_job_array_finishes_a_search_and_leaves() {
    let slurm = Slurm::new();
    let (desk, folder) = (&slurm.desk, slurm.desk.path("").display().to_string());
    let start = |line: &str| Process::start(&mut slurm.command(line));
    slurm.run(&format!("mungekey -c -k {folder}munge.key"));
    let files = format!(
        "--key-file={folder}munge.key --pid-file={folder}munge.pid --seed-file={folder}munge.seed"
    );
    let _munge = start(&format!("munged -F --socket={folder}munge.sock {files}"));
    eventually(|| desk.path("munge.sock").exists().then_some(()));
    let _daemons = [start("slurmctld -D -c"), start("slurmd -D")];
    eventually(|| {
        slurm.command("sinfo -h -o %t").output().unwrap().stdout.starts_with(b"idle").then_some(())
    });
    let mut coordinator =
        start(&format!("{folder}extremal coordinator --listen 127.0.0.1:0 --tls"));
    let url = coordinator.line();
    assert!(url.starts_with("https://127.0.0.1"));

    desk.text(&format!("submit {LONG} --priority 1"));
    desk.text(&format!("submit {ENDLESS}"));
    let job = slurm.run(&format!(
        "{folder}extremal slurm --workers 2 --idle 2s -- --cpus-per-task=2 --time=10"
    ));
    assert_eq!(desk.finish(), *CALM);
    eventually(|| (desk.json("status 2")["threads"] == 4).then_some(()));
    // The signal that comes before the wall time, and then no more work for the other.
    slurm.run(&format!("scancel --batch --signal=TERM {}_1", job.trim()));
    eventually(|| (desk.json("status 2")["threads"] == 2).then_some(()));
    desk.text("cancel 2");
    eventually(|| slurm.run("squeue -h").is_empty().then_some(()));
    assert_eq!(slurm.run("scontrol show job").matches("JobState=COMPLETED").count(), 2);

    // One worker fills the node, so the other two wait until they are cancelled.
    desk.text(&format!("submit {ENDLESS}"));
    let keep = format!("{folder}extremal slurm --workers 3 --until-done --every 1s --idle 3s");
    let mut keeper = start(&format!("{keep} -- --cpus-per-task=4 --time=10"));
    eventually(|| (desk.json("status 2")["threads"] == 4).then_some(()));
    let name = desk.json("status")["workers"][0]["name"].as_str().unwrap().to_owned();
    let pid = Pid::from_raw(name.rsplit(':').next().unwrap().parse().unwrap()).unwrap();
    kill_process(pid, Signal::TERM).unwrap();
    keeper.until_logged("Submitted 1 worker ");
    desk.text("cancel 2");
    assert_eq!(keeper.end().0, Some(0), "{}", keeper.log());
    assert_eq!(slurm.run("squeue -h -t PENDING"), "");
    eventually(|| slurm.run("squeue -h").is_empty().then_some(()));
}
