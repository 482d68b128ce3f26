//! The classes of one snapshot in the order of a result, sorted on the disk.

use std::ops::ControlFlow;

use extremal_proto::wire;
use prost::Message;
use rusqlite::Connection;

use super::classes::{ClassRow, Novelty, RowId};
use super::record::decode;
use super::{Fault, Snapshot, Store, StoreError};

/// About how many bytes of classes are handed on together.
const BATCH_BYTES: usize = 1 << 20;

/// A temporary database, so that no writer of the store waits for a slow reader.
pub(crate) struct Sorted<'a> {
    store: &'a Store,
    connection: Connection,
}

impl Store {
    /// Copies the rows of a snapshot's classes that `select` wants. It may change them.
    pub(crate) fn sorted<E: From<StoreError>>(
        &self,
        snapshot: &Snapshot,
        mut select: impl FnMut(&mut ClassRow) -> Result<bool, E>,
    ) -> Result<Sorted<'_>, E> {
        let census = self.explain(snapshot.record.findings.read_census())?;
        let connection = self.blame(|| {
            // The empty name gives a temporary file.
            let connection = Connection::open("")?;
            connection.execute_batch(
                "PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000; BEGIN;
                 CREATE TABLE found (distance INTEGER, rank BLOB, class BLOB);",
            )?;
            Ok(connection)
        })?;
        let (mut after, mut classes) = (RowId::default(), 0);
        while after < snapshot.last_class_row {
            let mut rows = self.class_rows(snapshot.record.id, after)?;
            after = rows.last().map_or(snapshot.last_class_row, |row| row.id);
            rows.retain(|row| {
                row.id <= snapshot.last_class_row
                    && row.novelty > Novelty::Nothing
                    && census.0.contains_key(&(row.class.distance as usize))
            });
            for mut row in rows {
                classes += u64::from(row.novelty == Novelty::Class);
                if select(&mut row)? {
                    self.blame(|| copy(&connection, row))?;
                }
            }
        }
        if classes != census.classes() {
            self.blame(|| Err(Fault::Changed(snapshot.record.id)))?;
        }
        Ok(Sorted { store: self, connection })
    }
}

fn copy(connection: &Connection, row: ClassRow) -> Result<(), Fault> {
    let ClassRow { key, class, enumerator, .. } = row;
    let (distance, rank) = (class.distance, class.canonical.as_ref().map(wire::Matrix::sort_key));
    let class = wire::StoredClass { class: Some(class), key, enumerator }.encode_to_vec();
    connection
        .prepare_cached("INSERT INTO found VALUES (?, ?, ?)")?
        .execute((distance, rank, class))?;
    Ok(())
}

impl Sorted<'_> {
    /// Hands on the first `most` classes in batches: highest distance first, and then by canonical form.
    pub(crate) fn each_batch(
        &self,
        most: u64,
        mut take: impl FnMut(Vec<wire::StoredClass>) -> ControlFlow<()>,
    ) -> Result<(), StoreError> {
        self.store.blame(|| {
            let mut query =
                self.connection.prepare("SELECT class FROM found ORDER BY distance DESC, rank")?;
            let (mut batch, mut bytes, mut left) = (Vec::new(), 0, most);
            for class in query.query_and_then([], |row| decode::<wire::StoredClass>(row, 0))? {
                let class = class?;
                bytes += class.encoded_len();
                ClassRow::of(class).join(&mut batch);
                // The last class may have more orbits to come.
                if batch.len() as u64 > left {
                    batch.pop();
                    break;
                } else if bytes > BATCH_BYTES && batch.len() > 1 {
                    let last = batch.split_off(batch.len() - 1);
                    (left, bytes) = (left - batch.len() as u64, 0);
                    if take(std::mem::replace(&mut batch, last)).is_break() {
                        return Ok(());
                    }
                }
            }
            if !batch.is_empty() {
                _ = take(batch);
            }
            Ok(())
        })
    }
}

impl Store {
    /// A snapshot's findings with all their classes, unless those take more than `most_bytes`.
    pub(crate) fn whole_findings(
        &self,
        snapshot: &Snapshot,
        most_bytes: usize,
    ) -> Result<Option<wire::Findings>, StoreError> {
        let mut findings = self.explain(snapshot.findings())?;
        let mut bytes = findings.encoded_len();
        let Some(classes) =
            findings.classes_mut().filter(|_| snapshot.last_class_row > RowId::default())
        else {
            return Ok(Some(findings));
        };
        let sorted = self.sorted(snapshot, |row| {
            let shared = if row.novelty == Novelty::Class {
                row.class.encoded_len()
            } else {
                row.class.orbits[0].encoded_len()
            };
            bytes += shared + 1 + prost::length_delimiter_len(shared);
            Ok::<_, StoreError>(bytes <= most_bytes)
        })?;
        if bytes > most_bytes {
            return Ok(None);
        }
        sorted.each_batch(u64::MAX, |batch| {
            classes.extend(batch.into_iter().filter_map(|stored| stored.class));
            ControlFlow::Continue(())
        })?;
        Ok(Some(findings))
    }
}
