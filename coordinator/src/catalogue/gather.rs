//! Takes the codes that searches have stored into the catalogue.

use std::cmp::Reverse;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use extremal_codes::Code;
use extremal_proto::{Malformed, wire};
use extremal_spaces::Space;
use extremal_spaces::decompose::describe_briefly;
use extremal_spaces::search::{Class, Found};
use extremal_tasks::{ORDER, Task};
use num_traits::ToPrimitive;
use rayon::prelude::*;
use rusqlite::{Connection, Row};

use super::filing::{BATCH, encode};
use super::specimen::{Form, Known, Specimen};
use super::{Catalogue, Find, Source};
use crate::store::{ClassRow, Fault, Novelty, RowId, Snapshot, StoreError, TaskId};

/// The curator rests at least this long, and four times as long as its last look at the searches
/// took, since the codes that a running one keeps are read whole each time.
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
        let name = &snapshot.record.name;
        let find = |space: &Space, code: &Code, found: Option<&Found>| {
            let sources = vec![source(&task, name.clone(), found)];
            Find {
                description: describe_briefly(space, code),
                task: Some(id),
                ..Find::new(code.clone(), sources)
            }
        };
        let (kernel, stop) = (self.kernel, &AtomicBool::new(false));
        if let Some((space, tally)) = task.space().zip(findings.tally()).filter(|_| !task.is_list())
        {
            let kept = tally.codes.iter().map(|found| (&found.code, found));
            let new = self.store.read(|connection| unseen(connection, id, kept))?;
            for batch in new.chunks(BATCH) {
                let measure = |&(code, found): &(&Code, &Found)| {
                    let known = Known { distance: Some(found.distance), ..Known::default() };
                    Specimen::measure_rest(find(space, code, Some(found)), known, kernel, stop).ok()
                };
                self.file(batch.par_iter().filter_map(measure).collect(), |connection| {
                    let mut insert =
                        connection.prepare("INSERT OR IGNORE INTO finds VALUES (?, ?)")?;
                    batch.iter().try_for_each(|(code, _)| {
                        Ok(insert.execute((id.number(), encode(code))).map(drop)?)
                    })
                })?;
                progress(batch.len());
            }
            self.gather_classes(
                (&snapshot, &task),
                |class| find(space, class.member(), None),
                progress,
            )?;
        }
        let note = "INSERT OR REPLACE INTO gathered VALUES (?, ?)";
        self.store
            .transact(|c| Ok(c.execute(note, (id.number(), snapshot.record.revision)).map(drop)?))
    }

    /// Files the classes in the rows that are new, with what the search has found out about them.
    fn gather_classes(
        &self,
        (snapshot, task): (&Snapshot, &Task),
        find: impl Fn(&Class) -> Find + Sync,
        progress: &dyn Fn(usize),
    ) -> Result<(), StoreError> {
        let (id, kernel) = (snapshot.record.id, self.kernel);
        let census = self.store.explain(snapshot.record.findings.read_census())?;
        let query = "SELECT coalesce(max(last), 0) FROM gathered_classes WHERE task = ?";
        let mut last =
            RowId(self.store.read(|c| Ok(c.query_row(query, [id.number()], |row| row.get(0))?))?);
        // Another version's canonical forms may differ.
        let notion =
            task.space().map(Space::equivalence).filter(|_| snapshot.record.enumeration == ORDER);
        let measure = |row: &ClassRow| {
            let class = row.class.read(task)?;
            let find = find(&class);
            let form = Form { canonical: class.code, aut_order: class.aut_order };
            let enumerator = row.enumerator.as_deref().and_then(|name| name.parse().ok());
            let known = Known {
                distance: Some(class.distance),
                enumerator,
                form: notion.map(|notion| (notion, form)),
            };
            Ok(Specimen::measure_rest(find, known, kernel, &AtomicBool::new(false)).ok())
        };
        while last < snapshot.last_class_row {
            let mut rows = self.store.class_rows(id, last)?;
            rows.retain(|row| row.id <= snapshot.last_class_row);
            let Some(end) = rows.last().map(|row| row.id) else { break };
            rows.retain(|row| census.0.contains_key(&(row.class.distance as usize)));
            for batch in first_of_each_class(rows).chunks(BATCH) {
                let specimens: Result<Vec<_>, Malformed> = batch.par_iter().map(measure).collect();
                let specimens = self.store.explain(specimens)?.into_iter().flatten().collect();
                self.file(specimens, |_| Ok(()))?;
                progress(batch.len());
            }
            // A class that is filed twice is one entry.
            let note = "INSERT OR REPLACE INTO gathered_classes VALUES (?, ?)";
            self.store.transact(|c| Ok(c.execute(note, (id.number(), end.0)).map(drop)?))?;
            last = end;
        }
        Ok(())
    }
}

/// The first orbit of each class that is new in `rows`, in the order of a result. So the entries of a
/// small search do not depend on which job came back first.
fn first_of_each_class(mut rows: Vec<ClassRow>) -> Vec<ClassRow> {
    let key = |matrix: &Option<wire::Matrix>| matrix.as_ref().map(wire::Matrix::sort_key);
    rows.sort_by_cached_key(|ClassRow { class, .. }| {
        (Reverse(class.distance), key(&class.canonical), key(&class.orbits[0].generator))
    });
    rows.dedup_by(|later, first| {
        let is_same = later.class.canonical == first.class.canonical;
        first.novelty = if is_same { first.novelty.max(later.novelty) } else { first.novelty };
        is_same
    });
    rows.retain(|row| row.novelty == Novelty::Class);
    rows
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
