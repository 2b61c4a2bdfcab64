//! From inequalities as text to contracted domains, convex parts and a solution.

use std::collections::BTreeSet;

use enclosure::tree::{Colour, Span};
use enclosure::{Interval, IntervalBox};

use super::expression::Inequality;
use super::parse::parse;
use super::ternary::Ternary;
use super::{Network, Work};

/// The nodes that each of contraction, splitting and instantiation may visit.
const WORK: Work = Work(150_000_000);
const MOST_PARTS: usize = 64;
const MOST_ZOOMS: usize = 12;
/// The largest relation has at most 2 to this power smallest cells.
const MOST_BITS: u32 = 24;

/// Inequalities on named variables.
#[derive(Clone, Debug)]
pub struct System {
    /// Each name with its number of axes. Below, each axis is a variable of its own.
    variables: Vec<(String, usize)>,
    inequalities: Vec<Inequality>,
}

/// How hard to work. Neither setting affects soundness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// How often each domain is halved. By default 7, 5 or 4, as the consistency is 3, 4 or 5.
    pub depth: Option<u32>,
    /// 3 is path consistency, the default for binary constraints; 4 is the default otherwise.
    pub consistency: Option<usize>,
}

/// What the network proves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Analysis {
    /// A box per variable that holds every solution, or `None` if there is none.
    pub domains: Option<Vec<IntervalBox>>,
    /// Whether the consistent network was axis-convex without being split.
    pub convex: bool,
    /// The domains of its convex parts, which together hold every solution.
    pub parts: Vec<Vec<IntervalBox>>,
    /// Boxes made wholly of solutions, if any were found.
    pub witness: Option<Vec<IntervalBox>>,
    /// The dead ends met while looking for the witness.
    pub backtracks: usize,
    /// False if a limit on work or parts was reached: sound, but perhaps neither tight nor convex.
    pub complete: bool,
}

/// Why a system cannot be built or analysed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The text is not an inequality.
    #[error("at character {column} of the inequality: {cause}")]
    Syntax {
        /// From one.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// A tree needs a bounded domain.
    #[error("`{0}` is in an inequality, so it needs a bounded domain")]
    Unbounded(String),
    /// So does a variable that stands for a part of an inequality.
    #[error(
        "an inequality on more than three variables has a part that is unbounded on their \
         domains, such as a quotient whose divisor can be zero"
    )]
    UnboundedPart,
    /// The settings are out of range.
    #[error("{0}")]
    Settings(String),
}

impl System {
    /// No inequality yet. Only the number of axes of each box counts here.
    pub fn new(variables: &[(String, IntervalBox)]) -> Self {
        let variables = variables.iter().map(|(name, domain)| (name.clone(), domain.len()));
        Self { variables: variables.collect(), inequalities: Vec::new() }
    }

    /// Adds an inequality, an equation or a chain of them.
    pub fn require(&mut self, text: &str) -> Result<(), Error> {
        parse(text, &self.variables).map(|chain| self.inequalities.extend(chain))
    }

    /// Whether one interval evaluation shows that the boxes hold no solution.
    pub fn excludes(&self, domains: &[IntervalBox]) -> bool {
        self.test(&flatten(domains)) == Span::BLACK
    }

    fn test(&self, sides: &[Interval]) -> Span {
        let spans = self.inequalities.iter().map(|inequality| inequality.test(&|axis| sides[axis]));
        spans.fold(Span::WHITE, Span::and)
    }

    /// Makes the network consistent on these domains, splits it, and instantiates it.
    pub fn analyse(&self, domains: &[IntervalBox], settings: Settings) -> Result<Analysis, Error> {
        let nothing = Analysis { convex: true, complete: true, ..Analysis::default() };
        let mut problem = Problem::new(self, flatten(domains), settings)?;
        if self.excludes(domains) || problem.sides.iter().any(|side| side.is_empty()) {
            return Ok(nothing);
        }
        let (network, consistent) = problem.contract();
        let splitting = network.split(problem.degree, MOST_PARTS, &mut WORK.clone());
        let (witness, backtracks) = problem.witness(self, &splitting.parts);
        let boxes = |cells: &[IntervalBox]| self.regroup(&problem.sides_with(cells));
        let parts: Vec<_> =
            splitting.parts.iter().filter_map(Network::hulls).map(|hulls| boxes(&hulls)).collect();
        let hull = |a: Vec<IntervalBox>, b: Vec<IntervalBox>| {
            a.iter().zip(&b).map(|(a, b)| a.hull(b)).collect()
        };
        Ok(Analysis {
            domains: parts.iter().cloned().reduce(hull),
            convex: parts.is_empty() || network.is_convex(Colour::Grey),
            parts,
            witness: witness.map(|sides| self.regroup(&sides)),
            backtracks,
            complete: consistent && splitting.complete,
        })
    }

    fn regroup(&self, sides: &[Interval]) -> Vec<IntervalBox> {
        let mut sides = sides.iter().copied();
        self.variables.iter().map(|&(_, axes)| sides.by_ref().take(axes).collect()).collect()
    }

    fn owner_of(&self, axis: usize) -> String {
        let mut owners =
            self.variables.iter().flat_map(|(name, axes)| std::iter::repeat_n(name, *axes));
        owners.nth(axis).cloned().unwrap_or_default()
    }
}

fn flatten(domains: &[IntervalBox]) -> Vec<Interval> {
    domains.iter().flat_map(|domain| domain.iter().copied()).collect()
}

/// The ternary form of a system, with its current domains.
struct Problem {
    inequalities: Vec<Inequality>,
    /// Of the system's axes, then of the new variables.
    sides: Vec<Interval>,
    /// The ones that occur, which are the network's variables.
    used: Vec<usize>,
    degree: usize,
    depth: u32,
}

impl Problem {
    fn new(system: &System, mut sides: Vec<Interval>, settings: Settings) -> Result<Self, Error> {
        let own = sides.len();
        let Ternary { inequalities, definitions } = Ternary::of(&system.inequalities, own);
        for definition in &definitions {
            sides.push(definition.evaluate(&|variable| sides[variable], &mut true));
        }
        let scopes: Vec<BTreeSet<usize>> =
            inequalities.iter().map(|i| i.expression.variables()).collect();
        let used = Vec::from_iter(scopes.iter().flatten().copied().collect::<BTreeSet<_>>());
        if let Some(&axis) = used.iter().find(|&&v| !sides[v].is_bounded() && !sides[v].is_empty())
        {
            return Err(if axis < own {
                Error::Unbounded(system.owner_of(axis))
            } else {
                Error::UnboundedPart
            });
        }
        let arity = scopes.iter().map(BTreeSet::len).max().unwrap_or(0);
        let degree = settings.consistency.unwrap_or(if arity > 2 { 4 } else { 3 });
        if !(3..=5).contains(&degree) {
            return Err(Error::Settings(format!("the consistency is 3, 4 or 5, not {degree}")));
        }
        let widest = arity.max(degree - 1);
        let (depth, most) =
            (settings.depth.unwrap_or([7, 5, 4][widest - 2]), MOST_BITS / widest as u32);
        if !(1..=most).contains(&depth) {
            let cause = format!(
                "with relations on {widest} variables the depth is 1 to {most}, not {depth}"
            );
            return Err(Error::Settings(cause));
        }
        Ok(Self { inequalities, sides, used, degree, depth })
    }

    fn network(&self) -> Network {
        let domains =
            self.used.iter().map(|&variable| IntervalBox::from(&self.sides[variable..=variable]));
        let mut network = Network::new(domains.collect(), self.depth);
        for inequality in &self.inequalities {
            let variables = Vec::from_iter(inequality.expression.variables());
            let place = |among: &[usize], variable: usize| among.partition_point(|&v| v < variable);
            let scope: Vec<usize> = variables.iter().map(|&v| place(&self.used, v)).collect();
            if !scope.is_empty() {
                network.constrain(&scope, |cell| inequality.test(&|v| cell[place(&variables, v)]));
            }
        }
        network
    }

    /// The consistent network, and whether the work sufficed. It is drawn again on the contracted
    /// domains for as long as they shrink, which makes its cells finer at no more depth.
    fn contract(&mut self) -> (Network, bool) {
        let (mut work, mut zooms) = (WORK, 1..MOST_ZOOMS);
        loop {
            let mut network = self.network();
            let consistent = network.make_consistent(self.degree, &mut work);
            let Some(hulls) = network.hulls() else { return (network, true) };
            let sides = self.sides_with(&hulls);
            let shrank =
                sides.iter().zip(&self.sides).any(|(new, old)| new.width() < 0.75 * old.width());
            // A further round must have the work to finish.
            if !shrank || work.0 < WORK.0 / 2 || zooms.next().is_none() {
                return (network, consistent);
            }
            self.sides = sides;
        }
    }

    fn sides_with(&self, cells: &[IntervalBox]) -> Vec<Interval> {
        let mut sides = self.sides.clone();
        self.used.iter().zip(cells).for_each(|(&variable, cell)| sides[variable] = cell[0]);
        sides
    }

    /// Tries the inner sets first. An equation has none, and neither has a thin set, so next come
    /// the outer sets, whose cells or their centres must pass the original inequalities.
    fn witness(&self, system: &System, parts: &[Network]) -> (Option<Vec<Interval>>, usize) {
        let proven = |cells: &[IntervalBox]| {
            let centre =
                |cell: &IntervalBox| [Interval::point(cell[0].mid())].into_iter().collect();
            let centres: Vec<IntervalBox> = cells.iter().map(centre).collect();
            [cells, &centres]
                .map(|c| self.sides_with(c))
                .into_iter()
                .find(|sides| system.test(sides) == Span::WHITE)
        };
        let mut backtracks = 0;
        for limit in [Colour::White, Colour::Grey] {
            for part in parts {
                let mut work = Work(WORK.0 / 100 / parts.len() as u64);
                let found = part.instantiate(limit, &mut work, |cells| proven(cells).is_some());
                backtracks += found.backtracks;
                if let Some(cells) = found.cells {
                    return (proven(&cells), backtracks);
                }
            }
        }
        (None, backtracks)
    }
}
