#[path = "../../benches/interactive/random_csp.rs"]
mod random_csp;

use std::ops::ControlFlow;

use constraints::Budget;
use constraints::interactive::{Acquisition, End, Lookahead, Order, Reply, Search};
use rand::Rng;
use random_csp::{METHODS, RandomCsp};

use crate::support::*;

#[test]
fn every_method_and_order_finds_the_solutions_of_brute_force_once_each() {
    let (mut random, mut total) = (seeded(1), 0);
    for round in 0..400 {
        let (variables, values) = (round % 6, 1 + round % 5);
        let [density, looseness] = [0; 2].map(|_| random.random_range(0.1..0.9));
        let problem = RandomCsp::new(&mut random, variables, values, density, looseness);
        let mut expected = Vec::new();
        for_each_tuple(&vec![values; variables], |tuple| {
            if (0..variables).all(|i| (0..i).all(|j| problem.allows(i, tuple[i], j, tuple[j]))) {
                expected.push(tuple.to_vec());
            }
        });
        expected.sort();
        total += expected.len();
        for (lookahead, acquisition) in METHODS {
            for order in [Order::Given, Order::KnownFirst] {
                let search = Search { lookahead, acquisition, order, ..Search::new(variables) };
                let mut found = Vec::new();
                let keep = |solution: &[usize]| {
                    found.push(solution.to_vec());
                    ControlFlow::Continue(())
                };
                assert_eq!(
                    problem.solve(search, keep, &mut Budget::unlimited()).0.end,
                    End::Complete
                );
                found.sort();
                assert_eq!(found, expected, "{lookahead:?} {acquisition:?} {order:?}");
            }
        }
    }
    assert!(total > 1_000);
}

#[test]
fn guidance_saves_acquisitions_when_constraints_are_tight() {
    let problem = RandomCsp::new(&mut seeded(2), 10, 10, 0.9, 0.1);
    let [fc, ifc, mfc, imfc] = METHODS.map(|(lookahead, acquisition)| {
        let search = Search { lookahead, acquisition, ..Search::new(10) };
        problem
            .solve(search, |_| ControlFlow::Continue(()), &mut Budget::unlimited())
            .0
            .acquisitions
    });
    assert_eq!((fc, mfc), (100, 100));
    assert!(ifc < 50 && imfc < 50, "{ifc} {imfc}");
}

#[test]
fn a_source_that_ignores_guidance_and_repeats_itself_gives_the_same_solutions() {
    for lookahead in [Lookahead::Full, Lookahead::Minimal] {
        let report = Search { lookahead, ..Search::new(6) }.run(
            |request, rows| {
                rows.extend((0..6).take(request.known.len() + 1));
                Reply::SOME
            },
            |i, a: &usize, j, b| a != b && a.abs_diff(*b) != i.abs_diff(j),
            |_| ControlFlow::Continue(()),
            &mut Budget::unlimited(),
        );
        assert_eq!((report.end, report.solutions), (End::Complete, 4), "six queens");
    }
}

#[test]
fn a_search_says_when_it_was_cut_short() {
    let problem = RandomCsp::new(&mut seeded(3), 8, 8, 0.2, 0.9);
    let search = Search { acquisition: Acquisition::OnDemand, ..Search::new(8) };
    let (report, _) = problem.solve(search, |_| ControlFlow::Continue(()), &mut Budget::new(500));
    assert_eq!(report.end, End::OutOfBudget);
    let (report, _) = problem.solve(search, |_| ControlFlow::Break(()), &mut Budget::unlimited());
    assert_eq!((report.end, report.solutions), (End::Stopped, 1));
}
