//! The offsets between features that a robot has had near it together.

use super::index::FeatureId;
use crate::sets::Region;
use crate::tuning::MOST_LINKS;

#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// By the feature that they lead from.
    from: Vec<Fan>,
}

/// The links from one feature, in the order of the features that they lead to.
#[derive(Clone, Debug, Default)]
struct Fan {
    to: Vec<FeatureId>,
    /// The size of each offset. Most routes are too vague to follow, and this alone tells that.
    sizes: Vec<f64>,
    /// The place of that feature less the place of this one.
    offsets: Vec<Region>,
}

impl Fan {
    /// Counting is faster than a binary search among so few.
    #[inline]
    fn place_of(&self, to: FeatureId) -> Result<usize, usize> {
        let place = self.to.iter().map(|&other| u32::from(other < to)).sum::<u32>() as usize;
        if self.to.get(place) == Some(&to) { Ok(place) } else { Err(place) }
    }

    fn set(&mut self, to: FeatureId, offset: Region) {
        match self.place_of(to) {
            Ok(place) => (self.sizes[place], self.offsets[place]) = (offset.size(), offset),
            Err(place) => {
                self.to.insert(place, to);
                self.sizes.insert(place, offset.size());
                self.offsets.insert(place, offset);
            }
        }
    }

    fn remove(&mut self, to: FeatureId) {
        if let Ok(place) = self.place_of(to) {
            self.to.remove(place);
            self.sizes.remove(place);
            self.offsets.remove(place);
        }
    }
}

impl Links {
    /// Holds the place of `to` less that of `from`.
    #[inline]
    pub fn get(&self, from: FeatureId, to: FeatureId) -> Option<&Region> {
        self.sized(from, to).map(|(link, _)| link)
    }

    /// The same, with its size.
    #[inline]
    pub fn sized(&self, from: FeatureId, to: FeatureId) -> Option<(&Region, f64)> {
        let fan = self.from.get(from as usize)?;
        fan.place_of(to).ok().map(|place| (&fan.offsets[place], fan.sizes[place]))
    }

    /// Each with the feature that it leads to, and its size.
    pub fn all_from(&self, from: FeatureId) -> impl Iterator<Item = (FeatureId, &Region, f64)> {
        let fan = self.from.get(from as usize).map_or((&[][..], &[][..], &[][..]), |fan| {
            (&fan.to[..], &fan.offsets[..], &fan.sizes[..])
        });
        fan.0.iter().zip(fan.1).zip(fan.2).map(|((&to, link), &size)| (to, link, size))
    }

    /// Narrows the link from `from` to `to`, and returns it.
    pub fn narrow(&mut self, from: FeatureId, to: FeatureId, offset: Region) -> Region {
        let known = self.get(from, to).copied();
        let link = known.map_or(offset, |known| known.meet(&offset).unwrap_or(known));
        if known != Some(link) {
            self.from.resize_with(self.from.len().max(from.max(to) as usize + 1), Fan::default);
            self.from[from as usize].set(to, link);
            self.from[to as usize].set(from, -link);
            [from, to].into_iter().for_each(|end| self.drop_vaguest(end));
        }
        link
    }

    /// Removes a feature's links, and returns them.
    pub fn take(&mut self, id: FeatureId) -> Vec<(FeatureId, Region)> {
        let fan = self.from.get_mut(id as usize).map(std::mem::take).unwrap_or_default();
        fan.to.iter().for_each(|&other| self.from[other as usize].remove(id));
        fan.to.into_iter().zip(fan.offsets).collect()
    }

    fn drop_vaguest(&mut self, id: FeatureId) {
        if self.from[id as usize].to.len() > MOST_LINKS
            && let Some((vaguest, ..)) = self.all_from(id).max_by(|a, b| a.2.total_cmp(&b.2))
        {
            self.from[id as usize].remove(vaguest);
            self.from[vaguest as usize].remove(id);
        }
    }
}
