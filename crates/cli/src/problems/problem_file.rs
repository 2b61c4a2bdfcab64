//! Reading a problem: variables with their boxes, and constraints on them.

use std::collections::{HashMap, HashSet};

use constraints::among::Among;
use constraints::distance::Distance;
use constraints::nvector::{self, NVector};
use constraints::problem::Constraint;
use enclosure::{Interval, IntervalBox};
use mission::text::quoted;
use mission::yaml::Node;
use mission::{Result, names};

use super::inequalities::Inequalities;

const MOST_VARIABLES: usize = 250_000;
const MOST_CONSTRAINTS: usize = 100_000;
const MOST_AXES: usize = 64;
const MOST_COUNT: usize = 1_000_000_000_000;

/// The key that names each kind of constraint, then its other keys.
const KINDS: [&[&str]; 4] = [
    &["among", "in", "count"],
    &["distinct", "at_most", "min_separation"],
    &["distance", "is"],
    &["holds"],
];

pub struct ProblemFile<'a> {
    pub names: Vec<&'a str>,
    pub domains: Vec<IntervalBox>,
    pub constraints: Vec<Constraint<'static>>,
    /// Where each of the constraints is written.
    pub places: Vec<Node<'a>>,
    pub inequalities: Option<Inequalities<'a>>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> ProblemFile<'a> {
    pub fn read(root: &Node<'a>, distinct_method: nvector::Method) -> Result<Self> {
        root.keys(&["version", "variables", "constraints", "network"])?;
        super::require_version_1(root)?;
        let mut file = Self::of_variables(&root.require("variables")?)?;
        let items = root.optional("constraints", Node::items)?.unwrap_or_default();
        if let Some(extra) = items.get(MOST_CONSTRAINTS) {
            return Err(extra.error(format!("over the limit of {MOST_CONSTRAINTS} constraints")));
        }
        let mut texts = Vec::new();
        for item in items {
            let constraint = match kind_of(&item)? {
                "among" => file.among(&item)?,
                "distinct" => file.distinct(&item, distinct_method)?,
                "distance" => file.distance(&item)?,
                _ => {
                    texts.push(item.require("holds")?);
                    continue;
                }
            };
            file.constraints.push(constraint);
            file.places.push(item);
        }
        file.inequalities = Inequalities::read(root, &texts, &file.names, &file.domains)?;
        Ok(file)
    }

    fn of_variables(variables: &Node<'a>) -> Result<Self> {
        let entries = variables.entries()?;
        if let Some((_, extra)) = entries.get(MOST_VARIABLES) {
            return Err(extra.error(format!("over the limit of {MOST_VARIABLES} variables")));
        }
        Ok(Self {
            names: entries.iter().map(|(name, _)| *name).collect(),
            domains: entries.iter().map(|(_, node)| exact_box(node)).collect::<Result<_>>()?,
            constraints: Vec::new(),
            places: Vec::new(),
            inequalities: None,
            numbers: entries
                .iter()
                .enumerate()
                .map(|(number, (name, _))| (*name, number))
                .collect(),
        })
    }

    /// Different variables of one dimension.
    fn scope(&self, list: &Node) -> Result<Vec<usize>> {
        let (mut scope, mut seen) = (Vec::<usize>::new(), HashSet::new());
        for item in list.items()? {
            let name = item.text()?;
            let Some(&variable) = self.numbers.get(name.as_str()) else {
                let hint = names::suggestion(&name, self.names.iter().copied());
                return Err(item.error(format!("there is no variable {}{hint}", quoted(&name))));
            };
            if !seen.insert(variable) {
                return Err(item.error(format!("{} is listed twice", quoted(&name))));
            }
            if let Some(&first) = scope.first() {
                self.require_axes(&item, &quoted(&name), self.domains[variable].len(), first)?;
            }
            scope.push(variable);
        }
        Ok(scope)
    }

    fn require_axes(&self, node: &Node, what: &str, axes: usize, like: usize) -> Result<()> {
        let (name, expected) = (self.names[like], self.domains[like].len());
        if axes == expected {
            return Ok(());
        }
        Err(node.error(format!("{what} has dimension {axes}, and {} has {expected}", quoted(name))))
    }

    fn among(&self, item: &Node) -> Result<Constraint<'static>> {
        let (scope, place) = (self.scope(&item.require("among")?)?, item.require("in")?);
        let region = exact_box(&place)?;
        if let Some(&first) = scope.first() {
            self.require_axes(&place, "this box", region.len(), first)?;
        }
        let count = item.require("count")?;
        let range = exact_interval(&count)?;
        if range.lo() < 0.0 || [range.lo(), range.hi()].iter().any(|end| end.floor() != *end) {
            return Err(count.error("a count is a whole number, zero or more"));
        }
        // An infinite upper count becomes the largest integer.
        Ok(Constraint::Among(
            Among::new(region, range.lo() as usize, range.hi() as usize).over(scope),
        ))
    }

    fn distinct(&self, item: &Node, method: nvector::Method) -> Result<Constraint<'static>> {
        let scope = self.scope(&item.require("distinct")?)?;
        let at_most = item.optional("at_most", |count| count.count(MOST_COUNT))?;
        let boxes = || scope.iter().map(|&variable| &self.domains[variable]);
        let least = |node: &Node| Ok(least_separation(node.positive()?, boxes()));
        let min_separation = item.optional("min_separation", least)?;
        if at_most.is_none() && min_separation.is_none() {
            return Err(item.error("`distinct` needs `at_most`, `min_separation` or both"));
        }
        Ok(Constraint::Distinct { scope, limits: NVector { at_most, min_separation, method } })
    }

    fn distance(&self, item: &Node) -> Result<Constraint<'static>> {
        let (ends, value) = (item.require("distance")?, item.require("is")?);
        let [first, second] = self.scope(&ends)?[..] else {
            return Err(ends.error("a distance is between two variables"));
        };
        let length = value.interval()?;
        if length.hi() < 0.0 {
            return Err(value.error("a distance cannot be negative"));
        }
        let length = length.inflate(decimal_slack([&self.domains[first], &self.domains[second]]));
        Ok(Constraint::Distance(Distance::new(first, second, length)))
    }
}

/// A separation between the points of these boxes, less what reading their decimals can have cost.
pub fn least_separation<'a>(typed: f64, boxes: impl IntoIterator<Item = &'a IntervalBox>) -> f64 {
    Interval::point(typed).inflate(decimal_slack(boxes)).lo()
}

/// How far reading these boxes' decimal ends as floats can have moved a distance between two.
///
/// Boxes are kept exactly as read, so that touching ends still touch; distances take up the slack.
fn decimal_slack<'a>(boxes: impl IntoIterator<Item = &'a IntervalBox>) -> f64 {
    let of = |domain: &IntervalBox| -> f64 {
        let ends = domain.iter().flat_map(|side| [side.lo(), side.hi()]);
        ends.filter(|&end| may_be_rounded(end)).map(|end| end.abs() * f64::EPSILON).sum()
    };
    2.0 * boxes.into_iter().map(of).fold(0.0, f64::max)
}

/// Whether a float may differ from the decimal that it was read from.
pub fn may_be_rounded(end: f64) -> bool {
    end.is_finite() && ((end * 1024.0).fract() != 0.0 || end.abs() > 1e12)
}

/// The kind of a constraint, once its keys are known to suit it.
fn kind_of(item: &Node) -> Result<&'static str> {
    let entries = item.entries()?;
    let mut named = KINDS.iter().filter(|keys| entries.iter().any(|(key, _)| *key == keys[0]));
    match (named.next(), named.next()) {
        (Some(keys), None) => item.keys(keys).map(|_| keys[0]),
        (Some(one), Some(other)) => {
            Err(item
                .error(format!("`{}` and `{}` each need an item of their own", one[0], other[0])))
        }
        (None, _) => {
            item.keys(&KINDS.concat())?;
            Err(item.error("a constraint has one of `among`, `distinct`, `distance` and `holds`"))
        }
    }
}

/// One interval per axis.
fn exact_box(node: &Node) -> Result<IntervalBox> {
    let axes = node.items()?;
    if !(1..=MOST_AXES).contains(&axes.len()) {
        return Err(node.error(format!("a box has 1 to {MOST_AXES} axes, each [low, high]")));
    }
    let read: IntervalBox = axes.iter().map(exact_interval).collect::<Result<_>>()?;
    if axes.len() == 2 && !axes.iter().any(Node::is_list) && read[0].lo() < read[1].lo() {
        node.warn("read as a point with two axes; one interval is written [[low, high]]");
    }
    Ok(read)
}

/// The floats nearest to the ends that were typed.
fn exact_interval(node: &Node) -> Result<Interval> {
    let widened = node.interval()?;
    if !node.is_list() {
        return Ok(Interval::point(node.number()?));
    }
    let ends = node.items()?;
    let end =
        |at: usize, widened: f64| if widened.is_finite() { ends[at].number() } else { Ok(widened) };
    Ok(Interval::new(end(0, widened.lo())?, end(1, widened.hi())?))
}
