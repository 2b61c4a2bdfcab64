//! The experiment of the interactive paper: IFC against FC, and IMFC against MFC.
//!
//! Each cell of the grid is 20 random problems of 10 variables with 10 values. Work is counted up to
//! the first solution, or to the proof that there is none. The four methods must then list the same
//! solutions: all of them, with the first variables pinned where there are over a thousand.

mod random_csp;

use std::ops::ControlFlow;

use constraints::Budget;
use constraints::interactive::{Order, Search};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use random_csp::{METHODS, RandomCsp};

const SIZE: usize = 10;
const PROBLEMS: usize = 20;
const MOST_COMPARED: usize = 1_000;
const PERCENTS: [u32; 9] = [10, 20, 30, 40, 50, 60, 70, 80, 90];

/// Means over the problems of a cell, for FC, IFC, MFC and IMFC.
#[derive(Default)]
struct Cell {
    checks: [f64; 4],
    source_checks: [f64; 4],
    acquisitions: [f64; 4],
    compared: usize,
}

fn measure(density: u32, tightness: u32) -> Cell {
    let mut random = ChaCha8Rng::seed_from_u64((100 * density + tightness).into());
    let (density, looseness) = (f64::from(density) / 100.0, 1.0 - f64::from(tightness) / 100.0);
    let mut cell = Cell::default();
    for _ in 0..PROBLEMS {
        let problem = RandomCsp::new(&mut random, SIZE, SIZE, density, looseness);
        for (method, (lookahead, acquisition)) in METHODS.into_iter().enumerate() {
            let search =
                Search { lookahead, acquisition, order: Order::Given, ..Search::new(SIZE) };
            let (report, by_source) =
                problem.solve(search, |_| ControlFlow::Break(()), &mut Budget::unlimited());
            cell.checks[method] += report.checks as f64 / PROBLEMS as f64;
            cell.source_checks[method] += by_source as f64 / PROBLEMS as f64;
            cell.acquisitions[method] += report.acquisitions as f64 / PROBLEMS as f64;
        }
        cell.compared += compare_solutions(&problem);
    }
    cell
}

/// Insists that the four methods agree, and returns on how many solutions.
fn compare_solutions(problem: &RandomCsp) -> usize {
    // Methods take values in different orders, so a long list is cut by pinning variables instead.
    let mut problem = problem.clone();
    let lists = |problem: &RandomCsp| {
        METHODS.map(|(lookahead, acquisition)| {
            let mut found = Vec::new();
            let keep = |solution: &[usize]| {
                found.push(solution.to_vec());
                if found.len() > MOST_COMPARED {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            problem.solve(
                Search { lookahead, acquisition, ..Search::new(SIZE) },
                keep,
                &mut Budget::unlimited(),
            );
            found.sort();
            found
        })
    };
    loop {
        let [fc, others @ ..] = lists(&problem);
        if fc.len() <= MOST_COMPARED {
            assert!(others.iter().all(|other| *other == fc), "the methods disagree");
            return fc.len();
        }
        problem.pinned.push(fc[0][problem.pinned.len()]);
    }
}

fn print_grid(title: &str, cells: &[[Cell; 9]; 9], figure: impl Fn(&Cell) -> f64) {
    println!(
        "\n{title}\ndensity \\ tightness{}",
        PERCENTS.map(|percent| format!("{percent:>6} %")).concat()
    );
    for (density, row) in PERCENTS.iter().zip(cells) {
        println!(
            "{density:>17} %{}",
            row.each_ref().map(|cell| format!("{:>8.2}", figure(cell))).concat()
        );
    }
}

fn main() {
    let cells = PERCENTS.map(|density| PERCENTS.map(|tightness| measure(density, tightness)));
    print_grid("Checks by the search, FC / IFC", &cells, |cell| {
        cell.checks[0] / cell.checks[1].max(1.0)
    });
    print_grid("Checks by the search, MFC / IMFC", &cells, |cell| {
        cell.checks[2] / cell.checks[3].max(1.0)
    });
    print_grid("Values acquired of 100, IFC", &cells, |cell| cell.acquisitions[1]);
    print_grid("Values acquired of 100, IMFC", &cells, |cell| cell.acquisitions[3]);
    println!(
        "\nMeans over the grid\nmethod   checks by the search   checks by the source   values acquired"
    );
    let mean =
        |figure: &dyn Fn(&Cell) -> f64| cells.iter().flatten().map(figure).sum::<f64>() / 81.0;
    for (method, name) in ["FC", "IFC", "MFC", "IMFC"].into_iter().enumerate() {
        println!(
            "{name:<6} {:>22.0} {:>22.0} {:>17.1}",
            mean(&|cell| cell.checks[method]),
            mean(&|cell| cell.source_checks[method]),
            mean(&|cell| cell.acquisitions[method]),
        );
    }
    let compared: usize = cells.iter().flatten().map(|cell| cell.compared).sum();
    println!(
        "\nThe four methods gave the same {compared} solutions of {} problems.",
        81 * PROBLEMS
    );
}
