//! Looking into the tables of a folder.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use estimator::Stamp;
use rayon::prelude::*;
use serde_json::{Map, json};

use super::{Column, Found, Quantity, Survey, middle_place, usual_period};
use crate::io::landmarks::{BOXES, POINTS};
use crate::kinds::{detections, fixes, odometry};
use crate::stream::checks::{SUSPECT_ANGLE, SUSPECT_TURN_RATE, TIME};
use crate::text::Measure::{self, Angle, Length, Plain, Speed, TurnRate};
use crate::text::{Naming, Table, Wanted};
use crate::yaml::Document;
use crate::{Error, Result};

/// Tables are looked for this many folders down.
const DEEPEST: usize = 2;
/// Headings that a reader would not take for the time unless it is told to.
const OTHER_TIMES: [&str; 7] = ["t", "secs", "sec", "seconds", "epoch", "elapsed", "utc"];
/// Likewise for other columns.
const OTHER_NAMES: [Wanted; 10] = [
    Wanted::optional("vx", Speed).also(&["u", "surge", "forward", "fwd", "vel_fwd", "v_forward"]),
    Wanted::optional("vy", Speed).also(&["v", "sway", "lateral", "vel_stbd", "starboard"]),
    Wanted::optional("vz", Speed).also(&["w", "heave", "vertical"]),
    Wanted::optional("yaw_rate", TurnRate).also(&["r", "omega", "wz", "gyro_z", "gz", "turn_rate"]),
    Wanted::optional("heading", Angle).also(&["compass", "true_heading", "magnetic_heading"]),
    Wanted::optional("yaw", Angle).also(&["psi"]),
    Wanted::optional("depth", Length).also(&["water_depth", "vehicle_depth"]),
    Wanted::optional("range", Length).also(&["slant_range", "distance"]),
    Wanted::optional("bearing", Angle).also(&["azimuth"]),
    Wanted::optional("target", Plain).also(&[
        "beacon",
        "beacon_id",
        "transponder",
        "transponder_id",
        "landmark",
        "landmark_id",
        "id",
    ]),
];

pub(super) fn is_table(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ["csv", "tsv", "txt", "dat"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// What to do about a file that may hold a table, but is not read as one.
fn other_format(path: &Path) -> Option<&'static str> {
    match &*path.extension()?.to_string_lossy().to_lowercase() {
        "xlsx" | "xls" | "ods" | "numbers" => Some("a spreadsheet is not read: save it as CSV"),
        "log" => Some("if it is a table, let its name end in .csv"),
        _ => None,
    }
}

/// Why a file is not looked into. A copy that passed for a second sensor would confirm its original.
fn passed_over(path: &Path, all: &[PathBuf]) -> Option<String> {
    other_format(path).map(str::to_owned).or_else(|| {
        let ending = path.extension()?.to_str()?;
        let original = format!("{}.{ending}", original_of(path.file_stem()?.to_str()?)?);
        all.contains(&path.with_file_name(&original))
            .then(|| format!("its name makes it a copy of {original}; rename it if it is not"))
    })
}

/// The name that a file manager or a browser would have made this one from.
fn original_of(stem: &str) -> Option<&str> {
    let numbered = stem.strip_suffix(')').and_then(|it| {
        Some(it.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('(')?.trim_end())
    });
    let bare = numbered.unwrap_or(stem);
    let copied = [" - Copy", " copy", " (copy)"].iter().find_map(|mark| bare.strip_suffix(mark));
    copied.or(bare.strip_prefix("Copy of ")).or(numbered)
}

pub(super) fn survey(folder: &Path) -> Result<Survey> {
    let mut files = Vec::new();
    list(folder, DEEPEST, &mut files)?;
    files.sort();
    let looked = Vec::from_par_iter(files.par_iter().map(|path| match passed_over(path, &files) {
        Some(cause) => Err(Error::input(path, cause)),
        None => look_into(path),
    }));
    let mut survey = Survey::default();
    for (path, found) in files.iter().zip(looked) {
        let parts = path.strip_prefix(folder).unwrap_or(path).iter();
        let name = Vec::from_iter(parts.map(|part| part.to_string_lossy())).join("/");
        match found {
            Ok(found) => survey.sources.push(Found { name, ..found }),
            Err(Error { line: Some(line @ 2..), cause, .. }) => {
                survey.warnings.push(
                    Error::at(path, line, format!("{cause}; the table is left out")).to_string(),
                );
                survey.unread.push((name, format!("line {line} cannot be read: {cause}")));
            }
            Err(error) => survey.unread.push((name, error.cause)),
        }
    }
    Ok(survey)
}

/// Passes over what is hidden, and over the folders that hold a truth or results.
fn list(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<()> {
    for entry in folder.read_dir().map_err(|cause| Error::unreadable(folder, cause))?.flatten() {
        let (path, name) = (entry.path(), entry.file_name());
        if name.to_string_lossy().starts_with('.') {
            continue;
        }
        if path.is_file() && (is_table(&path) || other_format(&path).is_some()) {
            files.push(path);
        } else if path.is_dir()
            && depth > 0
            && name != "truth"
            && !path.join("summary.json").exists()
        {
            list(&path, depth - 1, files)?;
        }
    }
    Ok(())
}

fn open(path: &Path, wanted: &[Wanted], said: &[Column]) -> Result<Table> {
    let own = said.iter().filter(|column| wanted.iter().any(|one| one.name == column.key));
    let entry = |one: &Column| (one.key.to_owned(), json!({"name": one.heading, "unit": one.unit}));
    let text = json!({"columns": Map::from_iter(own.map(entry))}).to_string();
    let naming = Naming::read(&Document::parse(path, text)?.root())?;
    Table::open_named(path, wanted, &naming, Stamp(0), &mut Vec::new())
}

fn look_into(path: &Path) -> Result<Found> {
    let mut found = Found::default();
    let clock = match find_time(path, &mut found.columns) {
        Ok(clock) => clock,
        Err(error) => return look_into_map(path).ok_or(error),
    };
    let groups = [
        Vec::from_iter(odometry::every_column()),
        fixes::COLUMNS[1..3].to_vec(),
        detections::COLUMNS[1..].to_vec(),
        OTHER_NAMES.to_vec(),
    ];
    let (mut taken, mut fault) = (BTreeMap::new(), None);
    for (group, is_guess) in groups.into_iter().zip([false, false, false, true]) {
        let wanted = [&[TIME][..], &group].concat();
        let table = match open(path, &wanted, &found.columns) {
            Ok(table) => table,
            Err(error) => {
                fault = fault.or(Some(error).filter(|_| !is_guess));
                continue;
            }
        };
        for (index, Wanted { name, quantity, .. }) in wanted.into_iter().enumerate().skip(1) {
            let Some(heading) = table.heading(index) else { continue };
            // An IMU's `angular_velocity.x` ends as a DVL's `velocity.x` does.
            let is_mistaken = quantity == Speed && heading.to_lowercase().contains("angular");
            if found.has(&[name]) || taken.contains_key(heading) || is_mistaken {
                continue;
            }
            taken.insert(heading.to_owned(), name);
            let heading = is_guess.then(|| heading.to_owned());
            found.take(&table, index, quantity, heading);
        }
    }
    if let Some(error) = fault.filter(|_| found.quantities.is_empty()) {
        return Err(error);
    }
    found.share_units();
    let stamps = clock.rows(&mut Vec::new(), |row| row.time(0))?;
    (found.rows, found.period) = (stamps.len(), usual_period(stamps));
    if found.has(&["lat", "lon"]) {
        let table = open(path, &fixes::COLUMNS[..3], &found.columns)?;
        let places =
            table.rows(&mut Vec::new(), |row| Ok(row.optional(1)?.zip(row.optional(2)?)))?;
        found.place = middle_place(places.into_iter().flatten().map(Into::into).collect());
    }
    Ok(found)
}

/// The table with its time alone, and what has to be said for that.
fn find_time(path: &Path, said: &mut Vec<Column>) -> Result<Table> {
    let mut column = Column { key: "time", heading: None, unit: None };
    let table = open(path, &[TIME], &[]).or_else(|error| {
        let other = OTHER_TIMES.into_iter().find_map(|heading| {
            column.heading = Some(heading.to_owned());
            open(path, &[TIME], &[column.clone()]).ok()
        });
        other.ok_or(error)
    })?;
    if !table.has_unit(0) {
        column.unit = match Quantity::of(table.numbers(0)).median {
            1e11..1e14 => Some("ms"),
            1e14..1e17 => Some("us"),
            _ => None,
        };
    }
    if column.heading.is_some() || column.unit.is_some() {
        said.push(column);
        return open(path, &[TIME], said);
    }
    Ok(table)
}

/// A table with no time may list landmarks.
fn look_into_map(path: &Path) -> Option<Found> {
    let (table, wanted) =
        [BOXES, POINTS].into_iter().find_map(|all| Some((open(path, &all, &[]).ok()?, all)))?;
    let present = wanted.iter().enumerate().filter(|(index, _)| table.has(*index));
    let quantities = present.map(|(index, one)| (one.name, Quantity::of(table.numbers(index))));
    let mut found = Found { quantities: quantities.collect(), ..Found::default() };
    let index = |name| wanted.iter().position(|one| one.name == name);
    let places = table.rows(&mut Vec::new(), |row| {
        let degrees = |name| row.optional(index(name)?).ok()?;
        Ok(degrees("lat").zip(degrees("lon")))
    });
    let places = places.ok()?;
    found.rows = places.len();
    found.place = middle_place(places.into_iter().flatten().map(Into::into).collect());
    Some(found)
}

impl Found {
    fn take(&mut self, table: &Table, index: usize, quantity: Measure, heading: Option<String>) {
        let (key, values) = (table.name(index), table.numbers(index));
        let unit = (!table.has_unit(index)).then(|| likely_unit(key, quantity, &values)).flatten();
        let size = unit.map_or(1.0, |unit| unit.1);
        self.quantities.insert(key, Quantity::of(values.iter().map(|x| x * size).collect()));
        let is_plain = heading.is_none() && table.has_unit(index);
        self.columns.extend((!is_plain).then_some(Column {
            key,
            heading,
            unit: unit.map(|u| u.0),
        }));
    }

    /// One file keeps to one unit, which its small values do not show. Drops what says nothing.
    fn share_units(&mut self) {
        let kins: [&[&str]; 3] = [
            &["yaw", "heading", "pitch", "roll", "bearing", "elevation"],
            &["vx", "vy", "vz"],
            &["lat", "lon"],
        ];
        for kin in kins {
            let own = |column: &Column| kin.contains(&column.key);
            let unit = self.columns.iter().filter(|one| own(one)).find_map(|column| column.unit);
            let unmarked = self.columns.iter_mut().filter(|one| own(one) && one.unit.is_none());
            unmarked.for_each(|column| column.unit = unit);
        }
        self.columns.retain(|column| column.heading.is_some() || column.unit.is_some());
    }
}

/// The unit and its size in SI, if these values are implausible in the usual one.
fn likely_unit(key: &str, quantity: Measure, values: &[f64]) -> Option<(&'static str, f64)> {
    let (degree, sizes) = (PI / 180.0, Quantity::of(values.iter().map(|x| x.abs()).collect()));
    // A yaw that is not wrapped passes a turn too, but from within one and by small steps.
    let winds = key == "yaw"
        && values.first().is_some_and(|first| first.abs() <= SUSPECT_ANGLE)
        && values.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 1.0);
    match (quantity, sizes.median, sizes.high) {
        (Angle, _, high) if high > SUSPECT_ANGLE && !winds => Some(("deg", degree)),
        (TurnRate, _, high) if high > SUSPECT_TURN_RATE => Some(("deg/s", degree)),
        // The sentinel -32.768 is no speed.
        (Speed, 33.0..250.0, _) => Some(("cm/s", 1e-2)),
        (Speed, 250.0.., _) => Some(("mm/s", 1e-3)),
        (Measure::Pressure, ..500.0, _) => Some(("dbar", 1e4)),
        (Measure::Pressure, ..50_000.0, _) => Some(("mbar", 1e2)),
        (Measure::Latitude | Measure::Longitude, 18_000.0.., _) => Some(("degE7", 1e-7)),
        (Measure::Latitude, 90.0.., _) | (Measure::Longitude, 360.0.., _) => Some(("ddmm", 1e-2)),
        _ => None,
    }
}
