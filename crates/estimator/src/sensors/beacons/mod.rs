//! Beacons: robots that listen for the explorers' electric fields, and cannot tell them apart.

mod among;
mod baselines;
mod calibration;
mod epoch;
mod horizon;
mod model;
mod residual;
mod sense;
mod sum_law;
mod team;
mod wander;

use std::ops::Range;

use self::baselines::{Lead, cut};
use self::calibration::propose;
use self::epoch::{Epoch, Network};
pub use self::model::{Beacon, BeaconSite};
use self::residual::BeaconTerms;
pub use self::sense::{BeaconReading, ElectricSense, Isolation};
use crate::basics::{BeaconMethod, Options, Rejection, Solution, Stamp, World};
pub use crate::basics::{ElectricSample, Signal};
use crate::evidence::Evidence;
use crate::fit::Problem;
use crate::kind::{Admitted, Contractor, Fault, Instant, Scope, SensorKind, Sensors};
use crate::timeline::{Series, Timeline, Way};
use crate::tuning::SMALLEST_HOLE;

/// A reading is about every explorer, so it has no node and keeps its own time.
#[derive(Clone, Debug)]
pub(crate) struct Beacons {
    /// `None` if the readings are not to be used.
    network: Option<std::sync::Arc<Network>>,
    epochs: Series<Epoch>,
    /// By beacon; empty without a baseline.
    leads: Vec<Lead>,
    /// The epochs that this sweep has yet to reach.
    ahead: Range<usize>,
    /// Readings before this have left the window.
    horizon: Stamp,
}

impl SensorKind for Beacons {
    const NAME: &'static str = "beacons";
    const QUANTITY: &'static str = "current";
    const LOCATES: bool = true;

    type Model = Beacon;
    type Sample = ElectricSample;
    type Reading = BeaconReading;
    type Terms = BeaconTerms;

    fn validate(world: &World, _: usize, beacon: &Beacon) -> Result<(), String> {
        beacon.validate(world)
    }

    fn owner<'a>(_: &'a World, _: usize, beacon: Option<&'a Beacon>) -> Option<&'a str> {
        Some(&beacon?.name)
    }

    fn check(_: Option<&Beacon>, reading: &BeaconReading) -> Result<(), Rejection> {
        let ordered = 0.0 <= reading.inner_radius && reading.inner_radius <= reading.outer_radius;
        Rejection::unless(
            ordered && !reading.current.is_empty(),
            "the reading's current or radii are out of order",
        )
    }

    fn stage(
        world: &World,
        (_, beacon): (usize, Option<&Beacon>),
        mut samples: Vec<ElectricSample>,
        mut output: impl FnMut(BeaconReading),
    ) -> Result<(), Rejection> {
        let mut sense =
            beacon.and_then(|beacon| beacon.sense(world)).ok_or(Rejection::UnknownSource)?;
        samples.sort_by_key(|sample| sample.stamp);
        samples.iter().try_for_each(|sample| sense.push(sample).map(&mut output))
    }

    fn stamp(reading: &BeaconReading) -> Stamp {
        reading.stamp
    }

    fn new(
        world: &World,
        models: &Sensors<Beacon>,
        options: &Options,
        timeline: &mut Timeline,
    ) -> Self {
        let (mut beacons, mut carries_beacon) =
            (Sensors::default(), vec![false; world.explorers.len()]);
        let mut leads = Vec::new();
        for (number, beacon) in models.iter() {
            if let BeaconSite::Explorer(carrier) = beacon.site {
                carries_beacon[carrier] = true;
            }
            beacons.set(number, (beacon.site, beacon.whole_clock_offset(world)));
            if let Some(baseline) = world.baseline {
                leads.resize(number + 1, Lead::new(baseline, beacon.whole_clock_offset(world)));
            }
        }
        timeline.look_ahead +=
            models.iter().map(|(_, beacon)| beacon.clock_offset).fold(0.0, f64::max);
        let (law, method) =
            (world.electric.clone().filter(|_| !models.is_empty()), options.beacons);
        let quiet_radius =
            law.as_ref().map(|law| ElectricSense::new(law, world.explorers.len()).radii()[0].0);
        let hole =
            quiet_radius.filter(|&radius| radius > SMALLEST_HOLE && method == BeaconMethod::SumLaw);
        timeline.tracks.iter_mut().for_each(|track| track.resolution.hole = hole);
        let law = law.filter(|_| method != BeaconMethod::Ignore);
        let network = law.map(|law| {
            let sense = ElectricSense::new(&law, world.explorers.len());
            let alphas =
                world.explorers.iter().map(|explorer| explorer.alpha.unwrap_or(law.alpha).abs());
            let team = carries_beacon.into_iter().zip(alphas).collect();
            Network { law, sense, method, beacons, team }.into()
        });
        Self { network, leads, epochs: Series::default(), ahead: 0..0, horizon: Stamp::MIN }
    }

    fn admit(
        &mut self,
        _: &mut Scope,
        beacon: usize,
        reading: &BeaconReading,
        _: usize,
    ) -> Admitted {
        if reading.stamp < self.horizon {
            return Err(Rejection::TooLate(self.horizon));
        }
        if self.network.is_some() {
            self.epochs.entry(reading.stamp, Epoch::default).add(
                beacon,
                *reading,
                !self.leads.is_empty(),
            );
        }
        Ok(Some(reading.stamp))
    }

    fn set_aside(
        &mut self,
        scope: &mut Scope,
        beacon: usize,
        reading: &BeaconReading,
        order: usize,
        faults: &[&Fault],
    ) -> Admitted {
        let is_suspect = faults.iter().any(|fault| fault.is_on(Self::stream(beacon)));
        match is_suspect {
            true if self.leads.is_empty() => Ok(None),
            true => self.admit(scope, beacon, &cut(reading.stamp), order),
            false => self.admit(scope, beacon, reading, order),
        }
    }

    fn split_off_before(&mut self, seam: Stamp) -> Self {
        let epochs = self.epochs.take(&(Stamp::MIN..seam));
        Self {
            network: self.network.clone(),
            leads: self.leads.clone(),
            epochs,
            ahead: 0..0,
            horizon: self.horizon,
        }
    }

    fn append(&mut self, stretch: Self, unsettled: Stamp) {
        let at_seam = self.epochs.first_from(unsettled.plus(1e-9))..self.epochs.len();
        at_seam.for_each(|index| self.epochs[index].1.applied = 0);
        self.epochs.extend(stretch.epochs);
    }

    fn terms<'a>(
        problem: &mut Problem,
        world: &World,
        models: &Sensors<Beacon>,
        readings: impl Iterator<Item = (usize, &'a BeaconReading)>,
        _: &Solution,
    ) -> Self::Terms {
        BeaconTerms::new(problem, world, models, readings)
    }

    fn calibrate(
        evidence: &mut Evidence,
        beacons: &Sensors<Beacon>,
        logs: &[(usize, &[ElectricSample])],
    ) {
        let advice = propose(evidence, beacons, logs);
        evidence.advice.extend(advice.into_iter().flatten());
    }
}

impl Contractor for Beacons {
    fn contract(&mut self, scope: &mut Scope, instant: &Instant) {
        let way = scope.sweep.way;
        if self.upcoming(way) == Some(instant.stamp)
            && let Some((index, network)) = way.next(&mut self.ahead).zip(self.network.as_ref())
        {
            self.epochs[index].1.apply(
                scope,
                instant.stamp,
                (network, &mut self.leads),
                Self::stream,
            );
        }
    }

    fn retire(&mut self, _: &mut Scope, _: usize, _: &Range<Stamp>) -> usize {
        0
    }

    fn begin_sweep(&mut self, span: &Range<Stamp>) {
        self.ahead = self.epochs.within(span);
        self.leads.iter_mut().for_each(|lead| lead.swept.known = None);
    }

    fn upcoming(&self, way: Way) -> Option<Stamp> {
        way.next(&mut self.ahead.clone()).map(|index| self.epochs[index].0)
    }

    fn close_window(&mut self, Timeline { tracks, dropped, .. }: &mut Timeline, seconds: f64) {
        let Some(&(newest, _)) = self.epochs.back() else { return };
        let head = tracks.iter().filter_map(|track| track.head).max();
        // Readings wait one more window for odometry that lags, and no odometry waits for them.
        let lagging = head.map_or(newest, |head| head.clamp(newest.plus(-seconds), newest));
        self.horizon = self.horizon.max(lagging.plus(-seconds));
        for &(stamp, ref epoch) in self.epochs.take(&(Stamp::MIN..self.horizon)).iter() {
            if head < Some(stamp) && !tracks.iter().all(|track| track.is_halted_at(stamp)) {
                *dropped += epoch.readings.len();
            } else if let Some(track) = tracks
                .iter_mut()
                .filter(|track| track.lags_at(stamp))
                .max_by_key(|track| track.head)
            {
                track.unused += epoch.readings.len();
            }
        }
    }
}
