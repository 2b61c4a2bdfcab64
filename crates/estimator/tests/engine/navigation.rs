//! The navigator on a circle, whose every reading is known in closed form.

use enclosure::{Box3, Interval};
use estimator::navigation::{Motion, Navigator, Reading};
use estimator::sensors::fixes::{Fix, Receiver};
use estimator::sensors::odometry::{Odometer, OdometryRow};
use estimator::{Dimension, ErrorBound, OutlierBudget, PoseBox, Stamp};

const TURN: f64 = 0.2;
/// How far ahead of the body's origin the velocity sensor is.
const LEVER: f64 = 1.5;

fn at(hundredths: u32) -> Stamp {
    Stamp(i64::from(hundredths) * 10_000_000)
}

fn truth(time: u32) -> [f64; 3] {
    let yaw = TURN * at(time).seconds();
    [yaw.sin() / TURN, (1.0 - yaw.cos()) / TURN, 0.0]
}

fn around(point: [f64; 3], reach: f64) -> PoseBox {
    PoseBox { position: Box3::point(point).inflate(reach), yaw: Interval::ENTIRE }
}

/// At the start of the circle, give or take `reach`.
fn navigator(reach: f64) -> Navigator {
    let (mut odometer, bound) = (Odometer::default(), ErrorBound { abs: 0.05, rel: 0.0 });
    (odometer.velocity, odometer.yaw, odometer.max_speed) = ([bound; 3], Some(bound), Some(2.0));
    odometer.mount.offset = [LEVER, 0.0, 0.0];
    let mut navigator = Navigator::new(odometer, Dimension::Two);
    navigator.take_reading(&imu(0, 0.0, false));
    navigator.take_row(&dvl(0));
    navigator.take_set(at(0), around(truth(0), reach));
    navigator
}

fn imu(time: u32, error: f64, has_gyro: bool) -> Reading {
    let mut reading = Reading::default();
    reading.row = OdometryRow::between(at(time));
    reading.row.yaw = Some(TURN * at(time).seconds() + error);
    reading.rates = has_gyro.then_some([0.0, 0.0, TURN]);
    reading
}

fn dvl(time: u32) -> OdometryRow {
    let mut row = OdometryRow::at(at(time));
    row.velocity = Some([1.0, TURN * LEVER, 0.0]);
    row
}

/// An IMU at 100 Hz, and a DVL at 5 Hz.
fn drive(navigator: &mut Navigator, times: impl Iterator<Item = u32>, has_lock: bool) {
    for time in times {
        navigator.take_reading(&imu(time, 0.0, true));
        if time % 20 == 0 {
            navigator.take_row(&if has_lock { dvl(time) } else { OdometryRow::at(at(time)) });
        }
    }
}

fn error(motion: Motion, time: u32) -> f64 {
    let ([x, y, _], truth) = (motion.place.unwrap().pose.position, truth(time));
    (x - truth[0]).hypot(y - truth[1])
}

#[test]
fn the_pose_and_the_twist_are_the_body_s_and_go_on_without_lock() {
    let mut navigator = navigator(0.01);
    drive(&mut navigator, 1..=1013, true);
    let locked = navigator.at(at(1013)).unwrap();
    assert!(error(locked, 1013) < 1e-3, "{locked:?}");
    let twist = [1.0, 0.0, 0.0, 0.0, 0.0, TURN];
    assert!(
        locked.twist.iter().zip(twist).all(|(found, true_one)| (found - true_one).abs() < 1e-6)
    );
    drive(&mut navigator, 1014..=3000, false);
    let lost = navigator.at(at(3000)).unwrap();
    assert!(error(lost, 3000) < 1e-2, "{lost:?}");
    let variance = |motion: Motion| motion.place.unwrap().covariance[0][0];
    assert!(variance(lost) > 100.0 * variance(locked));
    assert!(lost.twist_variance[0] > 10.0 * locked.twist_variance[0]);
}

#[test]
fn a_gyro_steadies_a_noisy_compass() {
    let worst = [true, false].map(|has_gyro| {
        let mut navigator = navigator(0.01);
        let errors = (1..500).map(|time| {
            navigator.take_reading(&imu(time, [0.04, -0.04][time as usize % 2], has_gyro));
            let yaw = navigator.at(at(time)).unwrap().place.unwrap().pose.yaw;
            (yaw - TURN * at(time).seconds()).abs()
        });
        Vec::from_iter(errors).into_iter().skip(100).fold(0.0, f64::max)
    });
    assert!(worst[0] < 0.005 && worst[1] > 0.039, "{worst:?}");
}

#[test]
fn a_late_fix_counts_as_one_on_time_a_false_one_does_not_and_neither_moves_the_odom_frame() {
    let mut receiver = Receiver::new(0, "usbl", 0.5);
    receiver.outliers = Some(OutlierBudget { at_most: 1, among: 10 });
    let fix = |off: f64| Fix::new(at(500), [truth(500)[0] + off, truth(500)[1]]);
    let run = |fix: Option<Fix>, comes_at: u32| {
        let mut navigator = navigator(3.0);
        drive(&mut navigator, 1..=comes_at, true);
        navigator.at(at(comes_at));
        fix.inspect(|fix| navigator.take_fix(&receiver, fix));
        drive(&mut navigator, comes_at + 1..=1000, true);
        navigator.at(at(1000)).unwrap()
    };
    let (on_time, none) = (run(Some(fix(2.0)), 500), run(None, 500));
    assert!((1.9..2.0).contains(&error(on_time, 1000)), "{on_time:?}");
    assert_eq!(run(Some(fix(2.0)), 800), on_time);
    assert_eq!(run(Some(fix(40.0)), 800), none);
    assert_eq!(on_time.odom, none.odom);
}

#[test]
fn the_estimate_is_in_a_set_however_far_that_is_from_it() {
    for off in [0.0, 0.7, 5.0, 1e4] {
        let mut navigator = navigator(1.0);
        drive(&mut navigator, 1..=200, true);
        let set = around([truth(200)[0] + off, truth(200)[1] - off, 0.0], 0.3);
        navigator.take_set(at(200), set);
        assert!(set.holds(&navigator.at(at(200)).unwrap().place.unwrap().pose, 0.0), "{off}");
    }
}
