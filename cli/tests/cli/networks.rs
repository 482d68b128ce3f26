//! Hosts in network namespaces of their own, with loss and partitions from nftables. No link leads out
//! of them.

use std::process::Command;

use serde_json::Value;

use crate::desk::{BINARY, Desk, Process, eventually};

/// A network and a host name, for as long as its process lives.
struct Host<'a> {
    desk: &'a Desk,
    holder: Process,
}

impl<'a> Host<'a> {
    fn new(desk: &'a Desk, name: &str) -> Self {
        let script = format!("hostname {name} && ip link set lo up && echo up && exec sleep 900");
        let mut holder = Process::start(desk.program("unshare").args(["-nu", "sh", "-c", &script]));
        holder.line();
        let host = Self { desk, holder };
        host.run("nft 'add table inet faults; add chain inet faults in { type filter hook input priority 0; }'");
        host
    }

    fn shell(&self, script: &str) -> Command {
        let (mut command, pid) = (self.desk.program("nsenter"), self.holder.pid().to_string());
        command.args(["-t", &pid, "-n", "-u", "sh", "-c", script, BINARY]);
        command
    }

    fn run(&self, script: &str) -> String {
        let output = self.shell(script).output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn start(&self, line: &str) -> Process {
        Process::start(&mut self.shell(&format!("exec \"$0\" {line}")))
    }

    /// Lays a cable to `other`, which then has the address 10.0.`number`.2.
    fn link(&self, other: &Self, number: u8) {
        let pid = other.holder.pid();
        self.run(&format!("ip link add name to{number} type veth peer name cable netns {pid}"));
        self.run(&format!(
            "ip address add 10.0.{number}.1/24 dev to{number} && ip link set dev to{number} up"
        ));
        other.run(&format!(
            "ip address add 10.0.{number}.2/24 dev cable && ip link set dev cable up"
        ));
        other.run(&format!("ip route add default via 10.0.{number}.1"));
    }

    fn loses(&self, percent: u8) {
        let rule = format!("numgen random mod 101 < {percent} drop");
        self.run(&format!("nft 'flush chain inet faults in; add rule inet faults in {rule}'"));
    }
}

const URL: &str = "--coordinator http://10.0.1.1:7244";

/// Runs a command on two workers that lose packets and are cut off in turns. The coordinator is killed
/// each time that a task ends. Returns the result, and how often that was.
fn in_a_storm(line: &str) -> (Value, usize) {
    let desk = Desk::new();
    let (login, nodes) =
        (Host::new(&desk, "login"), ["node1", "node2"].map(|it| Host::new(&desk, it)));
    (1..).zip(&nodes).for_each(|(number, node)| login.link(node, number));
    let serve = || {
        let mut coordinator =
            login.start("coordinator --listen 0.0.0.0:7244 --lease 1s --audit 0.3");
        coordinator.line();
        coordinator
    };
    let (mut coordinator, mut kills) = (serve(), 0);
    nodes.iter().for_each(|node| node.loses(5));
    let _workers = nodes
        .each_ref()
        .map(|node| node.start(&format!("worker --threads 1 --job-delay 5ms {URL}")));
    eventually(|| {
        (login.run(&format!("\"$0\" status {URL}")).matches("node").count() == 2).then_some(())
    });
    let _client = login.start(&format!("{line} {URL} --json > result.json"));
    let result = loop {
        let result = eventually(|| {
            let printed = std::fs::read(desk.path("result.json")).unwrap_or_default();
            let result = serde_json::from_slice::<Value>(&printed).ok();
            (result.is_some() || coordinator.log().contains("is complete")).then_some(result)
        });
        if let Some(result) = result {
            break result;
        }
        drop(coordinator);
        (coordinator, kills) = (serve(), kills + 1);
        if kills % 2 == 1 {
            let (node, name) = (&nodes[kills / 2 % 2], format!("node{}", kills / 2 % 2 + 1));
            let is_logged = |words: &str| {
                coordinator.log().lines().any(|line| line.contains(&name) && line.contains(words))
            };
            eventually(|| is_logged("has joined").then_some(()));
            node.loses(100);
            login.run(&format!(
                "nft 'add rule inet faults in iifname to{} drop'",
                kills / 2 % 2 + 1
            ));
            eventually(|| is_logged("has left").then_some(()));
            login.run("nft flush chain inet faults in");
            node.loses(5);
        }
    };
    (result, kills)
}

#[test]
#[ignore = "needs root and nftables"]
fn a_search_in_stages_has_the_figures_of_a_calm_run() {
    let line = "search --aut '2-(12,0)' --min-distance 6 --classify";
    let (result, kills) = in_a_storm(line);
    assert_eq!(result, Desk::new().json(line));
    assert!(kills >= 2, "{kills}");
}

#[test]
#[ignore = "needs root and nftables"]
fn a_survey_has_the_figures_of_a_calm_run() {
    let line = "survey --length 14 --min-distance 4";
    let ((result, kills), calm) = (in_a_storm(line), Desk::new().json(line));
    let figures = |survey: &Value| {
        let case = |case: &Value| ["type", "verdict", "classes"].map(|it| case[it].to_string());
        let mut cases = Vec::from_iter(survey["cases"].as_array().unwrap().iter().map(case));
        cases.sort();
        (cases, ["complete", "classes", "statement"].map(|it| survey[it].clone()))
    };
    assert_eq!(figures(&result), figures(&calm));
    assert!(kills >= 2, "{kills}");
}
