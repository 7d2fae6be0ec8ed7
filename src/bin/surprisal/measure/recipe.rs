//! The ways of packing that `bench` and `explain` compare.

use std::fmt;
use surprisal::{Method, Options, Transform};

/// The methods that may gain from a transform and are fit for real work.
const TAKE_TRANSFORMS: [Method; 6] =
    [Method::Huffman, Method::Rans, Method::RansO1, Method::Arithmetic, Method::Bwt, Method::Mix];

/// Whether a packed length is enough under another, by 2%, to be worth any trouble.
pub fn is_a_gain(packed: u64, over: u64) -> bool {
    packed * 100 < over * 98
}

/// A method with its level and transform. It displays as what follows `-m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub method: Method,
    pub level: Option<u32>,
    pub transform: Transform,
}

impl Recipe {
    /// What `pack` does when it is told nothing.
    pub const DEFAULT: Self = Self::of(Method::Auto);
    pub const FASTEST_LEVEL: Self = Self { level: Some(1), ..Self::DEFAULT };
    pub const HIGHEST_LEVEL: Self = Self { level: Some(9), ..Self::DEFAULT };

    pub const fn of(method: Method) -> Self {
        Self { method, level: None, transform: Transform::None }
    }

    /// Each of `methods` with what is given. With the level left open, `auto` is also tried at both
    /// ends. With the transform left open, the library's choice of one is tried where it helps.
    pub fn worth_trying(
        methods: &[Method],
        level: Option<u32>,
        transform: Option<Transform>,
        content: &[u8],
    ) -> Vec<Self> {
        let huffman =
            |transform| Self { transform, ..Self::of(Method::Huffman) }.packed_len(content);
        let a_transform_helps =
            transform.is_none() && is_a_gain(huffman(Transform::Auto), huffman(Transform::None));
        let mut recipes = Vec::new();
        for &method in methods {
            let plain = Self { transform: transform.unwrap_or_default(), ..Self::of(method) };
            recipes.push(plain);
            if level.is_none() && plain == Self::DEFAULT {
                recipes.extend([Self::FASTEST_LEVEL, Self::HIGHEST_LEVEL]);
            }
            if a_transform_helps && TAKE_TRANSFORMS.contains(&method) {
                recipes.push(Self { transform: Transform::Auto, ..plain });
            }
        }
        recipes
    }

    /// Adds its level and transform to the options for its method.
    pub fn apply(self, options: Options) -> Options {
        let options = options.transform(self.transform);
        match self.level {
            Some(level) => options.level(level),
            None => options,
        }
    }

    pub fn options(self) -> Options {
        self.apply(Options::new(self.method))
    }

    pub fn packed_len(self, content: &[u8]) -> u64 {
        surprisal::compress(content, self.options()).len() as u64
    }

    /// The flags that make `pack` use it, each after a space.
    pub fn flags(self) -> String {
        match self.level {
            _ if (Self { level: None, ..self }) != Self::DEFAULT => format!(" -m {self}"),
            Some(level) => format!(" -{level}"),
            None => String::new(),
        }
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.method)?;
        if let Some(level) = self.level {
            write!(f, " -{level}")?;
        }
        match self.transform {
            Transform::None => Ok(()),
            transform => write!(f, " -t {transform}"),
        }
    }
}
