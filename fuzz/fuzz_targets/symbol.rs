//! The `symbol` module with any weights, lengths, models and bits, and the parsers of option names.
#![no_main]

use arbitrary::Arbitrary;
use std::{fmt::Debug, fmt::Display, ops::Range, str::FromStr};
use surprisal::symbol::{
    AdaptiveHuffman, AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, Averaging, BitReader,
    BitWriter, MarkovModel, Model, PrefixCode, PrefixDecoder, StaticModel, UniversalCode,
};
use surprisal::{
    Checksum, Error, Method, Options, Partition, Transform, compress, decompress, stats,
};
use surprisal_fuzz::pick;

const UNIVERSAL_CODES: [UniversalCode; 3] =
    [UniversalCode::EliasGamma, UniversalCode::EliasDelta, UniversalCode::Fibonacci];

/// Some symbols take no bits, so the input does not bound their number.
const MOST_SYMBOLS: usize = 200;

#[derive(Arbitrary, Debug)]
enum Weights {
    Small(Vec<u8>),
    Wide(Vec<(u64, u8)>),
    /// The steepest source, which makes the longest codewords.
    Fibonacci {
        len: u8,
        extra: Vec<u8>,
    },
}

impl Weights {
    fn get(&self) -> Vec<u64> {
        let mut weights: Vec<u64> = match self {
            Self::Small(weights) => weights.iter().map(|&weight| weight.into()).collect(),
            Self::Wide(weights) => {
                weights.iter().map(|(bits, shift)| bits >> (shift % 64)).collect()
            }
            Self::Fibonacci { len, extra } => {
                let pairs =
                    std::iter::successors(Some((1u64, 1)), |&(a, b)| Some((b, a.checked_add(b)?)));
                let series = pairs.map(|(weight, _)| weight).take((*len).into());
                series.chain(extra.iter().map(|&weight| weight.into())).collect()
            }
        };
        weights.truncate(300);
        weights
    }
}

#[derive(Arbitrary, Debug)]
enum Coder<'a> {
    Built { builder: u8, argument: u8, weights: Weights },
    FromLengths(&'a [u8]),
    Universal { code: u8, numbers: Vec<(u64, u8)> },
    Tree { variant: u8, alphabet_len: u16 },
    Static(Weights),
    Adaptive { markov: bool, limit: Option<(u32, u8)>, weights: Weights },
    Lawless(Lawless),
    Names(Vec<Token<'a>>),
}

/// A model that may break every rule.
#[derive(Arbitrary, Debug)]
struct Lawless {
    total: u32,
    spans: [Range<u32>; 4],
}

impl Model for Lawless {
    fn total(&self) -> u32 {
        self.total
    }

    fn span(&self, symbol: usize) -> Option<Range<u32>> {
        self.spans.get(symbol).cloned()
    }

    fn find(&self, target: u32) -> (usize, Range<u32>) {
        let symbol = self.spans.iter().position(|span| span.contains(&target)).unwrap_or(0);
        (symbol, self.spans[symbol].clone())
    }
}

#[derive(Arbitrary, Debug)]
enum Token<'a> {
    Word(u8),
    Method(u8),
    Number(u64, u8),
    Text(&'a str),
}

#[derive(Arbitrary, Debug)]
struct Message<'a> {
    piece_len: u8,
    symbols: &'a [u8],
    hostile: &'a [u8],
}

impl Message<'_> {
    /// Symbols of the alphabet, and at times the one past it.
    fn symbols(&self, alphabet_len: usize) -> impl Iterator<Item = usize> {
        let symbol =
            move |&byte| (usize::from(byte) * (1 + alphabet_len / 256)) % (alphabet_len + 1);
        self.symbols.iter().take(MOST_SYMBOLS).map(symbol)
    }

    /// Decodes up to `count` symbols, and tells how many bits they took. Feeding the bytes in
    /// pieces must give the same, and a failure must read nothing.
    fn read<State: Clone, T: PartialEq + Debug>(
        &self,
        bytes: &[u8],
        count: usize,
        state: &State,
        decode: impl Fn(&mut State, &mut BitReader<'_>) -> Result<T, Error>,
    ) -> (Vec<T>, u64) {
        let read_in = |piece_len: usize| {
            let (mut pieces, mut state) = (bytes.chunks(piece_len), state.clone());
            let (mut input, mut symbols) = (BitReader::new(pieces.next().unwrap_or(&[])), vec![]);
            while symbols.len() < count {
                let before = input.position();
                let Err(error) = decode(&mut state, &mut input).map(|symbol| symbols.push(symbol))
                else {
                    continue;
                };
                assert_eq!(input.position(), before);
                match (error, pieces.next()) {
                    (Error::OutOfBits { .. }, Some(piece)) => input.feed(piece),
                    _ => break,
                }
            }
            (symbols, input.position())
        };
        let whole = read_in(usize::MAX);
        assert_eq!(read_in(1 + usize::from(self.piece_len % 32)), whole);
        whole
    }

    /// For a coder with one codeword a symbol: the symbols come back, and whatever hostile bits
    /// decode to is written as those very bits.
    fn check<State: Clone, T: Copy + PartialEq + Debug>(
        &self,
        symbols: impl Iterator<Item = T>,
        state: &State,
        encode: impl Fn(&mut State, T, &mut BitWriter) -> Result<(), Error>,
        decode: impl Fn(&mut State, &mut BitReader<'_>) -> Result<T, Error>,
    ) {
        let write = |symbols: &mut dyn Iterator<Item = T>| {
            let (mut state, mut out) = (state.clone(), BitWriter::new());
            let sent: Vec<T> =
                symbols.filter(|&symbol| encode(&mut state, symbol, &mut out).is_ok()).collect();
            ((sent, out.position()), out.finish())
        };
        let (sent, bytes) = write(&mut { symbols });
        assert_eq!(self.read(&bytes, sent.0.len(), state, &decode), sent);

        let received = self.read(self.hostile, MOST_SYMBOLS, state, &decode);
        let (resent, bytes) = write(&mut received.0.iter().copied());
        assert_eq!(resent, received);
        assert!(self.hostile.starts_with(&bytes[..received.1 as usize / 8]));
    }
}

fn build(builder: u8, argument: u8, weights: &[u64]) -> Result<PrefixCode, Error> {
    let averaging = pick(&[Averaging::Surplus, Averaging::Never, Averaging::Always], argument);
    match builder % 10 {
        0 => PrefixCode::huffman(weights),
        1 => PrefixCode::huffman_limited(weights, argument),
        2 => PrefixCode::shannon_fano(weights),
        3 => PrefixCode::shannon_fano_elias(weights),
        4 => PrefixCode::slm(weights),
        5 => PrefixCode::slmn(weights, averaging),
        6 => PrefixCode::jake(weights),
        7 => PrefixCode::jake_in_base(weights, argument % 18),
        8 => PrefixCode::slm_in_base(weights, argument % 18),
        _ => PrefixCode::ranked(weights, pick(&UNIVERSAL_CODES, argument)),
    }
}

fn prefix(code: &PrefixCode, message: &Message<'_>) {
    let (decoder, alphabet_len) = (PrefixDecoder::new(code), code.lengths().len());
    let encode = |_: &mut (), symbol, out: &mut BitWriter| code.encode(symbol, out);
    message.check(message.symbols(alphabet_len), &(), encode, |_, input| decoder.decode(input));

    let coded = message.symbols(alphabet_len).filter(|&symbol| code.codeword(symbol).is_some());
    let (sent, mut out) = (coded.collect::<Vec<_>>(), BitWriter::new());
    code.encode_all(sent.iter().copied(), &mut out).unwrap();
    let read_all =
        |bytes, count| message.read(bytes, 1, &(), |_, input| decoder.decode_all(count, input));
    let (bits, bytes) = (out.position(), out.finish());
    assert_eq!(read_all(&bytes, sent.len()), (vec![sent], bits));
    read_all(message.hostile, message.symbols.len());
}

fn arithmetic(model: &(impl Model + Clone), alphabet_len: usize, message: &Message<'_>) {
    let (mut encoder, mut learner, mut out) =
        (ArithmeticEncoder::new(), model.clone(), BitWriter::new());
    let accepts = |&symbol: &usize| encoder.encode(&mut learner, symbol, &mut out).is_ok();
    let mut sent: Vec<_> = message.symbols(alphabet_len).filter(accepts).map(Some).collect();
    encoder.finish(&mut out);

    let start = (ArithmeticDecoder::new(), model.clone(), sent.len());
    let read = |bytes, count| {
        message.read(bytes, count, &start, |(decoder, model, left), input| match left {
            0 => decoder.finish(input).map(|()| None),
            _ => decoder.decode(model, input).inspect(|_| *left -= 1).map(Some),
        })
    };
    sent.push(None);
    read(message.hostile, sent.len());
    let (bits, bytes) = (out.position(), out.finish());
    assert_eq!(read(&bytes, sent.len()), (sent, bits));
}

/// Its spans may overlap or leave gaps, so all that is asked is that a refusal changes nothing.
fn lawless(mut model: Lawless, message: &Message<'_>) {
    let (mut encoder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
    let (mut decoder, mut input) = (ArithmeticDecoder::new(), BitReader::new(message.hostile));
    for symbol in message.symbols(model.spans.len()) {
        let (written, read) = (out.position(), input.position());
        assert!(encoder.encode(&mut model, symbol, &mut out).is_ok() || out.position() == written);
        assert!(decoder.decode(&mut model, &mut input).is_ok() || input.position() == read);
    }
}

/// What parses is displayed as something that parses to the same.
fn parse<T: FromStr<Err = Error> + Display + PartialEq + Debug>(text: &str) -> Option<T> {
    let value: T = text.parse().ok()?;
    assert_eq!(value.to_string().parse().as_ref(), Ok(&value));
    Some(value)
}

fn names(tokens: &[Token<'_>], content: &[u8]) {
    const WORDS: &str =
        ": + - fixed fixed: entropy markov none auto planes: delta: rle mtf block end";
    let spell = |token: &Token<'_>| match *token {
        Token::Word(word) => pick(&WORDS.split(' ').collect::<Vec<_>>(), word).to_string(),
        Token::Method(method) => pick(Method::ALL, method).to_string(),
        Token::Number(number, shift) => (number >> (shift % 64)).to_string(),
        Token::Text(text) => text.to_string(),
    };
    let text: String = tokens.iter().map(spell).collect();
    let options = Options::new(parse(&text).unwrap_or(Method::Stored))
        .partition(parse(&text).unwrap_or(Partition::Fixed))
        .transform(parse(&text).unwrap_or(Transform::None))
        .checksum(parse(&text).unwrap_or(Checksum::Block));
    assert_eq!(decompress(&compress(content, options)).unwrap(), content);
}

fn run(coder: Coder<'_>, message: &Message<'_>) -> Result<(), Error> {
    match coder {
        Coder::Built { builder, argument, weights } => {
            let weights = weights.get();
            let entropy = stats::entropy(&weights);
            let code = build(builder, argument, &weights)?;
            let total = weights.iter().sum::<u64>() as f64;
            assert!(code.cost(&weights).unwrap() / total >= entropy - 1e-6);
            prefix(&code, message);
        }
        Coder::FromLengths(lengths) => prefix(&PrefixCode::from_lengths(lengths)?, message),
        Coder::Universal { code, numbers } => message.check(
            numbers.iter().map(|(bits, shift)| bits >> (shift % 64)),
            &pick(&UNIVERSAL_CODES, code),
            |code, number, out| {
                code.encode(number, out);
                Ok(())
            },
            |code, input| code.decode(input),
        ),
        Coder::Tree { variant, alphabet_len } => {
            let len = usize::from(alphabet_len % 600);
            let variants = [AdaptiveHuffman::fgk, AdaptiveHuffman::iombo, AdaptiveHuffman::vitter];
            let tree = pick(&variants, variant)(len)?;
            let (encode, decode) = (AdaptiveHuffman::encode, AdaptiveHuffman::decode);
            message.check(message.symbols(len), &tree, encode, decode);
        }
        Coder::Static(weights) => {
            let weights = weights.get();
            arithmetic(&StaticModel::new(&weights)?, weights.len(), message);
        }
        Coder::Adaptive { markov, limit, weights } => {
            let weights = weights.get();
            let mut model = AdaptiveModel::from_weights(&weights)?;
            if let Some((limit, shift)) = limit {
                model = model.limit(limit >> (shift % 32))?;
            }
            match markov {
                true => arithmetic(&MarkovModel::from(model), weights.len(), message),
                false => arithmetic(&model, weights.len(), message),
            }
        }
        Coder::Lawless(model) => lawless(model, message),
        Coder::Names(tokens) => names(&tokens, message.hostile),
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: (Coder<'_>, Message<'_>)| {
    if let Err(refusal) = run(input.0, &input.1) {
        assert!(matches!(refusal, Error::InvalidArgument { .. }), "{refusal}");
    }
});
