//! Scenarios: reading them, and those built in.

mod format;
mod read;

use std::path::Path as FilePath;

use mission::yaml::Document;

pub use self::format::*;

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../../config/scenarios/", $name, ".yaml")))),*]
    };
}

/// The name and text of each scenario that is built in.
pub const BUILT_IN: [(&str, &str); 8] =
    built_in!("cave", "cycloid", "survey", "swarm", "one_bit", "team", "start_up", "wreck");

/// Why a scenario cannot be run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ScenarioError(pub(crate) String);

impl From<mission::Error> for ScenarioError {
    fn from(error: mission::Error) -> Self {
        Self(error.to_string())
    }
}

impl Scenario {
    /// Reads the file at `name`, or else takes the built-in scenario of that name.
    pub fn load(name: impl AsRef<FilePath>) -> Result<Self, ScenarioError> {
        let path = name.as_ref();
        if !path.is_file() {
            return Self::built_in(&path.to_string_lossy());
        }
        Ok(read::scenario(&Document::load(path)?.root())?)
    }

    /// One of [`BUILT_IN`].
    pub fn built_in(name: &str) -> Result<Self, ScenarioError> {
        Self::parse(Self::built_in_text(name)?)
    }

    /// The file of one of [`BUILT_IN`].
    pub fn built_in_text(name: &str) -> Result<&'static str, ScenarioError> {
        let Some((_, text)) = BUILT_IN.iter().find(|(known, _)| *known == name) else {
            let known = BUILT_IN.map(|(name, _)| name).join(", ");
            let cause = format!("`{name}` is neither a file nor a built-in scenario ({known})");
            return Err(ScenarioError(cause));
        };
        Ok(text)
    }

    /// Reads and checks a scenario's text.
    pub fn parse(text: &str) -> Result<Self, ScenarioError> {
        Ok(read::scenario(&Document::parse("scenario".as_ref(), text.into())?.root())?)
    }
}
