//! When a stream's rows come, and how often.

use estimator::Stamp;
use serde::Serialize;

use crate::terminal;

const HEADER: [&str; 6] = ["stream", "rows", "from (s)", "to (s)", "rate (Hz)", "longest gap (s)"];

#[derive(Serialize)]
pub struct Timing {
    stream: String,
    rows: usize,
    start_ns: Option<i64>,
    end_ns: Option<i64>,
    rate: Option<f64>,
    longest_gap: Option<f64>,
}

impl Timing {
    pub fn of(stream: String, mut stamps: Vec<Stamp>) -> Self {
        stamps.sort_unstable();
        let (rows, start, end) = (stamps.len(), stamps.first(), stamps.last());
        let span = start.zip(end).map(|(&start, end)| end.seconds_since(start));
        let gaps = stamps.windows(2).map(|pair| pair[1].seconds_since(pair[0]));
        Self {
            stream,
            rows,
            start_ns: start.map(|stamp| stamp.0),
            end_ns: end.map(|stamp| stamp.0),
            rate: span.filter(|&span| span > 0.0).map(|span| (rows - 1) as f64 / span),
            longest_gap: gaps.reduce(f64::max),
        }
    }

    /// A line for each, under a header.
    pub fn table(timings: &[Self]) -> Vec<String> {
        let rows = [HEADER.map(str::to_owned)].into_iter().chain(timings.iter().map(Self::cells));
        terminal::aligned(&Vec::from_iter(rows))
    }

    fn cells(&self) -> [String; 6] {
        let seconds = |nanoseconds| Stamp(nanoseconds).to_string();
        [
            self.stream.clone(),
            self.rows.to_string(),
            self.start_ns.map(seconds).unwrap_or_default(),
            self.end_ns.map(seconds).unwrap_or_default(),
            self.rate.map(|rate| format!("{rate:.1}")).unwrap_or_default(),
            self.longest_gap.map(|gap| format!("{gap:.3}")).unwrap_or_default(),
        ]
    }
}
