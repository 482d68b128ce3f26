//! The lists that a search starts from are tasks of their own.

use serde_json::Value;

use crate::cluster::metric;
use crate::desk::{Desk, SLOWLY, eventually};

const SEARCH: &str = "--aut '2-(8,8)' --min-distance 6 --classify";

fn stages(desk: &Desk) -> Vec<Value> {
    desk.json("status")["stages"].as_array().unwrap().clone()
}

fn calm() -> Value {
    let result = Desk::new().json(&format!("search {SEARCH}"));
    assert_eq!((&result["complete"], &result["classes"]), (&true.into(), &2.into()));
    result
}

#[test]
fn lists_are_stored_once_and_stay_out_of_the_catalogue() {
    let desk = Desk::new();
    let first = desk.json("search --aut '2-(12,0)' --min-distance 6 --classify");
    let lists = stages(&desk);
    assert_eq!(lists.len(), first["certificate"]["stages"].as_array().unwrap().len());
    desk.json("search --aut '2-(12,0)' --min-distance 5 --keep 4");
    assert_eq!(stages(&desk), lists, "the second search needs the same lists");
    desk.json("search --aut '2-(12,0)' --min-distance 6 --type I");
    assert_eq!(stages(&desk).len(), lists.len() + 1, "only the fixed codes depend on the type");
    assert!(!desk.text("status").contains("residues"));
    let short = |desk: &Desk| desk.text("catalogue list --length 12 --json").contains("\"n\":12");
    assert!(!short(&desk));
    desk.json("search --aut '1-(12,0)' --min-distance 3 --classify");
    assert_eq!(stages(&desk).len(), lists.len(), "a user has now asked for that list");
    assert!(short(&desk));
}

#[test]
fn a_stage_is_paused_and_resumed_with_its_search_and_outlives_the_coordinator() {
    let desk = Desk::new();
    let (coordinator, url) = desk.coordinator("");
    desk.text(&format!("submit {SEARCH} --priority 3"));
    let worker = desk.slow_worker();
    let running = || {
        stages(&desk).into_iter().filter(|stage| stage["state"] == "running").collect::<Vec<_>>()
    };
    desk.until(|task| task["awaited"].is_u64() && task["threads"] == 1);
    eventually(|| running().iter().all(|stage| stage["priority"] == 3).then_some(()));
    assert!(desk.text("status").contains("stage: "));
    desk.text("pause 1");
    eventually(|| running().is_empty().then_some(()));
    desk.text("resume 1");
    eventually(|| running().iter().any(|stage| stage["jobs"] != 0).then_some(()));
    drop((coordinator, worker));
    let _coordinator = desk.coordinator(&format!("--listen {url} --audit 1"));
    let _workers = [desk.worker(), desk.start("worker --threads 1 --backend portable")];
    assert_eq!(desk.finish(), calm());
    assert_eq!(metric(&desk, &url, "disputes_total"), 0.0);
}

#[test]
fn a_search_says_when_it_waits_for_a_stage_that_a_user_has_paused() {
    let desk = Desk::new();
    let _coordinator = desk.coordinator("");
    desk.text(&format!("submit {SEARCH}"));
    desk.until(|task| task["awaited"].is_u64());
    desk.text("pause 2");
    desk.until(|task| task["trouble"] == "it waits for task 2, which is paused");
    desk.text("resume 1");
    let _worker = desk.worker();
    assert_eq!(desk.finish(), calm());
}

#[test]
fn a_search_that_is_stopped_within_a_stage_goes_on_there() {
    let desk = Desk::new();
    let stopped = desk.json(&format!("search {SEARCH} {SLOWLY} --time-limit 1s"));
    assert_eq!(stopped["complete"], false);
    assert!(stopped.get("certificate").is_none());
    assert_eq!(desk.json(&format!("search {SEARCH}")), calm());
}

#[test]
fn a_search_and_each_of_its_lists_can_run_in_shards() {
    let desk = Desk::new();
    let in_shards = |command: &str| {
        for shard in 0..2 {
            let result = desk.json(&format!("{command} --shard {shard}/2 --store {shard}.db"));
            desk.write(&shard.to_string(), result.to_string());
        }
        desk.json("merge 0 1")
    };
    let whole = calm();
    let lists = whole["certificate"]["stages"].as_array().unwrap();
    for list in lists {
        let merged = in_shards(list["command"].as_str().unwrap().trim_start_matches("extremal "));
        assert_eq!(
            (&merged["complete"], &merged["classes"]),
            (&true.into(), &list["classes"]),
            "{list}"
        );
    }
    assert_eq!(desk.json(&format!("search {SEARCH}")), whole);
    assert_eq!(stages(&desk), [] as [Value; 0], "every list was in the store");
    assert_eq!(in_shards(&format!("search {SEARCH}")), whole);
}

#[test]
fn finds_stop_a_search_that_can_go_on() {
    let desk = Desk::new();
    let search = "search --aut '23-(2,2)' --min-distance 12";
    let stopped = desk.json(&format!("{search} --finds 3 --threads 1 {SLOWLY}"));
    let matches: u32 = stopped["matches"].as_str().unwrap().parse().unwrap();
    assert!(stopped["complete"] == false && (3..1012).contains(&matches), "{stopped}");
    assert_eq!(stopped["codes"][0]["d"], 12);
    assert_eq!(desk.json(&format!("{search} --finds 3")), stopped);
    assert_eq!(desk.json(search), Desk::new().json(search));
    desk.refuses("search --aut '23-(2,2)' --finds 1", "--min-distance");
}
