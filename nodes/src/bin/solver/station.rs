//! The solver node's own loop: batches in, to the journal, then to the engine; receipts out.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use estimator::engine::{Measurement, Model};
use estimator::{PoseBox, Stamp};
use mission::io::{Mission, Record};
use nodes::clock::Every;
use nodes::diagnostics::{Diagnostics, Level, Status};
use nodes::folders::Series;
use nodes::kinds::Roster;
use nodes::link::{Arrival, Inbox, RECEIPTS};
use nodes::{Events, Node, Output, log, qos, setup};
use r2r::electroloc_msgs::msg::Receipts;
use r2r::electroloc_msgs::srv::SetStart;
use tokio::task::JoinSet;

use crate::batch::{self, Batch};
use crate::departures::Departures;
use crate::ending::Ending;
use crate::engine::{Command, Engine, Report};
use crate::initial_pose::Clicks;
use crate::outputs::Outputs;
use crate::rivals::Rivals;
use crate::runs::{self, Resume, Run, Saver};
use crate::services::{self, Placements, answer};
use crate::worker::Worker;
use crate::{Event, Settings};

/// Receipts are at least this many seconds apart.
const RECEIPT_PERIOD: f64 = 0.01;
/// The solver wakes this often even when nothing comes.
const TICK: Duration = Duration::from_millis(250);
/// When told to stop, it listens this much longer for the sensing nodes' last batches.
const FAREWELL: Duration = Duration::from_millis(400);
/// A sensing node that has been silent this long is reported.
const SILENCE: Duration = Duration::from_secs(7);

pub struct Station {
    model: Model,
    /// What looked odd in the mission file.
    advice: Option<String>,
    ending: Ending,
    series: Series,
    run: Run,
    saver: Saver,
    save_on_exit: bool,
    saves: JoinSet<()>,
    inbox: Inbox,
    roster: Roster,
    placements: Placements,
    departures: Departures,
    clicks: Clicks,
    rivals: Rivals,
    engine: Worker,
    engine_statuses: Vec<Status>,
    receipts: Output<Receipts>,
    receipt_pace: Every,
    owes_receipt: bool,
    diagnostics: Diagnostics,
}

impl Station {
    pub fn new(node: &mut Node<Event>, mission: Mission, settings: &Settings) -> Result<Self> {
        let advice = Some(mission.warnings().join("; ")).filter(|text| !text.is_empty());
        let model = mission.into_model();
        let series = Series::new(Path::new(&settings.out), "run")?;
        let mut engine = Engine::new(
            model.clone(),
            settings.options,
            settings.max_delay,
            Outputs::new(node, &model)?,
        );
        let mut placements = Placements::new(&model);
        let heeds_past = settings.resume != Resume::Never && !node.clock.is_simulated();
        let mut departures = Departures::new(&model, &series, settings.relaunch, heeds_past);
        let mut updated = Stamp::MIN;
        let resumed =
            Run::resumable(&series, settings.resume, settings.resume_within).map(|folder| {
                Run::resume(folder, &model, |record| {
                    if let Record::Measurement(mut measurement) = record {
                        placements.follow(&mut measurement);
                        engine.recall(&measurement, &mut updated);
                    } else if let Record::Start(explorer, pose) = record {
                        placements.wait(explorer, pose);
                    }
                })
            });
        let run = match resumed {
            Some(Err(error)) if settings.resume == Resume::Auto && updated == Stamp::MIN => {
                log::warn(format!("not resuming: {error:#}"));
                Run::begin(&series, &model)?
            }
            Some(run) => run?,
            None => Run::begin(&series, &model)?,
        };
        departures.enter(&run.folder);
        let map_frame = setup::map_frame(&mut node.parameters)?;
        let engine = Worker::start(engine, runs::identity(&run.folder));
        let mut saver = Saver::default();
        saver.truth = Some(&settings.truth).filter(|truth| !truth.is_empty()).map(Into::into);
        Ok(Self {
            advice,
            ending: Ending::default(),
            series,
            run,
            saver,
            save_on_exit: settings.save_on_exit,
            saves: JoinSet::new(),
            inbox: Inbox::default(),
            roster: Roster::new(&model),
            placements,
            departures,
            clicks: Clicks::new(node, &model, map_frame)?,
            rivals: Rivals::new(node)?,
            engine,
            engine_statuses: Vec::new(),
            receipts: node.publisher(RECEIPTS, qos::LINK)?,
            receipt_pace: Every::seconds(RECEIPT_PERIOD),
            owes_receipt: false,
            diagnostics: Diagnostics::new(node)?,
            model,
        })
    }

    pub async fn serve(mut self, mut events: Events<Event>) -> Result<()> {
        loop {
            let deadline = self.answer();
            tokio::select! {
                batch = events.next(deadline) => match batch {
                    Some(batch) => self.handle(batch),
                    None => break,
                },
                report = self.engine.report() => match report {
                    Some(report) => self.note(report),
                    None => bail!("the solver failed; its journal is in {}", self.run.folder.display()),
                },
            }
        }
        let end = Instant::now() + FAREWELL;
        while Instant::now() < end {
            let batch = events.linger(self.answer().min(end)).await;
            self.handle(batch);
        }
        let Self { run, series, saver, mut saves, engine, save_on_exit, .. } = self;
        let record = run.end(&series).filter(|_| save_on_exit);
        engine.stop();
        while saves.join_next().await.is_some() {}
        drop(events);
        if let Some(record) = record {
            log::info(saver.save(record).await?);
        }
        Ok(())
    }

    fn handle(&mut self, events: Vec<Event>) {
        for event in events {
            match event {
                // Unanswered, it stays with its sensing node and is sent again.
                Event::Batch(_) | Event::Reckonings(_) if self.engine.is_full() => {}
                Event::Batch(batch) => {
                    let arrivals = self.inbox.receive(batch, Instant::now());
                    arrivals.into_iter().for_each(|arrival| self.deliver(arrival));
                    self.owes_receipt = true;
                }
                Event::Reckonings(message) => {
                    let reckonings = batch::reckonings(&message, &self.roster);
                    self.run.record(&reckonings);
                    self.engine.send(Command::Reckon(reckonings));
                }
                Event::Complete => self.complete(),
                Event::Reset(request) => answer(request, self.reset()),
                Event::Save(request) => {
                    self.run.flush();
                    let (obstacle, save) =
                        (self.run.obstacle(), self.saver.clone().save(self.run.so_far()));
                    self.saves.spawn(async move {
                        answer(
                            request,
                            if let Some(cause) = obstacle {
                                Err(anyhow!(cause))
                            } else {
                                save.await
                            },
                        );
                    });
                }
                Event::SetStart(request) => {
                    let asked = services::understand(&self.model, &request.message);
                    let (success, message) = services::report(self.place(asked));
                    request.respond(SetStart::Response { success, message }).ok();
                }
                Event::Click(explorer, click) => {
                    let asked = self.clicks.understand(&self.model, explorer, &click);
                    services::report(
                        self.place(asked).context("a pose on initialpose is not used"),
                    );
                }
                Event::Solver(name) => self.rivals.hear(name),
            }
        }
    }

    fn place(&mut self, asked: Result<(usize, PoseBox)>) -> Result<String> {
        let Self { placements, model, run, engine, .. } = self;
        placements.place(model, asked?, |record| {
            run.record_now(&record);
            if let Record::Measurement(placement) = record {
                engine.send(Command::Use(Batch::of(vec![placement])));
            }
        })
    }

    /// Decides on the start boxes of a batch, and adds the placements that waited for its rows.
    fn begin_tracks(&mut self, batch: &mut Batch) {
        let mut placed = Vec::new();
        for measurement in &mut batch.measurements {
            if let Measurement::Odometry(explorer, ref movement) = *measurement
                && let Some(step) = movement.step()
            {
                let pose = Batch::pose_at(&batch.odom_poses, explorer, step.to);
                if self.placements.is_new(explorer)
                    && !self.departures.allows_start(explorer, step, pose)
                {
                    self.placements.deny_start(explorer);
                }
                self.departures.follow(explorer, step, pose);
                // A first row has the driver's pose, which need not be in the odom frame.
                batch.odom_poses.retain(|one| !step.first || (one.0, one.1) != (explorer, step.to));
            }
            placed.extend(self.placements.follow(measurement));
        }
        batch.measurements.extend(placed);
    }

    fn deliver(&mut self, arrival: Arrival) {
        let Arrival::Batch(message) = arrival else {
            log::warn("the clock jumped back: starting afresh");
            self.placements = Placements::new(&self.model);
            return self.next_run().unwrap_or_else(|error| log::error(format!("{error:#}")));
        };
        let mut batch = Batch::unpack(&message, &self.model, &mut self.roster);
        self.begin_tracks(&mut batch);
        if self.ending.is_belied_by(&batch) && std::mem::take(&mut self.run.complete) {
            log::warn("odometry came after mission_complete, so `end` boxes are not used");
        }
        self.run.record(&batch.measurements);
        self.engine.send(Command::Use(batch));
    }

    /// An `end` box is of the last row, and a silent node may hold later ones.
    fn complete(&mut self) {
        let senders = self.inbox.senders();
        match senders.iter().find(|(_, (heard_at, _))| heard_at.elapsed() > SILENCE) {
            Some((sender, _)) => log::warn(format!("`end` boxes are not used: {sender} is silent")),
            None => {
                self.run.complete = true;
                self.ending.declare();
            }
        }
    }

    fn reset(&mut self) -> Result<String> {
        self.placements.reset();
        self.next_run()?;
        let folder = self.run.folder.display();
        Ok(format!(
            "started afresh in {folder}: each explorer that has set out is unknown until set_start"
        ))
    }

    /// The live sets start afresh even if no new journal can: two laps must never be solved as one.
    fn next_run(&mut self) -> Result<()> {
        let next = Run::begin(&self.series, &self.model);
        let identity = runs::identity(next.as_ref().map_or(Path::new(""), |run| &run.folder));
        self.engine.send(Command::Restart(identity));
        let next = next.inspect_err(|error| self.run.seal(format!("{error:#}")))?;
        self.departures.enter(&next.folder);
        let ended = std::mem::replace(&mut self.run, next).end(&self.series);
        if let Some(record) = ended.filter(|_| self.save_on_exit) {
            let save = self.saver.clone().save(record);
            self.saves.spawn(async {
                save.await.map_or_else(|e| log::error(format!("{e:#}")), log::info)
            });
        }
        Ok(())
    }

    fn note(&mut self, report: Report) {
        match report {
            Report::Solved(session, heard) => self.inbox.mark_solved(session, heard),
            Report::Statuses(statuses) => self.engine_statuses = statuses,
        }
        self.owes_receipt = true;
    }

    /// Sends the receipts and diagnostics that are due, and returns when to call again.
    fn answer(&mut self) -> Instant {
        self.run.flush();
        self.departures.note();
        if self.owes_receipt && self.receipt_pace.due() {
            self.owes_receipt = false;
            self.receipts.send(&self.inbox.receipts(Instant::now()));
        }
        if self.diagnostics.every.due() {
            while self.saves.try_join_next().is_some() {}
            let statuses = self.statuses();
            self.diagnostics.publish(statuses);
        }
        if self.owes_receipt { self.receipt_pace.deadline() } else { Instant::now() + TICK }
    }

    fn statuses(&self) -> Vec<Status> {
        let links = self.inbox.senders().into_iter().map(|(sender, (heard_at, abandoned))| {
            let silent = (heard_at.elapsed() > SILENCE)
                .then(|| "silent: the link is down or the node has stopped".into());
            Status::new(format!("link from {sender}"))
                .with("seconds_since_heard", heard_at.elapsed().as_secs())
                .with("abandoned_batches", abandoned)
                .raise(Level::Warn, silent)
        });
        let (count, name) = &self.roster.strangers;
        let strangers = (*count > 0)
            .then(|| format!("`{name}` is not in it: do all nodes have the same file?"));
        let unreadable = self.roster.unreadable;
        let later = "some records cannot be read: are all nodes of the same release?";
        let mission = Status::new("mission")
            .with("strangers", count)
            .with("unreadable", unreadable)
            .raise(Level::Error, strangers)
            .raise(Level::Error, (unreadable > 0).then(|| later.to_owned()))
            .raise(Level::Warn, self.advice.clone());
        self.engine_statuses
            .iter()
            .cloned()
            .chain(links)
            .chain([self.run.status(), mission, self.rivals.status()])
            .collect()
    }
}
