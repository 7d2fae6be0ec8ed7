//! The page in a real browser. `drive_page.py` presses the keys and reports what is on screen.

use crate::sandbox::{Ran, Sandbox};
use crate::test_data::{skewed, text};
use serde_json::{Value, json};
use std::process::Command;
use surprisal::stats::histogram;
use surprisal::symbol::{
    AdaptiveHuffman, ArithmeticEncoder, BitReader, BitWriter, PrefixCode, StaticModel,
};

const STEPS: usize = 40;

fn spell(out: &BitWriter) -> String {
    let bytes = out.clone().finish();
    let mut input = BitReader::new(&bytes);
    (0..out.position()).map(|_| input.read(1).unwrap().to_string()).collect()
}

/// After each of the first bytes: all the bits so far, and the new ones among them.
fn bits_sent(content: &[u8], mut encode: impl FnMut(usize, &mut BitWriter)) -> Vec<Value> {
    let mut out = BitWriter::new();
    let step = |&byte: &u8| {
        let start = out.position() as usize;
        encode(byte.into(), &mut out);
        json!([spell(&out), spell(&out)[start..]])
    };
    content.iter().take(STEPS).map(step).collect()
}

#[test]
#[ignore = "needs Chromium, and Python with Playwright: see .ci/slow"]
fn the_steppers_show_the_coders_bits_when_driven_by_keyboard() {
    let hostile = [&b"</script><img src=x onerror=alert(1)>\xff"[..], &text(3000, 1)].concat();
    let inputs: [(&str, &[u8]); 5] = [
        ("abracadabra", b"abracadabra"),
        ("<img src=y>.txt", &hostile),
        ("binary", &[&[0], &skewed(20_000, 1)[..]].concat()),
        ("even", &(0..6400).map(|at| (at % 64) as u8 * 4).collect::<Vec<_>>()),
        ("constant", &[b'z'; 100]),
    ];
    let sandbox = Sandbox::with(&inputs);
    let mut driver = Command::new("python3");
    driver.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/drive_page.py"));
    for (index, (name, _)) in inputs.iter().enumerate() {
        Ran::of(sandbox.command(&format!("explain -o {index}.html")).arg(name)).succeeds();
        driver.arg(sandbox.path(format!("{index}.html")));
    }
    let seen: Vec<Value> = serde_json::from_slice(&Ran::of(&mut driver).succeeds()).unwrap();
    assert_eq!(seen.len(), inputs.len());

    for ((name, content), seen) in inputs.into_iter().zip(seen) {
        assert_eq!((&seen["heading"], &seen["problems"]), (&json!(name), &json!([])));
        let counts = histogram(content);
        let adaptive = |mut coder: AdaptiveHuffman| {
            bits_sent(content, |symbol, out| coder.encode(symbol, out).unwrap())
        };
        let (mut coder, mut model) = (ArithmeticEncoder::new(), StaticModel::new(&counts).unwrap());
        let arithmetic = bits_sent(content, |symbol, out| {
            coder.encode(&mut model, symbol, out).unwrap();
        });
        for (coder, steps) in [
            ("FGK", adaptive(AdaptiveHuffman::fgk(256).unwrap())),
            ("Vitter", adaptive(AdaptiveHuffman::vitter(256).unwrap())),
            ("Arithmetic", arithmetic),
        ] {
            let (seen, last) = (&seen["coders"][coder], steps.len() - 1);
            assert_eq!(seen["forward"], json!(steps), "{name}, {coder}");
            assert_eq!(seen["past_the_end"], steps[last], "{name}, {coder}");
            assert_eq!(seen["end_then_back"], steps[last - 1], "{name}, {coder}");
        }
        for (code, built) in [
            ("Huffman", PrefixCode::huffman(&counts)),
            ("Shannon-Fano-Elias", PrefixCode::shannon_fano_elias(&counts)),
            ("JAKE", PrefixCode::jake(&counts)),
        ] {
            let mut words: Vec<_> =
                built.unwrap().codewords().map(|(_, word)| word.to_string()).collect();
            words.sort();
            assert_eq!(seen["codewords"][code], json!(words), "{name}, {code}");
        }
    }
}
