//! Every method through every adapter: the bytes depend on the content and the options alone,
//! and short moves, stalls, interruptions and passing errors lose and repeat nothing.

use crate::support::*;
use crate::test_data::{random, skewed, text};
use std::io::{BufRead, Read, Write};
use surprisal::{Limits, Method, Options, bufread, compress, read, write};

fn check(adapter: Adapter, options: &Options, schedule: &Schedule, content: &[u8], wire: &[u8]) {
    let mut encoding = encoder(adapter, options, schedule);
    assert_same(&encoding.run(content).unwrap(), wire);
    assert_eq!(encoding.adapter.common().totals().0, content.len() as u64);
    let mut decoding = decoder(adapter, schedule);
    assert_same(&decoding.run(wire).unwrap(), content);
    assert_eq!(decoding.adapter.common().totals().0, wire.len() as u64);
}

/// Stretches that are coded, constant and stored.
fn varied(len: usize) -> Vec<u8> {
    let part = len / 4;
    [text(part, 1), vec![0; part], random(part, 2), skewed(len - 3 * part, 3)].concat()
}

#[test]
fn trouble_before_every_byte_changes_nothing() {
    let content = [text(1100, 1), random(30, 2)].concat();
    for (method, adapter) in matrix(&Adapter::all()) {
        let options = small_blocks(method);
        check(adapter, &options, &Schedule::trickle(), &content, &compress(&content, &options));
    }
}

#[test]
fn empty_and_one_byte_contents_pass() {
    for (method, adapter) in matrix(&Adapter::all()) {
        for content in [&b""[..], b"x"] {
            let wire = compress(content, method);
            check(adapter, &method.into(), &Schedule::trickle(), content, &wire);
        }
    }
}

#[test]
fn every_partition_transform_and_checksum_passes() {
    let content = varied(if thorough() { 300_000 } else { 9000 });
    let mut adapters = Adapter::all().into_iter().cycle();
    for options in methods().flat_map(variants) {
        let wire = compress(&content, &options);
        check(adapters.next().unwrap(), &options, &Schedule::ragged(), &content, &wire);
    }
}

/// Long enough for buffers to grow, polls to run out of budget and units to restart.
#[test]
fn bulk_streams_pass_in_any_pieces() {
    let content = varied(2_500_001);
    let whole = Schedule { lengths: vec![content.len() + 1], ..Schedule::smooth() };
    for method in methods().filter(|&method| affordable(method)) {
        let wire = compress(&content, method);
        for adapter in Adapter::all() {
            check(adapter, &method.into(), &Schedule::ragged(), &content, &wire);
            check(adapter, &method.into(), &whole, &content, &wire);
        }
    }
}

#[cfg(feature = "parallel")]
#[test]
fn threaded_machines_pass_through_every_adapter() {
    let content = varied(3_300_000);
    let options = Options::new(Method::ShannonFano).seekable(true);
    let wire = compress(&content, &options);
    for adapter in Adapter::all() {
        let schedule = Schedule::ragged();
        let mut encoding = encoder(adapter, options.clone().threads(2), &schedule);
        assert_same(&encoding.run(&content).unwrap(), &wire);
        let machine = surprisal::frame::Decoder::new().threads(2);
        assert_same(&Session::new(adapter, machine, &schedule).run(&wire).unwrap(), &content);
    }
}

#[test]
fn read_to_end_appends_whatever_the_capacity() {
    let content = varied(700_000);
    let wire = compress(&content, Method::default());
    for capacity in [0, 5, 100_000, content.len() + 3, content.len() + 4, 2 << 20] {
        let mut decoder = read::Decoder::new(&wire[..]);
        let mut out = Vec::with_capacity(capacity);
        out.extend_from_slice(b"old");
        assert!(!decoder.fill_buf().unwrap().is_empty());
        assert_eq!(decoder.read_to_end(&mut out).unwrap(), content.len());
        assert_same(&out, &[b"old", &content[..]].concat());
        assert!(capacity < out.len() || out.capacity() == capacity, "a vector that fits grew");
    }
}

#[test]
fn read_to_end_keeps_what_came_before_a_stall() {
    let content = varied(50_000);
    let wire = compress(&content, small_blocks(Method::default()));
    let source = pipe::Pipe::new(&Schedule::trickle().events).holding(&wire);
    let (mut decoder, mut out) = (bufread::Decoder::new(source), Vec::new());
    while let Err(error) = decoder.read_to_end(&mut out) {
        assert_ne!(error.kind(), std::io::ErrorKind::Interrupted);
        assert!(content.starts_with(&out));
    }
    assert_same(&out, &content);
}

#[test]
fn the_ready_made_decoders_take_limits() {
    let wire = compress(&text(5000, 1), Method::default());
    let limits = Limits::new().max_output(4999);
    let mut writer = write::Decoder::with_limits(Vec::new(), limits);
    let errors = [
        read::Decoder::with_limits(&wire[..], limits).read_to_end(&mut Vec::new()).unwrap_err(),
        bufread::Decoder::with_limits(&wire[..], limits).read_to_end(&mut Vec::new()).unwrap_err(),
        writer.write_all(&wire).and_then(|()| writer.flush()).unwrap_err(),
    ];
    for error in errors {
        assert_is!(cause(&error), surprisal::Error::OutputLimit { limit: 4999, .. });
    }
}

#[test]
fn every_decoder_takes_its_settings_without_a_machine() {
    let codebook = surprisal::Codebook::train(Method::Huffman, ["abracadabra"]).unwrap();
    let frame = compress(b"barbara", &codebook);
    let wire = [&frame[..], b"other data"].concat();
    macro_rules! check {
        ($decoder:expr, |$name:ident| $decode:expr) => {
            for max_output in [7, 6] {
                let limits = Limits::new().max_output(max_output);
                #[allow(unused_mut, reason = "some decoders are only moved")]
                let mut $name =
                    $decoder.single_frame().threads(2).codebook(&codebook).limits(limits);
                let content: std::io::Result<Vec<u8>> = $decode;
                assert_eq!(content.ok().as_deref(), (max_output == 7).then_some(&b"barbara"[..]));
            }
        };
    }
    check!(read::Decoder::new(&wire[..]), |it| std::io::read_to_string(it).map(Vec::from));
    check!(bufread::Decoder::new(&wire[..]), |it| std::io::read_to_string(it).map(Vec::from));
    check!(write::Decoder::new(Vec::new()), |it| it.write(&wire).and_then(|_| it.finish()));

    #[allow(unused_macros, reason = "there may be no async adapter")]
    macro_rules! check_async {
        ($runtime:ident) => {{
            use futures::executor::block_on;
            use $runtime::io::{AsyncReadExt, AsyncWriteExt};
            check!(surprisal::$runtime::bufread::Decoder::new(&wire[..]), |it| {
                let mut content = Vec::new();
                block_on(it.read_to_end(&mut content)).map(|_| content)
            });
            check!(surprisal::$runtime::write::Decoder::new(Vec::new()), |it| {
                block_on(it.write(&wire)).and_then(|_| block_on(it.finish()))
            });
        }};
    }
    #[cfg(feature = "tokio")]
    check_async!(tokio);
    #[cfg(feature = "futures-io")]
    check_async!(futures);
}

#[test]
fn the_other_direction_passes_through() {
    let duplex = pipe::Pipe::smooth().holding(b"in");
    let mut incoming = [0; 2];
    write::Encoder::new(duplex.clone(), Method::default()).read_exact(&mut incoming).unwrap();
    assert_eq!(&incoming, b"in");
    read::Decoder::new(duplex.clone()).write_all(b", out").unwrap();
    assert_eq!(duplex.contents(), b"in, out");
}
