//! A first mission file for a bag or a folder of tables.
//!
//! It is written twice. The first draft is loose enough to read every row, and those rows give the
//! axes and the limits of the second.

mod facts;
mod page;
mod presets;
mod robot;
mod roles;

use std::path::{Path, PathBuf};

use mission::io::{Guess, Mission, Survey};
use mission::{Error, Result, Warning, names};

use self::facts::{Axes, Facts, misfit};
use self::page::Page;
pub use self::presets::{Preset, presets};
use self::robot::{Setting, is_in_frame, preset_of_detections};
use self::roles::{Cast, is_type};
use crate::dive::Dive;
use crate::text::{Text, quoted, relative};

/// Other axes than the usual ones must lessen the misfit by this much.
const PLAINLY_BETTER: f64 = 0.3;

/// A mission file, and what it took from the log.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draft {
    /// Of the file.
    pub text: String,
    /// What each table or topic was taken for, and its name.
    pub streams: Vec<(String, String)>,
    /// Each that was not used, with why.
    pub left_out: Vec<(String, String)>,
    /// The lines that are marked so.
    pub guesses: Vec<Guess>,
    /// For the user.
    pub warnings: Vec<Warning>,
    /// Why the streams cannot be read by this file yet, if they cannot.
    pub fault: Option<Error>,
}

struct Writer<'a> {
    log: &'a Path,
    target: &'a Path,
    survey: &'a Survey,
    cast: Cast<'a>,
    chosen: Vec<&'static Preset>,
}

/// For saving at `target`. `chosen` names presets to use in place of the defaults.
pub fn init(log: &Path, target: &Path, chosen: &[String]) -> Result<Draft> {
    let chosen = chosen.iter().map(|name| {
        presets().iter().find(|preset| preset.name == *name).ok_or_else(|| {
            let known = Vec::from_iter(presets().iter().map(|preset| preset.name.as_str()));
            Error::input(
                target,
                format!("there is no preset `{name}`; the presets are {}", known.join(", ")),
            )
        })
    });
    let chosen = chosen.collect::<Result<_>>()?;
    let (log, survey) = survey(log)?;
    let cast =
        Cast::of(&survey, &name_of_lone_robot(&log)).ok_or_else(|| no_odometry(&log, &survey))?;
    let writer = Writer { log: &log, target, survey: &survey, cast, chosen };
    let facts = Vec::from_iter((0..writer.cast.robots.len()).map(|robot| writer.facts(robot)));
    let read = |text: &str| {
        let mission = Mission::from_text(text, target)?;
        Ok((mission.read(None)?, mission))
    };
    let mountings = read(&writer.text(&facts, &[])).map(|(recording, _)| recording.mountings);
    let text = writer.text(&facts, &mountings.unwrap_or_default());
    let (mut warnings, fault) = match read(&text) {
        // The first is the reminder of the guesses.
        Ok((recording, mission)) => {
            // Reading a bag repeats the survey's warnings; the tables that were left out are not read.
            let left_out = if survey.is_bag { &[] } else { &survey.warnings[..] };
            let own = mission.warnings().get(1..).unwrap_or_default();
            ([left_out, own, &recording.warnings].concat(), None)
        }
        Err(error) => (survey.warnings.clone(), Some(error)),
    };
    warnings.extend(writer.place().and(writer.cast.in_map_frame()).map(|found| {
        let cause = format!(
            "{} gives places as x and y, and another stream as latitude and longitude: set `origin` to where x and y are zero, which the log does not say",
            found.name
        );
        Error::input(target, cause).to_string()
    }));
    let guesses = Mission::from_text(&text, target)
        .map(|mission| mission.guesses().to_vec())
        .unwrap_or_default();
    Ok(Draft {
        streams: writer.streams(),
        left_out: writer.cast.left_out,
        text,
        guesses,
        warnings,
        fault,
    })
}

/// A folder with no odometry of its own may hold one bag.
fn survey(log: &Path) -> Result<(PathBuf, Survey)> {
    let own = Survey::of(log)?;
    if own.is_bag || Cast::of(&own, "robot").is_some() {
        return Ok((log.to_owned(), own));
    }
    let inner = log.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    match &Vec::from_iter(inner.filter(|path| path.join("metadata.yaml").is_file()))[..] {
        [bag] => Ok((bag.clone(), Survey::of(bag)?)),
        _ => Ok((log.to_owned(), own)),
    }
}

/// That of its truth, so that a result can be scored.
fn name_of_lone_robot(log: &Path) -> String {
    let folders = [log.join("truth"), log.with_file_name("truth")];
    let files =
        folders.iter().find_map(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let stems =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".csv")?.to_owned()));
    let is_explorer = |stem: &String| {
        !stem.ends_with("_detections") && names::check_explorers([stem.as_str()]).is_ok()
    };
    match &Vec::from_iter(stems.filter(is_explorer))[..] {
        [only] => only.clone(),
        _ => "robot".to_owned(),
    }
}

fn no_odometry(log: &Path, survey: &Survey) -> Error {
    let found = survey.sources.iter().map(|found| {
        let columns = || Vec::from_iter(found.quantities.keys().copied()).join(", ");
        format!("\n  {}: {}", found.name, found.type_name.clone().unwrap_or_else(columns))
    });
    let unread = survey.unread.iter().map(|(name, cause)| format!("\n  {name}: {cause}"));
    let listed = String::from_iter(found.chain(unread).take(30));
    let wanted = match survey.is_bag {
        true => {
            "no topic holds odometry, such as nav_msgs/Odometry, a stamped twist or pose, or marine_acoustic_msgs/Dvl"
        }
        false if listed.is_empty() => {
            "this is no bag, and holds no table whose name ends in .csv, .tsv, .txt or .dat"
        }
        false => "no table holds odometry: a `time` with `vx`, `speed`, `dx`, or `x` and `y`",
    };
    Error::input(log, format!("{wanted}{listed}"))
}

impl Writer<'_> {
    fn folder(&self) -> &Path {
        self.target.parent().unwrap_or(self.target)
    }

    /// A latitude and a longitude in the middle of the log, if it has any.
    fn place(&self) -> Option<[f64; 2]> {
        let sources = self.cast.robots.iter().flat_map(|robot| robot.sources());
        sources.chain(self.cast.map).find_map(|found| found.place)
    }

    /// By a draft in which every robot has these axes.
    fn read_with(&self, axes: Axes) -> Option<Dive> {
        let facts = vec![Facts { axes, ..Facts::default() }; self.cast.robots.len()];
        Dive::read(Text::parse(self.text(&facts, &[])).ok()?, self.target, None).ok()
    }

    fn facts(&self, robot: usize) -> Facts {
        let own = &self.cast.robots[robot];
        let is_ned = is_in_frame(own.motion, "ned");
        let usual = Axes { is_ned, is_frd: is_ned || is_in_frame(own.motion, "frd") };
        let others = [(true, true), (false, true), (true, false)]
            .map(|(is_ned, is_frd)| Axes { is_ned, is_frd });
        let tried = [usual]
            .into_iter()
            .chain(others.into_iter().filter(|_| own.motion.type_name.is_none()));
        let mut best = None::<(f64, Facts)>;
        for axes in tried {
            let Some(dive) = self.read_with(axes) else { continue };
            let misfit = misfit(&dive, robot);
            if best.as_ref().is_none_or(|best| misfit < best.0 - PLAINLY_BETTER) {
                best = Some((misfit, Facts::of(&dive, robot, axes)));
            }
            if misfit < PLAINLY_BETTER {
                break;
            }
        }
        best.map_or_else(|| Facts { axes: usual, ..Facts::default() }, |best| best.1)
    }

    fn text(&self, facts: &[Facts], mountings: &[String]) -> String {
        let (Cast { robots, map, left_out }, mut page) =
            (&self.cast, Page::new([self.log, self.folder()]));
        page.comment(
            "A first mission file, by `electroloc init`. The sets hold only if every guess in it is \
             right. `electroloc calibrate --write` measures the bounds that the logs can show. Check \
             each other guess, and confirm it by deleting that word.",
            false,
        );
        page.line("version: 1");
        let is_space =
            robots.iter().any(|robot| robot.depth.is_some() || robot.motion.varies("vz"));
        page.noted(
            if is_space { "dimension: 3" } else { "dimension: 2" },
            if is_space {
                "the log has a depth or a vertical speed"
            } else {
                "the log has no depth"
            },
        );
        if self.survey.is_bag {
            page.line(format!("bag: {}", quoted(&relative(self.log, self.folder()))));
        }
        if let Some([lat, lon]) = self.place() {
            let origin = format!("origin: {{lat: {lat:.5}, lon: {lon:.5}}}");
            match self.cast.in_map_frame() {
                Some(found) => {
                    page.guess(origin, &format!("write where x and y of {} are zero", found.name))
                }
                None => page.noted(origin, "in the middle of the fixes; any place nearby will do"),
            }
        }
        if let Some((map, seen)) = map.zip(robots.iter().find_map(|robot| robot.detections)) {
            page.section("landmarks", |page| {
                page.source(map, Some("it lists every landmark"), |_| false);
                if !map.has(&["x_min"]) {
                    page.preset("error", preset_of_detections(seen, &self.chosen), "survey");
                }
            });
        }
        mountings
            .iter()
            .for_each(|mounting| page.comment(&format!("From /tf_static for {mounting}."), true));
        let has_frames = self
            .survey
            .sources
            .iter()
            .any(|it| is_type(it, "TFMessage") && it.name.ends_with("tf_static"));
        page.section("explorers", |page| {
            for (robot, facts) in robots.iter().zip(facts) {
                let setting = Setting {
                    facts,
                    chosen: &self.chosen,
                    is_space,
                    has_map: map.is_some(),
                    has_frames,
                };
                page.section(&robot.name, |page| robot.write(page, setting));
            }
        });
        page.line("");
        left_out
            .iter()
            .for_each(|(name, why)| page.comment(&format!("{name} is left out: {why}."), true));
        for Preset { name, about, source, .. } in page.presets.clone() {
            page.comment(&format!("Preset {name}: {about}. {source}"), true);
        }
        page.text()
    }

    fn streams(&self) -> Vec<(String, String)> {
        let each = self.cast.robots.iter().flat_map(|robot| {
            let own = [
                ("odometry", Some(robot.motion)),
                ("attitude", robot.attitude),
                ("depth", robot.depth),
                ("detections", robot.detections),
            ];
            let own = own.into_iter().filter_map(|(what, found)| Some((what.to_owned(), found?)));
            let fixes = robot.fixes.iter().map(|(name, found)| (format!("{name} fixes"), *found));
            own.chain(fixes)
                .map(|(what, found)| (format!("{} {what}", robot.name), found.name.clone()))
        });
        each.chain(self.cast.map.map(|map| ("landmarks".to_owned(), map.name.clone()))).collect()
    }
}
