//! The tokio adapters on real sockets.

use crate::support::{assert_same, methods};
use crate::test_data::{random, text};
use std::io::ErrorKind;
use std::time::Duration;
use surprisal::Method;
use surprisal::tokio::{bufread::Decoder, write::Encoder};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

async fn connect(method: Method) -> (Encoder<TcpStream>, Decoder<BufReader<TcpStream>>) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let receiver = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
    let (sender, _) = listener.accept().await.unwrap();
    sender.set_nodelay(true).unwrap();
    (Encoder::new(sender, method), Decoder::new(BufReader::new(receiver)))
}

/// Turns a hang into a failure.
async fn without_hanging(test: impl Future<Output = ()>) {
    tokio::time::timeout(Duration::from_secs(300), test).await.expect("the test hangs");
}

#[tokio::test]
async fn each_flushed_message_is_read_before_the_next_is_written() {
    without_hanging(async {
        for method in methods() {
            let (mut sender, mut receiver) = connect(method).await;
            for len in [1, 80, 5000, 3, 300] {
                let (message, mut received) = (text(len, len as u64), vec![0; len]);
                sender.write_all(&message).await.unwrap();
                sender.flush().await.unwrap();
                receiver.read_exact(&mut received).await.unwrap();
                assert_eq!(received, message);
            }
            sender.shutdown().await.unwrap();
            receiver.finish().await.unwrap();
        }
    })
    .await;
}

#[tokio::test]
async fn a_peer_that_vanishes_mid_frame_is_an_unexpected_end() {
    without_hanging(async {
        for method in methods() {
            let (mut sender, mut receiver) = connect(method).await;
            sender.write_all(b"last words").await.unwrap();
            sender.flush().await.unwrap();
            drop(sender);
            let mut received = Vec::new();
            let error = receiver.read_to_end(&mut received).await.unwrap_err();
            assert_eq!(
                (error.kind(), &received[..]),
                (ErrorKind::UnexpectedEof, &b"last words"[..])
            );
        }
    })
    .await;
}

#[tokio::test]
async fn a_slow_reader_holds_the_writer_back() {
    without_hanging(async {
        let content = random(32 << 20, 1);
        let (mut sender, mut receiver) = connect(Method::default()).await;
        let (mut sent, mut received, mut stalls) = (0, Vec::new(), 0);
        while sent < content.len() {
            let mut sip = (&mut receiver).take(50_000);
            // The reader gets a turn only when the writer cannot go on, which cancels that write.
            tokio::select! {
                biased;
                taken = sender.write(&content[sent..]) => sent += taken.unwrap(),
                read = sip.read_buf(&mut received) => {
                    stalls += usize::from(read.unwrap() > 0);
                }
            }
            assert!(sender.total_in() <= sender.total_out() + (512 << 10), "the adapter hoards");
        }
        assert!(stalls > 100);
        let (closed, read) = tokio::join!(sender.shutdown(), receiver.read_to_end(&mut received));
        closed.and(read).unwrap();
        assert_same(&received, &content);
    })
    .await;
}
