//! Exact bounds when distinct constraints share variables with other constraints.
//!
//! If at most `n` points are allowed, two of any `n + 1` variables are equal. Trying each such pair
//! leads to cases where every distinct constraint holds by itself, and only among constraints are
//! left. Those are contracted exactly, so the hull of the cases is exact.

use enclosure::IntervalBox;

use super::part::{Effort, Node, Part};
use crate::progress::{all_inside, widen};
use crate::support::MOST_CELLS_HELD;
use crate::{Budget, Cause};

/// Shrinks the root's boxes to the hull of all the cases, and returns whether that is tight.
pub(super) fn search(
    part: &Part,
    root: &mut Node,
    effort: Effort,
    budget: &mut Budget,
) -> Result<bool, Cause> {
    let root_is_tight = budget.share(2, |half| part.propagate(root, effort, half))?;
    let Some(pairs) = pairs_to_try(part, root) else { return Ok(root_is_tight) };
    let (mut hull, mut tight) = (None::<Vec<IntervalBox>>, true);
    let mut path = vec![(root.clone(), pairs)];
    while let Some((parent, pairs)) = path.last_mut() {
        let adds_nothing =
            |node: &Node| hull.as_ref().is_some_and(|hull| all_inside(&node.domains, hull));
        let Some((a, b)) = pairs.pop().filter(|_| !adds_nothing(parent)) else {
            path.pop();
            continue;
        };
        let mut node = parent.clone();
        let size = node.domains.len() + pairs.len();
        if !budget.spend(size) || size * path.len() > MOST_CELLS_HELD {
            return Ok(false);
        }
        node.classes.merge(a, b);
        let Ok(is_tight) = part.propagate(&mut node, Effort::Quick, budget) else { continue };
        if adds_nothing(&node) {
            continue;
        }
        match pairs_to_try(part, &mut node) {
            Some(pairs) => path.push((node, pairs)),
            None => {
                tight &= is_tight;
                widen(hull.get_or_insert_with(|| node.domains.clone()), &node.domains);
            }
        }
    }
    root.domains = hull.ok_or(Cause::Jointly)?;
    Ok(tight)
}

/// Pairs of classes of which one must be equal, or `None` if no distinct constraint asks for any.
fn pairs_to_try(part: &Part, node: &mut Node) -> Option<Vec<(usize, usize)>> {
    let of_constraint = |(scope, limits): &(Vec<usize>, crate::nvector::NVector)| {
        let mut roots = node.roots(scope);
        let at_most = limits.at_most.filter(|&at_most| at_most < roots.len())?;
        // Narrow boxes that meet none chosen before them make for the fewest pairs.
        let meet = |a: usize, b: usize| node.domains[a].intersects(&node.domains[b]);
        roots.sort_by(|&a, &b| node.domains[a].width().total_cmp(&node.domains[b].width()));
        let (mut chosen, mut others) = (Vec::new(), Vec::new());
        for root in roots {
            let is_apart =
                chosen.len() <= at_most && chosen.iter().all(|&other| !meet(root, other));
            if is_apart { &mut chosen } else { &mut others }.push(root);
        }
        chosen.extend(others);
        let pairs = (0..=at_most).flat_map(|b| (0..b).map(move |a| (a, b)));
        let pairs = pairs.map(|(a, b)| (chosen[a], chosen[b])).filter(|&(a, b)| meet(a, b));
        // A list cut short here is too long for the search, which then gives up.
        Some(pairs.take(MOST_CELLS_HELD + 2).collect::<Vec<_>>())
    };
    part.distinct.iter().filter_map(of_constraint).min_by_key(Vec::len)
}
