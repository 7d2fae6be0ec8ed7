//! Loads an arbitrary codebook, feeds its packet decoder arbitrary packets, and round-trips
//! packets and a frame with it. Every checksum is made right, so that none shields a parser.
#![no_main]

use libfuzzer_sys::fuzz_target;
use surprisal::{Codebook, Method, compress, decompress_with, packet};

#[derive(arbitrary::Arbitrary, Debug)]
struct Case<'a> {
    method: u8,
    limit: u8,
    /// Places in the trained codebook, and what to add to the bytes there.
    changes: Option<[(u16, u8); 2]>,
    /// Whether `sample` is itself the codebook's body.
    is_body: bool,
    sample: &'a [u8],
    pieces: [&'a [u8]; 3],
}

fn load(case: &Case<'_>) -> Option<Codebook> {
    let method = Method::ALL[usize::from(case.method) % Method::ALL.len()];
    let trained = Codebook::train(method, [case.sample, b"."]).ok()?;
    let mut bytes = trained.as_bytes()[..trained.as_bytes().len() - 4].to_vec();
    if case.is_body {
        bytes.splice(6.., case.sample.iter().copied());
    }
    for (at, step) in case.changes.into_iter().flatten() {
        let at = usize::from(at) % bytes.len();
        bytes[at] = bytes[at].wrapping_add(step);
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Codebook::from_bytes(&bytes).ok()
}

fuzz_target!(|case: Case<'_>| {
    let _ = Codebook::from_bytes(case.sample);
    let Some(codebook) = load(&case) else { return };
    let mut encoder = packet::Encoder::new(&codebook);
    let mut decoder = packet::Decoder::new(&codebook);
    let mut datagram = vec![0; packet::MAX_OVERHEAD + 1 + usize::from(case.limit)];
    let mut content = vec![0; packet::MAX_CONTENT];
    for piece in case.pieces {
        let forged = [piece, &(crc32fast::hash(piece) ^ codebook.id()).to_le_bytes()].concat();
        let _ = decoder.decode(&forged, &mut content[..5000]);

        let filled = encoder.fill(piece, &mut datagram).unwrap();
        assert!(filled.consumed > 0 || piece.is_empty());
        let len = decoder.decode(&datagram[..filled.produced], &mut content).unwrap();
        assert_eq!(content[..len], piece[..filled.consumed]);
    }
    let content = case.pieces.concat();
    let wire = compress(&content, &codebook);
    assert_eq!(decompress_with(&wire, &codebook).unwrap(), content);
});
