//! What the services share, and the placing of explorers by an operator.

use anyhow::{Result, bail, ensure};
use estimator::engine::{Explorer, Measurement, Model};
use estimator::sensors::odometry::Movement;
use estimator::{PoseBox, Stamp};
use mission::io::Record;
use mission::text::when;
use nodes::convert::ToEngine;
use nodes::log;
use r2r::ServiceRequest;
use r2r::electroloc_msgs::srv::SetStart;
use r2r::std_srvs::srv::Trigger;

/// Logs an outcome, and returns it as `success` and `message`.
pub fn report(outcome: Result<String>) -> (bool, String) {
    let outcome = outcome.map_err(|error| format!("{error:#}"));
    outcome.as_ref().map_or_else(log::warn, log::info);
    (outcome.is_ok(), outcome.unwrap_or_else(|message| message))
}

/// The caller may have left; the outcome is then only in the log.
pub fn answer(request: ServiceRequest<Trigger::Service>, outcome: Result<String>) {
    let (success, message) = report(outcome);
    request.respond(Trigger::Response { success, message }).ok();
}

/// Where each explorer's track begins.
pub struct Placements(Vec<Beginning>);

#[derive(Clone, Default)]
struct Beginning {
    newest_row: Option<Stamp>,
    /// A box for its first row.
    waiting: Option<PoseBox>,
    /// It set out in an earlier run, so its start box is history, whatever a restarted node says.
    has_left: bool,
}

impl Placements {
    pub fn new(model: &Model) -> Self {
        Self(vec![Beginning::default(); model.world.explorers.len()])
    }

    /// Forgets the rows, but not who has set out.
    pub fn reset(&mut self) {
        for beginning in &mut self.0 {
            let has_left = beginning.has_left || beginning.newest_row.is_some();
            *beginning = Beginning { has_left, ..Beginning::default() };
        }
    }

    /// Keeps a box for an explorer's first row.
    pub fn wait(&mut self, explorer: usize, pose: PoseBox) {
        self.0[explorer].waiting = Some(pose);
    }

    /// Notes a measurement, and returns the placement that was waiting for it.
    pub fn follow(&mut self, measurement: &mut Measurement) -> Option<Measurement> {
        let &mut Measurement::Odometry(explorer, ref mut movement) = measurement else {
            return None;
        };
        let is_row = movement.is_row();
        let (step, beginning) = (movement.step_mut()?, self.0.get_mut(explorer)?);
        step.first &= !beginning.has_left;
        if !is_row {
            return None;
        }
        beginning.newest_row = Some(step.to).max(beginning.newest_row);
        let pose = beginning.waiting.take()?;
        Some(Measurement::Odometry(explorer, Movement::Placement(step.from, pose)))
    }

    /// Whether an explorer has had no row in this run, and had not set out before it.
    pub fn is_new(&self, explorer: usize) -> bool {
        let Beginning { newest_row, waiting, has_left } = &self.0[explorer];
        newest_row.is_none() && waiting.is_none() && !has_left
    }

    /// Its start box is history, whatever its node says.
    pub fn deny_start(&mut self, explorer: usize) {
        self.0[explorer].has_left = true;
    }

    /// Places an explorer as an operator asked, by way of `record`. Returns what to tell them.
    pub fn place(
        &mut self,
        model: &Model,
        (explorer, pose): (usize, PoseBox),
        record: impl FnOnce(Record),
    ) -> Result<String> {
        let pose = PoseBox { position: model.world.dimension.flatten(pose.position), ..pose };
        let is_box = !pose.position.is_empty() && !pose.yaw.is_empty();
        ensure!(is_box, "each interval needs low <= high, and no NaN");
        ensure!(pose.position.intersects(&model.world.arena), "the box lies outside the arena");
        let Explorer { name, start, .. } = &model.world.explorers[explorer];
        let within = match pose == *start {
            true => "in its start box".to_owned(),
            false => format!(
                "in a box {:.2} m wide",
                pose.position[0].width().max(pose.position[1].width())
            ),
        };
        let Some(stamp) = self.0[explorer].newest_row else {
            self.wait(explorer, pose);
            record(Record::Start(explorer, pose));
            return Ok(format!("{name} will be placed at its first odometry row, {within}"));
        };
        record(Record::Measurement(Measurement::Odometry(
            explorer,
            Movement::Placement(stamp, pose),
        )));
        Ok(format!("{name} is placed at {}, {within}", when(stamp, Stamp(0))))
    }
}

/// The explorer and the box of a request.
pub fn understand(model: &Model, request: &SetStart::Request) -> Result<(usize, PoseBox)> {
    let names = || model.world.explorers.iter().map(|explorer| &*explorer.name);
    let name = &request.explorer;
    let explorer = match names().position(|known| known == name) {
        Some(explorer) => explorer,
        None if name.is_empty() && model.world.explorers.len() == 1 => 0,
        None => bail!(
            "the mission has no explorer `{name}`{}",
            mission::names::suggestion(name, names())
        ),
    };
    let pose = if request.use_mission_start {
        model.world.explorers[explorer].start
    } else {
        request.pose.to_engine()
    };
    Ok((explorer, pose))
}
