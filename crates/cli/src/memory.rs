//! Memory: the allocator, and ending with a message before there is none left.

use std::alloc::{GlobalAlloc, Layout};
use std::fs;
use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use mimalloc::MiMalloc;

use crate::failure::{Failure, Outcome};

const MEGABYTE: u64 = 1 << 20;
/// Past this much, freed memory goes back to the system at once. That is slower, but halves the peak.
static FRUGAL_FROM: AtomicU64 = AtomicU64::new(160 * MEGABYTE);
/// The same for a mission that was read within that: its peak is modest, so speed matters more.
const FRUGAL_AFTER_READING: u64 = 480 * MEGABYTE;
/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
/// The command gives up while this much is left, since the kernel would kill it without a word.
const RESERVE: u64 = 96 * MEGABYTE;
const WATCH_PERIOD: Duration = Duration::from_millis(20);
/// What solving takes at least, beyond the input: in bytes for a surveyed landmark, and a measurement.
const PER_LANDMARK: u64 = 700;
const PER_MEASUREMENT: u64 = 100;
const ADVICE: &str = "Solving takes about 1 kB for each surveyed landmark, and 0.4 to 3 kB for each \
                      row. Use --window, a smaller map or a shorter mission, or a larger machine";

/// The solver makes and drops many small sets, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: Checked = Checked;

/// Ends the process with a message where Rust would abort it.
struct Checked;

#[expect(unsafe_code, reason = "an allocator cannot be written without")]
// SAFETY: every call goes to mimalloc as it came, and every pointer comes back as it went.
unsafe impl GlobalAlloc for Checked {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        given(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        given(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        given(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn given(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

/// It allocates nothing. Results are written to a staging folder, so the earlier ones stay whole.
#[cold]
fn give_up() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    while IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(Duration::from_secs(1));
    }
    writeln!(std::io::stderr(), "error: the input needs more memory than there is. {ADVICE}").ok();
    std::process::exit(1)
}

/// Watches the memory for as long as the process runs.
pub fn watch() {
    keep_freed_memory(2_000);
    let watch = || {
        let is_modest = |used| used < FRUGAL_FROM.load(Ordering::Relaxed);
        while kilobytes("/proc/self/status", "VmRSS:").is_some_and(is_modest) {
            std::thread::sleep(WATCH_PERIOD);
        }
        keep_freed_memory(0);
        while let Some(left) = left_in_the_machine() {
            if left < RESERVE {
                give_up();
            }
            std::thread::sleep(WATCH_PERIOD);
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(watch).ok();
}

/// A mission has been read. Unless that took much memory, solving may keep more of what it frees.
pub fn end_of_reading() {
    if left_in_the_machine().is_some_and(|left| left > 2 * FRUGAL_AFTER_READING) {
        FRUGAL_FROM.store(FRUGAL_AFTER_READING, Ordering::Relaxed);
    }
}

/// For so many milliseconds. Memory that has gone back to the system is slow to use again.
#[expect(unsafe_code, reason = "mimalloc's options have no safe binding")]
fn keep_freed_memory(milliseconds: std::ffi::c_long) {
    // SAFETY: it stores a number, which other threads may read a little later.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, milliseconds) }
}

/// Refuses a mission that has been read, but cannot be solved in the memory that is left.
pub fn check(name: impl std::fmt::Display, landmarks: usize, measurements: usize) -> Outcome {
    let needed = PER_LANDMARK * landmarks as u64 + PER_MEASUREMENT * measurements as u64;
    let left = || left_in_the_machine().into_iter().chain(left_under_the_cap()).min();
    match (needed > RESERVE).then(left).flatten().filter(|&left| left < needed) {
        Some(left) => Err(Failure::other(format!(
            "{name}: its {landmarks} landmarks and {measurements} measurements need at least {} MB \
             more memory, and {} MB is left. {ADVICE}",
            needed / MEGABYTE,
            left / MEGABYTE
        ))),
        None => Ok(()),
    }
}

/// The first number after `key` at the start of a line.
fn number(path: &str, key: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// The same, as bytes.
fn kilobytes(path: &str, key: &str) -> Option<u64> {
    number(path, key).map(|kilobytes| kilobytes << 10)
}

/// In the machine, with its swap, and in the container if there is one. `None` off Linux.
fn left_in_the_machine() -> Option<u64> {
    let [memory, swap] = ["MemAvailable:", "SwapFree:"].map(|key| kilobytes("/proc/meminfo", key));
    let in_container = number("/sys/fs/cgroup/memory.max", "")
        .zip(number("/sys/fs/cgroup/memory.stat", "anon "))
        .map(|(most, used)| most.saturating_sub(used));
    Some((memory? + swap.unwrap_or(0)).min(in_container.unwrap_or(u64::MAX)))
}

/// Under `ulimit -v`.
fn left_under_the_cap() -> Option<u64> {
    let cap = number("/proc/self/limits", "Max address space")?;
    Some(cap.saturating_sub(kilobytes("/proc/self/status", "VmRSS:")?))
}
