//! The normal equations, solved in time linear in the number of variables.
//!
//! Odometry joins each variable to the next, which gives a block tridiagonal matrix that is factored
//! exactly. The few ties to landmarks and teammates are left to conjugate gradients, with that
//! factorisation as the preconditioner.

use super::conjugate::{Block, Factors, Tie, Vector};
use super::residual::{Gradient, Residual, Variable};
use crate::tuning::{ENCLOSURE_SLACK, LEFT_PER_CHAIN};

#[derive(Default)]
pub(super) struct NormalEquations<const D: usize> {
    /// The diagonal blocks; then their factors; then the covariance of each variable.
    diagonal: Vec<Block<D>>,
    /// Likewise, between each variable and the next.
    upper: Vec<Block<D>>,
    ties: Vec<Tie<D>>,
    right: Vec<Vector<D>>,
}

#[inline]
fn head<const D: usize>(gradient: &Gradient) -> Vector<D> {
    Vector::from_fn(|axis, _| gradient[axis])
}

impl<const D: usize> NormalEquations<D> {
    /// Starts afresh, to take residuals that are no motion and then be absorbed.
    pub fn clear(&mut self, variables: usize) {
        self.diagonal.clear();
        self.diagonal.resize(variables, Block::zeros());
        self.right.clear();
        self.right.resize(variables, Vector::zeros());
    }

    /// Adds what `other` has taken since it was cleared.
    pub fn absorb(&mut self, other: &mut Self) {
        self.diagonal.iter_mut().zip(&other.diagonal).for_each(|(ours, theirs)| *ours += theirs);
        self.right.iter_mut().zip(&other.right).for_each(|(ours, theirs)| *ours += theirs);
        self.ties.append(&mut other.ties);
    }

    /// Starts afresh, with only a faint pull that settles what nothing measures.
    /// Unless the enclosures are `shaped` by other sensors, their centres mean nothing, and it only damps.
    pub fn reset(&mut self, variables: &[Variable], shaped: bool) {
        self.diagonal.clear();
        self.right.clear();
        self.ties.clear();
        self.upper.clear();
        self.upper.resize(variables.len(), Block::zeros());
        for variable in variables {
            let offsets = variable.offsets_from(&variable.enclosure);
            let pull = Vector::<D>::from_fn(|axis, _| {
                (ENCLOSURE_SLACK * offsets[axis].1).max(1e-4).powi(-2)
            });
            self.diagonal.push(Block::from_diagonal(&pull.add_scalar(1e-9)));
            self.right.push(Vector::from_fn(|axis, _| {
                if shaped { -pull[axis] * offsets[axis].0 } else { 0.0 }
            }));
        }
    }

    #[inline]
    pub fn add(&mut self, residual: &Residual, weight: f64) {
        if !(weight > 0.0 && residual.value.is_finite()) {
            return;
        }
        for (index, (variable, gradient)) in residual.terms.iter().enumerate() {
            let (slope, weighted) = (head::<D>(gradient), head::<D>(gradient) * weight);
            self.diagonal[*variable] += outer(&weighted, &slope);
            self.right[*variable] -= weighted * residual.value;
            for (place, (other, gradient)) in residual.terms.iter().enumerate().skip(index + 1) {
                if residual.noise.is_motion && place == 1 {
                    self.upper[*variable] += outer(&weighted, &head(gradient));
                } else {
                    self.ties.push([(*variable, weighted), (*other, head(gradient))]);
                }
            }
        }
    }

    /// The Gauss-Newton step. It must be `exact` where a variable is tied to a whole chain: that
    /// moves the chain far, for little change in any one residual.
    pub fn solve(&mut self, exact: bool, chains: usize) -> Vec<Vector<D>> {
        self.factor();
        let factors = Factors { inverses: &self.diagonal, multipliers: &self.upper };
        factors.solve_with_ties(&self.ties, std::mem::take(&mut self.right), |energy| match exact {
            true => 1e-14 * energy,
            false => (1e-5 * energy).max(LEFT_PER_CHAIN * chains as f64),
        })
    }

    /// Leaves the inverse of each pivot on the diagonal, and each multiplier above it.
    fn factor(&mut self) {
        let mut carried = Block::<D>::zeros();
        for (block, upper) in self.diagonal.iter_mut().zip(&mut self.upper) {
            // A trace of damping outweighs the rounding of the subtraction.
            let diagonal = block.diagonal();
            let pivot = *block - carried + Block::from_diagonal(&(diagonal * 1e-11));
            let alone = || Block::from_diagonal(&diagonal.map(f64::recip));
            *block = pivot.cholesky().map_or_else(alone, |factor| factor.inverse());
            let multiplier = *block * *upper;
            carried = upper.transpose() * multiplier;
            *upper = multiplier;
        }
    }

    /// After [`Self::solve`]: the covariance of each chain, given the others.
    pub fn covariance(&mut self) -> Covariance<'_, D> {
        let mut next = Block::<D>::zeros();
        for (block, upper) in self.diagonal.iter_mut().zip(&mut self.upper).rev() {
            let with_next = -*upper * next;
            *block -= with_next * upper.transpose();
            (next, *upper) = (*block, with_next);
        }
        Covariance(self)
    }
}

/// The uncertainty of a fit.
pub(super) struct Covariance<'a, const D: usize>(&'a NormalEquations<D>);

impl<const D: usize> Covariance<'_, D> {
    /// The variance of a residual's prediction.
    pub fn of(&self, residual: &Residual) -> f64 {
        let form = |block: &Block<D>, a, b| head::<D>(a).dot(&(block * head::<D>(b)));
        let own: f64 = residual.terms.iter().map(|(n, g)| form(&self.0.diagonal[*n], g, g)).sum();
        match residual.terms {
            [(variable, a), (_, b), ..] if residual.noise.is_motion => {
                own + 2.0 * form(&self.0.upper[*variable], a, b)
            }
            _ => own,
        }
    }

    /// The variance of a variable's place in the plane.
    pub fn of_position(&self, variable: usize) -> f64 {
        self.0.diagonal[variable][(0, 0)] + self.0.diagonal[variable][(1, 1)]
    }
}

#[inline]
fn outer<const D: usize>(a: &Vector<D>, b: &Vector<D>) -> Block<D> {
    a * b.transpose()
}
