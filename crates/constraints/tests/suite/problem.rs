use constraints::among::Among;
use constraints::distance::Distance;
use constraints::nvector::NVector;
use constraints::problem::{Constraint, Problem};
use constraints::{Budget, Cause, Contractor, Outcome};
use enclosure::{Interval, IntervalBox};
use rand::Rng;

use crate::distance::{holds, planted};
use crate::support::*;

fn distinct(scope: &[usize], at_most: usize) -> Constraint<'static> {
    Constraint::Distinct { scope: scope.to_vec(), limits: NVector::at_most(at_most) }
}

/// Tries one point of each elementary piece. Variables in the same piece may as well be equal.
fn brute_force(
    constraints: &[Constraint],
    domains: &[IntervalBox],
    size: i32,
) -> Option<Vec<IntervalBox>> {
    let points: Vec<_> = domains.iter().map(|domain| lattice_points(domain, size)).collect();
    let mut reached: Vec<_> = points.iter().map(|points| vec![false; points.len()]).collect();
    for_each_tuple(&points.iter().map(Vec::len).collect::<Vec<_>>(), |tuple| {
        let at = |variable: &usize| &points[*variable][tuple[*variable]];
        let holds = |constraint: &Constraint| match constraint {
            Constraint::Among(among) => {
                let inside = among.scope.iter().flatten().filter(|v| among.region.contains(at(v)));
                (among.at_least..=among.at_most).contains(&inside.count())
            }
            Constraint::Distinct { scope, limits } => {
                let is_new =
                    |&n: &usize| scope[..n].iter().all(|earlier| at(earlier) != at(&scope[n]));
                Some((0..scope.len()).filter(is_new).count()) <= limits.at_most
            }
            _ => unreachable!("only these two kinds are drawn"),
        };
        if constraints.iter().all(holds) {
            reached.iter_mut().zip(tuple).for_each(|(reached, &point)| reached[point] = true);
        }
    });
    let hull = |(points, reached): (&Vec<Vec<f64>>, Vec<bool>)| {
        let pieces = points.iter().zip(reached).filter(|(_, reached)| *reached);
        pieces.map(|(point, _)| piece_around(point, size)).reduce(|a, b| a.hull(&b))
    };
    points.iter().zip(reached).map(hull).collect()
}

#[test]
fn any_mixture_of_among_and_distinct_equals_brute_force() {
    let (mut random, mut narrowed) = (seeded(1), 0);
    for round in 0..4_000 {
        let (dimension, size, most) = [(1, 4, 5), (2, 2, 4)][round % 2];
        let count = random.random_range(2..=most);
        let domains: Vec<_> =
            (0..count).map(|_| lattice_box(&mut random, dimension, size)).collect();
        let constraint = |_| {
            let mut scope: Vec<usize> = (0..count).filter(|_| random.random_bool(0.75)).collect();
            if round % 4 < 2 && random.random_bool(0.5) {
                scope.extend((0..count).filter(|_| random.random_bool(0.1)));
                let (region, at_least) =
                    (lattice_box(&mut random, dimension, size), random.random_range(0..=1));
                let at_most = at_least + random.random_range(0..=1);
                return Constraint::Among(Among::new(region, at_least, at_most).over(scope));
            }
            distinct(
                &scope,
                scope.len().saturating_sub(random.random_range(1..=2)).max(1 + round % 3 / 2),
            )
        };
        let problem = Problem::new((0..1 + round % 7 / 2).map(constraint).collect());
        let exact = brute_force(&problem.constraints, &domains, size);
        let outcome = check(&problem, &domains, u64::MAX, &exact);
        assert!(outcome.is_tight(), "round {round}");
        narrowed += usize::from(outcome.is_narrowed());
        check(&problem, &domains, random.random_range(0..10_000), &exact);
        let mut result = domains.clone();
        let solutions = problem.solve(&mut result, 0.1, &mut Budget::new(100_000));
        assert!(
            !solutions.outcome.is_tight()
                || exact == (!solutions.boxes.is_empty()).then_some(result)
        );
    }
    assert!(narrowed > 1_000, "{narrowed}");
}

#[test]
fn planted_points_are_in_exactly_one_solution_whatever_the_budget() {
    let mut random = seeded(2);
    for round in 0..150 {
        let (mut truth, mut domains, distances) =
            planted(&mut random, 1 + round % 3, 2 + round % 4);
        let mut constraints: Vec<_> = distances.into_iter().map(Constraint::Distance).collect();
        if round % 2 == 0 {
            constraints.push(distinct(&Vec::from_iter(0..=truth.len()), truth.len()));
            constraints.push(Constraint::Among(Among::new(
                box_around(&mut random, &truth[1], 1.0),
                2,
                9,
            )));
            domains.push(box_around(&mut random, &truth[1], 5.0));
            truth.push(truth[1].clone());
        }
        let (problem, steps) = (Problem::new(constraints), [0, 5_000, 300_000][round % 5 / 2]);
        let solutions = problem.solve(&mut domains.clone(), 1e-6, &mut Budget::new(steps));
        assert_eq!(
            solutions.boxes.iter().filter(|boxes| holds(boxes, &truth)).count(),
            1,
            "{round}"
        );
        assert!(
            !problem.contract(&mut domains, &mut Budget::new(steps)).is_empty()
                && holds(&domains, &truth)
        );
    }
}

fn count_solutions(constraints: Vec<Constraint>, domains: &[IntervalBox]) -> (usize, bool) {
    let solutions =
        Problem::new(constraints).solve(&mut domains.to_vec(), 1e-9, &mut Budget::new(3_000_000));
    (solutions.boxes.len(), solutions.refined)
}

#[test]
fn a_tangency_and_a_ring_are_one_solution_each() {
    let points =
        [boxed([[0.0, 0.0], [0.0, 0.0]]), boxed([[2.0, 2.0], [0.0, 0.0]]), IntervalBox::entire(2)];
    let unit_from = |anchor| Constraint::Distance(Distance::new(anchor, 2, Interval::ONE));
    assert_eq!(count_solutions(vec![unit_from(0), unit_from(1)], &points), (1, true));
    assert_eq!(count_solutions(vec![unit_from(0)], &points), (1, false));
}

#[test]
fn solutions_thicker_than_the_precision_stay_apart() {
    let mut points = vec![boxed([[0.0, 0.0], [0.0, 0.0]]), boxed([[6.0, 6.0], [0.0, 0.0]])];
    points.resize(5, IntervalBox::entire(2));
    let roughly_five = Interval::point(5.0).inflate(1e-6);
    let ranges =
        (2..5).flat_map(|point| [0, 1].map(|from| Distance::new(from, point, roughly_five)));
    let problem = Problem::new(ranges.map(Constraint::Distance).collect());
    let solutions = problem.solve(&mut points, 1e-9, &mut Budget::unlimited());
    assert_eq!((solutions.boxes.len(), solutions.refined), (8, false));
}

#[test]
fn the_assignments_of_among_and_distinct_are_separate_solutions() {
    let some = |lo, hi| Constraint::Among(Among::some(boxed([[lo, hi]])));
    let line = vec![IntervalBox::entire(1); 3];
    assert_eq!(
        count_solutions(vec![some(0.0, 1.0), some(2.0, 3.0), some(4.0, 5.0)], &line),
        (6, true)
    );
    let between = vec![boxed([[1.0, 2.0]]); 2];
    assert_eq!(count_solutions(vec![some(0.0, 1.0), some(2.0, 3.0)], &between), (2, true));
    let seen = [boxed([[0.0, 1.0]]), boxed([[5.0, 6.0]]), IntervalBox::entire(1)];
    assert_eq!(count_solutions(vec![distinct(&[0, 1, 2], 2)], &seen), (2, true));
}

#[test]
fn a_cause_is_numbered_as_in_the_whole_problem() {
    let mut domains = [boxed([[0.0, 1.0], [0.0, 1.0]]), boxed([[0.0, 1.0]]), boxed([[5.0, 6.0]])];
    let near = Constraint::Distance(Distance::new(1, 2, Interval::ONE));
    let outcome = Problem::new(vec![near]).contract(&mut domains, &mut Budget::default());
    assert_eq!(outcome, Outcome::Empty(Cause::Distance { first: 1, second: 2 }));
    let far = Constraint::Among(Among::some(boxed([[9.0, 9.0]])).over(vec![2]));
    let outcome =
        Problem::new(vec![distinct(&[0], 1), far]).contract(&mut domains, &mut Budget::default());
    assert_eq!(outcome, Outcome::Empty(Cause::TooFew { constraint: 1 }));
}
