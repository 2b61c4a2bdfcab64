//! `electroloc solve`: from a recorded mission to a folder of results.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use estimator::Solution;
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use mission::results::{self, Summary};
use mission::{Error, OutputFolder, Truth, Verdict};

use super::input::Input;
use super::options::{SolverFlags, up_to};
use super::words::{self, count, metres};
use super::{archive, check};
use crate::failure::{Failure, Outcome};

/// What an output folder of this command holds.
pub const RESULTS: &str = "results";
const PROGRESS_STEPS: u64 = 1000;
/// Work shorter than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);
const CONTRADICTIONS_SHOWN: usize = 5;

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
    /// Compare the result with the truth in this folder; the solver never sees it
    /// [default: truth/ beside the mission]
    #[arg(long, value_name = "DIR")]
    truth: Option<PathBuf>,
    /// Do not look for truth/ beside the mission
    #[arg(long, conflicts_with = "truth")]
    no_truth: bool,
    /// Leave out the `end` boxes, for a recording that stops before the mission does
    #[arg(long)]
    ignore_end: bool,
    /// Solve this many missions at once [default: one per core]
    #[arg(long, short, value_name = "N", value_parser = up_to(1024))]
    pub jobs: Option<usize>,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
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
        _ => archive::run(arguments, &bars),
    }
}

/// Solves one mission into one folder.
pub fn solve(mission: &Path, out: &Path, arguments: &Arguments, bars: &MultiProgress) -> Outcome {
    let started = Instant::now();
    let mut input = Input::read(mission, arguments.bag.as_deref())?;
    if arguments.ignore_end {
        input.ignore_end();
    }
    let truth = read_truth(&mut input, arguments)?;
    bars.suspend(|| words::warn(&input.warnings));
    // A folder that cannot take the results is refused before the long work.
    OutputFolder::begin(out, RESULTS, &input.files)?.check(&results::file_names(&input.model))?;
    let solution = solve_with_progress(&input, arguments, bars)?;
    let mut summary = Summary::of(&input.model, &solution);
    summary.truth = truth.as_ref().map(|truth| truth.judge(&solution));
    summary.warnings.clone_from(&input.warnings);
    let folder = OutputFolder::begin(out, RESULTS, &input.files)?;
    results::write_tables(&folder, &input.model, &solution)?;
    summary.write(&folder)?;
    folder.commit()?;
    if !arguments.quiet {
        let (path, seconds) = (input.path().display(), started.elapsed().as_secs_f64());
        let mut lines =
            vec![format!("Solved {path} ({}) in {seconds:.2} s", check::outline(&input.model))];
        lines.extend(words::aligned(&figures(&summary)));
        lines.push(format!("Results are in {}", out.display()));
        bars.suspend(|| words::print(&lines));
    }
    if summary.contradictions.is_empty() { Ok(()) } else { Err(contradiction(&input, &summary)) }
}

/// A truth that was asked for must be readable; one that was only found need not be.
fn read_truth(input: &mut Input, arguments: &Arguments) -> mission::Result<Option<Truth>> {
    let beside = input.path().with_file_name("truth");
    match &arguments.truth {
        Some(folder) => Truth::read(folder, &input.model).map(Some),
        None if arguments.no_truth || !beside.is_dir() => Ok(None),
        None => {
            let truth = Truth::read(&beside, &input.model);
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
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3} % {elapsed}");
        let bar = ProgressBar::new(PROGRESS_STEPS).with_style(style.expect("a valid template"));
        bars.add(bar.with_message(input.path().display().to_string()))
    };
    let progress = |share: f64| {
        if !arguments.quiet && started.elapsed() > PROGRESS_DELAY {
            bar.get_or_init(new_bar).set_position((share * PROGRESS_STEPS as f64) as u64);
        }
    };
    let options = arguments.solver.options();
    let solution = estimator::solve(&input.model, &input.measurements, &options, &progress);
    bar.get().inspect(|bar| bar.finish_and_clear());
    solution
        .map_err(|cause| Error::input(input.path(), format!("a measurement was refused: {cause}")))
}

fn figures(summary: &Summary) -> Vec<[String; 2]> {
    let widths = summary.widths;
    let (median, widest) = (metres(widths.median_width), metres(widths.max_width));
    let poses = count(widths.poses, "pose");
    let mut rows = vec![("enclosures", format!("{poses}, median width {median}, widest {widest}"))];
    let total = |figure: fn(&results::ExplorerSummary) -> usize| -> usize {
        summary.explorers.iter().map(figure).sum()
    };
    let (detections, matched) = (total(|e| e.detections), total(|e| e.matched));
    if detections > 0 {
        let (outliers, landmarks) =
            (total(|e| e.outliers.len()), count(summary.landmarks, "landmark"));
        let text =
            format!("{matched} of {detections} matched, {outliers} proven false; {landmarks}");
        rows.push(("detections", text));
    }
    if !summary.guaranteed {
        rows.push(("not guaranteed", count(total(|e| e.not_guaranteed), "pose")));
    }
    rows.extend(summary.truth.map(|verdict| ("truth", verdict_in_words(&verdict))));
    rows.into_iter().map(|(label, text)| [label.to_owned(), text]).collect()
}

fn verdict_in_words(verdict: &Verdict) -> String {
    let Verdict { poses, poses_outside, landmarks_outside, wrong_matches, rmse, .. } = *verdict;
    if !verdict.is_sound() {
        format!(
            "OUTSIDE at {poses_outside} of {poses} poses and {}; wrong matches: {wrong_matches}",
            count(landmarks_outside, "landmark")
        )
    } else if poses == 0 {
        "not checked: it has no pose at the time of an odometry row".to_owned()
    } else {
        format!(
            "stayed inside at all {}; RMSE of the estimate {}",
            count(poses, "pose"),
            metres(rmse)
        )
    }
}

fn contradiction(input: &Input, summary: &Summary) -> Failure {
    let mut lines = vec![format!(
        "{}: the measurements contradict their declared bounds (results are written)",
        input.path().display()
    )];
    let all = &summary.contradictions;
    lines.extend(all.iter().take(CONTRADICTIONS_SHOWN).map(|one| format!("  {one}")));
    if all.len() > CONTRADICTIONS_SHOWN {
        lines.push(format!("  and {} more, in summary.json", all.len() - CONTRADICTIONS_SHOWN));
    }
    Failure::contradiction(lines.join("\n"))
}
