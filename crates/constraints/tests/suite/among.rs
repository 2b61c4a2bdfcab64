use std::collections::BTreeMap;

use constraints::among::{self, Among, Conjunction, Method};
use constraints::{Budget, Cause, Contractor, Outcome};
use enclosure::IntervalBox;
use rand::Rng;

use crate::support::*;

const SIZE: i32 = 5;

struct Instance {
    domains: Vec<IntervalBox>,
    constraints: Vec<Among>,
}

impl Instance {
    fn random(random: &mut Random, dimension: usize, most: usize, scoped: bool) -> Self {
        let variables = random.random_range(1..=most);
        let wide = |random: &mut Random| {
            lattice_box(random, dimension, SIZE).hull(&lattice_box(random, dimension, SIZE))
        };
        let either = |random: &mut Random| match random.random_bool(0.6) {
            true => wide(random),
            false => lattice_box(random, dimension, SIZE),
        };
        let domains = (0..variables).map(|_| either(random)).collect();
        let count = random.random_range(1..=most);
        let constraint = |_| {
            let at_least = [0, 0, 1, 1, 1, 2][random.random_range(0..6)];
            let among = Among::new(either(random), at_least, at_least + random.random_range(0..3));
            match scoped && random.random_bool(0.5) {
                true => among.over((0..variables).filter(|_| random.random_bool(0.7)).collect()),
                false => among,
            }
        };
        Self { domains, constraints: (0..count).map(constraint).collect() }
    }

    /// Tries every way for the variables to be in or out of each region.
    fn brute_force(&self) -> Option<Vec<IntervalBox>> {
        let ways = |(variable, domain): (usize, &IntervalBox)| {
            let mut ways = BTreeMap::<Vec<bool>, IntervalBox>::new();
            for point in lattice_points(domain, SIZE) {
                let counts = |among: &Among| {
                    among.scope.as_ref().is_none_or(|scope| scope.contains(&variable))
                        && among.region.contains(&point)
                };
                let piece = piece_around(&point, SIZE);
                let way = ways.entry(self.constraints.iter().map(counts).collect());
                way.and_modify(|hull| *hull = hull.hull(&piece)).or_insert(piece);
            }
            ways.into_iter().collect::<Vec<_>>()
        };
        let ways: Vec<_> = self.domains.iter().enumerate().map(ways).collect();
        let mut hulls = None;
        for_each_tuple(&ways.iter().map(Vec::len).collect::<Vec<_>>(), |tuple| {
            let chosen = || ways.iter().zip(tuple).map(|(ways, &way)| &ways[way]);
            let holds = |(index, among): (usize, &Among)| {
                let count = chosen().filter(|(inside, _)| inside[index]).count();
                (among.at_least..=among.at_most).contains(&count)
            };
            if self.constraints.iter().enumerate().all(holds) {
                add_solution(&mut hulls, chosen().map(|(_, hull)| hull.clone()).collect());
            }
        });
        hulls
    }

    fn by(&self, method: Method) -> Conjunction<'_> {
        Conjunction { constraints: &self.constraints, method }
    }
}

#[test]
fn the_default_equals_brute_force_and_weaker_methods_and_budgets_are_sound() {
    let (mut random, mut narrowed, mut empty, mut unsure) = (seeded(1), 0, 0, 0);
    for round in 0..6_000 {
        let case = Instance::random(&mut random, [1, 2, 1, 2, 3][round % 5], 5, round % 2 == 0);
        let exact = case.brute_force();
        let outcome = check(&case.by(Method::ShortestPaths), &case.domains, u64::MAX, &exact);
        assert!(outcome.is_tight());
        narrowed += usize::from(outcome.is_narrowed());
        empty += usize::from(outcome.is_empty());
        check(&case.by(Method::Separate), &case.domains, 0, &exact);
        check(&case.by(Method::Propagation), &case.domains, u64::MAX, &exact);
        for steps in [0, random.random_range(0..100), random.random_range(0..2_000)] {
            let outcome = check(&case.by(Method::ShortestPaths), &case.domains, steps, &exact);
            unsure += usize::from(!outcome.is_tight());
        }
    }
    assert!(narrowed > 1_000 && empty > 1_000 && unsure > 1_000, "{narrowed} {empty} {unsure}");
}

#[test]
fn the_linear_program_equals_brute_force() {
    let mut random = seeded(2);
    for round in 0..1_000 {
        let case = Instance::random(&mut random, 1 + round % 4 / 3, 5, false);
        let by_program = case.by(Method::LinearProgram);
        assert!(check(&by_program, &case.domains, u64::MAX, &case.brute_force()).is_tight());
    }
}

#[test]
fn one_constraint_is_contracted_exactly() {
    let mut random = seeded(3);
    for round in 0..3_000 {
        let mut case = Instance::random(&mut random, 1 + round % 3, 4, true);
        case.constraints.truncate(1);
        assert!(check(&case.constraints[0], &case.domains, 0, &case.brute_force()).is_tight());
    }
}

/// Points, boxes around them, and counts that they obey to within `slack`.
fn planted(
    random: &mut Random,
    [dimension, variables, regions, slack]: [usize; 4],
) -> (Vec<Vec<f64>>, Instance) {
    let truth: Vec<_> = (0..variables).map(|_| point_in_cube(random, dimension, 10.0)).collect();
    let domains = truth.iter().map(|point| box_around(random, point, 3.0)).collect();
    let constraint = |_| {
        let centre = point_in_cube(random, dimension, 10.0);
        let region = box_around(random, &centre, 2.0);
        let count = truth.iter().filter(|point| region.contains(point)).count();
        let mut slack = || random.random_range(0..=slack);
        Among::new(region, count.saturating_sub(slack()), count + slack())
    };
    let constraints = (0..regions).map(constraint).collect();
    (truth, Instance { domains, constraints })
}

#[test]
fn shortest_paths_agree_with_the_linear_program_beyond_the_reach_of_brute_force() {
    let mut random = seeded(4);
    for round in 0..40 {
        let (_, mut case) = planted(&mut random, [1, 9, 7, round % 2]);
        case.constraints[0].at_least += round % 3 / 2;
        let mut reference = case.domains.clone();
        let outcome =
            case.by(Method::LinearProgram).contract(&mut reference, &mut Budget::unlimited());
        assert!(outcome.is_tight());
        let exact = (!outcome.is_empty()).then_some(reference);
        assert!(check(&case.by(Method::ShortestPaths), &case.domains, u64::MAX, &exact).is_tight());
    }
}

#[test]
fn planted_points_survive_large_conjunctions() {
    let mut random = seeded(5);
    for round in 0..120 {
        let (truth, mut case) =
            planted(&mut random, [1 + round % 4, 2 + round % 23, 40, round % 3]);
        let outcome =
            among::contract(&case.constraints, &mut case.domains, &mut Budget::new(200_000));
        assert!(!outcome.is_empty());
        assert!(case.domains.iter().zip(&truth).all(|(domain, point)| domain.contains(point)));
    }
}

#[test]
fn three_beacons_locate_two_explorers_as_in_section_3_4() {
    let first = boxed([[6.0, 9.0], [6.0, 9.0]]);
    let third = boxed([[0.0, 3.0], [0.0, 3.0]]);
    let quiet = boxed([[1.0, 5.0], [1.0, 8.0]]);
    let beacons = [Among::some(first), Among::none(quiet), Among::some(third)];
    let mut explorers = [boxed([[2.0, 8.0], [2.0, 7.0]]), boxed([[0.5, 7.0], [0.5, 7.0]])];
    let outcome = among::contract(&beacons, &mut explorers, &mut Budget::default());
    assert_eq!(outcome, Outcome::Narrowed { tight: true });
    assert_eq!(explorers, [boxed([[6.0, 8.0], [6.0, 7.0]]), boxed([[0.5, 3.0], [0.5, 3.0]])]);
}

#[test]
fn an_upper_count_is_not_projected() {
    let constraints = [
        Among::none(boxed([[0.0, 1.0], [0.0, 1.0]])),
        Among::some(boxed([[0.0, 1.0], [0.0, 3.0]])),
    ];
    let mut domains = [boxed([[0.0, 2.0], [0.0, 3.0]]), boxed([[0.0, 2.0], [0.0, 3.0]])];
    let conjunction = Conjunction { constraints: &constraints, method: Method::Propagation };
    assert!(!conjunction.contract(&mut domains, &mut Budget::default()).is_empty());
    assert!(domains[0].contains(&[0.5, 2.0]));
}

#[test]
fn matching_settles_many_interchangeable_explorers_without_search() {
    let beacon = |n: u32| {
        Among::some(boxed([
            [f64::from(n % 6), f64::from(n % 6) + 0.5],
            [f64::from(n / 6), f64::from(n / 6) + 0.5],
        ]))
    };
    let constraints: Vec<_> = (0..30).map(beacon).collect();
    let conjunction = Conjunction { constraints: &constraints, method: Method::Propagation };
    let mut enough = vec![IntervalBox::entire(2); 30];
    assert!(conjunction.contract(&mut enough, &mut Budget::default()).is_narrowed());
    assert_eq!(enough[7], boxed([[0.0, 5.5], [0.0, 4.5]]));
    let outcome =
        conjunction.contract(&mut vec![IntervalBox::entire(2); 29], &mut Budget::default());
    assert!(matches!(outcome, Outcome::Empty(Cause::TooFew { .. })));
}

#[test]
fn an_empty_result_names_its_cause() {
    let contract = |constraints: &[Among]| {
        among::contract(
            constraints,
            &mut [boxed([[5.0, 6.0]]), boxed([[0.0, 2.0]])],
            &mut Budget::default(),
        )
    };
    let (left, right) = (Among::none(boxed([[0.0, 1.0]])), Among::none(boxed([[1.0, 2.0]])));
    let far = Among::some(boxed([[8.0, 9.0]]));
    assert_eq!(contract(&[left.clone(), far]), Outcome::Empty(Cause::TooFew { constraint: 1 }));
    assert_eq!(contract(&[left, right]), Outcome::Empty(Cause::NoPlace { variable: 1 }));
    let covering = Among::none(boxed([[5.0, 6.0]]));
    assert_eq!(contract(&[covering]), Outcome::Empty(Cause::TooMany { constraint: 0 }));
}
