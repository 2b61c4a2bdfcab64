//! Proposing bounds from a run with truth.
//!
//! Every measurement is compared with what the truth says it should have been. A proposal is the
//! tightest bound that covers all those errors, widened by a margin. It is evidence and no proof:
//! an error larger than any in this run can still happen.

mod electric;
mod envelope;
mod odometry;
mod reference;
mod sightings;

use serde::Serialize;

pub use self::electric::LawProposal;
pub use self::envelope::Proposal;
pub use self::reference::Reference;
use crate::{Model, OutlierBudget, Recording};

/// What a run suggests. A quantity that could not be compared with the truth is absent.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Calibration {
    /// Indexed like the model's explorers.
    pub explorers: Vec<ExplorerCalibration>,
    /// From the beacons that report a current.
    pub electric: Option<LawProposal>,
}

/// What a run suggests for one explorer.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ExplorerCalibration {
    /// The explorer.
    pub name: String,
    /// For each odometry quantity that the model has a bound for.
    pub odometry: Vec<Proposal>,
    /// Likewise for its detections.
    pub detections: Vec<Proposal>,
    /// If the model has a budget, or the truth marks detections as false.
    pub outliers: Option<OutlierBudget>,
}

/// Proposes bounds that are `1 + margin` times the largest errors.
///
/// The model says which quantities are measured and where the sensors sit. Its bounds may be
/// placeholders.
pub fn calibrate(
    model: &Model,
    recording: &Recording,
    truth: &Reference,
    margin: f64,
) -> Calibration {
    let explorers = recording.explorers.iter().enumerate().map(|(index, log)| {
        let (detections, outliers) = sightings::propose(model, index, log, truth, margin);
        ExplorerCalibration {
            name: model.explorers[index].name.clone(),
            odometry: odometry::propose(model, index, &log.odometry, truth, margin),
            detections,
            outliers,
        }
    });
    Calibration {
        explorers: explorers.collect(),
        electric: electric::propose(model, recording, truth, margin),
    }
}
