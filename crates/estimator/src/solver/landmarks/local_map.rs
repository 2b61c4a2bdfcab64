//! The nearby landmarks as seen from the robot.
//!
//! A robot that is lost by 100 m still knows where the thing it saw a second ago is, relative to
//! itself. Offsets from the robot, and the links between landmarks that they yield, stay sharp
//! however wide the absolute sets are, and they are what proves most matches.

use super::{Atlas, FeatureId};
use crate::Stamp;
use crate::solver::sets::Region;
use crate::solver::timeline::Track;

/// How many of the landmarks seen last are kept.
const CAPACITY: usize = 16;
/// Moving the map over more nodes than this costs more than it keeps.
const LONGEST_MOVE: usize = 5000;

#[derive(Clone, Debug, Default)]
pub(crate) struct LocalMap {
    at: Option<Stamp>,
    /// Each landmark less the robot's position, in the world's axes; the last seen comes last.
    offsets: Vec<(FeatureId, Region)>,
}

impl LocalMap {
    /// Carries the offsets to a node, forward or backward.
    pub fn move_to(&mut self, track: &Track, index: usize) {
        let from =
            self.at.replace(track.nodes[index].stamp).and_then(|stamp| track.index_of(stamp));
        match from.filter(|from| from.abs_diff(index) <= LONGEST_MOVE && !self.offsets.is_empty()) {
            Some(from) if from == index => {}
            Some(from) => {
                let moved = track.offset_between(from, index);
                self.offsets.iter_mut().for_each(|(_, offset)| *offset = *offset - moved);
            }
            None => self.offsets.clear(),
        }
    }

    pub fn is_before(&self, stamp: Stamp) -> bool {
        self.at.is_some_and(|at| at < stamp)
    }

    pub fn offsets(&self) -> &[(FeatureId, Region)] {
        &self.offsets
    }

    /// Holds a landmark's offset from a robot that is in `position`.
    pub fn offset_of(&self, id: FeatureId, position: &Region, atlas: &Atlas) -> Region {
        const ANCHORS: usize = 4;
        let own = self.offsets.iter().find(|(other, _)| *other == id).map(|(_, offset)| *offset);
        let recent = self.offsets.iter().rev().take(ANCHORS);
        let linked = recent.filter_map(|(other, offset)| Some(*offset + atlas.link(*other, id)?));
        let absolute = atlas[id].place - *position;
        own.into_iter()
            .chain(linked)
            .fold(absolute, |known, more| known.intersect(&more).unwrap_or(known))
    }

    /// Takes a landmark's narrowed offset, and narrows the others and their links to it.
    pub fn update(&mut self, id: FeatureId, offset: Region, atlas: &mut Atlas) {
        self.offsets.retain(|&(other, _)| other != id && atlas.is_current(other));
        if self.offsets.len() >= CAPACITY {
            self.offsets.remove(0);
        }
        let mut narrowed = offset;
        for (other, known) in &mut self.offsets {
            let link = atlas.narrow_link(id, *other, *known - offset);
            narrowed = narrowed.intersect(&(*known - link)).unwrap_or(narrowed);
            *known = known.intersect(&(offset + link)).unwrap_or(*known);
        }
        self.offsets.push((id, narrowed.tightened().unwrap_or(narrowed)));
    }
}
