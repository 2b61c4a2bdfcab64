//! The contractor of the electric law itself: `current - ambient = Σ alpha / distance^k`.
//!
//! What the other explorers cannot account for, this one must, and that bounds its distance on
//! both sides. A threshold throws most of this away.

use enclosure::{Box3, Interval};
use smallvec::SmallVec;

use super::horizon::Horizon;
use super::team::{SitedReading, Unexplained, Whereabouts};
use crate::basics::{ElectricLaw, Unit};
use crate::sets::Region;
use crate::timeline::Timeline;
use crate::tuning::WORTH_A_CLOSER_LOOK;

pub(super) fn apply_sum_law(
    timeline: &mut Timeline,
    law: &ElectricLaw,
    sited: &SitedReading,
    (team, horizon): (&mut [Whereabouts], Option<&Horizon>),
) -> Result<(), Unexplained> {
    let strength = law.strength(sited.reading.current);
    let scale = if strength.hi().is_finite() { strength.hi() } else { strength.lo() };
    let (near, far) = match horizon {
        Some(horizon) => horizon.split(law, &sited.site, strength.width().min(scale.abs())),
        None => ((0..team.len()).collect(), Interval::ZERO),
    };
    if is_uneventful(law, strength, far, &sited.site, near.iter().map(|&index| &team[index])) {
        return Ok(());
    }
    let closeness: SmallVec<[Interval; 16]> = (near.iter())
        .map(|&explorer| match sited.carrier == Some(explorer) {
            true => Interval::ZERO,
            false => closeness_of(
                timeline,
                law,
                &team[explorer],
                &sited.site,
                WORTH_A_CLOSER_LOOK * scale,
            ),
        })
        .collect();
    let adds = |place: usize, team: &[Whereabouts]| {
        let share = team[near[place]].alpha * closeness[place];
        if team[near[place]].may_not_count { share.hull(Interval::ZERO) } else { share }
    };
    // Sums of those before and after each explorer: subtracting would not undo an addition.
    let mut after: SmallVec<[Interval; 16]> = SmallVec::from_elem(far, near.len() + 1);
    for place in (0..near.len()).rev() {
        after[place] = after[place + 1] + adds(place, team);
    }
    let unexplained = |suspect: Option<usize>, team: &[Whereabouts]| Unexplained {
        slot: sited.slot,
        suspect: suspect
            .and_then(|explorer| team[explorer].node)
            .or(team.iter().find_map(|other| other.node)),
        excess: (strength - after[0]).mig(),
        unit: Unit::Current,
    };
    if !strength.intersects(after[0]) {
        let distance = |explorer: usize| team[explorer].bounds.distance(&sited.site).lo();
        let others = (0..team.len()).rev().filter(|&explorer| sited.carrier != Some(explorer));
        return Err(unexplained(others.min_by(|&a, &b| distance(a).total_cmp(&distance(b))), team));
    }
    let mut before = Interval::ZERO;
    for (place, &explorer) in near.iter().enumerate() {
        let allowed = ElectricLaw::closeness_with(
            team[explorer].alpha,
            strength - (before + after[place + 1]),
        );
        before = before + adds(place, team);
        if team[explorer].may_not_count || closeness[place].is_subset(allowed) {
            continue;
        }
        let range = law.distances_at(allowed);
        if range.is_empty() || !keep_in_range(timeline, &mut team[explorer], &sited.site, range) {
            return Err(unexplained(Some(explorer), team));
        }
        if let Some(carrier) = sited.carrier {
            let source = team[explorer].bounds;
            keep_in_range(timeline, &mut team[carrier], &source, range);
        }
    }
    Ok(())
}

/// Holds what the explorers add to a current, with its sign.
pub(super) fn added_by(
    timeline: &Timeline,
    law: &ElectricLaw,
    sited: &SitedReading,
    team: &[Whereabouts],
) -> Interval {
    let sensed = team.iter().enumerate().filter(|&(explorer, _)| sited.carrier != Some(explorer));
    let each = sensed.map(|(_, robot)| {
        let share = law.oriented(robot.alpha)
            * closeness_of(timeline, law, robot, &sited.site, law.ambient.width());
        if robot.may_not_count { share.hull(Interval::ZERO) } else { share }
    });
    each.fold(Interval::ZERO, |sum, share| sum + share)
}

/// `1 / distance^k` from the site, cell by cell if the explorer can add more than `much`.
fn closeness_of(
    timeline: &Timeline,
    law: &ElectricLaw,
    robot: &Whereabouts,
    site: &Box3,
    much: f64,
) -> Interval {
    let rough = law.closeness(robot.bounds.distance(site));
    let Some(id) = robot.node.filter(|_| rough.hi() * law.alpha.mag() > much) else {
        return rough;
    };
    let centre = Region::from_box(&(*site - robot.shift));
    let distances = timeline[id].set.cells.iter().fold(Interval::EMPTY, |all, cell| {
        let apart = cell.region - centre;
        // Most cells are neither the nearest nor the farthest, as their rough distance shows.
        let is_within = apart.z == Interval::ZERO && apart.footprint.rough_norm().is_subset(all);
        if is_within { all } else { all.hull(apart.norm()) }
    });
    let close = law.closeness(distances).intersect(rough);
    if close.is_empty() { rough } else { close }
}

fn keep_in_range(
    timeline: &mut Timeline,
    robot: &mut Whereabouts,
    site: &Box3,
    range: Interval,
) -> bool {
    let site = *site - robot.shift;
    let centre = Region::from_box(&site);
    robot.narrow(timeline, |region| match region.bounds().distance(&site).is_subset(range) {
        true => Some(*region),
        false => region.around(&centre, range),
    })
}

/// Whether the reading is quiet and every explorer far from it. Skipping a reading is always
/// sound, so this needs no care in rounding.
#[inline]
fn is_uneventful<'a>(
    law: &ElectricLaw,
    strength: Interval,
    far: Interval,
    site: &Box3,
    near: impl Iterator<Item = &'a Whereabouts>,
) -> bool {
    let closeness = |robot: &Whereabouts| {
        let gap = |axis: usize| {
            let (a, b) = (robot.bounds[axis], site[axis]);
            (a.lo() - b.hi()).max(b.lo() - a.hi()).max(0.0)
        };
        let square = gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2);
        if law.exponent == 3.0 {
            1.0 / (square * square.sqrt())
        } else {
            square.powf(-0.5 * law.exponent)
        }
    };
    strength.lo() <= 0.0
        && far.lo() + near.map(|robot| robot.alpha.lo() * closeness(robot)).sum::<f64>()
            <= strength.hi()
}
