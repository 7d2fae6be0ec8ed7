//! A size in the three ways that it is shown. An estimate always has a mark, and fewer digits.

use crate::ui::units::{count, share};

#[derive(Clone, Copy)]
pub struct Figure {
    /// Not rounded, as an entropy comes to a fraction of a byte.
    pub packed: f64,
    content_len: u64,
    is_estimate: bool,
}

impl Figure {
    pub fn of_packed(packed: u64, content_len: u64, is_estimate: bool) -> Self {
        Self { packed: packed as f64, content_len, is_estimate }
    }

    pub fn of_entropy(bits_a_byte: f64, content_len: u64, is_estimate: bool) -> Self {
        Self { packed: bits_a_byte * content_len as f64 / 8.0, content_len, is_estimate }
    }

    pub fn bits_a_byte(self) -> String {
        let bits = 8.0 * self.packed / self.content_len as f64;
        match (self.content_len, self.is_estimate) {
            (0, _) => "-".into(),
            (_, false) => format!("{bits:.3}"),
            (_, true) => format!("~{bits:.2}"),
        }
    }

    pub fn bytes(self) -> String {
        let bytes = self.whole_bytes();
        if !self.is_estimate {
            return count(bytes);
        }
        let unit = 10_u64.pow(bytes.max(100).ilog10() - 2);
        format!("~{}", count((bytes + unit / 2) / unit * unit))
    }

    pub fn share(self) -> String {
        let mark = if self.is_estimate { "~" } else { "" };
        format!("{mark}{}", share(self.whole_bytes(), self.content_len))
    }

    fn whole_bytes(self) -> u64 {
        self.packed.ceil() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_estimate_is_marked_and_rounded() {
        let shown = |figure: Figure| [figure.bits_a_byte(), figure.bytes(), figure.share()];
        let of = |packed, is_estimate| shown(Figure::of_packed(packed, 10_000_000, is_estimate));
        assert_eq!(of(1_236_789, false), ["0.989", "1,236,789", "12.4%"]);
        assert_eq!(of(1_236_789, true), ["~0.99", "~1,240,000", "~12.4%"]);
        assert_eq!(of(0, true), ["~0.00", "~0", "~0.0%"]);
        assert_eq!(shown(Figure::of_packed(16, 0, false)), ["-", "16", "-"]);
    }
}
