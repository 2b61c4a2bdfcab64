//! The explorers that are near a beacon, and a bound on what all the others add to its current.
//!
//! The team is kept in a tree of boxes, so a distant group is bounded at once.

use std::ops::Range;

use enclosure::{Box3, Interval};
use smallvec::SmallVec;

use super::team::{SitedReading, Whereabouts};
use crate::basics::ElectricLaw;
use crate::tuning::{FAR_GROUP, FAR_SHARE, SMALL_TEAM};

/// Covers the roundings of [`closeness`], and of a sum of millions of its results.
const ROUNDING: f64 = 1e-9;

pub(super) type Near = SmallVec<[usize; 16]>;

/// The team at one instant. Sets that narrow later stay inside its boxes.
pub(super) struct Horizon {
    /// Each explorer's index, with it as a group of one.
    members: Vec<(usize, Group)>,
    /// In depth-first order, each with its members and the index that follows its subtree.
    groups: Vec<(Group, Range<usize>, usize)>,
}

#[derive(Clone, Copy)]
struct Group {
    bounds: Box3,
    /// The least and the most that their alphas add up to.
    alpha: [f64; 2],
}

impl Horizon {
    /// `None` for a team that is too small to gain by it.
    pub fn of(team: &[Whereabouts]) -> Option<Self> {
        let alone = |robot: &Whereabouts| Group {
            bounds: robot.bounds,
            alpha: [if robot.may_not_count { 0.0 } else { robot.alpha.lo() }, robot.alpha.hi()],
        };
        (team.len() > SMALL_TEAM).then(|| {
            let members = team.iter().map(alone).enumerate().collect();
            let mut horizon = Self { members, groups: Vec::new() };
            horizon.divide(0..team.len());
            horizon
        })
    }

    fn divide(&mut self, span: Range<usize>) {
        let (members, own) = (&mut self.members[span.clone()], self.groups.len());
        let both = |a: Group, b: Group| Group {
            bounds: a.bounds.hull(&b.bounds),
            alpha: [0, 1].map(|end| a.alpha[end] + b.alpha[end]),
        };
        let Some(group) = members.iter().map(|member| member.1).reduce(both) else { return };
        self.groups.push((group, span.clone(), own + 1));
        if span.len() > SMALL_TEAM {
            let (axis, half) =
                (usize::from(group.bounds[1].width() > group.bounds[0].width()), span.len() / 2);
            let middle = |member: &(usize, Group)| member.1.bounds[axis].mid();
            members.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
            self.divide(span.start..span.start + half);
            self.divide(span.start + half..span.end);
            self.groups[own].2 = self.groups.len();
        }
    }

    /// The explorers that may add a fair share of `doubt` at a site, in order, and what the rest add.
    pub fn split(&self, law: &ElectricLaw, site: &Box3, doubt: f64) -> (Near, Interval) {
        let adds = |group: &Group| {
            let [least, most] = closeness(law, &group.bounds, site);
            [least * group.alpha[0], most * group.alpha[1]]
        };
        let (mut near, mut far, mut next) = (Near::new(), [0.0; 2], 0);
        let mut add = |[least, most]: [f64; 2]| far = [far[0] + least, far[1] + most];
        while let Some((group, members, after)) = self.groups.get(next) {
            let together = adds(group);
            next += 1;
            if together[1] - together[0] < FAR_GROUP * doubt {
                add(together);
                next = *after;
            } else if next == *after {
                for (explorer, alone) in &self.members[members.clone()] {
                    let share = adds(alone);
                    if share[1] < FAR_SHARE * doubt { add(share) } else { near.push(*explorer) }
                }
            }
        }
        near.sort_unstable();
        (near, rounded_out(far))
    }
}

/// Holds `1 / distance^k` between two boxes.
#[inline]
pub(super) fn closeness_between(law: &ElectricLaw, bounds: &Box3, site: &Box3) -> Interval {
    rounded_out(closeness(law, bounds, site))
}

/// The least is capped where the powers of a tiny distance would have lost their digits.
#[inline]
fn rounded_out([least, most]: [f64; 2]) -> Interval {
    let least = (least * (1.0 - ROUNDING) - 1e-150).clamp(0.0, 1e200);
    Interval::new(least, most * (1.0 + ROUNDING) + 1e-150)
}

/// The current that tells near explorers from far ones: the doubt of what they add at a beacon.
#[inline]
pub(super) fn doubt_of(strength: Interval) -> f64 {
    let scale = if strength.hi().is_finite() { strength.hi() } else { strength.lo() };
    strength.width().min(scale.abs())
}

/// Whether any of these explorers is near a reading's beacon. It only saves work, so it is rough.
pub(super) fn is_any_near(law: &ElectricLaw, sited: &SitedReading, some: &[Box3]) -> bool {
    let least = FAR_SHARE * doubt_of(law.strength(sited.reading.current));
    let square = (law.alpha.mag() / least).powf(2.0 / law.exponent);
    some.iter().any(|bounds| squares_between(bounds, &sited.site)[0] <= square) || square.is_nan()
}

/// The squares of the least and the greatest distance between two boxes, but for a few roundings.
#[inline]
fn squares_between(bounds: &Box3, site: &Box3) -> [f64; 2] {
    let (mut nearest, mut farthest) = (0.0, 0.0);
    for (a, b) in bounds.iter().zip(site.iter()) {
        let (below, above) = (b.lo() - a.hi(), a.lo() - b.hi());
        let (gap, reach) = if below > above { (below, above) } else { (above, below) };
        let gap = if gap > 0.0 { gap } else { 0.0 };
        (nearest, farthest) = (nearest + gap * gap, farthest + reach * reach);
    }
    [nearest, farthest]
}

/// The least and the most of `1 / distance^k` between two boxes, but for a few roundings. Boxes that
/// meet have no most, so a beacon's own carrier is never among the far ones.
#[inline]
fn closeness(law: &ElectricLaw, bounds: &Box3, site: &Box3) -> [f64; 2] {
    let [nearest, farthest] = squares_between(bounds, site);
    if law.exponent == 3.0 && nearest < 1e20 {
        return [farthest, nearest].map(|square| 1.0 / (square * square.sqrt()));
    }
    let both = law.closeness(bounds.distance(site));
    [both.lo(), both.hi()]
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn what_is_far_adds_no_more_and_no_less_than_its_bound_and_little_is_lost() {
        let (mut random, mut far_ones) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        for round in 0..300 {
            let alpha = Interval::new(0.8, 1.2);
            let law = ElectricLaw {
                exponent: [3.0, 2.0, 4.5][round % 3],
                alpha,
                ambient: Interval::ZERO,
                thresholds: vec![1.0],
                hysteresis: 0.0,
            };
            let (side, count) = (random.random_range(3.0..300.0), random.random_range(9..400));
            let mut point = || [(); 3].map(|()| random.random_range(-side..side));
            let (site, points) = (point(), Vec::from_iter((0..count).map(|_| point())));
            let team =
                Vec::from_iter(points.iter().enumerate().map(|(index, &point)| Whereabouts {
                    node: None,
                    shift: Box3::ENTIRE,
                    bounds: if index == 5 {
                        Box3::ENTIRE
                    } else {
                        Box3::point(point).inflate(0.01 * (index % 9) as f64)
                    },
                    may_not_count: index % 7 == 0,
                    alpha,
                }));
            let (near, far) = Horizon::of(&team).unwrap().split(&law, &Box3::point(site), 1.0);
            let others = || (0..count).filter(|index| !near.contains(index));
            let share = |index: usize| {
                Box3::point(points[index]).distance(&Box3::point(site)).mid().powf(-law.exponent)
            };
            let least: f64 =
                others().filter(|index| index % 7 != 0).map(|index| 0.8 * share(index)).sum();
            let most: f64 = others().map(|index| 1.2 * share(index)).sum();
            assert!(
                near.contains(&5) && far.contains(least) && far.contains(most),
                "{far:?} {least} {most}"
            );
            assert!(far.width() < 1.2 * (most - least) + 0.3, "{far:?} {least} {most}");
            far_ones += others().count();
        }
        assert!(far_ones > 30_000);
    }
}
