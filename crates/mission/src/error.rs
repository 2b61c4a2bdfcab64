//! What went wrong, and where.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The result of anything that reads or writes files.
pub type Result<T> = std::result::Result<T, Error>;

/// Something that does not stop the work, but that the user should see. It names its file.
pub type Warning = String;

/// A cause, with its file and, where there is one, its line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The file or folder at fault.
    pub path: PathBuf,
    /// Counted from one.
    pub line: Option<usize>,
    /// For people.
    pub cause: String,
    /// False when the input was fine and writing failed, as on a full disk.
    pub bad_input: bool,
}

impl Error {
    /// Bad input somewhere in a file.
    pub fn input(path: &Path, cause: impl Display) -> Self {
        Self { path: path.to_owned(), line: None, cause: cause.to_string(), bad_input: true }
    }

    /// Bad input on one line.
    pub fn at(path: &Path, line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::input(path, cause) }
    }

    /// A failure to write.
    pub fn output(path: &Path, cause: impl Display) -> Self {
        Self { bad_input: false, ..Self::input(path, format_args!("cannot write: {cause}")) }
    }

    /// A failure to open or read an input.
    pub fn unreadable(path: &Path, cause: impl Display) -> Self {
        Self::input(path, format_args!("cannot read: {cause}"))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.path.display(), self.cause),
            None => write!(f, "{}: {}", self.path.display(), self.cause),
        }
    }
}

impl std::error::Error for Error {}
