//! Scenarios: reading them, and those built in.

mod format;
mod validate;

use std::path::Path as FilePath;

pub use format::*;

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

impl Scenario {
    /// Reads the file at `name`, or else takes the built-in scenario of that name.
    pub fn load(name: impl AsRef<FilePath>) -> Result<Self, ScenarioError> {
        let path = name.as_ref();
        if !path.is_file() {
            return Self::built_in(&path.to_string_lossy());
        }
        let located = |cause: String| ScenarioError(format!("{}: {cause}", path.display()));
        let text = std::fs::read_to_string(path).map_err(|error| located(error.to_string()))?;
        Self::parse(&text).map_err(|error| located(error.0))
    }

    /// One of [`BUILT_IN`].
    pub fn built_in(name: &str) -> Result<Self, ScenarioError> {
        let Some((_, text)) = BUILT_IN.iter().find(|(known, _)| *known == name) else {
            let known = BUILT_IN.map(|(name, _)| name).join(", ");
            let cause = format!("`{name}` is neither a file nor a built-in scenario ({known})");
            return Err(ScenarioError(cause));
        };
        Self::parse(text)
    }

    /// Reads and checks a scenario's text.
    pub fn parse(text: &str) -> Result<Self, ScenarioError> {
        let scenario: Self =
            serde_yaml::from_str(text).map_err(|error| ScenarioError(error.to_string()))?;
        scenario.validate().map_err(|flaw| ScenarioError(flaw.to_string()))?;
        Ok(scenario)
    }
}
