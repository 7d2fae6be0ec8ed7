//! Sets `cfg(unoptimized)` in a build at `opt-level = 0`.
//!
//! Such a build gives every temporary of every inlined function a stack slot of its own, so a
//! kernel that is all inlined and unrolled can need hundreds of kilobytes. Those kernels use plain
//! calls and loops there. `debug_assertions` cannot tell them, since optimised builds have it too.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(unoptimized)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimized");
    }
}
