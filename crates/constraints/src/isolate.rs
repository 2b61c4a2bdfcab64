//! Branch and prune: cut boxes until what is left falls into separate groups.
//!
//! The widest boxes go first. Stopping early then leaves an even picture of all the solutions, and
//! not a fine one of a corner. Boxes that touch join one group, kept as their hull, so a solution on
//! a cut is not reported twice and a continuum is reported once.

use std::collections::BTreeMap;

use enclosure::{Interval, IntervalBox};

use crate::progress::{all_inside, rounding_noise, widen};
use crate::{Budget, Cause};

/// Candidates that may wait. Joining them into groups takes quadratic time at worst.
const MOST_WAITING: usize = 10_000;
/// Boxes that may wait, which bounds memory.
const MOST_BOXES_WAITING: usize = 2_000_000;

/// A fragment of a double solution lies within this many widths of the rest,
const FRAYING: f64 = 8.0;
/// and within this distance.
const WIDEST_SMEAR: f64 = 1e-5;

/// Where to cut the box of one variable in two.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub variable: usize,
    pub axis: usize,
    pub at: f64,
}

impl Cut {
    /// Halves the widest side of these variables, unless all are within `precision` or rounding.
    pub fn halving(
        variables: impl Iterator<Item = usize>,
        domains: &[IntervalBox],
        precision: f64,
    ) -> Option<Self> {
        let sides = variables
            .flat_map(|variable| (0..domains[variable].len()).map(move |axis| (variable, axis)));
        let width = |&(variable, axis): &(usize, usize)| domains[variable][axis].width();
        let wide = sides.filter(|side| {
            width(side) > precision && width(side) > rounding_noise(&domains[side.0])
        });
        let (variable, axis) = wide.max_by(|a, b| width(a).total_cmp(&width(b)))?;
        Some(Self { variable, axis, at: middle(domains[variable][axis]) })
            .filter(|cut| cut.at.is_finite())
    }
}

/// The centre; on a half-line, a point that doubles in size from one cut to the next.
pub(crate) fn middle(side: Interval) -> f64 {
    match (side.lo().is_finite(), side.hi().is_finite()) {
        (true, false) => side.lo() + side.lo().abs().max(1.0),
        (false, true) => side.hi() - side.hi().abs().max(1.0),
        _ => side.mid(),
    }
}

/// Groups that together hold every solution.
pub(crate) struct Isolation {
    /// One box per variable each, pairwise apart.
    pub groups: Vec<Vec<IntervalBox>>,
    /// Whether no cut was left undone.
    pub finished: bool,
}

/// Cuts `starts` for as long as `examine` asks; groups nearer than `gap` on every axis are one.
///
/// `examine` contracts a candidate, and fails if it holds no solution.
pub(crate) fn isolate(
    starts: Vec<Vec<IntervalBox>>,
    gap: f64,
    mut examine: impl FnMut(&mut [IntervalBox], &mut Budget) -> Result<Option<Cut>, Cause>,
    budget: &mut Budget,
) -> Isolation {
    let most_waiting =
        MOST_WAITING.min(MOST_BOXES_WAITING / starts.first().map_or(1, |s| s.len().max(1)));
    // Keyed by width, then by arrival.
    let mut waiting: BTreeMap<(u64, usize), Vec<IntervalBox>> = starts
        .into_iter()
        .enumerate()
        .map(|(arrival, start)| ((u64::MAX, arrival), start))
        .collect();
    let (mut arrivals, mut groups) = (waiting.len(), Vec::<Vec<IntervalBox>>::new());
    let most_waiting = most_waiting + waiting.len();
    while waiting.len() <= most_waiting
        && budget.spend(50 + groups.len())
        && let Some((_, mut candidate)) = waiting.pop_last()
    {
        if groups.iter().any(|group| all_inside(&candidate, group)) {
            continue;
        }
        budget.spend(2 * candidate.len());
        match examine(&mut candidate, budget) {
            Err(_) => {}
            Ok(None) => join(&mut groups, candidate, gap),
            Ok(Some(Cut { variable, axis, at })) => {
                let side = candidate[variable][axis];
                for half in [Interval::new(side.lo(), at), Interval::new(at, side.hi())] {
                    candidate[variable][axis] = half;
                    waiting.insert((side.width().to_bits(), arrivals), candidate.clone());
                    arrivals += 1;
                }
            }
        }
    }
    let finished = waiting.is_empty();
    let mut left: Vec<_> = waiting.into_values().collect();
    while left.len() > 2 * MOST_WAITING
        && let Some(last) = left.pop()
    {
        widen(&mut left[0], &last);
    }
    left.into_iter().for_each(|candidate| join(&mut groups, candidate, gap));
    let mut groups = gather_fragments(groups);
    groups.sort_by(|a, b| dictionary_order(a, b));
    Isolation { groups, finished }
}

fn join(groups: &mut Vec<Vec<IntervalBox>>, mut new: Vec<IntervalBox>, gap: f64) {
    while let Some(met) = groups.iter().rposition(|group| are_within(group, &new, gap)) {
        widen(&mut new, &groups.swap_remove(met));
    }
    groups.push(new);
}

fn are_within(a: &[IntervalBox], b: &[IntervalBox], gap: f64) -> bool {
    let near = |a: &Interval, b: &Interval| a.lo() - b.hi() <= gap && b.lo() - a.hi() <= gap;
    let meet =
        |(a, b): (&IntervalBox, &IntervalBox)| a.iter().zip(b.iter()).all(|(a, b)| near(a, b));
    // The first variables are often fixed, so the last tell groups apart sooner.
    a.iter().zip(b).rev().all(meet)
}

/// Where two curves touch, rounding leaves a smear that frays at its ends. Groups that are no
/// further apart than a few of their widths, and very near, are such fragments of one solution.
fn gather_fragments(mut groups: Vec<Vec<IntervalBox>>) -> Vec<Vec<IntervalBox>> {
    let reach = |group: &[IntervalBox]| {
        (FRAYING * group.iter().map(|one| one.width()).fold(0.0, f64::max)).min(WIDEST_SMEAR)
    };
    groups.sort_by(|a, b| reach(a).total_cmp(&reach(b)));
    let mut whole = Vec::with_capacity(groups.len());
    while let Some(mut group) = groups.pop() {
        loop {
            let (before, gap) = (groups.len(), reach(&group));
            let near =
                Vec::from_iter(groups.extract_if(.., |other| are_within(other, &group, gap)));
            near.iter().for_each(|other| widen(&mut group, other));
            if groups.len() == before {
                break;
            }
        }
        join(&mut whole, group, 0.0);
    }
    whole
}

fn sides(boxes: &[IntervalBox]) -> impl Iterator<Item = &Interval> {
    boxes.iter().flat_map(|one| one.iter())
}

/// By lower ends, to the millionth so that rounding does not decide.
fn dictionary_order(a: &[IntervalBox], b: &[IntervalBox]) -> std::cmp::Ordering {
    let key = |side: &Interval| (side.lo() * 1e6).round() + 0.0;
    let mut orders = sides(a).zip(sides(b)).map(|(a, b)| key(a).total_cmp(&key(b)));
    orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
}
