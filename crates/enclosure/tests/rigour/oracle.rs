//! Random arguments against 256-bit arithmetic.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use astro_float::{BigFloat, Consts, RoundingMode};
use enclosure::Interval;

use crate::Dice;

const BITS: usize = 256;
const NEAREST: RoundingMode = RoundingMode::ToEven;

fn big(x: f64) -> BigFloat {
    BigFloat::from_f64(x, BITS)
}

#[track_caller]
fn assert_holds(ours: Interval, exact: BigFloat, argument: f64) {
    assert!(
        big(ours.lo()) <= exact && exact <= big(ours.hi()),
        "at {argument:?}: {ours:?} loses {exact}"
    );
}

#[test]
fn sine_and_cosine_hold_the_exact_values() {
    let (mut dice, mut constants) = (Dice::new(1), Consts::new().unwrap());
    for round in 0..3000 {
        let x = match round % 3 {
            0 => dice.between(-7.0, 7.0),
            1 => dice.between(-40.0, 40.0).round() * FRAC_PI_2 / 2.0 + dice.between(-1e-14, 1e-14),
            _ => dice.between(-1.0, 1.0) * 10_f64.powf(dice.between(-20.0, 10.0)),
        };
        let (sin, cos) = Interval::point(x).sin_cos();
        assert_holds(sin, big(x).sin(BITS, NEAREST, &mut constants), x);
        assert_holds(cos, big(x).cos(BITS, NEAREST, &mut constants), x);
        assert!(x.abs() > 10.0 || sin.width() < 2e-14);
    }
}

#[test]
fn arc_tangent_exponential_and_logarithm_hold_the_exact_values() {
    let (mut dice, mut constants) = (Dice::new(2), Consts::new().unwrap());
    for _ in 0..1000 {
        let (y, x) = (dice.between(-3.0, 3.0), dice.between(1e-3, 3.0));
        let angle = big(y).div(&big(x), BITS, NEAREST).atan(BITS, NEAREST, &mut constants);
        let opposite = constants.pi(BITS, NEAREST).sub(&angle.abs(), BITS, NEAREST);
        assert_holds(Interval::point(y).atan2(Interval::point(x)), angle, y / x);
        assert_holds(Interval::point(y.abs()).atan2(Interval::point(-x)), opposite, y / x);
        let power = y * 10_f64.powf(dice.between(-3.0, 2.3));
        assert_holds(
            Interval::point(power).exp(),
            big(power).exp(BITS, NEAREST, &mut constants),
            power,
        );
        assert_holds(
            Interval::point(power.exp()).ln(),
            big(power.exp()).ln(BITS, NEAREST, &mut constants),
            power,
        );
    }
}

#[test]
fn arithmetic_holds_the_exact_values() {
    let mut dice = Dice::new(3);
    for _ in 0..5000 {
        let scale = 10_f64.powf(dice.between(-9.0, 9.0));
        let (a, b) = (dice.interval(-scale, scale), dice.interval(-3.0, 3.0));
        let (x, y) = (dice.member(a), dice.member(b));
        assert_holds(a + b, big(x).add(&big(y), BITS, NEAREST), x);
        assert_holds(a * b, big(x).mul(&big(y), BITS, NEAREST), x);
        assert_holds(a / b, big(x).div(&big(y), BITS, NEAREST), x);
        assert_holds(a.powi(5), big(x).powi(5, BITS, NEAREST), x);
        assert_holds(a.abs().sqrt(), big(x.abs()).sqrt(BITS, NEAREST), x);
    }
}

#[test]
fn a_root_undoes_a_power() {
    let mut dice = Dice::new(4);
    for exponent in [1.0, 2.5, 3.0, 6.0] {
        for _ in 0..500 {
            let base = dice.interval(0.0, 50.0);
            let back = base.powf(exponent).root(exponent);
            assert!(
                base.is_subset(back) && back.is_subset(base.inflate(1e-9)),
                "{base:?} came back as {back:?}"
            );
        }
    }
}

#[test]
fn functions_of_wide_intervals_hold_those_of_their_members() {
    let mut dice = Dice::new(5);
    for _ in 0..20_000 {
        let (a, b) = (dice.interval(-8.0, 8.0), dice.interval(-8.0, 8.0));
        let (x, y) = (Interval::point(dice.member(a)), Interval::point(dice.member(b)));
        assert!(x.sin().intersects(a.sin()) && x.cos().intersects(a.cos()));
        assert!(y.atan2(x).intersects(b.atan2(a)));
        assert!(!y.atan2(x).intersect_angles(Interval::angle_of(a, b)).is_empty());
    }
}

#[test]
fn an_angle_in_two_arcs_is_in_their_intersection_whatever_the_turns() {
    let mut dice = Dice::new(6);
    for _ in 0..20_000 {
        let angle = dice.member(Interval::symmetric(PI));
        let mut arc = || {
            let turns = dice.between(-3.0, 3.0).round();
            Interval::new(angle - dice.between(0.0, 3.5), angle + dice.between(0.0, 3.5))
                + Interval::TAU * turns
        };
        let (a, b) = (arc(), arc());
        let both = a.intersect_angles(b).wrapped().inflate(1e-12);
        assert!(
            (angle - both.lo()).rem_euclid(TAU) <= both.width(),
            "{a:?} and {b:?} lost {angle}"
        );
        assert!(both.width() <= a.width().min(b.width()) + 1e-9);
    }
}
