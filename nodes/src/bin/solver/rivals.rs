//! Notices another solver on the same topics.
//!
//! The graph lists a killed node for many seconds more, so each solver says instead that it lives.

use std::time::{Duration, Instant};

use anyhow::Result;
use nodes::diagnostics::{Level, Status};
use nodes::{Node, Output, qos};
use r2r::std_msgs::msg::String as Text;

use crate::Event;

const TOPIC: &str = "solvers";
/// A solver that has been silent this long has gone.
const SILENCE: Duration = Duration::from_secs(3);

pub struct Rivals {
    output: Output<Text>,
    own: String,
    other: Option<(Instant, String)>,
}

impl Rivals {
    pub fn new(node: &mut Node<Event>) -> Result<Self> {
        node.subscribe(TOPIC, qos::LINK, |text: Text| Event::Solver(text.data))?;
        let read = |path| std::fs::read_to_string(path).unwrap_or_default();
        // Containers may share a host name and a process id, but hardly the instant they start.
        let own = format!(
            "{} (process {} on {}, started at {})",
            node.full_name(),
            std::process::id(),
            read("/proc/sys/kernel/hostname").trim(),
            nodes::clock::system_time()
        );
        Ok(Self { output: node.publisher(TOPIC, qos::LINK)?, own, other: None })
    }

    pub fn hear(&mut self, solver: String) {
        if solver != self.own {
            self.other = Some((Instant::now(), solver));
        }
    }

    /// Also says that this solver lives, so call it once a second.
    pub fn status(&self) -> Status {
        self.output.send(&Text { data: self.own.clone() });
        let other = self.other.as_ref().filter(|(heard_at, _)| heard_at.elapsed() < SILENCE);
        let problem = other.map(|(_, name)| {
            format!(
                "another solver uses the same topics: {name}. Each may miss measurements, and \
                 their enclosures mix: stop one, or give each team a namespace"
            )
        });
        Status::new("other solvers").raise(Level::Error, problem)
    }
}
