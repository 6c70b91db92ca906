//! Asks the system where the stack of the current thread lies.

#![allow(unsafe_code)]

use core::ops::Range;

#[cfg(any(target_os = "linux", target_os = "android"))]
pub fn of_this_thread() -> Option<Range<usize>> {
    use core::ffi::c_int;
    /// Room for any system's `pthread_attr_t`, which has at most 64 bytes and is aligned as a `long`.
    type Attributes = [u64; 32];
    unsafe extern "C" {
        safe fn pthread_self() -> usize;
        fn pthread_getattr_np(thread: usize, attributes: *mut Attributes) -> c_int;
        fn pthread_attr_getstack(attributes: *const Attributes, low: *mut *mut u8, size: *mut usize) -> c_int;
        fn pthread_attr_getguardsize(attributes: *const Attributes, size: *mut usize) -> c_int;
        fn pthread_attr_destroy(attributes: *mut Attributes) -> c_int;
    }
    let mut attributes = core::mem::MaybeUninit::uninit();
    let (mut low, mut size, mut guard) = (core::ptr::null_mut(), 0, 0);
    // SAFETY: the attributes are read and destroyed only after the first call has filled them in.
    let is_known = unsafe {
        pthread_getattr_np(pthread_self(), attributes.as_mut_ptr()) == 0 && {
            let status = pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size)
                | pthread_attr_getguardsize(attributes.as_ptr(), &mut guard);
            pthread_attr_destroy(attributes.as_mut_ptr());
            status == 0
        }
    };
    // For the main thread, musl gives only the part that has been used so far.
    #[cfg(target_env = "musl")]
    let is_known = {
        unsafe extern "C" {
            safe fn gettid() -> u32;
        }
        is_known && gettid() != std::process::id()
    };
    is_known.then(|| low.addr() + guard..low.addr() + size)
}

#[cfg(target_vendor = "apple")]
pub fn of_this_thread() -> Option<Range<usize>> {
    unsafe extern "C" {
        fn pthread_self() -> usize;
        fn pthread_get_stackaddr_np(thread: usize) -> *mut u8;
        fn pthread_get_stacksize_np(thread: usize) -> usize;
    }
    // SAFETY: both take a live thread, as the current one is.
    let (high, size) = unsafe {
        let thread = pthread_self();
        (pthread_get_stackaddr_np(thread).addr(), pthread_get_stacksize_np(thread))
    };
    Some(high.checked_sub(size)?..high)
}

#[cfg(windows)]
pub fn of_this_thread() -> Option<Range<usize>> {
    /// The guard pages, and what Rust keeps for reporting an overflow.
    const RESERVED: usize = 32 << 10;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetCurrentThreadStackLimits(low: *mut usize, high: *mut usize);
    }
    let (mut low, mut high) = (0, 0);
    // SAFETY: it only writes one word through each pointer.
    unsafe { GetCurrentThreadStackLimits(&mut low, &mut high) };
    Some(low + RESERVED..high)
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_vendor = "apple", windows)))]
pub fn of_this_thread() -> Option<Range<usize>> {
    None
}
