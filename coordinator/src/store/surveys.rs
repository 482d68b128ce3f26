//! Where each survey stands, as its client has last said.

use extremal_proto::wire;
use prost::Message;

use super::{Fault, Store, StoreError, decode};

impl Store {
    /// Takes the place of the survey with the same command, and returns its id.
    pub(crate) fn record_survey(&self, survey: &wire::Survey) -> Result<u64, StoreError> {
        self.transact(|connection| {
            let id: i64 = connection.query_row(
                "INSERT INTO surveys (command, survey) VALUES (?, ?)
                 ON CONFLICT (command) DO UPDATE SET survey = excluded.survey RETURNING id",
                (&survey.command, survey.encode_to_vec()),
                |row| row.get(0),
            )?;
            Ok(id.cast_unsigned())
        })
    }

    /// Oldest first.
    pub(crate) fn surveys(&self) -> Result<Vec<wire::Survey>, StoreError> {
        self.read(|connection| {
            let mut query = connection.prepare("SELECT id, survey FROM surveys ORDER BY id")?;
            let surveys = query.query_and_then([], |row| {
                let id = row.get::<_, i64>(0)?.cast_unsigned();
                Ok::<_, Fault>(wire::Survey { id, ..decode(row, 1)? })
            })?;
            surveys.collect()
        })
    }
}
