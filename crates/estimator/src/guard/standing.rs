//! The verdict on one box, and how it fades with time.

use enclosure::{Box3, Interval};

use super::clearance::depth_inside;
use crate::basics::{PoseEstimate, Rule, Zone};

/// What a set proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safety {
    /// Every point of the set keeps the rule.
    Safe,
    /// Some may keep it, and some may not.
    Unsure,
    /// Every point of the set breaks it.
    Breached,
}

impl Safety {
    /// As files write it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Unsure => "unsure",
            Self::Breached => "breached",
        }
    }
}

/// A verdict, with the distance that the explorer must move before the verdict can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Standing(f64);

impl Standing {
    /// Nothing is proven.
    pub const UNSURE: Self = Self(0.0);

    /// Of an explorer that is somewhere in `place`.
    pub fn of(zone: &Zone, place: &Box3) -> Self {
        let plan = [place[0], place[1]];
        Self(match &zone.rule {
            _ if place.is_empty() => 0.0,
            Rule::Depth(limits) => depth_between(limits.widen_ulp(), *limits, -place[2]),
            _ if !plan.iter().all(|axis| axis.is_bounded()) => 0.0,
            Rule::KeepIn(corners) => depth_inside(corners, plan),
            Rule::KeepOut(corners) => -depth_inside(corners, plan),
        })
    }

    /// As [`Self::of`], but unsure of a pose that has no guarantee.
    pub fn of_pose(zone: &Zone, pose: &PoseEstimate) -> Self {
        if pose.guaranteed { Self::of(zone, &pose.enclosure.position) } else { Self::UNSURE }
    }

    /// The verdict.
    pub fn safety(self) -> Safety {
        match self.0 {
            0.0 => Safety::Unsure,
            0.0.. => Safety::Safe,
            _ => Safety::Breached,
        }
    }

    /// The explorer is at least this many metres from the limit, on the side that the verdict says.
    pub fn margin(self) -> f64 {
        self.0.abs()
    }

    /// What is left of it once the explorer may have moved so many metres.
    pub fn after(self, metres: f64) -> Self {
        Self((self.margin() - metres).next_down().max(0.0).copysign(self.0))
    }

    /// For at least so many seconds, an explorer with this top speed stays safe. Zero unless it is.
    pub fn seconds_at(self, speed: f64) -> f64 {
        if self.0 > 0.0 { (self.0 / speed.next_up()).next_down().max(0.0) } else { 0.0 }
    }
}

/// As for a polygon. `outer` holds the limits as they were written, which `limits` rounds.
fn depth_between(outer: Interval, limits: Interval, depth: Interval) -> f64 {
    let room = |low: f64, high: f64| match low == f64::NEG_INFINITY || high == f64::INFINITY {
        true => f64::INFINITY,
        false => (high - low).next_down(),
    };
    let inner = |limit: f64, inward: f64| match limit.is_finite() {
        true => limit + inward * 4.0 * f64::EPSILON * limit.abs(),
        false => limit,
    };
    let (top, bottom) = (inner(limits.lo(), 1.0), inner(limits.hi(), -1.0));
    let inside = room(top, depth.lo()).min(room(depth.hi(), bottom));
    let outside = (outer.lo() - depth.hi()).max(depth.lo() - outer.hi()).next_down();
    if inside > 0.0 { inside } else { -outside.max(0.0) }
}
