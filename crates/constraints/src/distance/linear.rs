//! All the distances together, linearised around the centres of the boxes.
//!
//! With `u` the vector between two centres and `e` the difference of the offsets from them,
//!
//! ```text
//! 2 u . e = d^2 - |u|^2 - |e|^2
//! ```
//!
//! is linear in the offsets once `|e|^2` is replaced by its range. Any weighted sum of these rows is
//! a true equation, so the weights may come from floating-point algebra as long as the sum is then
//! evaluated in intervals. Weights that cancel every offset but one give bounds on that one. Least
//! squares finds good weights for all the offsets at once, and converges quadratically on an isolated
//! solution. A linear program finds the best weights for one bound.
//!
//! Seen from much narrower boxes, `|e|^2` is nearly the same in every row. It then gets a column of
//! its own, so that it cancels as in classical trilateration.

use enclosure::{Interval, IntervalBox};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};
use nalgebra::DMatrix;
use smallvec::SmallVec;

use super::Distance;
use super::smoothing::points_of;
use crate::progress::rounding_noise;
use crate::{Budget, Cause};

/// Beyond this many coordinates, dense algebra costs more than it gains.
const MOST_COLUMNS: usize = 1_000;
/// No row may weigh more than this many times the boxes themselves, which keeps the algebra stable.
const MOST_WEIGHT: f64 = 1e5;

/// The `axis` of the column that stands for a point's squared offset.
const SQUARE: usize = usize::MAX;

/// One coordinate that is not known exactly yet.
struct Column {
    point: usize,
    axis: usize,
    centre: f64,
    offset: Interval,
}

/// `sum of coefficient * offset[column]` lies in `value`.
struct Row {
    terms: SmallVec<[(usize, Interval); 7]>,
    value: Interval,
}

struct Relaxation {
    columns: Vec<Column>,
    rows: Vec<Row>,
}

impl Relaxation {
    /// Coordinates narrower than `noise_factor` times their rounding count as constants.
    fn new(distances: &[Distance], domains: &[IntervalBox], noise_factor: f64) -> Option<Self> {
        let mut columns = Vec::new();
        for point in points_of(distances).into_iter().filter(|&point| domains[point].is_bounded()) {
            let (domain, before) = (&domains[point], columns.len());
            let floor = noise_factor * rounding_noise(domain);
            for (axis, &side) in domain.iter().enumerate().filter(|(_, x)| x.width() > floor) {
                columns.push(Column { point, axis, centre: side.mid(), offset: side - side.mid() });
            }
            let offset = domain.iter().fold(Interval::ZERO, |sum, &x| sum + (x - x.mid()).sqr());
            if columns.len() > before && offset.is_bounded() {
                columns.push(Column { point, axis: SQUARE, centre: 0.0, offset });
            }
        }
        let usable = !columns.is_empty() && columns.len() <= MOST_COLUMNS;
        let rows = distances.iter().filter(|_| usable).filter_map(|d| row(d, domains, &columns));
        Some(Self { rows: rows.collect(), columns })
            .filter(|relaxation| !relaxation.rows.is_empty())
    }

    /// Narrows one offset with the sum of the rows under `weights`, whatever they are.
    fn narrow(&mut self, target: usize, weights: impl Iterator<Item = f64>) -> Result<(), Cause> {
        let mut leftover = vec![Interval::ZERO; self.columns.len()];
        leftover[target] = Interval::ONE;
        let mut bound = Interval::ZERO;
        for (row, weight) in self.rows.iter().zip(weights).filter(|(_, weight)| weight.is_normal())
        {
            bound = bound + row.value * weight;
            for &(column, coefficient) in &row.terms {
                leftover[column] = leftover[column] - coefficient * weight;
            }
        }
        let terms =
            leftover.iter().zip(&self.columns).map(|(&factor, column)| factor * column.offset);
        let offset =
            terms.fold(bound, |sum, term| sum + term).intersect(self.columns[target].offset);
        self.columns[target].offset = offset;
        if offset.is_empty() { Err(Cause::Jointly) } else { Ok(()) }
    }

    /// The columns that are worth narrowing.
    fn coordinates(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&index| self.columns[index].axis != SQUARE)
    }

    fn write_back(&self, domains: &mut [IntervalBox]) -> Result<(), Cause> {
        for column in self.coordinates().map(|index| &self.columns[index]) {
            let side = &mut domains[column.point][column.axis];
            *side = side.intersect(column.offset + column.centre);
            if side.is_empty() {
                return Err(Cause::Jointly);
            }
        }
        Ok(())
    }

    /// The weights of a Kalman gain, one line per offset, with widths in place of deviations.
    fn gain(&self) -> Option<DMatrix<f64>> {
        let width = |column: usize| self.columns[column].offset.width();
        let mut scaled = DMatrix::zeros(self.columns.len(), self.rows.len());
        let mut normal = DMatrix::identity(self.columns.len(), self.columns.len()) * 0.01;
        for (index, row) in self.rows.iter().enumerate() {
            let entries = || row.terms.iter().map(|&(column, c)| (column, c.mid() * width(column)));
            let reach: f64 = entries().map(|(_, entry)| entry.abs()).sum();
            let weight = row.value.width().max(reach / MOST_WEIGHT).powi(-2);
            for (column, entry) in entries() {
                scaled[(column, index)] += entry * weight;
                entries().for_each(|(other, by)| normal[(column, other)] += entry * by * weight);
            }
        }
        normal.cholesky()?.solve_mut(&mut scaled);
        scaled.row_iter_mut().enumerate().for_each(|(column, mut line)| line *= width(column));
        Some(scaled)
    }

    /// The weights that give the least upper bound on `sign * offset[target]`, times `sign`.
    fn best_weights(&self, target: usize, sign: f64) -> Option<Vec<f64>> {
        // The simplex method's tolerances are absolute, so bring everything near one.
        let unit = self.columns[target].offset.width();
        let mut unknowns = ProblemVariables::new();
        let mut cost = Expression::default();
        let mut signed_weight = |range: Interval, most: f64| {
            let [up, down] = [0; 2].map(|_| unknowns.add(variable().min(0).max(most)));
            cost += up * (range.hi() / unit) - down * (range.lo() / unit);
            up - down
        };
        let mut sums: Vec<Expression> =
            self.columns.iter().map(|column| signed_weight(column.offset, f64::INFINITY)).collect();
        let mut weights = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let norm = row.terms.iter().map(|(_, c)| c.mag()).fold(f64::MIN_POSITIVE, f64::max);
            let range = row.value / norm;
            let is_usable = norm > 1e-100 && range.mag() / unit < 1e9;
            let weight = if is_usable { signed_weight(range, MOST_WEIGHT) } else { 0.into() };
            row.terms.iter().for_each(|&(column, c)| sums[column].add_mul(c.mid() / norm, &weight));
            weights.push(weight * (sign / norm));
        }
        let wanted = |column: usize| if column == target { sign } else { 0.0 };
        let equations = sums.into_iter().enumerate().map(|(column, sum)| sum.eq(wanted(column)));
        let solution = unknowns.minimise(cost).using(microlp).with_all(equations).solve().ok()?;
        Some(weights.iter().map(|weight| solution.eval(weight)).collect())
    }
}

/// The row of one distance, if it is bounded and involves a column.
fn row(distance: &Distance, domains: &[IntervalBox], columns: &[Column]) -> Option<Row> {
    let mut ends = [distance.first, distance.second];
    ends.sort_by(|&a, &b| domains[a].width().total_cmp(&domains[b].width()));
    let [narrow, wide] = ends;
    let (a, b) = (&domains[wide], &domains[narrow]);
    if !a.is_bounded() || !b.is_bounded() || wide == narrow {
        return None;
    }
    let column = |key| columns.binary_search_by_key(&key, |c| (c.point, c.axis)).ok();
    column((wide, SQUARE)).or(column((narrow, SQUARE)))?;
    let square = column((wide, SQUARE)).filter(|_| b.width() < a.width() / 8.0);
    let mut terms: SmallVec<_> = square.map(|column| (column, Interval::ONE)).into_iter().collect();
    let mut value = distance.length.intersect(a.distance(b)).sqr();
    for axis in 0..a.len() {
        let between = Interval::point(a[axis].mid()) - b[axis].mid();
        let (from_a, from_b) = (a[axis] - a[axis].mid(), b[axis] - b[axis].mid());
        let curvature = match square {
            Some(_) => from_b.sqr() - from_a * from_b * 2.0,
            None => (from_a - from_b).sqr(),
        };
        value = value - between.sqr() - curvature;
        for (point, offset, factor) in [(wide, from_a, 2.0), (narrow, from_b, -2.0)] {
            match column((point, axis)) {
                Some(column) => terms.push((column, between * factor)),
                None => value = value - between * factor * offset,
            }
        }
    }
    (value.is_bounded() && !terms.is_empty()).then_some(Row { terms, value })
}

/// Narrows every coordinate with least-squares weights.
pub(super) fn least_squares_step(
    distances: &[Distance],
    domains: &mut [IntervalBox],
    budget: &mut Budget,
) -> Result<(), Cause> {
    let Some(mut relaxation) = Relaxation::new(distances, domains, 16.0) else { return Ok(()) };
    let (columns, rows) = (relaxation.columns.len(), relaxation.rows.len());
    if budget.spend(10 * rows + columns * rows * (4 + columns / 8))
        && let Some(gain) = relaxation.gain()
    {
        for target in relaxation.coordinates().collect::<Vec<_>>() {
            relaxation.narrow(target, gain.row(target).iter().copied())?;
        }
    }
    relaxation.write_back(domains)
}

/// Narrows each bound with the best weights there are, unless it is down to rounding already.
pub(super) fn simplex_step(
    distances: &[Distance],
    domains: &mut [IntervalBox],
    budget: &mut Budget,
) -> Result<(), Cause> {
    let Some(mut relaxation) = Relaxation::new(distances, domains, 1e6) else { return Ok(()) };
    let (columns, rows) = (relaxation.columns.len(), relaxation.rows.len());
    let both_ends = relaxation.coordinates().flat_map(|target| [(target, 1.0), (target, -1.0)]);
    for (target, sign) in both_ends.collect::<Vec<_>>() {
        if !budget.spend(1_000 + 8 * columns * (rows + columns)) {
            break;
        }
        if relaxation.columns[target].offset.width() > 0.0
            && let Some(weights) = relaxation.best_weights(target, sign)
        {
            relaxation.narrow(target, weights.into_iter())?;
        }
    }
    relaxation.write_back(domains)
}
