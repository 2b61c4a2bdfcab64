//! Text as people save it, read exactly; and numbers printed so that no bound is lost.

mod body;
mod clock;
mod columns;
mod comments;
mod decode;
mod degrees;
mod header;
mod intervals;
mod naming;
mod places;
pub mod print;
mod row;
mod row_time;
mod split;
mod stamps;
mod table;
mod time;
mod units;
mod when;

pub use columns::Wanted;
pub use decode::read_text;
pub use degrees::degrees;
pub(crate) use naming::{Named, Naming};
pub use row::Row;
pub use table::Table;
pub use time::parse_time;
pub use units::Measure;
pub(crate) use when::dated;
pub use when::when;

pub use crate::quote::quoted;
pub use crate::v0_1::columns::{Column, Quantity};
