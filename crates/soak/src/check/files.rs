//! Reading a folder of results.

use std::path::Path;

use csv::StringRecord;

use super::report::{DetectionRow, FixRow, Labelled, Pose, Report, Rows, SampleRow, flat, local};
use crate::Outcome;
use crate::geometry::{Block, EVERYTHING, Span};
use crate::world::clock::Nanos;
use crate::world::samples::Sampler;
use crate::world::{PoseBlock, Setting, World};

const AXES: [&str; 3] = ["x", "y", "z"];
const ENDS: [[&str; 2]; 3] = [["x_min", "x_max"], ["y_min", "y_max"], ["z_min", "z_max"]];

pub fn nanos_of(seconds: &str) -> Outcome<Nanos> {
    let (whole, decimals) = seconds.split_once('.').unwrap_or((seconds, ""));
    Ok(format!("{whole}{decimals:0<9}").parse()?)
}

pub struct Row<'a> {
    header: &'a StringRecord,
    cells: &'a StringRecord,
}

impl Row<'_> {
    fn text(&self, column: &str) -> Outcome<&str> {
        let index = self.header.iter().position(|name| name == column);
        Ok(&self.cells[index.ok_or_else(|| format!("there is no column `{column}`"))?])
    }

    pub fn number(&self, column: &str) -> Outcome<f64> {
        let number: f64 = self.text(column)?.parse()?;
        if number.is_nan() { Err(format!("`{column}` is NaN").into()) } else { Ok(number) }
    }

    pub fn span(&self, [low, high]: [&str; 2]) -> Outcome<Span> {
        Ok([self.number(low)?, self.number(high)?])
    }

    pub fn block(&self, setting: &Setting) -> Outcome<Block> {
        let mut block = [EVERYTHING; 3];
        for (side, ends) in block.iter_mut().zip(ENDS).take(setting.axes) {
            *side = self.span(ends)?;
        }
        Ok(local(block, setting))
    }

    fn stamp(&self) -> Outcome<Nanos> {
        // A table of samples keeps its own times beside the mission's.
        nanos_of(self.text("mission_time").or_else(|_| self.text("time"))?)
    }

    fn pose(&self, setting: &Setting) -> Outcome<Pose> {
        let mut estimate = [0.0; 3];
        for (axis, name) in AXES.into_iter().enumerate().take(setting.axes) {
            estimate[axis] = self.number(name)? - setting.origin[axis];
        }
        let (enclosure, guaranteed) = (self.enclosure(setting)?, self.text("guaranteed")? == "1");
        Ok(Pose { stamp: self.stamp()?, enclosure, estimate, guaranteed, travel: None })
    }

    fn enclosure(&self, setting: &Setting) -> Outcome<PoseBlock> {
        Ok(PoseBlock { position: self.block(setting)?, yaw: self.span(["yaw_min", "yaw_max"])? })
    }

    fn fix_row(&self, setting: &Setting) -> Outcome<FixRow> {
        Ok(FixRow {
            stamp: self.stamp()?,
            sensor: self.text("sensor")?.to_owned(),
            place: flat([self.number("x")?, self.number("y")?], setting),
            is_false: self.text("outlier")? == "1",
        })
    }

    fn detection_row(&self, setting: &Setting) -> Outcome<DetectionRow> {
        Ok(DetectionRow {
            stamp: self.stamp()?,
            target: Some(self.text("target")?.to_owned()).filter(|target| !target.is_empty()),
            position: self.block(setting)?,
            is_false: self.text("outlier")? == "1",
        })
    }
}

pub fn rows<T>(path: &Path, read: impl Fn(Row) -> Outcome<T>) -> Outcome<Vec<T>> {
    let all = || -> Outcome<Vec<T>> {
        let mut reader = csv::Reader::from_path(path)?;
        let header = &reader.headers()?.clone();
        reader.records().map(|cells| read(Row { header, cells: &cells? })).collect()
    };
    let name = path.file_name().unwrap_or_default().display();
    all().map_err(|cause| format!("unreadable results: {name}: {cause}").into())
}

/// The boxes of a table, each with its word in one column.
pub fn labelled(path: &Path, column: &str, setting: &Setting) -> Outcome<Vec<Labelled>> {
    rows(path, |row| Ok((row.text(column)?.to_owned(), row.block(setting)?)))
}

/// A table of samples, which must have come back in its order and with its own cells.
fn samples(path: &Path, sampler: &Sampler, setting: &Setting) -> Outcome<Vec<SampleRow>> {
    let listed = rows(path, |row| {
        let (stamp, enclosure) = (row.stamp()?, row.enclosure(setting)?);
        Ok((SampleRow { stamp, offset: sampler.offset, enclosure }, row.text("note")?.to_owned()))
    })?;
    let given = sampler.samples.iter().map(|&(moment, note)| (moment.stamp, note));
    if !given.eq(listed.iter().map(|(row, note)| (row.stamp, &**note))) {
        return Err(format!("the rows of `{}` did not come back as they were", sampler.name).into());
    }
    Ok(listed.into_iter().map(|(row, _)| row).collect())
}

pub fn report(folder: &Path, World { setting, explorers, .. }: &World) -> Outcome<Report> {
    let mut tracks = Vec::new();
    for explorer in explorers {
        let file = |ending: &str| folder.join(format!("{}{ending}.csv", explorer.name));
        let detections = match explorer.detector {
            Some(_) => rows(&file("_detections"), |row| row.detection_row(setting))?,
            None => Vec::new(),
        };
        let fixes = match explorer.receivers.is_empty() {
            true => Vec::new(),
            false => rows(&file("_fixes"), |row| row.fix_row(setting))?,
        };
        let poses = rows(&file(""), |row| row.pose(setting))?;
        let mut track = Rows { poses, detections, fixes, ..Rows::default() };
        for sampler in &explorer.samplers {
            track.samples.extend(samples(&file(&format!("_{}", sampler.name)), sampler, setting)?);
        }
        tracks.push(track);
    }
    let landmarks = labelled(&folder.join("landmarks.csv"), "id", setting)?;
    Ok(Report { tracks, landmarks, contradiction: None })
}
