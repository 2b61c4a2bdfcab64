//! From a detector's own frame to the robot's level frame. In the plane, z is dropped last.

use std::f64::consts::FRAC_PI_2;

use enclosure::{Arc, Box3, Interval, Polygon};

use super::model::Detector;
use super::ray::{Ray, Viewpoint};
use super::stored::StoredDetection;
use crate::basics::{
    Dimension, ErrorBound, Frame, Motion, Mount, hull_angles, levelled, rotated, wrap,
};
use crate::sets::{Cell, PoseSet, Region};
use crate::timeline::Track;

const UPRIGHT: Interval = Interval::symmetric(Interval::HALF_PI.hi());

/// A detector at one node.
#[derive(Clone, Copy, Debug)]
pub(super) struct MountedDetector<'a> {
    pub model: &'a Detector,
    mount: Mount,
    dimension: Dimension,
    tilt: [Interval; 2],
    /// Its place in the node's level frame.
    offset: Box3,
    /// Its direction and distance from the robot as seen from above, if that is all but a point.
    arm: Option<(Arc, Interval)>,
    /// How far the robot turns from the node to a detection, if time passes between them.
    turn: Option<Interval>,
}

/// Unit vectors in the level frame.
#[derive(Clone, Copy)]
struct Direction {
    bearing: Interval,
    /// Their length as seen from above.
    level: Interval,
    up: Interval,
}

impl<'a> MountedDetector<'a> {
    /// As it sat for this detection.
    pub fn of(model: &'a Detector, seen: &StoredDetection, track: &Track, index: usize) -> Self {
        let mount = *seen.mount().unwrap_or(&model.mount);
        let (dimension, delay) = (track.dimension, track.measurement_delay(index));
        let tilt = delay.map_or(track.nodes[index].tilt, |(motion, _)| motion.tilt);
        let offset = Box3(mount.offset.map(|axis| Interval::point(axis).widen_ulp()));
        let mut offset = dimension.flatten(levelled(offset, tilt));
        let moved = delay.map(|(motion, seconds)| off_the_world_s_axes(motion).over(seconds));
        if let Some(moved) = &moved {
            let lever = rotated(offset, [Interval::ZERO, Interval::ZERO, moved.turn]);
            offset = dimension.flatten(moved.in_world(Interval::ZERO) + lever);
        }
        let (arm, turn) = (arm_to(&offset), moved.map(|moved| moved.turn));
        Self { model, mount, dimension, tilt, offset, arm, turn }
    }

    /// Whether detections that share a stamp may have been made from different places.
    pub fn is_delayed(&self) -> bool {
        self.turn.is_some()
    }

    /// `None` for a range that no distance has.
    pub fn ray(&self, detection: &StoredDetection) -> Option<Ray> {
        let (range, bearing, elevation) = detection.measured;
        let range = self.model.range.enclose_derived(range).intersect(Interval::NON_NEGATIVE);
        if range.is_empty() {
            return None;
        }
        let angle = |bound: Option<ErrorBound>, measured| Some(bound?.enclose_derived(measured?));
        let bearing = angle(self.model.bearing, bearing);
        let direction = match (angle(self.model.elevation, elevation), self.dimension) {
            (Some(up), _) => self.direction(bearing.unwrap_or(Interval::TURN), as_elevation(up)),
            (None, Dimension::Three) => self.direction(bearing.unwrap_or(Interval::TURN), UPRIGHT),
            (None, Dimension::Two) => return Some(self.planar_ray(detection, range, bearing)),
        };
        let level_range = (range * direction.level).intersect(Interval::new(0.0, range.hi()));
        Some(match self.dimension {
            Dimension::Two => self.flat(level_range, direction.bearing),
            Dimension::Three => Ray {
                range,
                rise: range * direction.up,
                ..self.flat(level_range, direction.bearing)
            },
        })
    }

    /// In the plane, for a detection with no bounded elevation.
    #[inline]
    fn planar_ray(
        &self,
        detection: &StoredDetection,
        range: Interval,
        bearing: Option<Interval>,
    ) -> Ray {
        match (bearing, detection.measured.2) {
            _ if self.is_upright() => {
                self.flat(range, bearing.unwrap_or(Interval::TURN) + self.mount()[2])
            }
            (_, Some(elevation)) => self.point_ray(detection, range, bearing, elevation),
            (Some(bearing), None) => self.tilted_ray(range, bearing),
            (None, None) => self.flat(range, Interval::TURN),
        }
    }

    /// A tilted sensor sees something at its own height, or, like a laser that hits a post,
    /// something in its own plane. This allows both, and all between. It also allows a bearing
    /// that its driver has levelled already.
    fn tilted_ray(&self, range: Interval, bearing: Interval) -> Ray {
        let in_own_plane = self.direction(bearing, Interval::ZERO);
        let axis = self.direction(Interval::ZERO, Interval::HALF_PI).up;
        let to_own_height = match axis.contains(0.0) {
            true => UPRIGHT,
            false => (-in_own_plane.up / axis).atan2(Interval::ONE),
        };
        let measured = self.direction(bearing, to_own_height.hull(Interval::ZERO)).bearing;
        let bearing =
            self.levelled_bearing(bearing).map_or(measured, |it| hull_angles(measured, it));
        let nearest = (range * in_own_plane.level).lo().max(0.0);
        self.flat(Interval::new(nearest.min(range.lo()), range.hi()), bearing)
    }

    /// A bearing as if nothing were tilted, unless the robot or the sensor may lie on its side.
    fn levelled_bearing(&self, bearing: Interval) -> Option<Interval> {
        let mounted = Self { tilt: [Interval::ZERO; 2], ..*self };
        let up = mounted.direction(Interval::ZERO, Interval::HALF_PI).up;
        let ahead = mounted.direction(Interval::ZERO, Interval::ZERO).bearing;
        let is_upright = self.tilt.iter().all(|angle| angle.cos().hi() > 0.0) && !up.contains(0.0);
        is_upright.then(|| if up.lo() > 0.0 { ahead + bearing } else { ahead - bearing })
    }

    /// A point measured in space. Its bounds hold in the sensor's frame, or as seen from above.
    fn point_ray(
        &self,
        detection: &StoredDetection,
        range: Interval,
        bearing: Option<Interval>,
        up: f64,
    ) -> Ray {
        let (measured_range, measured_bearing, _) = detection.measured;
        let exact = |angle: f64| ErrorBound::default().enclose_derived(angle);
        let point = self.direction(measured_bearing.map_or(Interval::TURN, exact), exact(up));
        let in_sensor = self.direction(bearing.unwrap_or(Interval::TURN), exact(up));

        let error = self.model.range.enclose_derived(measured_range) - measured_range;
        let level_range = (point.level * measured_range + error).hull(range * in_sensor.level);
        let from_above = self.model.bearing.map_or(Interval::TURN, |bound| {
            let size = wrap(point.bearing.mid()).abs().max(measured_bearing.map_or(0.0, f64::abs));
            point.bearing + (bound.enclose_derived(size) - size)
        });
        let level_range = level_range.intersect(Interval::NON_NEGATIVE);
        self.flat(level_range, hull_angles(from_above, in_sensor.bearing))
    }

    #[inline]
    fn flat(&self, range: Interval, bearing: Interval) -> Ray {
        let bearing = Arc::new(self.turn.map_or(bearing, |turn| bearing + turn));
        Ray { range, level_range: range, rise: Interval::ZERO, bearing }
    }

    #[inline]
    fn mount(&self) -> [Interval; 3] {
        self.mount.rotation.map(|angle| Interval::point(angle).widen_ulp())
    }

    #[inline]
    fn is_upright(&self) -> bool {
        self.mount.rotation[..2] == [0.0; 2] && self.tilt == [Interval::ZERO; 2]
    }

    /// The directions with this bearing and elevation in the sensor's frame.
    fn direction(&self, bearing: Interval, elevation: Interval) -> Direction {
        let ([roll, pitch, yaw], (up, level)) = (self.mount(), elevation.sin_cos());
        if self.is_upright() && elevation.is_subset(UPRIGHT) {
            return Direction { bearing: bearing + yaw, level, up };
        }
        // A turn about the vertical is added to the bearing, which unlike a box loses nothing by it.
        let (first, between, last) = match (self.tilt == [Interval::ZERO; 2], [roll, pitch]) {
            (true, _) => (Interval::ZERO, Interval::ZERO, yaw),
            (false, [Interval::ZERO, Interval::ZERO]) => (yaw, Interval::ZERO, Interval::ZERO),
            (false, _) => (Interval::ZERO, yaw, Interval::ZERO),
        };
        let (sin, cos) = (bearing + first).sin_cos();
        let in_body = rotated(Box3([level * cos, level * sin, up]), [roll, pitch, between]);
        let [x, y, z] = levelled(in_body, self.tilt).0;
        let up = z.intersect(Interval::symmetric(1.0));
        let level = (x.sqr() + y.sqr()).sqrt().intersect((-up.sqr() + 1.0).sqrt());
        Direction { bearing: Interval::angle_of(x, y) + last, level, up }
    }

    #[inline]
    pub fn viewpoint(&self, cell: &Cell) -> Viewpoint {
        let heading = Arc::new(cell.yaw);
        let [forward, left, up] = self.offset.0;
        let footprint = match &self.arm {
            Some((direction, length)) => Polygon::sector(&heading.plus(direction), *length),
            None if [forward, left] == [Interval::ZERO; 2] => Polygon::ORIGIN,
            None => Polygon::swept_rectangle(&heading, forward, left),
        };
        let lever = Region { footprint, z: up };
        Viewpoint { heading, lever, place: cell.region + lever }
    }

    pub fn viewpoints(&self, set: &PoseSet) -> Vec<Viewpoint> {
        set.cells.iter().map(|cell| self.viewpoint(cell)).collect()
    }
}

/// A sector is much less work than a swept rectangle. Its own slack, 2^-40 of its length, covers an
/// offset that is only a few roundings wide.
fn arm_to(&Box3([forward, left, _]): &Box3) -> Option<(Arc, Interval)> {
    let (x, y) = (forward.mid(), left.mid());
    let length = (x * x + y * y).sqrt();
    let is_point = forward.width() + left.width() <= 64.0 * f64::EPSILON * length;
    (is_point && (1e-9..1e9).contains(&length))
        .then(|| (Arc::toward(x, y), Interval::point(length)))
}

/// The offset of a sensor turns with the heading, and a velocity along the world's axes does not.
#[inline]
fn off_the_world_s_axes(motion: Motion) -> Motion {
    match motion.frame {
        Frame::World => {
            Motion { velocity: motion.velocity_in(Frame::Any), frame: Frame::Any, ..motion }
        }
        Frame::Level | Frame::Any => motion,
    }
}

/// An elevation is modulo a turn too. One that was measured past the vertical may truly be there.
fn as_elevation(angles: Interval) -> Interval {
    let angles = angles.wrapped();
    if angles.mid().abs() <= FRAC_PI_2 && angles.width() < Interval::PI.lo() {
        angles.intersect(UPRIGHT)
    } else {
        angles
    }
}
