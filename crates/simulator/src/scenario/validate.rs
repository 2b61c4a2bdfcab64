//! What a scenario must satisfy beyond its syntax.

use enclosure::Interval;
use estimator::ErrorBound;

use super::*;

const MOST_THINGS: usize = 1_000_000;
const MOST_POSES: f64 = 1e9;
/// No length, time or rate may exceed this.
const LARGEST: f64 = 1e8;

/// A value that cannot be used, and the keys that lead to it.
#[derive(Debug, thiserror::Error)]
#[error("{key}: {cause}")]
pub(crate) struct Flaw {
    pub key: String,
    pub cause: &'static str,
}

type Checked = Result<(), Flaw>;

fn require(holds: bool, key: &str, cause: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(Flaw { key: key.into(), cause }) }
}

fn under(parent: &str, checked: Checked) -> Checked {
    checked.map_err(|flaw| Flaw { key: format!("{parent}.{}", flaw.key), ..flaw })
}

fn positive(key: &str, value: impl Into<Option<f64>>) -> Checked {
    let holds = value.into().is_none_or(|x| (1e-6..=LARGEST).contains(&x));
    require(holds, key, "must be between 1e-6 and 1e8")
}

fn non_negative(key: &str, value: impl Into<Option<f64>>) -> Checked {
    let holds = value.into().is_none_or(|x| (0.0..=LARGEST).contains(&x));
    require(holds, key, "must be between 0 and 1e8")
}

fn finite(key: &str, values: impl IntoIterator<Item = f64>) -> Checked {
    require(values.into_iter().all(|x| x.abs() <= LARGEST), key, "must be within ±1e8")
}

fn points<'a>(key: &str, points: impl IntoIterator<Item = &'a Point>) -> Checked {
    finite(key, points.into_iter().flat_map(|&point| <[f64; 3]>::from(point)))
}

fn interval(key: &str, interval: Interval) -> Checked {
    require(!interval.is_empty(), key, "must be [low, high], with low at most high")?;
    finite(key, [interval.mag()])
}

fn region(key: &str, region: impl Into<Option<Region>>) -> Checked {
    let Some(region) = region.into() else { return Ok(()) };
    let axes = ["x", "y", "z"].into_iter().zip(region.or_height(Interval::ZERO).0);
    under(key, axes.into_iter().try_for_each(|(key, axis)| interval(key, axis)))
}

fn bounds<const N: usize>(bounds: [(&str, Option<Bound>); N]) -> Checked {
    bounds.into_iter().try_for_each(|(key, bound)| {
        let Some(ErrorBound { abs, rel }) = bound.map(ErrorBound::from) else { return Ok(()) };
        positive(key, abs)?;
        require((0.0..1.0).contains(&rel), key, "its `rel` must be at least 0 and below 1")
    })
}

impl Scenario {
    pub(crate) fn validate(&self) -> Checked {
        require(self.version == 1, "version", "this release reads version 1")?;
        require(matches!(self.dimension, 2 | 3), "dimension", "must be 2 or 3")?;
        positive("duration", self.duration)?;
        require((1e-3..=1e4).contains(&self.rate), "rate", "must be between 0.001 and 10000")?;
        points("origin", [&self.origin])?;
        points("object", &self.object)?;
        region("arena", self.arena)?;
        self.walls.iter().try_for_each(|&wall| region("walls", wall))?;
        under("electric", self.electric.as_ref().map_or(Ok(()), Electric::validate))?;
        if let Some(beacons) = &self.beacons {
            require(self.electric.is_some(), "beacons", "need the `electric` law")?;
            under("beacons", beacons.validate(self))?;
        }
        under("landmarks", self.landmarks.as_ref().map_or(Ok(()), |marks| marks.validate(self)))?;
        require(!self.explorers.is_empty(), "explorers", "there must be at least one")?;
        for (index, team) in self.explorers.iter().enumerate() {
            under(&format!("explorers[{index}]"), team.validate(self))?;
        }
        let robots: usize = self.explorers.iter().map(|team| team.count.unwrap_or(1)).sum();
        let poses = self.duration * self.rate * robots as f64;
        require(poses <= MOST_POSES, "duration", "gives more than 1e9 poses")
    }
}

impl Electric {
    fn validate(&self) -> Checked {
        require((0.1..=10.0).contains(&self.exponent), "exponent", "must be between 0.1 and 10")?;
        interval("alpha", self.alpha)?;
        require(!self.alpha.contains(0.0), "alpha", "both ends must have one sign")?;
        interval("ambient", self.ambient)?;
        finite("threshold", [self.threshold])?;
        finite("ladder", self.ladder.iter().copied())?;
        non_negative("hysteresis", self.hysteresis)
    }
}

impl Layout {
    /// How many things it places.
    pub fn count(&self) -> usize {
        let cells = self.grid.iter().copied().reduce(usize::saturating_mul);
        self.at.len().saturating_add(cells.unwrap_or(0))
    }

    fn validate(&self, scenario: &Scenario) -> Checked {
        points("at", &self.at)?;
        region("within", self.within)?;
        non_negative("jitter", self.jitter)?;
        require(self.count() <= MOST_THINGS, "grid", "has more than a million cells")?;
        if self.grid.is_empty() {
            return Ok(());
        }
        let axes = 2..=scenario.dimension;
        require(axes.contains(&self.grid.len()), "grid", "needs one count per axis")?;
        require(self.within.or(scenario.arena).is_some(), "grid", "needs `within`, or an arena")
    }
}

impl Beacons {
    fn validate(&self, scenario: &Scenario) -> Checked {
        under("layout", self.layout.validate(scenario))?;
        non_negative("survey_error", self.survey_error)?;
        non_negative("clock_offset", self.clock_offset)?;
        positive("rate", self.rate)
    }
}

impl Landmarks {
    fn validate(&self, scenario: &Scenario) -> Checked {
        under("layout", self.layout.validate(scenario))?;
        non_negative("survey_error", self.survey_error)?;
        positive("min_separation", self.min_separation)?;
        let true_count = self.at_most.is_none_or(|most| most >= self.layout.count());
        require(true_count, "at_most", "is less than the number of landmarks")
    }
}

impl Team {
    fn validate(&self, scenario: &Scenario) -> Checked {
        let plain = self.name.starts_with(|c: char| c.is_ascii_alphabetic())
            && self.name.len() <= 60
            && self.name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        require(plain, "name", "must be a letter, then at most 59 letters, digits or underscores")?;
        let few = (1..=MOST_THINGS).contains(&self.count.unwrap_or(1));
        require(few, "count", "must be between 1 and a million")?;
        under("path", self.path.validate(scenario))?;
        require((0.0..=0.7).contains(&self.sway), "sway", "must be between 0 and 0.7")?;
        let tilts = self.odometry.error.pitch.or(self.odometry.error.roll).is_some();
        let felt = self.sway == 0.0 || (tilts && scenario.dimension == 3);
        require(felt, "sway", "needs three dimensions and a bound on pitch or roll")?;
        for (key, error) in [("start_error", Some(self.start_error)), ("end_error", self.end_error)]
        {
            non_negative(key, error.and_then(|error| error.position))?;
            non_negative(key, error.and_then(|error| error.yaw))?;
        }
        positive("reach", self.reach)?;
        non_negative("clock_offset", self.clock_offset)?;
        under("odometry", self.odometry.validate(scenario))?;
        under("detections", self.detections.map_or(Ok(()), |sensor| sensor.validate(scenario)))?;
        positive("current_rate", self.current_rate)?;
        positive("becomes_beacon.rate", self.becomes_beacon.map(|halt| halt.rate))?;
        non_negative("becomes_beacon.after", self.becomes_beacon.map(|halt| halt.after))?;
        let lawful = scenario.electric.is_some();
        require(lawful || self.current_rate.is_none(), "current_rate", "needs the `electric` law")?;
        require(
            lawful || self.becomes_beacon.is_none(),
            "becomes_beacon",
            "needs the `electric` law",
        )
    }
}

impl Path {
    fn validate(&self, scenario: &Scenario) -> Checked {
        match *self {
            Self::Wander { speed, within, from } => {
                positive("speed", speed)?;
                region("within", within)?;
                region("from", from)?;
                require(within.or(scenario.arena).is_some(), "kind", "needs `within`, or an arena")
            }
            Self::Route { speed, ref through } => {
                positive("speed", speed)?;
                points("through", through)?;
                require(through.len() >= 2, "through", "needs two places or more")
            }
            Self::Survey { speed, within, lanes } => {
                positive("speed", speed)?;
                region("within", within)?;
                require((2..=MOST_THINGS).contains(&lanes), "lanes", "must be from 2 to a million")
            }
            Self::Cycloid { radius, period, drift_radius, drift_period } => {
                positive("radius", radius)?;
                positive("period", period)?;
                non_negative("drift_radius", drift_radius)?;
                positive("drift_period", drift_period)
            }
        }
    }
}

impl Odometry {
    fn validate(&self, scenario: &Scenario) -> Checked {
        let OdometryError { vx, vy, vz, yaw_rate, yaw, pitch, roll, z } = self.error;
        let rates = [("vx", Some(vx)), ("vy", Some(vy)), ("vz", vz), ("yaw_rate", yaw_rate)];
        under("error", bounds(rates))?;
        under("error", bounds([("yaw", yaw), ("pitch", pitch), ("roll", roll), ("z", z)]))?;
        require(yaw_rate.or(yaw).is_some(), "error", "needs `yaw_rate`, `yaw` or both")?;
        if scenario.dimension == 3 {
            require(vz.is_some(), "error", "needs `vz` in three dimensions")?;
        } else {
            let planar = vz.or(pitch).or(roll).or(z).is_none();
            require(planar, "error", "`vz`, `pitch`, `roll` and `z` need three dimensions")?;
        }
        positive("rate", self.rate)?;
        positive("max_gap", self.max_gap)?;
        positive("max_speed", self.max_speed)?;
        positive("max_tilt_rate", self.max_tilt_rate)
    }
}

impl Detections {
    fn validate(&self, scenario: &Scenario) -> Checked {
        let DetectionError { range, bearing, elevation } = self.error;
        let all = [("range", Some(range)), ("bearing", bearing), ("elevation", elevation)];
        under("error", bounds(all))?;
        positive("rate", self.rate)?;
        positive("max_range", self.max_range)?;
        positive("field_of_view", self.field_of_view)?;
        let Offset { x, y, z, roll, pitch, yaw } = self.offset;
        finite("offset", [x, y, z, roll, pitch, yaw])?;
        if scenario.dimension == 2 {
            require(elevation.is_none(), "error", "`elevation` needs three dimensions")?;
            require([z, roll, pitch] == [0.0; 3], "offset", "has only x, y and yaw in the plane")?;
        }
        let some_true = self.outliers.is_none_or(|budget| budget.at_most < budget.among);
        require(some_true, "outliers", "`at_most` must be less than `in`")
    }
}
