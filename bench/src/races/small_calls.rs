//! One byte a call, as serde reads and writes: each adapter alone, against itself behind a
//! `BufWriter` or a `BufReader`.

use crate::harness::{Contender, Set, race, read_all};
use anyhow::{Result, ensure};
use futures::executor::block_on;
use std::hint::black_box;
use surprisal::deflate::GzipEncoder;
use surprisal::zip::Entry;
use surprisal::{Method, frame};

/// The same tables for each kind of I/O. `$wait` is `.await` for the async ones.
macro_rules! tables {
    ($set:expr, $name:expr, $($adapters:ident)::+, $($zip:ident)::+, $($wait:tt)*) => {{
        macro_rules! write_bytes {
            ($buffered:expr, $writer:expr, $content:expr) => {
                if $buffered {
                    let mut writer = BufWriter::new(&mut $writer);
                    for &byte in $content {
                        black_box(&mut writer).write_all(&[byte])$($wait)*?;
                    }
                    writer.flush()$($wait)*?;
                } else {
                    for &byte in $content {
                        black_box(&mut $writer).write_all(&[byte])$($wait)*?;
                    }
                    $writer.flush()$($wait)*?;
                }
            };
        }
        macro_rules! read_bytes {
            ($reader:expr, $content:expr) => {{
                let (mut reader, mut next) = ($reader, [0]);
                for byte in $content {
                    black_box(&mut reader).read_exact(&mut next)$($wait)*?;
                    *byte = next[0];
                }
                ensure!(reader.read(&mut next)$($wait)*? == 0);
                Ok(())
            }};
        }
        macro_rules! encode_with {
            ($buffered:expr, $machine:expr) => {
                move |content: &[u8], wire: &mut [u8]| block_on(async {
                    let mut writer = $($adapters)::+::write::Writer::with_machine(Cursor::new(wire), $machine);
                    write_bytes!($buffered, writer, content);
                    Ok(writer.finish()$($wait)*?.position() as usize)
                })
            };
        }

        let frames = |buffered: bool| {
            let decode = move |wire: &[u8], content: &mut [u8]| block_on(async {
                let decoder = $($adapters)::+::bufread::Decoder::new(wire);
                if buffered {
                    read_bytes!(BufReader::new(decoder), content)
                } else {
                    read_bytes!(decoder, content)
                }
            });
            Contender::new(label(buffered), encode_with!(buffered, frame::Encoder::new(Method::Huffman)), decode)
        };
        // The bytes go into a write decoder, and come out of a read encoder.
        let frames_reversed = |buffered: bool| {
            let encode = move |content: &[u8], wire: &mut [u8]| block_on(async {
                let mut encoder = $($adapters)::+::bufread::Encoder::new(content, Method::Huffman);
                let mut len = 0;
                if buffered {
                    let mut reader = BufReader::new(encoder);
                    while black_box(&mut reader).read(&mut wire[len..][..1])$($wait)*? > 0 {
                        len += 1;
                    }
                } else {
                    while black_box(&mut encoder).read(&mut wire[len..][..1])$($wait)*? > 0 {
                        len += 1;
                    }
                }
                Ok(len)
            });
            let decode = move |wire: &[u8], content: &mut [u8]| block_on(async {
                let mut decoder = $($adapters)::+::write::Decoder::new(Cursor::new(content));
                write_bytes!(buffered, decoder, wire);
                Ok(decoder.try_finish()$($wait)*?)
            });
            Contender::new(label(buffered), encode, decode)
        };
        let gzip = |buffered: bool| {
            Contender::new(label(buffered), encode_with!(buffered, GzipEncoder::new()), gunzip)
        };
        let archive = |entry: Entry, buffered: bool| {
            let encode = move |content: &[u8], wire: &mut [u8]| block_on(async {
                let mut zip = $($zip)::+::Writer::new(Cursor::new(wire));
                let mut writer = zip.start(&entry)$($wait)*?;
                write_bytes!(buffered, writer, content);
                writer.finish()$($wait)*?;
                Ok(zip.finish()$($wait)*?.position() as usize)
            });
            Contender::new(label(buffered), encode, unzip)
        };
        let tables: [(&str, &dyn Fn(bool) -> Contender<'static>); 5] = [
            ("a write encoder and a read decoder", &frames),
            ("a read encoder and a write decoder", &frames_reversed),
            ("gzip (decoded in one call by flate2)", &gzip),
            ("a stored ZIP entry (likewise by zip)", &|buffered| archive(Entry::file("a"), buffered)),
            ("a deflated ZIP entry (likewise)", &|buffered| archive(Entry::file("a").deflate(), buffered)),
        ];
        for (what, contender) in tables {
            println!("{}, {what}:\n", $name);
            race($set, &mut [contender(true), contender(false)])?;
            println!();
        }
    }};
}

fn label(buffered: bool) -> &'static str {
    if buffered { "behind a buffer" } else { "alone" }
}

fn gunzip(wire: &[u8], content: &mut [u8]) -> Result<()> {
    read_all(flate2::bufread::GzDecoder::new(wire), content)
}

fn unzip(wire: &[u8], content: &mut [u8]) -> Result<()> {
    read_all(zip::ZipArchive::new(std::io::Cursor::new(wire))?.by_index(0)?, content)
}

pub fn run(set: &Set) -> Result<()> {
    with_std(set).and_then(|()| with_tokio(set)).and_then(|()| with_futures(set))
}

fn with_std(set: &Set) -> Result<()> {
    use std::io::{BufReader, BufWriter, Cursor, Read, Write};
    tables!(set, "std", surprisal, surprisal::zip,);
    Ok(())
}

fn with_tokio(set: &Set) -> Result<()> {
    use std::io::Cursor;
    use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader, BufWriter};
    tables!(set, "tokio", surprisal::tokio, surprisal::zip::tokio, .await);
    Ok(())
}

fn with_futures(set: &Set) -> Result<()> {
    use futures::io::{AsyncReadExt, AsyncWriteExt, BufReader, BufWriter, Cursor};
    tables!(set, "futures", surprisal::futures, surprisal::zip::futures, .await);
    Ok(())
}
