//! The offsets between features that a robot has had near it together.

use super::index::FeatureId;
use crate::sets::Region;
use crate::tuning::MOST_LINKS;

#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// By the feature that they lead from.
    from: Vec<Fan>,
}

/// The links from one feature, in no order.
#[derive(Clone, Debug, Default)]
struct Fan {
    to: Vec<FeatureId>,
    /// The size of each offset. Most routes are too vague to follow, and this alone tells that.
    sizes: Vec<f64>,
    /// The place of that feature less the place of this one.
    offsets: Vec<Region>,
    /// By the low bits of a feature's number: one more than the place of some link that has them,
    /// or zero if none has. It spares nearly every search.
    slots: Vec<u8>,
}

const SLOTS: usize = 256;
const _: () = assert!(MOST_LINKS < u8::MAX as usize);

impl Fan {
    #[inline]
    fn place_of(&self, to: FeatureId) -> Option<usize> {
        let place = usize::from(*self.slots.get(to as usize % SLOTS)?).checked_sub(1)?;
        if self.to[place] == to { Some(place) } else { self.to.iter().position(|&it| it == to) }
    }

    fn set(&mut self, to: FeatureId, offset: Region) {
        if let Some(place) = self.place_of(to) {
            (self.sizes[place], self.offsets[place]) = (offset.size(), offset);
            return;
        }
        self.to.push(to);
        self.sizes.push(offset.size());
        self.offsets.push(offset);
        self.slots.resize(SLOTS, 0);
        self.slots[to as usize % SLOTS] = self.to.len() as u8;
    }

    fn remove(&mut self, to: FeatureId) {
        let Some(place) = self.place_of(to) else { return };
        self.to.swap_remove(place);
        self.sizes.swap_remove(place);
        self.offsets.swap_remove(place);
        for changed in [to].into_iter().chain(self.to.get(place).copied()) {
            let slot = changed as usize % SLOTS;
            let heir = self.to.iter().position(|&other| other as usize % SLOTS == slot);
            self.slots[slot] = heir.map_or(0, |place| place as u8 + 1);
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
        fan.place_of(to).map(|place| (&fan.offsets[place], fan.sizes[place]))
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use enclosure::Box3;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_fan_finds_what_a_map_would_even_where_numbers_share_a_slot() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let (mut fan, mut plain) = (Fan::default(), BTreeMap::new());
        let numbers = Vec::from_iter((0..48).map(|n| n % 12 + n / 12 * SLOTS as FeatureId));
        for round in 0..3000 {
            let to = numbers[random.random_range(0..numbers.len())];
            if random.random_bool(0.5) {
                let offset = Region::from_box(&Box3::point([f64::from(round), 0.0, 0.0]));
                fan.set(to, offset);
                plain.insert(to, offset);
            } else {
                fan.remove(to);
                plain.remove(&to);
            }
            for to in &numbers {
                assert_eq!(fan.place_of(*to).map(|place| &fan.offsets[place]), plain.get(to));
            }
        }
    }
}
