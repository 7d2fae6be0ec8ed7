//! What the instruction sets with 128-bit registers share: the lanes take two of them.

/// Defines `Vector` and its `pair!`, and `moves!` for the methods that need no intrinsic.
macro_rules! in_two_registers {
    ($token:ident, $register:ty) => {
        #[derive(Clone, Copy)]
        pub(in super::super) struct Vector([$register; 2], $token);

        macro_rules! pair {
            ($a:expr, $b:expr, $work:expr) => {{
                kernel! {
                    #[inline(always)]
                    fn run(token: $token, a: [$register; 2], b: [$register; 2]) -> Vector {
                        let work = $work;
                        Vector([work(a[0], b[0]), work(a[1], b[1])], token)
                    }
                }
                run($a.1, $a.0, $b.0)
            }};
        }

        macro_rules! moves {
            () => {
                #[inline(always)]
                fn load(token: $token, row: &Row) -> Self {
                    Self(must_cast(row.0), token)
                }

                #[inline(always)]
                fn splat(token: $token, value: i16) -> Self {
                    Self([token.splat_i16x8(value).into(); 2], token)
                }

                #[inline(always)]
                fn row(self) -> Row {
                    Row(must_cast(self.0))
                }
            };
        }
    };
}
