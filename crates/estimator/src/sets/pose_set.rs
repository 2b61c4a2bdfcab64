//! A union of cells, each a region with its own range of headings.
//!
//! Without a compass, where a robot can be depends on where it faces. Cells keep that link, and
//! they keep rival hypotheses apart.

use std::f64::consts::{PI, TAU};

use enclosure::{Interval, Polygon};

use super::region::Region;
use crate::basics::{Displacement, PoseBox};

/// The poses with a position in `region` and a heading in `yaw`, modulo a turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell {
    pub region: Region,
    pub yaw: Interval,
}

impl Cell {
    pub const UNKNOWN: Self = Self { region: Region::ENTIRE, yaw: Interval::TURN };

    pub fn from_box(pose: &PoseBox) -> Self {
        Self { region: Region::from_box(&pose.position), yaw: pose.yaw.wrapped() }
    }

    pub fn bounds(&self) -> PoseBox {
        PoseBox { position: self.region.bounds(), yaw: self.yaw }
    }

    /// Holds its poses that are in any of these cells.
    #[inline]
    pub fn within(&self, others: &[Self]) -> Option<Self> {
        let (mut region, mut yaw) = (Region::NOWHERE, Interval::EMPTY);
        let (sum, width) = (self.yaw.lo() + self.yaw.hi(), self.yaw.width() + 1e-9);
        // A plain loop: this is the hottest one, and an iterator's closure may not be inlined.
        for other in others {
            let (low, high) = (other.yaw.lo(), other.yaw.hi());
            let (apart, together) = ((sum - low - high).abs(), width + (high - low));
            if apart > together && apart < 2.0 * TAU - together {
                continue;
            }
            let Some(both) = self.region.intersect(&other.region) else { continue };
            let shared = match apart + together < 2.0 * TAU - 1e-3 {
                true => self.yaw.intersect(other.yaw),
                false => self.yaw.intersect_angles(other.yaw).turned_toward(self.yaw.mid()),
            };
            if !shared.is_empty() {
                (region, yaw) = (region.hull(&both), yaw.hull(shared));
            }
        }
        let yaw = Some(yaw).filter(|yaw| !yaw.is_empty())?;
        Some(Self { region: self.region.meet(&region)?, yaw: yaw.wrapped() })
    }
}

/// No cells is the empty set.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PoseSet {
    pub cells: Vec<Cell>,
}

impl PoseSet {
    pub fn of(cell: Cell) -> Self {
        Self { cells: vec![cell] }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// One cell around them all; unknown for the empty set.
    pub fn hull(&self) -> Cell {
        let regions = self.cells.iter().map(|cell| cell.region);
        regions
            .reduce(|a, b| a.hull(&b))
            .map_or(Cell::UNKNOWN, |region| Cell { region, yaw: self.headings() })
    }

    /// A short arc that holds every heading.
    pub fn headings(&self) -> Interval {
        shortest_arc(self.cells.iter().map(|cell| cell.yaw))
    }

    /// The poses that a displacement leads to.
    pub fn moved(&self, by: &Displacement) -> Self {
        let mut known = (Interval::EMPTY, Polygon::ORIGIN);
        let moved = self.cells.iter().map(|cell| {
            if cell.yaw != known.0 {
                known = (cell.yaw, by.footprint(cell.yaw));
            }
            let region = cell.region + Region { footprint: known.1, z: by.rise() };
            Cell { region, yaw: (cell.yaw + by.turn).wrapped() }
        });
        Self { cells: moved.collect() }
    }

    /// What `narrow` leaves of each cell.
    #[inline]
    pub fn narrowed(&self, narrow: impl FnMut(&Cell) -> Option<Cell>) -> Option<Self> {
        let mut cells = Vec::with_capacity(self.cells.len());
        cells.extend(self.cells.iter().filter_map(narrow));
        (!cells.is_empty()).then_some(Self { cells })
    }

    /// What `narrow` leaves of each cell's region.
    #[inline]
    pub fn with_regions(&self, mut narrow: impl FnMut(&Region) -> Option<Region>) -> Option<Self> {
        self.narrowed(|cell| Some(Cell { region: narrow(&cell.region)?, yaw: cell.yaw }))
    }

    /// Holds the poses in both. It keeps this set's cells, so their number never grows.
    pub fn intersect(&self, other: &[Cell]) -> Option<Self> {
        self.narrowed(|cell| cell.within(other))
    }
}

/// A short arc that holds all these headings.
pub(crate) fn shortest_arc(all: impl Iterator<Item = Interval> + Clone) -> Interval {
    let around = |centre: f64| {
        all.clone().fold(Interval::EMPTY, |arc, yaw| arc.hull(yaw.turned_toward(centre)))
    };
    let arc = around(all.clone().next().map_or(0.0, Interval::mid));
    if arc.width() < PI {
        return arc.wrapped();
    }
    // The shortest arc leaves out the widest gap between the centres.
    const SECTORS: usize = 64;
    let mut sectors = [Interval::EMPTY; SECTORS];
    for centre in all.clone().map(|yaw| yaw.mid() / TAU).map(|turns| turns - turns.floor()) {
        let sector = &mut sectors[((centre * SECTORS as f64) as usize).min(SECTORS - 1)];
        *sector = sector.hull(Interval::point(centre * TAU));
    }
    let used = || sectors.iter().filter(|sector| !sector.is_empty());
    let next = used().skip(1).map(|it| it.lo()).chain(used().next().map(|it| it.lo() + TAU));
    let gaps = used().map(|sector| sector.hi()).zip(next);
    let widest = gaps.max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
    widest.map_or(arc, |gap| around(0.5 * (gap.0 + gap.1) + PI)).wrapped()
}
