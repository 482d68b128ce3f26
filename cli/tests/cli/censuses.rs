//! Classifications with no group, and how their classes are stored, selected and fetched.

use extremal_proto::wire::{self, fetch_reply};
use extremal_proto::{Token, endpoint};
use serde_json::{Value, json};

use crate::desk::{Desk, block_on};

const ALL_OF_24: &str = "--aut '1-(24,0)' --min-distance 1 --classify";

fn codes(result: &Value) -> &[Value] {
    result["codes"].as_array().unwrap()
}

/// The numbers are OEIS A003179, A106163, A105510 and A105686, and Harada and Munemasa's 41.
#[test]
fn the_published_numbers_of_classes_are_found() {
    for (flags, classes) in [
        ("--aut '1-(30,0)' --min-distance 1", 731),
        ("--aut '1-(32,0)' --type II --min-distance 1", 85),
        ("--aut '1-(36,0)' --min-distance 8", 41),
        ("--field 3 --aut '1-(20,0)' --min-distance 1", 24),
        ("--field 4 --hermitian --aut '1-(16,0)' --min-distance 6", 4),
    ] {
        let result = Desk::new().json(&format!("search {flags} --classify --show 0"));
        assert_eq!(
            (&result["complete"], &result["classes"]),
            (&json!(true), &json!(classes)),
            "{flags}"
        );
    }
}

#[test]
fn show_leaves_out_codes_and_no_figure() {
    let desk = Desk::new();
    let mut all = desk.json(&format!("search {ALL_OF_24}"));
    let mut some = desk.json("results 1 --show 3");
    assert_eq!(all["classes_by_distance"], json!({ "2": 25, "4": 28, "6": 1, "8": 1 }));
    assert_eq!((codes(&all).len(), &codes(&all)[..3]), (55, codes(&some)));
    for (result, name) in [(&all, "all"), (&some, "some")] {
        desk.write(name, result.to_string());
        assert_eq!(desk.json(&format!("verify {name}"))["verified"], true);
    }
    assert_eq!(some.as_object_mut().unwrap().remove("shown"), Some(json!(3)));
    (all["codes"], some["codes"]) = (Value::Null, Value::Null);
    assert_eq!(all, some);
    assert!(desk.text("results 1 --show 1").contains("`results 1` prints all 55 codes"));
}

#[test]
fn verify_catches_a_false_table_or_a_missing_code() {
    let desk = Desk::new();
    let honest = desk.json(&format!("search {ALL_OF_24}"));
    let forge = |change: &dyn Fn(&mut Value), cause| {
        let mut result = honest.clone();
        change(&mut result);
        desk.write("forged", result.to_string());
        desk.refuses("verify forged", cause);
    };
    forge(&|r| r["classes_by_distance"]["8"] = 2.into(), "classes_by_distance");
    forge(&|r| r["classes_by_group_order"][0]["classes"] = 2.into(), "classes_by_group_order");
    forge(&|r| r["classes_by_enumerator"][0]["classes"] = 2.into(), "classes_by_enumerator");
    forge(&|r| _ = r["codes"].as_array_mut().unwrap().pop(), "one code for each class");
    forge(&|r| r["classes"] = Value::Null, "no number of them");
    forge(&|r| r["shown"] = 3.into(), "said to be shown");
}

#[test]
fn every_format_has_the_same_codes() {
    let desk = Desk::new();
    desk.write("result", desk.json(&format!("search {ALL_OF_24}")).to_string());
    for format in ["plain", "magma", "gap", "sage", "q-extension", "latex", "json"] {
        let to = format!("--to {format}");
        assert_eq!(
            desk.text(&format!("results 1 {to}")),
            desk.text(&format!("convert result {to}"))
        );
    }
    desk.refuses("results 1 --to matrix-market", "one code");
}

#[test]
fn an_enumerator_selects_the_same_classes_in_a_goal_and_in_a_result() {
    // One search for each way: block by block, by the tower and by recursion.
    for (space, pattern, name) in [
        ("--aut '3-(10,6)' --min-distance 8", "W36,2", "W36,2"),
        ("--aut '2-(18,0)' --min-distance 8", "W36,1", "W36,1"),
        ("--aut '1-(26,0)' --min-distance 4", "W(I,26,4) A4=9", "W(I,26,4) with A4 = 9"),
    ] {
        let desk = Desk::new();
        let all = desk.json(&format!("search {space} --classify"));
        let expected =
            Vec::from_iter(codes(&all).iter().filter(|it| it["enumerator"] == name).cloned());
        assert!((1..codes(&all).len()).contains(&expected.len()), "{space}");
        let selected = desk.json(&format!("results 1 --enumerator '{pattern}'"));
        let sought = desk.json(&format!("search {space} --classify --enumerator '{pattern}'"));
        let counted = desk.json(&format!("search {space} --enumerator '{pattern}'"));
        for result in [&selected, &sought] {
            assert_eq!(
                (codes(result), &result["matches"]),
                (&expected[..], &counted["matches"]),
                "{space}"
            );
            desk.write("result", result.to_string());
            assert_eq!(desk.json("verify result")["verified"], true);
        }
    }
}

#[test]
fn a_hunt_finds_only_the_enumerators_of_its_goal() {
    let desk = Desk::new();
    let hunt = "search --aut '11-(6,2)' --min-distance 12 --strategy random --draws 3000 --keep 0";
    let all = desk.json(hunt);
    let sighting = &all["enumerators"][1];
    let name = sighting["enumerator"].as_str().unwrap();
    let sought = desk.json(&format!("{hunt} --enumerator '{name}'"));
    assert_eq!(
        (&sought["enumerators"], &sought["finds"]),
        (&json!([sighting]), &sighting["finds"])
    );
    desk.refuses(&format!("{hunt} --enumerator 'W68,2 delta=5'"), "no parameter");
    desk.refuses(&format!("{hunt} --enumerator W64,2"), "64");
}

#[test]
fn a_cluster_that_is_restarted_and_shards_give_the_result_of_one_run() {
    let calm = Desk::new().json(&format!("search {ALL_OF_24}"));
    let desk = Desk::new();
    let (coordinator, url) = desk.coordinator("");
    desk.text(&format!("submit {ALL_OF_24}"));
    let worker = desk.start("worker --threads 1 --job-delay 5ms");
    desk.until(|task| task["classes"].is_u64());
    drop((coordinator, worker));
    let _coordinator = desk.coordinator(&format!("--listen {url} --audit 1"));
    let _workers = [desk.worker(), desk.start("worker --threads 1 --backend portable")];
    assert_eq!(desk.finish(), calm);

    let desk = Desk::new();
    for shard in 0..3 {
        let result = desk.json(&format!("search {ALL_OF_24} --shard {shard}/3 --show 0"));
        desk.write(&shard.to_string(), result.to_string());
    }
    assert_eq!(desk.json("merge 0 1 2"), calm);
}

#[test]
fn the_stream_and_the_single_message_have_the_same_classes() {
    let desk = Desk::new();
    desk.text("search --aut '1-(34,0)' --min-distance 1 --classify --show 0");
    let (_coordinator, url) = desk.coordinator("");
    let token = Token::new(desk.read_json("store.db.access")["token"].as_str().unwrap()).unwrap();
    let (mut whole, streamed) = block_on(async {
        let channel = endpoint(&url.replace("http://", ""), None).unwrap().connect_lazy();
        let whole = token.client(channel.clone()).results(wire::TaskId { id: 1 }).await.unwrap();
        let request = wire::FetchRequest { id: 1, ..Default::default() };
        let mut replies = token.archive_client(channel).fetch(request).await.unwrap().into_inner();
        let mut batches = Vec::new();
        while let Some(reply) = replies.message().await.unwrap() {
            if let Some(fetch_reply::Kind::Classes(batch)) = reply.kind {
                batches.push(batch.classes);
            }
        }
        (whole.into_inner().findings.unwrap(), batches)
    });
    assert!(streamed.len() > 1, "they came in one batch");
    let streamed = Vec::from_iter(streamed.concat().into_iter().filter_map(|stored| stored.class));
    assert_eq!(streamed.len(), 24_147);
    assert!(whole.classes_mut().is_some_and(|classes| *classes == streamed));
}

#[test]
fn the_classes_of_an_old_store_become_rows() {
    let search = "search --aut '7-(5,1)' --min-distance 8 --classify";
    let new = Desk::new().json(search);
    for store in [&include_bytes!("stores/2.db")[..], include_bytes!("stores/3.db")] {
        let desk = Desk::new();
        desk.write("store.db", store);
        let old = desk.json("results 1");
        for field in ["codes", "classes", "classes_by_group_order", "classes_by_enumerator"] {
            assert_eq!(old[field], new[field], "{field}");
        }
        assert_eq!(codes(&desk.json("results 1 --show 1")), &codes(&new)[..1]);
    }
}
