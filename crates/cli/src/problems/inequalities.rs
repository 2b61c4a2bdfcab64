//! The `holds` constraints of a problem, which go to a network of 2^k-trees.

use std::collections::HashSet;

use constraints::network::{Analysis, Settings, System};
use constraints::problem::Constraint;
use constraints::{Budget, Cause, Contractor, Outcome};
use enclosure::{Interval, IntervalBox};
use mission::Result;
use mission::yaml::Node;

use super::problem_file::may_be_rounded;

pub struct Inequalities<'a> {
    system: System,
    settings: Settings,
    /// The variables that the texts name.
    scope: Vec<usize>,
    /// The domains of all the variables, as read.
    domains: Vec<IntervalBox>,
    /// Where a fault of the whole system is reported.
    place: Node<'a>,
}

impl<'a> Inequalities<'a> {
    pub fn read(
        root: &Node<'a>,
        texts: &[Node<'a>],
        names: &[&str],
        domains: &[IntervalBox],
    ) -> Result<Option<Self>> {
        let network = root.get("network");
        let settings = network.as_ref().map(settings).transpose()?.unwrap_or_default();
        let Some(first) = texts.first() else {
            network.inspect(|node| node.warn("ignored, since no constraint has `holds`"));
            return Ok(None);
        };
        let variables: Vec<_> =
            names.iter().map(|&name| name.to_owned()).zip(domains.to_vec()).collect();
        let (mut system, mut words) = (System::new(&variables), HashSet::new());
        for node in texts {
            let text = node.text()?;
            system.require(&text).map_err(|error| node.error(error))?;
            words.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_').map(str::to_owned));
        }
        let scope = (0..names.len()).filter(|&variable| words.contains(names[variable])).collect();
        let place = network.unwrap_or_else(|| first.clone());
        Ok(Some(Self { system, settings, scope, domains: domains.to_vec(), place }))
    }

    pub fn analyse(&self, domains: &[IntervalBox]) -> Result<Analysis> {
        let analysis = self.system.analyse(&with_decimals(domains), self.settings);
        let mut analysis = analysis.map_err(|error| self.place.error(error))?;
        let Analysis { domains: narrowed, witness, parts, .. } = &mut analysis;
        for boxes in narrowed.iter_mut().chain(witness).chain(parts) {
            let sides = boxes.iter_mut().flat_map(|one| one.iter_mut());
            for (side, given) in sides.zip(domains.iter().flat_map(|one| one.iter())) {
                *side = Interval::new(given.clamp(side.lo()), given.clamp(side.hi()));
            }
        }
        Ok(analysis)
    }

    /// The cheap test that prunes a search for solutions.
    pub fn as_constraint(&self) -> Constraint<'_> {
        Constraint::Custom { scope: self.scope.clone(), contractor: self }
    }
}

impl Contractor for Inequalities<'_> {
    fn contract(&self, boxes: &mut [IntervalBox], budget: &mut Budget) -> Outcome {
        budget.spend(20 * self.domains.len());
        let mut domains = self.domains.clone();
        self.scope
            .iter()
            .zip(boxes)
            .for_each(|(&variable, narrowed)| domains[variable].clone_from(narrowed));
        match self.system.excludes(&with_decimals(&domains)) {
            true => Outcome::Empty(Cause::Jointly),
            false => Outcome::Unchanged { tight: false },
        }
    }
}

/// Boxes are kept as the floats that were read, and the decimals as written may be just outside.
fn with_decimals(domains: &[IntervalBox]) -> Vec<IntervalBox> {
    let widened = |side: &Interval| {
        let end = |own: f64, wider: f64| if may_be_rounded(own) { wider } else { own };
        Interval::new(end(side.lo(), side.lo().next_down()), end(side.hi(), side.hi().next_up()))
    };
    domains.iter().map(|one| one.iter().map(widened).collect()).collect()
}

fn settings(network: &Node) -> Result<Settings> {
    network.keys(&["depth", "consistency"])?;
    Ok(Settings {
        depth: network.optional("depth", |depth| depth.count(64))?.map(|depth| depth as u32),
        consistency: network.optional("consistency", |degree| degree.count(5))?,
    })
}
