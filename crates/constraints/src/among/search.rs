//! Exact search in any dimension: is this variable inside that region, or outside?
//!
//! Once every count holds whatever the undecided pairs do, the variables no longer depend on each
//! other. The carved cells are then a whole product of solutions, which supports many bounds at once.

use super::component::Component;
use super::state::{Side, State};
use crate::contractor::Stop;
use crate::support::{self, MOST_CELLS_HELD, Witness};
use crate::{Budget, Cause};

/// Shrinks the state's cells to the hull of all solutions.
pub(super) fn tighten(of: &Component, state: &mut State, budget: &mut Budget) -> Result<(), Stop> {
    let mut cells = state.cells.clone();
    let result = support::tighten(&mut cells, |cells| {
        let mut start = state.clone();
        start.restrict(cells);
        find_solution(of, start, budget)
    });
    state.restrict(&cells);
    if result? { Ok(()) } else { Err(Cause::Jointly.into()) }
}

fn find_solution(of: &Component, start: State, budget: &mut Budget) -> Result<Witness, Stop> {
    let size = start.cells.len() + start.sides.len() / 16;
    let mut pending = vec![start];
    while let Some(mut state) = pending.pop() {
        budget.charge(32 + size)?;
        if pending.len() * size > MOST_CELLS_HELD {
            return Err(Stop::Undecided);
        }
        match state.propagate_and_match(of, budget) {
            Err(Stop::Empty(_)) => continue,
            other => other?,
        }
        let Some((pair, sides)) = choose(of, &state) else { return Ok(Some(state.cells)) };
        let mut fallback = state.clone();
        fallback.decide(of, pair, sides[1]);
        state.decide(of, pair, sides[0]);
        pending.extend([fallback, state]);
    }
    Ok(None)
}

/// A pair of the rule with the least slack, and its two sides with the helpful one first.
fn choose(of: &Component, state: &State) -> Option<(usize, [Side; 2])> {
    let ranked = state.unsettled(of).map(|(rule, tally)| match tally.sure < rule.at_least {
        true => (tally.possible - rule.at_least, rule, [Side::Inside, Side::Outside]),
        false => (rule.at_most - tally.sure, rule, [Side::Outside, Side::Inside]),
    });
    let (_, rule, sides) = ranked.min_by_key(|&(slack, ..)| slack)?;
    Some((state.unknown_pairs(rule).next()?, sides))
}
