//! The nearby landmarks as seen from the robot.
//!
//! A robot that is lost by 100 m still knows where the thing it saw a second ago is, relative to
//! itself. Offsets from the robot, and the links between landmarks that they yield, stay sharp
//! however wide the absolute sets are, and they are what proves most matches.

use smallvec::SmallVec;

use super::index::FeatureId;
use super::landmark_map::LandmarkMap;
use crate::basics::Stamp;
use crate::sets::Region;
use crate::timeline::{Tick, Track};
use crate::tuning::{COMPARING_PERIOD, LOCAL_FEATURES, LONGEST_MOVE, VAGUE_LINK, VAGUE_ROUTE};

#[derive(Clone, Debug, Default)]
pub(crate) struct LocalMap {
    at: Option<Stamp>,
    /// When all its features were last compared.
    compared_at: Option<Stamp>,
    /// Each landmark less the robot's position, in the world's axes.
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

    /// Whether it is time to compare all its features again. Scans in quick succession add little.
    pub fn is_due(&mut self, now: Stamp) -> bool {
        let is_recent = |then| now.seconds_since(then).abs() < COMPARING_PERIOD;
        let is_due = !self.compared_at.is_some_and(is_recent);
        self.compared_at = self.compared_at.filter(|_| !is_due).or(Some(now));
        is_due
    }

    /// Narrows a feature's offset alone, and returns it. `None` if it is not here, or not so.
    pub fn glance(&mut self, id: FeatureId, seen: &Region) -> Option<Region> {
        let (_, offset) = self.offsets.iter_mut().find(|(other, _)| *other == id)?;
        *offset = offset.meet(seen)?;
        Some(*offset)
    }

    pub fn is_before(&self, stamp: Stamp) -> bool {
        self.at.is_some_and(|at| at < stamp)
    }

    pub fn offsets(&self) -> &[(FeatureId, Region)] {
        &self.offsets
    }

    /// Holds a feature's offset from a robot that is in `position`.
    pub fn offset_of(&self, id: FeatureId, position: &Region, map: &LandmarkMap) -> Region {
        let own = self.offsets.iter().find(|(other, _)| *other == id);
        let mut best = map[id].place - *position;
        own.inspect(|(_, offset)| best = best.narrowed_by(*offset));
        let mut limit = VAGUE_ROUTE * best.size();
        for (other, offset) in &self.offsets {
            let Some((link, size)) = map.links.sized(id, *other) else { continue };
            if size + offset.size() < limit {
                best = best.narrowed_by(*offset - *link);
                limit = VAGUE_ROUTE * best.size();
            }
        }
        best
    }

    /// Takes a feature's narrowed offset, and narrows the others and their links to it. Those that
    /// turn out too close to it to be another landmark are merged with it.
    pub fn update(&mut self, id: FeatureId, offset: Region, map: &mut LandmarkMap, now: Tick) {
        if let Some(own) = self.offsets.iter().position(|&(other, _)| other == id) {
            self.offsets.swap_remove(own);
        }
        self.recall(id, &offset, map);
        let mut twins = Vec::new();
        let size = offset.size();
        for (other, known) in &mut self.offsets {
            let apart = known.size();
            let (link, link_size) = match map.links.sized(id, *other) {
                Some((&link, link_size)) if size + apart > VAGUE_LINK * link_size => {
                    (link, link_size)
                }
                _ => {
                    let link = map.links.narrow(id, *other, *known - offset);
                    twins.extend(map.are_one(&link).then_some(*other));
                    (link, link.size())
                }
            };
            if size + link_size < VAGUE_ROUTE * apart {
                *known = known.narrowed_by(offset + link);
            }
        }
        self.offsets.push((id, offset));
        twins.into_iter().fold(id, |id, twin| map.merge(id, twin, now));
        self.follow_merges(map);
    }

    /// Brings in the features that are linked to this one, and keeps the best placed of all.
    fn recall(&mut self, id: FeatureId, offset: &Region, map: &LandmarkMap) {
        let present = SmallVec::<[_; 64]>::from_iter(self.offsets.iter().map(|&(known, _)| known));
        // With no room, only what is better placed than the worst can stay.
        let room = match self.offsets.len() + 1 >= LOCAL_FEATURES {
            true => {
                self.offsets.iter().map(|(_, known)| known.size()).fold(0.0, f64::max)
                    - offset.size()
            }
            false => f64::INFINITY,
        };
        for (other, link, size) in map.links.all_from(id) {
            if size < room && !present.contains(&other) {
                self.offsets.push((other, *offset + *link));
            }
        }
        if self.offsets.len() >= LOCAL_FEATURES {
            let mut sizes: SmallVec<[f64; 128]> =
                self.offsets.iter().map(|(_, offset)| offset.size()).collect();
            let limit = *sizes.select_nth_unstable_by(LOCAL_FEATURES - 1, f64::total_cmp).1;
            self.offsets.retain(|(_, offset)| offset.size() < limit);
        }
    }

    pub fn follow_merges(&mut self, map: &LandmarkMap) {
        while let Some(index) = self.offsets.iter().position(|&(id, _)| map.root(id) != id) {
            let root = map.root(self.offsets[index].0);
            if let Some(twin) = self.offsets.iter().position(|&(id, _)| id == root) {
                self.offsets[twin].1 = self.offsets[twin].1.narrowed_by(self.offsets[index].1);
                self.offsets.remove(index);
            } else {
                self.offsets[index].0 = root;
            }
        }
    }
}
