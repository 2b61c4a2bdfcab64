//! A run's folder: its journal, and the results solved from it.
//!
//! A folder holds the file `running` until its run ends in good order, which tells a solver that
//! was killed from one that was stopped.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use estimator::engine::{Measurement, Model};
use mission::io::{Journal, Record};
use nodes::clock::Every;
use nodes::diagnostics::{Level, Status};
use nodes::folders::Series;
use nodes::{log, tool};
use tokio::sync::Mutex;

use crate::batch::is_reckoning;

const JOURNAL: &str = "journal";
const MARK: &str = "running";
/// The most that a power cut loses, in seconds. A killed process loses nothing.
const SYNC_PERIOD: f64 = 0.5;
/// While the disk is full, this many bytes of records wait in memory; later ones are not recorded.
const MOST_PENDING: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Resume {
    Auto,
    Always,
    Never,
}

/// A journal to solve.
#[derive(Clone)]
pub struct Recorded {
    pub folder: PathBuf,
    /// Whether the mission was declared over, so that its `end` boxes hold.
    pub complete: bool,
}

pub struct Run {
    pub folder: PathBuf,
    pub complete: bool,
    journal: Journal,
    /// A second handle, to wait for the disk on another thread.
    file: Arc<fs::File>,
    sync: Every,
    synced: u64,
    records: u64,
    unrecorded: u64,
    failure: Option<String>,
    /// Why nothing more may be recorded here.
    sealed: Option<String>,
}

impl Run {
    pub fn begin(series: &Series, model: &Model) -> Result<Self> {
        let folder = series.create()?;
        let journal = Journal::create(&folder.join(JOURNAL), model)?;
        log::info(format!("journalling to {}", folder.display()));
        Self::new(folder, journal, 0)
    }

    /// The last run of the series, if it is to be resumed.
    pub fn resumable(series: &Series, policy: Resume, within: Duration) -> Option<PathBuf> {
        let folder = series.last().filter(|_| policy != Resume::Never)?;
        let was_cut_short = folder.join(MARK).exists() && age(&folder)? < within;
        (was_cut_short || (policy == Resume::Always && age(&folder).is_some())).then_some(folder)
    }

    pub fn resume(folder: PathBuf, model: &Model, mut replay: impl FnMut(Record)) -> Result<Self> {
        let mut records = 0;
        let (journal, warnings) = Journal::resume(&folder.join(JOURNAL), model, |record| {
            records += u64::from(matches!(&record, Record::Measurement(one) if !is_reckoning(one)));
            replay(record);
        })?;
        warnings.iter().for_each(log::warn);
        log::info(format!("resumed {} after {records} records", folder.display()));
        Self::new(folder, journal, records)
    }

    fn new(folder: PathBuf, journal: Journal, records: u64) -> Result<Self> {
        let file =
            fs::write(folder.join(MARK), "").and_then(|()| fs::File::open(folder.join(JOURNAL)));
        let file = Arc::new(file.with_context(|| format!("cannot write in {}", folder.display()))?);
        let sync = Every::seconds(SYNC_PERIOD);
        Ok(Self {
            folder,
            complete: false,
            journal,
            file,
            sync,
            synced: records,
            records,
            unrecorded: 0,
            failure: None,
            sealed: None,
        })
    }

    pub fn record(&mut self, measurements: &[Measurement]) {
        let has_room = self.journal.pending_bytes() <= MOST_PENDING && self.sealed.is_none();
        for measurement in measurements {
            let is_kept = has_room && self.journal.append(measurement).is_ok();
            let count = if is_kept { &mut self.records } else { &mut self.unrecorded };
            *count += u64::from(!is_reckoning(measurement));
        }
    }

    /// Journals what an operator asked for, before the answer is given.
    pub fn record_now(&mut self, record: &Record) {
        if self.sealed.is_some() {
            return;
        }
        if let Record::Measurement(measurement) = record {
            self.records += u64::from(self.journal.append(measurement).is_ok());
        } else if let Record::Start(explorer, pose) = record {
            self.journal.append_start(*explorer, pose);
        }
        self.flush();
    }

    /// Keeps a later run, which has no journal of its own, out of this one.
    pub fn seal(&mut self, cause: String) {
        self.sealed = Some(cause);
    }

    /// After this, what was recorded outlives the process, or the diagnostics say why not.
    pub fn flush(&mut self) {
        self.failure = self.journal.flush().err().map(|error| error.to_string());
        if self.synced < self.records && Arc::strong_count(&self.file) == 1 && self.sync.due() {
            self.synced = self.records;
            let file = self.file.clone();
            tokio::task::spawn_blocking(move || file.sync_data());
        }
    }

    pub fn status(&self) -> Status {
        let lost =
            format!("{} records were not journalled while the disk was full", self.unrecorded);
        Status::new("journal")
            .with("folder", self.folder.display())
            .with("records", self.records)
            .raise(Level::Error, self.sealed.clone().or(self.failure.clone()))
            .raise(Level::Error, (self.unrecorded > 0).then_some(lost))
    }

    pub fn so_far(&self) -> Recorded {
        let is_whole = self.unrecorded == 0 && self.journal.pending_bytes() == 0;
        Recorded { folder: self.folder.clone(), complete: self.complete && is_whole }
    }

    /// Why this run cannot be saved now.
    pub fn obstacle(&self) -> Option<String> {
        self.failure.clone().or((self.records == 0).then(|| "no measurement has come yet".into()))
    }

    /// Ends the run in good order. Returns what to solve, unless it recorded nothing and is removed.
    pub fn end(mut self, series: &Series) -> Option<Recorded> {
        self.journal.sync().unwrap_or_else(|error| log::error(error.to_string()));
        fs::remove_file(self.folder.join(MARK)).ok();
        if self.records > 0 {
            return Some(self.so_far());
        }
        fs::remove_file(self.folder.join(JOURNAL)).and_then(|()| fs::remove_dir(&self.folder)).ok();
        series.link_latest();
        None
    }
}

/// How long ago a run's journal was last written. A clock that has gone back makes that no time.
pub fn age(folder: &Path) -> Option<Duration> {
    Some(fs::metadata(folder.join(JOURNAL)).ok()?.modified().ok()?.elapsed().unwrap_or_default())
}

/// Replaces a small file by way of a draft, so that a power cut leaves the old or the new.
pub fn write_whole(draft: &Path, path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    fs::write(draft, bytes)?;
    fs::File::open(draft)?.sync_data()?;
    fs::rename(draft, path)
}

/// The number that names a run in the enclosures; the same after a resume.
pub fn identity(folder: &Path) -> u64 {
    let mut hasher = DefaultHasher::new();
    folder.hash(&mut hasher);
    hasher.finish()
}

/// Solves journals into `results/` beside them, one at a time.
#[derive(Clone, Default)]
pub struct Saver {
    pub truth: Option<PathBuf>,
    turn: Arc<Mutex<()>>,
}

impl Saver {
    /// Returns what to tell the operator.
    pub async fn save(self, Recorded { folder, complete }: Recorded) -> Result<String> {
        let _turn = self.turn.lock().await;
        let results = folder.join("results");
        log::info(format!("solving the journal of {}", folder.display()));
        let mut command = tool::command();
        // In a group of its own, so that Ctrl-C stops the node and not the saving.
        command.process_group(0).arg("solve").arg(folder.join(JOURNAL)).arg("--out").arg(&results);
        command.args((!complete).then_some("--ignore-end"));
        if let Some(truth) = &self.truth {
            command.arg("--truth").arg(truth);
        }
        match tool::complete(&mut command).await? {
            (Some(0), _) => Ok(format!("saved in {}", results.display())),
            (Some(3), _) => Ok(format!("saved in {}, with contradictions", results.display())),
            (_, complaint) => bail!("cannot save {}: {complaint}", results.display()),
        }
    }
}
