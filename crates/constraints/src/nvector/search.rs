//! Exact search: pierce every box with at most `n` points.
//!
//! A point under construction is the intersection of the boxes given to it so far. The kernels
//! start one each. The box with the fewest choices then joins one of the points that it meets, or
//! starts a new one. A box that contains a whole point's cell is pierced for free.

use super::classes::Classes;
use crate::contractor::Stop;
use crate::grid::{Cell, Grid};
use crate::support::{self, MOST_CELLS_HELD, Witness};
use crate::{Budget, Cause};

/// Shrinks every class to the hull of all solutions.
pub(super) fn tighten(
    classes: &mut Classes,
    kernels: &[usize],
    at_most: usize,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let roots = classes.roots_by_width();
    // Building the grid is wasted if the budget cannot pay for a few nodes of the search.
    let steps = roots.len() * (50 + kernels.len());
    if budget.left() / 4 < steps as u64 {
        return Err(Stop::Undecided);
    }
    budget.charge(steps)?;
    let boxes = roots.iter().map(|&root| &classes.boxes()[root]);
    let grid = Grid::new(classes.dimension(), boxes.clone());
    let mut cells: Vec<Cell> = boxes.map(|domain| grid.cell(domain)).collect();
    let seeds: Vec<usize> = (0..roots.len()).filter(|&at| kernels.contains(&roots[at])).collect();
    let result = support::tighten(&mut cells, |cells| pierce(cells, &seeds, at_most, budget));
    roots.iter().zip(&cells).for_each(|(&root, cell)| classes.narrow(root, grid.closure(cell)));
    if result? { Ok(()) } else { Err(Cause::TooManyDistinct { at_most }.into()) }
}

/// The points so far, and the boxes that they may not pierce yet.
#[derive(Clone)]
struct Node {
    points: Vec<Cell>,
    waiting: Vec<usize>,
}

fn pierce(
    cells: &[Cell],
    seeds: &[usize],
    at_most: usize,
    budget: &mut Budget,
) -> Result<Witness, Stop> {
    let points = seeds.iter().map(|&seed| cells[seed].clone()).collect();
    let mut pending = vec![Node { points, waiting: (0..cells.len()).collect() }];
    while let Some(mut node) = pending.pop() {
        budget.charge(16 + node.waiting.len() * (1 + node.points.len()))?;
        if pending.len() * (at_most + cells.len() / 4) > MOST_CELLS_HELD {
            return Err(Stop::Undecided);
        }
        let Some(choices) = node.settle(cells, at_most, budget)? else { continue };
        let Some((_, chosen)) = choices.into_iter().zip(node.waiting.iter().copied()).min() else {
            budget.charge(cells.len() * node.points.len())?;
            return Ok(witness(cells, &node.points, at_most));
        };
        let cell = &cells[chosen];
        if node.points.len() < at_most {
            let mut child = node.clone();
            child.points.push(cell.clone());
            pending.push(child);
        }
        for (index, point) in node.points.iter().enumerate().filter(|(_, point)| point.meets(cell))
        {
            let mut child = node.clone();
            child.points[index] = point.intersect(cell);
            pending.push(child);
        }
    }
    Ok(None)
}

impl Node {
    /// Makes the moves that are forced, and counts the points that each waiting box meets.
    ///
    /// Returns `None` if more points are needed than are allowed.
    fn settle(
        &mut self,
        cells: &[Cell],
        at_most: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<usize>>, Stop> {
        loop {
            let points = &mut self.points;
            self.waiting.retain(|&at| !points.iter().any(|point| point.is_subset(&cells[at])));
            let (mut choices, mut forced) = (Vec::with_capacity(self.waiting.len()), false);
            for cell in self.waiting.iter().map(|&at| &cells[at]) {
                let is_full = points.len() >= at_most;
                let mut met = points.iter_mut().filter(|point| point.meets(cell));
                let (first, others) = (met.next(), met.count());
                match first {
                    None if is_full => return Ok(None),
                    None => points.push(cell.clone()),
                    Some(point) if is_full && others == 0 => *point = point.intersect(cell),
                    Some(_) => {
                        choices.push(1 + others);
                        continue;
                    }
                }
                forced = true;
            }
            if !forced {
                return Ok(Some(choices));
            }
            budget.charge(self.waiting.len() * self.points.len())?;
        }
    }
}

/// What each variable can be, given points that pierce every box wherever they lie in their cells.
fn witness(cells: &[Cell], points: &[Cell], at_most: usize) -> Witness {
    // A spare point lets any one variable be anywhere.
    if points.len() < at_most {
        return Some(cells.to_vec());
    }
    cells.iter().map(|cell| cell.within(points.iter())).collect()
}
