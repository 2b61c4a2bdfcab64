//! Building the map from one scan: following, matching and discovering landmarks.
//!
//! Two things are one landmark if they are certainly within `min_separation` of each other, or if
//! the map is complete and only one mapped feature fits. Something that no mapped feature fits is a
//! new landmark.

use smallvec::SmallVec;

use super::chain::HERE;
use super::{Atlas, FeatureId, LocalMap};
use crate::solver::sets::Region;
use crate::solver::sightings::{Sensor, Sight, Target};
use crate::solver::{NodeId, Solver};

/// A detection whose blur is under this share of `min_separation` can be followed from scan to scan.
const TRACKABLE: f64 = 0.85;
/// A feature that cannot be followed gives way on the map to one that is this much sharper.
const SHARPER: f64 = 0.7;
/// With a heading less certain than this, in radians, detections are also chained in the robot's frame.
const POOR_HEADING: f64 = 0.1;
/// Past this many candidates a detection is too vague to look into.
const MOST_CANDIDATES: usize = 64;

/// A detection as an offset from the robot, in the world's axes.
struct Glimpse<'a> {
    sight: &'a mut Sight,
    offset: Region,

    blur: f64,
    /// The offset in the robot's own frame.
    own_view: Region,
}

enum Verdict {
    Same(FeatureId),
    /// Distinct from all mapped features but these vague ones.
    New(SmallVec<[FeatureId; 4]>),
    Unsure,
}

impl Solver {
    /// Returns by how much each sight that had to be set aside missed.
    pub(crate) fn survey(&mut self, id: NodeId, sensor: &Sensor, sights: &mut [Sight]) -> Vec<f64> {
        let views = sensor.viewpoints(&self.node(id).set);
        let of_landmarks =
            sights.iter_mut().filter(|s| !s.set_aside && !matches!(s.target, Target::Teammate(_)));
        let here = [sensor.viewpoint(&HERE)];
        let mut open: Vec<Glimpse> = of_landmarks
            .filter_map(|sight| {
                let ray = sensor.ray(sight)?;
                let offset = ray.offset(&views);
                Some(Glimpse { sight, offset, blur: blur(&offset), own_view: ray.offset(&here) })
            })
            .collect();
        open.sort_by(|a, b| a.blur.total_cmp(&b.blur));
        let mut local = std::mem::take(&mut self.local_maps[id.explorer]);
        local.move_to(&self.tracks[id.explorer], id.index);

        let is_unknown = |glimpse: &Glimpse| glimpse.sight.target == Target::Unknown;
        let needs_own_frame =
            self.node(id).hull.yaw.width() > POOR_HEADING && open.iter().any(is_unknown);
        let nearby = if needs_own_frame { self.seen_nearby(id) } else { Vec::new() };

        let (mut missed, mut seen) = (Vec::new(), SmallVec::<[FeatureId; 16]>::new());
        // Each match sharpens the local map, so matching comes first and discovery last.
        let mut may_discover = false;
        while !open.is_empty() {
            let before = open.len();
            open.retain_mut(|glimpse| {
                let Some(feature) = self.identify(id, glimpse, &local, &nearby, may_discover)
                else {
                    return true;
                };
                glimpse.sight.target = Target::Landmark(feature);
                seen.push(feature);
                if let Err(excess) = self.place(id, feature, glimpse, &mut local) {
                    glimpse.sight.set_aside = true;
                    missed.push(excess);
                }
                false
            });
            if may_discover {
                break;
            }
            may_discover = open.len() == before;
        }
        self.share_with_absolute(id, &mut local);
        seen.into_iter().for_each(|feature| self.settle(id, feature, &local));
        self.local_maps[id.explorer] = local;
        missed
    }

    /// The feature that a glimpse is of, which may be made for it.
    fn identify(
        &mut self,
        id: NodeId,
        glimpse: &Glimpse,
        local: &LocalMap,
        nearby: &[(FeatureId, Region)],
        may_discover: bool,
    ) -> Option<FeatureId> {
        if let Target::Landmark(feature) = self.atlas.current(glimpse.sight.target) {
            return Some(feature);
        }
        let now = self.options.nvector.then(|| self.tick())?;
        let position = self.node(id).hull.region;
        let atlas = &mut self.atlas;
        let followed =
            local.offsets().iter().filter(|(_, known)| atlas.are_one(&(glimpse.offset - *known)));
        let chained =
            nearby.iter().filter(|(_, known)| atlas.are_one(&(glimpse.own_view - *known)));
        let followed: SmallVec<[FeatureId; 2]> =
            followed.chain(chained).map(|(feature, _)| *feature).collect();
        if let Some(&first) = followed.first() {
            atlas.matches += 1;
            return Some(
                followed.iter().fold(atlas.root(first), |a, &b| atlas.merge(a, atlas.root(b), now)),
            );
        }
        let place = position + glimpse.offset;
        match judge(atlas, &place, glimpse.blur, |other| {
            local.offset_of(other, &position, atlas) - glimpse.offset
        }) {
            Verdict::Same(feature) => {
                atlas.matches += 1;
                Some(feature)
            }
            Verdict::New(rivals) if may_discover => {
                let feature = atlas.add(None, place);
                atlas.promote(feature, &rivals, now);
                Some(feature)
            }
            _ => (may_discover && blur(&glimpse.own_view) < TRACKABLE * atlas.min_separation)
                .then(|| atlas.add(None, place)),
        }
    }

    /// Narrows the feature's offset by a glimpse of it, or says how far apart they are.
    fn place(
        &mut self,
        id: NodeId,
        feature: FeatureId,
        glimpse: &Glimpse,
        local: &mut LocalMap,
    ) -> Result<(), f64> {
        local.follow_merges(&self.atlas);
        self.atlas.note_sighting(feature, self.node(id).stamp, glimpse.blur);
        let known = local.offset_of(feature, &self.node(id).hull.region, &self.atlas);
        let offset = known.meet(&glimpse.offset).ok_or_else(|| known.gap(&glimpse.offset))?;
        let now = self.tick();
        local.update(feature, offset, &mut self.atlas, now);
        Ok(())
    }

    /// Maps a tentative feature, or merges it with a mapped one, if either can be proven by now.
    fn settle(&mut self, id: NodeId, feature: FeatureId, local: &LocalMap) {
        let (now, feature) = (self.tick(), self.atlas.root(feature));
        let (atlas, position) = (&self.atlas, self.node(id).hull.region);
        if atlas.is_mapped(feature) {
            return;
        }
        let own = local.offset_of(feature, &position, atlas);
        let difference = |other: FeatureId| {
            let through = |(third, link): (FeatureId, &Region)| match third == other {
                true => Some(*link),
                false => atlas.links.get(third, other).map(|onward| *link + *onward),
            };
            let routes = atlas.links.all_from(feature).filter_map(through);
            let direct = [atlas[other].place - atlas[feature].place];
            routes
                .chain(direct)
                .fold(local.offset_of(other, &position, atlas) - own, Region::narrowed_by)
        };
        match judge(atlas, &atlas[feature].place, atlas[feature].sharpness, difference) {
            Verdict::Same(other) => drop(self.atlas.merge(feature, other, now)),
            Verdict::New(rivals) => self.atlas.promote(feature, &rivals, now),
            Verdict::Unsure => {}
        }
    }

    /// A feature is at the robot's position plus its offset: each narrows the other.
    fn share_with_absolute(&mut self, id: NodeId, local: &mut LocalMap) {
        local.follow_merges(&self.atlas);
        let now = self.tick();
        let node = self.node(id);
        let allowed =
            local.offsets().iter().try_fold(node.hull.region, |position, (feature, offset)| {
                position.intersect(&(self.atlas[*feature].place - *offset))
            });
        if let Some(set) =
            allowed.and_then(|allowed| node.set.with_regions(|region| region.meet(&allowed)))
        {
            self.store(id, set);
        }
        let position = self.node(id).hull.region;
        for (feature, offset) in local.offsets() {
            self.atlas.narrow(*feature, &(position + *offset), now);
        }
    }
}

/// How far apart two things seen at this offset can be.
fn blur(offset: &Region) -> f64 {
    let (one, other) = (*offset, *offset);
    (one - other).norm().hi()
}

/// Compares something in `place` with the mapped features, each of which differs from it by `difference`.
fn judge(
    atlas: &Atlas,
    place: &Region,
    blur: f64,
    difference: impl Fn(FeatureId) -> Region,
) -> Verdict {
    let mut fitting = SmallVec::<[FeatureId; 4]>::new();
    for (count, other) in atlas.near(place).enumerate() {
        if count == MOST_CANDIDATES {
            return Verdict::Unsure;
        }
        let difference = difference(other);
        if Region::ORIGIN.is_subset(&difference) {
            if difference.tightened().is_some_and(|difference| atlas.are_one(&difference)) {
                return Verdict::Same(other);
            }
            fitting.push(other);
        }
    }
    let trackable = TRACKABLE * atlas.min_separation;
    let is_vague = |&other: &FeatureId| {
        let sharpness = atlas[other].sharpness;
        atlas[other].name.is_none()
            && sharpness > trackable
            && (blur < trackable || blur < SHARPER * sharpness)
    };
    match (fitting.as_slice(), atlas.is_complete()) {
        (&[only], true) => Verdict::Same(only),
        (all, false) if all.iter().all(is_vague) => Verdict::New(fitting),
        _ => Verdict::Unsure,
    }
}
