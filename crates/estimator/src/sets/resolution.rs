//! How finely a set is cut, and the regrouping that keeps it so.
//!
//! Regrouping hulls pieces of neighbouring cells together, which blurs them a little. Done at
//! every step the blur would cross the whole set in a few steps, so cells are left to grow and
//! overlap, and are regrouped only once they are well over size.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use enclosure::{Box3, Interval, Polygon};

use super::pose_set::{Cell, PoseSet};
use super::region::Region;
use crate::basics::Options;
use crate::tuning::{
    COMPASS_WIDTH, FINE_SLICES, HURRIED_SLICES, OVERSIZE, SLICES_WITH_HOLES, USUAL_SLICE,
};

/// The limits on one explorer's sets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub heading_slices: usize,
    pub position_pieces: usize,
    /// Slices finer than this would gain nothing from the explorer's sensor.
    pub finest_slice: f64,
    /// With beacons, which cut holes: the size of a hole, in metres.
    pub hole: Option<f64>,
    /// Positions are cut around holes only while the headings take no more slices than this.
    pub slices_with_holes: usize,
}

impl Resolution {
    /// For an explorer whose sensors ask for nothing more.
    pub fn new(&Options { heading_slices, position_pieces, .. }: &Options) -> Self {
        Self {
            heading_slices,
            position_pieces,
            finest_slice: TAU,
            hole: None,
            slices_with_holes: SLICES_WITH_HOLES,
        }
    }

    /// Fewer cells, for a solver that is overloaded.
    pub fn hurried(self) -> Self {
        Self { heading_slices: self.heading_slices.min(HURRIED_SLICES), position_pieces: 1, ..self }
    }

    /// The same set or a larger one, within the limits. `compass` is the reading at this pose.
    pub fn regroup(&self, set: PoseSet, compass: Interval) -> PoseSet {
        let headings = set.headings();
        let pitch = self.pitch(headings.width(), compass);
        let slices = slice_count(headings, pitch);
        let pieces = (self.position_pieces / slices).max(self.position_pieces.min(4)).max(1);
        let square =
            (slices <= self.slices_with_holes).then(|| self.square_pitch(&set, pieces)).flatten();

        let oversize = |cell: &Cell| {
            pitch.is_some_and(|pitch| cell.yaw.width() > OVERSIZE * pitch)
                || square.is_some_and(|square| plan_width(&cell.region) > OVERSIZE * square)
        };
        let usual_count = match (pitch, square) {
            (None, None) => 1,
            (Some(_), None) => 2 * slices,
            (_, Some(_)) => 3 * slices * pieces,
        };
        if set.cells.len() <= usual_count && !set.cells.iter().any(oversize) {
            return set;
        }
        let mut cells = match square {
            Some(square) => by_squares(&set, headings, pitch, square),
            None if pieces == 1 || all_overlap(&set) => by_slices(&set, headings, pitch),
            None => by_overlap(&set, headings, pitch, pieces),
        };
        cells.iter_mut().for_each(|cell| cell.yaw = cell.yaw.wrapped());
        PoseSet { cells }
    }

    /// The width of the slices for so wide a span of headings, if it is to be cut at all.
    pub fn pitch(&self, span: f64, compass: Interval) -> Option<f64> {
        (compass.width() > COMPASS_WIDTH).then(|| self.slice_pitch(span)).flatten()
    }

    /// A turn over a power of two, so that the slices of different steps line up.
    fn slice_pitch(&self, span: f64) -> Option<f64> {
        let wanted = (span / FINE_SLICES).max(self.finest_slice).min(USUAL_SLICE);
        let wanted = wanted.max(0.999 * span / self.heading_slices as f64);
        (self.heading_slices > 1)
            .then(|| TAU / f64::from(1 << ((TAU / wanted) as u32).max(1).ilog2()))
    }

    /// The side of the squares to cut positions into, if the set is wide enough to have holes.
    fn square_pitch(&self, set: &PoseSet, pieces: usize) -> Option<f64> {
        let hole = self.hole.filter(|_| pieces > 1)?;
        let area = |region: &Region| region.footprint.x().width() * region.footprint.y().width();
        let hull = set.hull().region;
        let width = plan_width(&hull);
        if width < 2.0 * hole || !width.is_finite() {
            return None;
        }
        let covered = area(&hull).min(set.cells.iter().map(|cell| area(&cell.region)).sum());
        let widest = set.cells.iter().map(|cell| plan_width(&cell.region)).fold(0.0, f64::max);
        let wanted = (covered / pieces as f64).sqrt().max(widest / pieces as f64).max(0.5 * hole);
        Some(power_of_two_from(wanted))
    }
}

/// How many slices these headings may touch, but for rounding, which may add one.
pub(crate) fn slice_count(headings: Interval, pitch: Option<f64>) -> usize {
    pitch.map_or(1, |pitch| (headings.width() / pitch) as usize + 2)
}

fn power_of_two_from(size: f64) -> f64 {
    f64::from_bits((size.to_bits() + (1 << 52) - 1) & !((1 << 52) - 1))
}

fn plan_width(region: &Region) -> f64 {
    region.footprint.x().width().max(region.footprint.y().width())
}

/// The numbers of the first and last multiple of `pitch` that start a piece of `span`.
#[inline]
fn slice_numbers(span: Interval, pitch: f64) -> (i64, i64) {
    let first = (span.lo() / pitch + 1e-9).floor() as i64;
    (first, ((span.hi() / pitch - 1e-9).floor() as i64).max(first))
}

/// Cuts `span` at the multiples of `pitch`: each piece with its number.
#[inline]
fn cut(span: Interval, pitch: f64) -> impl Iterator<Item = (i64, Interval)> {
    let (first, last) = slice_numbers(span, pitch);
    // The outer pieces end where the span does, so no rounding here can lose any of it.
    (first..=last).map(move |k| {
        let lo = if k == first { span.lo() } else { span.clamp(k as f64 * pitch) };
        (
            k,
            Interval::new(
                lo,
                if k == last { span.hi() } else { span.clamp((k + 1) as f64 * pitch) },
            ),
        )
    })
}

/// A cell's headings by slice.
#[inline]
fn slices_of(
    cell: &Cell,
    headings: Interval,
    pitch: Option<f64>,
) -> impl Iterator<Item = (i64, Interval)> {
    let yaw = cell.yaw.turned_toward(headings.mid());
    let whole = pitch.is_none().then_some((0, yaw));
    whole.into_iter().chain(pitch.into_iter().flat_map(move |pitch| cut(yaw, pitch)))
}

/// Whether the cells' boxes share a point, so that there is one hypothesis.
fn all_overlap(set: &PoseSet) -> bool {
    let common = set
        .cells
        .iter()
        .fold(Polygon::ENTIRE, |common, cell| common.intersect(&cell.region.footprint));
    !common.x().is_empty() && !common.y().is_empty()
}

/// The pieces of `yaw`, each with the place of its slice among those of `headings`.
#[inline]
pub(crate) fn slices_of_turn(
    yaw: Interval,
    headings: Interval,
    pitch: Option<f64>,
) -> impl Iterator<Item = (usize, Interval)> {
    let yaw = yaw.turned_toward(headings.mid());
    let pieces = pitch.into_iter().flat_map(move |pitch| {
        let (first, last) = slice_numbers(headings, pitch);
        cut(yaw, pitch).map(move |(slice, piece)| {
            if (first..=last).contains(&slice) {
                return ((slice - first) as usize, piece);
            }
            // A piece past the ends, as on a whole turn, joins the slice that it is a turn away from.
            let place = (slice - first).rem_euclid((TAU / pitch).round() as i64).min(last - first);
            (place as usize, piece.turned_toward((first + place) as f64 * pitch))
        })
    });
    pitch.is_none().then_some((0, yaw)).into_iter().chain(pieces)
}

/// One cell per slice.
fn by_slices(set: &PoseSet, headings: Interval, pitch: Option<f64>) -> Vec<Cell> {
    let Some((first, last)) = pitch.map(|pitch| slice_numbers(headings, pitch)) else {
        return vec![set.hull()];
    };
    let none = Cell { region: Region::NOWHERE, yaw: Interval::EMPTY };
    let mut cells = vec![none; (last - first + 1) as usize];
    for cell in &set.cells {
        slices_of_turn(cell.yaw, headings, pitch).for_each(|(place, yaw)| {
            let merged = &mut cells[place];
            (merged.region, merged.yaw) = (merged.region.hull(&cell.region), merged.yaw.hull(yaw));
        });
    }
    cells.retain(|cell| !cell.yaw.is_empty());
    cells
}

/// Within each slice, cells that overlap become one, and at most `pieces` stay apart.
fn by_overlap(set: &PoseSet, headings: Interval, pitch: Option<f64>, pieces: usize) -> Vec<Cell> {
    const NONE: usize = usize::MAX;
    const CHAINS: usize = 256;
    let mut cells: Vec<Cell> = Vec::with_capacity(32);
    // The cells of a slice form a chain: each holds its slice and the cell before it.
    let mut chain: Vec<(i64, usize)> = Vec::with_capacity(32);
    let mut newest = [NONE; CHAINS];
    for cell in &set.cells {
        for (slice, yaw) in slices_of(cell, headings, pitch) {
            let head = &mut newest[slice.rem_euclid(CHAINS as i64) as usize];
            let (mut at, mut count, mut nearest) = (*head, 0, (f64::INFINITY, NONE));
            while at != NONE && nearest.0 > 0.0 {
                if chain[at].0 == slice {
                    let gap = separation(&cells[at].region, &cell.region);
                    nearest = if gap < nearest.0 { (gap, at) } else { nearest };
                    count += 1;
                }
                at = chain[at].1;
            }
            if nearest.1 != NONE && (nearest.0 <= 0.0 || count >= pieces) {
                let merged = &mut cells[nearest.1];
                *merged =
                    Cell { region: merged.region.hull(&cell.region), yaw: merged.yaw.hull(yaw) };
            } else {
                chain.push((slice, std::mem::replace(head, cells.len())));
                cells.push(Cell { region: cell.region, yaw });
            }
        }
    }
    cells
}

/// The gap between two regions' boxes, less a quarter of their size: near neighbours count as one.
#[inline]
fn separation(a: &Region, b: &Region) -> f64 {
    let gap = |a: Interval, b: Interval| {
        (a.lo() - b.hi()).max(b.lo() - a.hi()) - 0.125 * (a.width() + b.width())
    };
    gap(a.footprint.x(), b.footprint.x()).max(gap(a.footprint.y(), b.footprint.y()))
}

/// One cell per slice and square of a lattice.
fn by_squares(set: &PoseSet, headings: Interval, pitch: Option<f64>, square: f64) -> Vec<Cell> {
    const NONE: u32 = u32::MAX;
    let slices = slice_count(headings, pitch) + 1;
    // Each square has a row of `places`, which says where in `cells` each of its slices is.
    let mut rows = BTreeMap::<[i64; 2], usize>::new();
    let (mut places, mut cells, mut yaws) = (Vec::new(), Vec::<Cell>::new(), Vec::new());
    for cell in &set.cells {
        yaws.clear();
        slices_of_turn(cell.yaw, headings, pitch).for_each(|piece| yaws.push(piece));
        for (column, x) in cut(cell.region.footprint.x(), square) {
            for (row, y) in cut(cell.region.footprint.y(), square) {
                let within = Region::from_box(&Box3([x, y, Interval::ENTIRE]));
                let Some(region) = cell.region.meet(&within) else { continue };
                let first = *rows.entry([column, row]).or_insert_with(|| {
                    places.resize(places.len() + slices, NONE);
                    places.len() - slices
                });
                for &(slice, yaw) in &yaws {
                    let place = &mut places[first + slice];
                    if let Some(merged) = cells.get_mut(*place as usize) {
                        *merged =
                            Cell { region: merged.region.hull(&region), yaw: merged.yaw.hull(yaw) };
                    } else {
                        *place = cells.len() as u32;
                        cells.push(Cell { region, yaw });
                    }
                }
            }
        }
    }
    cells
}
