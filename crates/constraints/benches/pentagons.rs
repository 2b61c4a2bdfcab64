//! The pentagon problems of the distance paper, solved to 1e-9 by each method.

use std::f64::consts::PI;
use std::time::Instant;

use constraints::Budget;
use constraints::distance::{Distance, Method};
use constraints::problem::{Constraint, Problem};
use enclosure::{Interval, IntervalBox};

const RUNS: usize = 5;

/// The centre, five points on the unit circle and, if `extended`, one beside each side.
fn pentagon(side: f64, extended: bool) -> (Vec<IntervalBox>, Vec<Constraint<'static>>) {
    let square = |reach: f64| IntervalBox::from_bounds(&[[-reach, reach]; 2]);
    let mut points = vec![square(0.0), IntervalBox::from_bounds(&[[1.0, 1.0], [0.0, 0.0]])];
    points.resize(6, square(1.0));
    let mut distances = Vec::new();
    for (point, next) in (1..=5).map(|point| (point, point % 5 + 1)) {
        distances.push(Distance::new(0, point, Interval::ONE));
        distances.push(Distance::new(point, next, Interval::point(side).inflate(1e-15)));
        if extended {
            distances
                .extend([point, next].map(|end| Distance::new(end, points.len(), Interval::ONE)));
            points.push(square(2.0));
        }
    }
    (points, distances.into_iter().map(Constraint::Distance).collect())
}

fn main() {
    println!(
        "Solutions, and the least time of {RUNS} runs; * marks a search that ran out of work."
    );
    println!("{:<20}{:>22}{:>22}{:>22}", "problem", "layouts (default)", "decomposition", "hull");
    for extended in [false, true] {
        for (name, angle) in
            [("pentagon", PI / 5.0), ("pentacle", 0.4 * PI), ("triangle", PI / 1.5)]
        {
            let (points, constraints) = pentagon(2.0 * angle.sin(), extended);
            print!("{:<20}", format!("{name}{}", if extended { ", extended" } else { "" }));
            for distance_method in [Method::Layouts, Method::Decomposition, Method::Hull] {
                let problem = Problem { distance_method, ..Problem::new(constraints.clone()) };
                let run = |_| {
                    let start = Instant::now();
                    let found = problem.solve(&mut points.clone(), 1e-9, &mut Budget::default());
                    (start.elapsed(), found.boxes.len(), found.refined)
                };
                let (time, count, refined) = (0..RUNS).map(run).min().unwrap_or_default();
                let mark = if refined { ' ' } else { '*' };
                print!("{count:>10}{mark}{:>8.1} ms", time.as_secs_f64() * 1e3);
            }
            println!();
        }
    }
}
