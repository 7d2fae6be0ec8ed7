//! A chat over `Framed` on loopback. The client sends its lines without waiting for the replies.
//!
//! `cargo run --features tokio-util --example framed_chat`

use bytes::Bytes;
use futures::{SinkExt, StreamExt, TryStreamExt};
use std::io;
use surprisal::Method;
use surprisal::codec::Codec;
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

const LINES: [&str; 4] = ["good morning", "is the build green?", "", "is the build green now?"];

fn framed(socket: TcpStream) -> io::Result<Framed<TcpStream, Codec>> {
    socket.set_nodelay(true)?;
    // Each direction keeps its model, so later lines gain from the earlier ones.
    Ok(Framed::new(socket, Codec::new(Method::Mix).max_item_len(4096)))
}

async fn server(listener: TcpListener) -> io::Result<()> {
    let mut client = framed(listener.accept().await?.0)?;
    while let Some(line) = client.try_next().await? {
        let reply = format!("you said {:?}", String::from_utf8_lossy(&line));
        client.send(Bytes::from(reply)).await?;
    }
    Ok(())
}

async fn client(socket: TcpStream) -> io::Result<Vec<Bytes>> {
    let (mut lines, replies) = framed(socket)?.split();
    let talk = async {
        // `feed` only queues, so these leave together and the codec keeps them apart.
        for line in LINES {
            lines.feed(Bytes::from(line)).await?;
        }
        lines.close().await
    };
    let ((), replies) = tokio::try_join!(talk, replies.try_collect())?;
    Ok(replies)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let socket = TcpStream::connect(listener.local_addr()?).await?;
    let ((), replies) = tokio::try_join!(server(listener), client(socket))?;

    assert_eq!(replies.len(), LINES.len());
    for reply in replies {
        println!("{}", String::from_utf8_lossy(&reply));
    }
    Ok(())
}
