//! Random scenarios that between them use every feature of a model.

use std::f64::consts::{PI, TAU};

use enclosure::Interval;
use estimator::{DetectorModel, ElectricLaw, ErrorBound, Mount, OdometryModel, OutlierBudget};
use simulator::scenario::{Beacons, Halt, Landmarks, Layout, Path, Point, PoseError, Region, Team};
use simulator::{DetectorRig, Noise, Scenario, simulate};

use crate::draw::Draw;

/// Easting, northing and depth as large as UTM's.
const FAR_ORIGIN: Point = Point { x: 699_321.123, y: 9_312_456.789, z: -3_000.5 };
const PRESENT_DAY: u32 = 1_797_000_000;

/// What the parts of one scenario share.
struct Setting {
    space: bool,
    /// Half the side of the area.
    size: f64,
    rate: f64,
    skewed_clocks: bool,
}

impl Setting {
    fn area(&self, share: f64) -> Region {
        let side = Interval::symmetric(self.size * share);
        Region {
            x: side,
            y: side,
            z: self.space.then(|| Interval::symmetric(self.size * share / 3.0)),
        }
    }

    fn clock_offset(&self, draw: &mut Draw) -> f64 {
        if self.skewed_clocks && draw.chance(0.7) { draw.scale(0.001, 0.8) } else { 0.0 }
    }

    /// Often not a divisor of the odometry's rate, so that samples fall between rows.
    fn stream_rate(&self, draw: &mut Draw) -> f64 {
        self.rate / draw.pick(&[1.0, 2.0, 3.0, 5.0, 7.0])
    }
}

pub fn scenario(draw: &mut Draw, seed: u64) -> Scenario {
    let setting = Setting {
        space: draw.chance(0.35),
        size: draw.scale(1.0, 12.0),
        rate: draw.pick(&[2.0, 5.0, 10.0, 30.0]),
        skewed_clocks: draw.chance(0.2),
    };
    let (electric, sighted) =
        draw.pick(&[(true, false), (false, true), (false, true), (true, true)]);
    let robots = draw.pick(&[1, 1, 2, 2, 3, 4]);
    let mut scenario = Scenario {
        description: String::new(),
        dimension: if setting.space { 3 } else { 2 },
        duration: draw.scale(15.0, 120.0) / setting.rate,
        rate: setting.rate,
        start_time: draw.pick(&[0, PRESENT_DAY]),
        origin: draw.pick(&[Point::default(), Point::default(), FAR_ORIGIN]),
        noise: draw.pick(&[Noise::Extreme, Noise::Extreme, Noise::Extreme, Noise::Uniform]),
        arena: draw.maybe(0.6, |_| setting.area(1.0)),
        walled: false,
        walls: Vec::new(),
        object: None,
        electric: electric.then(|| law(draw, setting.size)),
        beacons: electric.then(|| beacons(draw, &setting)),
        landmarks: sighted.then(|| landmarks(draw, &setting)),
        explorers: (0..robots).map(|i| team(draw, &setting, i, (electric, sighted))).collect(),
    };
    if draw.chance(0.4) {
        put_something_on_a_path(&mut scenario, draw, seed);
    }
    declare_separation(&mut scenario, draw, seed);
    scenario
}

fn bound(draw: &mut Draw, low: f64, high: f64) -> ErrorBound {
    let rel = draw.maybe(0.25, |draw| draw.scale(0.002, 0.1)).unwrap_or(0.0);
    ErrorBound { abs: draw.scale(low, high), rel }
}

fn law(draw: &mut Draw, size: f64) -> ElectricLaw {
    let (exponent, sign) =
        (draw.pick(&[3.0, 3.0, 2.0, 1.0, 2.5, 4.0]), draw.pick(&[1.0, 1.0, -1.0]));
    let (alpha, spread) = (draw.scale(0.01, 100.0), draw.scale(0.001, 0.5));
    let felt = alpha / (size * draw.between(0.1, 0.6)).powf(exponent);
    let baseline = felt * draw.pick(&[0.0, 0.0, 2.0, -3.0]);
    let rungs = &[1.0, 4.0, 0.3][..draw.pick(&[1, 1, 2, 3])];
    ElectricLaw {
        exponent,
        alpha: Interval::point(sign * alpha).inflate(alpha * spread),
        ambient: Interval::point(baseline).inflate(felt * draw.scale(0.001, 0.3)),
        thresholds: rungs.iter().map(|rung| baseline + sign * felt * rung).collect(),
        hysteresis: felt * draw.pick(&[0.0, 0.0, 0.1, 0.6]),
    }
}

fn layout(draw: &mut Draw, setting: &Setting) -> Layout {
    let grid = vec![draw.count(1, 3), draw.count(1, 3)];
    let jitter = setting.size * draw.pick(&[0.0, 0.1, 0.3]);
    Layout { at: Vec::new(), grid, within: Some(setting.area(1.0)), jitter }
}

fn survey_error(draw: &mut Draw) -> f64 {
    draw.maybe(0.8, |draw| draw.scale(0.001, 0.4)).unwrap_or(0.0)
}

fn beacons(draw: &mut Draw, setting: &Setting) -> Beacons {
    Beacons {
        layout: layout(draw, setting),
        survey_error: survey_error(draw),
        rate: setting.stream_rate(draw),
        one_bit: draw.chance(0.35),
        clock_offset: setting.clock_offset(draw),
    }
}

fn landmarks(draw: &mut Draw, setting: &Setting) -> Landmarks {
    let (layout, survey_error) = (layout(draw, setting), draw.maybe(0.5, survey_error));
    let at_most = draw.maybe(0.7, |draw| layout.count() + draw.pick(&[0, 0, 0, 1]));
    Landmarks { layout, survey_error, at_most, min_separation: None }
}

fn team(
    draw: &mut Draw,
    setting: &Setting,
    index: usize,
    (electric, sighted): (bool, bool),
) -> Team {
    let speed = (setting.size * draw.scale(0.05, 0.5)).min(setting.size * setting.rate / 20.0);
    let path = path(draw, setting, speed);
    let mut odometry = odometry(draw, setting, speed);
    let tilts = odometry.pitch.and(odometry.roll).is_some();
    let sway = if tilts { draw.pick(&[0.0, 0.05, 0.3, 0.6]) } else { 0.0 };
    odometry.max_tilt_rate = 0.01 + sway * draw.pick(&[1.3, 3.0]);
    let odometry_rate = setting.rate / draw.pick(&[1.0, 1.0, 2.0, 4.0]);
    odometry.max_gap = draw.maybe(0.4, |_| 1.5 / odometry_rate);
    let halt = |draw: &mut Draw| Halt {
        after: draw.between(0.0, 40.0) / setting.rate,
        rate: setting.stream_rate(draw),
        one_bit: draw.chance(0.3),
    };
    Team {
        name: format!("robot{index}"),
        count: None,
        path,
        sway,
        start_error: pose_error(draw),
        end_error: draw.maybe(0.2, pose_error),
        reach: None,
        clock_offset: setting.clock_offset(draw),
        odometry,
        odometry_rate: Some(odometry_rate),
        detections: (sighted && draw.chance(0.9)).then(|| detector(draw, setting)),
        current_rate: None,
        becomes_beacon: draw.maybe(if electric && index > 0 { 0.4 } else { 0.0 }, halt),
    }
}

fn pose_error(draw: &mut Draw) -> PoseError {
    let error = |draw: &mut Draw| if draw.chance(0.15) { 0.0 } else { draw.scale(0.002, 1.5) };
    PoseError { position: draw.maybe(0.9, error), yaw: draw.maybe(0.85, error) }
}

fn path(draw: &mut Draw, setting: &Setting, speed: f64) -> Path {
    let (radius, end) = (setting.size * draw.between(0.1, 0.6), |x| Point { x, y: 0.0, z: 0.0 });
    let period = (TAU * radius / speed * 1.1).max(20.0 / setting.rate);
    match draw.count(0, 5) {
        // Due west, where the heading is exactly π.
        0 => Path::Route { speed, through: vec![end(radius), end(-radius)] },
        1 => Path::Survey { speed, within: setting.area(0.5), lanes: 3 },
        2 => {
            Path::Cycloid { radius, period, drift_radius: radius / 2.0, drift_period: period * 5.0 }
        }
        _ => Path::Wander { speed, within: Some(setting.area(1.0)), from: None },
    }
}

fn odometry(draw: &mut Draw, setting: &Setting, speed: f64) -> OdometryModel {
    let (gyro, compass) =
        draw.pick(&[(true, true), (true, true), (true, false), (true, false), (false, true)]);
    let mut spatial =
        |chance| draw.maybe(if setting.space { chance } else { 0.0 }, |d| bound(d, 0.001, 0.1));
    let (pitch, roll, z) = (spatial(0.75), spatial(0.75), spatial(0.7));
    OdometryModel {
        velocity: [(); 3].map(|()| bound(draw, speed * 0.002, speed * 0.5)),
        yaw_rate: gyro.then(|| bound(draw, 0.001, 0.8)),
        yaw: compass.then(|| bound(draw, 0.002, 0.5)),
        pitch,
        roll,
        z,
        max_speed: draw.maybe(0.6, |_| speed * if setting.space { 1.15 } else { 1.02 }),
        ..OdometryModel::default()
    }
}

fn detector(draw: &mut Draw, setting: &Setting) -> (DetectorModel, DetectorRig) {
    let mut mount = Mount::default();
    if draw.chance(0.6) {
        mount.offset = [(); 3].map(|()| draw.between(-0.5, 0.5));
        mount.rotation[2] = draw.pick(&[0.0, 0.0, PI, -1.0]);
    }
    if setting.space && draw.chance(0.3) {
        mount.rotation[..2].copy_from_slice(&[draw.pick(&[PI, 0.3]), draw.between(-1.5, 1.5)]);
    }
    let outliers =
        |draw: &mut Draw| OutlierBudget { at_most: draw.count(0, 3), among: draw.count(4, 40) };
    let model = DetectorModel {
        mount,
        range: bound(draw, 0.002, 0.1 * setting.size),
        bearing: draw.maybe(0.75, |draw| bound(draw, 0.002, 0.4)),
        elevation: draw
            .maybe(if setting.space { 0.7 } else { 0.0 }, |draw| bound(draw, 0.002, 0.4)),
        outliers: draw.maybe(0.25, outliers),
    };
    let rig = DetectorRig {
        rate: setting.stream_rate(draw) / draw.pick(&[1.0, 3.0]),
        max_range: setting.size * draw.between(0.5, 2.0),
        field_of_view: draw.pick(&[TAU, TAU, 2.0]),
        named: draw.chance(0.5),
        teammates: draw.chance(0.5),
    };
    (model, rig)
}

/// Adds a beacon and a landmark that an explorer passes at no distance at all.
fn put_something_on_a_path(scenario: &mut Scenario, draw: &mut Draw, seed: u64) {
    let Ok(run) = simulate(scenario, seed) else { return };
    let origin = scenario.origin;
    let mut add = |layout: &mut Layout| {
        let [x, y, z] = draw.pick(&run.truth.explorers[0].poses).1.position;
        layout.at.push(Point { x: x - origin.x, y: y - origin.y, z: z - origin.z });
        layout.jitter = 0.0;
    };
    if let Some(beacons) = &mut scenario.beacons {
        add(&mut beacons.layout);
        beacons.rate = scenario.rate;
    }
    if let Some(landmarks) = &mut scenario.landmarks {
        add(&mut landmarks.layout);
        landmarks.at_most = landmarks.at_most.map(|most| most + 1);
    }
}

/// Declares the true separation of the landmarks, or a little less.
fn declare_separation(scenario: &mut Scenario, draw: &mut Draw, seed: u64) {
    let Ok(simulation) = simulator::Simulation::new(scenario, seed) else { return };
    let marks = &simulation.world().landmarks;
    let mut least = 1e3_f64;
    for (index, a) in marks.iter().enumerate() {
        for b in &marks[..index] {
            let squares = a.position.iter().zip(b.position).map(|(a, b)| (a - b).powi(2));
            least = least.min(squares.sum::<f64>().sqrt());
        }
    }
    if let Some(landmarks) = &mut scenario.landmarks {
        landmarks.min_separation = draw.maybe(0.6, |draw| least * draw.pick(&[1.0 - 1e-9, 0.7]));
    }
}
