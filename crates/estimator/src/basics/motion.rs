//! How far bounded velocities can carry a robot.

use enclosure::{Arc, Box3, Interval, Polygon};

use super::frames::hull_angles;
use super::world::Dimension;

/// Bounds that hold throughout a stretch of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Motion {
    pub velocity: Box3,
    pub yaw_rate: Interval,
    pub tilt: [Interval; 2],
    pub frame: Frame,
    pub burst: Burst,
}

/// What the horizontal part of a velocity is along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    /// Forward and left.
    Level,
    /// East and north.
    World,
    /// Any way: only its length is known, which is no more than the box's half-width.
    Any,
}

/// How far a pose may stray from what the rates allow, however short the time. It is rounded up to
/// single precision, since every node has one and few use it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Burst([f32; 3]);

impl Burst {
    pub const NONE: Self = Self([0.0; 3]);

    /// Horizontally and vertically in metres, and of yaw in radians.
    pub fn new(sizes: [f64; 3]) -> Self {
        let up = |size: f64, near: f32| if f64::from(near) < size { near.next_up() } else { near };
        Self(sizes.map(|size| up(size, size as f32)))
    }

    pub fn sizes(self) -> [f64; 3] {
        self.0.map(f64::from)
    }

    fn max(self, other: Self) -> Self {
        Self([0, 1, 2].map(|part| self.0[part].max(other.0[part])))
    }
}

/// A change of pose, as seen from the pose that it starts at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Displacement {
    /// From the starting heading to the axes of `offset`, usually half the measured turn. `None`
    /// for the world's axes.
    frame: Option<Interval>,
    /// Whether `frame` holds every heading on the way.
    is_swept: bool,
    offset: Box3,
    /// No heading makes the horizontal offset longer than this.
    reach: f64,
    /// A further horizontal distance, in any direction.
    burst: f64,
    pub turn: Interval,
}

impl Motion {
    /// Rates in the level frame that hold at every instant.
    pub const fn level(velocity: Box3, yaw_rate: Interval, tilt: [Interval; 2]) -> Self {
        Self { velocity, yaw_rate, tilt, frame: Frame::Level, burst: Burst::NONE }
    }

    /// Any motion of a robot that stays level.
    pub fn unknown(dimension: Dimension) -> Self {
        let velocity = dimension.flatten(Box3::ENTIRE);
        Self::level(velocity, Interval::ENTIRE, [Interval::ZERO; 2])
    }

    /// No motion at all, and so no tilt to speak of: it is there to be hulled with others.
    pub const STILL: Self =
        Self::level(Box3([Interval::ZERO; 3]), Interval::ZERO, [Interval::EMPTY; 2]);

    /// Allows every motion that either does.
    pub fn hull(&self, other: &Self) -> Self {
        let frame = match (self.frame, other.frame) {
            (Frame::World, _) | (_, Frame::World) => Frame::World,
            (Frame::Any, Frame::Any) => Frame::Any,
            _ => Frame::Level,
        };
        Self {
            frame,
            burst: self.burst.max(other.burst),
            velocity: self.velocity_in(frame).hull(&other.velocity_in(frame)),
            yaw_rate: self.yaw_rate.hull(other.yaw_rate),
            tilt: [0, 1].map(|axis| hull_angles(self.tilt[axis], other.tilt[axis])),
        }
    }

    /// Whether `other` allows every motion that this does.
    pub fn is_within(&self, other: &Self) -> bool {
        self.frame == other.frame
            && self.burst.max(other.burst) == other.burst
            && self.velocity.is_subset(&other.velocity)
            && self.yaw_rate.is_subset(other.yaw_rate)
    }

    /// Holds the velocity along these axes, whatever the heading.
    pub fn velocity_in(&self, frame: Frame) -> Box3 {
        if self.frame == frame {
            return self.velocity;
        }
        let any_way = Interval::symmetric(self.speed().hi());
        Box3([any_way, any_way, self.velocity[2]])
    }

    /// Holds the horizontal speed.
    #[inline]
    fn speed(&self) -> Interval {
        match self.frame {
            Frame::Any => self.velocity[0].abs(),
            _ => (self.velocity[0].sqr() + self.velocity[1].sqr()).sqrt(),
        }
    }

    /// The robot stays where it is, though it may turn.
    pub fn halted(self) -> Self {
        let burst = Burst([0.0, 0.0, self.burst.0[2]]);
        Self { burst, ..Self::level(Box3::point([0.0; 3]), self.yaw_rate, self.tilt) }
    }

    /// The longest way from the start, by any one point of the path, to the end of so many seconds.
    pub fn travel(&self, seconds: Interval) -> f64 {
        let steady = self.velocity.norm() * seconds.abs();
        let [across, up, _] = self.burst.sizes().map(Interval::point);
        if self.burst == Burst::NONE { steady.hi() } else { (steady + (across + up) * 2.0).hi() }
    }

    /// The displacement over `seconds`; a negative duration runs the motion backward.
    ///
    /// Seen from the heading at mid-step, the measured part of the turn is antisymmetric and moves
    /// the robot sideways by nothing. Only the errors do, and they build up from zero, so they
    /// count for half. That makes the enclosure tight to second order with no trigonometry.
    pub fn over(&self, seconds: Interval) -> Displacement {
        if self.frame != Frame::Level || self.burst != Burst::NONE {
            return self.over_any(seconds);
        }
        let duration = seconds.mag();
        let (rate, rate_error) = centre_and_radius(self.yaw_rate);
        let stray = times(rate_error, duration) + UNDERFLOW;
        let turned = 0.5 * times(rate.abs(), duration) + stray;
        let (mean_sine, mean_size_of_sine) = ((0.5 * stray).min(1.0), (0.5 * turned).min(1.0));
        let lost_cosine = (0.5 * turned * turned).min(2.0) * ROUNDED_UP;

        let [forward, left] = [0, 1].map(|axis| centre_and_radius(self.velocity[axis]));
        let is_still = self.velocity[..2] == [Interval::ZERO; 2];
        let mean = |(own, own_error): (f64, f64), (other, other_error): (f64, f64)| {
            let error = other.abs() * mean_sine + own_error + times(other_error, mean_size_of_sine);
            let rounding = if is_still { 0.0 } else { 8.0 * f64::EPSILON * own.abs() + UNDERFLOW };
            let (radius, least) = (error * ROUNDED_UP + rounding, own - own * lost_cosine);
            Interval::new(own.min(least) - radius, own.max(least) + radius)
        };
        let square = self.velocity[0].mag().powi(2) + self.velocity[1].mag().powi(2);
        let velocity = [mean(forward, left), mean(left, forward), self.velocity[2]];
        Displacement {
            frame: Some(seconds * rate * 0.5),
            offset: Box3(velocity.map(|axis| axis * seconds)),
            reach: times((square + UNDERFLOW).sqrt(), duration) * ROUNDED_UP,
            burst: 0.0,
            is_swept: false,
            turn: self.yaw_rate * seconds,
        }
    }

    /// As [`Self::over`], in any frame and with any burst.
    #[cold]
    fn over_any(&self, seconds: Interval) -> Displacement {
        let [burst, up, wobble] =
            if seconds == Interval::ZERO { [0.0; 3] } else { self.burst.sizes() };
        let widened = |x: Interval, by: f64| if by > 0.0 { x.inflate(by) } else { x };
        let turn = widened(self.yaw_rate * seconds, wobble);
        let mut offset = Box3(self.velocity.0.map(|axis| axis * seconds));
        let frame = match self.frame {
            Frame::World | Frame::Any => None,
            // The mean of a velocity that is turned by any of these angles.
            Frame::Level if wobble > 0.0 => Some(turn.hull(Interval::symmetric(wobble))),
            Frame::Level => {
                let steady = Self { burst: Burst::NONE, ..*self }.over(seconds);
                offset = steady.offset;
                steady.frame
            }
        };
        offset[2] = widened(offset[2], up);
        let reach = (self.speed() * seconds.abs()).hi();
        Displacement { frame, is_swept: wobble > 0.0, offset, reach, burst, turn }
    }
}

/// Covers the few dozen roundings of a sum of products that are not negative.
const ROUNDED_UP: f64 = 1.0 + 32.0 * f64::EPSILON;
/// Covers products that underflow.
const UNDERFLOW: f64 = 1e-280;

/// A point, and how far `x` reaches from it but for one rounding.
#[inline]
fn centre_and_radius(x: Interval) -> (f64, f64) {
    let centre = x.mid();
    (centre, (x.hi() - centre).max(centre - x.lo()))
}

/// The product of two sizes. An infinite one is a limit, so zero times it is zero.
#[inline]
fn times(a: f64, b: f64) -> f64 {
    (a * b).max(0.0)
}

impl Displacement {
    /// The horizontal offsets, in the world's axes, from a start with such a heading.
    #[inline]
    pub fn footprint(&self, yaw: Interval) -> Polygon {
        self.footprint_facing(|frame| yaw + frame)
    }

    /// The same, for a robot whose yaw stays within `facing` on the way.
    pub fn footprint_within(&self, yaw: Interval, facing: Interval) -> Polygon {
        self.footprint_facing(|frame| {
            let both = (yaw + frame).intersect_angles(facing);
            if self.is_swept && !both.is_empty() { both } else { yaw + frame }
        })
    }

    #[inline(always)]
    fn footprint_facing(&self, facing: impl FnOnce(Interval) -> Interval) -> Polygon {
        let [along, across, _] = self.offset.0;
        let steady = match self.frame {
            Some(frame) => Polygon::swept_rectangle(&Arc::new(facing(frame)), along, across),
            None => Polygon::from_box(along, across),
        };
        let steady = steady.intersect(&Polygon::disc(self.reach));
        if self.burst > 0.0 { steady + Polygon::disc(self.burst) } else { steady }
    }

    pub fn rise(&self) -> Interval {
        self.offset[2]
    }

    /// The box of the offsets from a start with such a heading.
    pub fn in_world(&self, yaw: Interval) -> Box3 {
        let footprint = self.footprint(yaw);
        Box3([footprint.x(), footprint.y(), self.rise()])
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn every_path_that_obeys_the_rates_ends_in_the_displacement() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for round in 0..4000 {
            let error = [0.0, 0.01, 0.5][round % 3];
            let [forward, left, rate] = [(); 3].map(|()| {
                let middle = random.random_range(-2.0..2.0) * f64::from(random.random_range(0..2));
                Interval::new(middle - error, middle + error)
            });
            let motion =
                Motion::level(Box3([forward, left, Interval::ZERO]), rate, [Interval::ZERO; 2]);
            let seconds = random.random_range(-1.0..1.0) * [0.1, 4.0][round % 2];
            let start = random.random_range(-3.0..3.0);
            let (mut x, mut y, mut yaw, pieces) = (0.0, 0.0, start, random.random_range(1..4));
            for _ in 0..pieces {
                let [vx, vy, turning] =
                    [forward, left, rate].map(|it| if random.random() { it.lo() } else { it.hi() });
                let time = seconds / f64::from(pieces);
                let half: f64 = turning * time / 2.0;
                let chord = if half == 0.0 { time } else { time * half.sin() / half };
                let (sin, cos) = f64::sin_cos(yaw + half);
                (x, y) = (x + chord * (vx * cos - vy * sin), y + chord * (vx * sin + vy * cos));
                yaw += 2.0 * half;
            }
            let moved = motion.over(Interval::point(seconds));
            let footprint = moved.footprint(Interval::point(start)) + Polygon::disc(1e-14);
            assert!(footprint.may_contain(x, y), "{motion:?} for {seconds} s");
            assert!(moved.turn.inflate(1e-14).contains(yaw - start));
        }
    }

    #[test]
    fn no_time_and_no_speed_move_nothing_however_little_else_is_known() {
        let unknown = Motion::unknown(Dimension::Two);
        for (motion, seconds) in [(unknown, 0.0), (unknown.halted(), 5.0)] {
            assert!(
                motion.over(Interval::point(seconds)).in_world(Interval::TURN).width() < 1e-100
            );
        }
        assert!(!unknown.over(Interval::ONE).in_world(Interval::ZERO).is_bounded());
    }
}
