//! Guessing a placement in floating point, for arrangements that packing one by one misses.
//! A guess counts only once its cells have been certified.

use enclosure::IntervalBox;
use enclosure::tree::{Colour, Span};

use super::Placement;
use super::propose::{best_white, middle, squared_distance};

const ROUNDS: usize = 150;
/// The most corrections of a pair, over all attempts.
const MOST_CORRECTIONS: usize = 1_000_000;
const MOST_ATTEMPTS: usize = 60;

impl Placement {
    /// Scatters the points, then moves each pair to an allowed distance and each point back into
    /// its region, over and over.
    pub(super) fn relax(&self) -> Option<Vec<IntervalBox>> {
        let (count, grid) = (self.regions.len(), self.regions[0].grid());
        let margin = 2.0 * grid.domain().width() / f64::from(grid.steps());
        let attempts = (MOST_CORRECTIONS / (ROUNDS * count * count)).clamp(1, MOST_ATTEMPTS);
        // The fractional parts of multiples of a square are scattered, and the same every time.
        let mut shares =
            (1..).map(|n: u32| (f64::from(n).powi(2) * std::f64::consts::SQRT_2).fract());
        (0..attempts).find_map(|_| {
            let sides = grid.domain().iter();
            let mut scatter = || {
                Vec::from_iter(
                    sides
                        .clone()
                        .zip(&mut shares)
                        .map(|(side, share)| side.lo() + share * side.width()),
                )
            };
            let mut points: Vec<Vec<f64>> = (0..count).map(|_| scatter()).collect();
            (0..ROUNDS).find_map(|_| {
                self.pairs().for_each(|(a, b)| self.correct(&mut points, a, b, margin));
                for (index, point) in points.iter_mut().enumerate() {
                    self.bring_back(index, point)?;
                }
                self.certify(&points)
            })
        })
    }

    fn correct(&self, points: &mut [Vec<f64>], a: usize, b: usize, margin: f64) {
        let (allowed, now) =
            (self.distances[a][b], squared_distance(&points[a], &points[b]).sqrt());
        let margin = margin.min(allowed.width() / 2.0);
        let wanted = now.max(allowed.lo() + margin).min(allowed.hi() - margin);
        let share = 0.5 * (wanted - now) / now.max(f64::MIN_POSITIVE.sqrt());
        for axis in 0..points[a].len() {
            let shift = share * (points[a][axis] - points[b][axis]);
            points[a][axis] += shift;
            points[b][axis] -= shift;
        }
    }

    fn bring_back(&self, index: usize, point: &mut Vec<f64>) -> Option<()> {
        let place: IntervalBox = point.iter().map(|&x| [x, x].into()).collect();
        if self.regions[index].span_over(&place, Colour::Black) != Span::WHITE {
            *point = middle(&self.nearest_cell(index, point)?);
        }
        Some(())
    }

    fn nearest_cell(&self, index: usize, point: &[f64]) -> Option<IntervalBox> {
        best_white(&self.regions[index], point, |at| squared_distance(at, point))
    }

    /// The white cells nearest to the points, if every choice of places in them is valid.
    pub(super) fn certify(&self, points: &[Vec<f64>]) -> Option<Vec<IntervalBox>> {
        let plausible = |(a, b): (usize, usize)| {
            self.distances[a][b].contains(squared_distance(&points[a], &points[b]).sqrt())
        };
        self.pairs().all(plausible).then_some(())?;
        let cells = points.iter().enumerate().map(|(index, point)| self.nearest_cell(index, point));
        let cells: Vec<IntervalBox> = cells.collect::<Option<_>>()?;
        self.pairs()
            .all(|(a, b)| self.ring(a, b, &cells[b])(&cells[a]) == Span::WHITE)
            .then_some(cells)
    }
}
