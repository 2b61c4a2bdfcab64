//! A world as the files that a user would hand in.
//!
//! Each kind of stream has a module, which writes its data and gives its part of the mission file.
//! That file is a tree, in which a null stands for a key that is left out.

mod apart;
mod bag;
mod cdr;
mod degrees;
mod detections;
mod electric;
mod fixes;
mod guard;
mod keys;
mod odometry;
mod places;
mod readings;
pub mod table;
mod topics;
mod tree;
mod writer;
pub mod yaml;

use std::fs;
use std::path::Path;

use serde_json::Value;

pub use self::places::truth;
use self::topics::Topic;
use self::writer::Writer;
use crate::Outcome;
use crate::draw::Draw;
use crate::world::World;

pub const MISSION: &str = "mission.yaml";
pub const BAG: &str = "bag";

/// All that is handed in.
pub struct Dossier {
    /// The mission file.
    pub definition: Value,
    /// Each name with its text.
    files: Vec<(String, String)>,
    topics: Vec<Topic>,
}

impl Dossier {
    pub fn draw(world: &World, draw: &mut Draw) -> Self {
        let mut writer = Writer::new(world, draw);
        let definition = writer.mission();
        Self { definition, files: writer.files, topics: writer.topics }
    }

    /// Whether it has a bag that the mission file does not name.
    pub fn hides_bag(&self) -> bool {
        !self.topics.is_empty() && self.definition["bag"].is_null()
    }

    pub fn write(&self, folder: &Path, draw: &mut Draw) -> Outcome<()> {
        fs::write(folder.join(MISSION), yaml::print(&self.definition))?;
        self.files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
        if self.topics.is_empty() {
            Ok(())
        } else {
            bag::write(&self.topics, &folder.join(BAG), draw)
        }
    }
}
