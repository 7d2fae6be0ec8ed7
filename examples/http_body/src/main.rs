//! Streams a packed HTTP body from axum to a client on loopback. Neither side holds it whole.
//!
//! `cargo run --manifest-path examples/http_body/Cargo.toml`

use axum::body::{Body, Bytes};
use axum::{Router, routing::get};
use futures::{TryStreamExt, stream};
use hyper_util::{client::legacy::Client, rt::TokioExecutor};
use std::io;
use surprisal::tokio::bufread::{Decoder, Encoder};
use surprisal::{Limits, Method};
use tokio::io::AsyncBufReadExt;
use tokio::net::TcpListener;
use tokio_util::io::{ReaderStream, StreamReader};

const ROWS: u64 = 50_000;

fn row(number: u64) -> String {
    format!("{number},sensor-{},{}", number % 12, number * 7919 % 1000)
}

async fn readings() -> Body {
    let rows = (0..ROWS).map(|number| io::Result::Ok(Bytes::from(row(number) + "\n")));
    // For a live feed, add `.flush_on_idle()`, and rows leave whenever the source pauses.
    let encoder = Encoder::new(StreamReader::new(stream::iter(rows)), Method::Auto);
    Body::from_stream(ReaderStream::with_capacity(encoder, 64 << 10))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}/readings.csv.sur", listener.local_addr()?);
    let app = Router::new().route("/readings.csv.sur", get(readings));
    tokio::spawn(axum::serve(listener, app).into_future());

    let client = Client::builder(TokioExecutor::new()).build_http::<Body>();
    let body = Body::new(client.get(url.parse()?).await?.into_body());
    let chunks = StreamReader::new(body.into_data_stream().map_err(io::Error::other));
    // A few bytes from a stranger can stand for gigabytes, so cap what they may become.
    let mut lines = Decoder::with_limits(chunks, Limits::new().max_output(64 << 20)).lines();

    let mut count = 0;
    while let Some(line) = lines.next_line().await? {
        assert_eq!(line, row(count));
        count += 1;
    }
    assert_eq!(count, ROWS);
    let decoder = lines.into_inner();
    println!("{count} rows, {} bytes, came as {}", decoder.total_out(), decoder.total_in());
    Ok(())
}
