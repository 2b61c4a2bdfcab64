//! Gauss-Newton steps, each with the noise learnt from the one before.

use super::normal::NormalEquations;
use super::problem::{Part, Problem, Terms};
use super::weights::Weights;
use crate::basics::Dimension;
use crate::tuning::{MAX_STEPS, SETTLED, WIDEST_DEVIATION};

/// Moves the variables to their best fit. Time and memory are linear in their number.
pub(crate) fn descend(problem: &mut Problem, terms: &impl Terms) {
    match problem.dimension {
        Dimension::Two => descend_on::<3>(problem, terms),
        Dimension::Three => descend_on::<4>(problem, terms),
    }
}

/// On the first `D` of x, y, yaw and z.
fn descend_on<const D: usize>(problem: &mut Problem, terms: &impl Terms) {
    let mut weights = Weights::new(problem.noises());
    let (mut equations, mut more) = <(NormalEquations<D>, NormalEquations<D>)>::default();
    for _ in 0..MAX_STEPS {
        rayon::join(
            || {
                equations.reset(&problem.variables, problem.is_located);
                for part in [Part::Kept, Part::FirstShare] {
                    problem.residuals(terms, part, &mut |residual| {
                        equations.add(residual, weights.of(residual))
                    });
                }
            },
            || {
                more.clear(problem.variables.len());
                problem.residuals(terms, Part::SecondShare, &mut |residual| {
                    more.add(residual, weights.of(residual))
                });
            },
        );
        equations.absorb(&mut more);
        let step = equations.solve(problem.has_constants, problem.chains.len());
        let covariance = equations.covariance();
        let mut moved = 0.0;
        for (index, (variable, change)) in problem.variables.iter_mut().zip(&step).enumerate() {
            let variance = covariance.of_position(index).min(WIDEST_DEVIATION.powi(2));
            moved += variable.shift(change.as_slice()).powi(2) / variance;
        }
        if moved <= SETTLED.powi(2) * step.len() as f64 {
            break;
        }
        weights.learn(problem, terms, &covariance);
    }
}
