//! Threads with room to walk terms.

/// Terms are walked by recursion, and unoptimized frames are large.
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn with_deep_stack() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}
