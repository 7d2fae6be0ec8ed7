//! A list of byte strings in a form that every mutation leaves readable.

/// Six bytes of head, then the bytes. The last part takes all that is left, so that it can grow
/// and shrink with no change to its head.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub kind: u8,
    /// Under 2^20. Its meaning is the target's.
    pub number: usize,
    pub bytes: &'a [u8],
}

impl<'a> Part<'a> {
    pub fn read_all(mut input: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let (&[kind, a, b, c, low, high], rest) = input.split_first_chunk()?;
            let len = match u16::from_le_bytes([low, high]) {
                u16::MAX => rest.len(),
                len => rest.len().min(len.into()),
            };
            input = &rest[len..];
            let number = u32::from_le_bytes([a, b, c & 15, 0]) as usize;
            Some(Self { kind, number, bytes: &rest[..len] })
        })
    }

    /// Appends `parts`, up to the first that is too long to have another after it.
    pub fn write_all(parts: &[Self], out: &mut Vec<u8>) {
        for (at, part) in parts.iter().enumerate() {
            let stated = u16::try_from(part.bytes.len()).ok().filter(|_| at + 1 < parts.len());
            out.push(part.kind);
            out.extend(&part.number.to_le_bytes()[..3]);
            out.extend(stated.unwrap_or(u16::MAX).to_le_bytes());
            out.extend_from_slice(part.bytes);
            if stated.is_none() {
                break;
            }
        }
    }
}
