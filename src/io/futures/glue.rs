//! The glue between the pumps and the futures traits.

use futures_io::{AsyncBufRead, AsyncWrite};

crate::io::polled::glue!(poll_close);
