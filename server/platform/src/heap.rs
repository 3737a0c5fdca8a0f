//! Fresh memory, where taking it a page at a time costs more than using it.

/// Says that this thread is about to allocate and touch so many bytes, which must be under 32 MiB. It only saves time.
///
/// Most Linux systems give huge pages only on request. So this grows the thread's heap in one go, and asks for them there.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn expect_allocations(bytes: usize) {
    /// The most that glibc allows, and where it puts the threshold by itself once such a block has been freed.
    const LARGEST_FROM_HEAP: libc::c_int = 32 << 20;
    // SAFETY: the advice is for whole pages within the block, and changes no contents. Nothing uses the block once it is freed.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_FROM_HEAP);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGEST_FROM_HEAP);
        let (block, page) = (libc::malloc(bytes), libc::sysconf(libc::_SC_PAGESIZE) as usize);
        if !block.is_null() && bytes > page {
            let skipped = block.addr().next_multiple_of(page) - block.addr();
            libc::madvise(block.byte_add(skipped), (bytes - skipped) / page * page, libc::MADV_HUGEPAGE);
        }
        libc::free(block);
    }
}

/// Other systems' allocators take no such hint.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn expect_allocations(_: usize) {}
