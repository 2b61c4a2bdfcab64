//! Matching variables to regions that each need their own.
//!
//! When no variable can be in two of some regions, their lower counts need different variables: a
//! bipartite matching. If there is none, there is no solution. A variable that every matching uses
//! is confined to the regions that it serves in some matching.

use super::component::{Component, Rule};
use super::state::{Side, State};
use crate::contractor::Stop;
use crate::{Budget, Cause};

/// Returns whether it learnt anything. The state must be at a fixpoint of counting.
pub(super) fn prune(of: &Component, state: &mut State, budget: &mut Budget) -> Result<bool, Stop> {
    let needs = disjoint_needs(of, state, budget)?;
    if needs.len() < 2 {
        return Ok(false);
    }
    let edges: usize = needs.iter().map(|need| need.candidates.len()).sum();
    let mut serves = vec![None; state.cells.len()];
    for (index, need) in needs.iter().enumerate() {
        for _ in 0..need.missing {
            if !augment(&needs, index, &mut serves, budget)? {
                return Err(Cause::TooFew { constraint: need.rule.index }.into());
            }
        }
    }
    // Per variable: if no matching can spare it, the needs that it can serve.
    let mut options = vec![Vec::new(); serves.len()];
    for index in 0..needs.len() {
        budget.charge(1 + edges / 4)?;
        if let Err(reached) = alternating_path(&needs, index, &serves) {
            for &(variable, _) in &needs[index].candidates {
                if serves[variable] == Some(index) {
                    options[variable].clone_from(&reached);
                }
            }
        }
    }
    let mut learnt = false;
    for (index, need) in needs.iter().enumerate() {
        for &(variable, pair) in &need.candidates {
            if options[variable].get(index) == Some(&false) {
                state.decide(of, pair, Side::Outside);
                learnt = true;
            }
        }
    }
    for (variable, allowed) in options.iter().enumerate() {
        let served = needs.iter().zip(allowed).filter(|(_, allowed)| **allowed);
        if let Some(hull) = state.cells[variable].within(served.map(|(need, _)| &need.rule.region))
        {
            learnt |= state.confine(variable, &hull);
        }
    }
    Ok(learnt)
}

/// A region that lacks variables.
struct Need<'a> {
    rule: &'a Rule,
    missing: usize,
    /// The variables that may yet be inside, each with its pair.
    candidates: Vec<(usize, usize)>,
}

/// Regions that lack variables, such that no variable can serve two; the most pressed come first.
fn disjoint_needs<'a>(
    of: &'a Component,
    state: &State,
    budget: &mut Budget,
) -> Result<Vec<Need<'a>>, Stop> {
    let mut lacking: Vec<_> = state.unsettled(of).collect();
    lacking.retain(|(rule, tally)| tally.sure < rule.at_least && !rule.has_repeats);
    lacking.sort_by_key(|(rule, tally)| tally.possible - rule.at_least);
    let mut needs: Vec<Need> = Vec::new();
    for (rule, tally) in lacking {
        budget.charge(needs.len() + rule.pairs.len())?;
        let with_variable = |pair: usize| (of.pairs[pair].variable, pair);
        let candidates: Vec<_> = state.unknown_pairs(rule).map(with_variable).collect();
        let shares = |other: &Need| {
            rule.region.meets(&other.rule.region) && {
                let overlap = rule.region.intersect(&other.rule.region);
                candidates.iter().any(|&(variable, _)| state.cells[variable].meets(&overlap))
            }
        };
        if !needs.iter().any(shares) {
            needs.push(Need { rule, missing: rule.at_least - tally.sure, candidates });
        }
    }
    Ok(needs)
}

/// Gives one more variable to a need, moving others along if it must.
fn augment(
    needs: &[Need],
    need: usize,
    serves: &mut [Option<usize>],
    budget: &mut Budget,
) -> Result<bool, Stop> {
    budget.charge(needs.len() + needs[need].candidates.len())?;
    let Ok(moves) = alternating_path(needs, need, serves) else { return Ok(false) };
    moves.into_iter().for_each(|(variable, need)| serves[variable] = Some(need));
    Ok(true)
}

/// Moves `(variable, need)` that bring an idle variable into play and give `start` one more.
///
/// If there are none, it returns which needs could pass a variable on towards `start`.
fn alternating_path(
    needs: &[Need],
    start: usize,
    serves: &[Option<usize>],
) -> Result<Vec<(usize, usize)>, Vec<bool>> {
    let mut reached = vec![false; needs.len()];
    let mut gives: Vec<Option<(usize, usize)>> = vec![None; needs.len()];
    let mut frontier = vec![start];
    reached[start] = true;
    while let Some(need) = frontier.pop() {
        for &(variable, _) in &needs[need].candidates {
            match serves[variable] {
                None => {
                    let first = Some((variable, need));
                    return Ok(std::iter::successors(first, |&(_, need)| gives[need]).collect());
                }
                Some(donor) if !reached[donor] => {
                    (reached[donor], gives[donor]) = (true, Some((variable, need)));
                    frontier.push(donor);
                }
                Some(_) => {}
            }
        }
    }
    Err(reached)
}
