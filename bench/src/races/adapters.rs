//! The async adapters against the blocking ones, with `huffman`, where their cost shows most.

use crate::harness::{Contender, Set, race};
use anyhow::{Result, ensure};
use futures::executor::block_on;
use std::io::Cursor;
use surprisal::Method;

const METHOD: Method = Method::Huffman;

/// The same calls for each kind of I/O. `$wait` is `.await` for the async ones.
macro_rules! contender {
    ($name:expr, $piece:expr, $($module:ident)::+, $cursor:path, $($wait:tt)*) => {
        Contender::new(
            $name,
            move |content, wire| {
                block_on(async {
                    let mut encoder = $($module)::+::write::Encoder::new($cursor(wire), METHOD);
                    for piece in content.chunks($piece) {
                        encoder.write_all(piece)$($wait)*?;
                    }
                    Ok(encoder.finish()$($wait)*?.position() as usize)
                })
            },
            move |wire, content| {
                block_on(async {
                    let mut decoder = $($module)::+::bufread::Decoder::new(wire);
                    for piece in content.chunks_mut($piece) {
                        decoder.read_exact(piece)$($wait)*?;
                    }
                    ensure!(decoder.finish()$($wait)*?.is_empty());
                    Ok(())
                })
            },
        )
    };
}

fn with_std(piece: usize) -> Contender<'static> {
    use std::io::{Read, Write};
    contender!("std", piece, surprisal, Cursor::new,)
}

fn with_tokio(piece: usize) -> Contender<'static> {
    use tokio::io::{AsyncReadExt, AsyncWriteExt};
    contender!("tokio", piece, surprisal::tokio, Cursor::new, .await)
}

fn with_futures(piece: usize) -> Contender<'static> {
    use futures::io::{AsyncReadExt, AsyncWriteExt, Cursor};
    contender!("futures", piece, surprisal::futures, Cursor::new, .await)
}

pub fn run(set: &Set) -> Result<()> {
    for (calls, piece) in [("One call a file", usize::MAX), ("Calls of 8 KiB", 8 << 10)] {
        println!("{calls}:\n");
        race(set, &mut [with_std(piece), with_tokio(piece), with_futures(piece)])?;
        println!();
    }
    Ok(())
}
