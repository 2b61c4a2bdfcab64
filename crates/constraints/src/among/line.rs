//! Exact bounds on a line, in polynomial time (Propositions 2 and 3, Corollary 2 of the paper).
//!
//! Forget which variable is where, and ask only how many, `y_s`, lie in each piece `s`. The counts
//! bound sums of consecutive `y_s`. So do the domains: a stretch holds at least the variables whose
//! domains lie inside it, and by Hall's theorem that is enough for the variables to be dealt out.
//! The paper's upper limit on a stretch follows from the lower limits on its two sides and the
//! total, so it needs no row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{linear_program, shortest_paths};
use crate::contractor::Stop;
use crate::grid::{Cell, Span};
use crate::support::{self, Witness};
use crate::{Budget, Cause};

/// An among constraint on a line, over all the variables.
pub(super) struct Count {
    pub span: Span,
    pub at_least: usize,
    pub at_most: usize,
}

/// What finds the `y_s`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Solver {
    ShortestPaths,
    LinearProgram,
}

/// `at_least <= y[start] + ... + y[end - 1] <= at_most`.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub start: usize,
    pub end: usize,
    pub at_least: i64,
    pub at_most: Option<i64>,
}

/// Shrinks one-axis cells to the hull of all solutions.
pub(super) fn tighten(
    counts: &[Count],
    cells: &mut [Cell],
    solver: Solver,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let solvable = support::tighten(cells, |cells| find_solution(counts, cells, solver, budget))?;
    if solvable { Ok(()) } else { Err(Cause::Jointly.into()) }
}

fn find_solution(
    counts: &[Count],
    cells: &[Cell],
    solver: Solver,
    budget: &mut Budget,
) -> Result<Witness, Stop> {
    budget.charge(32 + 8 * (counts.len() + cells.len()))?;
    // Pieces that no count tells apart are merged, as the paper does.
    let mut cuts = vec![0, i32::MAX];
    cuts.extend(counts.iter().flat_map(|count| [count.span.lo, count.span.hi + 1]));
    cuts.sort_unstable();
    cuts.dedup();
    let piece = |at: i32| cuts.partition_point(|&cut| cut <= at) - 1;
    let stretch = |span: Span| (piece(span.lo), piece(span.hi) + 1);
    let domains: Vec<_> = cells.iter().map(|cell| stretch(cell.0[0])).collect();

    let (pieces, total) = (cuts.len() - 1, cells.len());
    let row = |(start, end), at_least: usize, at_most: usize| Row {
        start,
        end,
        at_least: at_least as i64,
        at_most: (at_most < total).then_some(at_most as i64),
    };
    let mut rows = hall_rows(&domains, pieces, budget)?;
    rows.push(Row { at_most: Some(total as i64), ..row((0, pieces), total, total) });
    rows.extend(counts.iter().map(|c| row(stretch(c.span), c.at_least, c.at_most)));
    let occupancy = match solver {
        Solver::ShortestPaths => shortest_paths::solve(&rows, pieces, budget)?,
        Solver::LinearProgram => linear_program::solve(&rows, pieces, budget)?,
    };
    let cell_in = |(cell, piece): (&Cell, usize)| {
        cell.intersect(&Cell::on_line(Span { lo: cuts[piece], hi: cuts[piece + 1] - 1 }))
    };
    Ok(occupancy.map(|y| cells.iter().zip(deal(&domains, &y)).map(cell_in).collect()))
}

/// A row for each stretch that starts and ends where a domain inside it does.
fn hall_rows(
    domains: &[(usize, usize)],
    pieces: usize,
    budget: &mut Budget,
) -> Result<Vec<Row>, Stop> {
    let mut sorted = domains.to_vec();
    sorted.sort_unstable_by_key(|&(start, end)| (Reverse(start), end));
    let (mut rows, mut ending_at) = (Vec::new(), vec![0; pieces + 1]);
    for group in sorted.chunk_by(|a, b| a.0 == b.0) {
        let ((start, first_end), mut inside) = (group[0], 0);
        budget.charge(pieces - start)?;
        group.iter().for_each(|&(_, end)| ending_at[end] += 1);
        for (end, &ending) in ending_at.iter().enumerate().skip(start) {
            inside += ending;
            if ending > 0 && end >= first_end {
                rows.push(Row { start, end, at_least: inside, at_most: None });
            }
        }
    }
    Ok(rows)
}

/// The piece of each variable: each piece takes those whose domains end soonest.
fn deal(domains: &[(usize, usize)], occupancy: &[i64]) -> Vec<usize> {
    let mut arriving: Vec<usize> = (0..domains.len()).collect();
    arriving.sort_unstable_by_key(|&variable| Reverse(domains[variable].0));
    let (mut waiting, mut places) = (BinaryHeap::new(), vec![0; domains.len()]);
    for (piece, &count) in occupancy.iter().enumerate() {
        while let Some(variable) = arriving.pop_if(|variable| domains[*variable].0 <= piece) {
            waiting.push(Reverse((domains[variable].1, variable)));
        }
        for Reverse((_, variable)) in (0..count).map_while(|_| waiting.pop()) {
            places[variable] = piece;
        }
    }
    places
}
