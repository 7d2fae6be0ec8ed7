//! `bench` reports the sizes that packing gives.

use crate::sandbox::{Sandbox, number_after};
use crate::test_data::{random, text};
use surprisal::{Checksum, Method, Options};

#[test]
fn each_chosen_method_gets_its_real_size_and_two_speeds() {
    let content = text(50_000, 1);
    let sandbox = Sandbox::with(&[("a", &content), ("empty", b"")]);
    let table = sandbox.run("bench -m stored,huffman --checksum end empty a").fails(&["empty: "]);
    let table = String::from_utf8(table).unwrap();
    assert!(table.starts_with("a: 50,000 bytes\n"), "{table}");
    for method in [Method::Stored, Method::Huffman] {
        let wire = surprisal::compress(&content, Options::new(method).checksum(Checksum::End));
        assert_eq!(number_after(&table, &method.to_string(), 0), wire.len() as f64);
        assert!([2, 3].iter().all(|&speed| number_after(&table, &method.to_string(), speed) > 0.0));
    }
    assert_eq!(table.lines().count(), 4, "{table}");
}

#[test]
fn a_long_input_is_sampled_from_end_to_end_and_labelled_so() {
    let content = [vec![0; 1920 << 10], random(1920 << 10, 1)].concat();
    let sandbox = Sandbox::with(&[("a", &content)]);
    let args = "bench -m huffman -p fixed:60K --sample 240K";
    for table in [sandbox.run(&format!("{args} a")).prints(), sandbox.pipe(args, &content).prints()]
    {
        assert!(
            table.contains("3,932,160 bytes, measured on a sample of 245,760 bytes"),
            "{table}"
        );
        assert_eq!(number_after(&table, "huffman", 1), 50.0);
    }
}
