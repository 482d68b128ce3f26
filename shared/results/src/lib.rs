//! The result of a search or a hunt: the one definition of what `--json` prints.
//!
//! A result is one JSON object. Its [`Head`] is all but its `codes`, which may be millions of
//! [`Entry`]s. So a [`Writer`] and [`read_codes`] take those one at a time, and [`verify`] checks them
//! a few at a time.

mod certificate;
mod count;
mod entry;
mod head;
mod stream;
mod verify;

pub use certificate::{Certificate, Recheck, Side, StageSum, Sum, Witnessed};
pub use count::Count;
pub use entry::{Entry, Name, OtherOrbit};
pub use head::{ByEnumerator, ByGroupOrder, Head, Shard, Sighting};
pub use stream::{ShardWriter, Writer, read_codes, read_head};
pub use verify::{Verified, verify};

/// Why a result cannot be read, or cannot be right.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ResultError {
    /// The file cannot be read.
    #[error("cannot be read ({0})")]
    Io(#[from] std::io::Error),
    /// It is no JSON, or more than one value.
    #[error("is not one JSON value ({0}); save it with --json")]
    Syntax(String),
    /// It is JSON of another shape.
    #[error("is not what `search --json` prints: {0}")]
    Shape(String),
    /// Something that it says is false.
    #[error("is WRONG: {0}")]
    Wrong(String),
}

impl ResultError {
    fn wrong(cause: impl ToString) -> Self {
        Self::Wrong(cause.to_string())
    }
}

impl From<serde_json::Error> for ResultError {
    fn from(error: serde_json::Error) -> Self {
        match error.classify() {
            serde_json::error::Category::Io => Self::Io(error.into()),
            serde_json::error::Category::Data => Self::Shape(error.to_string()),
            _ => Self::Syntax(error.to_string()),
        }
    }
}
