//! Writes files with every option that the release had, or reads them and checks their content.
//!
//! `run` builds this once with the released library and once with today's, and has each read the
//! other's files. So it may use only what the release had.

#[path = "../../src/test_data.rs"]
mod test_data;

use std::fs;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;
use surprisal::frame::{Decoder, Inspector, RecordKind};
use surprisal::{Checksum, Codebook, Method, Options, decompress_with, packet, seek, write};
use test_data::{log_lines, random, skewed, text};

const METHODS: &str = "stored huffman rans rans-o1 arithmetic mix bwt arithmetic-classic vitter fgk \
    shannon-fano shannon-fano-elias slmn jake elias-gamma elias-delta fibonacci";
const WITHOUT_CODEBOOK: [&str; 5] = ["stored", "bwt", "arithmetic-classic", "vitter", "fgk"];
const PARTITIONS: [&str; 4] = ["fixed", "fixed:5000", "entropy", "markov"];
const TRANSFORMS: [&str; 6] = ["none", "auto", "planes:3", "delta:2", "rle", "mtf"];
const MIB: usize = 1 << 20;

/// A folder of files that this program either writes or checks.
struct Exchange<'a> {
    folder: &'a Path,
    is_writing: bool,
    files: usize,
}

impl Exchange<'_> {
    /// Saves what `make` gives, or else loads what the other side made.
    fn file(&mut self, name: &str, make: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
        let path = self.folder.join(name);
        if self.is_writing {
            fs::write(&path, make()).unwrap();
        }
        self.files += 1;
        fs::read(&path).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// One frame, with a flush after each message if there are several.
    fn frame(
        &mut self,
        name: &str,
        options: Options,
        messages: &[Vec<u8>],
        book: Option<&Codebook>,
    ) {
        let wire = self.file(name, || match messages {
            [content] => surprisal::compress(content, options),
            _ => flushed(options, messages),
        });
        if self.is_writing {
            return;
        }
        let (content, decoder) = (messages.concat(), || book.map_or(Decoder::new(), Decoder::from));
        let back =
            decompress_with(&wire, decoder()).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(back == content, "{name} has other content");
        if messages.len() > 1 {
            assert_eq!(message_ends(&wire), messages.len(), "{name}");
        }

        let (start, mut tail) = (content.len() * 9 / 10, Vec::new());
        seek::Decoder::with_machine(Cursor::new(&wire), decoder())
            .and_then(|mut file| {
                file.seek(SeekFrom::Start(start as u64)).and(file.read_to_end(&mut tail))
            })
            .unwrap_or_else(|error| panic!("{name}, by seeking: {error}"));
        assert!(tail == content[start..], "{name} has other content by seeking");
    }

    fn partitions_and_transforms(&mut self, method: Method) {
        let content = [varied(16_000)];
        let pairs =
            PARTITIONS.iter().flat_map(|partition| TRANSFORMS.map(|name| (partition, name)));
        // A cycle of five gives each partition and each transform both modes.
        let checksums =
            [Checksum::Block, Checksum::End, Checksum::End, Checksum::Block, Checksum::End];
        for ((partition, transform), checksum) in pairs.zip(checksums.into_iter().cycle()) {
            let options = Options::new(method).partition(partition.parse().unwrap());
            let options = options.transform(transform.parse().unwrap()).checksum(checksum);
            self.frame(&format!("{method} {partition} {transform}"), options, &content, None);
        }
    }

    fn framing(&mut self, method: Method) {
        let options = Options::new(method);
        self.frame(&format!("{method} empty"), options.clone(), &[Vec::new()], None);
        self.frame(&format!("{method} flushed"), options.clone(), &messages(), None);
        let declared = options.clone().content_size(3000).model_memory(256 << 10);
        self.frame(&format!("{method} declared"), declared, &[text(3000, 1)], None);

        // The long layouts, and then a run that reaches the next unit at little cost.
        let unit_len = match method {
            Method::Bwt => 16 * MIB,
            Method::Mix => 8 * MIB,
            _ => MIB,
        };
        let long = [[varied(600_000), vec![b'.'; unit_len], varied(9000)].concat()];
        self.frame(&format!("{method} long"), options.clone(), &long, None);
        self.frame(&format!("{method} indexed"), options.seekable(true).threads(2), &long, None);
    }

    fn codebook_and_packets(&mut self, method: Method) {
        let train = || Codebook::train(method, log_lines(200, 1)).unwrap().as_bytes().to_vec();
        let book = Codebook::from_bytes(&self.file(&format!("{method} codebook"), train)).unwrap();
        self.frame(
            &format!("{method} with its codebook"),
            (&book).into(),
            &messages(),
            Some(&book),
        );

        let (mut encoder, mut decoder) = (packet::Encoder::new(&book), packet::Decoder::new(&book));
        let mut buffer = vec![0; packet::MAX_CONTENT + packet::MAX_OVERHEAD];
        let extremes = [Vec::new(), varied(packet::MAX_CONTENT)];
        for (number, message) in messages().iter().chain(&extremes).enumerate() {
            let name = format!("{method} packet {number}");
            let packet = self.file(&name, || {
                let len = encoder.encode(message, &mut buffer).unwrap();
                buffer[..len].to_vec()
            });
            let len = decoder
                .decode(&packet, &mut buffer)
                .unwrap_or_else(|error| panic!("{name}: {error}"));
            assert!(buffer[..len] == *message, "{name} has other content");
        }
    }
}

/// Text, 16-bit samples, short runs and noise, so that each transform has something to gain.
fn varied(len: usize) -> Vec<u8> {
    let part = len / 4;
    let samples = (0..part / 2).flat_map(|at| ((at * 7 + at % 5) as u16).to_le_bytes()).collect();
    let runs = skewed(part / 8, 2).into_iter().flat_map(|byte| [byte; 8]).collect();
    [text(part, 1), samples, runs, random(part / 4, 3), skewed(part * 3 / 4, 4)].concat()
}

/// Messages that carry a table or a model, bring their own, are stored, and are a run.
fn messages() -> Vec<Vec<u8>> {
    let unlike = [vec![b'x'], random(200, 1), vec![0; 300], skewed(3000, 2), text(9000, 3)];
    [log_lines(10, 2), unlike.into(), log_lines(3, 3)].concat()
}

fn flushed(options: Options, messages: &[Vec<u8>]) -> Vec<u8> {
    let mut encoder = write::Encoder::new(Vec::new(), options);
    for message in messages {
        encoder.write_all(message).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

fn message_ends(mut wire: &[u8]) -> usize {
    let mut inspector = Inspector::new();
    let records = std::iter::from_fn(|| inspector.next_record(&mut wire).unwrap());
    records
        .filter(|record| matches!(record.kind, RecordKind::Block { ends_message: true, .. }))
        .count()
}

fn main() {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let (is_writing, folder) = match &args[..] {
        [action, folder] if action == "write" || action == "read" => {
            (action == "write", Path::new(folder))
        }
        _ => panic!("usage: exchange write|read FOLDER"),
    };
    fs::create_dir_all(folder).unwrap();
    let mut exchange = Exchange { folder, is_writing, files: 0 };
    exchange.frame("default options", Options::default(), &[varied(300_000)], None);
    for name in METHODS.split_whitespace() {
        let method = name.parse().unwrap();
        exchange.partitions_and_transforms(method);
        exchange.framing(method);
        if !WITHOUT_CODEBOOK.contains(&name) {
            exchange.codebook_and_packets(method);
        }
    }
    println!("{}: {} files", args[0], exchange.files);
}
