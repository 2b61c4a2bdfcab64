//! The parameters that both sensing nodes have.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::Parameters;

pub struct Settings {
    station: String,
    pub backlog: usize,
    pub retry: Duration,
    pub silence: Duration,
    pub tf_timeout: Duration,
}

impl Settings {
    pub fn declare(parameters: &mut Parameters) -> Result<Self> {
        let station = station(parameters)?;
        let about = "How many measurements are kept while the solver cannot be reached";
        let backlog = parameters.count("backlog", 100_000, 100, about)?;
        let about = "How long an unanswered batch waits to be sent again (s)";
        let retry = Duration::from_secs_f64(parameters.positive("retry_period", 0.2, about)?);
        let about = "How long an input may be silent before /diagnostics warns (s)";
        let silence =
            Duration::from_secs_f64(parameters.positive("silence_timeout", 5.0, about)?);
        let about = "How long a sensor's first message waits for its frame on /tf_static (s)";
        let tf_timeout = parameters.number("tf_timeout", 2.0, about)?;
        let tf_timeout = Duration::try_from_secs_f64(tf_timeout)
            .context("parameter `tf_timeout` must be finite, and not negative")?;
        Ok(Self { station, backlog, retry, silence, tf_timeout })
    }

    /// The name of one of the solver's topics.
    pub fn at_station(&self, leaf: &str) -> String {
        within(&self.station, leaf)
    }
}

/// The name of one of the solver's topics, for a part of the node that has no [`Settings`].
pub(crate) fn at_station(parameters: &mut Parameters, leaf: &str) -> Result<String> {
    Ok(within(&station(parameters)?, leaf))
}

fn station(parameters: &mut Parameters) -> Result<String> {
    parameters.text("station", "", "The solver's namespace; empty: this node's")
}

fn within(station: &str, leaf: &str) -> String {
    match station {
        "" => leaf.to_owned(),
        station => format!("{station}/{leaf}").replace("///", "/").replace("//", "/"),
    }
}
