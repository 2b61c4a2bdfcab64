//! What a kind of stream must provide, and the helpers that the kinds share.

mod any;
pub(crate) mod checks;
mod columns;
pub(crate) mod currents;
pub(crate) mod draft;
pub(crate) mod fields;
mod kind;
pub(crate) mod print;
mod source;
pub(crate) mod targets;

pub use self::any::{Decoder, Stream};
pub use self::kind::StreamTopic;
pub(crate) use self::kind::{Decode, Key, Kind};
pub(crate) use self::source::{Context, Owner, Source};
