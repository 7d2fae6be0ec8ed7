//! The headers of the usual files of numbers. Taken for numbers, their bytes would be outliers.

/// The length of the `.npy`, `.wav` or `.safetensors` header that `block` starts with, or 0. It is
/// at most the block's length.
pub(super) fn len(block: &[u8]) -> usize {
    let field = |at: usize, len: usize| {
        let bytes = block.get(at..)?.get(..len)?;
        Some(bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
    };
    let len = match block {
        [0x93, b'N', b'U', b'M', b'P', b'Y', 1, ..] => field(8, 2).map(|len| 10 + len),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => field(8, 4).map(|len| 12 + len),
        [_, _, _, _, 0, 0, 0, 0, b'{', b'"', ..] => field(0, 4).map(|len| 8 + len),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E', ..] => {
            let mut names = block.windows(4).take(4096);
            names.position(|name| name == b"data").map(|at| at as u64 + 8)
        }
        _ => None,
    };
    len.filter(|&len| len <= block.len() as u64).unwrap_or(0) as usize
}
