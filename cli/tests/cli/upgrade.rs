//! What a version with `ORDER` 2 has left behind. The files in `stores/` are its own.

use crate::desk::Desk;

fn old_desk() -> Desk {
    let desk = Desk::new();
    desk.write("store.db", include_bytes!("stores/3-even.db"));
    desk
}

#[test]
fn a_finished_search_is_printed_and_not_run_again() {
    let desk = old_desk();
    let search = "search --aut '2-(8,0)' --min-distance 4 --classify";
    let old = desk.json(search);
    assert_eq!(desk.json("status")["tasks"].as_array().unwrap().len(), 2);
    assert_eq!(old["certificate"]["sums"][0]["independent"], false);
    let new = Desk::new().json(search);
    for field in ["complete", "covered", "space_size", "by_distance", "classes", "codes"] {
        assert_eq!(old[field], new[field], "{field}");
    }
}

#[test]
fn an_unfinished_search_stays_readable_and_starts_afresh_beside_it() {
    let desk = old_desk();
    let before = desk.json("results 2");
    assert_eq!((&before["complete"], &before["covered"]), (&false.into(), &"81940256640".into()));
    let search = "search --aut '2-(12,0)' --min-distance 8";
    let mut again = desk.start(search);
    assert!(again.end().1.contains("The search is complete"));
    again.until_logged("It starts afresh as task 3; `results 2`");
    assert_eq!(desk.json("results 3"), Desk::new().json(search));
    assert_eq!(desk.json("results 2"), before);
}

#[test]
fn old_shards_merge_with_each_other_and_not_with_new_ones() {
    let desk = Desk::new();
    let search = "search --aut '2-(8,0)' --min-distance 4";
    desk.write("0", include_str!("stores/3-shard-0.json"));
    desk.write("1", include_str!("stores/3-shard-1.json"));
    desk.write("new", desk.json(&format!("{search} --shard 1/2")).to_string());
    desk.refuses("merge 0 new", "number their work differently");
    let merged = desk.json("merge 0 1");
    assert_eq!(merged["complete"], true);
    assert_eq!(merged["by_distance"], Desk::new().json(search)["by_distance"]);
    assert_eq!(desk.json(search)["certificate"], merged["certificate"]);
}
