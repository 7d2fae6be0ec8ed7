//! Unsigned LEB128 in its shortest form.

use crate::error::Damage;

pub(crate) const MAX_LEN: usize = 10;

/// The bytes that `value` takes.
pub(crate) const fn len(value: u64) -> usize {
    ((value | 1).ilog2() / 7 + 1) as usize
}

/// Writes `value` at the front of `out` and returns its length.
pub(crate) fn write(mut value: u64, out: &mut [u8]) -> usize {
    let mut at = 0;
    while value >= 0x80 {
        out[at] = value as u8 | 0x80;
        value >>= 7;
        at += 1;
    }
    out[at] = value as u8;
    at + 1
}

/// Takes a number off the front of `input`, or gives `None` if the input ends inside it.
pub(crate) fn read(input: &mut &[u8]) -> Result<Option<u64>, Damage> {
    let mut value = 0;
    for (at, &byte) in input.iter().enumerate() {
        if at == MAX_LEN - 1 && byte > 1 {
            return Err(Damage("a number does not fit in 64 bits"));
        }
        value |= u64::from(byte & 0x7f) << (7 * at);
        if byte < 0x80 {
            if byte == 0 && at > 0 {
                return Err(Damage("a number is not in its shortest form"));
            }
            *input = &input[at + 1..];
            return Ok(Some(value));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_round_trips_and_every_prefix_asks_for_more() {
        for value in (0..64).flat_map(|shift| [1 << shift, (1 << shift) - 1]).chain([u64::MAX]) {
            let mut bytes = [0; MAX_LEN];
            let written = write(value, &mut bytes);
            assert_eq!(written, len(value));
            assert_eq!(read(&mut &bytes[..written]), Ok(Some(value)));
            assert_eq!(read(&mut &bytes[..written - 1]), Ok(None));
        }
    }

    #[test]
    fn padded_and_oversize_numbers_are_refused() {
        assert!(read(&mut &[0x81, 0x00][..]).is_err());
        assert!(read(&mut &[0xff; 10][..]).is_err());
    }
}
