//! Moves an input through a machine to an output.

use super::copy::BUFFER_LEN;
use super::write_behind::copy_behind;
use crate::files::Output;
use crate::ui::units;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use surprisal::{Machine, bufread};

/// The bytes on either side of a coder.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub content: u64,
    pub packed: u64,
}

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (content, packed) = (units::count(self.content), units::count(self.packed));
        write!(f, "{content} bytes of content, {packed} packed")?;
        match self.content {
            0 => Ok(()),
            _ => {
                let ratio = self.content as f64 / self.packed as f64;
                write!(f, " ({}, ratio {ratio:.2})", units::share(self.packed, self.content))
            }
        }
    }
}

pub fn encode(input: impl Read, encoder: impl Machine, output: &mut Output) -> io::Result<Sizes> {
    let mut packed = bufread::Reader::with_machine(buffered(input), encoder);
    copy_behind(&mut packed, Some(output))?;
    Ok(Sizes { content: packed.total_in(), packed: packed.total_out() })
}

pub fn buffered(input: impl Read) -> impl BufRead {
    BufReader::with_capacity(BUFFER_LEN, input)
}
