//! The encoder and the decoder.

use super::Model;
use super::interval::{HALF, Interval, Narrowing, REGISTER_BITS};
use crate::error::Error;
use crate::symbol::{BitReader, BitWriter, alphabet};
use core::ops::{Range, RangeInclusive};

/// An arithmetic encoder with 31-bit registers, which sends each bit as soon as it is certain.
///
/// Each call can use another [`Model`], as long as the decoder does the same. A message ends
/// after a number of symbols that the decoder knows, or with a symbol kept for that purpose:
///
/// ```
/// use surprisal::symbol::{AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder};
/// use surprisal::symbol::{BitReader, BitWriter};
///
/// const END: usize = 256;
/// let (mut model, mut out) = (AdaptiveModel::new(END + 1)?, BitWriter::new());
/// let mut encoder = ArithmeticEncoder::new();
/// for symbol in b"HELLO".map(usize::from).into_iter().chain([END]) {
///     encoder.encode(&mut model, symbol, &mut out)?;
/// }
/// encoder.finish(&mut out);
///
/// let bytes = out.finish();
/// let (mut model, mut input) = (AdaptiveModel::new(END + 1)?, BitReader::new(&bytes));
/// let mut decoder = ArithmeticDecoder::new();
/// let mut message = Vec::new();
/// while let Ok(byte) = u8::try_from(decoder.decode(&mut model, &mut input)?) {
///     message.push(byte);
/// }
/// decoder.finish(&mut input)?;
/// assert_eq!(message, b"HELLO");
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ArithmeticEncoder {
    interval: Interval,
    pending_bits: u64,
}

impl ArithmeticEncoder {
    /// Starts a message.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Codes `symbol`, updates the model, and tells what happened to the interval.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the model gives the symbol no part of its total, or breaks the
    /// rules of [`Model`]. Nothing has changed then.
    #[inline]
    pub fn encode(
        &mut self,
        model: &mut (impl Model + ?Sized),
        symbol: usize,
        out: &mut BitWriter,
    ) -> Result<Narrowing, Error> {
        let total = model.total();
        let unit = self.interval.unit(total)?;
        let span = model.span(symbol).filter(|span| !span.is_empty());
        let span = span.ok_or_else(|| alphabet::uncodable(symbol))?;
        if span.end > total {
            return Err(bad_span(symbol, span, format_args!("ends past its total of {total}")));
        }
        let narrowing = self.interval.narrow(unit, span);
        if narrowing.settled > 0 {
            self.send(narrowing.settled_bits(), narrowing.settled, out);
        }
        self.pending_bits += u64::from(narrowing.straddled);
        self.interval = narrowing.scaled();
        model.update(symbol);
        Ok(narrowing)
    }

    /// Ends the message with two bits and those pending. Any other bits may follow.
    pub fn finish(mut self, out: &mut BitWriter) {
        self.send(self.interval.closing_bits(), 2, out);
    }

    /// The registers after scaling, within `0..=0x7fff_ffff`.
    #[must_use]
    pub fn interval(&self) -> RangeInclusive<u32> {
        self.interval.low..=self.interval.high
    }

    /// The E3 scalings since the last bit was sent. Each adds a bit after the next one.
    #[must_use]
    pub fn pending_bits(&self) -> u64 {
        self.pending_bits
    }

    /// Sends the first of `count` bits, the pending bits as its opposite, and then the others.
    #[inline]
    fn send(&mut self, bits: u32, count: u32, out: &mut BitWriter) {
        let pending = core::mem::take(&mut self.pending_bits);
        if pending <= 32 {
            // Adding a run of ones makes 0 into 011..1, and 1 into 100..0.
            let run = ((1 << pending) - 1) << (count - 1);
            out.write(u64::from(bits) + run, count + pending as u32);
        } else {
            let first = bits >> (count - 1);
            out.write(first.into(), 1);
            out.write_run(first == 0, pending);
            out.write(bits.into(), count - 1);
        }
    }
}

/// Decodes what an [`ArithmeticEncoder`] wrote.
///
/// It gives each symbol as soon as the bits at hand settle it, and reads exactly the bits that the
/// encoder wrote.
#[derive(Clone, Debug, Default)]
pub struct ArithmeticDecoder {
    interval: Interval,
    /// [`HALF`] while bits are pending. An E3 scaling is a shift that also flips the top bit, so
    /// the textbook's third register is just the next bits of the input with this flip.
    flip: u32,
}

impl ArithmeticDecoder {
    /// Starts a message.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes one symbol and updates the model.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBits`] if the input ends too soon, [`Error::Corrupt`] if it points at no
    /// symbol, and [`Error::InvalidArgument`] if the model breaks the rules of [`Model`]. Nothing
    /// has changed then.
    #[inline]
    pub fn decode(
        &mut self,
        model: &mut (impl Model + ?Sized),
        input: &mut BitReader<'_>,
    ) -> Result<usize, Error> {
        let total = model.total();
        let unit = self.interval.unit(total)?;
        let (least, most) = self.value(input);
        let target = least.wrapping_sub(self.interval.low) / unit;
        if target >= total {
            return Err(input.damage("the bits point at no symbol"));
        }
        let (symbol, span) = model.find(target);
        if !span.contains(&target) || span.end > total {
            return Err(bad_span(symbol, span, format_args!("does not fit {target} of {total}")));
        }
        let narrowing = self.interval.narrow(unit, span);
        if most > narrowing.narrowed.high {
            return Err(input.out_of_bits());
        }
        input.skip((narrowing.settled + narrowing.straddled).into())?;
        let still_pending = if narrowing.settled == 0 { self.flip } else { 0 };
        self.flip = if narrowing.straddled > 0 { HALF } else { still_pending };
        self.interval = narrowing.scaled();
        model.update(symbol);
        Ok(symbol)
    }

    /// Checks and reads the bits that end the message, which leaves `input` at whatever follows
    /// and the decoder ready for another message.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBits`] if the input ends too soon, and [`Error::Corrupt`] if the message does
    /// not end here. Nothing has changed then.
    pub fn finish(&mut self, input: &mut BitReader<'_>) -> Result<(), Error> {
        if self.value(input).0 >> (REGISTER_BITS - 2) != self.interval.closing_bits() {
            return Err(input.damage_within(2, "the message does not end here"));
        }
        input.skip(2)?;
        *self = Self::new();
        Ok(())
    }

    /// The least and the most that the next 31 bits can be, given that some may be missing.
    #[inline]
    fn value(&self, input: &BitReader<'_>) -> (u32, u32) {
        let value = (input.peek() >> (64 - REGISTER_BITS)) as u32 ^ self.flip;
        if input.remaining() >= REGISTER_BITS.into() {
            return (value, value);
        }
        let unknown = (2 * HALF - 1) >> input.remaining();
        (value & !unknown, value | unknown)
    }
}

#[cold]
fn bad_span(symbol: usize, span: Range<u32>, fault: core::fmt::Arguments<'_>) -> Error {
    Error::invalid(format_args!("the model's span {span:?} for symbol {symbol} {fault}"))
}
