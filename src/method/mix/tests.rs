use super::vector::{I16x16, Row};
use super::*;
use crate::cpu::Cpu;
use crate::method::test_link::Link;
use crate::options::Options;
use crate::test_data::{random, samples, skewed, text};
use crate::{Codebook, test_data};

const SMALLEST: u64 = 256 << 10;

fn link(options: &Options, cpu: Cpu) -> Link {
    let setup = options.setup(cpu);
    Link { encoder: (SPEC.encoder)(&setup), decoder: (SPEC.decoder)(&setup) }
}

/// Blocks that reach every context, make the tables grow, and slide the smallest window.
fn varied_blocks() -> Vec<Vec<u8>> {
    let mut blocks: Vec<Vec<u8>> = samples(700).map(|(_, content)| content).into();
    blocks.extend(test_data::log_lines(60, 1));
    blocks.push("Ærø, Москва и 北京市. ".repeat(20).into_bytes());
    blocks.push(text(2000, 2).repeat(14));
    blocks
}

/// The constants of the model are the format. If this fails, old streams no longer decode.
#[test]
fn every_processor_writes_the_bytes_that_the_format_fixes() {
    let codebook = Codebook::train(Method::Mix, test_data::log_lines(50, 2)).unwrap();
    let cases = [
        (Options::new(Method::Mix).model_memory(SMALLEST), 2_710_523_648),
        ((&codebook).into(), 102_059_898),
    ];
    for cpu in Cpu::all() {
        let checksums = cases.each_ref().map(|(options, _)| {
            let mut link = link(options, cpu);
            let payloads = varied_blocks().into_iter().flat_map(|block| link.send(&block));
            crc32fast::hash(&payloads.collect::<Vec<u8>>())
        });
        assert_eq!(checksums, cases.each_ref().map(|case| case.1), "{cpu:?}");
    }
}

#[test]
fn the_curve_is_close_to_the_logistic_and_never_certain() {
    for odds in (i16::MIN..=i16::MAX).step_by(5) {
        let centred = mixer::squash((), Row::splat((), odds)).0[1];
        let exact = 1.0 / (1.0 + (-f64::from(odds) / 2048.0).exp()) - 0.5;
        assert!((f64::from(centred) / 32768.0 - exact).abs() < 0.01, "{odds}: {centred}");
        assert!(centred.abs() < 1 << 14, "{odds}: {centred}");
    }
}

#[test]
fn a_restart_forgets_everything_but_the_codebook() {
    let codebook = Codebook::train(Method::Mix, [text(3000, 1)]).unwrap();
    let first_payloads = [Options::new(Method::Mix), (&codebook).into()].map(|options| {
        let mut link = link(&options, Cpu::best());
        let first = link.send(&text(500, 2));
        assert!(link.send(&text(500, 2)).len() < first.len() / 4, "the model is carried");
        link.send(&skewed(20_000, 3));
        link.encoder.forget();
        link.decoder.forget();
        assert_eq!(link.send(&text(500, 2)), first);
        first.len()
    });
    assert!(first_payloads[1] < first_payloads[0] * 3 / 4, "{first_payloads:?}");
}

#[test]
fn a_block_that_does_not_shrink_is_still_learned() {
    let mut link = Link::new(Method::Mix, Cpu::best());
    let noise = random(3000, 1);
    assert_eq!(link.send(&noise), noise);
    assert!(link.send(&noise).len() < noise.len() / 5);
}

#[test]
fn a_repeat_is_found_after_the_window_has_slid_many_times() {
    let mut link = link(&Options::new(Method::Mix).model_memory(SMALLEST), Cpu::best());
    link.send(&text(100_000, 1));
    let noise = random(12_000, 2);
    link.send(&noise);
    assert!(link.send(&noise).len() < 1200);
}

#[test]
fn any_payload_decodes_without_harm_to_the_next() {
    let mut link = Link::new(Method::Mix, Cpu::best());
    let content = text(600, 1);
    let good = link.send(&content);
    for payload in [&[][..], &[0xff; 40], &[0, 0, 0, 1], &good[..100], &random(300, 1)] {
        let mut back = [0; 600];
        let result = link.decoder.decode(payload, Start::Fresh, &mut back);
        assert!(result.is_err() || back[..] != content);
        link.decoder.decode(&good, Start::Fresh, &mut back).unwrap();
        assert_eq!(back[..], content);
    }
    let padded = link.decoder.decode(&[1; 50], Start::Fresh, &mut [0; 2]);
    assert!(padded.unwrap_err().0.contains("left over"));
}

#[test]
fn model_memory_is_rounded_down_and_clamped() {
    let log = |bytes| Options::new(Method::Mix).model_memory(bytes).dimensions().parameter;
    assert_eq!([0, SMALLEST, (2 << 20) - 1, 1 << 28, u64::MAX].map(log), [18, 18, 20, 28, 28]);
    assert_eq!([17, 29].map(|parameter| (SPEC.decoder_memory)(parameter, 1)), [None, None]);
    assert_eq!(Options::new(Method::Huffman).model_memory(1 << 20).dimensions().parameter, 0);
}

#[test]
#[cfg(feature = "std")]
fn the_surprisals_add_up_to_the_payload() {
    let content = text(5000, 1);
    let bytes = surprisals(&content).iter().sum::<f32>() / 8.0;
    let payload = Link::new(Method::Mix, Cpu::best()).send(&content);
    assert!((bytes - payload.len() as f32).abs() < 1.5, "{bytes} and {}", payload.len());
}
