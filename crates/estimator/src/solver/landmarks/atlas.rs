//! The landmarks known so far. Those on the map are real, and proven distinct from each other.

use std::collections::{BTreeMap, HashMap};
use std::ops::Index;

use enclosure::Box3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::solver::sets::Region;
use crate::solver::sightings::{Ray, Target, Viewpoint};
use crate::solver::timeline::Tick;
use crate::{Dimension, Landmark, Model};

pub(crate) type FeatureId = u32;

/// A landmark that shrinks by less than this share is not worth looking at again.
const SIGNIFICANT_GAIN: f64 = 0.002;

/// One landmark.
#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub name: Option<String>,
    pub place: Region,
    pub bounds: Box3,
    /// Its size when it last counted as changed.
    pub size: f64,
    /// The size of its best detection, as seen from the robot.
    pub sharpness: f64,
    /// Its entry in the spatial index, while it is on the map.
    indexed: Option<Entry>,
}

type Entry = GeomWithData<Rectangle<[f64; 2]>, FeatureId>;

#[derive(Clone, Debug)]
pub(crate) struct Atlas {
    features: Vec<Feature>,
    by_name: HashMap<String, FeatureId>,
    index: RTree<Entry>,
    /// For `a < b`, holds the place of `b` less that of `a`.
    links: BTreeMap<(FeatureId, FeatureId), Region>,
    surveyed: bool,
    dimension: Dimension,
    pub at_most: Option<usize>,
    pub min_separation: f64,
    /// When a landmark last appeared or shrank significantly.
    pub changed: Tick,
    /// How many matches have been proven.
    pub matches: usize,
}

/// The index needs finite corners; nothing real is further out than this.
fn envelope(bounds: &Box3) -> AABB<[f64; 2]> {
    let finite = |x: f64| x.clamp(-1e15, 1e15);
    let corner =
        |end: fn(enclosure::Interval) -> f64| [finite(end(bounds[0])), finite(end(bounds[1]))];
    AABB::from_corners(corner(enclosure::Interval::lo), corner(enclosure::Interval::hi))
}

impl Atlas {
    pub fn new(model: &Model) -> Self {
        let prior = &model.landmarks;
        let mut atlas = Self {
            features: Vec::new(),
            by_name: HashMap::new(),
            index: RTree::new(),
            links: BTreeMap::new(),
            surveyed: prior.surveyed.is_some(),
            dimension: model.dimension,
            at_most: prior.at_most,
            min_separation: prior.min_separation.map_or(0.0, |separation| separation.next_down()),
            changed: 0,
            matches: 0,
        };
        for landmark in prior.surveyed.iter().flatten() {
            let id = atlas.add(
                Some(&landmark.id),
                Region::from_box(&model.dimension.flatten(landmark.position)),
            );
            atlas.features[id as usize].indexed = Some(atlas.entry(id));
        }
        atlas.index =
            RTree::bulk_load(atlas.features.iter().filter_map(|feature| feature.indexed).collect());
        atlas
    }

    pub fn is_surveyed(&self) -> bool {
        self.surveyed
    }

    /// Whether every landmark is on the map.
    pub fn is_complete(&self) -> bool {
        self.surveyed || self.at_most.is_some_and(|at_most| self.index.size() >= at_most)
    }

    /// The landmark of this name. Off a surveyed map a new name is a new landmark, which goes on
    /// the map once it has been seen for certain.
    pub fn named(&mut self, name: &str) -> Option<FeatureId> {
        let anywhere = || Region::from_box(&self.dimension.flatten(Box3::ENTIRE));
        match self.by_name.get(name) {
            Some(&id) => Some(id),
            None => (!self.surveyed).then(anywhere).map(|place| self.add(Some(name), place)),
        }
    }

    /// Puts an unnamed landmark on the map. The caller has proven it distinct from all others.
    pub fn discover(&mut self, place: Region, now: Tick) -> FeatureId {
        let id = self.add(None, place);
        self.put_in_index(id);
        self.changed = now;
        self.matches += 1;
        id
    }

    /// Takes an unnamed landmark off the map. What was concluded from it stays true.
    pub fn dissolve(&mut self, id: FeatureId, now: Tick) {
        self.take_from_index(id);
        self.changed = now;
    }

    /// The target, or unknown if it has been dissolved since.
    pub fn current(&self, target: Target) -> Target {
        match target {
            Target::Landmark(id) if !self.is_current(id) => Target::Unknown,
            _ => target,
        }
    }

    pub fn is_current(&self, id: FeatureId) -> bool {
        self[id].indexed.is_some() || self[id].name.is_some()
    }

    /// The landmarks on the map.
    pub fn mapped(&self) -> impl Iterator<Item = FeatureId> {
        (0..self.features.len() as FeatureId).filter(|&id| self[id].indexed.is_some())
    }

    /// The landmarks on the map that can be in `region`.
    pub fn near(&self, region: &Region) -> impl Iterator<Item = FeatureId> + use<'_> {
        let region = *region;
        let ids = self
            .index
            .locate_in_envelope_intersecting(&envelope(&region.bounds()))
            .map(|entry| entry.data);
        ids.filter(move |&id| self[id].place.intersect(&region).is_some())
    }

    pub fn nearest(&self, region: &Region) -> Option<FeatureId> {
        let [x, y, _] = region.bounds().mid();
        self.index
            .nearest_neighbor(&[x, y].map(|axis| axis.clamp(-1e15, 1e15)))
            .map(|entry| entry.data)
    }

    /// Narrows a landmark by a detection that is certainly of it.
    pub fn see(&mut self, id: FeatureId, ray: &Ray, from: &[Viewpoint], now: Tick) {
        if let Some(seen) = ray.seen(from, &self[id].place) {
            self.narrow(id, &seen, now);
        }
    }

    /// Narrows a landmark to `place`. False, with nothing changed, if it cannot be there.
    pub fn narrow(&mut self, id: FeatureId, place: &Region, now: Tick) -> bool {
        let feature = &mut self.features[id as usize];
        let Some(place) = feature.place.meet(place) else { return false };
        (feature.place, feature.bounds) = (place, place.bounds());
        let newly_seen = feature.indexed.is_none() && feature.name.is_some();
        if newly_seen {
            // An unnamed landmark here may be this one.
            let twins: Vec<_> =
                self.near(&place).filter(|&other| self[other].name.is_none()).collect();
            twins.into_iter().for_each(|twin| self.dissolve(twin, now));
        }
        if newly_seen || place.size() < self[id].size * (1.0 - SIGNIFICANT_GAIN) {
            self.features[id as usize].size = place.size();
            self.changed = now;
            if self.take_from_index(id) || newly_seen {
                self.put_in_index(id);
            }
        }
        true
    }

    pub fn sharpen(&mut self, id: FeatureId, sharpness: f64) {
        let feature = &mut self.features[id as usize];
        feature.sharpness = feature.sharpness.min(sharpness);
    }

    /// Holds the place of `to` less that of `from`, if the two have been near a robot together.
    pub fn link(&self, from: FeatureId, to: FeatureId) -> Option<Region> {
        self.links
            .get(&(from.min(to), from.max(to)))
            .map(|&link| if from < to { link } else { -link })
    }

    /// Narrows the link from `from` to `to`, and returns it.
    pub fn narrow_link(&mut self, from: FeatureId, to: FeatureId, offset: Region) -> Region {
        let oriented = |link: Region| if from < to { link } else { -link };
        let link = self.links.entry((from.min(to), from.max(to))).or_insert(oriented(offset));
        *link = link.meet(&oriented(offset)).unwrap_or(*link);
        oriented(*link)
    }

    /// The name of each landmark on the map, by id. Unnamed ones are numbered in order.
    pub fn names(&self) -> Vec<Option<String>> {
        let mut found = (1..)
            .map(|number| format!("found_{number}"))
            .filter(|name| !self.by_name.contains_key(name));
        let name = |feature: &Feature| {
            feature.name.clone().or_else(|| feature.indexed.and_then(|_| found.next()))
        };
        self.features.iter().map(name).collect()
    }

    pub fn landmarks(&self) -> Vec<Landmark> {
        let mapped =
            self.features.iter().zip(self.names()).filter(|(feature, _)| feature.indexed.is_some());
        mapped
            .filter_map(|(feature, name)| Some(Landmark { id: name?, position: feature.bounds }))
            .collect()
    }

    fn add(&mut self, name: Option<&str>, place: Region) -> FeatureId {
        let id = self.features.len() as FeatureId;
        let name = name.map(str::to_owned);
        self.by_name.extend(name.clone().map(|name| (name, id)));
        let (bounds, size) = (place.bounds(), place.size());
        self.features.push(Feature {
            name,
            place,
            bounds,
            size,
            sharpness: f64::INFINITY,
            indexed: None,
        });
        id
    }

    fn entry(&self, id: FeatureId) -> Entry {
        Entry::new(Rectangle::from_aabb(envelope(&self[id].bounds)), id)
    }

    fn put_in_index(&mut self, id: FeatureId) {
        let entry = self.entry(id);
        self.features[id as usize].indexed = Some(entry);
        self.index.insert(entry);
    }

    fn take_from_index(&mut self, id: FeatureId) -> bool {
        self.features[id as usize]
            .indexed
            .take()
            .and_then(|entry| self.index.remove(&entry))
            .is_some()
    }
}

impl Index<FeatureId> for Atlas {
    type Output = Feature;
    #[inline]
    fn index(&self, id: FeatureId) -> &Feature {
        &self.features[id as usize]
    }
}
