//! `<explorer>_fixes.csv`: what became of each fix.

use std::path::PathBuf;

use estimator::engine::{Model, Solution};

use crate::output::table::write_rows;
use crate::{OutputFolder, Result};

/// Each explorer that has a receiver, with the name of its file.
fn tables(model: &Model) -> impl Iterator<Item = (usize, String)> {
    let has_one = |index| model.fixes().iter().any(|(_, receiver)| receiver.explorer == index);
    let explorers = model.world.explorers.iter().enumerate().filter(move |one| has_one(one.0));
    explorers.map(|(index, explorer)| (index, format!("{}_fixes.csv", explorer.name)))
}

/// The files that [`write_results`] writes.
pub(crate) fn result_files(model: &Model) -> impl Iterator<Item = PathBuf> {
    tables(model).map(|(_, name)| name.into())
}

pub(crate) fn write_results(to: &OutputFolder, model: &Model, solution: &Solution) -> Result<()> {
    let origin = model.world.origin;
    let earth = if origin.is_some() { ",lat,lon" } else { "" };
    let header = format!("time,sensor,x,y{earth},outlier,set_aside");
    tables(model).try_for_each(|(explorer, name)| {
        write_rows(to, &name, &header, &solution.explorers[explorer].fixes, |rows, fix| {
            let sensor = model.fixes().get(fix.sensor).map_or("", |receiver| &receiver.name);
            rows.time(fix.stamp).label(sensor).nearest(fix.position[0]).nearest(fix.position[1]);
            for axis in (0..2).filter(|_| origin.is_some()) {
                let place = origin.and_then(|origin| origin.lat_lon(fix.position));
                rows.word(&place.map_or(String::new(), |place| format!("{:.9}", place[axis])));
            }
            rows.flag(fix.outlier).flag(fix.set_aside).end();
        })
    })
}
