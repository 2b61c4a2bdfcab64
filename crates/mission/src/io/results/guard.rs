//! `guard.csv`: when each limit was certainly kept, certainly broken, or neither.

use estimator::engine::{Model, Solution};
use estimator::guard::{Safety, Stretch, stretches};
use serde::Serialize;

use super::write_rows;
use crate::{OutputFolder, Result};

pub(super) const FILE_NAME: &str = "guard.csv";

/// How one explorer kept one limit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Watch {
    /// The explorer's name.
    pub explorer: String,
    /// The limit's name.
    pub zone: String,
    /// The seconds in which it was certainly kept.
    pub safe: f64,
    /// Those in which nothing is proven.
    pub unsure: f64,
    /// Those in which it was certainly broken.
    pub breached: f64,
    /// The worst that holds of any instant: `safe`, `unsure` or `breached`.
    pub worst: &'static str,
    /// In time order.
    #[serde(skip)]
    pub stretches: Vec<Stretch>,
}

impl Watch {
    /// One for each explorer and zone.
    pub fn all(model: &Model, solution: &Solution) -> Vec<Self> {
        let explorers = model.world.explorers.iter().zip(&solution.explorers);
        let each = explorers.flat_map(|(explorer, track)| {
            let zones = model.world.zones.iter();
            zones.map(|zone| Self::new(&explorer.name, &zone.name, stretches(zone, &track.poses)))
        });
        each.collect()
    }

    fn new(explorer: &str, zone: &str, stretches: Vec<Stretch>) -> Self {
        let with = |safety| stretches.iter().filter(move |stretch| stretch.safety == safety);
        let order = [Safety::Breached, Safety::Unsure, Safety::Safe];
        let [breached, unsure, safe] = order
            .map(|safety| with(safety).fold(0.0, |sum, it| sum + it.to.seconds_since(it.from)));
        let worst = order.into_iter().find(|&safety| with(safety).next().is_some());
        let (explorer, zone) = (explorer.to_owned(), zone.to_owned());
        let worst = worst.unwrap_or(Safety::Unsure).word();
        Self { explorer, zone, safe, unsure, breached, worst, stretches }
    }
}

pub(super) fn write(folder: &OutputFolder, model: &Model, solution: &Solution) -> Result<()> {
    if model.world.zones.is_empty() {
        return Ok(());
    }
    let watches = Watch::all(model, solution);
    let all = watches.iter().flat_map(|watch| watch.stretches.iter().map(move |it| (watch, it)));
    let header = "explorer,zone,from,to,state";
    write_rows(folder, FILE_NAME, header, &Vec::from_iter(all), |rows, (watch, stretch)| {
        let rows = rows.label(&watch.explorer).label(&watch.zone);
        rows.time(stretch.from).time(stretch.to).word(stretch.safety.word()).end();
    })
}
