//! Missions, recordings, journals and results, for the model of [`estimator::engine`].
//!
//! A [`Mission`] is a model with a [`Stream`] for each sensor. Its rows come as a [`Recording`],
//! from CSV files or a bag, or message by message from each stream's [`Decoder`].

mod bag;
pub(crate) mod encode;
mod files;
mod guard;
mod guesses;
mod journal;
mod landmarks;
mod load;
mod mission;
pub(crate) mod results;
mod samples;
mod survey;
mod write;

pub use self::guesses::Guess;
pub use self::journal::{Journal, JournalContents, JournalReader, Record};
pub use self::load::ELECTRIC_KEYS;
pub use self::mission::{Mission, Recording};
pub use self::results::{
    ExplorerSummary, Summary, Watch, result_files, write_places, write_tables,
};
pub use self::samples::SampleTable;
pub use self::survey::{Column, Found, Quantity, Survey};
pub use crate::ros::{Counts, Message, Refusal};
pub use crate::stream::{Decoder, Stream, StreamTopic};
