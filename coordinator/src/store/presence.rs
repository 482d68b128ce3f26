//! Notices another host that has the store open and whose locks do not reach here.
//!
//! SQLite relies on locks, which Lustre, BeeGFS and NFS can be mounted to keep to one node. So each
//! process leaves a *card* in a folder beside the store, locks it, and touches it every second. A card
//! that is still being touched, and yet looks unlocked, shows such a mount. Each process leaves its card
//! before it looks, so of two at least one sees the other.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant, SystemTime};

use super::Fault;

const BEAT: Duration = Duration::from_secs(1);
/// A card that is not touched for this long was left by a process that has ended.
const SILENCE: Duration = Duration::from_secs(10);
/// One that is older than this needs no watching, whatever two clocks differ by.
const LONG_AGO: Duration = Duration::from_secs(900);

/// The stores that this process has open. Closing a second handle of a card would unlock it.
static OPEN: Mutex<Vec<Weak<Presence>>> = Mutex::new(Vec::new());
static MADE: AtomicU64 = AtomicU64::new(0);

pub(super) struct Presence {
    folder: PathBuf,
    /// The host's name, and what tells it from another of that name.
    machine: String,
    /// An earlier presence of this process may still be removing its own card.
    number: u64,
    card: Mutex<Card>,
}

struct Card {
    /// There is none in a folder that cannot be written.
    file: Option<File>,
    touched: SystemTime,
}

fn hold<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whose lock it is. Visitors share theirs, so that none takes another's for the owner's.
#[derive(Clone, Copy)]
enum Holder {
    Owner,
    Visitor,
}

/// Takes the kind of lock that SQLite uses. Returns false if another process is in the way.
#[cfg(unix)]
fn lock_as_sqlite(file: &File, holder: Holder) -> bool {
    use rustix::fs::{FlockOperation, fcntl_lock};
    use rustix::io::Errno;
    let operation = match holder {
        Holder::Owner => FlockOperation::NonBlockingLockExclusive,
        Holder::Visitor => FlockOperation::NonBlockingLockShared,
    };
    !matches!(fcntl_lock(file, operation), Err(Errno::AGAIN | Errno::ACCESS))
}

#[cfg(not(unix))]
fn lock_as_sqlite(file: &File, holder: Holder) -> bool {
    match holder {
        Holder::Owner => file.try_lock().is_ok(),
        Holder::Visitor => file.try_lock_shared().is_ok(),
    }
}

impl Presence {
    pub(super) fn at(store: &Path) -> Result<Arc<Self>, Fault> {
        let resolved = store.canonicalize().or_else(|_| {
            let store = std::path::absolute(store)?;
            let folder = store.parent().unwrap_or(&store).canonicalize()?;
            std::io::Result::Ok(folder.join(store.file_name().unwrap_or_default()))
        });
        let folder = resolved.unwrap_or_else(|_| store.into()).with_added_extension("hosts");
        let mut open = hold(&OPEN);
        if let Some(known) = open.iter().filter_map(Weak::upgrade).find(|it| it.folder == folder) {
            return Ok(known);
        }
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
        let host = gethostname::gethostname().to_string_lossy().replace(['/', '@'], "-");
        let machine = format!("{host}@{}@", boot.trim());
        let card = Mutex::new(Card { file: None, touched: SystemTime::UNIX_EPOCH });
        let presence =
            Arc::new(Self { folder, machine, number: MADE.fetch_add(1, Ordering::Relaxed), card });
        presence.confirm()?;
        let weak = Arc::downgrade(&presence);
        open.retain(|other| other.strong_count() > 0);
        open.push(weak.clone());
        std::thread::spawn(move || {
            while weak.upgrade().map(|presence| presence.touch()).is_some() {
                std::thread::sleep(BEAT);
            }
        });
        Ok(presence)
    }

    fn path(&self) -> PathBuf {
        self.folder.join(format!("{}{}-{}", self.machine, std::process::id(), self.number))
    }

    fn announce(&self) -> Result<Option<File>, Fault> {
        // Another process may remove the empty folder in between.
        let make = |_| {
            _ = fs::create_dir(&self.folder);
            File::create(self.path()).ok()
        };
        let Some(card) = (0..3).find_map(make) else { return Ok(None) };
        // A process that looks at the card holds its lock for a moment.
        for _ in (0..100).take_while(|_| !lock_as_sqlite(&card, Holder::Owner)) {
            std::thread::sleep(BEAT / 100);
        }
        let others = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut others = others.map(|entry| entry.path()).filter(|path| *path != self.path());
        if let Err(fault) = others.try_for_each(|other| self.examine(&other, &card)) {
            self.leave();
            return Err(fault);
        }
        Ok(Some(card))
    }

    /// Fails if the card at `path` is in use and its lock does not show. Removes it if it is not in use.
    fn examine(&self, path: &Path, own: &File) -> Result<(), Fault> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (started, mut first) = (Instant::now(), None);
        let patience = if name.starts_with(&self.machine) { Duration::ZERO } else { SILENCE };
        loop {
            // Opening it anew gets past a cache of attributes.
            let Ok(card) = File::open(path) else { return Ok(()) };
            let Ok(touched) = card.metadata().and_then(|it| it.modified()) else { return Ok(()) };
            if !lock_as_sqlite(&card, Holder::Visitor) {
                return Ok(());
            }
            drop(card);
            let age = touched.elapsed().unwrap_or_default();
            if *first.get_or_insert(touched) != touched {
                return Err(Fault::Elsewhere(name.split('@').next().unwrap_or_default().into()));
            } else if started.elapsed() >= patience || age > LONG_AGO {
                // On this machine, only a card that is just being made is unlocked and in use.
                if patience > Duration::ZERO || age > SILENCE {
                    _ = fs::remove_file(path);
                }
                return Ok(());
            }
            _ = own.set_modified(SystemTime::now());
            std::thread::sleep(BEAT / 4);
        }
    }

    /// After a longer gap, only [`Presence::confirm`] makes the card good again.
    fn touch(&self) {
        let mut card = hold(&self.card);
        if is_recent(card.touched) {
            card.touched = SystemTime::now();
            card.file.iter().for_each(|file| _ = file.set_modified(card.touched));
        }
    }

    /// A process that was suspended may have been taken for dead, and must look again.
    pub(super) fn confirm(&self) -> Result<(), Fault> {
        let mut card = hold(&self.card);
        if !is_recent(card.touched) {
            card.file = None;
            *card = Card { file: self.announce()?, touched: SystemTime::now() };
        }
        Ok(())
    }

    fn leave(&self) {
        _ = fs::remove_file(self.path());
        _ = fs::remove_dir(&self.folder);
    }
}

fn is_recent(touched: SystemTime) -> bool {
    touched.elapsed().is_ok_and(|gap| gap < SILENCE / 2)
}

impl Drop for Presence {
    fn drop(&mut self) {
        self.leave();
    }
}

/// Tells other hosts that this process is done with its stores, which saves them a wait. It is for the
/// moment before the process ends.
pub fn leave_stores() {
    hold(&OPEN).iter().filter_map(Weak::upgrade).for_each(|presence| presence.leave());
}
