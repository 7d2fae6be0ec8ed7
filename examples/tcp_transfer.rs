//! Sends a file over TCP on loopback, packed on the way.
//!
//! `cargo run --release --features tokio --example tcp_transfer [FILE]`; with no file, it sends
//! its own executable.

use std::io;
use std::path::{Path, PathBuf};
use surprisal::Method;
use surprisal::tokio::{bufread::Decoder, write::Encoder};
use tokio::fs::File;
use tokio::io::{AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

/// With buffers this large, whole blocks are coded straight from them.
const BUFFER_LEN: usize = 512 << 10;

async fn send(path: &Path, socket: TcpStream) -> io::Result<u64> {
    let mut file = BufReader::with_capacity(BUFFER_LEN, File::open(path).await?);
    // tokio's copies may flush whenever their source is idle, and each flush would end a block.
    let mut encoder = Encoder::new(socket, Method::Auto).flush_whole_blocks();
    tokio::io::copy_buf(&mut file, &mut encoder).await?;
    // This writes the end marker, by which the receiver knows a whole file from a lost peer.
    encoder.shutdown().await?;
    Ok(encoder.total_out())
}

async fn receive(listener: TcpListener, path: &Path) -> io::Result<u64> {
    let (socket, _) = listener.accept().await?;
    let mut decoder = Decoder::new(BufReader::with_capacity(BUFFER_LEN, socket));
    tokio::io::copy_buf(&mut decoder, &mut File::create(path).await?).await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let original = std::env::args_os().nth(1).map(PathBuf::from);
    let original = original.map_or_else(std::env::current_exe, Ok)?;
    let copy = tempfile::NamedTempFile::new()?;

    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let socket = TcpStream::connect(listener.local_addr()?).await?;
    let (wire_len, file_len) =
        tokio::try_join!(send(&original, socket), receive(listener, copy.path()))?;

    assert!(std::fs::read(copy)? == std::fs::read(original)?);
    println!("{file_len} bytes arrived intact, as {wire_len} on the wire");
    Ok(())
}
