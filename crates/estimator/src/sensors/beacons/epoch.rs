//! The readings of one instant, which narrow all the explorers together.

use enclosure::{Box3, Interval};

use super::among::apply_among;
use super::baselines::{Lead, Level, cut};
use super::horizon::{Horizon, is_any_near};
use super::model::BeaconSite;
use super::sense::{BeaconReading, ElectricSense};
use super::sum_law::{added_by, apply_sum_law};
use super::team::{SitedReading, Unexplained, Whereabouts};
use crate::basics::{BeaconMethod, ElectricLaw, Stamp, Stream, Unit};
use crate::kind::{Blame, Miss, Scope, Sensors};
use crate::timeline::{Tick, Timeline};
use crate::tuning::{BEACON_GAIN, SMALL_TEAM};

#[derive(Clone, Debug, Default)]
pub(super) struct Epoch {
    /// By beacon.
    pub readings: Vec<(usize, BeaconReading)>,
    pub applied: Tick,
    /// One for each reading, if there is a baseline.
    levels: Vec<Level>,
    /// In a large team: the size of each explorer's set when the readings near it were last applied.
    sizes: Vec<f32>,
}

/// What is declared of the beacons, as their contractor needs it.
#[derive(Debug)]
pub(super) struct Network {
    pub law: ElectricLaw,
    pub sense: ElectricSense,
    pub method: BeaconMethod,
    /// Each beacon's site, and the largest error of its stamps.
    pub beacons: Sensors<(BeaconSite, f64)>,
    /// Per explorer: whether it carries a beacon, and the size of its alpha.
    pub team: Vec<(bool, Interval)>,
}

impl Epoch {
    /// Takes a reading, unless it is here already.
    pub fn add(&mut self, beacon: usize, reading: BeaconReading, has_baseline: bool) {
        let place = self.readings.partition_point(|(other, _)| *other <= beacon);
        let mut own = self.readings[..place].iter().rev().take_while(|(other, _)| *other == beacon);
        if !own.any(|(_, known)| *known == reading) {
            self.readings.insert(place, (beacon, reading));
            if has_baseline {
                self.levels.insert(place, Level::UNKNOWN);
            }
            self.applied = 0;
        }
    }

    /// Narrows the explorers, unless none has changed since the last time. A reading that nothing
    /// explains is taken out, and its beacon is named by `stream`. `leads` has one for each beacon,
    /// or none without a baseline.
    pub fn apply(
        &mut self,
        scope: &mut Scope,
        stamp: Stamp,
        (network, leads): (&Network, &mut [Lead]),
        stream: fn(usize) -> Stream,
    ) {
        let timeline = &mut *scope.timeline;
        let clocks = self.readings.iter().filter_map(|(beacon, _)| network.beacons.get(*beacon));
        let clock = clocks.map(|(_, clock)| *clock).fold(0.0, f64::max);
        let mut team = Vec::from_iter(network.team.iter().enumerate().map(|(explorer, &own)| {
            Whereabouts::of(timeline, explorer, (stamp, clock), scope.sweep.way, own)
        }));
        let mut unexplained = self.receive_baselines(stamp, leads, &team);
        let mut nodes = team.iter().filter_map(|robot| robot.node);
        let is_due = nodes.any(|id| timeline[id].touched >= self.applied)
            || self.levels.iter().any(|level| level.has_gained(network.law.ambient));
        if is_due && unexplained.is_empty() {
            let mut readings = self.sited(timeline, (network, leads), &team);
            // In a large team some explorer has nearly always changed, but few beacons are near it.
            if leads.is_empty() && team.len() > SMALL_TEAM {
                let changed = self.take_changed(timeline, &team);
                if changed.len() < team.len() {
                    readings.retain(|sited| is_any_near(&network.law, sited, &changed));
                }
            }
            unexplained = narrow(timeline, network, (&readings, clock), &mut team);
            self.levels.iter_mut().for_each(Level::mark_used);
            if unexplained.is_empty() && !leads.is_empty() {
                let learn = |sited| self.learn(timeline, (&network.law, leads), sited, &team).err();
                unexplained.extend(readings.iter().filter_map(learn));
            }
            self.applied = timeline.tick();
        }
        for Unexplained { slot, suspect, excess, unit } in unexplained.into_iter().rev() {
            let stream = stream(self.readings[slot].0);
            match self.levels.get_mut(slot) {
                Some(level) => (self.readings[slot].1, *level) = (cut(stamp), Level::UNKNOWN),
                None => _ = self.readings.remove(slot),
            }
            scope
                .misses
                .extend(suspect.map(|id| Miss::new(stream, id, (excess, unit), Blame::Team)));
        }
        for ((beacon, _), level) in self.readings.iter().zip(&self.levels) {
            leads[*beacon].pass(stamp, level.range);
        }
    }

    /// The explorers whose sets have changed much since they last counted as changed here.
    fn take_changed(&mut self, timeline: &Timeline, team: &[Whereabouts]) -> Vec<Box3> {
        if self.applied == 0 {
            self.sizes = vec![f32::NAN; team.len()];
        }
        let changed = team.iter().zip(&mut self.sizes).filter_map(|(robot, known)| {
            let size = robot.node.map_or(f32::INFINITY, |id| timeline[id].size() as f32);
            let is_same = ((1.0 - BEACON_GAIN) * *known..=*known).contains(&size);
            (!is_same).then(|| {
                *known = size;
                robot.bounds
            })
        });
        changed.collect()
    }

    /// Narrows each baseline by what the sweep has brought.
    fn receive_baselines(
        &mut self,
        stamp: Stamp,
        leads: &mut [Lead],
        team: &[Whereabouts],
    ) -> Vec<Unexplained> {
        let levels = self.readings.iter().zip(&mut self.levels).enumerate();
        let uncut = levels.filter(|(_, ((_, reading), _))| *reading != cut(stamp));
        let each = uncut.filter_map(|(slot, ((beacon, _), level))| {
            narrow_level(level, leads[*beacon].at(stamp), slot, team).err()
        });
        each.collect()
    }

    /// Narrows the baseline of a current to what the explorers leave for it.
    fn learn(
        &mut self,
        timeline: &Timeline,
        (law, leads): (&ElectricLaw, &[Lead]),
        sited: &SitedReading,
        team: &[Whereabouts],
    ) -> Result<(), Unexplained> {
        let (beacon, BeaconReading { current, .. }) = self.readings[sited.slot];
        if !current.is_bounded() {
            return Ok(());
        }
        let left = current - law.ambient - added_by(timeline, law, sited, team);
        narrow_level(
            &mut self.levels[sited.slot],
            leads[beacon].swept.blurred(left),
            sited.slot,
            team,
        )
    }

    /// The readings of the beacons that serve: the fixed ones, and explorers that have halted.
    fn sited(
        &self,
        timeline: &Timeline,
        (network, leads): (&Network, &[Lead]),
        team: &[Whereabouts],
    ) -> Vec<SitedReading> {
        let sited = |(slot, &(beacon, reading)): (usize, &(usize, BeaconReading))| {
            let (site, carrier) = match network.beacons.get(beacon)?.0 {
                BeaconSite::Fixed(site) => (timeline.dimension.flatten(site), None),
                BeaconSite::Explorer(carrier)
                    if timeline.tracks[carrier].is_halted_at(reading.stamp) =>
                {
                    (team[carrier].bounds, Some(carrier))
                }
                BeaconSite::Explorer(_) => return None,
            };
            // A bit is above the baseline already.
            let reading = match self.levels.get(slot).filter(|_| reading.current.is_bounded()) {
                Some(level) => {
                    network.sense.less(&reading, leads[beacon].swept.blurred(level.range))
                }
                None => reading,
            };
            Some(SitedReading { slot, reading, site, carrier })
        };
        self.readings.iter().enumerate().filter_map(sited).collect()
    }
}

/// By the readings of one stamp, whose clocks may be off by so many seconds.
fn narrow(
    timeline: &mut Timeline,
    Network { law, method, .. }: &Network,
    (readings, clock): (&[SitedReading], f64),
    team: &mut [Whereabouts],
) -> Vec<Unexplained> {
    let mut unexplained = Vec::new();
    if *method == BeaconMethod::SumLaw {
        let horizon = Horizon::of(team);
        let apply = |one| apply_sum_law(timeline, law, one, (team, horizon.as_ref())).err();
        unexplained.extend(readings.iter().filter_map(apply));
    }
    // The sum law does all that one among constraint can; two active beacons add matching.
    let active = readings.iter().filter(|one| one.reading.outer_radius.is_finite()).count();
    if unexplained.is_empty() && (*method != BeaconMethod::SumLaw || active > 1) {
        // Readings by clocks that may differ are not of one instant, whatever their stamps.
        let together = if clock > 0.0 { 1 } else { readings.len().max(1) };
        let apply = |some| apply_among(timeline, *method, some, team).err();
        unexplained.extend(readings.chunks(together).filter_map(apply));
    }
    unexplained
}

fn narrow_level(
    level: &mut Level,
    to: Interval,
    slot: usize,
    team: &[Whereabouts],
) -> Result<(), Unexplained> {
    let both = level.range.intersect(to);
    if both.is_empty() {
        let (suspect, gap) = (team.iter().find_map(|robot| robot.node), level.range - to);
        let excess = if gap.is_empty() { 0.0 } else { gap.mig() };
        return Err(Unexplained { slot, suspect, excess, unit: Unit::Current });
    }
    level.range = both;
    Ok(())
}
