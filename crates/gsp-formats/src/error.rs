//! What went wrong, and where.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::Spelling;

/// The result of reading or writing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns an [`Error`] with a formatted message, which names options as [`Spelling`] says.
#[macro_export]
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::Error::new(format!($($message)*))) };
}

/// Why a file cannot be read or written. It prints as the file, the place, the fault and the cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: Option<PathBuf>,
    place: Option<String>,
    message: String,
    spelling: Spelling,
}

impl Error {
    /// A fault and its cure, as yet without a file or a place.
    pub fn new(message: impl fmt::Display) -> Self {
        let (message, spelling) = (message.to_string(), Spelling::default());
        Self(Box::new(Details { file: None, place: None, message, spelling }))
    }

    /// Names the place, unless a more exact one is known.
    #[must_use]
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Names the line, counted from 1, unless a more exact place is known.
    #[must_use]
    pub fn at_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }

    /// Names the file that is at fault, unless the error names one already.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.file.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Names any options in the syntax of this front end, rather than as flags.
    #[must_use]
    pub fn with_spelling(mut self, spelling: Spelling) -> Self {
        self.0.spelling = spelling;
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{}: ", file.display())?;
        }
        if let Some(place) = &self.0.place {
            write!(f, "{}: ", self.0.spelling.spell(place))?;
        }
        f.write_str(&self.0.spelling.spell(&self.0.message))
    }
}

impl std::error::Error for Error {}

/// The error for a binary file that breaks the rules of its format, as `sign` shows.
pub(crate) fn damaged(sign: impl fmt::Display) -> Error {
    Error::new(format_args!("the data is damaged ({sign}); copy or export the file again"))
}

/// The user's text as a message shows it: in quotes, printable, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(60).map_or(text.len(), |(end, _)| end);
    let cut = if end < text.len() { "..." } else { "" };
    format!("\"{}{cut}\"", text[..end].replace(char::is_control, "\u{fffd}"))
}
