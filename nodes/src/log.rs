//! The node's ROS logger, from any thread.

use std::sync::OnceLock;

static NAME: OnceLock<String> = OnceLock::new();

pub(crate) fn name(name: &str) {
    NAME.get_or_init(|| name.to_owned());
}

fn write(text: &str, severity: r2r::LogSeverity) {
    let name = NAME.get().map_or("electroloc", String::as_str);
    // The text may quote a message, and r2r panics on a NUL.
    r2r::log(&text.replace('\0', ""), name, "", 0, severity);
}

/// Something an operator would like to know.
pub fn info(text: impl AsRef<str>) {
    write(text.as_ref(), r2r::LogSeverity::Info);
}

/// Something an operator should look into.
pub fn warn(text: impl AsRef<str>) {
    write(text.as_ref(), r2r::LogSeverity::Warn);
}

/// Something that failed.
pub fn error(text: impl AsRef<str>) {
    write(text.as_ref(), r2r::LogSeverity::Error);
}
