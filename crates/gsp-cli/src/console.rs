//! The terminal: results to standard output, messages to standard error, and Ctrl-C.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use gsp_core::Interrupt;

use crate::Result;

/// Writes a result. A reader that has left, as `head` does, is no fault.
pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes a line of message. If that fails, there is nobody left to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// A switch that the first Ctrl-C raises. The second one ends the process. Call this once.
pub(crate) fn interrupt_on_ctrl_c() -> Result<Interrupt> {
    let interrupt = Interrupt::new();
    let switch = interrupt.clone();
    ctrlc::set_handler(move || {
        if switch.is_raised() {
            std::process::exit(130);
        }
        switch.raise();
    })?;
    Ok(interrupt)
}

/// The user's text without the control characters that would steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `1 link`, `2 links`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
