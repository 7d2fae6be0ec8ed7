//! The head of a segment: the type of its numbers, how many there are, and their form.

use super::wire::{Reader, Writer};
use crate::error::Damage;
use crate::method::number_type::{Kind, NumberType};

/// The most numbers in a segment. It bounds the decoder's memory, however long a block is.
pub(super) const MAX_COUNT: usize = 1 << 17;

/// In the order of their numbers in the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Planes,
    /// Planes, with the sign moved so that the exponent starts a byte.
    FloatPlanes,
    Mapped,
    Dictionary,
    Weights,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Head {
    /// Only its width and its byte order travel.
    pub(super) number_type: NumberType,
    pub(super) form: Form,
    /// With the holes.
    pub(super) count: usize,
    /// How many numbers are left out, and listed after the others.
    pub(super) holes: usize,
}

const BIG_ENDIAN: u8 = 1 << 3;
const FORM_SHIFT: u8 = 4;
const HAS_HOLES: u8 = 1 << 7;

const UNKNOWN_MODE: Damage = Damage("a segment of numbers has an unknown mode");

impl Head {
    pub(super) fn write(self, writer: &mut Writer<'_>) -> Option<()> {
        let order = if self.number_type.is_big_endian { BIG_ENDIAN } else { 0 };
        let holes = if self.holes > 0 { HAS_HOLES } else { 0 };
        let form = (self.form as u8) << FORM_SHIFT;
        writer.bytes(&[(self.number_type.width - 1) | order | form | holes])?;
        writer.varint(self.count as u64)?;
        if self.holes > 0 {
            writer.varint(self.holes as u64)?;
        }
        Some(())
    }

    /// Reads the head of a segment that has at most `room` bytes of content.
    pub(super) fn read(reader: &mut Reader<'_>, room: usize) -> Result<Self, Damage> {
        let [mode] = reader.bytes()?;
        let (width, is_big_endian) = ((mode & 7) + 1, mode & BIG_ENDIAN != 0);
        let has_holes = mode & HAS_HOLES != 0;
        let is_type = NumberType::WIDTHS.contains(&width) && (width > 1 || !is_big_endian);
        let form = match (mode >> FORM_SHIFT & 7, width, has_holes) {
            _ if !is_type => return Err(UNKNOWN_MODE),
            (0, 1 | 2 | 4 | 8, false) => Form::Planes,
            (1, 2 | 4 | 8, false) => Form::FloatPlanes,
            (2, ..) => Form::Mapped,
            (3, ..) => Form::Dictionary,
            (4, 2, false) => Form::Weights,
            _ => return Err(UNKNOWN_MODE),
        };
        let most = MAX_COUNT.min(room / usize::from(width));
        let count = reader.count(most, "a segment has no numbers, or more than fit")?;
        let holes = match has_holes {
            true => reader.count(count - 1, "a segment has no holes, or nothing else")?,
            false => 0,
        };
        let number_type = NumberType { kind: Kind::Unsigned, width, is_big_endian };
        Ok(Self { number_type, form, count, holes })
    }
}
