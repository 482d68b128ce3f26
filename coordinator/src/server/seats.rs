//! Shares the open files out among the connections, and keeps some for the store.
//!
//! A connection is a *stranger* until a call on it has presented a token. Strangers give way to
//! newcomers, and workers never take the last seats, so the owner can always get in.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;
use tonic::Status;

/// The files for the store's connections, journals and sorts, and for the process itself.
const RESERVE: usize = 64;
/// The seats that workers leave to clients and strangers.
const FOR_CLIENTS: usize = 32;
/// A stranger has at least this long to present a token, and at most that long.
const GRACE: Duration = Duration::from_millis(500);
const PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Seats {
    files: usize,
    room: usize,
    taken: Mutex<Taken>,
}

#[derive(Default)]
struct Taken {
    all: usize,
    workers: usize,
    last: u64,
    /// Oldest first, each with what closes it.
    strangers: BTreeMap<u64, (Instant, CancellationToken)>,
    warned: Option<Instant>,
}

/// One connection's place, until it is dropped.
pub(crate) struct Seat {
    seats: Arc<Seats>,
    number: u64,
    is_workers: Mutex<bool>,
    pub(super) closed: CancellationToken,
    pub(super) is_encrypted: bool,
}

impl Seats {
    /// Raises the limit on open files as far as it goes.
    pub(super) fn new() -> Arc<Self> {
        let files = rlimit::increase_nofile_limit(u64::MAX).unwrap_or(256);
        let files = usize::try_from(files).unwrap_or(usize::MAX);
        Arc::new(Self { files, room: files - RESERVE.min(files / 2), taken: Mutex::default() })
    }

    fn taken(&self) -> MutexGuard<'_, Taken> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn for_workers(&self) -> usize {
        self.room - FOR_CLIENTS.min(self.room / 2)
    }

    /// Closes the strangers that have had their time. Returns whether a seat is free.
    pub(super) fn make_room(&self) -> bool {
        let mut taken = self.taken();
        let is_full = taken.all >= self.room;
        while let Some(oldest) = taken.strangers.first_entry()
            && oldest.get().0.elapsed() >= if is_full { GRACE } else { PATIENCE }
        {
            oldest.remove().1.cancel();
        }
        if is_full {
            self.warn(&mut taken);
        }
        !is_full
    }

    pub(super) fn take(self: &Arc<Self>, is_encrypted: bool) -> Arc<Seat> {
        let (mut taken, closed) = (self.taken(), CancellationToken::new());
        (taken.all, taken.last) = (taken.all + 1, taken.last + 1);
        let number = taken.last;
        taken.strangers.insert(number, (Instant::now(), closed.clone()));
        let (seats, is_workers) = (self.clone(), Mutex::new(false));
        Arc::new(Seat { seats, number, is_workers, closed, is_encrypted })
    }

    /// Logs at most once a minute, and returns the cause.
    fn warn(&self, taken: &mut Taken) -> String {
        let cause = format!(
            "the coordinator may have only {} open files, which is room for {} workers; raise its \
             `ulimit -Hn`, or run fewer workers with more threads each",
            self.files,
            self.for_workers()
        );
        if taken.warned.is_none_or(|then| then.elapsed() > Duration::from_secs(60)) {
            tracing::warn!("connections are turned away: {cause}");
            taken.warned = Some(Instant::now());
        }
        cause
    }
}

impl Seat {
    /// Keeps the connection open from now on, unless it is a worker's and there are too many.
    pub(super) fn confirm(&self, is_for_work: bool) -> Result<(), Status> {
        let mut taken = self.seats.taken();
        let mut is_workers = self.is_workers.lock().unwrap_or_else(PoisonError::into_inner);
        if is_for_work && !*is_workers {
            if taken.workers >= self.seats.for_workers() {
                return Err(Status::unavailable(self.seats.warn(&mut taken)));
            }
            (taken.workers, *is_workers) = (taken.workers + 1, true);
        }
        taken.strangers.remove(&self.number);
        Ok(())
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let mut taken = self.seats.taken();
        taken.all -= 1;
        taken.workers -= usize::from(self.is_workers.get_mut().is_ok_and(|it| *it));
        taken.strangers.remove(&self.number);
    }
}
