//! The gRPC contract in `extremal.proto`, and the way to and from the types of the mathematics.

mod access;
mod bookmark;
mod classes;
mod evidence;
mod findings;
mod haul;
mod retries;
mod survey;
mod tally;
mod task;
mod values;

pub use access::{ArchiveClient, Client, TLS_NAME, Token, TokenError, endpoint};
pub use classes::{read_census, write_census};
pub use retries::{Retries, cause, is_refusal};
pub use values::{Malformed, natural};

/// The generated messages, client and server.
#[allow(missing_docs, clippy::large_enum_variant)]
pub mod wire {
    tonic::include_proto!("extremal.v1");
}

/// The size of the largest message.
pub const MAX_MESSAGE_BYTES: usize = 64 << 20;

/// The contract in the form that the reflection service gives out.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
