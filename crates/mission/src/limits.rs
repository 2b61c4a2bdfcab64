//! Limits on input, set well above real use. Past one, reading stops with a message.

/// Bytes in a YAML file.
pub const YAML_BYTES: u64 = 16 << 20;
/// Levels of nesting in a YAML file.
pub const YAML_DEPTH: usize = 32;
/// Values in a YAML file, once its aliases are expanded.
pub const YAML_VALUES: usize = 2_000_000;
/// Bytes in a CSV file.
pub const TABLE_BYTES: u64 = 2 << 30;
/// Bytes in one row of a CSV file.
pub const ROW_BYTES: usize = 1 << 20;
/// Lines above a CSV file's header that are neither empty nor comments.
pub const TITLE_LINES: usize = 100;
/// Bytes in a name.
pub const NAME_BYTES: usize = 128;
/// Explorers in a mission.
pub const EXPLORERS: usize = 10_000;
/// Beacons in a mission.
pub const BEACONS: usize = 100_000;
/// Landmarks in a mission.
pub const LANDMARKS: usize = 10_000_000;
/// Corners of the polygons of a guard, all together.
pub const CORNERS: usize = 10_000;
/// Thresholds in a ladder.
pub const THRESHOLDS: usize = 255;
/// The size of any finite number.
pub const MAGNITUDE: f64 = 1e100;
/// Seconds from the first measurement of a stream to its last: ten years.
pub const SPAN_SECONDS: f64 = 10.0 * 365.25 * 86_400.0;
/// Bytes in one message or one chunk of a bag, once decompressed.
pub const BAG_RECORD_BYTES: usize = 1 << 30;
