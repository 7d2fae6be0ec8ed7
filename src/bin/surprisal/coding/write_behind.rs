//! Writes one buffer on a second thread while the next is being coded.
//!
//! The kernel takes about half as long to write a buffer as a fast decoder takes to fill it.

use super::copy::{BUFFER_LEN, copy, read_some};
use crate::files::Output;
use crate::system;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

/// A shorter output is written before a thread would have paid for itself.
const WRITTEN_IN_PLACE: u64 = 4 << 20;

/// Enough that neither side waits through the other's slow moments.
const BUFFERS: usize = 4;

const STACK_LEN: usize = 128 << 10;
const THREAD_MEMORY: u64 = (BUFFERS * BUFFER_LEN + STACK_LEN) as u64;

/// A buffer, and how much of it is to be written.
type Filled = (Vec<u8>, usize);

/// Like [`copy`], which it falls back on where a second thread cannot run or cannot help.
/// Without an `output`, the input is only read.
pub fn copy_behind(mut input: impl Read, output: Option<&mut Output>) -> io::Result<u64> {
    let output = match output {
        None => return copy(input, io::sink()),
        // Writing to `/dev/null` takes less time than waking a thread.
        Some(output) if output.is_character_device() => return copy(input, output),
        Some(output) => output,
    };
    let start_len = copy(input.by_ref().take(WRITTEN_IN_PLACE), &mut *output)?;
    if start_len < WRITTEN_IN_PLACE {
        return Ok(start_len);
    }
    let has_cores = thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    let may_help = has_cores && system::prepare_for_threads(2, || THREAD_MEMORY) == 2;
    let copied = if may_help { copy_on_two_threads(&mut input, &mut *output) } else { None };
    Ok(start_len + copied.unwrap_or_else(|| copy(input, output))?)
}

/// `None` if the system refuses the thread. Nothing has been read then.
fn copy_on_two_threads(input: impl Read, output: impl Write + Send) -> Option<io::Result<u64>> {
    let ((to_writer, filled), (to_reader, emptied)) = (mpsc::channel(), mpsc::channel());
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_LEN);
        let writer = builder.spawn_scoped(scope, || drain(filled, output, to_reader)).ok()?;
        let read = fill(emptied, input, to_writer);
        let written = writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        // What failed to be written came before what failed to be read.
        Some(written.and(read))
    })
}

/// Reads until the input ends or the writer stops.
fn fill(
    emptied: Receiver<Vec<u8>>,
    mut input: impl Read,
    writer: Sender<Filled>,
) -> io::Result<u64> {
    let mut total = 0;
    for mut buffer in (0..BUFFERS).map(|_| vec![0; BUFFER_LEN]).chain(emptied) {
        let len = read_some(&mut input, &mut buffer)?;
        if len == 0 || writer.send((buffer, len)).is_err() {
            break;
        }
        total += len as u64;
    }
    Ok(total)
}

fn drain(
    filled: Receiver<Filled>,
    mut output: impl Write,
    reader: Sender<Vec<u8>>,
) -> io::Result<()> {
    for (buffer, len) in filled {
        output.write_all(&buffer[..len])?;
        // A reader that has finished needs no buffer.
        let _ = reader.send(buffer);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Broken;

    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::InvalidData.into())
        }
    }

    fn content() -> Vec<u8> {
        (0..3 * BUFFERS * BUFFER_LEN + 7).map(|at| (at / 1001) as u8).collect()
    }

    #[test]
    fn all_that_was_read_is_written_in_order_also_before_an_error() {
        let (content, mut whole, mut part) = (content(), Vec::new(), Vec::new());
        assert_eq!(
            copy_on_two_threads(&content[..], &mut whole).unwrap().unwrap(),
            content.len() as u64
        );
        let error = copy_on_two_threads(content.chain(Broken), &mut part).unwrap().unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::InvalidData);
        assert!(whole == content && part == content);
    }

    #[test]
    fn a_failed_write_stops_an_endless_input_and_outranks_a_failed_read() {
        let endless = copy_on_two_threads(io::repeat(1), &mut [0; 10][..]);
        let broken = copy_on_two_threads([1; 11].chain(Broken), &mut [0; 10][..]);
        for outcome in [endless, broken] {
            assert_eq!(outcome.unwrap().unwrap_err().kind(), io::ErrorKind::WriteZero);
        }
    }
}
