//! What a beacon's current says of the explorers near it.
//!
//! The law is too steep to linearise. Its inverse is not: a current is read as the range of the one
//! explorer that would cause it, and predicted by a soft minimum of all the explorers' ranges.

use enclosure::Interval;
use nalgebra::Vector3;
use smallvec::SmallVec;

use super::model::{Beacon, BeaconSite};
use super::sense::BeaconReading;
use super::wander::tube;
use crate::basics::{ElectricLaw, Stamp, Trail, World};
use crate::fit::{
    Moment, Noise, Part, Place, Problem, Residual, Terms, Variable, gradient, radius,
};
use crate::kind::Sensors;
use crate::tuning::{BEACON_PLACE_ERROR, NEGLIGIBLE, NOISIEST_CURRENT, SLOPED_SHARE};

/// The currents of all beacons, which share one noise.
pub(crate) struct BeaconTerms(Noise, Vec<CurrentTerm>);

impl BeaconTerms {
    pub(super) fn new<'a>(
        problem: &mut Problem,
        world: &World,
        beacons: &Sensors<Beacon>,
        readings: impl Iterator<Item = (usize, &'a BeaconReading)>,
    ) -> Self {
        // A fixed beacon's place, or else the explorer that serves as the beacon.
        let mut sites = Sensors::default();
        for (number, beacon) in beacons.iter() {
            let site = match beacon.site {
                BeaconSite::Fixed(place) => {
                    Ok(problem.add_place(world.dimension.flatten(place), true))
                }
                BeaconSite::Explorer(carrier) => Err(carrier),
            };
            sites.set(number, (site, std::cell::Cell::new(None)));
        }
        let mut readings = Vec::from_iter(readings);
        readings.sort_by_key(|(_, reading)| reading.stamp);
        let mut team = Snapshot::default();
        let mut baselines = baselines(problem, world, beacons, &readings);
        let terms = readings.into_iter().filter_map(|(beacon, reading)| {
            let own = baselines.get_mut(beacon).filter(|_| reading.current.is_bounded());
            let baseline = own.and_then(Iterator::next).map_or(Interval::ZERO, |sample| sample.1);
            let (site, level) = sites.get(beacon)?;
            let flipped =
                level.replace(Some(reading.level)).is_some_and(|was| was != reading.level);
            // One bit only tells the current as it flips, when it is about the threshold.
            let law =
                world.electric.as_ref().filter(|_| reading.current.is_bounded() || flipped)?;
            term_of((problem, &mut team), law, (reading, baseline), *site)
        });
        let terms = terms.collect();
        Self(problem.add_noise(false), terms)
    }
}

impl Terms for BeaconTerms {
    fn residuals(&self, problem: &Problem, part: Part, sink: &mut impl FnMut(&Residual)) {
        for (_, term) in part.of_shared(&self.1) {
            term.residual(self.0, &problem.variables, sink);
        }
    }
}

/// For each beacon, the baseline of each of its currents, as the enclosures leave it.
fn baselines(
    Problem { chains, variables, .. }: &mut Problem,
    world: &World,
    beacons: &Sensors<Beacon>,
    readings: &[(usize, &BeaconReading)],
) -> Vec<std::vec::IntoIter<(Stamp, Interval)>> {
    let Some((law, declared)) = world.electric.as_ref().zip(world.baseline) else {
        return Vec::new();
    };
    let mut all = vec![Vec::new(); beacons.iter().map(|(number, _)| number + 1).max().unwrap_or(0)];
    for &(number, reading) in readings.iter().filter(|(_, reading)| reading.current.is_bounded()) {
        let Some(beacon) = beacons.get(number) else { continue };
        let mut place = |explorer: usize| {
            let moment = chains[explorer].moment(reading.stamp)?;
            Some(variables[moment.variable].enclosure.position.inflate(moment.offset.norm()))
        };
        let site = match beacon.site {
            BeaconSite::Fixed(site) => Some(world.dimension.flatten(site)),
            BeaconSite::Explorer(carrier) => place(carrier),
        };
        let others =
            (0..world.explorers.len()).filter(|&other| beacon.site != BeaconSite::Explorer(other));
        let distances = others.map(|other| {
            place(other).zip(site).map_or(Interval::NON_NEGATIVE, |(a, b)| a.distance(&b))
        });
        let left =
            distances.fold(reading.current - law.ambient, |left, far| left - law.contribution(far));
        all[number].push((reading.stamp, left));
    }
    for (number, beacon) in beacons.iter() {
        tube(Trail::new(declared, beacon.whole_clock_offset(world)), &mut all[number]);
    }
    all.into_iter().map(Vec::into_iter).collect()
}

/// Each explorer at one time, with its position and the width of its box.
#[derive(Default)]
struct Snapshot {
    stamp: Option<Stamp>,
    places: Vec<(usize, Moment, Vector3<f64>, f64)>,
}

fn term_of(
    (problem, team): (&mut Problem, &mut Snapshot),
    law: &ElectricLaw,
    (reading, baseline): (&BeaconReading, Interval),
    site: Result<Place, usize>,
) -> Option<CurrentTerm> {
    let Problem { chains, variables, .. } = problem;
    let current =
        [reading.current.lo(), reading.current.hi()].into_iter().find(|end| end.is_finite())?;
    let beacon = match site {
        Ok(place) => place,
        Err(carrier) => {
            Place::Sought(chains[carrier].moment(reading.stamp)?.variable, Vector3::zeros())
        }
    };
    let mut term = CurrentTerm::new(law, Interval::point(current) - baseline, beacon)?;
    let (horizon, place) = match beacon {
        Place::Known(place) => (term.horizon(), place),
        Place::Sought(variable, _) => (term.horizon(), variables[variable].position),
    };
    if team.stamp.replace(reading.stamp) != Some(reading.stamp) {
        let places = chains.iter_mut().enumerate().filter_map(|(explorer, chain)| {
            let moment = chain.moment(reading.stamp)?;
            let pose = &variables[moment.variable];
            Some((explorer, moment, pose.position, pose.enclosure.position.width()))
        });
        team.places = places.collect();
    }
    let near = team.places.iter().filter(|&&(explorer, _, position, width)| {
        site.err() != Some(explorer)
            && (position - place).norm_squared() < (horizon + width).powi(2)
    });
    term.explorers.extend(near.map(|(_, moment, ..)| (moment.variable, moment.offset)));
    (!term.explorers.is_empty()).then_some(term)
}

/// One current, as a range.
struct CurrentTerm {
    beacon: Place,
    range: f64,
    bound: f64,
    exponent: f64,
    /// The variables nearest in time of the explorers that matter, each with its offset.
    explorers: Vec<(usize, Vector3<f64>)>,
}

impl CurrentTerm {
    /// `None` for a current so faint that the ambient noise would bias its range.
    fn new(law: &ElectricLaw, current: Interval, beacon: Place) -> Option<Self> {
        let (strength, alpha) = (law.strength(current), law.alpha.abs());
        let (noise, exponent) = (radius(strength) / strength.mid(), law.exponent);
        (strength.lo() > 0.0 && noise < NOISIEST_CURRENT).then(|| {
            let range = (alpha.mid() / strength.mid()).powf(exponent.recip());
            let bound = range / exponent * noise.hypot(radius(alpha) / alpha.mid());
            Self { beacon, range, bound, exponent, explorers: Vec::new() }
        })
    }

    /// Beyond this distance from the beacon an explorer is negligible.
    fn horizon(&self) -> f64 {
        self.range * NEGLIGIBLE.powf(-self.exponent.recip())
    }

    fn residual(&self, noise: Noise, variables: &[Variable], sink: &mut impl FnMut(&Residual)) {
        let (place, carrier) = match self.beacon {
            Place::Known(place) => (place, None),
            Place::Sought(variable, _) => (variables[variable].position, Some(variable)),
        };
        let pull = |&(variable, offset): &(usize, Vector3<f64>)| {
            let away = Moment { offset, ..Moment::at(variable) }.position(variables) - place;
            let square = away.norm_squared().max(1e-12);
            let closeness = match self.exponent {
                3.0 => (square * square.sqrt()).recip(),
                exponent => square.powf(-exponent / 2.0),
            };
            (variable, closeness, away / square)
        };
        let pulls: SmallVec<[_; 4]> = self.explorers.iter().map(pull).collect();
        let total: f64 = pulls.iter().map(|(_, closeness, _)| closeness).sum();
        let range = total.powf(-self.exponent.recip());
        let (mut terms, mut reaction) = (SmallVec::<[_; 4]>::new(), Vector3::zeros());
        for (variable, closeness, direction) in pulls {
            if closeness > SLOPED_SHARE * total {
                let slope = direction * (range * closeness / total);
                terms.push((variable, gradient(slope, 0.0)));
                reaction -= slope;
            }
        }
        terms.extend(carrier.map(|variable| (variable, gradient(reaction, 0.0))));
        // A known beacon is only known to a millimetre or so, however near an explorer comes.
        let bound = self.bound.max(BEACON_PLACE_ERROR);
        sink(&Residual { noise, value: range - self.range, bound, terms: &terms });
    }
}
