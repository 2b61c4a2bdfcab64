//! The exact hull of a cell minus forbidden regions.
//!
//! Each bound is the first free point of a sweep in dictionary order, with the bound's axis as the
//! slowest. A region that covers the current point lets the sweep jump to its far side. The corner
//! is usually free, so the usual cost is one look at each region.

use smallvec::SmallVec;

use crate::Budget;
use crate::contractor::Stop;
use crate::grid::{Cell, Span};

/// Shrinks `cell` to the hull of its points in no region, and returns whether there are any.
pub(super) fn shrink(
    cell: &mut Cell,
    regions: &[&Cell],
    budget: &mut Budget,
) -> Result<bool, Stop> {
    if regions.is_empty() {
        return Ok(true);
    }
    for axis in 0..cell.0.len() {
        for upper in [false, true] {
            let Some(lo) = first_free(cell, regions, axis, upper, budget)? else {
                return Ok(false);
            };
            cell.0[axis] = Span { lo, ..cell.0[axis].mirrored_if(upper) }.mirrored_if(upper);
        }
    }
    Ok(true)
}

/// The least coordinate on `slowest` of a free point, with every axis reversed if `mirror`.
fn first_free(
    cell: &Cell,
    regions: &[&Cell],
    slowest: usize,
    mirror: bool,
    budget: &mut Budget,
) -> Result<Option<i32>, Stop> {
    let dimension = cell.0.len();
    let span = |of: &Cell, axis: usize| of.0[axis].mirrored_if(mirror);
    let mut point: SmallVec<[i32; 4]> = (0..dimension).map(|axis| span(cell, axis).lo).collect();
    // Per axis, the first coordinate at which one of the regions met so far has ended.
    let mut jump: SmallVec<[i32; 4]> = SmallVec::from_elem(i32::MAX, dimension);
    'sweep: loop {
        let covers = |region: &&Cell| {
            let holds =
                |axis| (span(region, axis).lo..=span(region, axis).hi).contains(&point[axis]);
            (0..dimension).all(holds)
        };
        let covering = regions.iter().position(covers);
        budget.charge(covering.map_or(regions.len(), |index| index + 1))?;
        let Some(index) = covering else { return Ok(Some(point[slowest])) };
        for (axis, jump) in jump.iter_mut().enumerate() {
            *jump = (*jump).min(span(regions[index], axis).hi + 1);
        }
        for axis in (1..=dimension).map(|offset| (slowest + offset) % dimension) {
            point[axis] = std::mem::replace(&mut jump[axis], i32::MAX);
            if point[axis] <= span(cell, axis).hi {
                continue 'sweep;
            }
            point[axis] = span(cell, axis).lo;
        }
        return Ok(None);
    }
}
