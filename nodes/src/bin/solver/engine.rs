//! The solver on a thread of its own, so that journalling and receipts never wait for it.
//!
//! Each round takes all that has come and makes one update, so a backlog cannot build up round by
//! round. The newest sets are published first, and the window is smoothed in the next pause. When
//! measurements have waited too long, the update gets the least effort; when even that is too
//! slow, beacon readings and detections are left to the journal. Odometry never is.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use estimator::engine::{Contradiction, Measurement, Model, Solver, Stream};
use estimator::{Effort, Options, Rejection, Stamp};
use mission::text::when;
use nodes::clock::Every;
use nodes::diagnostics::{Fault, Level, Status, Tally};
use nodes::kinds::{self, Need};
use nodes::log;
use tokio::sync::mpsc::UnboundedSender;

use crate::batch::{Batch, is_reckoning};
use crate::load::Load;
use crate::outputs::Outputs;

/// Measurements are left out once they have waited this many times `max_delay`.
const SHEDDING: u32 = 10;
/// Smoothing waits for a pause this long, so that it delays no measurement of the same instant.
const QUIET: Duration = Duration::from_millis(5);
/// But for no more than this many seconds of measurements.
const LONGEST_DEBT: f64 = 1.0;

/// From the node to the engine.
pub enum Command {
    Use(Batch),
    /// Measured motions, for the point estimate.
    Reckon(Vec<Measurement>),
    /// Forget everything; the number names the new run.
    Restart(u64),
}

/// From the engine to the node.
pub enum Report {
    /// A session, and how many of its sensor messages are accounted for.
    Solved(u64, u64),
    Statuses(Vec<Status>),
}

pub struct Engine {
    model: Model,
    options: Options,
    max_delay: Duration,
    solver: Solver,
    outputs: Outputs,
    tallies: BTreeMap<Stream, Tally>,
    contradictions_logged: BTreeSet<(Stamp, Stream)>,
    /// The effort of the smoothing that has been put off, and the newest stamp before it was.
    owed: Option<(Effort, Stamp)>,
    /// The time of the run's first odometry row.
    start: Option<Stamp>,
    load: Load,
}

impl Engine {
    pub fn new(model: Model, options: Options, max_delay: Duration, outputs: Outputs) -> Self {
        let solver = Solver::new(model.clone(), options);
        let (tallies, contradictions_logged, owed, start, load) = Default::default();
        Self {
            model,
            options,
            max_delay,
            solver,
            outputs,
            tallies,
            contradictions_logged,
            owed,
            start,
            load,
        }
    }

    /// Takes one record of a journal that is being resumed.
    pub fn recall(&mut self, measurement: &Measurement, updated: &mut Stamp) {
        if kinds::need(measurement) == Need::Never {
            return;
        }
        let stamp = measurement.stamp();
        self.push(measurement);
        // Often enough for the window to move on, which keeps memory flat.
        if stamp > updated.plus(1.0) {
            *updated = stamp;
            self.solver.advance(Effort::Full);
            self.smooth(Effort::Full);
            self.outputs.skip(&self.solver);
        }
    }

    /// Works until the node drops its end of `commands`.
    pub fn run(
        mut self,
        identity: u64,
        commands: &Receiver<Command>,
        queued: &AtomicUsize,
        reports: &UnboundedSender<Report>,
    ) {
        self.outputs.run = identity;
        let mut statuses = Every::seconds(1.0);
        loop {
            let idle = statuses.deadline().saturating_duration_since(Instant::now());
            let is_owing = self.owed.is_some() || self.outputs.is_owing();
            match commands.recv_timeout(if is_owing { QUIET } else { idle }) {
                Ok(first) => {
                    let all = Vec::from_iter([first].into_iter().chain(commands.try_iter()));
                    queued.fetch_sub(all.len(), Ordering::Relaxed);
                    self.round(all, reports);
                }
                Err(RecvTimeoutError::Timeout) => self.catch_up(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if statuses.due() {
                // The landmark list is published at a limited rate, so its last change may be owed.
                self.outputs.publish(&self.model, &self.solver);
                reports.send(Report::Statuses(self.statuses())).ok();
            }
        }
    }

    fn round(&mut self, commands: Vec<Command>, reports: &UnboundedSender<Report>) {
        let (mut solved, mut wait, mut news) = (BTreeMap::new(), Duration::ZERO, false);
        let before = self.outputs.newest();
        for command in commands {
            match command {
                Command::Restart(run) => self.restart(run),
                Command::Reckon(reckonings) => reckonings.iter().for_each(|one| self.push(one)),
                Command::Use(batch) => {
                    wait = wait.max(batch.arrived.elapsed());
                    news |= !batch.measurements.is_empty();
                    solved.insert(batch.session, batch.heard);
                    self.take(batch);
                }
            }
        }
        if news {
            let effort = self.load.effort(wait, self.max_delay);
            self.solver.advance(effort);
            self.outputs.publish(&self.model, &self.solver);
            let (_, since) = self.owed.unwrap_or((effort, before));
            self.owed = Some((effort, since));
            if self.outputs.newest() > since.plus(LONGEST_DEBT) {
                self.catch_up();
            }
        }
        for (session, heard) in solved {
            reports.send(Report::Solved(session, heard)).ok();
        }
    }

    fn restart(&mut self, run: u64) {
        self.solver = Solver::new(self.model.clone(), self.options);
        (self.contradictions_logged, self.owed, self.start) = Default::default();
        self.outputs.restart(run);
    }

    fn take(&mut self, batch: Batch) {
        let stale = batch.arrived.elapsed() > SHEDDING * self.max_delay;
        self.outputs.note(&batch);
        for measurement in &batch.measurements {
            match kinds::need(measurement) {
                Need::WhenInTime if stale => self.load.shed += 1,
                Need::WhenInTime | Need::Always => self.push(measurement),
                Need::Never => {}
            }
        }
    }

    fn push(&mut self, measurement: &Measurement) {
        if matches!(measurement, Measurement::Odometry(_, movement) if movement.is_row()) {
            self.start.get_or_insert(measurement.stamp());
        }
        let tally = self.tallies.entry(measurement.stream()).or_default();
        tally.received += u64::from(!is_reckoning(measurement));
        match self.solver.push(measurement) {
            Ok(()) => {}
            Err(late @ Rejection::TooLate(_)) => {
                tally.fault(Fault::Late, format!("a measurement is left to the journal: {late}"));
            }
            Err(other) => {
                tally.fault(Fault::Rejected, format!("a measurement is rejected: {other}"))
            }
        }
    }

    /// Does the smoothing that is owed, and publishes what it narrowed.
    fn catch_up(&mut self) {
        if let Some((effort, _)) = self.owed.take() {
            self.smooth(effort);
        }
        self.outputs.publish(&self.model, &self.solver);
    }

    fn smooth(&mut self, effort: Effort) {
        self.solver.smooth(effort);
        // Saved results come from the journal, smoothed over the whole mission.
        self.solver.take_settled();
        for found in self.solver.contradictions() {
            if self.contradictions_logged.insert((found.stamp, found.stream)) {
                log::error(describe(&found, &self.model, self.start));
            }
        }
    }

    fn statuses(&mut self) -> Vec<Status> {
        let contradictions = self.solver.contradictions();
        let newest = self.outputs.newest();
        let streams = self.tallies.iter_mut().map(|(&stream, tally)| {
            // A sensor may measure several quantities, as odometry has its compass and depth.
            let is_own = |found: &&Contradiction| {
                (found.stream.kind, found.stream.number) == (stream.kind, stream.number)
            };
            let found = Vec::from_iter(contradictions.iter().filter(is_own));
            let window = self.options.window.unwrap_or(f64::INFINITY);
            let recent = found.last().filter(|last| last.to.plus(window) >= newest);
            let mut status =
                tally.status(self.model.describe(stream)).with("contradictions", found.len());
            let constants =
                (stream.kind == "odometry").then(|| self.solver.constants(stream.number));
            for (key, left) in constants.unwrap_or_default() {
                status = status.with(key, format!("[{}, {}]", left.lo(), left.hi()));
            }
            status.raise(Level::Error, recent.map(|found| describe(found, &self.model, self.start)))
        });
        let dropped = self.solver.dropped();
        let waited = (dropped > 0).then(|| {
            format!(
                "{dropped} measurements are left to the journal: no odometry came for them in time"
            )
        });
        let window = Status::new("window").with("dropped", dropped).raise(Level::Warn, waited);
        streams.chain([self.load.status(), window]).collect()
    }
}

fn describe(found: &Contradiction, model: &Model, start: Option<Stamp>) -> String {
    let (stream, unit) = (model.describe(found.stream), found.unit.symbol());
    format!(
        "at {}, {stream} contradicts the declared bounds by about {:.3} {unit}",
        when(found.stamp, start.unwrap_or_default()),
        found.excess
    )
}
