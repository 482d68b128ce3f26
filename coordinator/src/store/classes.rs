//! The classes of a classification, as rows. They are never all in memory.

use std::collections::BTreeSet;
use std::ops::Range;

use extremal_proto::{Malformed, natural, wire};
use extremal_spaces::search::{Census, ClassKey};
use prost::Message;
use rusqlite::{Connection, Params, Row, params};

use super::accounts::Edit;
use super::record::decode;
use super::{Fault, Store, StoreError, TaskId, WorkerId};

/// The rows that are read in one transaction, which keeps writers waiting.
const PAGE: usize = 2048;

/// Rows are numbered in the order that they came.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RowId(pub(crate) i64);

/// What a row adds to those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Novelty {
    /// Another worker has met the orbit. The row is kept in case that one's results are withdrawn.
    Nothing = 0,
    Orbit = 1,
    Class = 2,
}

/// One orbit of a class, as one worker has met it.
pub(crate) struct ClassRow {
    pub(crate) id: RowId,
    worker: WorkerId,
    pub(crate) novelty: Novelty,
    pub(crate) key: i64,
    /// With that orbit alone.
    pub(crate) class: wire::Class,
    /// `None` if nobody has looked for a name, and empty if none was found.
    pub(crate) enumerator: Option<String>,
}

impl ClassRow {
    fn read(row: &Row) -> Result<Self, Fault> {
        let canonical: wire::Matrix = decode(row, 9)?;
        let has_member = row.get_ref(10)?.as_blob_or_null().map_err(Malformed::new)?.is_some();
        let member = if has_member { decode(row, 10)? } else { canonical.clone() };
        Ok(Self {
            id: RowId(row.get(0)?),
            worker: WorkerId(row.get(2)?),
            key: row.get(3)?,
            novelty: match row.get(4)? {
                2 => Novelty::Class,
                1 => Novelty::Orbit,
                _ => Novelty::Nothing,
            },
            class: wire::Class {
                distance: row.get(5)?,
                aut_order: row.get(6)?,
                canonical: Some(canonical),
                orbits: vec![wire::Orbit { generator: Some(member), size: row.get(7)? }],
            },
            enumerator: row.get(8)?,
        })
    }

    /// Adds its orbit to the last of `classes` if that is its class, and else begins another.
    pub(super) fn join(self, classes: &mut Vec<wire::StoredClass>) {
        let last = classes.last_mut().and_then(|last| last.class.as_mut());
        if let Some(last) = last.filter(|last| last.canonical == self.class.canonical) {
            last.orbits.extend(self.class.orbits);
            last.orbits
                .sort_by_cached_key(|orbit| orbit.generator.as_ref().map(wire::Matrix::sort_key));
        } else {
            let enumerator = self.enumerator.filter(|name| !name.is_empty());
            classes.push(wire::StoredClass { class: Some(self.class), key: self.key, enumerator });
        }
    }

    /// A row that only [`Self::join`] will see.
    pub(super) fn of(stored: wire::StoredClass) -> Self {
        let wire::StoredClass { class, key, enumerator } = stored;
        Self {
            id: RowId(0),
            worker: WorkerId::REFEREE,
            novelty: Novelty::Orbit,
            key,
            class: class.unwrap_or_default(),
            enumerator,
        }
    }
}

fn rows(
    connection: &Connection,
    filter: &str,
    values: impl Params,
) -> Result<Vec<ClassRow>, Fault> {
    let query = format!("SELECT * FROM classes {filter}");
    connection.prepare_cached(&query)?.query_and_then(values, ClassRow::read)?.collect()
}

impl Edit<'_> {
    /// Adds the orbits that `worker` has not met before, and counts those that nobody has.
    pub(crate) fn add_classes(
        &self,
        worker: WorkerId,
        classes: &[wire::StoredClass],
    ) -> Result<(), Fault> {
        if classes.is_empty() {
            return Ok(());
        }
        let mut census = self.census()?;
        for wire::StoredClass { class, key, enumerator } in classes {
            let name = enumerator.as_deref().unwrap_or_default();
            class.iter().try_for_each(|class| {
                self.add_class(worker, (*key, class, Some(name)), &mut census)
            })?;
        }
        self.write_census(&census)
    }

    pub(super) fn add_class(
        &self,
        worker: WorkerId,
        (key, class, enumerator): (i64, &wire::Class, Option<&str>),
        census: &mut Census,
    ) -> Result<(), Fault> {
        let encode = |matrix: &Option<wire::Matrix>| matrix.as_ref().map(Message::encode_to_vec);
        let canonical = encode(&class.canonical);
        let mut earlier = self.connection.prepare_cached(
            "SELECT count(*), total(member IS ?4), total(member IS ?4 AND worker = ?5)
             FROM classes INDEXED BY classes_by_key WHERE task = ?1 AND key = ?2 AND canonical = ?3",
        )?;
        let mut insert = self
            .connection
            .prepare_cached("INSERT INTO classes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
        for orbit in &class.orbits {
            let member =
                encode(&orbit.generator).filter(|member| Some(member) != canonical.as_ref());
            let counts = earlier
                .query_row((self.id.0, key, &canonical, &member, worker.0), |row| row.try_into());
            let (of_class, of_orbit, own): (i64, f64, f64) = counts?;
            let novelty = match of_class {
                _ if own > 0.0 => continue,
                _ if of_orbit > 0.0 => Novelty::Nothing,
                0 => Novelty::Class,
                _ => Novelty::Orbit,
            };
            insert.execute(params![
                self.id.0,
                worker.0,
                key,
                novelty as i64,
                class.distance,
                class.aut_order,
                orbit.size,
                enumerator,
                canonical,
                member,
            ])?;
            if novelty > Novelty::Nothing {
                census.add(
                    class.distance as usize,
                    u64::from(novelty == Novelty::Class),
                    &natural(&orbit.size)?,
                );
            }
        }
        Ok(())
    }

    /// Of all its rows, also those below a best distance that was found later.
    pub(crate) fn census(&self) -> Result<Census, Fault> {
        let mut query = self
            .connection
            .prepare_cached("SELECT distance, classes, mass FROM census WHERE task = ?")?;
        let mut census = Census::default();
        for row in query.query_map([self.id.0], |row| row.try_into())? {
            let (distance, classes, mass): (u32, i64, String) = row?;
            census.add(distance as usize, classes.cast_unsigned(), &natural(&mass)?);
        }
        Ok(census)
    }

    pub(super) fn write_census(&self, census: &Census) -> Result<(), Fault> {
        self.connection
            .prepare_cached("DELETE FROM census WHERE task = ?")?
            .execute([self.id.0])?;
        let mut insert =
            self.connection.prepare_cached("INSERT INTO census VALUES (?, ?, ?, ?)")?;
        for (&distance, stratum) in &census.0 {
            insert.execute((
                self.id.0,
                distance as i64,
                stratum.classes.cast_signed(),
                stratum.mass.to_string(),
            ))?;
        }
        Ok(())
    }

    pub(super) fn last_class_row(&self) -> Result<RowId, Fault> {
        let query = "SELECT coalesce(max(id), 0) FROM classes WHERE task = ?";
        Ok(RowId(self.connection.query_row(query, [self.id.0], |row| row.get(0))?))
    }

    /// Deletes the rows of `worker`. Others' rows of the same classes may then be the first.
    pub(super) fn withdraw_classes(&self, worker: WorkerId) -> Result<(), Fault> {
        let Self { connection, id } = *self;
        let mut delete = connection
            .prepare("DELETE FROM classes WHERE task = ? AND worker = ? RETURNING key")?;
        let keys: BTreeSet<i64> =
            delete.query_map((id.0, worker.0), |row| row.get(0))?.collect::<Result<_, _>>()?;
        for key in keys {
            let others = rows(
                connection,
                "INDEXED BY classes_by_key WHERE task = ? AND key = ?",
                (id.0, key),
            )?;
            connection
                .prepare_cached(
                    "DELETE FROM classes INDEXED BY classes_by_key WHERE task = ? AND key = ?",
                )?
                .execute((id.0, key))?;
            for row in others {
                self.add_class(
                    row.worker,
                    (key, &row.class, row.enumerator.as_deref()),
                    &mut Census::default(),
                )?;
            }
        }
        let mut left = connection.prepare(
            "SELECT distance, novelty = 2, orbit_size FROM classes WHERE task = ? AND novelty > 0",
        )?;
        let mut census = Census::default();
        for row in left.query_map([id.0], |row| row.try_into())? {
            let (distance, is_first, size): (u32, bool, String) = row?;
            census.add(distance as usize, is_first.into(), &natural(&size)?);
        }
        self.write_census(&census)
    }
}

impl Store {
    /// The next rows of a task after the row `after`, if there are any.
    pub(crate) fn class_rows(&self, id: TaskId, after: RowId) -> Result<Vec<ClassRow>, StoreError> {
        let filter = format!(
            "INDEXED BY classes_by_task WHERE task = ? AND id > ? ORDER BY id LIMIT {PAGE}"
        );
        self.read(|connection| rows(connection, &filter, (id.0, after.0)))
    }

    /// The classes with the first of these `keys`, and the key before which they stop, if that is earlier.
    pub(crate) fn classes_with(
        &self,
        id: TaskId,
        keys: Range<ClassKey>,
    ) -> Result<(Vec<wire::StoredClass>, Option<ClassKey>), StoreError> {
        const WITHIN: &str = "INDEXED BY classes_by_key WHERE task = ? AND key >= ? AND key < ?";
        let [start, end] = [keys.start, keys.end].map(ClassKey::number);
        self.read(|connection| {
            let query = format!(
                "SELECT DISTINCT key FROM classes {WITHIN} ORDER BY key LIMIT 1 OFFSET {PAGE}"
            );
            let mut query = connection.prepare_cached(&query)?;
            let stop: Option<i64> =
                query.query_map((id.0, start, end), |row| row.get(0))?.next().transpose()?;
            let filter = format!("{WITHIN} AND novelty > 0 ORDER BY key, canonical");
            let mut classes = Vec::new();
            let rows = rows(connection, &filter, (id.0, start, stop.unwrap_or(end)))?;
            rows.into_iter().for_each(|row| row.join(&mut classes));
            Ok((classes, stop.map(ClassKey::from_number)))
        })
    }
}
