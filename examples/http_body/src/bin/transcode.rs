//! An axum server on loopback takes a gzip upload and stores it as a surprisal stream. It never
//! holds the upload whole, and a worker does the encoding.
//!
//! `cargo run --manifest-path examples/http_body/Cargo.toml --bin transcode`

use axum::body::Body;
use axum::extract::State;
use axum::http::{Request, StatusCode};
use axum::{Router, routing::put};
use compression_codecs::{GzipDecoder, GzipEncoder, core::Level};
use futures::TryStreamExt;
use hyper_util::{client::legacy::Client, rt::TokioExecutor};
use std::io;
use std::sync::{Arc, Mutex};
use surprisal::tokio::{bufread::Reader, write::Encoder};
use surprisal::{Method, Options, bridge};
use tokio::io::{AsyncReadExt, AsyncWrite};
use tokio::net::TcpListener;
use tokio_util::io::StreamReader;

/// A few bytes from a stranger can stand for gigabytes, so cap what they may become.
const MAX_CONTENT: u64 = 8 << 20;

/// Stands in for files or an object store.
type Store = Arc<Mutex<Vec<Vec<u8>>>>;

async fn transcode<W: AsyncWrite + Unpin>(upload: Body, sink: W) -> io::Result<W> {
    let gzip = StreamReader::new(upload.into_data_stream().map_err(io::Error::other));
    let content = Reader::with_machine(gzip, bridge::Decoder::new(GzipDecoder::new));
    let options = Options::new(Method::Auto).background(true);
    // The copy may flush whenever the client pauses, which must not cut the blocks short.
    let mut encoder = Encoder::new(sink, options).flush_whole_blocks();
    if tokio::io::copy_buf(&mut content.take(MAX_CONTENT + 1), &mut encoder).await? > MAX_CONTENT {
        let refusal = format!("the content is over {MAX_CONTENT} bytes");
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, refusal));
    }
    encoder.finish().await
}

async fn upload(State(store): State<Store>, body: Body) -> (StatusCode, String) {
    match transcode(body, Vec::new()).await {
        Ok(packed) => {
            let report = format!("stored in {} bytes", packed.len());
            store.lock().expect("no holder panics").push(packed);
            (StatusCode::CREATED, report)
        }
        Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {
            (StatusCode::PAYLOAD_TOO_LARGE, error.to_string())
        }
        Err(error) => (StatusCode::BAD_REQUEST, error.to_string()),
    }
}

async fn gzip(content: &[u8]) -> io::Result<Vec<u8>> {
    let machine = bridge::Encoder::new(|| GzipEncoder::new(Level::Fastest.into()));
    let mut gzip = Vec::new();
    Reader::with_machine(content, machine).read_to_end(&mut gzip).await?;
    Ok(gzip)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let (listener, store) = (TcpListener::bind("127.0.0.1:0").await?, Store::default());
    let url = format!("http://{}/readings.csv", listener.local_addr()?);
    let app = Router::new().route("/readings.csv", put(upload)).with_state(store.clone());
    tokio::spawn(axum::serve(listener, app).into_future());

    let row = |number: u64| format!("{number},sensor-{},{}\n", number % 12, number * 7919 % 1000);
    let content: String = (0..50_000).map(row).collect();
    let whole = gzip(content.as_bytes()).await?;
    let client = Client::builder(TokioExecutor::new()).build_http::<Body>();
    for (body, expected) in [
        (whole.clone(), StatusCode::CREATED),
        (whole[..whole.len() / 2].to_vec(), StatusCode::BAD_REQUEST),
        (gzip(&vec![0; MAX_CONTENT as usize + 1]).await?, StatusCode::PAYLOAD_TOO_LARGE),
    ] {
        let sent = body.len();
        let request = Request::put(&url).header("content-encoding", "gzip").body(body.into())?;
        let (head, body) = client.request(request).await?.into_parts();
        let report = axum::body::to_bytes(Body::new(body), 1000).await?;
        println!("{sent} bytes of gzip: {}, {}", head.status, report.escape_ascii());
        assert_eq!(head.status, expected);
    }

    let [packed] = &store.lock().expect("no holder panics")[..] else { panic!("one is stored") };
    assert!(surprisal::decompress(packed)? == content.as_bytes());
    Ok(())
}
