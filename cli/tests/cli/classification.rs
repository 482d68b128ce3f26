//! `search --classify`, and the commands around it.

use serde_json::{Value, json};

use crate::desk::Desk;

fn orders(result: &Value) -> Vec<u64> {
    let order = |code: &Value| code["aut_order"].as_str().unwrap().parse().unwrap();
    let mut orders = Vec::from_iter(result["codes"].as_array().unwrap().iter().map(order));
    orders.sort();
    orders
}

/// The figures follow from the groups of Harada and Munemasa's 41 codes.
#[test]
fn the_extremal_codes_of_length_36_are_classified_and_verified() {
    for (space, matches, groups) in [
        ("--aut '7-(5,1)'", "864360", &[2688, 10752][..]),
        ("--aut '5-(6,6)'", "1980000000", &[80, 240, 240, 12960, 34560]),
        (
            "--aut '3-(12,0)'",
            "186520995682560",
            &[18, 24, 24, 36, 36, 48, 48, 96, 240, 288, 384, 864, 12960],
        ),
        ("--cycles 15,15,3,3", "1440", &[240, 12960]),
        ("--cycles 12,12,6,6", "11520", &[48, 48, 96, 288, 864, 12960]),
    ] {
        let desk = Desk::new();
        let result = desk.json(&format!("search {space} --min-distance 8 --classify"));
        assert_eq!(
            (&result["complete"], &result["matches"], &orders(&result)[..]),
            (&json!(true), &json!(matches), groups)
        );
        assert_eq!(
            desk.pipe("verify - --json", &result.to_string()).matches("\"verified\":true").count(),
            1
        );
    }
}

#[test]
fn symmetry_changes_no_figure() {
    let search = "search --field 3 --aut '5-(4,0)' --min-distance 6 --classify";
    let figures = |flags| {
        let mut result = Desk::new().json(&format!("{search} {flags}"));
        result["certificate"].take();
        result
    };
    assert_eq!(figures(""), figures("--no-symmetry"));
}

#[test]
fn verify_catches_each_false_claim() {
    let desk = Desk::new();
    let honest = desk.json("search --aut '7-(5,1)' --min-distance 8 --classify");
    let forge = |change: &dyn Fn(&mut Value), cause| {
        let mut result = honest.clone();
        change(&mut result);
        desk.write("forged", result.to_string());
        desk.refuses("verify forged", cause);
    };
    forge(&|r| r["codes"][0]["d"] = 10.into(), "its distance is 8, not 10");
    forge(&|r| r["codes"][0]["aut_order"] = "7".into(), "its group has order");
    forge(&|r| r["codes"][1] = r["codes"][0].clone(), "codes 1 and 2 are equivalent");
    forge(
        &|r| {
            r["codes"][0]["generator"][0][35] =
                (1 - r["codes"][0]["generator"][0][35].as_u64().unwrap()).into()
        },
        "code 1",
    );
    forge(
        &|r| r["codes"][1]["description"] = r["codes"][0]["description"].clone(),
        "its description",
    );
    forge(&|r| r["covered"] = "99999999".into(), "the space has");
    forge(&|r| r["matches"] = "1".into(), "does not add up");
    forge(&|r| r["space"]["aut"] = "5-(6,6)".into(), "space_size");
    forge(
        &|r| {
            r.as_object_mut().unwrap().retain(|field, _| !field.starts_with("classes_by"));
            (r["classes"], r["codes"]) = (1.into(), json!([r["codes"][0]]));
        },
        "do not add up to the matches",
    );
}

#[test]
fn aut_gives_the_mathieu_group_and_its_cycle_types() {
    let desk = Desk::new();
    desk.write("golay", desk.text("build --quadratic-residue 23"));
    let group = desk.json("aut golay");
    assert_eq!(group["aut_order"], "244823040");
    let types =
        ["2-(8,8)", "2-(12,0)", "3-(6,6)", "3-(8,0)", "5-(4,4)", "7-(3,3)", "11-(2,2)", "23-(1,1)"];
    assert_eq!(group["cycle_types"], json!(types));
}

#[test]
fn equivalent_says_which_notion_it_used() {
    let desk = Desk::new();
    desk.write("a", "11\n");
    desk.write("b", "12\n");
    let monomial = desk.json("equivalent a b --field 3");
    assert_eq!(
        (&monomial["equivalent"], &monomial["equivalence"]),
        (&json!(true), &json!("monomial equivalence"))
    );
    assert_eq!(
        desk.json("equivalent a b --field 3 --equivalence permutation")["equivalent"],
        false
    );
    desk.refuses("equivalent a b", "give --field");
}

#[test]
fn an_estimate_is_near_the_true_number_of_matches() {
    let estimate = Desk::new()
        .json("estimate --aut '7-(5,1)' --min-distance 8 --threads 1 --probes 40 --time-limit 5m");
    let matches = estimate["matches"]["value"].as_f64().unwrap();
    assert!((0.5..2.0).contains(&(matches / 864_360.0)), "{estimate}");
}
