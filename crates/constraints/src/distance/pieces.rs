//! CODD, the decomposition of a domain along one distance, and lists of pieces.

use enclosure::{Interval, IntervalBox};

use super::shell;

/// Axes that are cut. The pieces double with each, so any further axes are only contracted.
pub(super) const MOST_AXES_CUT: usize = 8;

/// Cuts `domain` into the pieces on which its distance from `anchor` is monotone, each contracted
/// to the points at one of `distances`. There are at most `2^dimension` and at most 256; they may overlap.
///
/// ```
/// use enclosure::{Interval, IntervalBox};
///
/// // Example 3.1 of the paper: only opposite corners of the square are far enough apart.
/// let square = IntervalBox::from_bounds(&[[-2.0, 3.0], [-2.0, 3.0]]);
/// let corners = constraints::distance::codd(&square, &square, Interval::new(7.0, 8.0));
/// assert_eq!(corners.len(), 4);
/// assert!(corners.iter().all(|corner| corner.width() < 0.102));
/// ```
pub fn codd(domain: &IntervalBox, anchor: &IntervalBox, distances: Interval) -> Vec<IntervalBox> {
    let mut pieces = Vec::new();
    for_each_piece(domain, anchor, distances, &mut |piece| pieces.push(piece));
    pieces
}

/// [`codd`], without the list.
pub(super) fn for_each_piece(
    domain: &IntervalBox,
    anchor: &IntervalBox,
    distances: Interval,
    visit: &mut impl FnMut(IntervalBox),
) {
    let offset: IntervalBox = domain.iter().zip(anchor.iter()).map(|(&x, &a)| x - a).collect();
    let origin: IntervalBox = offset.iter().map(|_| Interval::ZERO).collect();
    for_each_orthant(offset, 0, &mut |mut offset| {
        if shell::contract(&mut offset, &origin, distances) {
            let back = |axis: usize| domain[axis].intersect(anchor[axis] + offset[axis]);
            let piece: IntervalBox = (0..domain.len()).map(back).collect();
            if !piece.is_empty() {
                visit(piece);
            }
        }
    });
}

/// Cuts a box at zero on each axis from `axis` on.
fn for_each_orthant(mut offset: IntervalBox, axis: usize, visit: &mut impl FnMut(IntervalBox)) {
    match (axis..offset.len().min(MOST_AXES_CUT))
        .find(|&axis| offset[axis].lo() < 0.0 && offset[axis].hi() > 0.0)
    {
        None => visit(offset),
        Some(axis) => {
            let mut negative = offset.clone();
            negative[axis] = Interval::new(offset[axis].lo(), 0.0);
            offset[axis] = Interval::new(0.0, offset[axis].hi());
            for_each_orthant(negative, axis + 1, visit);
            for_each_orthant(offset, axis + 1, visit);
        }
    }
}

/// Adds a box to a list of disjoint boxes, joining those that meet into their hull.
pub(super) fn insert_disjoint(pieces: &mut Vec<IntervalBox>, mut piece: IntervalBox) {
    while let Some(met) = pieces.iter().position(|other| other.intersects(&piece)) {
        piece = piece.hull(&pieces.remove(met));
    }
    pieces.push(piece);
}
