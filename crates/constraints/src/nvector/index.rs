//! A spatial index of boxes of any dimension, bounded or not.

use enclosure::IntervalBox;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// Coordinates are clamped to this, so that the tree's volumes stay finite. Clamping keeps order,
/// so boxes that meet still do.
const FAR: f64 = 1e50;

type Entry = GeomWithData<Rectangle<[f64; 3]>, usize>;

/// Finds boxes by their first three axes; the caller tests the others.
#[derive(Default)]
pub(super) struct Index(RTree<Entry>);

impl Index {
    /// An index of the boxes with these numbers.
    pub fn of(numbers: &[usize], boxes: &[IntervalBox]) -> Self {
        Self(RTree::bulk_load(
            numbers.iter().map(|&number| entry(number, &boxes[number])).collect(),
        ))
    }

    pub fn insert(&mut self, number: usize, member: &IntervalBox) {
        self.0.insert(entry(number, member));
    }

    /// The numbers of all the boxes that met `query` when they were inserted, and perhaps others.
    pub fn near(&self, query: &IntervalBox) -> impl Iterator<Item = usize> + use<'_> {
        self.0.locate_in_envelope_intersecting(&envelope(query)).map(|entry| entry.data)
    }

    /// The numbers of the boxes that meet box `number` now.
    pub fn meeting(&self, number: usize, boxes: &[IntervalBox]) -> impl Iterator<Item = usize> {
        self.near(&boxes[number]).filter(move |&other| boxes[other].intersects(&boxes[number]))
    }
}

fn entry(number: usize, member: &IntervalBox) -> Entry {
    GeomWithData::new(Rectangle::from_aabb(envelope(member)), number)
}

fn envelope(member: &IntervalBox) -> AABB<[f64; 3]> {
    // Missing axes get some thickness, because the tree balances itself by volume.
    let (mut lower, mut upper) = ([0.0; 3], [1.0; 3]);
    for (axis, interval) in member.iter().take(3).enumerate() {
        lower[axis] = interval.lo().clamp(-FAR, FAR);
        upper[axis] = interval.hi().clamp(-FAR, FAR);
    }
    AABB::from_corners(lower, upper)
}
