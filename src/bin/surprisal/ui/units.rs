//! Sizes as people type and read them.

/// Reads `4096`, `64K` or `1.5GiB`. As in zstd, the units are powers of 1,024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    parse_size::Config::new().with_binary().parse_size(text).map_err(|_| {
        "a size is a number of bytes under 2^64, with K, M, G or T if you like, as in 64M".into()
    })
}

/// A count with its thousands set apart.
pub fn count(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// `1 frame`, `2 frames`.
pub fn plural(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// A packed size as a percentage of its content's.
pub fn share(packed: u64, content: u64) -> String {
    match content {
        0 => "-".into(),
        _ => format!("{:.1}%", 100.0 * packed as f64 / content as f64),
    }
}

/// Megabytes a second, with a decimal only where it matters.
pub fn speed(speed: f64) -> String {
    match speed {
        ..100.0 => format!("{speed:.1}"),
        _ => count(speed.round() as u64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_binary_units_and_never_wrap() {
        for (text, size) in [("0", 0), ("64M", 64 << 20), ("64mb", 64 << 20), ("1.5KiB", 1536)] {
            assert_eq!(parse_size(text), Ok(size), "{text}");
        }
        for text in ["", "M", "-1", "1,5M", "12Q", "16E", "18446744073709551616"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
