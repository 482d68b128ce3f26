//! `search` and `count` on one machine.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::desk::{CALM, Desk, ENDLESS, LONG, SLOWLY, eventually};

const GOLAY: &str = "search --aut '11-(2,2)' --min-distance 8";

#[test]
fn the_first_search_of_the_readme_finds_the_quadratic_residue_code() {
    let desk = Desk::new();
    let result = desk.json("search --aut '23-(2,2)' --min-distance 12");
    let figures =
        ["space_size", "covered", "complete", "matches", "by_distance"].map(|name| &result[name]);
    assert_eq!(json!(figures), json!(["6153", "6153", true, "1012", {"12": "1012"}]));
    let weights: Value =
        serde_json::from_str(&desk.pipe("weights - --json", &result.to_string())).unwrap();
    assert_eq!(weights["weights"]["12"], "17296");
    let report = desk.text("search --aut '23–(2, 2)' --min-distance extremal");
    assert!(
        report.contains("it covered all 6,153 codes")
            && report.contains("1,012 of them have d ≥ 12"),
        "{report}"
    );
    assert_eq!(desk.json("status")["tasks"].as_array().unwrap().len(), 1, "both spell one task");
}

#[test]
fn every_back_end_and_thread_count_gives_the_same_result() {
    let expected = Desk::new().json(&format!("{GOLAY} --keep 5"));
    for backend in extremal_codes::Backend::supported() {
        assert_eq!(
            Desk::new().json(&format!("{GOLAY} --keep 5 --backend {backend} --threads 3")),
            expected
        );
    }
}

#[test]
fn a_search_resumes_after_ctrl_c_and_kill_9() {
    let (desk, line) = (Desk::new(), format!("search {LONG} {SLOWLY} --threads 1 --json"));
    let jobs = || {
        let status = desk.command("status 1 --json").output().unwrap().stdout;
        serde_json::from_slice::<Value>(&status).ok().and_then(|task| task["jobs"].as_u64())
    };
    let mut first = desk.start(&line);
    eventually(|| jobs().filter(|&jobs| jobs > 0));
    first.signal(Signal::INT);
    let (code, partial) = first.end();
    assert_eq!(code, Some(130));
    assert_eq!(serde_json::from_str::<Value>(&partial).unwrap()["complete"], false);

    let (before, second) = (jobs(), desk.start(&line));
    eventually(|| (jobs() > before).then_some(()));
    assert!(second.log().contains("Resuming task 1"));
    drop(second);
    assert_eq!(desk.json(&format!("search {LONG}")), *CALM);
}

#[test]
fn two_searches_for_one_task_on_one_store_count_each_code_once() {
    let desk = Desk::new();
    for mut search in
        [0, 1].map(|_| desk.start(&format!("search {LONG} {SLOWLY} --threads 1 --json")))
    {
        assert_eq!(serde_json::from_str::<Value>(&search.end().1).unwrap(), *CALM);
    }
}

#[test]
fn a_search_that_runs_out_of_time_is_not_called_complete() {
    let desk = Desk::new();
    assert_eq!(desk.json(&format!("search {ENDLESS} --time-limit 300ms"))["complete"], false);
    assert!(desk.text("results 1").contains("NOT complete"));
}

#[test]
fn an_empty_space_is_complete_and_says_why() {
    let (desk, space) = (Desk::new(), "--field 3 --family cyclic --length 12");
    assert_eq!(desk.json(&format!("count {space}"))["space_size"], "0");
    assert_eq!(desk.json(&format!("search {space}"))["complete"], true);
    assert!(desk.text(&format!("search {space}")).contains("odd characteristic"));
}

#[test]
fn bad_input_is_refused_and_makes_no_store() {
    let desk = Desk::new();
    for (flags, cause) in [
        ("--aut '23-(2,1)'", "even length"),
        ("--aut '23-2,2('", "23-(2,2)"),
        ("--aut '5-(4,0)' --type II", "divisible by 8"),
        ("--aut '1001-(2,0)'", "512"),
        ("--aut '99999999999999999999-(2,0)'", "512"),
        ("--aut '1-(400,0)'", "far too many codes"),
        ("--aut '7-(2,0)' --field 6", "prime power"),
        ("--aut '7-(2,0)' --min-distance -3", "give a number"),
        ("--aut '7-(2,0)' --keep 99999999", "limited"),
        ("--aut '7-(2,0)' --cycles 7,7", "only one"),
        ("--family cyclic", "--length"),
        ("", "--aut"),
    ] {
        desk.refuses(&format!("search {flags}"), cause);
    }
    assert!(!desk.path("store.db").exists());
}

#[test]
fn a_store_that_is_not_ours_or_is_newer_is_refused_and_left_alone() {
    let desk = Desk::new();
    let run = |name, sql| {
        rusqlite::Connection::open(desk.path(name)).unwrap().execute_batch(sql).unwrap()
    };
    desk.write("thesis.tex", "\\documentclass{article}\n".repeat(50));
    run("other.db", "CREATE TABLE tasks (x)");
    desk.text(&format!("{GOLAY} --store newer.db"));
    run("newer.db", "PRAGMA user_version = 99");
    for (name, cause) in [
        ("thesis.tex", "not an extremal store"),
        ("other.db", "not an extremal store"),
        ("newer.db", "upgrade extremal"),
    ] {
        let before = std::fs::read(desk.path(name)).unwrap();
        desk.refuses(&format!("{GOLAY} --store {name}"), cause);
        assert_eq!(std::fs::read(desk.path(name)).unwrap(), before);
    }
}

#[test]
fn a_search_that_would_take_years_says_so() {
    for space in
        ["--aut '1-(48,0)' --min-distance 1 --classify", "--aut '3-(24,0)' --min-distance 14"]
    {
        let desk = Desk::new();
        let search = desk.start(&format!("search {space} --threads 1"));
        search.until_logged("years of one core's time");
    }
}
