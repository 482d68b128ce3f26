//! Groups by name, and surveys.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::cluster::{bearer, get};
use crate::desk::{Desk, SLOWLY, refuses};

fn cases<'a>(survey: &'a Value, verdict: &'a str) -> impl Iterator<Item = &'a Value> {
    survey["cases"].as_array().unwrap().iter().filter(move |case| case["verdict"] == verdict)
}

fn texts<'a>(values: impl Iterator<Item = &'a Value>) -> BTreeSet<&'a str> {
    values.flat_map(Value::as_str).collect()
}

#[test]
fn a_group_by_name_is_searched_and_its_result_verifies() {
    let desk = Desk::new();
    let found = desk.json("search --group S3 --length 36 --min-distance 8 --classify --recheck");
    assert!(found["title"].as_str().unwrap().contains("S3 with orbits 6^6"));
    assert_eq!(
        (&found["complete"], &found["certificate"]["recheck"]["agrees"]),
        (&json!(true), &json!(true))
    );
    desk.write("found.json", found.to_string());
    assert!(desk.text("verify found.json").contains("orbits add up"));
    // The published [48,24,12] code is the only one, and its group has these four-groups.
    let found = desk.json("search --group 'C2 x C2' --length 48 --min-distance 12 --classify");
    assert_eq!(
        (&found["matches"], &found["space_size"]),
        (&json!("4018156653772800"), &Value::Null)
    );
    desk.write("found.json", found.to_string());
    desk.text("verify found.json");
    assert!(desk.text("results 1").contains("Certificate"));
    assert!(
        desk.text("search --group Q8 --length 48 --min-distance 12")
            .contains("No code in this space has d ≥ 12")
    );
}

#[test]
fn each_action_is_listed_with_flags_that_work() {
    let desk = Desk::new();
    let output = desk.command("count --group D8 --orbits 4,4,2,2").output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    let listed = Vec::from_iter(message.lines().skip(1));
    assert!(message.contains(&format!("D8 has {} actions", listed.len())), "{message}");
    assert!(
        listed.len() > 1
            && listed.iter().all(|it| desk.json(&format!("count {it}"))["space_size"].is_string())
    );
    assert_eq!(desk.text("count --group C6 --orbits 6^2,3,1"), desk.text("count --cycles 6^2,3,1"));
    assert_eq!(desk.text("count --length 8"), "135\n");
    for (flags, cause) in [
        ("--group A4 --length 50", "cannot act freely"),
        ("--group S3 --orbits 6,4", "no orbit of length 4"),
        ("--group S3 --orbits 2,2", "no faithful action"),
        ("--group S3", "needs --length"),
        ("--orbits 2,2", "belongs to --group"),
        ("--field 3 --cycles 2,1,1 --twist 1,-1", "one for each of the 3"),
    ] {
        desk.refuses(&format!("count {flags}"), cause);
    }
}

#[test]
fn the_group_of_a_code_gives_that_code_back() {
    let desk = Desk::new();
    desk.write("golay", desk.text("build --quadratic-residue 23"));
    let found = desk.json("search --group-of golay");
    assert_eq!((&found["space_size"], &found["codes"][0]["d"]), (&json!("1"), &json!(8)));
    desk.write("found", found.to_string());
    let rows =
        |name| desk.json(&format!("convert {name}"))["generator"].as_array().unwrap().clone();
    let both = json!({ "field": 2, "generator": ([rows("found"), rows("golay")].concat()) });
    desk.write("both", both.to_string());
    assert_eq!(desk.json("distance both")["k"], 12);
}

/// The census goes by recursion on the length, and `aut` finds the types in each group.
#[test]
fn a_survey_finds_the_types_that_the_codes_of_a_census_have() {
    for (length, distance) in [(20, 4), (26, 6)] {
        let desk = Desk::new();
        let survey = desk.json(&format!("survey --length {length} --min-distance {distance}"));
        let census =
            desk.json(&format!("search --length {length} --min-distance {distance} --classify"));
        desk.write("all", census.to_string());
        let groups = desk.text("aut all --json");
        let groups = Vec::from_iter(groups.lines().map(|line| line.parse::<Value>().unwrap()));
        let types = groups.iter().flat_map(|group| group["cycle_types"].as_array().unwrap());
        assert_eq!(texts(cases(&survey, "occurs").map(|case| &case["type"])), texts(types));
        assert_eq!((&survey["complete"], &survey["classes"]), (&json!(true), &census["classes"]));
    }
}

#[test]
fn monomial_and_antilinear_maps_are_cases() {
    let desk = Desk::new();
    let occurring = |survey: &Value| {
        Vec::from_iter(texts(cases(survey, "occurs").map(|it| &it["type"]))).join("; ")
    };
    // M12 has involutions with 0 and 4 fixed points. In its double cover the first have order 4.
    let ternary = desk.json("survey --field 3 --length 12 --min-distance 6");
    assert_eq!(
        occurring(&ternary),
        "11-(1,1); 2-(4,4); 2-(6,0) with σ² = −1; 3-(3,3); 3-(4,0); 5-(2,2)"
    );
    let hexacode =
        desk.json("survey --field 4 --hermitian --length 6 --min-distance 4 --max-order 4");
    assert_eq!(occurring(&hexacode), "2-(2,2); 3-(1,1+1+1); 3-(2,0); 5-(1,1); with conjugation");
    assert!(hexacode["statement"].as_str().unwrap().contains("are not covered"));
    assert_eq!((&ternary["classes"], &hexacode["classes"]), (&json!(1), &json!(1)));
}

#[test]
fn the_groups_that_occur_are_the_subgroups_of_the_one_code() {
    // The [8,4,4] code has the group AGL(3,2).
    let survey = Desk::new().json("survey --length 8 --min-distance 4 --max-order 12");
    let groups =
        Vec::from_iter(texts(cases(&survey, "occurs").map(|case| &case["group"]))).join(" ");
    assert_eq!(groups, "A4 C2 C2xC2 C2xC2xC2 C3 C4 C4xC2 C6 C7 D12 D8 Q8 S3");
    assert_eq!((&survey["complete"], &survey["groups_up_to_order"]), (&json!(true), &json!(12)));
    assert!(survey["statement"].as_str().unwrap().contains("Nothing is claimed of larger groups"));
}

#[test]
fn a_dear_case_is_priced_and_a_later_run_takes_it_up() {
    let desk = Desk::new();
    let survey = "survey --length 22 --min-distance 6";
    let first = desk.json(&format!("{survey} --case-limit 0.000001 {SLOWLY}"));
    assert_eq!(first["complete"], false);
    let open = Vec::from_iter(cases(&first, "open"));
    assert!(!open.is_empty() && open.iter().all(|case| case["core_hours"].as_f64().unwrap() > 0.0));
    assert!(!first["statement"].as_str().unwrap().contains("exactly"));
    assert_eq!(desk.json("status")["surveys"][0]["state"], "stopped");
    let by_hand = desk.json(open[0]["command"].as_str().unwrap().trim_start_matches("extremal "));
    assert_eq!(by_hand["complete"], true);
    let second = desk.json(survey);
    assert_eq!(
        (&second["complete"], &second["classes"], &second["id"]),
        (&json!(true), &json!(1), &first["id"])
    );
    let tasks = desk.json("status")["tasks"].clone();
    assert!(desk.text(&format!("{survey} --latex")).contains("$C_{11}$ & 11-(2,0) & occurs & 1 &"));
    assert_eq!(desk.json("status")["tasks"], tasks);
}

#[test]
fn a_survey_runs_on_a_cluster_and_shows_on_its_dashboard() {
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("");
    let _worker = desk.worker();
    let survey = format!("survey --length 14 --min-distance 4 --coordinator {url}");
    assert_eq!(desk.json(&survey)["complete"], true);
    assert!(desk.text("status").contains("extremal survey --length 14 --min-distance 4"));
    let viewer = bearer(&desk, "viewer_token");
    assert!(get(&url, "/", &viewer).contains("/surveys/1"));
    assert!(get(&url, "/surveys/1", &viewer).contains("7-(2,0)"));
    let token = desk.read_json("store.db.access")["viewer_token"].as_str().unwrap().to_owned();
    refuses(desk.command(&survey).env("EXTREMAL_TOKEN", token), "can only look");
}

#[test]
fn a_survey_refuses_what_it_cannot_state() {
    for (flags, cause) in [
        ("--length 24 --min-distance 8 --assume no-C4", "theorem on binary [72,36,16] codes"),
        ("--length 24 --min-distance best", "needs a distance"),
        ("--length 24 --min-distance 10", "above 8"),
        ("--length 24 --min-distance 8 --max-order 60", "up to order 59"),
        ("--length 10 --min-distance 3 --field 3", "there are no"),
        ("--length 12 --min-distance 4 --field 5", "binary, ternary"),
    ] {
        Desk::new().refuses(&format!("survey {flags}"), cause);
    }
}
