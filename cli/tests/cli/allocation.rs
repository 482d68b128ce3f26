//! `slurm`, against scripts that stand in for Slurm's commands.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::desk::{Desk, ENDLESS, Process, eventually, refuses};

/// Each job is a line of the file `queue`, and starts in the state that the file `state` names.
fn slurm(desk: &Desk, state: &str, flags: &str) -> Command {
    let sbatch = r#"count=$(sed -n 's/.*--array=1-//p'); env > environment; echo "$count" >> asked
        id=$(wc -l < asked); for i in $(seq "$count"); do echo "${id}_$i $id $(cat state)"; done >> queue; echo "$id""#;
    let scancel = r#"sed -i "s/ $2 PENDING/ $2 CANCELLED/" queue"#;
    for (name, script) in [
        ("sbatch", sbatch),
        ("squeue", "cat queue"),
        ("scancel", scancel),
        ("scontrol", "echo '   StdOut=job.out'"),
    ] {
        desk.write(name, format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(desk.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    desk.write("state", state);
    desk.write("queue", "99_1 99 PENDING\n");
    let mut command = desk.command(&format!("slurm --workers 3 {flags}"));
    command.env("PATH", format!("{}:/usr/bin:/bin", desk.path("").display()));
    command
}

fn read(desk: &Desk, name: &str) -> String {
    std::fs::read_to_string(desk.path(name)).unwrap_or_default()
}

const UNTIL_DONE: &str = "--until-done --every 50ms --idle 1s";

#[test]
fn workers_are_replaced_while_there_is_work_and_cancelled_after() {
    let desk = Desk::new();
    let _coordinator = desk.coordinator("");
    desk.text(&format!("submit {ENDLESS}"));
    let mut keeper = Process::start(&mut slurm(&desk, "PENDING", UNTIL_DONE));
    keeper.until_logged("Submitted 3 workers");
    desk.write("next", "99_1 99 PENDING\n1_1 1 TIMEOUT\n1_2 1 RUNNING\n1_3 1 COMPLETED\n");
    std::fs::rename(desk.path("next"), desk.path("queue")).unwrap();
    eventually(|| read(&desk, "queue").contains("2_2").then_some(()));
    desk.text("cancel 1");
    assert_eq!((keeper.end(), &*read(&desk, "asked")), ((Some(0), "1\n2\n".into()), "3\n2\n"));
    let queue = read(&desk, "queue");
    let left = Vec::from_iter(queue.lines().filter(|it| it.ends_with("ING")));
    assert_eq!(left, ["99_1 99 PENDING", "1_2 1 RUNNING"]);
}

#[test]
fn jobs_that_keep_failing_end_it_with_their_last_words() {
    let desk = Desk::new();
    let _coordinator = desk.coordinator("");
    desk.text(&format!("submit {ENDLESS}"));
    desk.write("job.out", "starting\nIllegal instruction\n\n");
    let cause = "job 3_3 ended as FAILED, and job.out ends with `Illegal instruction`";
    refuses(&mut slurm(&desk, "FAILED", UNTIL_DONE), cause);
}

#[test]
fn the_cpus_of_the_allocation_that_it_runs_in_are_not_passed_on() {
    let desk = Desk::new();
    let _coordinator = desk.coordinator("");
    let run = |flags| {
        let output = slurm(&desk, "PENDING", flags).env("SLURM_CPUS_PER_TASK", "5").output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    assert_eq!(run(""), "1\n");
    assert!(!read(&desk, "environment").contains("SLURM_CPUS"));
    assert!(!run("--dry-run").contains("--cpus-per-task"));
    assert!(run("--dry-run --threads 7").contains("--cpus-per-task=7"));
}
