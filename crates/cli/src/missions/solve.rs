//! `electroloc solve`: from a recorded mission to a folder of results.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use calibration::evidence::Evidence;
use estimator::engine::{self, Solution};
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use mission::io::{self, Summary};
use mission::{Error, OutputFolder, Truth};
use serde_json::json;

use super::diagnosis::Diagnosis;
use super::input::Input;
use super::options::{SolverFlags, metres, up_to};
use super::{archive, check, findings};
use crate::failure::{Failure, Outcome};
use crate::{maps, memory, terminal};

/// What an output folder of this command holds.
pub const RESULTS: &str = "results";
const PROGRESS_STEPS: u64 = 1000;
/// Work shorter than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
pub struct Arguments {
    /// A mission's YAML file, a folder that holds mission.yaml, or a solver's journal.
    /// Several are solved in parallel, each into a subfolder of DIR
    #[arg(value_name = "MISSION", required = true)]
    pub missions: Vec<PathBuf>,
    /// The folder for the results; an earlier run there is replaced whole
    #[arg(long, short, value_name = "DIR")]
    pub out: PathBuf,
    /// Take the streams from this rosbag2 folder or file
    #[arg(long)]
    bag: Option<PathBuf>,
    /// Place the `samples` that this mission file declares, as for a journal, which has none
    #[arg(long, value_name = "MISSION")]
    samples: Option<PathBuf>,
    /// Compare the result with the truth in this folder, or with the reference track in this file;
    /// the solver never sees it [default: truth/ beside the mission]
    #[arg(long, value_name = "PATH")]
    truth: Option<PathBuf>,
    /// How far the truth's own positions may be off
    #[arg(long, value_name = "METRES", default_value_t = 0.0, value_parser = metres)]
    truth_error: f64,
    /// Do not look for truth/ beside the mission
    #[arg(long, conflicts_with = "truth")]
    no_truth: bool,
    /// Leave out the `end` boxes, for a recording that stops before the mission does
    #[arg(long)]
    ignore_end: bool,
    /// After a contradiction, do not solve again and again to find its cause
    #[arg(long)]
    no_diagnosis: bool,
    /// Solve this many missions at once [default: one per core]
    #[arg(long, short, value_name = "N", value_parser = up_to(1024))]
    pub jobs: Option<usize>,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    maps: maps::Settings,
    #[command(flatten)]
    solver: SolverFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let bars = MultiProgress::new();
    match &arguments.missions[..] {
        [mission] => solve(mission, &arguments.out, arguments, &bars),
        _ if arguments.bag.is_some() || arguments.truth.is_some() => Err(Failure::bad_input(
            "--bag and --truth go with one mission; each of several can name its own `bag`",
        )),
        _ if arguments.samples.is_some() => Err(Failure::bad_input(
            "--samples goes with one mission; each of several can name its own `samples`",
        )),
        _ => archive::run(arguments, &bars),
    }
}

/// Solves one mission into one folder.
pub fn solve(mission: &Path, out: &Path, arguments: &Arguments, bars: &MultiProgress) -> Outcome {
    let started = Instant::now();
    let (bag, samples) = (arguments.bag.as_deref(), arguments.samples.as_deref());
    let mut input = Input::read_watching(mission, bag, samples, &mut |_| ())?;
    if arguments.ignore_end {
        input.ignore_end();
    }
    let landmarks = input.model.world.landmarks.surveyed.as_ref().map_or(0, Vec::len);
    memory::check(input.path().display(), landmarks, input.measurements.len())?;
    memory::end_of_reading();
    let truth = read_truth(&mut input, arguments)?;
    bars.suspend(|| terminal::warn(&input.warnings));
    // A folder that cannot take the results is refused before the long work.
    let mut names = io::result_files(&input.model);
    names.extend(input.samples.iter().map(|table| table.file_name().into()));
    names.extend(maps::FILE_NAMES.map(PathBuf::from));
    OutputFolder::begin(out, RESULTS, &input.files)?.check(&names)?;
    let mut solution = solve_with_progress(&input, arguments, bars)?;
    if solution.dropped > 0 {
        input.warnings.push(format!(
            "--window dropped {}, for want of odometry at their time: a longer one waits longer",
            terminal::count(solution.dropped, "measurement")
        ));
        bars.suspend(|| terminal::warn(&input.warnings[input.warnings.len() - 1..]));
    }
    let diagnosis = diagnose(&input, &mut solution, arguments);
    input.warnings.extend(diagnosis.causes.iter().cloned());
    let (summary, products, evidence) =
        write_results(out, &input, &solution, (truth, &diagnosis), arguments)?;
    bars.suspend(|| terminal::warn(&products.warnings));
    if !arguments.quiet {
        let (path, seconds) = (input.path().display(), started.elapsed().as_secs_f64());
        let outline = check::outline(&input.model);
        let mut lines = vec![format!("Solved {path} ({outline}) in {seconds:.2} s")];
        lines.extend(findings::figures(&summary, &evidence, &products.lines));
        lines.push(format!("Results are in {}; open report.html there", out.display()));
        lines.push(evidence.verdict);
        bars.suspend(|| terminal::print(&lines));
    }
    let outcome = findings::outcome(
        input.path(),
        &summary,
        products.contradiction.into_iter().chain(diagnosis.in_words()).collect(),
    );
    // Freeing takes a few percent of the run, and the process need not wait for it.
    rayon::spawn(move || drop((input, solution)));
    outcome
}

/// The rows are read again, since they are seldom needed.
fn diagnose(input: &Input, solution: &mut Solution, arguments: &Arguments) -> Diagnosis {
    let is_wanted = !solution.contradictions.is_empty() && !arguments.no_diagnosis;
    let mission = is_wanted.then(|| io::Mission::load(input.path()).ok()).flatten();
    let recording = mission.and_then(|mission| mission.read(arguments.bag.as_deref()).ok());
    let options = arguments.solver.options();
    recording.map_or_else(Diagnosis::default, |recording| {
        Diagnosis::of(&input.model, &recording.logs, options, solution)
    })
}

fn write_results(
    out: &Path,
    input: &Input,
    solution: &Solution,
    (truth, diagnosis): (Option<Truth>, &Diagnosis),
    arguments: &Arguments,
) -> mission::Result<(Summary, maps::Products, Evidence)> {
    let (model, settings) = (&input.model, &arguments.maps);
    let folder = OutputFolder::begin(out, RESULTS, &input.files)?;
    let describe = || {
        let (mut summary, evidence) = rayon::join(
            || Summary::of(model, solution),
            || Evidence::of(model, &input.measurements, solution),
        );
        summary.truth =
            truth.as_ref().map(|truth| truth.compare_track(solution, arguments.truth_error));
        let title = input.path().display().to_string();
        let inputs = maps::Inputs {
            title: title.strip_suffix("/mission.yaml").unwrap_or(&title),
            model,
            measurements: &input.measurements,
            solution,
            guesses: &input.guesses,
            evidence: &evidence,
            diagnosis: diagnosis.in_words(),
            verdict: summary.truth,
            truth: truth.into_iter().flat_map(|truth| truth.explorers).map(|e| e.poses).collect(),
        };
        (summary, maps::products(&inputs, settings), evidence)
    };
    let ((mut summary, mut products, evidence), tables) =
        rayon::join(describe, || io::write_tables(&folder, model, solution));
    tables?;
    products.warnings.extend(io::write_places(&folder, model, solution, &input.samples)?);
    products.files.iter().try_for_each(|(name, bytes)| folder.write(name, bytes))?;
    summary.guaranteed &= products.contradiction.is_none();
    summary.warnings = input
        .warnings
        .iter()
        .chain(&products.warnings)
        .chain(&products.contradiction)
        .cloned()
        .collect();
    summary.more.clone_from(&products.summary);
    summary.more.insert("dropped".to_owned(), solution.dropped.into());
    summary.more.insert("evidence".to_owned(), json!(evidence));
    if !solution.contradictions.is_empty() {
        summary.more.insert("conflict".to_owned(), json!(diagnosis.conflict));
    }
    if let Some(origin) = model.world.origin {
        summary.more.insert("origin".to_owned(), json!({"lat": origin.lat(), "lon": origin.lon()}));
    }
    summary.write(&folder)?;
    folder.commit()?;
    Ok((summary, products, evidence))
}

/// A truth that was asked for must be readable; one that was only found need not be.
fn read_truth(input: &mut Input, arguments: &Arguments) -> mission::Result<Option<Truth>> {
    let beside = input.path().with_file_name("truth");
    match &arguments.truth {
        Some(folder) => {
            let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
            input.files.splice(..0, files.chain(folder.is_file().then(|| folder.clone())));
            Truth::load(folder, &input.model.world).map(Some)
        }
        None if arguments.no_truth || !beside.is_dir() => Ok(None),
        None => {
            let truth = Truth::load(&beside, &input.model.world);
            Ok(truth
                .map_err(|error| input.warnings.push(format!("{error}; the truth is not used")))
                .ok())
        }
    }
}

fn solve_with_progress(
    input: &Input,
    arguments: &Arguments,
    bars: &MultiProgress,
) -> mission::Result<Solution> {
    let (started, bar) = (Instant::now(), std::sync::OnceLock::new());
    let new_bar = || {
        let style = ProgressStyle::with_template(
            "{msg} {wide_bar} {percent:>3} % {elapsed}, about {eta} left",
        );
        let bar = ProgressBar::new(PROGRESS_STEPS).with_style(style.expect("a valid template"));
        bars.add(bar.with_message(input.path().display().to_string()))
    };
    let progress = |share: f64| {
        if !arguments.quiet && started.elapsed() > PROGRESS_DELAY {
            bar.get_or_init(new_bar).set_position((share * PROGRESS_STEPS as f64) as u64);
        }
    };
    let options = arguments.solver.options();
    let solution = engine::solve(&input.model, &input.measurements, &options, &progress);
    bar.get().inspect(|bar| bar.finish_and_clear());
    solution
        .map_err(|cause| Error::input(input.path(), format!("a measurement was refused: {cause}")))
}
