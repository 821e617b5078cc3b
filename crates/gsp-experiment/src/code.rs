//! Which code makes a run.

use std::sync::LazyLock;

use gsp_plan::COMMIT;
use gsp_solvers::Algorithm;

use crate::hash;

/// Names the code of `algorithm` in this program. Where gsp's commit does not pin it down, as it
/// cannot for a user's own, a digest of the program's file does.
pub(crate) fn of(algorithm: &Algorithm) -> String {
    static PROGRAM: LazyLock<Option<String>> =
        LazyLock::new(|| Some(hash::of_bytes(&std::fs::read(std::env::current_exe().ok()?).ok()?)));

    let mut code = format!("gsp {}", env!("CARGO_PKG_VERSION"));
    code.extend(COMMIT.map(|commit| format!(" at {commit}")));
    if !algorithm.is_standard() || COMMIT.is_none_or(|commit| commit.ends_with("-dirty")) {
        code.extend(PROGRAM.as_ref().map(|digest| format!(" in program {digest:.12}")));
    }
    code
}

/// The code of whatever names none, as folders of formats 1 and 2 do not.
pub(crate) fn first_release() -> String {
    "gsp 0.1.0".to_owned()
}
