//! The types of number that `numbers` codes.

use crate::error::Error;
use core::{fmt, str::FromStr};

/// The type of the numbers in some content, for
/// [`Options::number_type`](crate::Options::number_type).
///
/// The constants are little-endian. As text, a type is its constant's name in lower case, with
/// `be` after it if it is big-endian.
///
/// ```
/// use surprisal::NumberType;
///
/// assert_eq!("i64".parse(), Ok(NumberType::I64));
/// assert_eq!("f32be".parse(), Ok(NumberType::F32.big_endian()));
/// assert_eq!(NumberType::BF16.to_string(), "bf16");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NumberType {
    pub(crate) kind: Kind,
    /// In bytes: one of [`Self::WIDTHS`].
    pub(crate) width: u8,
    pub(crate) is_big_endian: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Unsigned,
    Signed,
    Float,
    BrainFloat,
}

impl NumberType {
    /// Unsigned 8-bit integers.
    pub const U8: Self = Self::new(Kind::Unsigned, 1);
    /// Unsigned 16-bit integers.
    pub const U16: Self = Self::new(Kind::Unsigned, 2);
    /// Unsigned 24-bit integers, in three bytes each.
    pub const U24: Self = Self::new(Kind::Unsigned, 3);
    /// Unsigned 32-bit integers.
    pub const U32: Self = Self::new(Kind::Unsigned, 4);
    /// Unsigned 64-bit integers.
    pub const U64: Self = Self::new(Kind::Unsigned, 8);
    /// Signed 8-bit integers.
    pub const I8: Self = Self::new(Kind::Signed, 1);
    /// Signed 16-bit integers.
    pub const I16: Self = Self::new(Kind::Signed, 2);
    /// Signed 24-bit integers, in three bytes each, as in studio audio.
    pub const I24: Self = Self::new(Kind::Signed, 3);
    /// Signed 32-bit integers.
    pub const I32: Self = Self::new(Kind::Signed, 4);
    /// Signed 64-bit integers.
    pub const I64: Self = Self::new(Kind::Signed, 8);
    /// IEEE 754 floats of half precision.
    pub const F16: Self = Self::new(Kind::Float, 2);
    /// The bfloat16 floats of machine learning: the upper half of an `f32`.
    pub const BF16: Self = Self::new(Kind::BrainFloat, 2);
    /// IEEE 754 floats of single precision.
    pub const F32: Self = Self::new(Kind::Float, 4);
    /// IEEE 754 floats of double precision.
    pub const F64: Self = Self::new(Kind::Float, 8);

    pub(crate) const WIDTHS: [u8; 5] = [1, 2, 3, 4, 8];

    pub(crate) const LITTLE_ENDIAN: [Self; 14] = [
        Self::U8,
        Self::U16,
        Self::U24,
        Self::U32,
        Self::U64,
        Self::I8,
        Self::I16,
        Self::I24,
        Self::I32,
        Self::I64,
        Self::F16,
        Self::BF16,
        Self::F32,
        Self::F64,
    ];

    pub(crate) const fn new(kind: Kind, width: u8) -> Self {
        Self { kind, width, is_big_endian: false }
    }

    /// The same type with its most significant byte first. A type of one byte stays as it is.
    #[must_use]
    pub const fn big_endian(self) -> Self {
        Self { is_big_endian: self.width > 1, ..self }
    }

    /// The bytes that one number takes.
    pub(crate) fn size(self) -> usize {
        self.width.into()
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self.kind, Kind::Float | Kind::BrainFloat)
    }
}

impl fmt::Display for NumberType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            Kind::Unsigned => "u",
            Kind::Signed => "i",
            Kind::Float => "f",
            Kind::BrainFloat => "bf",
        };
        let order = if self.is_big_endian { "be" } else { "" };
        f.pad(&alloc::format!("{kind}{}{order}", 8 * self.width))
    }
}

impl fmt::Debug for NumberType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NumberType({self})")
    }
}

/// Any letter case will do, and `le` may follow a little-endian type.
impl FromStr for NumberType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.to_ascii_lowercase();
        let big_endian = lower.strip_suffix("be");
        let name = big_endian.or(lower.strip_suffix("le")).unwrap_or(&lower);
        match Self::LITTLE_ENDIAN.into_iter().find(|it| alloc::format!("{it}") == name) {
            Some(found) if big_endian.is_some() => Ok(found.big_endian()),
            Some(found) => Ok(found),
            None => Err(Error::invalid(format_args!(
                "unknown number type {text:?}: choose u8, u16, u24, u32, u64, i8, i16, i24, i32, \
                 i64, f16, bf16, f32 or f64, followed by be if it is big-endian"
            ))),
        }
    }
}
