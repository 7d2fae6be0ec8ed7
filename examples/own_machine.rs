//! A machine of your own gets every adapter. This one spells bytes in hexadecimal.
//!
//! `cargo run --features tokio,futures-io --example own_machine`

use std::io;
use surprisal::{Error, Machine, Op, Progress, Status};

#[derive(Default)]
struct Hex {
    /// A machine must cope with one byte of room, so a second digit may have to wait.
    low_digit: Option<u8>,
}

impl Machine for Hex {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
        let (mut consumed, mut produced) = (0, 0);
        for slot in output {
            if let Some(low) = self.low_digit.take() {
                *slot = low;
            } else if let Some(byte) = input.get(consumed) {
                (*slot, self.low_digit) = (digit(byte >> 4), Some(digit(byte & 15)));
                consumed += 1;
            } else {
                break;
            }
            produced += 1;
        }
        let status = match op {
            _ if consumed < input.len() || self.low_digit.is_some() => Status::NeedsOutput,
            Op::Continue => Status::NeedsInput,
            Op::Flush => Status::Flushed,
            Op::Finish => Status::Done,
        };
        Ok(Progress { consumed, produced, status })
    }

    fn reset(&mut self) {
        self.low_digit = None;
    }
}

const CONTENT: &[u8] = b"surprisal";

fn with_std() -> io::Result<[Vec<u8>; 3]> {
    use std::io::{Read, Write};
    use surprisal::{bufread, read, write};

    let (mut from_read, mut from_bufread) = (Vec::new(), Vec::new());
    read::Reader::with_machine(CONTENT, Hex::default()).read_to_end(&mut from_read)?;
    bufread::Reader::with_machine(CONTENT, Hex::default()).read_to_end(&mut from_bufread)?;
    let mut writer = write::Writer::with_machine(Vec::new(), Hex::default());
    writer.write_all(CONTENT)?;
    Ok([from_read, from_bufread, writer.finish()?])
}

/// A reader of one runtime feeds a writer of the same, so the content is spelled twice over.
async fn twice_with_tokio() -> io::Result<Vec<u8>> {
    use surprisal::tokio::{bufread::Reader, write::Writer};

    let mut writer = Writer::with_machine(Vec::new(), Hex::default());
    tokio::io::copy(&mut Reader::with_machine(CONTENT, Hex::default()), &mut writer).await?;
    writer.finish().await
}

async fn twice_with_futures() -> io::Result<Vec<u8>> {
    use surprisal::futures::{bufread::Reader, write::Writer};

    let mut writer = Writer::with_machine(Vec::new(), Hex::default());
    futures::io::copy(Reader::with_machine(CONTENT, Hex::default()), &mut writer).await?;
    writer.finish().await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    for once in with_std()? {
        assert_eq!(once, b"73757270726973616c");
        println!("{}", once.escape_ascii());
    }
    for twice in [twice_with_tokio().await?, twice_with_futures().await?] {
        assert_eq!(twice, b"373337353732373037323639373336313663");
        println!("{}", twice.escape_ascii());
    }
    Ok(())
}
