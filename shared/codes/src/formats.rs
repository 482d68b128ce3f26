//! The files that codes come in, read so that each code is also held to the distance that is claimed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use extremal_formats::Claimed;
pub use extremal_formats::{
    Entry, Format, MAX_BYTES, REMARK, ReadError, ReadOptions, WriteError, Writer, text,
    text_reader, write,
};

use crate::Kernel;
use crate::distance::{Bounds, DistanceOptions, DistancePlan};

/// How long the claims of one file are looked into.
const PATIENCE: Duration = Duration::from_secs(1);

/// Reads the codes in a file, at least one. The format and the field come from the content.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Entry>, ReadError> {
    let codes = extremal_formats::read_claimed(bytes, options)?;
    if codes.iter().all(|code| code.distances.is_empty()) {
        return Ok(codes.into_iter().map(|code| code.entry).collect());
    }
    let (stop, kernel) = (&AtomicBool::new(false), Kernel::new(None).unwrap_or(Kernel::PORTABLE));
    std::thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            _ = ended.recv_timeout(PATIENCE);
            stop.store(true, Ordering::Relaxed);
        });
        codes.into_iter().map(|code| hold(code, kernel, stop)).collect()
    })
}

fn hold(claimed: Claimed, kernel: Kernel, stop: &AtomicBool) -> Result<Entry, ReadError> {
    let Claimed { mut entry, distances, .. } = claimed;
    let Some(&(line, distance)) = distances.last() else { return Ok(entry) };
    let mut bounds = Bounds { lower: 0, upper: entry.generator.columns(), witness: None };
    if !stop.load(Ordering::Relaxed) {
        // It runs on this thread alone, so that a reader never decides the size of the thread pool.
        let code = entry.generator.row_space();
        if code.dimension() == 0 {
            return Ok(entry);
        }
        let (plan, mut done) =
            (DistancePlan::new(&code, &DistanceOptions::default(), kernel, stop), 0);
        bounds = plan.bounds(0, None);
        while bounds.lower < bounds.upper && plan.examine(done, &mut bounds.witness, stop).is_some()
        {
            done += 1;
            bounds = plan.bounds(done, bounds.witness.as_ref());
        }
    }
    let Bounds { lower, upper, .. } = bounds;
    if distances.iter().all(|(_, claimed)| !(lower..=upper).contains(claimed)) {
        let found = match () {
            () if lower == upper => format!("d = {upper}"),
            () if upper < distance => format!("d ≤ {upper}"),
            () => format!("d ≥ {lower}"),
        };
        let cause = format!(
            "the file says d = {distance}, but the matrix gives {found}; correct one of them"
        );
        return Err(ReadError::at(line, cause));
    } else if lower < upper {
        entry
            .notes
            .push("a distance that the file states was not confirmed within a second".into());
    }
    Ok(entry)
}
