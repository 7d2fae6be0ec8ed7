//! The ZIP writers, and gzip.

mod disk;
mod false_end_records;
mod gzip;
mod headers;
mod levels;
mod parse;
mod readers;
mod refusals;
mod script;
mod sinks;
mod zip64;
