//! A worker on 64-bit Arm, under qemu. `.ci/arm` builds it and runs this.

use crate::cluster::metric;
use crate::desk::{Desk, Process, eventually};

#[test]
#[ignore = "needs qemu and a build for Arm"]
fn an_arm_worker_and_an_x86_worker_audit_each_other() {
    let binary = std::env::var("EXTREMAL_FOR_ARM").expect("`.ci/arm` names the build");
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("--audit 1");
    let flags = [&binary, "worker", "--threads", "1", "--host", "arm"];
    let _workers = [desk.worker(), Process::start(desk.program("qemu-aarch64").args(flags))];
    eventually(|| (metric(&desk, &url, "workers") == 2.0).then_some(()));
    assert!(desk.text("status").contains("neon"));
    for line in [
        "search --aut '23-(2,2)' --min-distance 12 --classify",
        "search --aut '2-(12,0)' --min-distance 6 --classify",
        "search --aut '1-(22,0)' --min-distance 1 --classify",
        "search --aut '5-(6,6)' --min-distance 8 --classify",
        "search --field 3 --aut '3-(4,0)' --min-distance 3 --classify",
        "search --field 5 --aut '3-(4,0)' --min-distance 4 --keep 5",
        "search --length 32 --min-distance 8 --strategy neighbours --walks 4 --steps 10",
    ] {
        let shared = desk.json(&format!("{line} --coordinator {url}"));
        assert_eq!(shared, Desk::new().json(line), "{line}");
    }
    assert!(metric(&desk, &url, "audits_total") > 10.0);
    assert_eq!(metric(&desk, &url, "disputes_total"), 0.0);
}
