//! The guard's verdicts, against the distances of single points.

use std::f64::consts::TAU;

use enclosure::{Box3, Interval};
use estimator::guard::{Rule, Safety, Standing, Zone, stretches};
use estimator::{Pose, PoseBox, PoseEstimate, Stamp};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A star about the origin, which is seldom convex, run through either way round.
fn star(random: &mut ChaCha8Rng) -> Vec<[f64; 2]> {
    let (count, way) = (random.random_range(4..12), [-1.0, 1.0][random.random_range(0..2)]);
    let corner = |index: u32| {
        let angle = way * TAU * (f64::from(index) + random.random_range(0.0..0.9)) / count as f64;
        let radius = random.random_range(2.0..10.0);
        [radius * angle.cos(), radius * angle.sin()]
    };
    (0..count).map(corner).collect()
}

fn zone(random: &mut ChaCha8Rng) -> Zone {
    let rule = match random.random_range(0..5) {
        0 | 1 => Rule::KeepIn(star(random)),
        2 | 3 => Rule::KeepOut(star(random)),
        _ => {
            let top = [f64::NEG_INFINITY, -4.0][random.random_range(0..2)];
            Rule::Depth(Interval::new(top, random.random_range(0.0..6.0)))
        }
    };
    Zone::new("zone", rule).unwrap()
}

/// How far a point is from the limit: positive where it keeps the rule. Inside is by the winding.
fn leeway(zone: &Zone, [x, y, z]: [f64; 3]) -> f64 {
    let inside = |corners: &[[f64; 2]]| {
        let (mut nearest, mut winding) = (f64::INFINITY, 0.0);
        for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let ([ax, ay], [bx, by]) = ([a[0] - x, a[1] - y], [b[0] - x, b[1] - y]);
            let (dx, dy) = (bx - ax, by - ay);
            let share = (-(ax * dx + ay * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            nearest = nearest.min((ax + share * dx).hypot(ay + share * dy));
            winding += (ax * by - ay * bx).atan2(ax * bx + ay * by);
        }
        if winding.abs() > 3.0 { nearest } else { -nearest }
    };
    match &zone.rule {
        Rule::KeepIn(corners) => inside(corners),
        Rule::KeepOut(corners) => -inside(corners),
        Rule::Depth(limits) => (-z - limits.lo()).min(limits.hi() + z),
        _ => unreachable!(),
    }
}

fn box_around(point: [f64; 3], reach: f64, random: &mut ChaCha8Rng) -> Box3 {
    let mut side = || reach * random.random::<f64>();
    Box3(point.map(|at| Interval::new(at - side(), at + side())))
}

#[test]
fn a_margin_is_that_of_the_worst_point_of_a_grid() {
    const STEPS: u32 = 30;
    let (mut random, mut seen) = (ChaCha8Rng::seed_from_u64(1), [0; 3]);
    for _ in 0..1500 {
        let (zone, middle) = (zone(&mut random), [(); 3].map(|_| random.random_range(-9.0..9.0)));
        let place = box_around(middle, 2.0, &mut random);
        let at = |axis: usize, step| place[axis].lo() + place[axis].width() * step / 30.0;
        let steps = || (0..=STEPS).map(f64::from);
        let grid = steps().flat_map(|i| steps().map(move |j| [at(0, i), at(1, j), at(2, i)]));
        let all = grid.map(|point| Interval::point(leeway(&zone, point))).reduce(Interval::hull);
        let (all, standing) = (all.unwrap(), Standing::of(&zone, &place));
        let kept = match standing.safety() {
            Safety::Safe => all.lo(),
            Safety::Unsure => all.mig(),
            Safety::Breached => -all.hi(),
        };
        // Every point of the box is within 0.1 m of the grid.
        assert!((kept - 0.1..=kept).contains(&standing.margin()), "{zone:?} {place:?} {all:?}");
        seen[standing.safety() as usize] += 1;
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

#[test]
fn no_stretch_and_no_time_left_is_belied_by_a_planted_path() {
    const SPEED: f64 = 1.5;
    let (mut random, mut claims) = (ChaCha8Rng::seed_from_u64(2), 0);
    for _ in 0..200 {
        let (zone, mut point, mut heading) = (zone(&mut random), [0.0; 3], 0.0_f64);
        // Ten points a second, at the top speed, and a row every second.
        let path = Vec::from_iter((0..=300).map(|_| {
            heading += random.random_range(-0.4..0.5);
            let way = [0.8 * heading.cos(), 0.8 * heading.sin(), -0.6 * (heading / 3.0).cos()];
            point = std::array::from_fn(|axis| point[axis] + way[axis] * SPEED / 10.0);
            point
        }));
        let poses = Vec::from_iter(path.iter().step_by(10).zip(0..).map(|(&point, second)| {
            let position = box_around(point, 0.5, &mut random);
            PoseEstimate {
                stamp: Stamp::from_seconds(f64::from(second)),
                enclosure: PoseBox { position, yaw: Interval::ENTIRE },
                estimate: Pose::default(),
                travel: SPEED * 1.000_001,
                guaranteed: true,
            }
        }));
        let index = |stamp: Stamp| (stamp.seconds() * 10.0).round() as usize;
        let all = stretches(&zone, &poses);
        assert_eq!((all[0].from, all[all.len() - 1].to), (poses[0].stamp, poses[30].stamp));
        assert!(all.windows(2).all(|pair| pair[0].to == pair[1].from));
        for stretch in all.iter().filter(|stretch| stretch.safety != Safety::Unsure) {
            for &point in &path[index(stretch.from)..=index(stretch.to)] {
                assert_eq!(leeway(&zone, point) > 0.0, stretch.safety == Safety::Safe);
                claims += 1;
            }
        }
        for pose in &poses {
            let standing = Standing::of_pose(&zone, pose);
            for (&point, tenths) in path[index(pose.stamp)..].iter().zip(0..) {
                let seconds = f64::from(tenths) / 10.0;
                let left = standing.after(seconds * SPEED);
                assert!(left.margin() <= leeway(&zone, point).abs());
                assert!(seconds >= standing.seconds_at(SPEED) || leeway(&zone, point) > 0.0);
            }
        }
    }
    assert!(claims > 20_000, "{claims}");
}

#[test]
fn a_set_that_touches_a_limit_is_unbounded_or_has_no_guarantee_is_unsure() {
    let square = vec![[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];
    let zone = Zone::new("pool", Rule::KeepIn(square)).unwrap();
    let (inside, touching) = (Interval::new(4.0, 6.0), Interval::new(0.0, 1.0));
    let of = |x| Standing::of(&zone, &Box3([x, inside, Interval::ENTIRE])).safety();
    let ranges = [inside, touching, Interval::ENTIRE, Interval::new(-5.0, 15.0), inside + 20.0];
    let unsure = Safety::Unsure;
    assert_eq!(ranges.map(of), [Safety::Safe, unsure, unsure, unsure, Safety::Breached]);
    let pose = PoseEstimate {
        stamp: Stamp(0),
        enclosure: PoseBox { position: Box3([inside; 3]), yaw: Interval::ZERO },
        estimate: Pose::default(),
        travel: 0.0,
        guaranteed: false,
    };
    assert_eq!(Standing::of_pose(&zone, &pose), Standing::UNSURE);
}
