//! Files that are read, refused and written.

mod pasted;
mod read;
mod refuse;
mod round_trip;
