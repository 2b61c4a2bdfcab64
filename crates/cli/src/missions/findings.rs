//! What `solve` says of its result.

use std::path::Path;

use calibration::evidence::Evidence;
use estimator::guard::Safety;
use mission::Verdict;
use mission::io::{ExplorerSummary, Summary, Watch};

use crate::failure::{Failure, Outcome};
use crate::terminal::{aligned, count, metres};

const CONTRADICTIONS_SHOWN: usize = 5;
const LIMITS_SHOWN: usize = 5;
/// The evidence of more streams than this is left to the report.
const STREAMS_SHOWN: usize = 6;

/// The figures of a result, with `more` lines of the form `label: text`.
pub fn figures(summary: &Summary, evidence: &Evidence, more: &[String]) -> Vec<String> {
    let widths = summary.widths;
    let (median, widest) = (metres(widths.median_width), metres(widths.max_width));
    let poses = count(widths.poses, "pose");
    let mut rows = vec![("enclosures", format!("{poses}, median width {median}, widest {widest}"))];
    let total = |figure: fn(&ExplorerSummary) -> usize| -> usize {
        summary.explorers.iter().map(figure).sum()
    };
    let (detections, matched) = (total(|e| e.detections), total(|e| e.matched));
    if detections > 0 {
        let (outliers, landmarks) =
            (total(|e| e.outliers.len()), count(summary.landmarks, "landmark"));
        // Transponders that say where they were need no match.
        let text = match summary.landmarks + matched {
            0 => format!("{detections}, of which {outliers} proven false"),
            _ => format!("{matched} of {detections} matched, {outliers} proven false; {landmarks}"),
        };
        rows.push(("detections", text));
    }
    let (fixes, false_fixes) = (total(|e| e.fixes), total(|e| e.false_fixes));
    if fixes > 0 {
        rows.push(("fixes", format!("{fixes}, of which {false_fixes} proven false")));
    }
    let known = summary.explorers.iter().filter(|explorer| !explorer.unknown.is_empty());
    rows.extend(
        known.map(|one| ("constants", format!("{}: {}", one.name, constants(&one.unknown)))),
    );
    rows.extend(describe_guard(&summary.guard).into_iter().map(|text| ("guard", text)));
    if !summary.contradictions.is_empty() {
        rows.push(("not guaranteed", count(total(|e| e.not_guaranteed), "pose")));
    }
    if evidence.is_checked() && evidence.streams.len() <= STREAMS_SHOWN {
        let streams = evidence.streams.iter();
        rows.extend(streams.map(|it| ("evidence", format!("{}: {}", it.stream, it.in_words()))));
    }
    let more = more.iter().filter_map(|line| line.split_once(": "));
    rows.extend(more.map(|(label, text)| (label, text.to_owned())));
    rows.extend(summary.truth.map(|verdict| ("truth", describe_verdict(&verdict))));
    aligned(&Vec::from_iter(rows.into_iter().map(|(label, text)| [label.to_owned(), text])))
}

/// `scale 0.9912 to 1.0034, current x ...`, rounded outward.
fn constants(unknown: &serde_json::Map<String, serde_json::Value>) -> String {
    let each = unknown.iter().map(|(name, value)| match value.as_object() {
        Some(parts) => format!("{name} {}", constants(parts)),
        None => {
            let [low, high] = [0, 1].map(|end| value[end].as_f64().unwrap_or_default() * 1e4);
            format!("{name} {:.4} to {:.4}", low.floor() / 1e4, high.ceil() / 1e4)
        }
    });
    Vec::from_iter(each).join(", ")
}

/// Nothing for a mission with no guard.
fn describe_guard(watches: &[Watch]) -> Vec<String> {
    let with = |safety: Safety| watches.iter().filter(move |it| it.worst == safety.word());
    let broken = with(Safety::Breached).map(|Watch { explorer, zone, breached, .. }| {
        format!("{explorer} certainly broke the limit `{zone}` for {breached:.0} s")
    });
    let unsure = with(Safety::Unsure).map(|Watch { explorer, zone, unsure, .. }| {
        format!("{explorer} may have broken the limit `{zone}`: {unsure:.0} s are unsure")
    });
    let mut lines = Vec::from_iter(broken.chain(unsure));
    if lines.len() > LIMITS_SHOWN {
        let more = lines.drain(LIMITS_SHOWN..).len();
        lines.push(format!("and {more} more, in guard.csv"));
    } else if lines.is_empty() && !watches.is_empty() {
        lines.push("every limit was certainly kept".to_owned());
    }
    lines
}

fn describe_verdict(verdict: &Verdict) -> String {
    let Verdict { poses, poses_outside, landmarks_outside, wrong_matches, rmse, .. } = *verdict;
    if !verdict.is_sound() {
        format!(
            "OUTSIDE at {poses_outside} of {poses} poses and {}; wrong matches: {wrong_matches}",
            count(landmarks_outside, "landmark")
        )
    } else if poses == 0 {
        "not checked: it has no pose within the time of the odometry".to_owned()
    } else {
        format!(
            "stayed inside at all {}; RMSE of the estimate {}",
            count(poses, "pose"),
            metres(rmse)
        )
    }
}

/// Fails, saying where and `more`, if the measurements or the map's own currents broke their bounds.
pub fn outcome(mission: &Path, summary: &Summary, more: Vec<String>) -> Outcome {
    if summary.guaranteed {
        return Ok(());
    }
    let mut lines = vec![format!(
        "{}: the measurements contradict their declared bounds (results are written)",
        mission.display()
    )];
    let all = &summary.contradictions;
    lines.extend(summary.contradictions_in_words().take(CONTRADICTIONS_SHOWN));
    if all.len() > CONTRADICTIONS_SHOWN {
        lines.push(format!("and {} more, in summary.json", all.len() - CONTRADICTIONS_SHOWN));
    }
    lines.extend(more);
    Err(Failure::contradiction(lines.join("\n  ")))
}
