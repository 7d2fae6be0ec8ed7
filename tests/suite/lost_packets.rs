//! Packets stand alone: loss, reordering or one bad datagram does not affect the next.

use crate::codebooks::codebooks;
use crate::support::{assert_is, assert_same};
use crate::test_data::{Rng, log_lines, random, samples, text};
use surprisal::packet::{Decoder, Encoder, MAX_CONTENT, MAX_OVERHEAD};
use surprisal::{Codebook, Error, Method};

fn pack(encoder: &mut Encoder, content: &[u8]) -> Vec<u8> {
    let mut packet = vec![0xa5; content.len() + MAX_OVERHEAD];
    let len = encoder.encode(content, &mut packet).unwrap();
    packet[..len].to_vec()
}

fn unpack(decoder: &mut Decoder, packet: &[u8]) -> Result<Vec<u8>, Error> {
    let mut content = vec![0x5a; MAX_CONTENT];
    decoder.decode(packet, &mut content).map(|len| content[..len].to_vec())
}

/// A packet with a right checksum, whatever its body.
fn sealed(body: &[u8], codebook: &Codebook) -> Vec<u8> {
    [body, &(crc32fast::hash(body) ^ codebook.id()).to_le_bytes()].concat()
}

fn trained(method: Method) -> Codebook {
    Codebook::train(method, log_lines(100, 1)).unwrap()
}

#[test]
fn packets_decode_in_any_order_among_damaged_and_forged_ones() {
    let unlike = [0, 1, 2, 3, 40, 2500].map(samples).concat().into_iter().map(|sample| sample.1);
    let contents: Vec<Vec<u8>> = log_lines(20, 2).into_iter().chain(unlike).collect();
    for codebook in codebooks() {
        let (mut encoder, mut decoder) = (Encoder::new(&codebook), Decoder::new(&codebook));
        let packets: Vec<_> = contents.iter().map(|content| pack(&mut encoder, content)).collect();
        assert_eq!(pack(&mut encoder, &contents[0]), packets[0], "the encoder has no history");

        let mut rng = Rng(1);
        for turn in 0..packets.len() {
            let victim = &packets[rng.below(packets.len())];
            let mut damaged = victim.clone();
            damaged[rng.below(victim.len())] ^= 1 << rng.below(8);
            assert!(matches!(unpack(&mut decoder, &damaged), Err(Error::BadPacket { .. })));
            assert!(unpack(&mut decoder, &victim[..rng.below(victim.len())]).is_err());
            let forged = sealed(&damaged[..damaged.len() - 4], &codebook);
            let _ = decoder.decode(&forged, &mut [0; 3000]);

            let next = turn * 7 % packets.len();
            assert_same(&unpack(&mut decoder, &packets[next]).unwrap(), &contents[next]);
        }
    }
}

#[test]
fn a_primed_model_makes_packets_far_smaller_than_a_table_does() {
    let lines = log_lines(50, 2);
    let [mix, huffman] = [Method::Mix, Method::Huffman].map(|method| {
        let mut encoder = Encoder::new(&trained(method));
        lines.iter().map(|line| pack(&mut encoder, line).len()).sum::<usize>()
    });
    assert!(2 * mix < huffman && huffman < lines.concat().len() * 3 / 4, "{mix}, {huffman}");
}

#[test]
fn a_packet_names_its_codebook() {
    let (old, new) = (trained(Method::Huffman), trained(Method::Mix));
    let line = &log_lines(1, 2)[0];
    let packets = [&old, &new].map(|codebook| pack(&mut Encoder::new(codebook), line));
    let mut decoder = Decoder::new(&old);
    let result = unpack(&mut decoder, &packets[1]);
    assert_is!(result, Err(Error::BadPacket { codebook, .. }) if codebook == new.id());
    let mut decoder = decoder.codebook(&new);
    for packet in packets {
        assert_eq!(&unpack(&mut decoder, &packet).unwrap(), line);
    }
}

#[test]
fn filled_packets_come_close_to_the_limit_and_never_pass_it() {
    let content =
        [log_lines(60, 2).concat(), random(900, 1), vec![7; 3000], text(2000, 1)].concat();
    for codebook in [Method::Huffman, Method::Mix].map(trained) {
        let (mut encoder, mut decoder) = (Encoder::new(&codebook), Decoder::new(&codebook));
        for limit in [MAX_OVERHEAD + 1, 60, 500] {
            let mut rest = &content[..content.len().min(limit * 100)];
            let (mut packet, mut count, mut bytes) = (vec![0; limit], 0, 0);
            while !rest.is_empty() {
                let filled = encoder.fill(rest, &mut packet).unwrap();
                let held = rest.split_off(..filled.consumed).unwrap();
                assert!(!held.is_empty());
                assert_same(&unpack(&mut decoder, &packet[..filled.produced]).unwrap(), held);
                (count, bytes) = (count + 1, bytes + filled.produced);
            }
            assert!(bytes > (count - 1) * limit * 95 / 100, "{bytes} in {count} of {limit}");
        }
    }
}

#[test]
fn what_does_not_fit_is_an_error() {
    let codebook = trained(Method::Huffman);
    let (mut encoder, mut decoder) = (Encoder::new(&codebook), Decoder::new(&codebook));
    let result = encoder.encode(&random(100, 1), &mut [0; 104]);
    assert_is!(result, Err(Error::BufferTooSmall { capacity: 104, .. }));
    let result = encoder.fill(b"a", &mut [0; MAX_OVERHEAD]);
    assert_is!(result, Err(Error::BufferTooSmall { capacity: MAX_OVERHEAD, .. }));
    let packet = pack(&mut encoder, &text(100, 1));
    assert_is!(
        decoder.decode(&packet, &mut [0; 99]),
        Err(Error::BufferTooSmall { capacity: 99, .. })
    );

    let (long, mut packet) = (vec![0; MAX_CONTENT + 1], [0; 100]);
    assert!(encoder.encode(&long, &mut packet).unwrap_err().to_string().contains("`fill`"));
    let filled = encoder.fill(&long, &mut packet).unwrap();
    assert_same(&unpack(&mut decoder, &packet[..filled.produced]).unwrap(), &long[1..]);
}

#[test]
fn each_broken_rule_is_named() {
    let codebook = trained(Method::Mix);
    for (body, cause) in [
        (&[][..], "ends inside its head"),
        (&[2, 0x80], "ends inside its head"),
        (&[0x81, 0x80, 0x04], "over 64 KiB"),
        (&[1, 9, 7, 7], "not of one byte"),
        (&[3, 1, 2, 3], "no shorter"),
        (&[2, 0], "no shorter"),
    ] {
        let error = unpack(&mut Decoder::new(&codebook), &sealed(body, &codebook)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
