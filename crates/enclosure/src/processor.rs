//! A message instead of an illegal instruction on an older x86-64.

/// Exits with status 1 and a message if the build uses instructions that this processor lacks.
///
/// Call it first in `main`, and keep the rest of `main` in a function that is not inlined.
#[inline(never)]
pub fn require_processor() {
    #[cfg(all(target_arch = "x86_64", target_feature = "avx2"))]
    if !has_haswell_instructions() {
        refuse();
    }
}

/// Asks the processor itself: `is_x86_feature_detected!` is constant for features the build assumes.
#[cfg(all(target_arch = "x86_64", target_feature = "avx2"))]
fn has_haswell_instructions() -> bool {
    use std::arch::x86_64::{__cpuid, __cpuid_count};
    const FMA_MOVBE_OSXSAVE_AVX: u32 = 1 << 12 | 1 << 22 | 1 << 27 | 1 << 28;
    const BMI1_AVX2_BMI2: u32 = 1 << 3 | 1 << 5 | 1 << 8;
    __cpuid(0).eax >= 7
        && __cpuid(1).ecx & FMA_MOVBE_OSXSAVE_AVX == FMA_MOVBE_OSXSAVE_AVX
        && __cpuid_count(7, 0).ebx & BMI1_AVX2_BMI2 == BMI1_AVX2_BMI2
}

/// Calls only code of the standard library that is compiled for every x86-64.
#[cfg(all(target_arch = "x86_64", target_feature = "avx2"))]
#[cold]
fn refuse() -> ! {
    eprintln!(
        "error: this build needs a processor with AVX2, FMA and BMI2 (Intel Haswell, AMD Excavator or later). \
         Build a portable one with: RUSTFLAGS='-Ctarget-cpu=x86-64' cargo build --release"
    );
    std::process::exit(1)
}
