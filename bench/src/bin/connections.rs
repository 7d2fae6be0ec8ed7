//! The heap that quiet connections hold after one short message each. This is a binary of its
//! own because counting replaces the allocator, which would skew the races.
//!
//! `cargo run --release --bin connections [METHOD]`

use anyhow::{Result, ensure};
use futures::executor::block_on;
use surprisal::Method;
use surprisal::codec::Codec;
use surprisal::tokio::{bufread, write};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio_util::bytes::{Bytes, BytesMut};
use tokio_util::codec::{Decoder, Encoder};

const CONNECTIONS: usize = 10_000;
const MESSAGE: &[u8] = br#"{"type":"presence","user":"u-48213","room":"general","status":"online",
"since":"2026-03-14T09:26:53Z","client":{"name":"web","version":"4.2.0"},"unread":[3,0,12,1]}"#;

/// Prints the heap for each of many values that are alive at once, the values themselves included.
fn report<T>(name: &str, mut connect: impl AsyncFnMut() -> Result<T>) -> Result<()> {
    let mut connections = Ok(Vec::new());
    let heap = allocation_counter::measure(|| {
        connections = (0..CONNECTIONS).map(|_| block_on(connect()).map(Box::new)).collect();
    });
    println!("| {name} | {} |", heap.bytes_current as usize / connections?.len());
    Ok(())
}

fn main() -> Result<()> {
    let method = std::env::args().nth(1).map_or(Ok(Method::Huffman), |name| name.parse())?;
    let mut wire = BytesMut::new();
    Codec::new(method).encode(Bytes::from(MESSAGE), &mut wire)?;

    println!("### {CONNECTIONS} {method} connections after {} bytes each\n", MESSAGE.len());
    println!("| End | Heap bytes a connection |\n|---|--:|");
    report("tokio encoder", async || {
        let mut encoder = write::Encoder::new(tokio::io::sink(), method);
        encoder.write_all(MESSAGE).await?;
        encoder.flush().await?;
        ensure!(encoder.total_out() == wire.len() as u64);
        Ok(encoder)
    })?;
    report("tokio decoder, with a default BufReader", async || {
        let mut decoder = bufread::Decoder::new(BufReader::new(&wire[..]));
        // Unlike `read_exact`, this makes the decoder use a buffer of its own.
        let mut received = Vec::with_capacity(1024);
        decoder.read_buf(&mut received).await?;
        ensure!(received == MESSAGE);
        Ok(decoder)
    })?;
    report("codec, both directions", async || {
        let (mut codec, mut wire) = (Codec::new(method), BytesMut::new());
        codec.encode(Bytes::from(MESSAGE), &mut wire)?;
        ensure!(codec.decode(&mut wire)?.is_some_and(|item| item == MESSAGE));
        Ok(codec)
    })
}
