//! How much each residual counts.
//!
//! A stream's standard deviation is taken to be one share of its bound, and that share is found by
//! variance component estimation: the squared residuals, over the part of them that the fit could
//! not absorb.

use super::graph::Graph;
use super::normal::Covariance;
use super::residual::Residual;

/// The stream of start, end and survey boxes, whose noise is not estimated.
pub(super) const DECLARED: usize = 0;
/// The stream of all beacons.
pub(super) const CURRENTS: usize = 1;

/// The streams that each explorer has.
#[derive(Clone, Copy)]
pub(super) enum Quantity {
    Forward,
    Left,
    Up,
    Turn,
    Compass,
    Depth,
    Range,
    Bearing,
    Elevation,
}

impl Quantity {
    const COUNT: usize = Self::Elevation as usize + 1;

    /// Its stream for one explorer.
    #[inline]
    pub fn of(self, explorer: usize) -> usize {
        CURRENTS + 1 + explorer * Self::COUNT + self as usize
    }
}

/// Whether a stream's residuals join a node to the next.
#[inline]
pub(super) fn is_motion(stream: usize) -> bool {
    stream > CURRENTS && (stream - CURRENTS - 1) % Quantity::COUNT <= Quantity::Turn as usize
}

/// The variance of an error that is spread evenly within a bound of one.
const UNIFORM: f64 = 1.0 / 3.0;
/// An error of motion that lasts for n steps adds up like noise with n times its variance.
const DRIFT: f64 = 1000.0;
/// Residuals per explorer and kind that the noise is estimated from.
const SAMPLES: usize = 2000;
/// A stream keeps its variance unless it has more redundant measurements than about this.
const INERTIA: f64 = 3.0;
/// No bound counts as tighter than this, which keeps the equations well conditioned.
const TIGHTEST: f64 = 1e-6;

pub(super) struct Weights {
    /// Of each stream, for a bound of one.
    variances: Vec<f64>,
}

impl Weights {
    pub fn new(streams: usize) -> Self {
        Self { variances: vec![UNIFORM; streams] }
    }

    /// The inverse variance. It fades beyond the bound, where only false data can be.
    #[inline]
    pub fn of(&self, residual: &Residual) -> f64 {
        let size = residual.bound.max(residual.value.abs()).max(TIGHTEST);
        (self.variances[residual.stream] * size * size).recip()
    }

    /// Learns from the residuals of a fit that was made with these weights.
    pub fn learn<const D: usize>(&mut self, graph: &Graph, covariance: &Covariance<'_, D>) {
        let mut sums = vec![(INERTIA, INERTIA); self.variances.len()];
        graph.residuals(SAMPLES, &mut |residual| {
            let weight = self.of(residual);
            if weight > 0.0 && residual.value.is_finite() {
                let (squares, redundancy) = &mut sums[residual.stream];
                *squares += weight * residual.value.powi(2);
                *redundancy += (1.0 - weight * covariance.of(residual)).max(0.0);
            }
        });
        for (stream, (squares, redundancy)) in sums.into_iter().enumerate().skip(CURRENTS) {
            let (variance, most) =
                (&mut self.variances[stream], if is_motion(stream) { DRIFT } else { 1.0 });
            *variance = (*variance * squares / redundancy).clamp(1e-4, most);
        }
    }
}
