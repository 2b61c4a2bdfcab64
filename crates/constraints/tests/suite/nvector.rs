use constraints::nvector::{Matches, Method, NVector};
use constraints::{Budget, Cause, Contractor, Outcome};
use enclosure::{Interval, IntervalBox};
use rand::Rng;

use crate::support::*;

/// Tries every way to give each variable one of `at_most` labels.
fn brute_force(domains: &[IntervalBox], at_most: usize) -> Option<Vec<IntervalBox>> {
    let mut hulls = None;
    for_each_tuple(&vec![at_most; domains.len()], |labels| {
        let mut points = vec![IntervalBox::entire(domains[0].len()); at_most];
        for (&label, domain) in labels.iter().zip(domains) {
            points[label] = points[label].intersect(domain);
        }
        if !points.iter().any(IntervalBox::is_empty) {
            add_solution(&mut hulls, labels.iter().map(|&label| points[label].clone()).collect());
        }
    });
    hulls
}

#[test]
fn the_default_equals_brute_force_and_weaker_methods_and_budgets_are_sound() {
    let (mut random, mut narrowed, mut needed_search) = (seeded(1), 0, 0);
    for round in 0..5_000 {
        let (dimension, count) = (1 + round % 3, random.random_range(1..=8));
        let domains: Vec<_> = (0..count).map(|_| lattice_box(&mut random, dimension, 5)).collect();
        // The least count that has a solution is the one that prunes.
        let least = (1..4).find(|&at_most| brute_force(&domains, at_most).is_some()).unwrap_or(3);
        let at_most = [least - 1, least, least, least, (least + 1).min(3)][round % 5];
        let exact = brute_force(&domains, at_most);
        let by = |method| NVector { method, ..NVector::at_most(at_most) };
        let outcome = check(&by(Method::Exact), &domains, u64::MAX, &exact);
        assert!(outcome.is_tight());
        narrowed += usize::from(outcome.is_narrowed());
        check(&by(Method::Exact), &domains, random.random_range(0..1_000), &exact);
        for method in [Method::PerAxis, Method::Graph] {
            check(&by(method), &domains, u64::MAX, &exact);
            let mut result = domains.clone();
            let outcome = by(method).contract(&mut result, &mut Budget::unlimited());
            let is_exact = exact == (!outcome.is_empty()).then_some(result);
            assert!(is_exact || dimension > 1, "a line needs no search: {domains:?}");
            needed_search += usize::from(!is_exact && method == Method::Graph);
        }
    }
    assert!(narrowed > 800 && needed_search > 10, "{narrowed} {needed_search}");
}

#[test]
fn boxes_that_span_two_landmarks_on_both_axes_shrink_unlike_in_figure_9() {
    // A pinwheel: the shadows of the four landmarks overlap on each axis.
    let landmarks = [
        boxed([[0.0, 1.0], [0.0, 1.0]]),
        boxed([[5.0, 6.0], [0.5, 1.5]]),
        boxed([[0.5, 1.5], [5.0, 6.0]]),
        boxed([[5.5, 6.5], [5.5, 6.5]]),
    ];
    let wide = boxed([[-3.0, 4.0], [-3.0, 4.0]]);
    let contracted = |method| {
        let mut seen = [landmarks.as_slice(), std::slice::from_ref(&wide)].concat();
        NVector { method, ..NVector::at_most(4) }.contract(&mut seen, &mut Budget::default());
        seen[4].clone()
    };
    assert_eq!(contracted(Method::PerAxis), wide);
    assert_eq!(contracted(Method::Graph), landmarks[0]);
    assert_eq!(contracted(Method::Exact), landmarks[0]);
}

#[test]
fn the_baseline_intersects_whole_boxes_as_in_figure_8() {
    let mut seen = [
        boxed([[0.0, 2.0], [0.0, 3.0]]),
        boxed([[1.0, 3.0], [2.0, 9.0]]),
        boxed([[7.0, 8.0], [0.0, 9.0]]),
    ];
    let baseline = NVector { method: Method::PerAxis, ..NVector::at_most(2) };
    assert!(baseline.contract(&mut seen, &mut Budget::default()).is_narrowed());
    assert_eq!(seen[..2], [boxed([[1.0, 2.0], [2.0, 3.0]]), boxed([[1.0, 2.0], [2.0, 3.0]])]);
}

#[test]
fn a_least_separation_matches_before_every_landmark_is_seen() {
    let mut seen = [
        boxed([[0.0, 0.4], [0.0, 0.4]]),
        boxed([[0.2, 0.7], [0.1, 0.6]]),
        boxed([[0.3, 5.0], [0.0, 0.4]]),
        boxed([[0.6, 5.0], [0.0, 0.4]]),
    ];
    let known = NVector { min_separation: Some(1.3), ..NVector::at_most(17) };
    let matches = known.identify(&mut seen, &mut Budget::default());
    assert_eq!(matches.kernel_of, [Some(0), Some(0), None, Some(1)]);
    assert_eq!(seen[1], boxed([[0.2, 0.4], [0.1, 0.4]]));
    assert_eq!(seen[2][0], Interval::new(0.3, 5.0));
    assert!((1.43..1.44).contains(&seen[3][0].lo()), "{seen:?}");
}

#[test]
fn distinct_points_closer_than_the_separation_are_a_contradiction() {
    let contract = |separation| {
        let constraint = NVector { min_separation: Some(separation), ..NVector::default() };
        constraint.contract(&mut [boxed([[0.0, 0.0]]), boxed([[1.0, 1.0]])], &mut Budget::default())
    };
    assert_eq!(contract(1.001), Outcome::Empty(Cause::TooClose { first: 0, second: 1 }));
    assert!(!contract(1.0).is_empty());
    assert_eq!(contract(0.9), Outcome::Unchanged { tight: true });
}

/// Contracts boxes of many sizes around landmarks a unit apart, and checks every claim.
fn check_planted(
    random: &mut Random,
    dimension: usize,
    side: usize,
    count: usize,
    constraint: NVector,
) -> Matches {
    let landmarks = side.pow(dimension as u32);
    let place = |n: usize| {
        (0..dimension).map(|axis| (n / side.pow(axis as u32) % side) as f64).collect::<Vec<_>>()
    };
    let truth: Vec<usize> = (0..count).map(|_| random.random_range(0..landmarks)).collect();
    let sight = |&landmark: &usize| match random.random_range(0..20) {
        0 => IntervalBox::entire(dimension),
        size => box_around(random, &place(landmark), [0.1, 0.4, 0.8, 3.0][size % 4]),
    };
    let mut seen: Vec<_> = truth.iter().map(sight).collect();
    let matches = constraint.identify(&mut seen, &mut Budget::new(300_000));
    assert!(!matches.outcome.is_empty(), "{:?}", matches.outcome);
    for (variable, &landmark) in truth.iter().enumerate() {
        assert!(seen[variable].contains(&place(landmark)));
        assert_eq!(truth[matches.class_of[variable]], landmark);
        assert!(matches.kernel_of[variable].is_none_or(|k| truth[matches.kernels[k]] == landmark));
    }
    for (position, &kernel) in matches.kernels.iter().enumerate() {
        assert_eq!(matches.kernel_of[kernel], Some(position));
        assert!(
            matches.kernels[..position].iter().all(|&other| !seen[other].intersects(&seen[kernel]))
        );
    }
    matches
}

#[test]
fn planted_landmarks_survive_and_no_match_is_wrong() {
    let mut random = seeded(2);
    for round in 0..600_usize {
        let (dimension, side) = [(1, 9), (2, 3), (3, 2), (4, 2), (2, 5)][round % 5];
        let constraint = NVector {
            at_most: (round % 3 > 0).then_some(usize::pow(side, dimension as u32)),
            min_separation: (round % 2 > 0).then_some(1.0),
            method: [Method::Exact, Method::Graph, Method::PerAxis][round / 30 % 3],
        };
        check_planted(&mut random, dimension, side, 1 + round % 150, constraint);
    }
}

#[test]
fn thousands_of_detections_find_all_their_landmarks() {
    let matches = check_planted(&mut seeded(3), 2, 15, 10_000, NVector::at_most(225));
    assert_eq!(matches.kernels.len(), 225);
    assert!(matches.kernel_of.iter().flatten().count() > 6_000);
}
