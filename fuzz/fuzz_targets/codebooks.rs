//! Hostile codebooks, hostile packets for them, and round trips of packets and frames with any
//! codebook that loads, on every CPU path. Each checksum is made right, so none shields a parser.
#![no_main]

use surprisal::{Codebook, Method, compress, decompress_with, packet};
use surprisal_fuzz::support::forge::Header;
use surprisal_fuzz::{Messages, Part, mutate_or_renew, pick, same_on_every_path, slowness};

const OPENING_LEN: usize = 6;
const CHECK_LEN: usize = 4;

/// The method, a [`Part`] for the codebook, and one for each packet. An even kind marks a
/// codebook's or a packet's body, and an odd one marks content to train on or to send.
fn valid_input((method, trains, samples, messages): (u8, bool, Messages, Messages)) -> Vec<u8> {
    let most = (48 << 10) >> (method / 32);
    let most = most / slowness(pick(Method::ALL, method)) + 40;
    let (samples, messages) = (samples.contents_within(most), messages.contents_within(most));
    let Ok(codebook) = Codebook::train(pick(Method::ALL, method), &samples) else { return vec![] };
    let (saved, sample) = (codebook.as_bytes(), samples.concat());
    let body = &saved[OPENING_LEN..saved.len() - CHECK_LEN];
    let send = |content: &Vec<u8>| {
        let mut packet = vec![0; content.len() + packet::MAX_OVERHEAD];
        let len = packet::Encoder::new(&codebook).encode(content, &mut packet).unwrap();
        packet[..len - CHECK_LEN].to_vec()
    };
    let packets: Vec<_> = messages.iter().take(2).map(send).collect();

    let part = |kind, bytes| Part { kind, number: most, bytes };
    let mut parts = vec![if trains && most < 2000 { part(1, &sample) } else { part(0, body) }];
    parts.extend(messages.last().map(|content| part(1, content)));
    parts.extend(packets.iter().map(|packet| part(0, packet)));
    let mut input = vec![method];
    Part::write_all(&parts, &mut input);
    input
}

fn load(method: Method, part: Part<'_>) -> Option<Codebook> {
    if part.kind % 2 == 1 {
        return Codebook::train(method, part.bytes.chunks(part.number + 1)).ok();
    }
    let opening: &[u8] = &[0xd3, b'S', b'U', b'B', 1, Header::new(method, 0).id];
    // At times the opening is hostile too.
    let mut bytes = [if part.kind == 2 { &[] } else { opening }, part.bytes].concat();
    assert!(Codebook::from_bytes(&bytes).is_err() || part.bytes.len() >= CHECK_LEN);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Codebook::from_bytes(&bytes).ok()
}

/// What each part comes to. A hostile packet must not disturb those after it.
fn exchange(codebook: &Codebook, parts: &[Part<'_>], leftovers: u8) -> Vec<Option<Vec<u8>>> {
    let (mut encoder, mut decoder) =
        (packet::Encoder::new(codebook), packet::Decoder::new(codebook));
    let most = packet::MAX_CONTENT / slowness(codebook.method());
    let outcome = |&Part { kind, number, bytes }: &Part<'_>| {
        if kind % 2 == 0 {
            let forged = [bytes, &(crc32fast::hash(bytes) ^ codebook.id()).to_le_bytes()].concat();
            let mut content = vec![leftovers; number.min(most)];
            let len = decoder.decode(&forged, &mut content).ok()?;
            content.truncate(len);
            return Some(content);
        }
        let content = &bytes[..bytes.len().min(most)];
        if kind % 4 == 3 {
            let wire = compress(content, codebook);
            assert_eq!(decompress_with(&wire, codebook).unwrap(), content);
            return Some(wire);
        }
        let mut datagram = vec![leftovers; packet::MAX_OVERHEAD + 1 + number.min(most)];
        let filled = encoder.fill(content, &mut datagram).unwrap();
        assert!(filled.consumed > 0 || content.is_empty());
        datagram.truncate(filled.produced);
        let mut back = vec![leftovers; filled.consumed];
        assert_eq!(decoder.decode(&datagram, &mut back), Ok(back.len()));
        assert_eq!(back, content[..filled.consumed]);
        Some(datagram)
    };
    parts.iter().map(outcome).collect()
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate_or_renew(data, len, max_len, seed, valid_input)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&method, parts)) = input.split_first() else { return };
    let (method, parts) =
        (pick(Method::ALL, method), Vec::from_iter(Part::read_all(parts).take(5)));
    let Some((&first, packets)) = parts.split_first() else { return };
    if first.bytes.len() > packet::MAX_CONTENT / slowness(method) {
        return;
    }
    same_on_every_path(|path| {
        let codebook = load(method, first)?;
        Some((codebook.id(), exchange(&codebook, packets, path as u8)))
    });
});
