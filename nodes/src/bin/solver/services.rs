//! What the services share, and the placing of explorers by an operator.

use anyhow::{Result, bail, ensure};
use estimator::{Measurement, Model, PoseBox, Stamp};
use nodes::convert::ToEngine;
use nodes::log;
use r2r::ServiceRequest;
use r2r::electroloc_msgs::srv::SetStart;
use r2r::std_srvs::srv::Trigger;

/// Logs an outcome, and returns it as `success` and `message`.
fn report(outcome: Result<String>) -> (bool, String) {
    let outcome = outcome.map_err(|error| format!("{error:#}"));
    outcome.as_ref().map_or_else(log::warn, log::info);
    (outcome.is_ok(), outcome.unwrap_or_else(|message| message))
}

/// The caller may have left; the outcome is then only in the log.
pub fn answer(request: ServiceRequest<Trigger::Service>, outcome: Result<String>) {
    let (success, message) = report(outcome);
    request.respond(Trigger::Response { success, message }).ok();
}

/// Per explorer: the time of its newest row, and a box that waits for its first.
pub struct Placements(Vec<(Option<Stamp>, Option<PoseBox>)>);

impl Placements {
    pub fn new(model: &Model) -> Self {
        Self(vec![(None, None); model.explorers.len()])
    }

    /// Notes a measurement, and returns the placement that was waiting for it.
    pub fn follow(&mut self, measurement: &Measurement) -> Option<Measurement> {
        let &Measurement::Step { explorer, step } = measurement else { return None };
        let (newest, waiting) = self.0.get_mut(explorer)?;
        *newest = Some(step.to).max(*newest);
        waiting.take().map(|pose| Measurement::Placement { explorer, stamp: step.from, pose })
    }

    /// Answers a request, and returns the placement if it applies at once.
    pub fn request(
        &mut self,
        model: &Model,
        request: ServiceRequest<SetStart::Service>,
    ) -> Option<Measurement> {
        let mut placement = None;
        let outcome = understand(model, &request.message).map(|(explorer, pose)| {
            let name = &model.explorers[explorer].name;
            let Some(stamp) = self.0[explorer].0 else {
                self.0[explorer].1 = Some(pose);
                return format!("{name} will be placed at its first odometry row");
            };
            placement = Some(Measurement::Placement { explorer, stamp, pose });
            format!("{name} is placed at {stamp} s")
        });
        let (success, message) = report(outcome);
        request.respond(SetStart::Response { success, message }).ok();
        placement
    }
}

fn understand(model: &Model, request: &SetStart::Request) -> Result<(usize, PoseBox)> {
    let names = || model.explorers.iter().map(|explorer| &*explorer.name);
    let name = &request.explorer;
    let explorer = match names().position(|known| known == name) {
        Some(explorer) => explorer,
        None if name.is_empty() && model.explorers.len() == 1 => 0,
        None => bail!(
            "the mission has no explorer `{name}`{}",
            mission::names::suggestion(name, names())
        ),
    };
    let pose = if request.use_mission_start {
        model.explorers[explorer].start
    } else {
        request.pose.to_engine()
    };
    let pose = PoseBox { position: model.dimension.flatten(pose.position), ..pose };
    ensure!(
        !pose.position.is_empty() && !pose.yaw.is_empty(),
        "each interval needs low <= high, and no NaN"
    );
    ensure!(pose.position.intersects(&model.arena), "the box lies outside the arena");
    Ok((explorer, pose))
}
