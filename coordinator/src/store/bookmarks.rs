//! The places in the walks that were stopped.

use extremal_proto::wire;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use prost::Message;
use rusqlite::OptionalExtension;

use super::{Edit, Fault, Store, StoreError, TaskId, WorkerId, decode};
use crate::ranges::Positions;

/// The draws of a hunt are numbered below 2⁶².
fn small(position: &BigUint) -> i64 {
    position.to_i64().unwrap_or(i64::MAX)
}

impl Edit<'_> {
    pub(crate) fn write_bookmark(
        &self,
        (position, worker): (&BigUint, WorkerId),
        bookmark: &wire::Bookmark,
    ) -> Result<(), Fault> {
        let values = (self.id.0, small(position), worker.0, bookmark.encode_to_vec());
        let upsert = "INSERT OR REPLACE INTO bookmarks VALUES (?, ?, ?, ?)";
        Ok(self.connection.execute(upsert, values).map(drop)?)
    }

    /// Deletes the bookmark of a walk that has been counted.
    pub(crate) fn drop_bookmark(&self, position: &BigUint) -> Result<(), Fault> {
        let delete = "DELETE FROM bookmarks WHERE task = ? AND position = ?";
        Ok(self.connection.execute(delete, (self.id.0, small(position))).map(drop)?)
    }
}

impl Store {
    /// The bookmark at the first of `positions`, and the next of them that has one.
    pub(crate) fn bookmark(
        &self,
        id: TaskId,
        positions: &Positions,
    ) -> Result<(Option<wire::Bookmark>, Option<BigUint>), StoreError> {
        let (start, end) = (small(&positions.start), small(&positions.end));
        self.read(|connection| {
            let query = "SELECT position FROM bookmarks
                         WHERE task = ? AND position > ? AND position < ? ORDER BY position";
            let next = connection.query_row(query, (id.0, start, end), |row| row.get(0));
            let mut first = connection
                .prepare_cached("SELECT bookmark FROM bookmarks WHERE task = ? AND position = ?")?;
            let first = first.query_and_then((id.0, start), |row| decode(row, 0))?.next();
            Ok((first.transpose()?, next.optional()?.map(|next: i64| next.cast_unsigned().into())))
        })
    }
}
