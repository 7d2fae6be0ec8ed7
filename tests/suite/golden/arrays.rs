//! The arrays of numbers in the golden files. They are frozen with them: add kinds, but change none.

#[derive(Clone, Copy)]
pub enum Array {
    /// `i64` seconds in microseconds, with a long pause now and then.
    Seconds,
    /// `i64` seconds in nanoseconds, each a little late.
    Jitter,
    /// `u64` of every length, whose bins are up to 64 bits wide.
    Wild,
    /// `i32` in four tight clusters, far apart, with `i32::MIN` for a missing one.
    Clusters,
    /// `f64` with two decimals on both sides of zero, with NaNs, infinities and subnormals.
    Prices,
    /// Big-endian `f32` with one decimal.
    Tenths,
    /// `f64` multiples of 1.15078.
    Knots,
    /// `f32` multiples of 2^-15.
    FixedPoint,
    /// `f32` of either sign, widened to `f64`.
    Widened,
    /// Twenty different `u64`.
    Categories,
    /// An `f32` grid that is 48 wide.
    Grid,
    /// Integers of so many bytes, in so many channels, that follow curves. Then, if big-endian.
    Sound(usize, usize, bool),
    /// Floats of so many bytes that are noise but for their exponents. Then, if big-endian.
    Weights(usize, bool),
    /// `u32` whose bytes are noise, but for the second and the fourth.
    Fields,
    /// Floats of so many bytes on a curve through zero. Those of 8 bytes were once `f32`.
    Curve(usize),
    /// `i16` noise that is quiet and loud by turns, for 8,192 numbers each.
    Bursts,
}

impl Array {
    /// `below` gives a number under its argument, which is at most 2^32.
    pub fn generate(self, count: usize, below: &mut dyn FnMut(u64) -> u64) -> Vec<u8> {
        let (width, is_big_endian) = match self {
            Self::Sound(width, _, order) | Self::Weights(width, order) => (width, order),
            Self::Curve(width) => (width, false),
            Self::Bursts => (2, false),
            Self::Tenths => (4, true),
            Self::Clusters | Self::FixedPoint | Self::Grid | Self::Fields => (4, false),
            _ => (8, false),
        };
        let (mut bytes, mut level) = (Vec::new(), 0);
        for index in 0..count as i64 {
            let number = &mut self.bits(index, &mut level, below).to_le_bytes()[..width];
            if is_big_endian {
                number.reverse();
            }
            bytes.extend_from_slice(number);
        }
        bytes
    }

    /// `level` wanders from one number to the next.
    fn bits(self, index: i64, level: &mut i64, below: &mut dyn FnMut(u64) -> u64) -> u64 {
        let single = |value: f64| u64::from((value as f32).to_bits());
        let noise = below(1 << 32) << 32 | below(1 << 32);
        let (step, is_rare) = (below(15) as i64 - 7, below(40) == 0);
        *level += if let Self::Seconds = self { i64::from(is_rare) * step * step } else { step };
        let level = *level;
        match self {
            Self::Seconds => (1_700_000_000 + index + level) as u64 * 1_000_000,
            Self::Jitter => (1_700_000_000 + index) as u64 * 1_000_000_000 + (noise >> 58),
            Self::Wild => noise >> (63 * u64::from(below(3) > 0)) >> below(8),
            Self::Clusters if is_rare => 1 << 31,
            Self::Clusters => below(4) * 10_000_019 + below(8),
            Self::Prices if is_rare => {
                [0x7ff8 << 48, 0xfff0 << 48 | 5, 0x7ff0 << 48, 1 << 63, 3][below(5) as usize]
            }
            Self::Prices => (level as f64 / 100.0).to_bits(),
            Self::Tenths => single(level as f64 / 10.0),
            Self::Knots => ((level + 9 * index) as f64 * 1.15078).to_bits(),
            Self::FixedPoint => single((level + 9 * index - 999) as f64 / 32_768.0),
            Self::Widened => {
                f64::from(f32::from_bits((noise >> 32) as u32 & 0x81ff_ffff | 0x3e << 24)).to_bits()
            }
            Self::Categories => {
                (below(20) + 1).pow(9).wrapping_mul(0x9e37_79b9_7f4a_7c15).swap_bytes()
            }
            Self::Grid => single(300.0 + ((index % 48).pow(5) % 1013 + index / 48) as f64 / 7.3),
            Self::Sound(width, channels, _) => {
                let (time, channel) = (index / channels as i64, index % channels as i64);
                let curve = (time - 90 * channel).pow(2) * (time + 40 * channel) + 9_999 * channel;
                ((curve >> (24 - 6 * width.min(4))) + (noise >> 63) as i64) as u64
            }
            Self::Weights(width, _) => {
                let (exponent, place) = if width == 8 { (1020, 52) } else { (124, 55) };
                let exponent = exponent - u64::from(below(256).trailing_zeros().min(8));
                (noise & (1 << 63 | ((1 << place) - 1)) | exponent << place) >> (64 - 8 * width)
            }
            Self::Curve(width) => {
                let time = (index - 300) as f64 / 97.3;
                let value = (time * time * time + time) as f32;
                // So wide a range of sizes has no common unit.
                let wide = f64::from(value * value * value * value * value).to_bits();
                if width == 8 { wide } else { u64::from(value.to_bits()) >> (32 - 8 * width) }
            }
            Self::Bursts => (step / if index / 8192 % 2 == 0 { 6 } else { 1 }) as u64,
            Self::Fields => noise >> 32 & 0x03ff_01ff,
        }
    }
}
