//! How large to cut a job.
//!
//! A worker reports when its slice of time is up, finished or not, so a job that proves too large
//! costs nothing but is split. Sizes only have to keep the jobs few and every slot busy.

use std::time::Duration;

use num_bigint::BigUint;

/// Slices start short, so that the time left is soon known, and grow with the task's age.
const FIRST_SLICE: Duration = Duration::from_millis(100);
const LONGEST_SLICE: Duration = Duration::from_secs(3);
/// A job shorter than this is not worth its transaction.
const SHORTEST_JOB: Duration = Duration::from_millis(50);

/// A job is to bring about this many classes at most, since all else waits while they are stored.
const JOB_CLASSES: f64 = 1000.0;

/// The measure of finished jobs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pace {
    pub(crate) positions: BigUint,
    pub(crate) took: Duration,
    pub(crate) classes: usize,
}

/// The time that a job is given, in a task that has run for `age`. Its classes may come at the rate of
/// the `last` job or, since they come in bursts, at that of `all` jobs.
pub(super) fn slice(age: Duration, last: Option<&Pace>, all: &Pace) -> Duration {
    let slice = (age / 16).clamp(FIRST_SLICE, LONGEST_SLICE);
    let for_classes = |pace: &Pace| pace.took.as_secs_f64() * JOB_CLASSES / pace.classes as f64;
    let seconds =
        last.into_iter().chain([all]).map(for_classes).fold(slice.as_secs_f64(), f64::min);
    Duration::from_secs_f64(seconds).max(SHORTEST_JOB)
}

/// The size of a job that is to last a `slice`, where a slot's `fair` share is what is left for it.
pub(super) fn size(pace: Option<&Pace>, slice: Duration, fair: BigUint) -> BigUint {
    let size = match pace {
        None => fair,
        Some(Pace { positions, took, .. }) => {
            let within = |time: Duration| positions * time.as_micros() / took.as_micros().max(1);
            within(slice).min(fair).max(within(SHORTEST_JOB))
        }
    };
    size.max(1u8.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_is_sized_to_its_slice_at_the_measured_rate() {
        let (slice, plenty) =
            (slice(Duration::from_secs(60), None, &Pace::default()), BigUint::from(10u8).pow(400));
        let pace = |positions: u32, took| Pace { positions: positions.into(), took, classes: 0 };
        let (quick, slow) = (pace(1000, Duration::from_millis(500)), pace(1, slice * 30));
        assert_eq!(size(None, slice, plenty.clone()), plenty);
        assert_eq!(size(Some(&quick), slice, plenty.clone()), 6000u32.into());
        assert_eq!(size(Some(&quick), slice, 400u32.into()), 400u32.into());
        assert_eq!(size(Some(&quick), slice, 20u32.into()), 100u32.into());
        assert_eq!(size(Some(&slow), slice, plenty), 1u32.into());
    }
}
