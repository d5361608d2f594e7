//! A setting of the C library's allocator that software drivers need to be fast.

/// Makes `free` keep memory for the next frame. A software driver allocates and frees megabytes in
/// every frame, and by default glibc gives them back to the system each time; the page faults then
/// take up to half of the time. This is for the whole process, so only the command line calls it.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        // From glibc's malloc.h.
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_TOP_PAD: c_int = -2;
        const M_MMAP_THRESHOLD: c_int = -3;
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        mallopt(M_TRIM_THRESHOLD, 256 << 20);
        mallopt(M_TOP_PAD, 64 << 20);
        mallopt(M_MMAP_THRESHOLD, 8 << 20);
    }
}
