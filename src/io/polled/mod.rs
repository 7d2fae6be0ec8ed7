//! The async adapters, written once for every runtime.
//!
//! Each runtime needs types of its own, whose methods are bound on its own traits. The traits agree
//! on nearly all their methods, so the macros here make those types. They only forward to the
//! pumps. A runtime's module imports its traits, calls the macros, and adds the methods that differ.

mod glue;
mod reader;
mod transport;
mod writer;

pub(super) use glue::glue;
pub(super) use reader::reader;
pub(super) use transport::{Close, Transport};
pub(super) use writer::writer;

pub(super) type IoPoll<T> = core::task::Poll<std::io::Result<T>>;
