//! A strict reader of the records, and a sink that holds gigabytes of zeros in no space.

use std::io::{self, Seek, SeekFrom, Write};

/// The one slice of zeros that [`Sparse`] does not keep.
pub static ZEROS: [u8; 1 << 20] = [0; 1 << 20];

#[derive(Debug, Default)]
pub struct Sparse {
    /// Each write and its position, oldest first.
    writes: Vec<(u64, Vec<u8>)>,
    position: u64,
    pub len: u64,
}

impl Sparse {
    pub fn holding(bytes: &[u8]) -> Self {
        Self { writes: vec![(0, bytes.to_vec())], position: 0, len: bytes.len() as u64 }
    }

    pub fn tail(&self, len: u64) -> Vec<u8> {
        self.at(self.len - len).bytes(len)
    }

    fn at(&self, position: u64) -> Fields<'_> {
        Fields { sparse: self, position }
    }
}

impl Write for Sparse {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        if !ZEROS.as_ptr_range().contains(&buf.as_ptr()) {
            self.writes.push((self.position, buf.to_vec()));
        }
        self.position += buf.len() as u64;
        self.len = self.len.max(self.position);
        Ok(buf.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Sparse {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Current(distance) = to else { panic!("the writer's seeks are relative") };
        self.position = self.position.checked_add_signed(distance).unwrap();
        Ok(self.position)
    }
}

struct Fields<'a> {
    sparse: &'a Sparse,
    position: u64,
}

impl Fields<'_> {
    fn bytes(&mut self, len: u64) -> Vec<u8> {
        let (start, end, mut bytes) = (self.position, self.position + len, vec![0; len as usize]);
        assert!(end <= self.sparse.len);
        for (at, write) in &self.sparse.writes {
            for position in start.max(*at)..end.min(at + write.len() as u64) {
                bytes[(position - start) as usize] = write[(position - at) as usize];
            }
        }
        self.position = end;
        bytes
    }

    fn numbers<const N: usize>(&mut self, widths: [u64; N]) -> [u64; N] {
        widths.map(|width| number(&self.bytes(width)))
    }

    fn expect(&mut self, signature: &[u8; 4]) {
        assert_eq!(self.bytes(4), signature, "before byte {}", self.position);
    }

    fn header(&mut self, lengths_follow: impl FnOnce(&mut Self)) -> Header {
        let [version, flags, method, time, date] = self.numbers([2; 5]);
        let totals = self.numbers([4; 3]);
        let [name_len, extra_len] = self.numbers([2; 2]);
        lengths_follow(self);
        let (name, bytes) = (self.bytes(name_len), self.bytes(extra_len));
        let (mut extra, mut rest) = (Vec::new(), &bytes[..]);
        while !rest.is_empty() {
            let (data, after) = rest[4..].split_at(number(&rest[2..4]) as usize);
            extra.push((number(&rest[..2]), data.to_vec()));
            rest = after;
        }
        Header { version, flags, method, time, date, totals, name, extra }
    }
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub const ALL_ONES: u64 = 0xffff_ffff;

#[derive(Debug)]
pub struct Header {
    pub version: u64,
    pub flags: u64,
    pub method: u64,
    pub time: u64,
    pub date: u64,
    /// The CRC, the compressed size and the size, as the 32-bit fields have them.
    pub totals: [u64; 3],
    pub name: Vec<u8>,
    pub extra: Vec<(u64, Vec<u8>)>,
}

impl Header {
    /// The values in the Zip64 field, which must come first.
    pub fn zip64(&self) -> Option<Vec<u64>> {
        assert!(self.extra.iter().skip(1).all(|field| field.0 != 1));
        let (_, data) = self.extra.first().filter(|field| field.0 == 1)?;
        Some(data.chunks(8).map(number).collect())
    }
}

#[derive(Debug)]
pub struct Parsed {
    pub local: Header,
    pub central: Header,
    pub has_descriptor: bool,
    pub made_by: u64,
    pub attributes: u64,
    pub comment: Vec<u8>,
    /// The true CRC, compressed size and size.
    pub totals: [u64; 3],
    pub offset: u64,
}

#[derive(Debug)]
pub struct Listing {
    pub entries: Vec<Parsed>,
    pub zip64_end: bool,
}

pub fn parse(archive: &[u8]) -> Vec<Parsed> {
    parse_sparse(&Sparse::holding(archive), 0).entries
}

/// Checks that the records agree with each other and leave no gap.
pub fn parse_sparse(archive: &Sparse, comment_len: u64) -> Listing {
    let mut end_at = archive.len - comment_len - 22;
    let mut end = archive.at(end_at);
    end.expect(b"PK\x05\x06");
    let [disks, on_disk, mut count, mut size, mut offset, stated] = end.numbers([4, 2, 2, 4, 4, 2]);
    assert_eq!((disks, on_disk, stated), (0, count, comment_len));
    let zip64_end = count == 0xffff || size == ALL_ONES || offset == ALL_ONES;
    if zip64_end {
        end_at -= 56 + 20;
        let (mut end, narrow) = (archive.at(end_at), [count, size, offset]);
        end.expect(b"PK\x06\x06");
        let [rest, _, version, disks, on_disk] = end.numbers([8, 2, 2, 8, 8]);
        [count, size, offset] = end.numbers([8; 3]);
        assert_eq!([rest, version, disks, on_disk], [44, 45, 0, count]);
        let clamped = [count.min(0xffff), size.min(ALL_ONES), offset.min(ALL_ONES)];
        assert!(narrow == clamped || narrow == [0xffff, ALL_ONES, ALL_ONES], "{narrow:?}");
        end.expect(b"PK\x06\x07");
        assert_eq!(end.numbers([4, 8, 4]), [0, end_at, 1]);
    }
    let (mut directory, mut body) = (archive.at(offset), archive.at(0));
    let entries = (0..count).map(|_| parse_entry(&mut directory, &mut body)).collect();
    assert_eq!([body.position, directory.position, offset + size], [offset, end_at, end_at]);
    Listing { entries, zip64_end }
}

fn parse_entry(directory: &mut Fields<'_>, body: &mut Fields<'_>) -> Parsed {
    directory.expect(b"PK\x01\x02");
    let ([made_by], mut own) = (directory.numbers([2]), [0; 4]);
    let central = directory.header(|fields| own = fields.numbers([2, 4, 4, 4]));
    let [comment_len, _, attributes, offset] = own;
    let comment = directory.bytes(comment_len);

    let mut wide = central.zip64().unwrap_or_default().into_iter();
    let [size, compressed_size, offset] = [central.totals[2], central.totals[1], offset]
        .map(|value| if value == ALL_ONES { wide.next().unwrap() } else { value });
    assert_eq!(wide.next(), None);
    assert!(central.zip64().iter().flatten().all(|&value| value >= ALL_ONES));
    let totals = [central.totals[0], compressed_size, size];

    assert_eq!(body.position, offset);
    body.expect(b"PK\x03\x04");
    let local = body.header(|_| {});
    let shared = |of: &Header| (of.version, of.flags, of.method, of.time, of.date, of.name.clone());
    assert_eq!(shared(&local), shared(&central));
    body.position += compressed_size;

    let mut local_totals = local.totals;
    if let Some(sizes) = local.zip64() {
        assert_eq!((local.version, &local.totals[1..], sizes.len()), (45, &[ALL_ONES; 2][..], 2));
        local_totals = [local.totals[0], sizes[1], sizes[0]];
    }
    let has_descriptor = local.flags & 8 != 0;
    assert_eq!(local_totals, if has_descriptor { [0; 3] } else { totals });
    if has_descriptor {
        let width = if local.zip64().is_some() { 8 } else { 4 };
        body.expect(b"PK\x07\x08");
        assert_eq!(body.numbers([4, width, width]), totals);
    }
    Parsed { local, central, has_descriptor, made_by, attributes, comment, totals, offset }
}
