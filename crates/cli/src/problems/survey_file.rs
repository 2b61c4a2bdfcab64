//! Reading a survey: measured distances, and what ties them to a frame.

use std::path::Path;

use constraints::distance::Distance;
use enclosure::{Interval, IntervalBox};
use estimator::ErrorBound;
use mission::text::{Column, Quantity, Table, quoted};
use mission::yaml::Node;
use mission::{Result, Warning, names};

pub const AXES: [&str; 3] = ["x", "y", "z"];
const MOST_BEACONS: usize = 10_000;
const MOST_DISTANCES: usize = 1_000_000;
const COLUMNS: [Column; 3] = [
    Column::required("distance", Quantity::Length),
    Column::required("from", Quantity::Plain),
    Column::required("to", Quantity::Plain),
];

#[derive(Default)]
pub struct Survey {
    pub names: Vec<String>,
    pub positions: Vec<IntervalBox>,
    pub distances: Vec<Distance>,
    pub warnings: Vec<Warning>,
    numbers: std::collections::HashMap<String, usize>,
    dimension: usize,
}

impl Survey {
    /// `folder` is where the file's paths start from.
    pub fn read(root: &Node, folder: &Path) -> Result<Self> {
        root.keys(&["version", "dimension", "beacons", "frame", "error", "distances"])?;
        super::require_version_1(root)?;
        let dimension = root.require("dimension")?.choice(&[("2", 2), ("3", 3)])?;
        let mut survey = Self { dimension, ..Self::default() };
        let (list, error) = (root.require("distances")?, root.optional("error", error_bound)?);
        if list.is_mapping() {
            let path = folder.join(list.keys(&["file"])?.require("file")?.text()?);
            survey.read_table(&path, error.ok_or_else(|| list.error(NO_BOUND))?)?;
        } else {
            list.items()?.iter().try_for_each(|item| survey.read_item(item, error))?;
        }
        if survey.distances.is_empty() {
            return Err(list.error("there is no distance"));
        }
        for (name, known) in root.optional("beacons", Node::entries)?.unwrap_or_default() {
            survey.read_known(name, &known)?;
        }
        survey.fix_frame(root)?;
        Ok(survey)
    }

    fn read_item(&mut self, item: &Node, error: Option<ErrorBound>) -> Result<()> {
        let (between, value) =
            (item.keys(&["between", "is"])?.require("between")?, item.require("is")?);
        let [from, to] = &between.items()?[..] else {
            return Err(between.error("a distance is between two beacons"));
        };
        let length = match error {
            _ if value.is_list() => value.interval()?,
            Some(error) => error.enclose(value.number()?),
            None => return Err(value.error(NO_BOUND)),
        };
        self.add(&from.text()?, &to.text()?, length).map_err(|cause| item.error(cause))
    }

    fn read_table(&mut self, path: &Path, error: ErrorBound) -> Result<()> {
        let mut warnings = Vec::new();
        Table::open(path, &COLUMNS, &mut warnings)?.rows(&mut warnings, |row| {
            let length = error.enclose(row.number(0)?);
            self.add(row.text(1), row.text(2), length).map_err(|cause| row.error(cause))
        })?;
        self.warnings = warnings;
        Ok(())
    }

    fn add(&mut self, from: &str, to: &str, length: Interval) -> std::result::Result<(), String> {
        if from == to {
            return Err(format!("both ends are {}", quoted(from)));
        } else if length.hi() < 0.0 {
            return Err("a distance cannot be negative".to_owned());
        } else if self.distances.len() == MOST_DISTANCES {
            return Err(format!("over the limit of {MOST_DISTANCES} distances"));
        }
        let distance = Distance::new(self.number_or_new(from)?, self.number_or_new(to)?, length);
        self.distances.push(distance);
        Ok(())
    }

    fn number_or_new(&mut self, name: &str) -> std::result::Result<usize, String> {
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        names::check_label(name)?;
        if self.names.len() == MOST_BEACONS {
            return Err(format!("over the limit of {MOST_BEACONS} beacons"));
        }
        self.numbers.insert(name.to_owned(), self.names.len());
        self.names.push(name.to_owned());
        self.positions.push(IntervalBox::entire(self.dimension));
        Ok(self.names.len() - 1)
    }

    fn number(&self, name: &str, node: &Node) -> Result<usize> {
        self.numbers.get(name).copied().ok_or_else(|| {
            let hint = names::suggestion(name, self.names.iter().map(String::as_str));
            node.error(format!("no distance names {}{hint}", quoted(name)))
        })
    }

    /// An entry of `beacons`, written as in a mission file.
    fn read_known(&mut self, name: &str, known: &Node) -> Result<()> {
        let beacon = self.number(name, known)?;
        let position = known.keys(&["position"])?.require("position")?;
        position.keys(&AXES[..self.dimension])?;
        for (side, key) in self.positions[beacon].iter_mut().zip(AXES) {
            *side = position.optional(key, Node::interval)?.unwrap_or(*side);
        }
        Ok(())
    }

    /// Distances leave the layout free to slide, turn and flip along the axes that no position
    /// mentions. The beacons of `frame` take that freedom away, one axis each after the origin.
    fn fix_frame(&mut self, root: &Node) -> Result<()> {
        let is_free =
            |&axis: &usize| self.positions.iter().all(|known| known[axis] == Interval::ENTIRE);
        let free: Vec<usize> = (0..self.dimension).filter(is_free).collect();
        let wanted = (free.len() + 1).min(self.names.len());
        let frame = match (root.get("frame"), free.is_empty()) {
            (None, true) => return Ok(()),
            (Some(frame), true) => {
                return Err(frame.error("the positions under `beacons` already set the frame"));
            }
            (None, false) => return Err(root.error(frame_advice(&free, wanted))),
            (Some(frame), false) => frame,
        };
        let items = frame.items()?;
        let beacons = items
            .iter()
            .map(|item| self.number(&item.text()?, item))
            .collect::<Result<Vec<_>>>()?;
        if beacons.len() != wanted || (1..wanted).any(|at| beacons[..at].contains(&beacons[at])) {
            return Err(frame.error(frame_advice(&free, wanted)));
        }
        for (rank, &beacon) in beacons.iter().enumerate() {
            free[rank..].iter().for_each(|&axis| self.positions[beacon][axis] = Interval::ZERO);
            if rank > 0 {
                self.positions[beacon][free[rank - 1]] = Interval::NON_NEGATIVE;
            }
        }
        Ok(())
    }
}

const NO_BOUND: &str = "a measured distance needs a bound: give `error`, or write [low, high]";

fn frame_advice(free: &[usize], wanted: usize) -> String {
    let roles = free
        .iter()
        .take(wanted - 1)
        .map(|&axis| format!(", then one with {} above zero", AXES[axis]));
    let roles: String = roles.collect();
    format!(
        "to set the frame, `frame` lists {wanted} different beacons, well spread: the origin{roles}"
    )
}

/// A bare number, or `{abs, rel}`.
fn error_bound(node: &Node) -> Result<ErrorBound> {
    if !node.is_mapping() {
        return Ok(ErrorBound::absolute(node.non_negative()?));
    }
    node.keys(&["abs", "rel"])?;
    match (node.optional("abs", Node::non_negative)?, node.optional("rel", Node::non_negative)?) {
        (None, None) => Err(node.error("a bound needs `abs`, `rel` or both")),
        (abs, rel) => Ok(ErrorBound { abs: abs.unwrap_or(0.0), rel: rel.unwrap_or(0.0) }),
    }
}
