//! The layers of an outlier budget, stacked in columns that share their headings.
//!
//! Moving a cell and narrowing it by a detection each take some trigonometry. A column does that
//! once for all its layers, which then cost a few vector instructions each.

use std::cmp::Reverse;
use std::f64::consts::TAU;

use enclosure::Interval;

use crate::basics::Displacement;
use crate::sets::{Cell, PoseSet, Region, Resolution, shortest_arc, slice_count, slices_of_turn};
use crate::tuning::{COLUMN_OVERSIZE, NARROWED_AGAIN};

/// Layers 0 and up. Each is the union of what the columns have of it.
#[derive(Clone, Debug, Default)]
pub(super) struct Stack {
    depth: usize,
    columns: Vec<Column>,
}

#[derive(Clone, Debug)]
struct Column {
    yaw: Interval,
    /// From the highest layer down. It has nothing of those below the last.
    regions: Vec<Region>,
}

impl Column {
    fn highest(&self) -> Cell {
        Cell { region: self.regions[0], yaw: self.yaw }
    }

    /// A pose of one layer is in all those above, so an empty one empties all below. False if all are.
    #[inline]
    fn narrow(&mut self, mut narrow: impl FnMut(&Region) -> Option<Region>) -> bool {
        let is_left = |region: &mut Region| narrow(region).map(|left| *region = left).is_some();
        let kept = self.regions.iter_mut().map(is_left).take_while(|&is_left| is_left).count();
        self.regions.truncate(kept);
        kept > 0
    }

    /// Layer j becomes its part that agrees with a detection, together with all of layer j - 1.
    fn relax(&mut self, narrow: &mut impl FnMut(&Cell) -> Option<Region>) {
        // What agrees of one layer holds what agrees of all below it.
        let (mut allowed, mut narrowed_from) = (Some(Region::ENTIRE), f64::INFINITY);
        for index in 0..self.regions.len() {
            let below = self.regions.get(index + 1);
            let mut agreeing = allowed.and_then(|allowed| self.regions[index].intersect(&allowed));
            if let Some(region) =
                agreeing.filter(|it| below.is_none_or(|below| !it.is_subset(below)))
            {
                agreeing = if agreeing == allowed { agreeing } else { region.tightened() };
                let is_due = |it: &Region| it.size() < NARROWED_AGAIN * narrowed_from;
                if let Some(region) = agreeing.filter(is_due) {
                    agreeing = narrow(&Cell { region, yaw: self.yaw });
                    narrowed_from = agreeing.map_or(0.0, |left| left.size());
                }
            }
            allowed = agreeing;
            match (agreeing, below) {
                (Some(agreeing), Some(below)) => self.regions[index] = agreeing.hull(below),
                (Some(only), None) | (None, Some(&only)) => self.regions[index] = only,
                (None, None) => self.regions.truncate(index),
            }
        }
    }

    fn absorb(&mut self, yaw: Interval, regions: &[Region]) {
        self.yaw = self.yaw.hull(yaw);
        let shared = self.regions.len().min(regions.len());
        self.regions.iter_mut().zip(regions).for_each(|(own, other)| *own = own.hull(other));
        self.regions.extend_from_slice(&regions[shared..]);
    }
}

impl Stack {
    /// How many layers it has, some of which may be empty.
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn highest(&self) -> Vec<Cell> {
        self.columns.iter().map(Column::highest).collect()
    }

    /// One layer as a set of its own.
    pub fn layer(&self, index: usize) -> PoseSet {
        let down = self.depth - 1 - index;
        let cell = |it: &Column| Some(Cell { region: *it.regions.get(down)?, yaw: it.yaw });
        PoseSet { cells: self.columns.iter().filter_map(cell).collect() }
    }

    /// Moves every layer, to a node that is in `bounds`.
    pub fn follow(&mut self, by: &Displacement, bounds: &Cell) {
        self.columns.retain_mut(|column| {
            let step = Region { footprint: by.footprint(column.yaw), z: by.rise() };
            column.yaw = (column.yaw + by.turn).wrapped().intersect_angles(bounds.yaw).wrapped();
            !column.yaw.is_empty()
                && column.narrow(|region| (*region + step).intersect(&bounds.region))
        });
    }

    /// Keeps what is in the node's set.
    pub fn keep_within(&mut self, set: &PoseSet) {
        self.columns.retain_mut(|column| {
            let Some(Cell { region: bounds, yaw }) = column.highest().within(&set.cells) else {
                return false;
            };
            column.yaw = yaw;
            column.narrow(|region| region.intersect(&bounds))
        });
    }

    /// Applies a detection. `narrow` gives what is left of a cell's region if it is true.
    pub fn relax(&mut self, mut narrow: impl FnMut(&Cell) -> Option<Region>) {
        self.columns.retain_mut(|column| {
            column.relax(&mut narrow);
            !column.regions.is_empty()
        });
    }

    /// The same, with one more layer on top: the highest so far, and these cells.
    pub fn relax_and_grow(
        &mut self,
        mut narrow: impl FnMut(&Cell) -> Option<Region>,
        more: PoseSet,
    ) {
        for column in &mut self.columns {
            let highest = column.regions[0];
            column.relax(&mut narrow);
            column.regions.insert(0, highest);
        }
        let added =
            more.cells.iter().map(|cell| Column { yaw: cell.yaw, regions: vec![cell.region] });
        self.columns.extend(added);
        self.depth += 1;
    }

    /// Cuts the columns into slices of headings, once they are too wide or too many. A lower layer
    /// has fewer headings, so the columns that reach down to it are cut finer.
    pub fn regroup(&mut self, resolution: Resolution, compass: Interval) {
        let middle = shortest_arc(self.columns.iter().map(|column| column.yaw)).mid();
        self.columns.sort_by_key(|column| Reverse(column.regions.len()));
        let mut headings = Interval::EMPTY;
        // For each pitch: how many columns have it, and the headings of those and all deeper ones.
        let mut levels = Vec::<(Option<f64>, usize, Interval)>::new();
        for alike in self.columns.chunk_by(|a, b| a.regions.len() == b.regions.len()) {
            headings =
                alike.iter().fold(headings, |all, it| all.hull(it.yaw.turned_toward(middle)));
            let pitch = resolution.pitch(headings.width().min(TAU), compass);
            let earlier = levels.pop_if(|level| level.0 == pitch).map_or(0, |level| level.1);
            levels.push((pitch, earlier + alike.len(), headings));
        }
        let mut columns = std::mem::take(&mut self.columns).into_iter();
        for (pitch, count, headings) in levels {
            let (own, headings) = (&columns.as_slice()[..count], headings.wrapped());
            let slices = slice_count(headings, pitch);
            let is_oversize =
                |it: &Column| pitch.is_some_and(|pitch| it.yaw.width() > COLUMN_OVERSIZE * pitch);
            if count < 2 * slices && !own.iter().any(is_oversize) {
                self.columns.extend(columns.by_ref().take(count));
                continue;
            }
            let mut merged = vec![Column { yaw: Interval::EMPTY, regions: Vec::new() }; slices + 1];
            for column in columns.by_ref().take(count) {
                slices_of_turn(column.yaw, headings, pitch)
                    .for_each(|(place, yaw)| merged[place].absorb(yaw, &column.regions));
            }
            let used = merged.into_iter().filter(|column| !column.regions.is_empty());
            self.columns.extend(used.map(|column| Column { yaw: column.yaw.wrapped(), ..column }));
        }
    }
}
