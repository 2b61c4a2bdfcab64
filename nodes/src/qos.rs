//! The quality of service of each kind of topic.

use r2r::QosProfile;

/// Sensor messages. Deep, so that a node that is briefly starved of CPU loses none.
pub const SENSOR: QosProfile = QosProfile::default().keep_last(1000);
/// Batches and receipts. The link repeats what is lost by itself; DDS reliability would only hold
/// newer batches back, and forgets a peer during a long partition.
pub const LINK: QosProfile = QosProfile::default().keep_last(1000).best_effort();
/// The log of enclosures: a subscriber that was discovered late still gets the recent ones.
pub const RESULTS: QosProfile = QosProfile::default().keep_last(100).transient_local();
/// State of which only the newest value counts, and which a late subscriber needs.
pub const LATCHED: QosProfile = QosProfile::default().keep_last(1).transient_local();
/// Static transforms: the newest message of each publisher is kept for those who come late.
pub const STATIC: QosProfile = QosProfile::default().keep_last(100).transient_local();
/// Poses, transforms and diagnostics.
pub const STREAM: QosProfile = QosProfile::default().keep_last(100);
/// A subscription to /clock, which `ros2 bag play` publishes best-effort.
pub const CLOCK: QosProfile = QosProfile::default().keep_last(10).best_effort();
