//! The one read loop and the one write loop, behind every adapter.
//!
//! Both are in poll form and keep all their state between calls, so a call can be abandoned at
//! any `Pending` or error. Blocking I/O is the case that is never pending.

mod budget;
mod buffer;
mod driver;
mod endpoint;
mod feed;
mod read;
mod small_writes;
mod write;

pub(crate) use budget::Budget;
#[cfg(feature = "tokio-util")]
pub(crate) use buffer::Room;
pub(crate) use buffer::{BULK_ROOM, Buffer, LEAST_ROOM};
pub(crate) use endpoint::{Endpoint, Sink, Source, uninterrupted, write_some};
pub(crate) use read::ReadPump;
pub(crate) use small_writes::SmallWrites;
pub(crate) use write::WritePump;
