//! The counts on a line, as the paper's linear program.
//!
//! Its matrix has consecutive ones, so it is totally unimodular and its vertices are integers. The
//! simplex method works in floating point, so neither answer is taken on trust. A solution is
//! rounded and checked in integers. "Infeasible" removes a value only with a certificate from
//! Farkas' lemma, found by a second program and also checked in integers.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, Variable, microlp, variable};

use super::line::Row;
use crate::Budget;
use crate::contractor::Stop;

/// Non-negative integers `y` that satisfy the rows.
pub(super) fn solve(
    rows: &[Row],
    pieces: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<i64>>, Stop> {
    budget.charge(1_000 + 4 * rows.len() * pieces)?;
    match primal(rows, pieces) {
        Some(y) if satisfies(rows, &y) => Ok(Some(y)),
        _ if certificate(rows, pieces).is_some_and(|weights| refutes(rows, pieces, &weights)) => {
            Ok(None)
        }
        _ => Err(Stop::Undecided),
    }
}

fn primal(rows: &[Row], pieces: usize) -> Option<Vec<i64>> {
    let mut unknowns = ProblemVariables::new();
    let y = unknowns.add_vector(variable().min(0), pieces);
    let mut model = unknowns.maximise(y.iter().sum::<Expression>()).using(microlp);
    for row in rows {
        let sum: Expression = y[row.start..row.end].iter().sum();
        if let Some(at_most) = row.at_most {
            model.add_constraint(sum.clone().leq(at_most as f64));
        }
        model.add_constraint(sum.geq(row.at_least as f64));
    }
    Some(rounded(&model.solve().ok()?, &y))
}

fn satisfies(rows: &[Row], y: &[i64]) -> bool {
    let holds = |row: &Row| {
        let sum: i64 = y[row.start..row.end].iter().sum();
        row.at_least <= sum && row.at_most.is_none_or(|at_most| sum <= at_most)
    };
    y.iter().all(|&count| count >= 0) && rows.iter().all(holds)
}

/// The rows as `sign * sum <= limit`.
fn inequalities(rows: &[Row]) -> impl Iterator<Item = (&Row, i64, i64)> {
    rows.iter().flat_map(|row| {
        let upper = row.at_most.map(|at_most| (row, 1, at_most));
        upper.into_iter().chain([(row, -1, -row.at_least)])
    })
}

/// Weights that may add the inequalities up to an absurdity.
fn certificate(rows: &[Row], pieces: usize) -> Option<Vec<i64>> {
    let mut unknowns = ProblemVariables::new();
    let weights = unknowns.add_vector(variable().min(0).max(1), inequalities(rows).count());
    let (mut total, mut columns) = (Expression::default(), vec![Expression::default(); pieces]);
    for ((row, sign, limit), &weight) in inequalities(rows).zip(&weights) {
        total.add_mul(limit as f64, weight);
        columns[row.start..row.end].iter_mut().for_each(|sum| sum.add_mul(sign as f64, weight));
    }
    let signs = columns.into_iter().map(|column| column.geq(0));
    let model = unknowns.minimise(total).using(microlp).with_all(signs);
    Some(rounded(&model.solve().ok()?, &weights))
}

/// Whether the weighted sum says that non-negative terms add up to less than zero.
fn refutes(rows: &[Row], pieces: usize, weights: &[i64]) -> bool {
    let (mut total, mut columns) = (0, vec![0; pieces]);
    for ((row, sign, limit), &weight) in inequalities(rows).zip(weights) {
        total += weight * limit;
        columns[row.start..row.end].iter_mut().for_each(|sum| *sum += weight * sign);
    }
    total < 0 && weights.iter().chain(&columns).all(|&value| value >= 0)
}

fn rounded(solution: &impl Solution, unknowns: &[Variable]) -> Vec<i64> {
    unknowns.iter().map(|&unknown| solution.value(unknown).round() as i64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_answer_from_the_simplex_method_is_not_believed() {
        let feasible = [Row { start: 0, end: 2, at_least: 1, at_most: Some(1) }];
        assert!(satisfies(&feasible, &[0, 1]));
        assert!(!satisfies(&feasible, &[1, 1]) && !satisfies(&feasible, &[2, -1]));
        for weights in [[0, 0], [0, 1], [1, 0], [1, 1], [-1, -1]] {
            assert!(!refutes(&feasible, 2, &weights));
        }
        let infeasible = [Row { start: 0, end: 2, at_least: 2, at_most: Some(1) }];
        assert!(refutes(&infeasible, 2, &[1, 1]));
    }
}
