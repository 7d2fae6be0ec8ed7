//! Reads transformed blocks a byte at a time, as `docs/format/transforms.md` describes them.

/// The `len` bytes that `payload` stands for under the stored method, unless it breaks a rule.
pub fn decode(mut payload: &[u8], len: usize) -> Option<Vec<u8>> {
    let rest = &mut payload;
    let content = match byte(rest)? {
        0 => {
            let width = byte(rest).filter(|&width| width > 0)?;
            interleaved_planes(rest, width, len)?
        }
        1 => delta(rest, len)?,
        2 => runs(rest, len)?,
        3 => move_to_front(plane(rest, len)?),
        _ => return None,
    };
    (rest.is_empty() && content.len() == len).then_some(content)
}

fn byte(rest: &mut &[u8]) -> Option<usize> {
    rest.split_off_first().map(|&byte| byte.into())
}

/// No number of over four bytes fits a short block, and a last byte of zero is not the shortest form.
fn varint(rest: &mut &[u8]) -> Option<usize> {
    let last = rest.iter().take(4).position(|&byte| byte < 0x80)?;
    let bytes = rest.split_off(..=last).filter(|bytes| last == 0 || bytes[last] != 0)?;
    Some(bytes.iter().rev().fold(0, |number, &byte| number << 7 | usize::from(byte & 0x7f)))
}

fn plane(rest: &mut &[u8], len: usize) -> Option<Vec<u8>> {
    const STORED: usize = 0;
    const RUN: usize = 1 << 2;
    let mut plane = Vec::new();
    while plane.len() < len {
        let head = varint(rest)?;
        let part_len = Some(head >> 5).filter(|part| (1..=len - plane.len()).contains(part))?;
        match head % 32 {
            STORED => plane.extend(rest.split_off(..part_len)?),
            RUN => plane.extend(vec![byte(rest)? as u8; part_len]),
            _ => return None,
        }
    }
    Some(plane)
}

fn interleaved_planes(rest: &mut &[u8], width: usize, len: usize) -> Option<Vec<u8>> {
    let planes = (0..width).map(|first| plane(rest, (first..len).step_by(width).count()));
    let planes = planes.collect::<Option<Vec<_>>>()?;
    Some((0..len).map(|at| planes[at % width][at / width]).collect())
}

fn delta(rest: &mut &[u8], len: usize) -> Option<Vec<u8>> {
    let width = byte(rest).filter(|width| (1..=8).contains(width))?;
    let phase = byte(rest).filter(|&phase| phase < width)?;
    let after_first = len.checked_sub(phase + width)?;
    let mut content = rest.split_off(..phase + width)?.to_vec();
    let tail = rest.split_off(..after_first % width)?;

    let integer =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | i128::from(byte));
    let bias = integer(&vec![0x80; width]);
    for difference in interleaved_planes(rest, width, after_first - tail.len())?.chunks(width) {
        let next = integer(&content[content.len() - width..]) + integer(difference) - bias;
        content.extend(&next.to_le_bytes()[..width]);
    }
    Some([&content, tail].concat())
}

fn runs(rest: &mut &[u8], len: usize) -> Option<Vec<u8>> {
    let count = varint(rest).filter(|&count| count <= len)?;
    let runs = plane(rest, count)?.into_iter().zip(plane(rest, count)?);
    Some(runs.flat_map(|(byte, repeats)| vec![byte; usize::from(repeats) + 1]).collect())
}

fn move_to_front(places: Vec<u8>) -> Vec<u8> {
    let mut list: Vec<u8> = (0..=255).collect();
    let take = |place: u8| {
        list[..=place.into()].rotate_right(1);
        list[0]
    };
    places.into_iter().map(take).collect()
}
