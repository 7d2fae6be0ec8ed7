//! `bwt` against bzip3, and against itself on content that is hard to sort.

use crate::harness::{Contender, Set, race};
use anyhow::{Result, ensure};
use std::{ffi::c_void, ptr::NonNull};
use surprisal::Method;

pub fn run(set: &Set) -> Result<()> {
    race(set, &mut [bzip3()?, Contender::ours("bwt", Method::Bwt)])
}

/// Encodes blocks as long as the set's longest file, from a seed and not from the set.
pub fn repetitive(set: &Set) -> Result<()> {
    let len = set.files.iter().map(Vec::len).max().unwrap_or(0).clamp(1 << 16, BLOCK_LEN);
    let random = crate::test_data::random(len, 1);
    let periodic = |period: usize| random[..period].iter().copied().cycle().take(len).collect();
    let nearly = |mut content: Vec<u8>| {
        (1..10).for_each(|tenth| content[len / 10 * tenth + tenth * tenth] ^= 0x55);
        content
    };
    let mut contents = vec![("random".to_owned(), random.clone())];
    for period in [1, 2, 3, 1000, len / 16, len / 2] {
        contents.push((format!("period {period}"), periodic(period)));
        contents.push((format!("period {period}, nine bytes changed"), nearly(periodic(period))));
    }
    let thue_morse = (0..len).map(|at| at.count_ones() as u8 % 2).collect();
    contents.push(("Thue-Morse".to_owned(), thue_morse));

    println!("| {len} bytes of | Encode ms | Against random |\n|---|--:|--:|");
    let mut for_random = None;
    for (name, content) in contents {
        let time = |_| {
            let start = std::time::Instant::now();
            let wire = surprisal::compress(&content, Method::Bwt);
            (start.elapsed(), wire)
        };
        let (time, wire) = (0..3).map(time).min().unwrap_or_default();
        ensure!(surprisal::decompress(&wire)? == content, "{name} came back changed");
        let ratio = time.div_duration_f64(*for_random.get_or_insert(time));
        println!("| {name} | {:.1} | {ratio:.2} |", time.as_secs_f64() * 1e3);
    }
    Ok(())
}

const BLOCK_LEN: usize = 16 << 20;

#[link(name = "bzip3")]
unsafe extern "C" {
    fn bz3_new(block_len: i32) -> Option<NonNull<c_void>>;
    fn bz3_free(state: NonNull<c_void>);
    fn bz3_bound(len: usize) -> usize;
    fn bz3_encode_block(state: NonNull<c_void>, buffer: *mut u8, len: i32) -> i32;
    fn bz3_decode_block(state: NonNull<c_void>, buffer: *mut u8, len: i32, content_len: i32)
    -> i32;
}

/// bzip3 codes in place. Its state and buffer are made once, outside the timing.
struct Bzip3 {
    state: NonNull<c_void>,
    buffer: Vec<u8>,
}

impl Bzip3 {
    fn new() -> Result<Self> {
        // SAFETY: both take only a number, which is in the library's range.
        let (state, bound) = unsafe { (bz3_new(BLOCK_LEN as i32), bz3_bound(BLOCK_LEN)) };
        let state = state.ok_or_else(|| anyhow::anyhow!("bzip3 has no memory"))?;
        Ok(Self { state, buffer: vec![0; bound] })
    }

    /// Decodes `input` if the content's length is given, and otherwise encodes it.
    fn code(&mut self, input: &[u8], content_len: Option<usize>) -> Result<&[u8]> {
        self.buffer[..input.len()].copy_from_slice(input);
        let (buffer, len) = (self.buffer.as_mut_ptr(), input.len() as i32);
        // SAFETY: the state is live, and the buffer has the bound for its longest block.
        let len = unsafe {
            match content_len {
                Some(content_len) => bz3_decode_block(self.state, buffer, len, content_len as i32),
                None => bz3_encode_block(self.state, buffer, len),
            }
        };
        ensure!(len >= 0, "bzip3 failed");
        Ok(&self.buffer[..len as usize])
    }
}

impl Drop for Bzip3 {
    fn drop(&mut self) {
        // SAFETY: the state came from `bz3_new`, and is not used again.
        unsafe { bz3_free(self.state) }
    }
}

pub fn bzip3() -> Result<Contender<'static>> {
    let (mut encoder, mut decoder) = (Bzip3::new()?, Bzip3::new()?);
    let encode = move |content: &[u8], wire: &mut [u8]| {
        let mut written = 0;
        for block in content.chunks(BLOCK_LEN) {
            let coded = encoder.code(block, None)?;
            for part in [&(coded.len() as u32).to_le_bytes(), coded] {
                wire[written..][..part.len()].copy_from_slice(part);
                written += part.len();
            }
        }
        Ok(written)
    };
    let decode = move |mut wire: &[u8], content: &mut [u8]| {
        for block in content.chunks_mut(BLOCK_LEN) {
            let len = u32::from_le_bytes(wire[..4].try_into()?) as usize;
            block.copy_from_slice(decoder.code(&wire[4..4 + len], Some(block.len()))?);
            wire = &wire[4 + len..];
        }
        Ok(())
    };
    Ok(Contender::new("bzip3", encode, decode))
}
