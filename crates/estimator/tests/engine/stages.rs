//! Thresholding and odometry integration.

use enclosure::{Box3, Interval};
use estimator::*;
use nalgebra::{Rotation3, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::scene::{at, law};

fn current(value: f64) -> ElectricSample {
    ElectricSample { stamp: Stamp(0), signal: Signal::Current(value) }
}

#[test]
fn the_outer_radius_allows_for_all_explorers_adding_up() {
    let radii = |explorers| ElectricSense::new(&law(), explorers).radii().to_vec();
    assert!((radii(3)[0].0 - (0.8_f64 / 12.5).cbrt()).abs() < 1e-9);
    assert!((radii(1)[1].1 - (1.2_f64 / 11.5).cbrt()).abs() < 1e-9);
    assert!((radii(3)[1].1 - (3.6_f64 / 11.5).cbrt()).abs() < 1e-9);
    assert_eq!((radii(3)[0].1, radii(3)[1].0), (f64::INFINITY, 0.0));
}

#[test]
fn hysteresis_holds_a_level_and_widens_its_radius() {
    let mut sense = ElectricSense::new(&ElectricLaw { hysteresis: 2.0, ..law() }, 1);
    let readings = [11.0, 13.0, 10.5, 9.9, 11.0].map(|value| sense.push(&current(value)).unwrap());
    assert_eq!(readings.map(|reading| reading.level), [0, 1, 1, 0, 0]);
    assert!((readings[2].outer_radius - (1.2_f64 / 9.5).cbrt()).abs() < 1e-9);
    assert!(sense.push(&current(f64::NAN)).is_err());
}

#[test]
fn planted_explorers_obey_the_radii_of_any_ladder_and_sign() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for round in 0..200 {
        let sign = if round % 2 == 0 { 1.0 } else { -1.0 };
        let law = ElectricLaw {
            exponent: [3.0, 2.5, 1.0][round % 3],
            alpha: Interval::new(0.8, 1.2) * sign,
            ambient: Interval::new(1.0, 2.0),
            thresholds: [12.0, 4.0, 40.0].map(|threshold| threshold * sign).to_vec(),
            hysteresis: random.random_range(0.0..3.0),
        };
        let mut sense = ElectricSense::new(&law, 3);
        for _ in 0..100 {
            let distances: [f64; 3] = std::array::from_fn(|_| random.random_range(0.05..2.0));
            let added: f64 = distances
                .iter()
                .map(|d| random.random_range(0.8..1.2) / d.powf(law.exponent))
                .sum();
            let value = random.random_range(1.0..2.0) + sign * added;
            let nearest = distances.into_iter().fold(f64::INFINITY, f64::min);
            for signal in [Signal::Current(value), Signal::Detected(value > law.thresholds[0])] {
                let reading = sense.push(&ElectricSample { stamp: Stamp(0), signal }).unwrap();
                assert!(
                    reading.current.contains(value)
                        && reading.inner_radius <= nearest
                        && nearest <= reading.outer_radius
                );
            }
        }
    }
}

#[test]
fn a_robot_is_isolated_after_a_quiet_dwell() {
    let mut isolation = Isolation::new(&law(), 2.0);
    let samples = [(0.0, 0.1), (1.0, 3.0), (2.0, 0.2), (3.0, -0.4), (4.0, 0.3)];
    let answers = samples
        .map(|(time, value)| isolation.push(&ElectricSample { stamp: at(time), ..current(value) }));
    assert_eq!(answers, [false, false, false, false, true]);
}

#[test]
fn dead_reckoning_holds_a_finely_integrated_tumbling_robot() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let bound = Some(ErrorBound::absolute(0.01));
    for round in 0..60 {
        let tilt = bound.filter(|_| round % 2 == 0);
        let velocity = [ErrorBound::absolute(0.05); 3];
        let yaw_rate = Some(ErrorBound::absolute(0.2));
        let model =
            OdometryModel { velocity, yaw_rate, pitch: tilt, roll: tilt, ..Default::default() };
        let mut integrator = OdometryIntegrator::new(model, Dimension::Three);
        let (mut position, mut angles) = (Vector3::zeros(), [0.0_f64, 0.0, 3.0]);
        let mut enclosure = PoseBox { position: Box3::point([0.0; 3]), yaw: Interval::point(3.0) };
        for row in 0..4 {
            let velocity: [f64; 3] = std::array::from_fn(|_| random.random_range(-2.0..2.0));
            let yaw_rate = random.random_range(-3.0..3.0);
            let (roll, pitch) = (Some(angles[0] + 0.01), Some(angles[1] - 0.01));
            let sample = OdometrySample {
                stamp: at(0.2 * f64::from(row)),
                velocity,
                yaw_rate,
                roll,
                pitch,
                ..Default::default()
            };
            enclosure = enclosure.advance(&integrator.push(&sample).unwrap());
            assert!(
                enclosure.holds(&Pose { position: position.into(), yaw: angles[2] }, 1e-6),
                "round {round}"
            );
            // The errors flip between their bounds within a row.
            for _ in 0..2 {
                let mut extreme = |size: f64| if random.random() { size } else { -size };
                let actual = Vector3::from(velocity.map(|axis| axis + extreme(0.0499)));
                let rates = [extreme(1.0), extreme(1.0)]
                    .map(|rate| if tilt.is_some() { rate } else { 0.0 });
                let gyro = yaw_rate + extreme(0.199);
                for _ in 0..1000 {
                    let turn =
                        (gyro + rates[1] * angles[0].sin()) / (angles[0].cos() * angles[1].cos());
                    let change = [rates[0], rates[1], turn].map(|rate| rate * 1e-4);
                    let [roll, pitch, yaw] =
                        std::array::from_fn(|axis| angles[axis] + change[axis] / 2.0);
                    position += Rotation3::from_euler_angles(roll, pitch, yaw) * actual * 1e-4;
                    angles = std::array::from_fn(|axis| angles[axis] + change[axis]);
                }
            }
        }
    }
}

#[test]
fn a_turning_step_is_hardly_wider_than_its_errors_make_it() {
    let velocity = [ErrorBound::absolute(0.02); 3];
    let model =
        OdometryModel { velocity, yaw_rate: Some(ErrorBound::absolute(0.0)), ..Default::default() };
    let mut integrator = OdometryIntegrator::new(model, Dimension::Two);
    let row = |time| OdometrySample {
        stamp: at(time),
        velocity: [2.0, 0.0, 0.0],
        yaw_rate: 0.4,
        ..Default::default()
    };
    let start = PoseBox { position: Box3::point([0.0; 3]), yaw: Interval::ZERO };
    let end = [0.0, 0.1]
        .into_iter()
        .fold(start, |pose, time| pose.advance(&integrator.push(&row(time)).unwrap()));
    assert!(end.position.width() < 1.05 * 0.004, "{end:?}");
    assert!(integrator.push(&row(0.05)).is_err());
}

#[test]
fn a_stamp_prints_its_exact_seconds() {
    let printed = [1_797_000_000_123_456_789, -1_500_000_000, 0, 30_000_000]
        .map(|nanoseconds| Stamp(nanoseconds).to_string());
    assert_eq!(printed, ["1797000000.123456789", "-1.5", "0", "0.03"]);
}
