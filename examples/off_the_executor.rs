//! Keeps a slow method off the executor. With `background`, a worker does the coding, and the
//! adapters are pending meanwhile. A ticker shows that other tasks keep their turns.
//!
//! `cargo run --release --features tokio,parallel --example off_the_executor`

use std::io;
use std::time::{Duration, Instant};
use surprisal::tokio::{bufread::Decoder, write::Encoder};
use surprisal::{Method, Options};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

const LINES: usize = 50_000;

async fn send(socket: TcpStream) -> io::Result<u64> {
    // `threads(0)` in place of `background(true)` would also use every core on a long stream.
    let mut encoder = Encoder::new(socket, Options::new(Method::Mix).background(true));
    for number in 0..LINES {
        let line = format!("request {number} took {} ms\n", number * 7919 % 350);
        encoder.write_all(line.as_bytes()).await?;
    }
    encoder.shutdown().await?;
    Ok(encoder.total_out())
}

async fn receive(socket: TcpStream) -> io::Result<String> {
    let mut log = String::new();
    Decoder::new(BufReader::new(socket)).background(true).read_to_string(&mut log).await?;
    Ok(log)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let sender = tokio::spawn(send(TcpStream::connect(listener.local_addr()?).await?));
    let receiver = tokio::spawn(receive(listener.accept().await?.0));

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
