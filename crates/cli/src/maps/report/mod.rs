//! `report.html`: one page that holds its data, style and scripts, and fetches nothing.
//!
//! Lengths go into it as whole millimetres, rounded outward for every set.

mod dive;
mod frames;
mod guard;
mod scale;

use enclosure::{Box3, Interval};
use estimator::engine::{Measurement, Solution};
use estimator::mapping::{Chart, State};
use estimator::{BeaconSite, Landmark, Stamp};
use mission::results::Widths;
use mission::text::when;
use serde::Serialize;
use serde_json::{Value, json};

use self::scale::{TimeAxis, outward};
use super::products::{Inputs, Maps};

const PAGE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/style.css");
const SCRIPT: &str = concat!(
    include_str!("assets/data.js"),
    include_str!("assets/view.js"),
    include_str!("assets/dive.js"),
    include_str!("assets/guard.js"),
    include_str!("assets/layers.js"),
    include_str!("assets/chart.js"),
    include_str!("assets/panels.js"),
    include_str!("assets/main.js"),
);

/// The mission is cut into this many slots to show when each beacon sensed an explorer.
const ACTIVITY_SLOTS: usize = 1000;
const MOST_OUTLIERS: usize = 2000;
const MOST_LANDMARKS: usize = 20_000;

#[derive(Serialize)]
struct Data {
    explorers: Vec<frames::Frames>,
    #[serde(flatten)]
    world: Value,
    #[serde(flatten)]
    dive: Value,
    guard: Value,
}

pub fn page(inputs: &Inputs, maps: &Maps, warning: Option<&str>) -> Vec<u8> {
    let time = TimeAxis::of(inputs.solution);
    let (explorers, world) =
        rayon::join(|| frames::all(inputs, time), || world(inputs, maps, time, warning));
    let data =
        Data { explorers, world, dive: dive::of(inputs, time), guard: guard::of(inputs, time) };
    // With no `<` left, no name can close the script element or open a comment in it.
    let data = serde_json::to_string(&data).expect("plain data").replace('<', "\\u003c");
    let page = PAGE.replace("/*STYLE*/", STYLE).replace("/*SCRIPT*/", SCRIPT);
    page.replacen("/*DATA*/", &data, 1).into_bytes()
}

fn world(inputs: &Inputs, maps: &Maps, time: TimeAxis, warning: Option<&str>) -> Value {
    let Inputs { model, solution, .. } = *inputs;
    let landmarks = shown_landmarks(solution).into_iter();
    let landmarks = landmarks.map(|one| json!({"name": one.id, "box": outward(&one.position)}));
    let objects = maps.obstacles.iter().flat_map(|found| &found.objects);
    let objects = objects.map(
        |one| json!({"whole": one.whole, "offshore": one.offshore, "box": outward(&one.position)}),
    );
    let contradictions = solution.contradictions.iter().map(|one| {
        json!({
            "time": time.seconds(one.stamp), "from": time.seconds(one.from), "to": time.seconds(one.to),
            "stream": model.describe(one.stream), "count": one.count,
            "excess": one.excess, "unit": one.unit.symbol(),
        })
    });
    let outliers = || {
        let trajectories = solution.explorers.iter().enumerate();
        trajectories.flat_map(|(explorer, trajectory)| {
            let rows =
                trajectory.detections.iter().enumerate().filter(|(_, detection)| detection.outlier);
            rows.map(move |(row, detection)| (explorer, row, detection))
        })
    };
    let shown = outliers().take(MOST_OUTLIERS).map(|(explorer, row, detection)| {
        json!({"explorer": explorer, "row": row + 1, "time": time.seconds(detection.stamp), "box": outward(&detection.position)})
    });
    let widths = Widths::of_poses(solution.explorers.iter().flat_map(|one| &one.poses));
    json!({
        "title": inputs.title,
        "version": env!("CARGO_PKG_VERSION"),
        "axes": model.world.dimension.axes(),
        "start": when(time.start, Stamp(0)),
        "duration": time.duration,
        "medianWidth": widths.median_width,
        "maxWidth": widths.max_width,
        "arena": outward(&model.world.arena),
        "beacons": beacons(inputs, time),
        "landmarks": Value::from_iter(landmarks),
        "landmarkCount": solution.landmarks.len(),
    "objects": Value::from_iter(objects),
        "band": [maps.band.lo(), maps.band.hi()],
        "coverage": maps.coverage.as_ref().map(|chart| picture(chart, maps.band)),
        "water": maps.obstacles.as_ref().map(|found| picture(&found.water, maps.band)),
        "contradictions": Value::from_iter(contradictions),
        "outliers": Value::from_iter(shown),
        "outlierCount": outliers().count(),
        "warning": warning,
        "guesses": inputs.guesses,
        "evidence": inputs.evidence,
        "diagnosis": inputs.diagnosis,
        "truth": inputs.verdict,
    })
}

/// All of a small map, and of a large one those nearest the tracks' box.
fn shown_landmarks(solution: &Solution) -> Vec<&Landmark> {
    let mut shown = Vec::from_iter(&solution.landmarks);
    if shown.len() > MOST_LANDMARKS {
        let poses = solution.explorers.iter().flat_map(|trajectory| &trajectory.poses);
        let tracks =
            poses.fold(Box3::EMPTY, |all, pose| all.hull(&Box3::point(pose.estimate.position)));
        let gap = |landmark: &Landmark| landmark.position.distance(&tracks).lo();
        shown.select_nth_unstable_by(MOST_LANDMARKS, |a, b| gap(a).total_cmp(&gap(b)));
        shown.truncate(MOST_LANDMARKS);
    }
    shown
}

fn beacons(inputs: &Inputs, time: TimeAxis) -> Value {
    let mut active = vec![[false; ACTIVITY_SLOTS]; inputs.model.beacons().len()];
    for measurement in inputs.measurements {
        if let Measurement::Beacons(beacon, reading) = measurement
            && reading.level > 0
        {
            let slot = time.seconds(reading.stamp) / time.duration * ACTIVITY_SLOTS as f64;
            active[*beacon][(slot as usize).min(ACTIVITY_SLOTS - 1)] = true;
        }
    }
    let beacons = inputs.model.beacons().iter().zip(active).map(|((_, beacon), active)| {
        let place = match beacon.site {
            BeaconSite::Fixed(place) => Some(place),
            BeaconSite::Explorer(explorer) => {
                inputs.solution.explorers[explorer].poses.last().map(|pose| pose.enclosure.position)
            }
        };
        json!({"name": beacon.name, "box": place.as_ref().and_then(outward), "active": runs(&active.map(i8::from))})
    });
    beacons.collect()
}

fn picture<S: State>(chart: &Chart<S>, band: Interval) -> Value {
    let raster = chart.raster(band);
    json!({
        "origin": raster.origin, "resolution": raster.resolution,
        "width": raster.width, "height": raster.height,
        "region": outward(&chart.region()), "runs": runs(&raster.cells), "sizes": chart.sizes(),
    })
}

/// Value, length, value, length, and so on.
fn runs(values: &[i8]) -> Vec<i64> {
    values.chunk_by(|a, b| a == b).flat_map(|run| [run[0].into(), run.len() as i64]).collect()
}
