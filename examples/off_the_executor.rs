//! Keeps a slow method off the executor: the blocking adapters run on blocking threads, and reach
//! the sockets through `SyncIoBridge`. A ticker shows that other tasks keep their turns.
//!
//! `cargo run --release --example off_the_executor`

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};
use surprisal::{Method, read, write};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::spawn_blocking;
use tokio_util::io::SyncIoBridge;

const LINES: usize = 20_000;

fn send(socket: impl Write) -> io::Result<u64> {
    let mut encoder = write::Encoder::new(socket, Method::Mix);
    for number in 0..LINES {
        writeln!(encoder, "request {number} took {} ms", number * 7919 % 350)?;
    }
    encoder.try_finish()?;
    Ok(encoder.total_out())
}

fn receive(socket: impl Read) -> io::Result<String> {
    io::read_to_string(read::Decoder::new(socket))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let outgoing = SyncIoBridge::new(TcpStream::connect(listener.local_addr()?).await?);
    let incoming = SyncIoBridge::new(listener.accept().await?.0);
    let sender = spawn_blocking(|| send(outgoing));
    let receiver = spawn_blocking(|| receive(incoming));

    let mut longest_tick = Duration::ZERO;
    while !receiver.is_finished() {
        let start = Instant::now();
        tokio::time::sleep(Duration::from_millis(1)).await;
        longest_tick = longest_tick.max(start.elapsed());
    }

    let (wire_len, log) = (sender.await??, receiver.await??);
    assert_eq!(log.lines().count(), LINES);
    println!("{} bytes went as {wire_len}; the longest tick took {longest_tick:.1?}", log.len());
    Ok(())
}
