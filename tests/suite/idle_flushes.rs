//! tokio's copies flush whenever their source is idle. With `flush_whole_blocks` that costs nothing.

use crate::support::assert_same;
use crate::support::pipe::{Event, Pipe};
use crate::test_data::text;
use surprisal::tokio::write::{Decoder, Encoder};
use surprisal::zip::{Entry, tokio::Writer};
use surprisal::{Method, compress, decompress};
use tokio::io::{AsyncWriteExt, copy, copy_buf};

fn slow_source(content: &[u8]) -> Pipe {
    Pipe::new(&[Event::Move(2000), Event::Stall, Event::Stall]).holding(content)
}

#[tokio::test]
async fn a_copy_from_a_slow_source_writes_what_one_write_would() {
    let content = text(60_000, 1);
    let expected = compress(&content, Method::Bwt);

    let mut flushed = Encoder::new(Vec::new(), Method::Bwt);
    copy(&mut slow_source(&content), &mut flushed).await.unwrap();
    let flushed = flushed.finish().await.unwrap();
    assert!(flushed.len() > expected.len() * 11 / 10, "the source is never idle");
    assert_same(&decompress(&flushed).unwrap(), &content);

    let encoder = || Encoder::new(Vec::new(), Method::Bwt).flush_whole_blocks();
    let (mut copied, mut copied_by_buffer) = (encoder(), encoder());
    copy(&mut slow_source(&content), &mut copied).await.unwrap();
    copy_buf(&mut slow_source(&content), &mut copied_by_buffer).await.unwrap();
    for encoder in [copied, copied_by_buffer] {
        assert_same(&encoder.finish().await.unwrap(), &expected);
    }
}

#[tokio::test]
async fn the_complete_blocks_are_still_sent_and_flushed() {
    let (content, sink) = (text(300_000, 1), Pipe::new(&[Event::Stall, Event::Move(50_000)]));
    let mut encoder = Encoder::new(sink.clone(), Method::Stored).flush_whole_blocks();
    encoder.write_all(&content).await.unwrap();
    encoder.flush().await.unwrap();
    let sent = sink.contents();
    assert_eq!(sink.state().flushed, sent.len());

    let mut decoder = Decoder::new(Vec::new()).flush_whole_blocks();
    decoder.write_all(&sent).await.unwrap();
    decoder.flush().await.unwrap();
    assert_same(decoder.get_ref(), &content[..256 << 10]);
}

#[tokio::test]
async fn an_archive_does_not_depend_on_its_sources_timing() {
    let content = text(100_000, 1);
    let mut archives = Vec::new();
    for mut source in [Pipe::smooth().holding(&content), slow_source(&content)] {
        let mut zip = Writer::new(Vec::new()).flush_whole_blocks();
        let mut entry = zip.start(&Entry::file("a").deflate()).await.unwrap();
        copy(&mut source, &mut entry).await.and(entry.finish().await).unwrap();
        archives.push(zip.finish().await.unwrap());
    }
    assert_same(&archives[1], &archives[0]);
}
