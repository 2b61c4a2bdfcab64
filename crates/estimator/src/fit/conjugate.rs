//! Conjugate gradients for the ties between chains, with the chains' factors as the preconditioner.
//!
//! A large problem is worked on in two halves at once. They depend on the data alone, so the number
//! of threads has no effect on the result.

use nalgebra::{SMatrix, SVector};

use crate::tuning::{HALVED_FROM, MAX_ITERATIONS};

pub(super) type Vector<const D: usize> = SVector<f64, D>;
pub(super) type Block<const D: usize> = SMatrix<f64, D, D>;

/// The part of the matrix between two variables of different chains: the outer product of the two.
pub(super) type Tie<const D: usize> = [(usize, Vector<D>); 2];

/// The factors of the block tridiagonal part.
#[derive(Clone, Copy)]
pub(super) struct Factors<'a, const D: usize> {
    pub inverses: &'a [Block<D>],
    pub multipliers: &'a [Block<D>],
}

/// The vectors of the iteration, for the variables of some whole chains.
struct Half<'a, const D: usize> {
    factors: Factors<'a, D>,
    step: Vec<Vector<D>>,
    remainder: Vec<Vector<D>>,
    /// The tridiagonal part times the direction, kept up by recurrence since only its factors remain.
    chain_image: Vec<Vector<D>>,
    /// The whole matrix times the direction; then the preconditioned remainder.
    scratch: Vec<Vector<D>>,
}

impl<const D: usize> Factors<'_, D> {
    /// Solves the tridiagonal part in place.
    fn precondition(&self, vector: &mut [Vector<D>]) {
        let mut carried = Vector::<D>::zeros();
        for (value, multiplier) in vector.iter_mut().zip(self.multipliers) {
            *value -= carried;
            carried = multiplier.tr_mul(value);
        }
        let mut next = Vector::<D>::zeros();
        let blocks = self.inverses.iter().zip(self.multipliers);
        for (value, (inverse, multiplier)) in vector.iter_mut().zip(blocks).rev() {
            next = inverse * *value - multiplier * next;
            *value = next;
        }
    }

    /// Where the second half begins: at the start of a chain, or past the end of a small problem.
    fn middle(&self) -> usize {
        let count = self.multipliers.len();
        let starts = (1..count).filter(|&index| self.multipliers[index - 1] == Block::<D>::zeros());
        let nearest =
            (count >= HALVED_FROM).then(|| starts.min_by_key(|at| at.abs_diff(count / 2)));
        nearest.flatten().unwrap_or(count)
    }

    /// Solves the whole system, until the energy left is `enough` for that at the start.
    pub fn solve_with_ties(
        self,
        ties: &[Tie<D>],
        mut right: Vec<Vector<D>>,
        enough: impl FnOnce(f64) -> f64,
    ) -> Vec<Vector<D>> {
        if ties.is_empty() {
            self.precondition(&mut right);
            return right;
        }
        let (count, middle) = (right.len(), self.middle());
        let is_halved = middle < count;
        let mut direction = right.clone();
        self.precondition(&mut direction);
        let initial = dot(&right, &direction);
        let mut halves = [0..middle, middle..count].map(|own| Half {
            factors: Factors {
                inverses: &self.inverses[own.clone()],
                multipliers: &self.multipliers[own.clone()],
            },
            step: vec![Vector::zeros(); own.len()],
            remainder: right[own.clone()].to_vec(),
            chain_image: right[own.clone()].to_vec(),
            scratch: right[own].to_vec(),
        });
        let mut pulls = [right, vec![Vector::zeros(); if is_halved { count } else { 0 }]];
        let ties = ties.split_at(if is_halved { ties.len() / 2 } else { ties.len() });
        let mut energy = initial;
        let enough = enough(initial);
        for _ in 0..MAX_ITERATIONS {
            on_both(is_halved, &mut pulls, ties.into(), |pull, ties| {
                pull_by_ties(ties, &direction, pull)
            });
            let (early, late) = direction.split_at_mut(middle);
            let curvature = on_both(
                is_halved,
                &mut halves,
                [(&*early, 0), (&*late, middle)],
                |half, (direction, first)| {
                    half.multiply(
                        direction,
                        pulls.each_ref().map(|pull| pull.get(first..).unwrap_or_default()),
                    )
                },
            );
            let length = energy / (curvature[0] + curvature[1]);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            let left = on_both(is_halved, &mut halves, [&*early, &*late], |half, direction| {
                half.advance(direction, length)
            });
            let previous = std::mem::replace(&mut energy, left[0] + left[1]);
            if energy < enough {
                break;
            }
            on_both(is_halved, &mut halves, [early, late], |half, direction| {
                combine(direction, energy / previous, &half.scratch, 1.0);
                combine(&mut half.chain_image, energy / previous, &half.remainder, 1.0);
            });
        }
        halves.map(|half| half.step).concat()
    }
}

impl<const D: usize> Half<'_, D> {
    /// Works out the matrix times the direction, and returns the product of that with the direction.
    fn multiply(&mut self, direction: &[Vector<D>], pulls: [&[Vector<D>]; 2]) -> f64 {
        self.scratch.copy_from_slice(&self.chain_image);
        pulls.into_iter().for_each(|pull| combine(&mut self.scratch, 1.0, pull, 1.0));
        dot(direction, &self.scratch)
    }

    /// Goes so far along the direction, and returns the energy that is left.
    fn advance(&mut self, direction: &[Vector<D>], length: f64) -> f64 {
        combine(&mut self.step, 1.0, direction, length);
        combine(&mut self.remainder, 1.0, &self.scratch, -length);
        self.scratch.copy_from_slice(&self.remainder);
        self.factors.precondition(&mut self.scratch);
        dot(&self.remainder, &self.scratch)
    }
}

fn pull_by_ties<const D: usize>(ties: &[Tie<D>], direction: &[Vector<D>], pull: &mut [Vector<D>]) {
    pull.fill(Vector::zeros());
    for [(a, at_a), (b, at_b)] in ties {
        pull[*a] += at_a * at_b.dot(&direction[*b]);
        pull[*b] += at_b * at_a.dot(&direction[*a]);
    }
}

/// Does the same work on two things, each with its own argument.
fn on_both<T: Send, A: Send, R: Send>(
    at_once: bool,
    [first, second]: &mut [T; 2],
    [a, b]: [A; 2],
    work: impl Fn(&mut T, A) -> R + Sync,
) -> [R; 2] {
    match at_once {
        true => rayon::join(|| work(first, a), || work(second, b)).into(),
        false => [work(first, a), work(second, b)],
    }
}

fn dot<const D: usize>(a: &[Vector<D>], b: &[Vector<D>]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(b)).sum()
}

/// `a = keep * a + add * b`.
fn combine<const D: usize>(a: &mut [Vector<D>], keep: f64, b: &[Vector<D>], add: f64) {
    a.iter_mut().zip(b).for_each(|(a, b)| *a = *a * keep + b * add);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_planted_solution_is_found_whole_and_in_halves() {
        for count in [40, HALVED_FROM + 2] {
            let planted =
                Vec::from_iter((0..count).map(|n| Vector::<1>::new((n % 7) as f64 - 3.0)));
            let tie =
                |n: usize| [(n, Vector::<1>::new(0.5)), (count - 1 - n, Vector::<1>::new(1.0))];
            let ties = Vec::from_iter((0..count / 2).map(tie));
            let mut right = planted.clone();
            pull_by_ties(&ties, &planted, &mut right);
            combine(&mut right, 1.0, &planted, 2.0);
            let (inverses, multipliers) =
                (vec![Block::<1>::new(0.5); count], vec![Block::zeros(); count]);
            let factors = Factors { inverses: &inverses, multipliers: &multipliers };
            assert_eq!(factors.middle() < count, count > HALVED_FROM);
            let found = factors.solve_with_ties(&ties, right, |energy| 1e-14 * energy);
            assert_eq!(found.len(), count);
            assert!(found.iter().zip(&planted).all(|(a, b)| (a - b).norm() < 1e-6));
        }
    }
}
