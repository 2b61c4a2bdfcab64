//! What a beacon's current says of the explorers near it.
//!
//! The law is too steep to linearise. Its inverse is not: a current is read as the range of the one
//! explorer that would cause it, and predicted by a soft minimum of all the explorers' ranges.

use enclosure::Interval;
use nalgebra::Vector3;
use smallvec::SmallVec;

use super::residual::{Node, Residual, gradient, radius};
use super::sightings::Target;
use super::track::Moment;
use super::weights::CURRENTS;
use crate::ElectricLaw;

/// An explorer that adds less than this share of a current is left out of it.
const NEGLIGIBLE: f64 = 0.004;

/// One current, as a range.
pub(super) struct Echo {
    beacon: Target,
    range: f64,
    bound: f64,
    exponent: f64,
    /// The nodes nearest in time of the explorers that matter, each with its offset.
    pub explorers: Vec<(usize, Vector3<f64>)>,
}

impl Echo {
    /// `None` for a current so faint that the ambient noise would bias its range.
    pub fn new(law: &ElectricLaw, current: f64, beacon: Target) -> Option<Self> {
        let (strength, alpha) = (law.strength(Interval::point(current)), law.alpha.abs());
        let (noise, exponent) = (radius(strength) / strength.mid(), law.exponent);
        (strength.lo() > 0.0 && noise < 0.25).then(|| {
            let range = (alpha.mid() / strength.mid()).powf(exponent.recip());
            let bound = range / exponent * noise.hypot(radius(alpha) / alpha.mid());
            Self { beacon, range, bound, exponent, explorers: Vec::new() }
        })
    }

    /// Beyond this distance from the beacon an explorer is negligible.
    pub fn horizon(&self) -> f64 {
        self.range * NEGLIGIBLE.powf(-self.exponent.recip())
    }

    pub fn residual(&self, nodes: &[Node], sink: &mut impl FnMut(&Residual)) {
        let (place, carrier) = match self.beacon {
            Target::Known(place) => (place, None),
            Target::Node(node, _) => (nodes[node].position, Some(node)),
        };
        let pull = |&(node, offset): &(usize, Vector3<f64>)| {
            let away = Moment { offset, ..Moment::at(node) }.position(nodes) - place;
            let square = away.norm_squared().max(1e-12);
            (node, square.powf(-self.exponent / 2.0), away / square)
        };
        let pulls: SmallVec<[_; 4]> = self.explorers.iter().map(pull).collect();
        let total: f64 = pulls.iter().map(|(_, closeness, _)| closeness).sum();
        let range = total.powf(-self.exponent.recip());
        let (mut terms, mut reaction) = (SmallVec::<[_; 4]>::new(), Vector3::zeros());
        for (node, closeness, direction) in pulls {
            if closeness > 0.05 * total {
                let slope = direction * (range * closeness / total);
                terms.push((node, gradient(slope, 0.0)));
                reaction -= slope;
            }
        }
        terms.extend(carrier.map(|node| (node, gradient(reaction, 0.0))));
        // A known beacon is only known to a millimetre or so, however near an explorer comes.
        let bound = self.bound.max(1e-3);
        sink(&Residual { stream: CURRENTS, value: range - self.range, bound, terms: &terms });
    }
}
