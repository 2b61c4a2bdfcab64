//! The electric law, with a fresh alpha for every body and sample.

use estimator::{ElectricLaw, Probe, Signal};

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
    /// The current with robots at these distances, and the nearest obstacle at `clearance`.
    pub fn current(
        &mut self,
        (law, probe): (&ElectricLaw, Option<Probe>),
        distances: impl Iterator<Item = f64>,
        clearance: f64,
        dice: &mut Dice,
    ) -> f64 {
        let probe = probe.unwrap_or(Probe { alpha: law.alpha, ambient: law.ambient });
        let ambient = dice.within(&mut self.ambient, probe.ambient);
        let bodies =
            distances.map(|distance| (law.alpha, distance)).chain([(probe.alpha, clearance)]);
        let terms = bodies.map(|(alpha, distance)| {
            let term = dice.within(&mut self.alpha, alpha) / distance.powf(law.exponent);
            term.clamp(-SATURATION, SATURATION)
        });
        ambient + terms.sum::<f64>()
    }
}

/// What a beacon reports of a current.
pub(super) fn signal(law: &ElectricLaw, current: f64, one_bit: bool) -> Signal {
    match law.thresholds.first() {
        Some(&threshold) if one_bit => Signal::Detected(current > threshold),
        _ => Signal::Current(current),
    }
}
