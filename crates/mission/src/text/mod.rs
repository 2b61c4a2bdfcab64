//! Text as people save it, read exactly; and numbers printed so that no bound is lost.

mod body;
mod columns;
mod comments;
mod decode;
pub mod print;
mod row;
mod split;
mod table;
mod time;
mod units;

pub use columns::Column;
pub use decode::read_text;
pub use row::Row;
pub use table::Table;
pub use time::parse_time;
pub use units::Quantity;

/// A user's text in backticks, shortened and with control characters escaped, for a message.
pub fn quoted(text: &str) -> String {
    let mut shown = String::from("`");
    for c in text.chars().take(60) {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown + if text.chars().nth(60).is_some() { "...`" } else { "`" }
}
