//! Planted points survive every polygon operation, and the results are as tight as brute force.

use std::f64::consts::TAU;

use enclosure::{Arc, Direction, Interval, Polygon};

use crate::Dice;

type Point = [f64; 2];

fn turned([x, y]: Point, angle: f64) -> Point {
    [x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()]
}

fn hull(points: &[Point]) -> Polygon {
    let alone = |&[x, y]: &Point| Polygon::from_box(Interval::point(x), Interval::point(y));
    points.iter().map(alone).fold(Polygon::EMPTY, |hull, point| hull.hull(&point))
}

fn cloud(dice: &mut Dice, centre: Point, size: f64) -> Vec<Point> {
    (0..5).map(|_| centre.map(|axis| axis + dice.between(-size, size))).collect()
}

fn holds(polygon: &Polygon, [x, y]: Point) -> bool {
    polygon.may_contain(x, y)
}

fn steps(of: Interval, count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |step| of.clamp(of.lo() + of.width() * f64::from(step) / f64::from(count)))
}

#[track_caller]
fn assert_wraps(polygon: &Polygon, points: &[Point], slack: f64) {
    assert!(points.iter().all(|&point| holds(polygon, point)), "{polygon:?} lost a point");
    assert!(polygon.is_subset(&(hull(points) + Polygon::disc(slack))), "{polygon:?} is loose");
}

#[test]
fn a_sector_wraps_its_points() {
    let mut dice = Dice::new(1);
    for _ in 0..300 {
        let (heading, bearing, range) =
            (dice.interval(-4.0, 4.0), dice.interval(-1.0, 1.0), dice.interval(0.0, 5.0));
        let at = |angle: f64| [range.lo(), range.hi()].map(|range| turned([range, 0.0], angle));
        let points: Vec<Point> = steps(heading + bearing, 400).flat_map(at).collect();
        let arc = Arc::new(heading).plus(&Arc::new(bearing));
        assert_wraps(&Polygon::sector(&arc, range), &points, 0.01);
    }
}

#[test]
fn a_swept_rectangle_wraps_its_corners() {
    let mut dice = Dice::new(2);
    for round in 0..600 {
        let (along, across) = (dice.interval(-2.0, 2.0), dice.interval(-2.0, 2.0));
        let (spread, slack) = if round % 2 == 0 { (0.1, 0.02) } else { (4.0, 6.0) };
        let heading = dice.interval(-spread, spread) + dice.between(-9.0, 9.0);
        let corners = || steps(along, 1).flat_map(|x| steps(across, 1).map(move |y| [x, y]));
        let points: Vec<Point> =
            steps(heading, 50).flat_map(|a| corners().map(move |c| turned(c, a))).collect();
        assert_wraps(&Polygon::swept_rectangle(&Arc::new(heading), along, across), &points, slack);
    }
}

#[test]
fn tightening_an_intersection_leaves_what_brute_force_finds() {
    let mut dice = Dice::new(3);
    let grid = || {
        steps(Interval::symmetric(1.2), 150)
            .flat_map(|x| steps(Interval::symmetric(1.2), 150).map(move |y| [x, y]))
    };
    for _ in 0..60 {
        let (a, b) =
            (hull(&cloud(&mut dice, [0.0; 2], 1.0)), hull(&cloud(&mut dice, [0.2; 2], 1.0)));
        let both = a.intersect(&b).tightened();
        assert!(grid().filter(|&p| holds(&a, p) && holds(&b, p)).all(|p| holds(&both, p)));
        // Every side touches: some point of the grid is near it.
        let roomy = (a + Polygon::disc(0.02)).intersect(&(b + Polygon::disc(0.02)));
        let near: Vec<Point> = grid().filter(|&p| holds(&roomy, p)).collect();
        assert!(both.is_empty() || both.is_subset(&hull(&near)));
    }
}

#[test]
fn sums_frames_and_norms_hold_planted_points_even_at_utm_coordinates() {
    let mut dice = Dice::new(4);
    for round in 0..5000 {
        let centre = if round % 2 == 0 {
            [dice.between(-3.0, 3.0), dice.between(-3.0, 3.0)]
        } else {
            [5e5, -5.3e6]
        };
        let (points, others) = (cloud(&mut dice, centre, 1.0), cloud(&mut dice, [0.0; 2], 1.0));
        let (polygon, [x, y], [u, v]) = (hull(&points).tightened(), points[0], others[0]);
        assert!(
            holds(&(polygon + hull(&others)), [x + u, y + v])
                && holds(&(polygon - hull(&others)), [x - u, y - v])
        );
        assert!(polygon.norm().contains(x.hypot(y)));
        let angle =
            if round % 5 == 0 { f64::from(round) * TAU / 16.0 } else { dice.between(-4.0, 4.0) };
        let (along, across) = polygon.in_frame(Direction::toward(angle.cos(), angle.sin()));
        let [forward, left] = turned([x, y], -angle);
        assert!(along.contains(forward) && across.contains(left));
        assert!(along.width() < 3.0 && across.width() < 3.0);
    }
}

#[test]
fn a_ring_keeps_the_points_at_its_distances_and_cuts_off_the_rest() {
    let mut dice = Dice::new(5);
    for _ in 0..10_000 {
        let centre = [dice.between(-3.0, 3.0), dice.between(-3.0, 3.0)];
        let (points, range) = (cloud(&mut dice, centre, 1.0), dice.interval(0.0, 5.0));
        let ring = hull(&points).within_ring(range);
        for &point in points.iter().filter(|[x, y]| range.contains(x.hypot(*y))) {
            assert!(ring.is_some_and(|ring| holds(&ring, point)));
        }
    }
    let strip = Polygon::from_box(Interval::new(8.0, 12.0), Interval::symmetric(1.0));
    let ring = strip.within_ring(Interval::new(9.9, 10.1)).unwrap();
    assert!(ring.x().is_subset(Interval::new(9.84, 10.11)));
    assert_eq!(strip.within_ring(Interval::new(0.0, 7.9)), None);
}

#[test]
fn an_unbounded_axis_does_not_spoil_the_other() {
    let band = Polygon::from_box(Interval::new(1.0, 2.0), Interval::ENTIRE);
    let moved = (band + Polygon::disc(0.5)).tightened();
    assert!(moved.x().is_subset(Interval::new(0.49, 2.51)) && moved.y() == Interval::ENTIRE);
    assert!(
        band.within_ring(Interval::new(0.0, 3.0)).unwrap().y().is_subset(Interval::symmetric(3.0))
    );
    assert!(band.norm().contains(1.0) && band.norm().hi() == f64::INFINITY);
}

#[test]
fn a_point_exactly_on_a_ring_survives_at_any_scale() {
    for (x, y, distance) in [(3.0, 4.0, 5.0), (-5.0, 12.0, 13.0), (0.0, -7.0, 7.0)] {
        for scale in (-600..600).step_by(7).map(|power| 2_f64.powi(power)) {
            let (point, distance) = ([x * scale, y * scale], distance * scale);
            for other in [point, [0.0; 2], [2.0 * point[0], -point[1]]] {
                for (near, far) in
                    [(distance, distance), (0.0, distance), (distance, f64::INFINITY)]
                {
                    let ring = hull(&[point, other]).within_ring(Interval::new(near, far));
                    assert!(ring.is_some_and(|ring| holds(&ring, point)), "{point:?} {other:?}");
                }
            }
        }
    }
}

#[test]
fn an_arm_that_turns_with_a_heading_ends_in_its_sector() {
    let mut dice = Dice::new(6);
    for _ in 0..300 {
        let (arm, heading) = (cloud(&mut dice, [0.0; 2], 2.0)[0], dice.interval(-4.0, 4.0));
        let arc = Arc::new(heading).plus(&Arc::toward(arm[0], arm[1]));
        let points: Vec<Point> = steps(heading, 400).map(|angle| turned(arm, angle)).collect();
        assert_wraps(&Polygon::sector(&arc, Interval::point(arm[0].hypot(arm[1]))), &points, 0.01);
    }
}
