//! Ctrl-C, and SIGTERM as Slurm, `timeout` and `docker stop` send it.

use std::io;
use std::process::ExitCode;
use std::sync::atomic::{AtomicI32, Ordering};

use gsp_core::Interrupt;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

/// The last signal that came, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

/// A switch that either signal raises. Call this once.
///
/// A second Ctrl-C ends the process. A second SIGTERM does not: `timeout` sends one to the process
/// and one to its group. SIGHUP is left alone, so that `nohup` works, and so is a signal that is
/// ignored, as a shell does with Ctrl-C for a job in the background.
pub(crate) fn interrupt() -> io::Result<Interrupt> {
    let interrupt = Interrupt::new();
    for signal in [SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
        let switch = interrupt.clone();
        let handler = move || {
            if RECEIVED.swap(signal, Ordering::SeqCst) != 0 && signal == SIGINT {
                low_level::exit(128 + signal);
            }
            switch.raise();
        };
        #[expect(unsafe_code, reason = "a signal handler")]
        // SAFETY: the handler uses only atomics and `_exit`, which are async-signal-safe.
        let registered = unsafe { low_level::register(signal, handler) };
        registered?;
    }
    Ok(interrupt)
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "only the C library tells")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: i32) -> bool {
    false
}

/// Whether either signal has come.
pub(crate) fn received() -> bool {
    RECEIVED.load(Ordering::SeqCst) != 0
}

/// Dies of the signal that came, so that a script around the command stops as well.
pub(crate) fn pass_on() -> ExitCode {
    let signal = RECEIVED.load(Ordering::SeqCst);
    // The first process of a container cannot die of its own signals.
    if std::process::id() != 1 {
        let _ = low_level::emulate_default_handler(signal);
    }
    ExitCode::from(128 + signal as u8)
}
