//! A log that belies its mission is told so, and following the advice silences it.

use super::*;
use crate::support::assert_mentions;

#[test]
fn twists_are_tested_against_their_own_poses() {
    let speed = |time: f64| if (5.0..9.0).contains(&time) { 1.0 } else { 0.2 };
    let straight = |time: f64| [(0..time as u32).map(|t| speed(t.into())).sum(), 0.0, 0.0];
    type Source<'a> = &'a dyn Fn(f64) -> ([f64; 3], [f64; 3]);
    let sources: [(Source, &str); 3] = [
        (
            &|t| (circling(t), [(0.2 * t + 0.1).cos(), (0.2 * t + 0.1).sin(), 0.2]),
            "velocity_frame: world",
        ),
        (&|t| (circling(t), [0.0; 3]), "from: poses"),
        (&|t| (straight(t), [speed(t - 1.0), 0.0, 0.0]), "velocity_holds: before"),
    ];
    for (source, advice) in sources {
        let findings = |keys: &str| {
            let mut live = Live::new(keys);
            (1..15)
                .map(f64::from)
                .for_each(|t| live.odometry(t, "base_link", source(t).0, source(t).1));
            live.findings()
        };
        assert_mentions(&findings(PLANAR), &[&format!("write `{advice}`")]);
        assert_eq!(findings(&format!("{PLANAR}, {advice}")), "");
    }
}

#[test]
fn frame_ids_show_a_second_publisher_and_a_twist_in_the_world() {
    for (keys, count) in [("", 8), (", frame_id: base_link", 4)] {
        let mut live = Live::new(&format!("{PLANAR}{keys}"));
        for time in (1..5).map(f64::from) {
            live.odometry(time, "base_link", circling(time), [1.0, 0.0, 0.2]);
            live.odometry(time + 0.5, "other", [0.0; 3], [0.0; 3]);
        }
        assert_eq!(live.rows.len(), count);
        assert_eq!(live.findings().contains("`frame_id: base_link`"), keys.is_empty());
    }
    for (keys, is_told) in [("", true), (", velocity_frame: body", false)] {
        let mut live = Live::new(&format!("{PLANAR}{keys}"));
        live.send("geometry_msgs/TwistStamped", 1.0, "auv/map", [1.0; 6]);
        assert_eq!(live.findings().contains("`velocity_frame: world`"), is_told);
    }
}

#[test]
fn an_orientation_that_is_never_filled_or_never_measured_is_told() {
    for (variance, cause) in
        [(0.0, "always the identity"), (-1.0, "`yaw` has a bound but is never measured")]
    {
        let mut live = Live::new("error: {vx: 1, vy: 1, yaw: 0.1}, max_yaw_rate: 1, imu: /imu");
        for time in (1..60).map(f64::from) {
            let imu = ([0.0, 0.0, 0.0, 1.0], [variance; 9], [0.0; 24]);
            live.send_on(0, "sensor_msgs/Imu", time, "imu", imu);
            live.send("geometry_msgs/TwistStamped", time, "base_link", [0.5; 6]);
        }
        assert_mentions(&live.findings(), &["/imu: ", cause]);
    }
}

#[test]
fn a_compass_with_no_bound_on_its_rate_is_told_what_to_add() {
    let warnings = |keys| Logged::new(keys, "").mission().warnings().join("");
    assert_mentions(&warnings("error: {vx: 1, vy: 1, yaw: 0.1}"), &["add `max_yaw_rate`"]);
    assert_eq!(warnings("error: {vx: 1, vy: 1, yaw: 0.1}, max_yaw_rate: 0.5"), "");
}

#[test]
fn the_compass_is_tested_against_the_gyro() {
    let log = |rate: f64, turn: f64| {
        table("time,vx,vy,yaw_rate,yaw", 40, |t| format!("1,0,{rate},{}", (turn * t) % TAU))
    };
    Logged::new(COMPASS, &log(0.209, 0.2)).clean();
    for (rate, turn, cause) in [
        (0.05, -0.05, "opposite ways"),
        (2.865, 0.05, "in degrees"),
        (0.0, 0.05, "always zero"),
        (0.05, 0.0, "never changes"),
    ] {
        assert_mentions(&Logged::new(COMPASS, &log(rate, turn)).read().1, &["disagree", cause]);
    }
}

#[test]
fn a_depth_that_is_upside_down_or_in_another_unit_is_told() {
    let log = |start: f64, name: &str| {
        table(&format!("time,vx,vy,vz,yaw_rate,{name}"), 30, |t| {
            format!("1,0,-0.1,0,{}", start + 0.1 * t)
        })
    };
    assert_mentions(&Logged::new(DIVING, &log(0.0, "z")).read().1, &["in the air", "`depth`"]);
    assert_mentions(&Logged::new(DIVING, &log(-9.0, "z")).read().1, &["opposite signs"]);
    Logged::new(DIVING, &log(0.0, "depth")).clean();
    Logged::new(&format!("{DIVING}, columns: {{depth: z}}"), &log(0.0, "z")).clean();
    for (unit, is_told) in [("", true), (", unit: hPa", false)] {
        let mut live = Live::new(&format!("{DIVING}, depth: {{density: 1025{unit}}}"));
        live.send_on(0, "sensor_msgs/FluidPressure", 1.0, "depth", [1415.0, 0.0]);
        live.send("geometry_msgs/TwistStamped", 1.0, "base_link", [0.0; 6]);
        assert_eq!(live.findings().contains("`unit: hPa`"), is_told);
        assert_eq!(live.rows[0].z.is_some_and(|z| (z + 4.0).abs() < 0.01), !is_told);
    }
}

#[test]
fn a_yaw_that_is_reset_with_the_position_is_no_compass() {
    let text = table("time,x,y,yaw", 16, |t| circling(t % 8.0).map(|v| v.to_string()).join(","));
    assert_mentions(&Logged::new(COMPASS, &text).read().1, &["reset", "no compass"]);
}

#[test]
fn an_imu_whose_frame_names_a_ned_world_is_not_silently_read_as_enu() {
    for (frame, keys, is_told) in
        [("imu_link_ned", "", true), ("imu_link_ned", ", world: ned", false), ("imu", "", false)]
    {
        let mut live = Live::new(&format!("{TILTING}, attitude: {{topic: /a{keys}}}"));
        let (none, orientation) = ([[0.0; 3]; 3], quaternion([0.0, 0.0, 1.0]));
        let imu = (orientation, none, [0.0; 3], none, [0.0; 3], none);
        live.send_on(0, "sensor_msgs/Imu", 1.0, frame, imu);
        assert_eq!(live.findings().contains("`world: ned`"), is_told, "{frame}{keys}");
    }
}
