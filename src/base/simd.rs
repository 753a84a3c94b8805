//! Chooses vector instructions when the program runs, so that one binary suits every processor.

/// Runs `work` compiled for the widest vector instructions that this processor has.
/// It and all that it calls must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
