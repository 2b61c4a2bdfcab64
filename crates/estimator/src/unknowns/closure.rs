//! The nvector constraint on the features' differences instead of their boxes.
//!
//! After a long drift every box overlaps every other, yet links still tell features apart. Adding
//! links along paths bounds the difference of every pair. Features whose difference leaves out zero
//! are distinct, and a largest clique of those is the map. Once it has `at_most` members, every
//! other feature is one of them: it merges as soon as only one fits, which shortens the paths and
//! settles the next.

use std::cmp::Ordering;

use enclosure::Interval;
use rayon::prelude::*;

use super::clique::largest_clique;
use super::index::FeatureId;
use super::landmark_map::LandmarkMap;
use crate::sets::Region;
use crate::timeline::Tick;
use crate::tuning::{ROWS_PER_TASK, USEFUL_LINK, VAGUE_LINK};

/// Differences between the origin, at index 0, and some features.
struct Differences {
    features: Vec<FeatureId>,
    /// Row `a`, column `b` holds the place of `b` less that of `a`, for `b` below `a`.
    table: Vec<Vec<Region>>,
    /// The size of each. Many routes are too vague to follow, and this alone tells that.
    sizes: Vec<Vec<f64>>,
    /// The indices that have not been merged away, without the origin.
    live: Vec<usize>,
}

impl LandmarkMap {
    /// Merges, maps and narrows the `limit` features that are best placed. The cost is cubic in it.
    pub fn close(&mut self, limit: usize, now: Tick) {
        let (mut chosen, mut tentative): (Vec<_>, Vec<_>) =
            self.roots().partition(|&id| self.is_mapped(id));
        tentative.retain(|&id| self[id].name.is_none());
        if tentative.is_empty() || chosen.len() >= limit {
            return;
        }
        tentative.sort_by(|&a, &b| self[a].size.total_cmp(&self[b].size));
        chosen.extend(tentative.into_iter().take(limit - chosen.len()));
        let mut differences = Differences::of(self, chosen);
        while differences.merge_twins(self, now)
            || differences.remap(self, now)
            || differences.eliminate(self, now)
        {}
        differences.write_back(self, now);
    }
}

impl Differences {
    fn of(map: &LandmarkMap, chosen: Vec<FeatureId>) -> Self {
        let features: Vec<FeatureId> = [FeatureId::MAX].into_iter().chain(chosen).collect();
        let place =
            |index: usize| if index == 0 { Region::ORIGIN } else { map[features[index]].place };
        let known = |a: usize, b: usize| match map.links.get(features[a], features[b]) {
            Some(link) => link.narrowed_by(place(b) - place(a)),
            None => place(b) - place(a),
        };
        let table: Vec<Vec<Region>> =
            (0..features.len()).map(|a| (0..a).map(|b| known(a, b)).collect()).collect();
        let sizes = table.iter().map(|row| row.iter().map(Region::size).collect()).collect();
        let mut differences = Self { live: (1..features.len()).collect(), features, table, sizes };
        (1..differences.features.len()).for_each(|via| differences.shorten(via));
        differences
    }

    /// One round of Floyd and Warshall's algorithm, in all directions at once.
    fn shorten(&mut self, via: usize) {
        let indices = Vec::from_iter([0].into_iter().chain(self.live.iter().copied()));
        let onward = Vec::from_iter(indices.iter().map(|&to| self.between(via, to)));
        let onward_sizes = Vec::from_iter(onward.iter().map(Region::size));
        let rows = self.table.par_iter_mut().zip(&mut self.sizes).enumerate();
        rows.with_min_len(ROWS_PER_TASK).for_each(|(from, (row, sizes))| {
            let Ok(place) = indices.binary_search(&from) else { return };
            let (first, first_size) = (-onward[place], onward_sizes[place]);
            for ((&to, onward), size) in indices[..place].iter().zip(&onward).zip(&onward_sizes) {
                if first_size + size < VAGUE_LINK * sizes[to] {
                    row[to] = row[to].narrowed_by(first + *onward);
                    sizes[to] = row[to].size();
                }
            }
        });
    }

    /// Holds the place of `b` less that of `a`.
    fn between(&self, a: usize, b: usize) -> Region {
        match a.cmp(&b) {
            Ordering::Greater => self.table[a][b],
            Ordering::Less => -self.table[b][a],
            Ordering::Equal => Region::ORIGIN,
        }
    }

    fn narrow(&mut self, a: usize, b: usize, difference: Region) {
        let (row, column, difference) =
            if a > b { (a, b, difference) } else { (b, a, -difference) };
        if let Some(known) = self.table[row].get_mut(column) {
            *known = known.narrowed_by(difference);
            self.sizes[row][column] = known.size();
        }
    }

    fn may_be_one(&self, a: usize, b: usize) -> bool {
        Region::ORIGIN.is_subset(&self.between(a, b))
    }

    fn merge(&mut self, a: usize, b: usize, map: &mut LandmarkMap, now: Tick) {
        self.features[a] = map.merge(self.features[a], self.features[b], now);
        self.live.retain(|&index| index != b);
        for other in [0].into_iter().chain(self.live.clone()).filter(|&other| other != a) {
            self.narrow(a, other, self.between(b, other));
        }
        self.shorten(a);
    }

    /// Merges what is too close to be distinct. False if nothing is.
    fn merge_twins(&mut self, map: &mut LandmarkMap, now: Tick) -> bool {
        let before = self.live.len();
        for a in self.live.clone() {
            let twin = |this: &Self, map: &LandmarkMap| {
                let is_twin = |&b: &usize| {
                    b != a && this.may_be_one(a, b) && map.are_one(&this.between(a, b))
                };
                this.live.iter().copied().find(is_twin).filter(|_| this.live.contains(&a))
            };
            while let Some(b) = twin(self, map) {
                self.merge(a, b, map, now);
            }
        }
        self.live.len() < before
    }

    fn mapped(&self, map: &LandmarkMap) -> Vec<usize> {
        self.live.iter().copied().filter(|&index| map.is_mapped(self.features[index])).collect()
    }

    /// Maps a larger set of distinct features. False if none is found.
    fn remap(&mut self, map: &mut LandmarkMap, now: Tick) -> bool {
        let mapped = self.mapped(map);
        // Named landmarks stay on the map whatever else does.
        let (named, unnamed): (Vec<usize>, Vec<usize>) =
            self.live.iter().partition(|&&index| map[self.features[index]].name.is_some());
        let free: Vec<usize> = unnamed
            .into_iter()
            .filter(|&a| named.iter().all(|&b| !self.may_be_one(a, b)))
            .collect();
        let wanted = map.at_most.unwrap_or(usize::MAX).saturating_sub(named.len());
        if map.is_complete() {
            return false;
        }
        let clique = largest_clique(free.len(), |a, b| !self.may_be_one(free[a], free[b]), wanted);
        if named.len() + clique.len() <= mapped.len() {
            return false;
        }
        let mut rivals: Vec<FeatureId> = mapped
            .into_iter()
            .filter(|index| !named.contains(index))
            .map(|index| self.features[index])
            .collect();
        for member in clique {
            map.promote(self.features[free[member]], &std::mem::take(&mut rivals), now);
        }
        true
    }

    /// On a complete map, merges each feature that only one landmark fits. False if none does.
    fn eliminate(&mut self, map: &mut LandmarkMap, now: Tick) -> bool {
        let before = self.live.len();
        let kernels = if map.is_complete() { self.mapped(map) } else { return false };
        let apart = Interval::new(map.min_separation, f64::INFINITY);
        for (&a, &b) in
            kernels.iter().flat_map(|a| kernels.iter().filter(move |&b| a < b).map(move |b| (a, b)))
        {
            self.narrow(
                a,
                b,
                self.between(a, b)
                    .within_shell(apart)
                    .and_then(|far| far.tightened())
                    .unwrap_or(Region::ENTIRE),
            );
        }
        for feature in self.live.clone().into_iter().filter(|index| !kernels.contains(index)) {
            let fitting: Vec<usize> = kernels
                .iter()
                .copied()
                .filter(|&kernel| self.may_be_one(feature, kernel))
                .collect();
            if let [only] = fitting[..] {
                self.merge(only, feature, map, now);
                continue;
            }
            // It is one of those that fit, wherever they are.
            for other in kernels.iter().copied().chain([0]) {
                let either = fitting
                    .iter()
                    .map(|&kernel| self.between(kernel, other))
                    .reduce(|a, b| a.hull(&b));
                self.narrow(feature, other, either.unwrap_or(Region::ENTIRE));
            }
            self.shorten(feature);
        }
        self.live.len() < before
    }

    fn write_back(&self, map: &mut LandmarkMap, now: Tick) {
        let mapped = self.mapped(map);
        for &a in &self.live {
            map.narrow(self.features[a], &self.between(0, a), now);
            let is_telling = |&&b: &&usize| {
                a != b
                    && self.between(a, b).size()
                        < USEFUL_LINK * (self.between(0, a) - self.between(0, b)).size()
            };
            for &b in mapped.iter().filter(is_telling) {
                map.links.narrow(self.features[a], self.features[b], self.between(a, b));
            }
        }
    }
}
