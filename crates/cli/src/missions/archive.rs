//! Solving several missions at once, each into its own subfolder.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Mutex;

use indicatif::MultiProgress;
use mission::OutputFolder;

use super::solve::{self, Arguments};
use crate::failure::{Failure, Outcome};

pub fn run(arguments: &Arguments, bars: &MultiProgress) -> Outcome {
    let out = &arguments.out;
    if OutputFolder::holds_a_run(out) {
        let cause = "holds the files of a single run: choose another folder";
        return Err(mission::Error::input(out, cause).into());
    }
    let missions = &arguments.missions;
    let queue = Mutex::new(missions.iter().zip(folder_names(missions)));
    let next = || queue.lock().expect("the queue never panics").next();
    let work = || -> Vec<u8> {
        let outcomes = std::iter::from_fn(next)
            .map(|(mission, name)| solve::solve(mission, &out.join(name), arguments, bars));
        let failures = outcomes.filter_map(Result::err);
        failures
            .inspect(|f| bars.suspend(|| eprintln!("error: {}", f.message)))
            .map(|f| f.status)
            .collect()
    };
    // Threads of their own, since a work-stealing pool could start every mission at once.
    let jobs = arguments.jobs.unwrap_or_else(rayon::current_num_threads).min(missions.len());
    let statuses: Vec<u8> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap_or(vec![1])).collect()
    });
    // The lowest status is the gravest: a contradiction still gave results.
    statuses.iter().min().map_or(Ok(()), |&status| {
        let message = format!("{} of {} missions had an error", statuses.len(), missions.len());
        Err(Failure { status, message })
    })
}

/// `cave` for `cave/mission.yaml`, `woods-named` for `woods/named.yaml`; repeats are numbered.
fn folder_names(missions: &[impl AsRef<Path>]) -> Vec<String> {
    let mut taken = HashSet::new();
    let names = missions.iter().map(|mission| {
        let path = mission.as_ref();
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let (folder, stem) =
            if path.is_dir() { (Some(&*path), None) } else { (path.parent(), path.file_stem()) };
        let parts =
            folder.and_then(Path::file_name).into_iter().chain(stem.filter(|s| *s != "mission"));
        let name = parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("-");
        let name = if name.is_empty() { "mission".to_owned() } else { name };
        let mut numbered = (1..).map(|n| if n == 1 { name.clone() } else { format!("{name}-{n}") });
        numbered.find(|name| taken.insert(name.to_lowercase())).expect("numbers do not run out")
    });
    names.collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_mission_gets_a_folder_of_its_own() {
        let missions = ["/a/cave/mission.yaml", "/a/woods/named.yaml", "/b/Cave/mission.yaml"];
        assert_eq!(super::folder_names(&missions), ["cave", "woods-named", "Cave-2"]);
    }
}
