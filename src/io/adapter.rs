//! What the adapters have in common, written once.

/// The constructors and settings of an adapter's ready-made `Encoder` and `Decoder`.
macro_rules! constructors {
    ($adapter:ident<$io:ident: $bound:ident>) => {
        impl<$io: $bound> $adapter<$io, $crate::frame::Encoder> {
            /// Makes an encoder, for a [`Method`](crate::Method) or full
            /// [`Options`](crate::Options).
            pub fn new(io: $io, options: impl Into<$crate::options::Options>) -> Self {
                Self::with_machine(io, $crate::frame::Encoder::new(options))
            }
        }

        impl<$io: $bound> $adapter<$io, $crate::frame::Decoder> {
            /// Makes a decoder with the default [`Limits`](crate::Limits). It reads frames until
            /// its input ends, unless it is told to stop after a
            /// [`single_frame`](Self::single_frame).
            pub fn new(io: $io) -> Self {
                Self::with_machine(io, $crate::frame::Decoder::new())
            }

            /// Makes a decoder with other caps on its memory and output.
            pub fn with_limits(io: $io, limits: $crate::limits::Limits) -> Self {
                Self::with_machine(io, limits.into())
            }

            /// Sets the caps on memory and output. Like the decoder's other settings, it belongs
            /// before the first read or write, and lasts through a `reset`.
            #[must_use]
            pub fn limits(self, limits: $crate::limits::Limits) -> Self {
                self.configure(|decoder| decoder.limits(limits))
            }

            /// Adds a codebook that frames may name. A decoder holds any number.
            #[must_use]
            pub fn codebook(self, codebook: &$crate::codebook::Codebook) -> Self {
                self.configure(|decoder| decoder.codebook(codebook))
            }

            /// Decodes on worker threads, as
            /// [`frame::Decoder::threads`](crate::frame::Decoder::threads) describes.
            #[must_use]
            pub fn threads(self, threads: usize) -> Self {
                self.configure(|decoder| decoder.threads(threads))
            }

            /// Stops after one frame, so that other data may follow it.
            #[must_use]
            pub fn single_frame(self) -> Self {
                self.configure($crate::frame::Decoder::single_frame)
            }

            fn configure(
                mut self,
                change: impl FnOnce($crate::frame::Decoder) -> $crate::frame::Decoder,
            ) -> Self {
                let decoder = &mut self.pump.driver.machine;
                *decoder = change(core::mem::take(decoder));
                self
            }
        }
    };
}

pub(crate) use constructors;

/// The same for an async adapter, whose `Decoder` has one more setting.
#[cfg(any(feature = "tokio", feature = "futures-io"))]
macro_rules! async_constructors {
    ($adapter:ident<$io:ident: $bound:ident>) => {
        $crate::io::adapter::constructors!($adapter<$io: $bound>);

        impl<$io: $bound> $adapter<$io, $crate::frame::Decoder> {
            /// Keeps long work off an async task's thread even with only one thread, as
            /// [`Options::background`](crate::Options::background) describes.
            #[must_use]
            pub fn background(self, background: bool) -> Self {
                self.configure(|decoder| decoder.background(background))
            }
        }
    };
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
pub(crate) use async_constructors;

/// The accessors of an adapter with a field `pump`, given the two ways to borrow its I/O.
macro_rules! accessors {
    ($io:ty, |$this:ident| $shared:expr, $exclusive:expr) => {
        /// The inner reader or writer.
        pub fn get_ref(&self) -> &$io {
            let $this = self;
            $shared
        }

        /// The inner reader or writer. Moving bytes through it directly, in the adapter's own
        /// direction, damages a stream that is under way.
        pub fn get_mut(&mut self) -> &mut $io {
            let $this = self;
            $exclusive
        }

        /// The machine that does the coding, for whatever one of your own has to tell.
        pub fn machine(&self) -> &M {
            &self.pump.driver.machine
        }

        /// The bytes that have gone into this adapter since it was made or reset.
        pub fn total_in(&self) -> u64 {
            self.pump.total_in()
        }

        /// The bytes that have come out of this adapter since it was made or reset.
        pub fn total_out(&self) -> u64 {
            self.pump.total_out()
        }
    };
}

pub(crate) use accessors;

/// The futures over an async adapter's `poll_finish`.
#[cfg(any(feature = "tokio", feature = "futures-io"))]
macro_rules! finish_futures {
    ($io:ty) => {
        /// Awaits [`poll_finish`](Self::poll_finish), and gives the inner reader or writer back.
        ///
        /// # Errors
        ///
        /// As for `poll_finish`.
        pub async fn finish(mut self) -> std::io::Result<$io> {
            self.try_finish().await?;
            Ok(self.into_inner())
        }

        /// Awaits [`poll_finish`](Self::poll_finish). It can be cancelled and called again.
        ///
        /// # Errors
        ///
        /// As for `poll_finish`.
        pub async fn try_finish(&mut self) -> std::io::Result<()> {
            core::future::poll_fn(|cx| core::pin::Pin::new(&mut *self).poll_finish(cx)).await
        }
    };
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
pub(crate) use finish_futures;
