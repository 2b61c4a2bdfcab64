//! The contractor of the electric law itself: `current - ambient = Σ alpha / distance^k`.
//!
//! What the other explorers cannot account for, this one must, and that bounds its distance on
//! both sides. A threshold throws most of this away.

use enclosure::{Box3, Interval};
use smallvec::SmallVec;

use super::horizon::{Horizon, closeness_between, doubt_of};
use super::team::{SitedReading, Unexplained, Whereabouts};
use crate::basics::{ElectricLaw, Unit};
use crate::sets::Region;
use crate::timeline::Timeline;
use crate::tuning::{CLOSER_LOOK_GAIN, WORTH_A_CLOSER_LOOK};

pub(super) fn apply_sum_law(
    timeline: &mut Timeline,
    law: &ElectricLaw,
    sited: &SitedReading,
    (team, horizon): (&mut [Whereabouts], Option<&Horizon>),
) -> Result<(), Unexplained> {
    let strength = law.strength(sited.reading.current);
    let scale = if strength.hi().is_finite() { strength.hi() } else { strength.lo() };
    let (near, far) = match horizon {
        Some(horizon) => horizon.split(law, &sited.site, doubt_of(strength)),
        None => ((0..team.len()).collect(), Interval::ZERO),
    };
    let is_sensed = |explorer: usize| sited.carrier != Some(explorer);
    let rough = |&explorer: &usize| match is_sensed(explorer) {
        true => closeness_between(law, &team[explorer].bounds, &sited.site),
        false => Interval::ZERO,
    };
    let mut closeness: SmallVec<[Interval; 16]> = near.iter().map(rough).collect();
    if is_uneventful(strength, far, near.iter().map(|&index| &team[index]).zip(&closeness)) {
        return Ok(());
    }
    for (&explorer, rough) in near.iter().zip(&mut closeness).filter(|it| is_sensed(*it.0)) {
        let much = WORTH_A_CLOSER_LOOK * scale;
        *rough = looked_into(timeline, law, (&team[explorer], &sited.site), *rough, much);
    }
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
        let rough = closeness_between(law, &robot.bounds, &sited.site);
        let share = law.oriented(robot.alpha)
            * looked_into(timeline, law, (robot, &sited.site), rough, law.ambient.width());
        if robot.may_not_count { share.hull(Interval::ZERO) } else { share }
    });
    each.fold(Interval::ZERO, |sum, share| sum + share)
}

/// Narrows a `rough` closeness to the site cell by cell, if the explorer can add more than `much`.
fn looked_into(
    timeline: &Timeline,
    law: &ElectricLaw,
    (robot, site): (&Whereabouts, &Box3),
    rough: Interval,
    much: f64,
) -> Interval {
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

/// Whether the reading leaves so much room that it would narrow no explorer, even after a closer
/// look at the others. Skipping a reading is always sound, so this needs no care in rounding.
#[inline]
fn is_uneventful<'a>(
    strength: Interval,
    far: Interval,
    near: impl Iterator<Item = (&'a Whereabouts, &'a Interval)>,
) -> bool {
    let (mut least, mut most, mut widest, mut widths) = (far.lo(), far.hi(), 0.0_f64, 0.0);
    // The least that an explorer adds goes with its least alpha, and so varies less.
    let mut alpha_ratio = 0.0;
    for (robot, closeness) in near {
        let alpha = if robot.may_not_count { 0.0 } else { robot.alpha.lo() };
        (least, most) = (least + alpha * closeness.lo(), most + robot.alpha.hi() * closeness.hi());
        let width = robot.alpha.hi() * closeness.width();
        (widest, widths) = (widest.max(width), widths + width);
        alpha_ratio = f64::max(alpha_ratio, robot.alpha.lo() / robot.alpha.hi());
    }
    let needed = widest + CLOSER_LOOK_GAIN * (widths - widest);
    most - strength.lo() >= needed && strength.hi() - least >= needed * alpha_ratio
}
