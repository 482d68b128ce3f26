//! Imports 100,000 inequivalent random codes, and times the commands and pages that read them.
//!
//!     cargo bench --bench extremal -- catalogue

use anyhow::Result;
use extremal_algebra::{Draws, Field};
use extremal_codes::formats::{Format, write};

use crate::common::{
    Coordinator, duration, extremal, json, median, print_header, print_row, processor, run,
};

const ENTRIES: u64 = 100_000;
const PER_FILE: usize = 10_100;
const COMMANDS: [&str; 5] = [
    "best",
    "list",
    "list --length 24 --min-distance 5",
    "list --duality lcd --dim 8",
    "show 54321",
];
const PAGES: [&str; 7] = [
    "/",
    "/searches/1",
    "/best",
    "/codes",
    "/codes?from=99000",
    "/codes?q=2&n=24&k=8",
    "/codes/54321",
];

pub(crate) fn main() -> Result<()> {
    let (folder, mut draws, mut entries, mut seconds) =
        (tempfile::tempdir()?, Draws::new(1), 0, 0.0);
    let folder = folder.path();
    while entries < ENTRIES {
        let code = |i: usize| draws.matrix(Field::binary(), 7 + i % 4, 18 + i % 13);
        std::fs::write(
            folder.join("codes"),
            write(&Vec::from_iter((0..PER_FILE).map(code)), Format::Plain)?,
        )?;
        let (filed, run) = json(folder, "catalogue import codes")?;
        (entries, seconds) = (entries + filed["new"].as_u64().unwrap_or(0), seconds + run.wall);
    }
    run(&mut extremal(folder, "search --aut '7-(5,1)' --min-distance 8 --classify"))?;
    println!("{}\n\n{entries} entries were imported in {}.\n", processor(), duration(seconds));
    print_header(["Command or page", "Time"].map(String::from).into());
    for line in COMMANDS {
        let timed = median(|| run(&mut extremal(folder, &format!("catalogue {line}"))))?;
        print_row(&[format!("`catalogue {line}`"), duration(timed.wall)]);
    }
    let coordinator = Coordinator::start(folder)?;
    for page in PAGES {
        let mut times = (0..9).map(|_| coordinator.time_page(page)).collect::<Result<Vec<_>>>()?;
        times.sort_by(f64::total_cmp);
        print_row(&[format!("`{page}`"), duration(times[times.len() / 2])]);
    }
    Ok(())
}
