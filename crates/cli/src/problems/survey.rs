//! `electroloc survey`: beacons' boxes from their mutual distances.

use std::path::{Path, PathBuf};

use constraints::distance::Distances;
use constraints::{Budget, Cause};
use enclosure::{Interval, IntervalBox};
use mission::text::print::Rows;
use mission::text::quoted;
use mission::yaml::Document;

use super::survey_file::{AXES, Survey};
use crate::failure::{Failure, Outcome};

/// Beacons named in one warning.
const MOST_NAMED: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// A YAML file of distances between beacons
    survey: PathBuf,
    /// What to print
    #[arg(long, default_value = "beacons")]
    format: Format,
    /// Steps of work, or `unlimited`; 1e8 is about a second. The boxes are sound whatever the budget
    #[arg(long, value_name = "STEPS", default_value = "2e9", value_parser = super::parse_budget)]
    budget: Budget,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The `beacons` section of a mission file
    Beacons,
    /// A landmarks.csv
    Landmarks,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let document = Document::load(&arguments.survey)?;
    let folder = arguments.survey.parent().unwrap_or(Path::new(""));
    let survey = Survey::read(&document.root(), folder)?;
    super::warn(document.warnings().into_iter().chain(survey.warnings.clone()));
    let mut budget = arguments.budget.clone();
    let layouts = Distances::new(&survey.distances).layouts(&survey.positions, &mut budget);
    let layouts = layouts.map_err(|cause| contradiction(cause, &survey, &arguments.survey))?;

    let places = |beacon: usize| layouts.iter().map(move |layout| layout[beacon].clone());
    let boxes: Vec<IntervalBox> = (0..survey.names.len())
        .filter_map(|beacon| places(beacon).reduce(|a, b| a.hull(&b)))
        .collect();
    let is_ambiguous = |beacon| {
        places(beacon).reduce(|a, b| a.intersect(&b)).is_some_and(|common| common.is_empty())
    };
    warn_of(
        &survey,
        "could be in several places, and its box holds them all; measure more distances to it",
        is_ambiguous,
    );
    warn_of(&survey, "is unbounded; no chain of distances ties it to a known position", |beacon| {
        !boxes[beacon].is_bounded()
    });
    if budget.left() <= arguments.budget.left() / 10 {
        eprintln!("note: the budget ran low; a larger --budget may give narrower boxes");
    }
    let widest = boxes.iter().map(IntervalBox::width).fold(0.0, f64::max);
    eprintln!(
        "{} beacons from {} distances; the widest box is {widest:.3} m",
        boxes.len(),
        survey.distances.len()
    );
    super::print(&match arguments.format {
        Format::Beacons => as_beacons(&survey.names, &boxes).into_bytes(),
        Format::Landmarks => as_landmarks(&survey.names, &boxes),
    })
}

fn contradiction(cause: Cause, survey: &Survey, path: &Path) -> Failure {
    let name = |beacon: usize| quoted(&survey.names[beacon]);
    let clue = match cause {
        Cause::Distance { first, second } => {
            format!("; it shows between {} and {}", name(first), name(second))
        }
        _ => String::new(),
    };
    let path = path.display();
    Failure::contradiction(format!(
        "{path}: no layout fits the distances within their bounds{clue}"
    ))
}

fn warn_of(survey: &Survey, fault: &str, has_it: impl Fn(usize) -> bool) {
    let beacons: Vec<usize> = (0..survey.names.len()).filter(|&beacon| has_it(beacon)).collect();
    let named = beacons
        .iter()
        .take(MOST_NAMED)
        .map(|&beacon| format!("{} {fault}", quoted(&survey.names[beacon])));
    let others = beacons.len().saturating_sub(MOST_NAMED);
    super::warn(named.chain((others > 0).then(|| format!("the same goes for {others} more"))));
}

fn as_beacons(names: &[String], boxes: &[IntervalBox]) -> String {
    let side = |(axis, &side): (&&str, &Interval)| {
        let mut rows = Rows::new(b',');
        rows.interval(side).end();
        let ends = String::from_utf8_lossy(rows.bytes()).trim_end().replace(',', ", ");
        format!("{axis}: [{}]", ends.replace("inf", ".inf"))
    };
    let entry = |(name, position): (&String, &IntervalBox)| {
        let key = serde_yaml::to_string(name).unwrap_or_else(|_| format!("{name:?}"));
        let sides: Vec<String> = AXES.iter().zip(position.iter()).map(side).collect();
        format!("  {}:\n    position: {{{}}}\n", key.trim_end(), sides.join(", "))
    };
    "beacons:\n".to_owned() + &names.iter().zip(boxes).map(entry).collect::<String>()
}

fn as_landmarks(names: &[String], boxes: &[IntervalBox]) -> Vec<u8> {
    let mut rows = Rows::new(b',');
    rows.word("id");
    for axis in &AXES[..boxes[0].len()] {
        rows.word(&format!("{axis}_min")).word(&format!("{axis}_max"));
    }
    rows.end();
    for (name, position) in names.iter().zip(boxes) {
        position.iter().fold(rows.label(name), |rows, &side| rows.interval(side)).end();
    }
    rows.bytes().to_vec()
}
