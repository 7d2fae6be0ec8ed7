//! The tokio-util codec for packets: one bad datagram costs one item.

use crate::support::*;
use crate::test_data::{random, text};
use bytes::{Bytes, BytesMut};
use futures::{SinkExt, StreamExt};
use std::io::ErrorKind;
use std::time::Duration;
use surprisal::codec::PacketCodec;
use surprisal::packet::{self, MAX_CONTENT};
use surprisal::{Codebook, Error, Method};
use tokio::net::UdpSocket;
use tokio_util::codec::{Decoder, Encoder};
use tokio_util::udp::UdpFramed;

fn codebook(seed: u64) -> Codebook {
    Codebook::train(Method::Huffman, [text(2000, seed)]).unwrap()
}

fn datagram(codec: &mut PacketCodec, item: &[u8]) -> BytesMut {
    let mut datagram = BytesMut::new();
    codec.encode(Bytes::copy_from_slice(item), &mut datagram).unwrap();
    datagram
}

#[tokio::test]
async fn a_good_a_cut_and_a_good_datagram_give_item_error_item() {
    let open = async || {
        UdpFramed::new(
            UdpSocket::bind("127.0.0.1:0").await.unwrap(),
            PacketCodec::new(&codebook(1)),
        )
    };
    let (mut sender, mut receiver) = (open().await, open().await);
    let address = receiver.get_ref().local_addr().unwrap();
    let mut next = async || {
        let received = tokio::time::timeout(Duration::from_secs(300), receiver.next()).await;
        received.expect("the test hangs").unwrap().map(|(item, _)| item)
    };
    let (item, empty) = (Bytes::from(text(200, 2)), Bytes::new());
    let whole = datagram(sender.codec_mut(), &item);
    for cut in [1, 4, whole.len() - 1] {
        sender.send((item.clone(), address)).await.unwrap();
        sender.get_ref().send_to(&whole[..cut], address).await.unwrap();
        sender.send((empty.clone(), address)).await.unwrap();
        assert_eq!(next().await.unwrap(), item);
        assert_eq!(next().await.unwrap_err().kind(), ErrorKind::InvalidData);
        assert_eq!(next().await.unwrap(), empty);
    }
}

#[test]
fn the_datagrams_are_packets_of_any_length() {
    let (mut codec, mut plain) =
        (PacketCodec::new(&codebook(1)), packet::Decoder::new(&codebook(1)));
    for item in [vec![], vec![7; 3000], text(500, 2), random(MAX_CONTENT, 3)] {
        let (mut datagram, mut content) = (datagram(&mut codec, &item), vec![0; item.len()]);
        assert_eq!(plain.decode(&datagram, &mut content), Ok(item.len()));
        assert_same(&content, &item);
        assert_same(&codec.decode_eof(&mut datagram).unwrap().unwrap(), &item);
        assert_eq!(codec.decode_eof(&mut datagram).unwrap(), None);
    }
}

#[test]
fn another_codebook_is_read_once_it_is_added() {
    let sent = datagram(&mut PacketCodec::new(&codebook(2)), b"changed over");
    let mut codec = PacketCodec::new(&codebook(1));
    let error = codec.decode(&mut sent.clone()).unwrap_err();
    assert_is!(cause(&error), &Error::BadPacket { codebook: id, .. } if id == codebook(2).id());
    assert_eq!(
        codec.codebook(&codebook(2)).decode(&mut { sent }).unwrap().unwrap(),
        "changed over"
    );
}

#[test]
fn an_oversize_item_fails_alone_in_both_directions() {
    let mut roomy = PacketCodec::new(&codebook(1)).max_item_len(usize::MAX);
    let (mut capped, mut out) = (PacketCodec::new(&codebook(1)).max_item_len(10), BytesMut::new());
    let errors = [
        capped.encode(Bytes::from("eleven long"), &mut out).unwrap_err(),
        capped.decode(&mut datagram(&mut roomy, b"eleven long")).unwrap_err(),
    ];
    for (error, kind) in errors.iter().zip([ErrorKind::InvalidInput, ErrorKind::InvalidData]) {
        assert_is!((error.kind(), cause(error)), (found, Error::ItemLimit { limit: 10, .. }) if found == kind);
    }
    let error = roomy.encode(vec![0; MAX_CONTENT + 1].into(), &mut out).unwrap_err();
    assert!(error.to_string().contains("65536") && out.is_empty(), "{error}");
    let mut fitting = datagram(&mut capped, b"ten bytes.");
    assert_eq!(capped.decode(&mut fitting).unwrap().unwrap(), "ten bytes.");
}
