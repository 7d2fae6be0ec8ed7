//! A program without `std` that round-trips every method. If the library or a dependency linked
//! `std`, its panic handler would clash with this one.
#![no_std]
#![no_main]

use core::alloc::{GlobalAlloc, Layout};
use surprisal::{Method, compress, decompress};

#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
    safe fn aligned_alloc(align: usize, size: usize) -> *mut u8;
    fn free(address: *mut u8);
}

struct Malloc;

// SAFETY: the C library's allocator gives what the layout asks for, or null.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        aligned_alloc(layout.align(), layout.pad_to_align().size())
    }

    unsafe fn dealloc(&self, address: *mut u8, _: Layout) {
        // SAFETY: the caller got it from `alloc`.
        unsafe { free(address) }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

// The host's `core` and `alloc` are built to unwind, so they name these two.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() -> ! {
    abort()
}

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    let content = include_bytes!("../LICENSE-APACHE");
    let fails = |&method: &Method| decompress(&compress(content, method)).as_deref() != Ok(content);
    Method::ALL.iter().any(fails).into()
}
