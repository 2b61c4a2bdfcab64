//! `electroloc filter`: a problem in, contracted domains out.

use std::path::PathBuf;

use clap::ValueEnum;
use constraints::network::Analysis;
use constraints::problem::Problem;
use constraints::{Budget, Cause, Contractor, Outcome, among, distance, nvector};
use enclosure::IntervalBox;
use mission::text::quoted;
use mission::yaml::Document;
use serde_json::{Value, json};

use super::problem_file::ProblemFile;
use crate::failure;

#[derive(clap::Args)]
pub struct Arguments {
    /// A YAML file of variables and constraints
    problem: PathBuf,
    /// Also list the isolated solutions, cutting boxes down to this width
    #[arg(long, value_name = "PRECISION", value_parser = parse_precision, allow_negative_numbers = true)]
    solutions: Option<f64>,
    /// How to contract among constraints
    #[arg(long, value_name = "METHOD", default_value = "shortest-paths")]
    among: AmongMethod,
    /// How to contract distinct constraints
    #[arg(long, value_name = "METHOD", default_value = "exact")]
    distinct: DistinctMethod,
    /// How to contract distances
    #[arg(long, value_name = "METHOD", default_value = "layouts")]
    distance: DistanceMethod,
    /// Steps of work, or `unlimited`; 1e8 is about a second. The result is sound whatever the budget
    #[arg(long, value_name = "STEPS", default_value = "2e8", value_parser = super::parse_budget)]
    budget: Budget,
}

#[derive(Clone, Copy, ValueEnum)]
enum AmongMethod {
    /// Exact: integer shortest paths on a line, a search in more dimensions
    ShortestPaths,
    /// Exact: the paper's linear program on a line, a search in more dimensions
    LinearProgram,
    /// Counting, carving, matching and projection, with no search
    Propagation,
    /// Each constraint on its own
    Separate,
}

#[derive(Clone, Copy, ValueEnum)]
enum DistinctMethod {
    /// The intersection graph, then an exact search
    Exact,
    /// The boxes' intersection graph, with no search
    Graph,
    /// The paper's: one axis at a time
    PerAxis,
}

#[derive(Clone, Copy, ValueEnum)]
enum DistanceMethod {
    /// Decomposition, then all the distances linearised together
    Layouts,
    /// The paper's: bound smoothing, CODD and LDF
    Decomposition,
    /// One box per point, one distance at a time
    Hull,
}

impl Arguments {
    fn distinct_method(&self) -> nvector::Method {
        match self.distinct {
            DistinctMethod::Exact => nvector::Method::Exact,
            DistinctMethod::Graph => nvector::Method::Graph,
            DistinctMethod::PerAxis => nvector::Method::PerAxis,
        }
    }

    fn problem_of<'a>(&self, file: &ProblemFile) -> Problem<'a> {
        Problem {
            constraints: file.constraints.clone(),
            among_method: match self.among {
                AmongMethod::ShortestPaths => among::Method::ShortestPaths,
                AmongMethod::LinearProgram => among::Method::LinearProgram,
                AmongMethod::Propagation => among::Method::Propagation,
                AmongMethod::Separate => among::Method::Separate,
            },
            distance_method: match self.distance {
                DistanceMethod::Layouts => distance::Method::Layouts,
                DistanceMethod::Decomposition => distance::Method::Decomposition,
                DistanceMethod::Hull => distance::Method::Hull,
            },
        }
    }
}

fn parse_precision(text: &str) -> Result<f64, String> {
    let precision = text.parse().ok().filter(|&width: &f64| width > 0.0 && width.is_finite());
    precision.ok_or_else(|| "expected a width above zero, such as 1e-9".to_owned())
}

pub fn run(arguments: &Arguments) -> failure::Outcome {
    let document = Document::load(&arguments.problem)?;
    let file = ProblemFile::read(&document.root(), arguments.distinct_method())?;
    super::warn(document.warnings());
    let result = match filter(&file, arguments) {
        Ok(result) => result,
        Err(Halt::BadInput(error)) => return Err(error.into()),
        Err(Halt::NoSolution(cause)) => {
            eprintln!("no solution: {}", explain(cause, &file));
            match arguments.solutions {
                Some(_) => json!({"empty": true, "solutions": []}),
                None => json!({"empty": true}),
            }
        }
    };
    super::print(spaced(&result).as_bytes())
}

enum Halt {
    NoSolution(Cause),
    BadInput(mission::Error),
}

fn is_tight(outcome: Outcome) -> Result<bool, Halt> {
    match outcome {
        Outcome::Empty(cause) => Err(Halt::NoSolution(cause)),
        other => Ok(other.is_tight()),
    }
}

fn filter(file: &ProblemFile, arguments: &Arguments) -> Result<Value, Halt> {
    let (mut problem, mut budget) = (arguments.problem_of(file), arguments.budget.clone());
    let mut domains = file.domains.clone();
    let mut result = json!({"empty": false, "tight": false, "domains": {}});
    if let Some(inequalities) = &file.inequalities {
        // The other constraints go first, since they may bound a domain that the trees need.
        is_tight(budget.share(2, |half| problem.contract(&mut domains, half)))?;
        let analysis = inequalities.analyse(&domains).map_err(Halt::BadInput)?;
        result["network"] = describe_network(&analysis, file);
        domains = analysis.domains.ok_or(Halt::NoSolution(Cause::Jointly))?;
        problem.constraints.push(inequalities.as_constraint());
    }
    let outcome = match arguments.solutions {
        None => problem.contract(&mut domains, &mut budget),
        Some(precision) => {
            let solutions = problem.solve(&mut domains, precision, &mut budget);
            result["refined"] = solutions.refined.into();
            result["solutions"] = solutions.boxes.iter().map(|boxes| named(boxes, file)).collect();
            if !solutions.refined {
                eprintln!(
                    "note: the search stopped before the precision was reached, as it does on a \
                     continuum; every solution is still inside one that is listed"
                );
            }
            solutions.outcome
        }
    };
    result["tight"] = is_tight(outcome)?.into();
    result["domains"] = named(&domains, file);
    Ok(result)
}

fn describe_network(analysis: &Analysis, file: &ProblemFile) -> Value {
    // The witness knows nothing of the other kinds of constraint.
    let witness = analysis.witness.as_ref().filter(|_| file.constraints.is_empty());
    json!({
        "convex": analysis.convex,
        "complete": analysis.complete,
        "backtracks": analysis.backtracks,
        "witness": witness.map(|boxes| named(boxes, file)),
        "parts": analysis.parts.iter().map(|boxes| named(boxes, file)).collect::<Value>(),
    })
}

/// `{"a": [[0, 1], [0, "inf"]], ...}`: JSON has no infinite numbers.
fn named(boxes: &[IntervalBox], file: &ProblemFile) -> Value {
    let end = |x: f64| match x {
        _ if x.is_infinite() => json!(x.to_string()),
        _ if x.fract() == 0.0 && x.abs() < 1e15 => json!(x as i64),
        _ => json!(x),
    };
    let axes = |one: &IntervalBox| {
        one.iter().map(|side| json!([end(side.lo()), end(side.hi())])).collect()
    };
    Value::Object(
        file.names.iter().zip(boxes).map(|(&name, one)| (name.to_owned(), axes(one))).collect(),
    )
}

/// JSON with a line for each top-level key, each variable and each solution.
fn spaced(result: &Value) -> String {
    let Some(entries) = result.as_object().filter(|entries| entries.contains_key("domains")) else {
        return format!("{result}\n").replace(':', ": ").replace(',', ", ");
    };
    let block = |open: char, lines: Vec<String>, close: char| {
        format!("{open}\n    {}\n  {close}", lines.join(",\n    "))
    };
    let entry = |(key, value): (&String, &Value)| format!("{}: {value}", json!(key));
    let lines = entries.iter().map(|(key, value)| match value {
        Value::Object(inner) => {
            format!("  \"{key}\": {}", block('{', inner.iter().map(entry).collect(), '}'))
        }
        Value::Array(inner) => format!(
            "  \"{key}\": {}",
            block('[', inner.iter().map(Value::to_string).collect(), ']')
        ),
        _ => format!("  \"{key}\": {value}"),
    });
    format!("{{\n{}\n}}\n", lines.collect::<Vec<_>>().join(",\n"))
}

/// A cause in the file's own names and lines.
fn explain(cause: Cause, file: &ProblemFile) -> String {
    let name = |variable: usize| quoted(file.names[variable]);
    match cause {
        Cause::NoPlace { variable } => format!("{} has no place left", name(variable)),
        Cause::TooFew { constraint } => {
            file.places[constraint].error("too few variables can be in this box").to_string()
        }
        Cause::TooMany { constraint } => {
            file.places[constraint].error("too many variables must be in this box").to_string()
        }
        Cause::TooClose { first, second } => {
            format!(
                "{} and {} are distinct, yet closer than `min_separation`",
                name(first),
                name(second)
            )
        }
        Cause::Distance { first, second } => {
            format!("no distance between {} and {} fits the constraints", name(first), name(second))
        }
        other => other.to_string(),
    }
}
