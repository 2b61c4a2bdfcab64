//! Choosing points from the inner sets.

use enclosure::IntervalBox;
use enclosure::tree::{Cell, Colour, Grid, Span, Tree};

use super::Placement;

/// The orders in which space is filled: each packs against the side that its direction points from.
const SWEEPS: [[f64; 3]; 8] = [
    [1e-3, 1.0, 1e3],
    [1.0, 1e-3, 1e3],
    [-1e-3, -1.0, -1e3],
    [-1.0, -1e-3, -1e3],
    [1.0, 1.0, 1.0],
    [1.0, -1.0, 1.0],
    [-1.0, 1.0, -1.0],
    [-1.0, -1.0, -1.0],
];
/// Packing stops after the direction in which about this many rings have been cut.
const MOST_RINGS: usize = 4000;
const SPREADING_ROUNDS: usize = 30;

impl Placement {
    /// Packs the points tightly, without backtracking, in each direction until one works.
    pub(super) fn propose(&self) -> Option<Vec<IntervalBox>> {
        let affordable = (MOST_RINGS / self.regions.len().pow(2)).max(1);
        SWEEPS.iter().take(affordable).find_map(|direction| self.pack(direction))
    }

    fn pack(&self, direction: &[f64; 3]) -> Option<Vec<IntervalBox>> {
        let mut open: Vec<(usize, Tree)> = self.regions.iter().cloned().enumerate().collect();
        let mut cells = vec![IntervalBox::entire(0); open.len()];
        while !open.is_empty() {
            let room: Vec<f64> = open.iter().map(|(_, tree)| tree.volume(Colour::White)).collect();
            let tightest = (0..open.len()).min_by(|&a, &b| room[a].total_cmp(&room[b]))?;
            let (point, tree) = open.remove(tightest);
            let corner = direction.map(|along| -along * f64::MAX);
            let along = |at: &[f64]| at.iter().zip(direction).map(|(x, along)| x * along).sum();
            cells[point] = best_white(&tree, &corner, along)?;
            for (other, tree) in &mut open {
                tree.retain(self.ring(*other, point, &cells[point]));
            }
        }
        Some(cells)
    }

    /// Lloyd's method under the constraints: each point in turn moves as near as it may to the
    /// centre of the space that it is nearest to. The placement stays valid throughout.
    pub(super) fn spread(&self, mut cells: Vec<IntervalBox>) -> Vec<IntervalBox> {
        let samples = self.samples();
        for _ in 0..SPREADING_ROUNDS {
            let before = cells.clone();
            for (point, target) in centres(&samples, &before).iter().enumerate() {
                // Only a place nearer than the present one is of use, and that keeps the tree small.
                let goal: IntervalBox = target.iter().map(|&x| [x, x].into()).collect();
                let nearer = goal.inflate(goal.distance(&cells[point]).hi());
                let mut room = self.regions[point].clone();
                room.retain(|cell| {
                    let sides = cell.iter().zip(nearer.iter());
                    sides.fold(Span::WHITE, |span, (&side, &wanted)| {
                        span.and(Span::of(side, wanted))
                    })
                });
                for (other, cell) in cells.iter().enumerate().filter(|&(other, _)| other != point) {
                    room.retain(self.ring(point, other, cell));
                }
                if let Some(cell) = best_white(&room, target, |at| squared_distance(at, target)) {
                    cells[point] = cell;
                }
            }
            if cells == before {
                break;
            }
        }
        cells
    }

    /// A few thousand evenly spaced places in the regions.
    fn samples(&self) -> Vec<Vec<f64>> {
        let all =
            self.regions.iter().fold(self.regions[0].clone(), |all, region| all.union(region));
        let (grid, axes) = (all.grid(), all.grid().domain().len() as u32);
        let side = grid.steps().min(1 << (12 / axes));
        let stride = grid.steps() / side;
        let step = |index: u32, axis: u32| index / side.pow(axis) % side * stride + stride / 2;
        (0..side.pow(axes))
            .map(|index| Vec::from_iter((0..axes).map(|axis| step(index, axis))))
            .filter(|steps| all.colour_at(steps) == Colour::White)
            .map(|steps| {
                steps.iter().enumerate().map(|(axis, &step)| grid.edge(axis, step)).collect()
            })
            .collect()
    }
}

/// For each cell, the mean of its own middle and the samples nearest to it.
fn centres(samples: &[Vec<f64>], cells: &[IntervalBox]) -> Vec<Vec<f64>> {
    let middles: Vec<Vec<f64>> = cells.iter().map(middle).collect();
    let (mut means, mut counts) = (middles.clone(), vec![1.0; cells.len()]);
    for sample in samples {
        let away = |point: &usize| squared_distance(sample, &middles[*point]);
        if let Some(point) = (0..cells.len()).min_by(|a, b| away(a).total_cmp(&away(b))) {
            counts[point] += 1.0;
            means[point]
                .iter_mut()
                .zip(sample)
                .for_each(|(mean, x)| *mean += (x - *mean) / counts[point]);
        }
    }
    means
}

/// The smallest white cell of least `cost`, which must fall toward `target` on every axis.
pub(super) fn best_white(
    tree: &Tree,
    target: &[f64],
    cost: impl Fn(&[f64]) -> f64,
) -> Option<IntervalBox> {
    let mut best: Option<(f64, IntervalBox)> = None;
    tree.walk(|cell, span| {
        if span.lightest != Colour::White {
            return false;
        }
        let nearest = nearest_step(tree.grid(), cell, target);
        let own = cost(&middle(&nearest));
        let better = best.as_ref().is_none_or(|(least, _)| own < *least);
        if better && span == Span::WHITE {
            best = Some((own, nearest));
        }
        better
    });
    best.map(|(_, cell)| cell)
}

fn nearest_step(grid: &Grid, cell: &Cell, target: &[f64]) -> IntervalBox {
    let side = |(axis, bounds): (usize, &enclosure::Interval)| {
        let share = (bounds.clamp(target[axis]) - bounds.lo()) / bounds.width();
        let step = cell.corner[axis] + ((share * f64::from(cell.size)) as u32).min(cell.size - 1);
        grid.interval(axis, step..step + 1)
    };
    cell.bounds.iter().enumerate().map(side).collect()
}

pub(super) fn middle(cell: &IntervalBox) -> Vec<f64> {
    cell.iter().map(|side| side.mid()).collect()
}

pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
