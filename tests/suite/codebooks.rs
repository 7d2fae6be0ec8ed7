//! Codebooks that are missing, wrong or damaged, and frames that start from them.

use crate::support::*;
use crate::test_data::{log_lines, random, samples, text};
use surprisal::{
    Checksum, Codebook, Error, Method, Options, compress, decompress, decompress_with, frame,
};

/// A codebook for each method that takes one.
pub fn codebooks() -> impl Iterator<Item = Codebook> {
    methods().filter_map(|method| Codebook::train(method, log_lines(100, 1)).ok())
}

fn unpack(wire: &[u8], codebooks: &[Codebook]) -> Result<Vec<u8>, Error> {
    decompress_with(wire, codebooks.iter().fold(frame::Decoder::new(), frame::Decoder::codebook))
}

/// Gives `bytes` the checksum that fits them.
fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn a_saved_codebook_shrinks_a_short_message() {
    let message = &log_lines(1, 2)[0];
    let mut untrained = Method::ALL.to_vec();
    for codebook in codebooks() {
        let loaded = Codebook::from_bytes(codebook.as_bytes()).unwrap();
        assert_eq!((loaded.id(), loaded.method()), (codebook.id(), codebook.method()));
        let wire = compress(message, &codebook);
        assert!(wire.len() < compress(message, codebook.method()).len());
        assert_eq!(&unpack(&wire, &[loaded]).unwrap(), message);
        untrained.retain(|&method| method != codebook.method());
    }
    let names: Vec<_> = untrained.iter().map(Method::to_string).collect();
    assert_eq!(names, ["stored", "bwt", "arithmetic-classic", "vitter", "fgk", "numbers"]);
}

#[test]
fn content_unlike_the_samples_round_trips_between_messages_like_them() {
    let mut messages = Vec::new();
    for (line, (_, unlike)) in log_lines(15, 3).into_iter().zip([2, 90, 3000].map(samples).concat())
    {
        messages.extend([line, unlike]);
    }
    for codebook in codebooks() {
        let options = Options::from(&codebook).checksum(Checksum::End);
        // The second frame finds the decoder as the first one left it.
        let wire = flushed_frame(options, &messages).0.repeat(2);
        assert_same(&unpack(&wire, &[codebook]).unwrap(), &messages.concat().repeat(2));
    }
}

#[test]
fn every_adapter_codes_with_a_codebook() {
    let codebook = Codebook::train(Method::Mix, log_lines(100, 1)).unwrap();
    let content = log_lines(5, 2).concat();
    for adapter in Adapter::all() {
        let mut packer = encoder(adapter, &codebook, &Schedule::smooth());
        packer.run(&content).unwrap();
        let machine = frame::Decoder::new().codebook(&codebook);
        let mut unpacker = Session::new(adapter, machine, &Schedule::smooth());
        unpacker.run(&packer.output()).unwrap();
        assert_same(&unpacker.output(), &content);
    }
}

#[test]
fn a_restart_returns_to_the_codebook() {
    let content = [random(1 << 20, 1), log_lines(1, 2).concat()].concat();
    let codebook = Codebook::train(Method::Huffman, log_lines(100, 1)).unwrap();
    let wire = compress(&content, &codebook);
    assert!(wire.len() < compress(&content, Method::Huffman).len());
    assert_same(&unpack(&wire, &[codebook]).unwrap(), &content);
}

#[test]
fn a_decoder_holds_several_and_names_the_one_that_it_lacks() {
    let books = [1, 2, 3].map(|seed| Codebook::train(Method::Mix, [text(500, seed)]).unwrap());
    let frames = books.each_ref().map(|codebook| compress(b"the bit ", codebook));
    let wire = [&frames.concat()[..], &compress(b"end", Method::Mix)].concat();
    assert_eq!(unpack(&wire, &books).unwrap(), b"the bit the bit the bit end");

    assert_is!(decompress(&wire), Err(Error::MissingCodebook { id, offset: 0, .. }) if id == books[0].id());
    let error = unpack(&wire, &books[..1]).unwrap_err();
    let offset = frames[0].len() as u64;
    assert_is!(&error, &Error::MissingCodebook { id, offset: at, .. } if (id, at) == (books[1].id(), offset));
    assert!(error.to_string().contains(&format!("{:08x}", books[1].id())), "{error}");
}

#[test]
fn any_cut_or_changed_byte_of_a_saved_codebook_is_refused() {
    for method in [Method::Huffman, Method::Mix] {
        let saved = Codebook::train(method, log_lines(2, 1)).unwrap().as_bytes().to_vec();
        for at in 0..saved.len() {
            assert!(matches!(Codebook::from_bytes(&saved[..at]), Err(Error::BadCodebook { .. })));
            let mut changed = saved.clone();
            changed[at] ^= 0x10;
            assert!(Codebook::from_bytes(&changed).is_err());
        }
    }
}

#[test]
fn unknown_versions_and_methods_are_named() {
    let saved = Codebook::train(Method::Mix, ["a"]).unwrap().as_bytes().to_vec();
    for (at, id, what) in [(4, 2, "version"), (5, 200, "method"), (5, 0, "method")] {
        let mut changed = saved.clone();
        changed[at] = id;
        let error = Codebook::from_bytes(&resealed(changed)).unwrap_err().to_string();
        assert!(error.contains(&format!("unknown codebook {what} {id}")), "{error}");
    }
}

#[test]
fn a_forged_codebook_is_refused_or_works() {
    let (content, mut loaded) = (log_lines(2, 5).concat(), 0);
    for method in methods() {
        let Ok(codebook) = Codebook::train(method, log_lines(3, 1)) else { continue };
        let saved = codebook.as_bytes();
        let padded = [saved, &[0x7f; 4]].concat();
        assert!(matches!(Codebook::from_bytes(&resealed(padded)), Err(Error::BadCodebook { .. })));
        for at in (6..saved.len() - 4).step_by(saved.len() / 30) {
            let mut forged = saved.to_vec();
            forged[at] ^= 1 << (at % 8);
            if let Ok(forged) = Codebook::from_bytes(&resealed(forged)) {
                assert_same(&unpack(&compress(&content, &forged), &[forged]).unwrap(), &content);
                loaded += 1;
            }
        }
    }
    assert!(loaded > 20, "only {loaded} forged codebooks got past their checksum");
}

#[test]
fn training_needs_content_and_a_method_that_can_use_it() {
    let error = Codebook::train(Method::Mix, ["", ""]).unwrap_err();
    assert!(error.to_string().contains("no content"), "{error}");
    let error = Codebook::train(Method::Bwt, ["text"]).unwrap_err();
    assert!(error.to_string().contains("bwt takes no codebook: choose one of huffman"), "{error}");
}

#[test]
fn too_many_samples_are_thinned_evenly() {
    let samples = (0..=255).map(|byte| [byte; 10_000]);
    let codebook = Codebook::train(Method::Mix, samples).unwrap();
    let saved = codebook.as_bytes();
    assert!((Codebook::MAX_LEN - 10_000..=Codebook::MAX_LEN).contains(&saved.len()));
    for quarter in 0..4 {
        let kept = saved.iter().filter(|&&byte| byte / 64 == quarter).count();
        assert!(kept.abs_diff(saved.len() / 4) < 20_000, "{kept}");
    }
    let longer = resealed([saved, &[0; 10_000]].concat());
    assert!(Codebook::from_bytes(&longer).unwrap_err().to_string().contains("over 1 MiB"));
}

#[test]
#[cfg(feature = "tokio-util")]
fn a_codec_reads_the_codebook_that_it_sends_with() {
    use surprisal::codec::Codec;
    let codebook = Codebook::train(Method::Mix, log_lines(20, 1)).unwrap();
    let lines = log_lines(3, 2);
    let (wire, _) = items::send(&codebook, &lines);
    for mut codec in [Codec::new(&codebook), Codec::default().codebook(&codebook)] {
        assert_eq!(items::receive(&mut codec, &wire, &[7]).0, lines);
    }
}
