//! What the two forms of the listing have in common.

use std::io::{self, Write};
use surprisal::frame::Record;

/// Prints records as they come, so that memory does not grow with the number of blocks.
pub trait Listing {
    fn record(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()>;
    /// Ends the listing, also when an error has cut it short.
    fn close(&mut self, error: Option<&anyhow::Error>, out: &mut dyn Write) -> io::Result<()>;
}
