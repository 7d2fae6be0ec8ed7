use super::super::history::History;
use super::bits::{Reader, Writer};
use super::code::{Codewords, Lookup, MAX_TOTAL, Weights};
use super::fields::{self, Field, Kind, LAST_MATCH, PIECE_LEN};
use super::{BUILT_IN, Decoder};
use crate::cpu::Cpu;
use crate::error::Damage;
use crate::method::test_link::Link;
use crate::method::{Method, Start};
use crate::symbol::prefix::lengths::LengthBuilder;
use crate::test_data::{Rng, log_lines, random, samples, text};
use crate::{Codebook, Options};
use alloc::{vec, vec::Vec};

fn link_with(options: &Options, cpu: Cpu) -> Link {
    let (spec, setup) = (Method::Lz.spec(), options.setup(cpu));
    Link { encoder: (spec.encoder)(&setup), decoder: (spec.decoder)(&setup) }
}

fn forget(link: &mut Link) {
    link.encoder.forget();
    link.decoder.forget();
}

/// Without a codebook, and with one whose dictionary is longer than the least history can begin with.
fn both_starts() -> [Options; 2] {
    let samples = log_lines(200, 1).into_iter().chain((0..40).map(|seed| text(1000, seed)));
    [Method::Lz.into(), Options::from(&Codebook::train(Method::Lz, samples).unwrap())]
}

#[test]
fn every_short_length_round_trips_alone_and_in_a_stream() {
    for options in both_starts() {
        let [mut alone, mut stream] = [(); 2].map(|()| link_with(&options, Cpu::best()));
        for (_, content) in (1..=1100).flat_map(samples) {
            forget(&mut alone);
            alone.send(&content);
            stream.send(&content);
        }
    }
}

#[test]
fn lengths_around_each_threshold_round_trip_on_every_path() {
    for options in both_starts() {
        let payloads = |cpu| {
            let mut link = link_with(&options, cpu);
            let edges = [1 << 10, 2 << 10, PIECE_LEN, 2 * PIECE_LEN, 16 << 10, 64 << 10];
            let contents = edges.into_iter().flat_map(|len| len - 1..=len + 1).flat_map(samples);
            Vec::from_iter(contents.map(|(_, content)| link.send(&content)))
        };
        let all = Vec::from_iter(Cpu::all().into_iter().map(payloads));
        assert!(all.iter().all(|payloads| *payloads == all[0]));
    }
}

/// Blocks of every kind, many of which repeat something from about as far back as the history goes.
#[test]
fn mixed_blocks_round_trip_while_the_history_slides() {
    for options in both_starts() {
        for level in [1, 3, 9] {
            let options = options.clone().level(level).model_memory(256 << 10);
            let (mut link, mut rng) = (link_with(&options, Cpu::best()), Rng(level.into()));
            let mut sent = text(70_000, 1);
            for seed in 0..250 {
                let most = [40, 200, 200, 3000, 3000, 9000, 9000, 70_000][rng.below(8)];
                let len = 1 + rng.below(most);
                let block = match rng.below(4) {
                    0 => random(len, seed),
                    1 => text(len, seed),
                    _ => sent[sent.len() - len.max(rng.below(70_000))..][..len].to_vec(),
                };
                link.send(&block);
                sent.extend(block);
                if rng.below(60) == 0 {
                    forget(&mut link);
                }
            }
        }
    }
}

#[test]
fn each_layout_matches_into_the_other_and_into_learned_blocks() {
    let (mut link, noise) = (Link::new(Method::Lz, Cpu::best()), random(100_000, 1));
    assert_eq!(link.send(&noise[..500]).len(), 500);
    assert!(link.send(&noise[100..400]).len() < 10);
    assert!(link.send(&noise[..500].repeat(140)).len() < 200);
    link.send(&[&noise[500..50_000], &[0; 20_000]].concat());
    assert!(link.send(&noise[30_000..30_300]).len() < 10);
}

#[test]
fn both_layouts_match_into_the_dictionary_before_and_after_it_is_copied_in() {
    let noise = random(20_000, 1);
    let options = Options::from(&Codebook::train(Method::Lz, noise.chunks(1000)).unwrap());
    let mut link = link_with(&options, Cpu::best());
    for _ in 0..2 {
        assert!(link.send(&noise[100..400]).len() < 12);
        assert!(link.send(&[&noise[..10_000], &[0; 60_000]].concat()).len() < 1000);
        assert!(link.send(&noise[15_100..15_400]).len() < 12);
        forget(&mut link);
    }
}

#[test]
fn the_codes_adapt_and_forgetting_restores_them() {
    // No four bytes recur, and the built-in codes take nine bits or more for each.
    let message = |seed| Vec::from_iter(random(100, seed).iter().map(|byte| byte | 0xe0));
    let mut link = Link::new(Method::Lz, Cpu::best());
    let mut round = || {
        forget(&mut link);
        let warm_up = (0..10).map(|seed| [message(seed), vec![b'e'; 40]].concat());
        Vec::from_iter(warm_up.chain((10..60).map(message)).map(|block| link.send(&block)))
    };
    let payloads = round();
    assert!(payloads[0].len() > 90 && payloads[59].len() < 72, "{payloads:?}");
    assert_eq!(round(), payloads);
}

#[test]
fn a_higher_level_finds_more() {
    let size = |level| {
        let mut link = link_with(&Options::new(Method::Lz).level(level), Cpu::best());
        text(100_000, 1).chunks(300).map(|message| link.send(message).len()).sum::<usize>()
    };
    let sizes = [1, 3, 6].map(size);
    assert!(sizes[0] > sizes[1] && sizes[1] > sizes[2], "{sizes:?}");
}

#[test]
fn any_weights_give_an_optimal_code_that_reads_back() {
    let mut rng = Rng(1);
    let mut deepest: Weights = [1; 256];
    (deepest[244], deepest[245]) = (244, 245);
    (246..255).for_each(|symbol| deepest[symbol] = deepest[symbol - 1] + deepest[symbol - 2]);
    let random = (0..200).map(|_| {
        let spread = 1 + rng.below(12);
        core::array::from_fn(|_| 1 + (rng.below(2000) >> rng.below(spread)) as u16 / 8)
    });
    let mut lopsided = [1; 256];
    lopsided[7] = MAX_TOTAL as u16 - 255;
    for weights in random.chain([[1; 256], [255; 256], deepest, lopsided]) {
        let (codewords, lookup) =
            (Codewords::new(&weights), Lookup::new(&weights, &BUILT_IN.classes));
        let mut best = [0; 256];
        LengthBuilder::default().for_counts(&weights.map(u32::from), 32, &mut best);
        let cost = |len: &dyn Fn(u8) -> u32| {
            (0..=255).map(|byte| len(byte) * u32::from(weights[usize::from(byte)])).sum::<u32>()
        };
        assert_eq!(cost(&|byte| codewords.len(byte)), cost(&|byte| best[usize::from(byte)].into()));

        let (mut bytes, mut spare) = ([0; 1024], [0; 8]);
        let mut writer = Writer::new(&mut bytes);
        (0..=255).for_each(|byte| writer.put(codewords.codeword(byte), codewords.len(byte)));
        let len = writer.len();
        let mut reader = Reader::new(&bytes[..len], &mut spare);
        for (byte, class) in (0..=255).zip(BUILT_IN.classes) {
            reader.refill();
            assert_eq!(lookup.read(&mut reader, &BUILT_IN.classes), (byte, class.into()));
        }
        assert_eq!(reader.finish(len), Ok(()));
    }
}

/// A payload under the built-in codes, put together field by field.
struct Forged(Vec<(usize, Field)>, usize);

impl Forged {
    fn literals(literals: &[u8]) -> Self {
        let mut fields = vec![(fields::LITERAL_COUNT, Field::count(literals.len()))];
        let mut class = fields::FIRST_CLASS;
        for &byte in literals {
            fields.push((class, Field::plain(byte)));
            class = BUILT_IN.classes[usize::from(byte)].into();
        }
        Self(fields, fields::TOKENS)
    }

    fn sequence(mut self, literal_len: usize, kind: Kind, offset: Field, count: usize) -> Self {
        self.0.push((self.1, Field::plain(kind.token(literal_len))));
        self.0.extend(kind.offset_code().map(|code| (code, offset)));
        self.0.push((kind.length_code(), Field::count(count)));
        Self(self.0, kind.next_token_code())
    }

    fn payload(&self) -> Vec<u8> {
        let mut bytes = [0; 200];
        let mut writer = Writer::new(&mut bytes);
        for &(code, Field { symbol, raw, raw_bits }) in &self.0 {
            let table = &BUILT_IN.codewords[code];
            writer.put(table.codeword(symbol), table.len(symbol));
            writer.put(raw, raw_bits);
        }
        let len = writer.len();
        bytes[..len].to_vec()
    }
}

/// Decodes the first block after the dictionary `wxyz`, in buffers that have held other content.
fn decode(payload: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let mut history = History::new(16, Some(b"wxyz"[..].into()));
    history.append_short(&[b'!'; 500]);
    history.clear();
    let (mut decoder, mut out) = (Decoder::new(Cpu::best()), vec![b'!'; len]);
    decoder.begin_block(&history);
    decoder.decode(&BUILT_IN, &mut history, (payload, 0), &mut out).map(|()| out)
}

#[test]
fn a_match_may_overlap_itself_and_run_on_from_the_dictionary() {
    let one = |kind, offset| Forged::literals(b"ab.").sequence(2, kind, offset, LAST_MATCH);
    for (forged, content) in [
        (one(Kind::Latest, Field::default()), b"abbbbbbbbbb."),
        (one(Kind::Fourth, Field::default()), b"abyzabyzaby."),
        (one(Kind::Step, Field::plain(2)), b"abzabzabzab."),
        (one(Kind::Distance, Field::distance(6)), b"abwxyzabwxy."),
        (one(Kind::Dictionary, Field::distance(3)), b"abxyzabxyza."),
    ] {
        assert_eq!(decode(&forged.payload(), 12).unwrap(), content);
    }
}

#[test]
fn each_broken_rule_is_named() {
    let one = |literal_len, kind, offset, count| {
        Forged::literals(b"ab").sequence(literal_len, kind, offset, count).payload()
    };
    let far = |kind, offset| one(2, kind, offset, LAST_MATCH);
    let good = far(Kind::Distance, Field::distance(2));
    let padded = Forged::literals(&[b'e'; 20]).payload();
    let (last, front) = padded.split_last().unwrap();
    for (payload, cause) in [
        (Forged::literals(&[b'e'; 21]).payload(), "more literals than bytes"),
        (one(3, Kind::Latest, Field::default(), LAST_MATCH), "more literals than its piece has"),
        (one(2, Kind::Latest, Field::default(), 18), "past the end of its piece"),
        (far(Kind::Distance, Field::distance(7)), "outside the history"),
        (far(Kind::Distance, Field::plain(255)), "outside the history"),
        (far(Kind::Dictionary, Field::distance(5)), "outside the history"),
        (far(Kind::Step, Field::plain(1)), "outside the history"),
        (far(Kind::Step, Field::plain(3)), "outside the history"),
        (far(Kind::Aligned, Field::plain(0)), "outside the history"),
        (far(Kind::Aligned, Field::plain(1)), "outside the history"),
        (Forged::literals(&[b' '; 20]).payload()[..4].to_vec(), "bits run past its end"),
        ([&good[..], &[0]].concat(), "bytes left over"),
        ([front, &[last | 1]].concat(), "padding bits"),
    ] {
        let Damage(error) = decode(&payload, 20).unwrap_err();
        assert!(error.contains(cause), "{error}, not {cause}");
    }
    assert_eq!(decode(&good, 20).unwrap(), b"ab".repeat(10));

    let mut decoder = Link::new(Method::Lz, Cpu::best()).decoder;
    for payload in [&[][..], &[1], &[0x7f, 0]] {
        let refusal = decoder.decode(payload, Start::Fresh, &mut [0; 1024]);
        assert_eq!(refusal, Err(Damage("a block names neither layout")));
    }
}

/// Two decoders whose buffers hold different leftovers must agree on any payload.
#[test]
fn damaged_payloads_never_show_old_contents() {
    for options in both_starts() {
        let mut links = [1, 2].map(|seed| {
            let mut link = link_with(&options, Cpu::best());
            link.send(&[random(300, seed), vec![seed as u8; 300]].concat());
            (link, seed as u8)
        });
        let (mut sender, mut rng) = (link_with(&options, Cpu::best()), Rng(1));
        let mut accepted = 0;
        for seed in 0..4000 {
            let content = log_lines(1 + rng.below(3), seed).concat();
            forget(&mut sender);
            let mut payload = sender.send(&content);
            let at = rng.below(payload.len());
            payload[at] ^= 1 << rng.below(8);
            let [first, second] = links.each_mut().map(|(link, leftover)| {
                let mut out = vec![*leftover; content.len()];
                link.decoder.decode(&payload, Start::Fresh, &mut out).map(|()| out)
            });
            assert_eq!(first, second);
            accepted += usize::from(first.is_ok());
        }
        assert!(accepted > 100, "only {accepted} damaged payloads gave content to compare");
    }
}
