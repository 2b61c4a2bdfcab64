//! The counts on a line, as difference constraints.
//!
//! With prefix sums `p_k = y_0 + ... + y_(k-1)`, a bound on consecutive `y_s` bounds a difference
//! `p_end - p_start`. Such a system has a solution unless its graph has a negative cycle, and then
//! path lengths are one. Bellman and Ford's relaxation finds it in integers, with nothing to round.

use super::line::Row;
use crate::Budget;
use crate::contractor::Stop;

/// Non-negative `y` that satisfy the rows, one of which fixes the total.
pub(super) fn solve(
    rows: &[Row],
    pieces: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<i64>>, Stop> {
    // Each sum is the least that the rows seen so far allow, given `p_0 = 0`.
    let mut sums = vec![0; pieces + 1];
    // A longest path has at most `pieces` edges, so a change after as many passes proves a cycle.
    for _ in 0..=pieces {
        budget.charge(1 + (rows.len() + pieces) / 2)?;
        let mut changed = false;
        let mut raise = |sums: &mut [i64], index: usize, floor: i64| {
            changed |= sums[index] < floor;
            sums[index] = sums[index].max(floor);
        };
        for row in rows.iter().rev() {
            let floor = sums[row.start] + row.at_least;
            raise(&mut sums, row.end, floor);
            if let Some(at_most) = row.at_most {
                let floor = sums[row.end] - at_most;
                raise(&mut sums, row.start, floor);
            }
        }
        for index in 1..=pieces {
            let floor = sums[index - 1];
            raise(&mut sums, index, floor);
        }
        if sums[0] > 0 {
            break;
        }
        if !changed {
            return Ok(Some(sums.windows(2).map(|pair| pair[1] - pair[0]).collect()));
        }
    }
    Ok(None)
}
