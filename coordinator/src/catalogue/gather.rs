//! Takes the codes that searches have stored into the catalogue.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use extremal_codes::Code;
use extremal_spaces::decompose::describe_briefly;
use extremal_spaces::search::Found;
use extremal_tasks::Task;
use num_traits::ToPrimitive;
use rayon::prelude::*;
use rusqlite::{Connection, Row};

use super::filing::{BATCH, encode};
use super::specimen::Specimen;
use super::{Catalogue, Find, Source};
use crate::store::{Fault, StoreError, TaskId};

/// The curator rests at least this long, and four times as long as its last look at the searches
/// took, since a running search is read whole each time.
const REST: Duration = Duration::from_secs(1);

impl Catalogue {
    /// Files the codes that searches have found since the last time, and tells `progress` of each
    /// batch.
    pub fn gather(&self, progress: &dyn Fn(usize)) -> Result<(), StoreError> {
        self.name_older_entries()?;
        self.changed_searches()?.into_iter().try_for_each(|id| self.gather_from(id, progress))
    }

    /// The searches that have not been gathered from since they last changed.
    fn changed_searches(&self) -> Result<Vec<TaskId>, StoreError> {
        let query = "SELECT id FROM progress LEFT JOIN gathered ON task = id
                     WHERE progress.revision IS NOT gathered.revision AND id NOT IN stages ORDER BY id";
        let id = |row: &Row| Ok(TaskId::from(u64::from(row.get::<_, u32>(0)?)));
        self.store.read(|connection| connection.prepare(query)?.query_and_then([], id)?.collect())
    }

    fn gather_from(&self, id: TaskId, progress: &dyn Fn(usize)) -> Result<(), StoreError> {
        let snapshot = self.store.snapshot(id)?;
        let (task, findings) = self.store.explain(snapshot.read())?;
        if let Some((space, tally)) = task.space().zip(findings.tally()).filter(|_| !task.is_list())
        {
            let kept = tally.codes.iter().map(|found| (&found.code, Some(found)));
            let codes = kept.chain(tally.classes.iter().map(|class| (class.member(), None)));
            let new = self.store.read(|connection| unseen(connection, id, codes))?;
            let kernel = self.kernel;
            let measure = |&(code, found): &(&Code, Option<&Found>)| {
                let source = source(&task, snapshot.record.name.clone(), found);
                let description = describe_briefly(space, code);
                let find =
                    Find { description, task: Some(id), ..Find::new(code.clone(), vec![source]) };
                Specimen::measure(find, kernel, &AtomicBool::new(false)).ok()
            };
            for batch in new.chunks(BATCH) {
                self.file(batch.par_iter().filter_map(measure).collect(), |connection| {
                    let mut insert =
                        connection.prepare("INSERT OR IGNORE INTO finds VALUES (?, ?)")?;
                    batch.iter().try_for_each(|(code, _)| {
                        Ok(insert.execute((id.number(), encode(code))).map(drop)?)
                    })
                })?;
                progress(batch.len());
            }
        }
        let note = "INSERT OR REPLACE INTO gathered VALUES (?, ?)";
        self.store
            .transact(|c| Ok(c.execute(note, (id.number(), snapshot.record.revision)).map(drop)?))
    }
}

/// A hunt's limits are left out, so that a code has one source however often the hunt is extended.
fn source(task: &Task, name: Option<String>, found: Option<&Found>) -> Source {
    let Task::Hunt(hunt) = task else {
        let command = match task {
            Task::Search { space, goal } => Some(goal.command(space)),
            _ => None,
        };
        return Source { command, ..Source::new(format!("search: {task}"), name, None) };
    };
    let command = found.and_then(|found| hunt.command(found.position.to_u64()?, found.distance));
    Source {
        command,
        seed: Some(hunt.strategy().seed),
        ..Source::new(format!("hunt: {hunt}"), name, None)
    }
}

fn unseen<'a, T>(
    connection: &Connection,
    id: TaskId,
    codes: impl Iterator<Item = (&'a Code, T)>,
) -> Result<Vec<(&'a Code, T)>, Fault> {
    let mut seen = connection.prepare("SELECT 1 FROM finds WHERE task = ? AND generator = ?")?;
    let mut new = Vec::new();
    for (code, rest) in codes {
        if !seen.exists((id.number(), encode(code)))? {
            new.push((code, rest));
        }
    }
    Ok(new)
}

/// Keeps the catalogue up to date for as long as the process lasts, on one core at most.
pub(crate) fn curate(catalogue: Catalogue) {
    let work = move || loop {
        let (started, filed) = (Instant::now(), std::cell::Cell::new(false));
        let gathered = catalogue.gather(&|_| filed.set(true));
        let rest = if filed.get() { REST } else { REST.max(4 * started.elapsed()) };
        match gathered.and_then(|()| catalogue.examine_some()) {
            Ok(0) => std::thread::sleep(rest),
            Ok(_) => {}
            Err(error) => {
                tracing::warn!("the catalogue is behind: {error}");
                std::thread::sleep(60 * REST);
            }
        }
    };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(extremal_tasks::STACK_BYTES);
    match pool.panic_handler(drop).build() {
        Ok(pool) => pool.spawn(work),
        Err(error) => tracing::warn!("the catalogue is not kept up to date: {error}"),
    }
}
