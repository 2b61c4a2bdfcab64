use constraints::distance::{
    Decomposition, Distance, Distances, Method, Range, contract_union, smooth,
};
use constraints::{Budget, Cause, Contractor};
use enclosure::{Interval, IntervalBox};
use rand::Rng;

use crate::support::*;

fn exactly(point: &[f64]) -> IntervalBox {
    point.iter().copied().map(Interval::point).collect()
}

/// Points, some of them anchored, and bounds on some distances; the truth is often on a bound.
pub fn planted(
    random: &mut Random,
    dimension: usize,
    count: usize,
) -> (Vec<Vec<f64>>, Vec<IntervalBox>, Vec<Distance>) {
    let shift = [0.0, 0.0, 5e6][random.random_range(0..3)];
    let on_lattice = random.random_bool(0.3);
    let place = |x: f64| shift + if on_lattice { (x / 3.0).round() } else { x };
    let truth: Vec<Vec<f64>> = (0..count)
        .map(|_| point_in_cube(random, dimension, 10.0).into_iter().map(place).collect())
        .collect();
    let domain = |(index, point): (usize, &Vec<f64>)| match random.random_range(0..4) {
        choice if index <= dimension => box_around(random, point, [0.0, 0.0, 0.01, 0.3][choice]),
        0 => IntervalBox::entire(dimension),
        _ => box_around(random, point, 8.0),
    };
    let domains = truth.iter().enumerate().map(domain).collect();
    let error = [0.0, 1e-6, 0.05][random.random_range(0..3)];
    let mut distances = Vec::new();
    for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let slack =
            [Interval::new(0.0, error), Interval::new(-error, 0.0)][random.random_range(0..2)];
        if random.random_bool(0.8) {
            distances.push(Distance::new(
                a,
                b,
                exactly(&truth[a]).distance(&exactly(&truth[b])) + slack,
            ));
        }
    }
    (truth, domains, distances)
}

pub fn holds(layout: &[IntervalBox], truth: &[Vec<f64>]) -> bool {
    layout.iter().zip(truth).all(|(domain, point)| domain.contains(point))
}

#[test]
fn planted_points_survive_every_method_and_stronger_methods_are_narrower() {
    let (mut random, mut narrow) = (seeded(1), [0; 3]);
    for round in 0..300 {
        let (truth, domains, constraints) = planted(&mut random, 1 + round % 4, 2 + round % 7);
        for (method, narrow) in
            [Method::Hull, Method::Decomposition, Method::Layouts].into_iter().zip(&mut narrow)
        {
            let mut result = domains.clone();
            let mut budget = Budget::new([0, 3_000, 1_000_000, 1_000_000, 1_000_000][round % 5]);
            let outcome =
                Distances { constraints: &constraints, method }.contract(&mut result, &mut budget);
            assert!(
                !outcome.is_empty() && holds(&result, &truth),
                "{round} {method:?} {outcome:?}"
            );
            assert!(result.iter().zip(&domains).all(|(after, before)| after.is_subset(before)));
            *narrow += result.iter().filter(|domain| domain.width() < 1e-3).count();
        }
    }
    assert!(narrow[0] < narrow[1] && narrow[1] < narrow[2], "{narrow:?}");
}

#[test]
fn one_layout_of_the_micro_structure_holds_the_planted_points() {
    let mut random = seeded(2);
    for round in 0..200 {
        let (truth, domains, distances) = planted(&mut random, 1 + round % 3, 2 + round % 5);
        let decomposition =
            Decomposition::new(&distances, &domains, 1e-9, &mut Budget::new(1_000_000)).unwrap();
        let layouts = decomposition.all_layouts(&mut Budget::unlimited()).unwrap();
        assert_eq!(layouts.iter().filter(|layout| holds(layout, &truth)).count(), 1);
        for smoothed in smooth(&distances).unwrap() {
            let actual =
                exactly(&truth[smoothed.first]).distance(&exactly(&truth[smoothed.second]));
            assert!(smoothed.length.intersects(actual));
        }
    }
}

#[test]
fn one_distance_gives_the_hull_that_a_fine_grid_finds() {
    let mut random = seeded(3);
    for _ in 0..150 {
        let (centre, anchor) =
            (point_in_cube(&mut random, 2, 4.0), point_in_cube(&mut random, 2, 4.0));
        let domain = box_around(&mut random, &centre, 2.0);
        let length = exactly(&centre).distance(&exactly(&anchor)).inflate(0.2);
        let mut sampled = None;
        for_each_tuple(&[81, 81], |steps| {
            let along = |axis: usize| {
                domain[axis]
                    .clamp(domain[axis].lo() + domain[axis].width() * steps[axis] as f64 / 80.0)
            };
            let point = exactly(&[along(0), along(1)]);
            if point.distance(&exactly(&anchor)).is_subset(length) {
                add_solution(&mut sampled, vec![point]);
            }
        });
        let (sampled, mut result) = (sampled.unwrap(), [domain, exactly(&anchor)]);
        Distances::new(&[Distance::new(0, 1, length)])
            .contract(&mut result, &mut Budget::default());
        assert!(sampled[0].is_subset(&result[0]) && result[0].is_subset(&sampled[0].inflate(0.1)));
    }
}

#[test]
fn smoothing_refutes_a_broken_polygon_inequality_with_no_coordinates() {
    let side = |a, b, length| Distance::new(a, b, Interval::point(length));
    let quadrilateral = [side(0, 1, 1.0), side(1, 2, 1.0), side(2, 3, 1.0), side(3, 0, 3.5)];
    assert!(matches!(smooth(&quadrilateral), Err(Cause::Distance { .. })));
    let mut anywhere = vec![IntervalBox::entire(2); 4];
    assert!(
        Distances::new(&quadrilateral).contract(&mut anywhere, &mut Budget::default()).is_empty()
    );
}

#[test]
fn a_union_keeps_the_planted_point_within_its_limit_of_pieces() {
    let mut random = seeded(4);
    for round in 0..400 {
        let (dimension, most) = (1 + round % 3, [1, 2, 5, 16, 40][round % 5]);
        let truth = point_in_cube(&mut random, dimension, 10.0);
        let mut pieces = vec![IntervalBox::entire(dimension)];
        let mut ranges = Vec::new();
        for _ in 0..6 {
            let place = point_in_cube(&mut random, dimension, 10.0);
            let distances = exactly(&truth).distance(&exactly(&place)) + Interval::new(0.0, 0.1);
            ranges.push(Range {
                anchor: box_around(&mut random, &place, [0.0, 0.5][round % 2]),
                distances,
            });
            let (before, mut budget) =
                (pieces.clone(), Budget::new([0, 100_000][(round % 7).min(1)]));
            let outcome = contract_union(&mut pieces, &ranges, most, &mut budget);
            assert!(outcome.is_narrowed() || (!outcome.is_empty() && pieces == before));
            assert!(pieces.len() <= most && pieces.iter().any(|piece| piece.contains(&truth)));
        }
    }
}

#[test]
fn a_ring_in_pieces_leaves_its_middle_out_and_a_contradiction_leaves_the_pieces() {
    let from_origin =
        |range| [Range { anchor: exactly(&[0.0, 0.0]), distances: Interval::point(range) }];
    let mut pieces = vec![IntervalBox::entire(2)];
    assert!(
        contract_union(&mut pieces, &from_origin(10.0), 32, &mut Budget::default()).is_narrowed()
    );
    let ring = pieces.clone();
    assert!(
        !contract_union(&mut pieces, &from_origin(10.0), 32, &mut Budget::default()).is_narrowed()
    );
    assert!(contract_union(&mut pieces, &from_origin(7.0), 32, &mut Budget::default()).is_empty());
    assert_eq!(pieces, ring);
}
