//! How far a box certainly is from the sides of a polygon, and on which side of them.

use enclosure::Interval;

use crate::basics::sides;

/// A corner may be this far from where it was meant, in metres, by decimals or by degrees.
const CORNER_ROUNDING: f64 = 1e-6;

/// A distance that the bounded box keeps from every side: positive inside, negative outside, and
/// zero if it may touch one.
pub(super) fn depth_inside(corners: &[[f64; 2]], place: [Interval; 2]) -> f64 {
    let mut nearest = f64::INFINITY;
    for side in sides(corners) {
        if gap_along_axes(side, place) < nearest {
            nearest = nearest.min(gap(side, place));
        }
    }
    let largest = corners.iter().flatten().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let rounding = CORNER_ROUNDING + 4.0 * f64::EPSILON * largest;
    let clearance = (nearest - rounding).next_down().max(0.0);
    // A box that touches no side lies wholly on the side of any one of its points.
    match holds(corners, place.map(Interval::mid)) {
        Some(true) => clearance,
        Some(false) => -clearance,
        None => 0.0,
    }
}

fn gap_along_axes([from, to]: [[f64; 2]; 2], place: [Interval; 2]) -> f64 {
    let apart = |axis: usize| {
        let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
        (low - place[axis].hi()).max(place[axis].lo() - high).next_down()
    };
    apart(0).max(apart(1))
}

/// Along any direction, the shadows of two sets are no further apart than the sets are. So the
/// direction is chosen in floating point, and only the shadows need outward rounding.
fn gap(side @ [from, to]: [[f64; 2]; 2], place: [Interval; 2]) -> f64 {
    let toward = |end: [f64; 2]| [0, 1].map(|axis| end[axis] - place[axis].clamp(end[axis]));
    let normal = [to[1] - from[1], from[0] - to[0]];
    let shadows_apart = |[dx, dy]: [f64; 2]| {
        let shadow = |[x, y]: [Interval; 2]| x * dx + y * dy;
        let [from, to] = side.map(|end| shadow(end.map(Interval::point)));
        let length = (Interval::point(dx).sqr() + Interval::point(dy).sqr()).sqrt();
        let apart = Interval::point((from.hull(to) - shadow(place)).mig());
        if length.lo() > 0.0 && length.is_bounded() { (apart / length).lo() } else { 0.0 }
    };
    [toward(from), toward(to), normal].into_iter().map(shadows_apart).fold(0.0, f64::max)
}

/// By the number of sides that a ray to the east crosses. `None` if rounding leaves that in doubt.
fn holds(corners: &[[f64; 2]], [x, y]: [f64; 2]) -> Option<bool> {
    let mut is_inside = false;
    for [from, to] in sides(corners).filter(|[from, to]| (from[1] > y) != (to[1] > y)) {
        let less = |a: f64, b: f64| Interval::point(a) - b;
        let left =
            less(to[0], from[0]) * less(y, from[1]) - less(to[1], from[1]) * less(x, from[0]);
        if left.contains(0.0) {
            return None;
        }
        is_inside ^= (left.lo() > 0.0) == (to[1] > from[1]);
    }
    Some(is_inside)
}
