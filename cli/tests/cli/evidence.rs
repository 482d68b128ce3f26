//! What a result says of its own checks, `--recheck`, and `--fixed-code`.

use serde_json::Value;

use crate::desk::Desk;

/// The name of each sum in a result, with whether it is called independent.
fn sums(result: &Value) -> Vec<(&str, bool)> {
    let sums = result["certificate"]["sums"].as_array().unwrap().iter();
    sums.map(|sum| (sum["name"].as_str().unwrap(), sum["independent"] == true)).collect()
}

#[test]
fn only_independent_sums_are_called_checks() {
    let desk = Desk::new();
    let isodual =
        "search --field 3 --family cyclic --length 10 --duality isodual --scale -1 --classify";
    assert_eq!(sums(&desk.json(isodual)), [("covered", false), ("mass", true)]);
    let text = desk.text(isodual);
    assert!(!text.contains("by formula") && text.contains("NOT an independent check"), "{text}");
    assert_eq!(sums(&desk.json("search --aut '23-(2,2)' --min-distance 12")), [("covered", true)]);
    let tower = desk.json("search --aut '2-(12,0)' --min-distance 8 --classify");
    assert_eq!(sums(&tower), [("covered", false), ("lifts", true), ("mass", true)]);
    let none = desk.json("search --aut '2-(12,0)' --min-distance 10 --classify");
    assert_eq!(sums(&none), [("covered", false), ("mass", false)]);
}

#[test]
fn witnesses_are_a_sample_unless_all_are_asked_for() {
    let desk = Desk::new();
    let witnesses = |flags| {
        let result =
            desk.json(&format!("search --aut '2-(16,0)' --min-distance 8 --type I {flags}"));
        result["certificate"]["witnesses"].clone()
    };
    let sample = witnesses("");
    assert_eq!(
        (&sample["witnessed"], &sample["wrong_share_below"]),
        (&"1000".into(), &0.003.into())
    );
    let all = witnesses("--witnesses all");
    assert_eq!((&all["witnessed"], &all["all"]), (&sample["strikes"], &true.into()));
}

#[test]
fn a_recheck_takes_another_road_and_fails_on_another_answer() {
    let desk = Desk::new();
    for (flags, road) in [
        ("--aut '2-(12,0)' --min-distance 6 --classify", "conjugate"),
        ("--aut '7-(5,1)' --min-distance 8 --classify", "conjugate"),
        ("--field 3 --aut '3-(6,2)' --twist -1 --min-distance 6", "another order"),
    ] {
        let result = desk.json(&format!("search {flags} --recheck"));
        assert!(
            result["certificate"]["recheck"]["road"].as_str().unwrap().contains(road),
            "{flags}"
        );
    }
    desk.refuses("search --family double-circulant --length 12 --recheck", "no second road");
    desk.refuses("search --aut '7-(2,0)' --strategy random --recheck", "exhaustive");

    // The stored result of one search is put in the place of another's.
    let desk = Desk::new();
    let search = "search --aut '11-(2,2)' --min-distance";
    desk.text(&format!("{search} 8"));
    desk.text(&format!("{search} 2"));
    let forge = "UPDATE conclusions
                 SET findings = (SELECT findings FROM conclusions WHERE task = 2) WHERE task = 1";
    rusqlite::Connection::open(desk.path("store.db")).unwrap().execute_batch(forge).unwrap();
    desk.refuses(&format!("{search} 8 --recheck"), "differ in the matches");
}

#[test]
fn the_given_fixed_codes_split_the_matches_between_them() {
    let desk = Desk::new();
    let space = "--aut '2-(10,4)' --min-distance 4";
    let matches = |result: &Value| result["matches"].as_str().unwrap().parse::<u128>().unwrap();
    let list = desk.json(&format!("search {space} --stage fixed-codes"));
    desk.write("all", list.to_string());
    let whole = desk.json(&format!("search {space}"));
    let given = desk.json(&format!("search {space} --fixed-code all"));
    assert_eq!(given["by_distance"], whole["by_distance"]);
    assert!(whole.get("conditional_on_fixed_codes").is_none());
    let codes = list["codes"].as_array().unwrap();
    let half = |codes: &[Value]| {
        desk.write("some", serde_json::json!({ "codes": codes }).to_string());
        desk.json(&format!("search {space} --fixed-code some --classify"))
    };
    let [first, second] = [&codes[..3], &codes[3..]].map(half);
    assert!(matches(&first) > 0 && matches(&second) > 0);
    assert_eq!(matches(&first) + matches(&second), matches(&whole));
    assert_eq!(first["conditional_on_fixed_codes"].as_array().unwrap().len(), 3);
    desk.write("result", first.to_string());
    assert!(desk.text("verify result").contains("CONDITIONAL"));
    assert!(desk.text(&format!("search {space} --fixed-code all")).contains("CONDITIONAL"));
}

#[test]
fn a_fixed_code_that_does_not_fit_is_refused() {
    let desk = Desk::new();
    desk.write("hamming", "11110000\n00111100\n00001111\n01010101\n");
    desk.write("odd", "100000\n010000\n001100\n001011\n");
    desk.write("small", "11110000\n");
    assert_eq!(desk.json("search --aut '2-(8,0)' --fixed-code hamming")["codes"][0]["d"], 4);
    for (flags, cause) in [
        ("--aut '2-(9,0)' --fixed-code hamming", "has length 8"),
        ("--aut '2-(8,0)' --fixed-code small", "lacks the sums over the cycles"),
        ("--aut '4-(8,0)' --fixed-code small", "lacks the sums over the cycles"),
        ("--aut '2-(4,2)' --fixed-code odd", "lacks the all-ones word"),
        ("--aut '2-(4,0)' --fixed-code hamming", "not constant on the cycles"),
        ("--aut '3-(8,0)' --fixed-code small", "not self-orthogonal of dimension 4"),
        ("--aut '2-(8,0)' --duality lcd --fixed-code hamming", "must be self-dual"),
        ("--aut '2-(8,0)' --strategy random --fixed-code hamming", "exhaustive"),
        ("--aut '2-(8,0)' --fixed-code missing", "cannot read"),
    ] {
        desk.refuses(&format!("search {flags}"), cause);
    }
}
