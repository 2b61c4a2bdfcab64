//! What `calibrate` prints of its comparison with a truth.

use enclosure::Interval;
use estimator::calibration::{ExplorerCalibration, LawProposal, Proposal};
use estimator::engine::Model;
use estimator::{ErrorBound, OutlierBudget};

use super::proposals::{Calibration, FixCalibration};
use super::table;

/// Below this many samples, the next one is too likely to be the worst.
const FEW: usize = 100;

pub fn warnings(model: &Model, found: &Calibration) -> Vec<String> {
    let mut warnings = Vec::new();
    for (index, ExplorerCalibration { name, odometry, detections, .. }) in
        found.explorers.iter().enumerate()
    {
        let bounds = model.odometry().get(index).copied().unwrap_or_default();
        let has = |quantity| odometry.iter().chain(detections).any(|one| one.quantity == quantity);
        let declared = [
            ("vx", true, "odometry"),
            ("pitch", bounds.pitch.is_some(), "pitch"),
            ("roll", bounds.roll.is_some(), "roll"),
            ("range", model.detections().get(index).is_some(), "detections"),
        ];
        for (_, _, what) in declared.into_iter().filter(|&(key, given, _)| given && !has(key)) {
            warnings.push(format!(
                "the truth says nothing of the {what} of {name}, so nothing is proposed"
            ));
        }
        for Proposal { quantity, samples, .. } in
            odometry.iter().chain(detections).filter(|one| one.samples < FEW)
        {
            warnings.push(format!("`{quantity}` of {name} rests on only {samples} samples"));
        }
    }
    for FixCalibration { explorer, name, error, .. } in &found.fixes {
        let of = format!("the {name} fixes of {}", found.explorers[*explorer].name);
        match error.map(|error| error.samples) {
            None => {
                warnings.push(format!("the truth says nothing of {of}, so nothing is proposed"))
            }
            Some(samples @ ..FEW) => {
                warnings.push(format!("`error` of {of} rests on only {samples} samples"))
            }
            Some(_) => {}
        }
    }
    match found.electric {
        None if !model.beacons().is_empty() => {
            warnings.push(
                "no beacon's current could be compared with the truth, so no law is proposed"
                    .to_owned(),
            );
        }
        Some(LawProposal { alpha: None, .. }) => {
            warnings.push("alpha needs explorers both near a beacon and far from it; ambient assumes the mission's".to_owned());
        }
        _ => {}
    }
    warnings
}

pub fn evidence(found: &Calibration) -> Vec<String> {
    let mut rows = Vec::new();
    for (index, explorer) in found.explorers.iter().enumerate() {
        let own =
            explorer.odometry.iter().chain(&explorer.detections).map(|one| (one.quantity, one));
        let fixes = found.fixes_of(index).filter_map(|one| Some((&*one.name, one.error.as_ref()?)));
        rows.extend(own.chain(fixes).map(|(quantity, one)| {
            let (bias, largest) = (format!("{:+.4}", one.bias), format!("{:.4}", one.largest));
            let (samples, breaches) = (one.samples.to_string(), one.breaches.to_string());
            let (declared, proposed) = (bound(one.declared), bound(one.proposed));
            vec![
                explorer.name.clone(),
                quantity.into(),
                samples,
                bias,
                largest,
                declared,
                breaches,
                proposed,
            ]
        }));
    }
    let header = [
        "explorer",
        "quantity",
        "samples",
        "bias",
        "largest error",
        "declared",
        "broken by",
        "proposed",
    ];
    let mut lines = table::lines(&header, &rows, 2);
    if let Some(LawProposal { samples, breaches, fitted_exponent, .. }) = found.electric {
        lines.push(format!("\nOf {samples} currents, {breaches} break the declared law."));
        lines.extend(fitted_exponent.map(|k| format!("The exponent that fits best is {k:.1}.")));
    }
    lines
}

pub fn yaml(model: &Model, found: &Calibration) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(law) = found.electric {
        let ends = |interval: Interval| format!("[{}, {}]", interval.lo(), interval.hi());
        lines.push("electric:".to_owned());
        lines.extend(law.alpha.map(|alpha| format!("  alpha: {}", ends(alpha))));
        lines.push(format!("  ambient: {}", ends(law.ambient)));
        lines.extend(found.baseline.map(|it| {
            format!("  baseline: {{within: {}, per_second: {}}}", ends(it.within), it.per_second)
        }));
    }
    lines.push("explorers:".to_owned());
    for (index, explorer) in found.explorers.iter().enumerate() {
        lines.push(format!("  {}:", key(&explorer.name)));
        for (stream, proposals) in
            [("odometry", &explorer.odometry), ("detections", &explorer.detections)]
        {
            let entry = |one: &Proposal| format!("{}: {}", one.quantity, bound(one.proposed));
            if !proposals.is_empty() {
                lines.push(format!(
                    "    {stream}:\n      error: {{{}}}",
                    Vec::from_iter(proposals.iter().map(entry)).join(", ")
                ));
            }
        }
        if let Some(budget) = explorer.outliers.filter(|_| !explorer.detections.is_empty()) {
            let per_target =
                model.detections().get(index).is_some_and(|one| one.outliers_per_target);
            let per = if per_target { ", per: target" } else { "" };
            lines.push(format!("      outliers: {{{}{per}}}", budget_keys(budget)));
        }
        let fixes =
            found.fixes_of(index).filter_map(|FixCalibration { name, error, outliers, .. }| {
                let outliers =
                    outliers.map(|budget| format!(", outliers: {{{}}}", budget_keys(budget)));
                let (error, outliers) =
                    (bound(error.as_ref()?.proposed), outliers.unwrap_or_default());
                Some(format!("\n      {}: {{error: {error}{outliers}}}", key(name)))
            });
        let fixes = String::from_iter(fixes);
        lines.extend((!fixes.is_empty()).then(|| format!("    fixes:{fixes}")));
    }
    lines
}

fn key(name: &str) -> String {
    serde_yaml::to_string(name).unwrap_or_default().trim_end().to_owned()
}

fn budget_keys(OutlierBudget { at_most, among }: OutlierBudget) -> String {
    format!("at_most: {at_most}, in: {among}")
}

fn bound(ErrorBound { abs, rel }: ErrorBound) -> String {
    if rel == 0.0 { abs.to_string() } else { format!("{{abs: {abs}, rel: {rel}}}") }
}
