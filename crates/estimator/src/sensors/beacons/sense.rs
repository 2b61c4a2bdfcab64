//! The electric sense: from a current, or one bit of it, to where explorers can be.
//!
//! Following "Multi-Agent Electro-Location and the Among Constraint" (Chabert, Boyer, Demassey),
//! a current below a threshold keeps every explorer outside an inner radius, and one above it
//! puts at least one inside an outer radius. With the exponent k, the threshold T and N explorers,
//! which may all add up, these are
//!
//! ```text
//! inner = (alpha_min / (T - ambient_min))^(1/k)
//! outer = (N alpha_max / (T - hysteresis - ambient_max))^(1/k)
//! ```

use enclosure::Interval;
use serde::{Deserialize, Serialize};

use crate::basics::{Baseline, ElectricLaw, ElectricSample, Rejection, Signal, Stamp, Trail};

/// What one sample of a beacon proves.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BeaconReading {
    /// When it was measured.
    pub stamp: Stamp,
    /// Holds the current, ambient and baseline included. For a one-bit sensor it is a half-line,
    /// without the baseline.
    pub current: Interval,
    /// How many thresholds of the ladder have been passed; zero is quiet.
    pub level: u8,
    /// No explorer is nearer than this, in metres: among with a count of zero. May be zero.
    pub inner_radius: f64,
    /// Some explorer is at most this far: among with a count of one or more. May be infinite.
    pub outer_radius: f64,
}

/// One beacon's thresholding stage. It remembers its level, for the hysteresis.
///
/// ```
/// use enclosure::Interval;
/// use estimator::sensors::beacons::{ElectricSample, ElectricSense, Signal};
/// use estimator::{ElectricLaw, Stamp};
///
/// let (alpha, ambient) = (Interval::new(0.8, 1.2), Interval::new(-0.5, 0.5));
/// let law = ElectricLaw { exponent: 3.0, alpha, ambient, thresholds: vec![12.0], hysteresis: 0.0 };
/// let mut sense = ElectricSense::new(&law, 3);
/// let quiet = sense.push(&ElectricSample { stamp: Stamp(0), signal: Signal::Current(1.0) })?;
/// assert!((quiet.inner_radius - 0.4).abs() < 1e-9);
/// # Ok::<(), estimator::Rejection>(())
/// ```
#[derive(Clone, Debug)]
pub struct ElectricSense {
    law: ElectricLaw,
    explorers: usize,
    /// The thresholds, oriented and ascending.
    ladder: Vec<f64>,
    /// The inner and outer radius of each level.
    radii: Vec<(f64, f64)>,
    level: usize,
    baseline: Option<Trail>,
}

impl ElectricSense {
    /// For a beacon among this many explorers, all of which may add to its current.
    pub fn new(law: &ElectricLaw, explorers: usize) -> Self {
        let mut ladder: Vec<f64> =
            law.thresholds.iter().map(|&t| law.oriented(Interval::point(t)).lo()).collect();
        ladder.sort_by(f64::total_cmp);
        let mut sense = Self {
            law: law.clone(),
            explorers,
            ladder,
            radii: Vec::new(),
            level: 0,
            baseline: None,
        };
        sense.radii = (0..=sense.ladder.len())
            .map(|level| {
                let below = level.checked_sub(1).map(|rung| sense.ladder[rung]);
                sense.radii_of(sense.band(below, sense.ladder.get(level).copied()))
            })
            .collect();
        sense
    }

    /// With thresholds above this baseline, for a beacon with this `clock_offset`.
    ///
    /// Explorers move a current one way only, so the samples alone bound one side of the baseline.
    /// That proves when someone is near. That nobody is takes the solver, which knows their places.
    pub fn with_baseline(self, baseline: Option<Baseline>, clock_offset: f64) -> Self {
        Self { baseline: baseline.map(|declared| Trail::new(declared, clock_offset)), ..self }
    }

    /// The inner and outer radius of each level, from the quiet one up.
    pub fn radii(&self) -> &[(f64, f64)] {
        &self.radii
    }

    /// What a sample proves. Samples may come in any order: the hysteresis only picks among
    /// levels that are all true of the sample.
    pub fn push(&mut self, sample: &ElectricSample) -> Result<BeaconReading, Rejection> {
        let (current, level, (inner_radius, outer_radius)) = match sample.signal {
            Signal::Current(current) if !current.is_finite() => {
                return Err(Rejection::Invalid("the current is not a finite number"));
            }
            Signal::Current(current) => {
                let (current, law) = (Interval::point(current), &self.law);
                let above = self.baseline.as_mut().map_or(current, |trail| {
                    let anyone = law.alpha * Interval::NON_NEGATIVE;
                    let current = current.widen_ulp();
                    current - trail.follow(sample.stamp, current - law.ambient - anyone)
                });
                let oriented = law.oriented(above);
                let held = self.passed(oriented.lo(), law.hysteresis);
                self.level = self.level.min(held).max(self.passed(oriented.lo(), 0.0));
                let inner = self.radii[self.level.max(self.passed(oriented.hi(), 0.0))].0;
                (current.widen_ulp(), self.level, (inner, self.radii[self.level].1))
            }
            Signal::Detected(above) => {
                let first = self.law.thresholds.first();
                let &threshold =
                    first.ok_or(Rejection::Invalid("a one-bit sample needs a threshold"))?;
                let rung = Some(self.law.oriented(Interval::point(threshold)).lo());
                let near = above != self.law.insulates();
                let current = if near { self.band(rung, None) } else { self.band(None, rung) };
                let known = (self.ladder.len() == 1).then(|| self.radii[usize::from(near)]);
                (current, usize::from(near), known.unwrap_or_else(|| self.radii_of(current)))
            }
        };
        let level = u8::try_from(level).unwrap_or(u8::MAX);
        Ok(BeaconReading { stamp: sample.stamp, current, level, inner_radius, outer_radius })
    }

    /// The reading of a current, without a baseline that is in this interval.
    pub(super) fn less(&self, reading: &BeaconReading, baseline: Interval) -> BeaconReading {
        let current = reading.current - baseline;
        let oriented = self.law.oriented(current);
        let [least, most] = [oriented.lo(), oriented.hi()].map(|end| self.passed(end, 0.0));
        let (inner_radius, outer_radius) = (self.radii[most].0, self.radii[least].1);
        BeaconReading { current, inner_radius, outer_radius, ..*reading }
    }

    /// How many rungs an oriented current is above, or less than `slack` below.
    fn passed(&self, current: f64, slack: f64) -> usize {
        self.ladder.partition_point(|&rung| current > rung - slack)
    }

    /// The currents of a level between two rungs. It is held below the lower by the hysteresis.
    fn band(&self, below: Option<f64>, above: Option<f64>) -> Interval {
        let read = |x: f64| Interval::point(x).widen_ulp();
        let lo =
            below.map_or(f64::NEG_INFINITY, |rung| (read(rung) - read(self.law.hysteresis)).lo());
        self.law.oriented(Interval::new(lo, above.map_or(f64::INFINITY, |rung| read(rung).hi())))
    }

    fn radii_of(&self, current: Interval) -> (f64, f64) {
        let strength = self.law.strength(current);
        // One explorer adds no more than all of them, and the strongest adds at least its share.
        let share = (strength / self.explorers.max(1) as f64).lo();
        let distances =
            self.law.distances_at(self.law.closeness_for(Interval::new(share, strength.hi())));
        if distances.is_empty() {
            (f64::MAX, f64::INFINITY)
        } else {
            (distances.lo(), distances.hi())
        }
    }
}

/// Tells when a robot has moved far enough from the others to halt and serve as a beacon.
#[derive(Clone, Debug)]
pub struct Isolation {
    law: ElectricLaw,
    dwell: f64,
    quiet_since: Option<Stamp>,
    /// The baseline as all samples bound it, and as those since then do if nobody is near.
    baseline: Option<[Trail; 2]>,
}

impl Isolation {
    /// Isolated means nothing but the ambient current for `dwell` seconds.
    pub fn new(law: &ElectricLaw, dwell: f64) -> Self {
        Self { law: law.clone(), dwell, quiet_since: None, baseline: None }
    }

    /// The current must then be as steady as a baseline, and no stronger than it has been. A robot
    /// that has always had a neighbour at one distance cannot tell.
    pub fn with_baseline(self, baseline: Option<Baseline>) -> Self {
        Self { baseline: baseline.map(|declared| [Trail::new(declared, 0.0); 2]), ..self }
    }

    /// Whether the robot is isolated at this sample. A one-bit sensor can only tell that it is quiet.
    pub fn push(&mut self, sample: &ElectricSample) -> bool {
        let quiet = match sample.signal {
            Signal::Current(current) => match &mut self.baseline {
                None => self.law.ambient.contains(current),
                Some([proven, steady]) => {
                    let left = Interval::point(current) - self.law.ambient;
                    let anyone = self.law.alpha * Interval::NON_NEGATIVE;
                    let left = left.intersect(proven.follow(sample.stamp, left - anyone));
                    steady.learn(sample.stamp, left).is_some()
                }
            },
            Signal::Detected(above) => above == self.law.insulates(),
        };
        self.quiet_since = quiet.then(|| self.quiet_since.unwrap_or(sample.stamp));
        self.quiet_since.is_some_and(|since| sample.stamp.seconds_since(since) >= self.dwell)
    }
}
