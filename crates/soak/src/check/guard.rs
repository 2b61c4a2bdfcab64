//! The claims of the guard.

use std::path::Path;

use super::Judge;
use super::files::nanos_of;
use crate::Outcome;

/// How many positions of a path are tried in a stretch, beside its rows.
const TRIED: usize = 40;

impl Judge<'_> {
    pub(super) fn guard(&mut self, folder: &Path) -> Outcome<()> {
        let zones = self.world.zones();
        if zones.is_empty() {
            return Ok(());
        }
        for record in csv::Reader::from_path(folder.join("guard.csv"))?.records() {
            let record = record?;
            let [name, limit, from, to, state] = [0, 1, 2, 3, 4].map(|column| &record[column]);
            let explorer = self.world.explorers.iter().find(|one| one.name == name);
            let zone = zones.iter().find(|zone| zone.0 == limit);
            let (explorer, (_, zone)) = explorer.zip(zone).ok_or("guard.csv names a stranger")?;
            let stamps = nanos_of(from)?..=nanos_of(to)?;
            let rows =
                explorer.odometry.rows.iter().filter(|row| stamps.contains(&row.moment.stamp));
            // Rows that share a stamp may be of several instants, so the ends are the innermost.
            let at = |stamp| explorer.odometry.rows_at(stamp).map(|row| row.moment.instant);
            let begins = at(*stamps.start()).fold(f64::NEG_INFINITY, f64::max);
            let ends = at(*stamps.end()).fold(f64::INFINITY, f64::min);
            let between = explorer.path.trace([begins, ends], TRIED).filter(|_| begins < ends);
            let mut places =
                rows.map(|row| explorer.path.at(row.moment.instant).position).chain(between);
            if state != "unsure" {
                let holds = places.all(|place| zone.is_kept_at(place) == (state == "safe"));
                self.require("guard", holds, || format!("{record:?} is false"));
            }
        }
        Ok(())
    }
}
