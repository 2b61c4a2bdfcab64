//! Ending a node even when the middleware does not.
//!
//! DDS may wait for ever while it is torn down, as when its peers leave at the same moment. By then
//! the node's own work is done, so it waits a short while and goes.

use std::io::Write;
use std::ops::{Deref, DerefMut};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Twice this, with a sensing node's farewell, is within the five seconds that launch allows.
const PATIENCE: Duration = Duration::from_millis(1500);

/// A member of the graph, which waits only so long to leave it when it is dropped.
pub(crate) struct Member(Option<r2r::Node>);

impl Member {
    pub fn new(node: r2r::Node) -> Self {
        Self(Some(node))
    }

    /// For a thread that is itself waited for only so long.
    pub fn into_node(mut self) -> r2r::Node {
        self.0.take().expect("it has its node until it is dropped")
    }
}

impl Deref for Member {
    type Target = r2r::Node;
    fn deref(&self) -> &r2r::Node {
        self.0.as_ref().expect("it has its node until it is dropped")
    }
}

impl DerefMut for Member {
    fn deref_mut(&mut self) -> &mut r2r::Node {
        self.0.as_mut().expect("it has its node until it is dropped")
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        if let Some(node) = self.0.take() {
            leave_graph(move || drop(node));
        }
    }
}

/// Runs `leave` on a thread of its own, and gives up on it if it takes too long.
pub(crate) fn leave_graph(leave: impl FnOnce() + Send + 'static) {
    let (done, finished) = mpsc::channel();
    std::thread::spawn(move || {
        leave();
        done.send(()).ok();
    });
    if finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
        // The ROS logger publishes, and so might wait for the same thing.
        let warning = "warning: DDS did not shut down; its peers will time this node out";
        writeln!(std::io::stderr(), "{warning}").ok();
    }
}

/// Ends the process with this status, should the libraries' exit handlers not return.
#[expect(unsafe_code, reason = "the standard library cannot exit without running those handlers")]
pub(crate) fn limit_exit(status: u8) {
    std::thread::spawn(move || {
        std::thread::sleep(PATIENCE);
        // SAFETY: `_exit` may be called from any thread at any time.
        unsafe { libc::_exit(status.into()) }
    });
}
