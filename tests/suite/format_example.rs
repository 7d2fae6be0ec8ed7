//! The specification must not drift from the code.

use surprisal::Method;

#[test]
fn an_empty_stream_takes_sixteen_bytes() {
    for &method in Method::ALL {
        assert_eq!(surprisal::compress(b"", method).len(), 16, "{method}");
    }
}

#[test]
fn the_example_in_the_format_page_is_what_the_encoder_writes() {
    let (_, example) = include_str!("../../docs/format.md").split_once("## Example").unwrap();
    let listing = example.split("```").nth(1).unwrap();
    let hex = listing.lines().skip(1).flat_map(|line| line[..34].split_whitespace());
    let bytes: Vec<u8> = hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    assert_eq!(surprisal::compress(b"abracadabra", Method::Stored), bytes);
}
