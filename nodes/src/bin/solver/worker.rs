//! The engine's thread, and the queues to and from it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use crate::engine::{Command, Engine, Report};

/// With this many batches waiting, a few megabytes, the solver takes no more.
const MOST_QUEUED: usize = 4096;

pub struct Worker {
    commands: mpsc::Sender<Command>,
    reports: UnboundedReceiver<Report>,
    queued: Arc<AtomicUsize>,
    thread: JoinHandle<()>,
}

impl Worker {
    pub fn start(engine: Engine, identity: u64) -> Self {
        let ((commands, inbound), (outbound, reports)) = (mpsc::channel(), unbounded_channel());
        let queued = Arc::<AtomicUsize>::default();
        let count = Arc::clone(&queued);
        let thread = std::thread::spawn(move || engine.run(identity, &inbound, &count, &outbound));
        Self { commands, reports, queued, thread }
    }

    /// If the engine has failed, [`Self::report`] says so.
    pub fn send(&self, command: Command) {
        self.queued.fetch_add(1, Ordering::Relaxed);
        self.commands.send(command).ok();
    }

    pub fn is_full(&self) -> bool {
        self.queued.load(Ordering::Relaxed) >= MOST_QUEUED
    }

    /// `None` once the engine has failed.
    pub async fn report(&mut self) -> Option<Report> {
        self.reports.recv().await
    }

    /// Waits for the work that is queued.
    pub fn stop(self) {
        drop(self.commands);
        self.thread.join().ok();
    }
}
