//! `report.html`: one page that holds its data, style and scripts, and fetches nothing.
//!
//! Lengths go into it as whole millimetres, rounded outward for every set.

mod tracks;

use enclosure::{Box3, Interval};
use estimator::mapping::{Chart, State};
use estimator::{BeaconSite, Measurement, Stamp};
use mission::results::Widths;
use serde::Serialize;
use serde_json::{Value, json};

use super::Inputs;
use super::products::Maps;

const PAGE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/style.css");
const SCRIPT: &str = concat!(
    include_str!("assets/data.js"),
    include_str!("assets/view.js"),
    include_str!("assets/layers.js"),
    include_str!("assets/chart.js"),
    include_str!("assets/panels.js"),
    include_str!("assets/main.js"),
);

/// Stands for an unbounded end, which JSON lacks.
const UNBOUNDED: f64 = 1e15;
/// The mission is cut into this many slots to show when each beacon sensed an explorer.
const ACTIVITY_SLOTS: usize = 1000;
const MOST_OUTLIERS: usize = 2000;

#[derive(Serialize)]
struct Data {
    explorers: Vec<tracks::Track>,
    #[serde(flatten)]
    world: Value,
}

pub fn page(inputs: &Inputs, maps: &Maps, warning: Option<&str>) -> Vec<u8> {
    let clock = Clock::of(inputs);
    let data =
        Data { explorers: tracks::all(inputs, clock), world: world(inputs, maps, clock, warning) };
    // With no `<` left, no name can close the script element or open a comment in it.
    let data = serde_json::to_string(&data).expect("plain data").replace('<', "\\u003c");
    let page = PAGE.replace("/*STYLE*/", STYLE).replace("/*SCRIPT*/", SCRIPT);
    page.replacen("/*DATA*/", &data, 1).into_bytes()
}

/// The span of the mission. The page counts seconds from its start.
#[derive(Clone, Copy)]
struct Clock {
    start: Stamp,
    duration: f64,
}

impl Clock {
    fn of(inputs: &Inputs) -> Self {
        let tracks = || inputs.solution.explorers.iter().map(|trajectory| &trajectory.poses);
        let start =
            tracks().filter_map(|poses| Some(poses.first()?.stamp)).min().unwrap_or_default();
        let end = tracks().filter_map(|poses| Some(poses.last()?.stamp)).max().unwrap_or_default();
        Self { start, duration: end.seconds_since(start) }
    }

    fn seconds(self, stamp: Stamp) -> f64 {
        stamp.seconds_since(self.start)
    }
}

fn world(inputs: &Inputs, maps: &Maps, clock: Clock, warning: Option<&str>) -> Value {
    let Inputs { model, solution, .. } = *inputs;
    let landmarks =
        solution.landmarks.iter().map(|one| json!({"name": one.id, "box": outward(&one.position)}));
    let objects = maps.obstacles.iter().flat_map(|found| &found.objects);
    let objects = objects.map(
        |one| json!({"whole": one.whole, "offshore": one.offshore, "box": outward(&one.position)}),
    );
    let contradictions = solution.contradictions.iter().map(|one| {
        json!({
            "time": clock.seconds(one.stamp), "from": clock.seconds(one.from), "to": clock.seconds(one.to),
            "stream": one.stream.describe(model), "count": one.count,
            "excess": one.excess, "unit": one.unit.symbol(),
        })
    });
    let outliers = || {
        let tracks = solution.explorers.iter().enumerate();
        tracks.flat_map(|(explorer, track)| {
            let rows = track.sightings.iter().enumerate().filter(|(_, seen)| seen.outlier);
            rows.map(move |(row, seen)| (explorer, row, seen))
        })
    };
    let shown = outliers().take(MOST_OUTLIERS).map(|(explorer, row, seen)| {
        json!({"explorer": explorer, "row": row + 1, "time": clock.seconds(seen.stamp), "box": outward(&seen.position)})
    });
    let widths = Widths::of(&solution.explorers);
    json!({
        "title": inputs.title,
        "version": env!("CARGO_PKG_VERSION"),
        "axes": model.dimension.axes(),
        "start": clock.start.to_string(),
        "duration": clock.duration,
        "medianWidth": widths.median_width,
        "maxWidth": widths.max_width,
        "arena": outward(&model.arena),
        "beacons": beacons(inputs, clock),
        "landmarks": Value::from_iter(landmarks),
        "objects": Value::from_iter(objects),
        "band": [maps.band.lo(), maps.band.hi()],
        "coverage": maps.coverage.as_ref().map(|chart| picture(chart, maps.band)),
        "water": maps.obstacles.as_ref().map(|found| picture(&found.water, maps.band)),
        "contradictions": Value::from_iter(contradictions),
        "outliers": Value::from_iter(shown),
        "outlierCount": outliers().count(),
        "warning": warning,
    })
}

fn beacons(inputs: &Inputs, clock: Clock) -> Value {
    let mut active = vec![[false; ACTIVITY_SLOTS]; inputs.model.beacons.len()];
    for measurement in inputs.measurements {
        if let Measurement::Beacon { beacon, reading } = measurement
            && reading.level > 0
        {
            let slot = clock.seconds(reading.stamp) / clock.duration * ACTIVITY_SLOTS as f64;
            active[*beacon][(slot as usize).min(ACTIVITY_SLOTS - 1)] = true;
        }
    }
    let beacons = inputs.model.beacons.iter().zip(active).map(|(beacon, active)| {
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

/// The low and high end of x, y and z in millimetres, unless the box is empty.
fn outward(place: &Box3) -> Option<[i64; 6]> {
    let ends = place.0.map(|side| side * 1000.0).map(|side| [side.lo().floor(), side.hi().ceil()]);
    let end = |index: usize| ends[index / 2][index % 2].clamp(-UNBOUNDED, UNBOUNDED) as i64;
    (!place.is_empty()).then(|| std::array::from_fn(end))
}
