//! Serves a folder as a ZIP download with a `Content-Length`, and with no temporary file.
//!
//! `cargo run --release --manifest-path examples/zip_download/Cargo.toml -- FOLDER`

use anyhow::{Context, Result};
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Router, body::Body, routing::get};
use std::path::{Path, PathBuf};
use surprisal::zip::{Entry, Sizer, tokio::Writer};
use tokio::io::{AsyncWrite, BufReader};
use tokio::{fs::File, net::TcpListener};
use tokio_util::io::ReaderStream;
use walkdir::WalkDir;

const BUFFER_LEN: usize = 256 << 10;

/// An entry, and the file that holds its content unless it is a directory.
type Member = (Entry, Option<PathBuf>);

/// Lists the folder and measures the archive, without opening a file. Links are left out, so that
/// none leads out of the folder.
fn plan(folder: &Path) -> Result<(Vec<Member>, u64)> {
    let (mut members, mut sizer) = (Vec::new(), Sizer::new());
    for found in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let found = found?;
        let parts = found.path().strip_prefix(folder)?.iter().map(|part| part.as_encoded_bytes());
        let (name, metadata) = (parts.collect::<Vec<_>>().join(&b'/'), found.metadata()?);
        let (entry, source) = match metadata.file_type() {
            kind if kind.is_dir() => (Entry::directory(name), None),
            kind if kind.is_file() => {
                (Entry::file(name).size(metadata.len()), Some(found.into_path()))
            }
            _ => continue,
        };
        let entry = entry.modified(metadata.modified()?);
        sizer.start(&entry)?;
        members.push((entry, source));
    }
    Ok((members, sizer.archive_len()))
}

async fn send(members: Vec<Member>, sink: impl AsyncWrite + Unpin) -> Result<()> {
    let mut zip = Writer::new(sink);
    for (entry, source) in members {
        let mut writer = zip.start(&entry).await?;
        if let Some(path) = source {
            let mut file = BufReader::with_capacity(BUFFER_LEN, File::open(path).await?);
            tokio::io::copy_buf(&mut file, &mut writer).await?;
        }
        writer.finish().await?;
    }
    Ok(zip.try_finish().await?)
}

async fn respond(folder: PathBuf) -> Result<Response> {
    let (members, len) = tokio::task::spawn_blocking(move || plan(&folder)).await??;
    // The pipe holds the task back when the client is slow, and stops it when the client leaves.
    let (sink, source) = tokio::io::duplex(BUFFER_LEN);
    tokio::spawn(async move {
        // If a file has changed its size, the body ends early and the client sees a failure.
        if let Err(error) = send(members, sink).await {
            eprintln!("a download was cut short: {error}");
        }
    });
    let headers = [
        (header::CONTENT_TYPE, "application/zip"),
        (header::CONTENT_DISPOSITION, "attachment; filename=\"folder.zip\""),
        (header::CONTENT_LENGTH, &len.to_string()),
    ];
    Ok((headers, Body::from_stream(ReaderStream::with_capacity(source, BUFFER_LEN)))
        .into_response())
}

async fn download(State(folder): State<PathBuf>) -> Result<Response, StatusCode> {
    respond(folder).await.map_err(|error| {
        eprintln!("the folder cannot be listed: {error}");
        StatusCode::INTERNAL_SERVER_ERROR
    })
}

/// Starts the server on a free loopback port, and gives the download's address.
async fn serve(folder: PathBuf) -> Result<String> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}/folder.zip", listener.local_addr()?);
    let app = Router::new().route("/folder.zip", get(download)).with_state(folder);
    tokio::spawn(axum::serve(listener, app).into_future());
    Ok(url)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1).context("usage: zip_download FOLDER")?;
    println!("serving {}", serve(folder.into()).await?);
    std::future::pending().await
}

#[cfg(test)]
mod tests {
    use super::*;
    use hyper_util::{client::legacy::Client, rt::TokioExecutor};
    use std::{fs, io};

    #[tokio::test]
    async fn the_download_has_the_announced_length_and_the_files() -> Result<()> {
        let (folder, content) = (tempfile::tempdir()?, "a line\n".repeat(200_000));
        fs::create_dir(folder.path().join("inner"))?;
        fs::write(folder.path().join("inner/long.txt"), &content)?;
        fs::write(folder.path().join("empty"), "")?;

        let client = Client::builder(TokioExecutor::new()).build_http::<Body>();
        let response = client.get(serve(folder.path().into()).await?.parse()?).await?;
        let announced: usize = response.headers()[header::CONTENT_LENGTH].to_str()?.parse()?;
        let body = axum::body::to_bytes(Body::new(response.into_body()), usize::MAX).await?;
        assert_eq!(body.len(), announced);

        let mut archive = zip::ZipArchive::new(io::Cursor::new(body))?;
        assert_eq!(archive.len(), 3);
        assert!(io::read_to_string(archive.by_name("inner/long.txt")?)? == content);
        Ok(())
    }
}
