//! The electric law, with a fresh alpha for every body and sample.

use estimator::{ElectricLaw, Signal};

use super::noise::{Channel, Dice};

/// Where the law would give infinity, at zero distance, a sensor gives this.
const SATURATION: f64 = 1e200;

/// One electric sensor.
#[derive(Clone, Copy, Default)]
pub(super) struct Electrode {
    alpha: Channel,
    ambient: Channel,
}

impl Electrode {
    /// The current with bodies at these distances.
    pub fn current(
        &mut self,
        law: &ElectricLaw,
        distances: impl Iterator<Item = f64>,
        dice: &mut Dice,
    ) -> f64 {
        let ambient = dice.within(&mut self.ambient, law.ambient);
        let terms =
            distances.map(|d| dice.within(&mut self.alpha, law.alpha) / d.powf(law.exponent));
        (ambient + terms.sum::<f64>()).clamp(-SATURATION, SATURATION)
    }
}

/// What a beacon reports of a current.
pub(super) fn signal(law: &ElectricLaw, current: f64, one_bit: bool) -> Signal {
    match law.thresholds.first() {
        Some(&threshold) if one_bit => Signal::Detected(current > threshold),
        _ => Signal::Current(current),
    }
}
