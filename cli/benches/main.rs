//! The benchmarks, which print the tables of `docs/performance.md`.
//!
//!     cargo bench --bench extremal -- distance|groups|search|census|load|catalogue [WORDS]

mod catalogue;
mod census;
mod common;
mod distance;
mod groups;
mod load;
mod search;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let (flags, words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word == "--bench");
    // Cargo leaves that flag out when it runs a benchmark as a test.
    if flags.is_empty() {
        return Ok(());
    }
    match words.split_first().map(|(name, words)| (name.as_str(), words)) {
        Some(("distance", words)) => distance::main(words),
        Some(("search", words)) => search::main(words),
        Some(("groups", _)) => groups::main(),
        Some(("census", words)) => census::main(words),
        Some(("load", _)) => load::main(),
        Some(("catalogue", _)) => catalogue::main(),
        _ => bail!(
            "name a benchmark after `--`: distance, groups, search, census, load or catalogue"
        ),
    }
}
