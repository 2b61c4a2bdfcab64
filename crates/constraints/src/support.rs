//! Exact bounds from a procedure that only finds one solution.
//!
//! A bound is tight once some solution reaches it. So keep two cells per variable: the domain,
//! outside which there is no solution, and the hull of the solutions found. Ask for a solution in
//! part of the gap between them. Finding one grows the hull, for every variable at once; finding
//! none shrinks the domain for good. Stopping at any moment leaves sound domains.

use crate::contractor::Stop;
use crate::grid::{Cell, Span};

/// Cells whose every face is touched by a solution, or `None` if there is no solution.
pub(crate) type Witness = Option<Vec<Cell>>;

/// The most cells that a depth-first search may hold; it keeps memory under a few hundred megabytes.
pub(crate) const MOST_CELLS_HELD: usize = 4_000_000;

/// Shrinks `domains` to the hull of all solutions, and returns whether there is one.
///
/// `solve` looks for a solution inside the cells it is given.
pub(crate) fn tighten(
    domains: &mut [Cell],
    mut solve: impl FnMut(&[Cell]) -> Result<Witness, Stop>,
) -> Result<bool, Stop> {
    let Some(mut reached) = solve(domains)? else { return Ok(false) };
    for variable in 0..domains.len() {
        for axis in 0..domains[variable].0.len() {
            for upper in [false, true] {
                close_gap(Face { variable, axis, upper }, domains, &mut reached, &mut solve)?;
            }
        }
    }
    Ok(true)
}

/// One bound of one variable, always seen as a lower bound.
#[derive(Clone, Copy)]
struct Face {
    variable: usize,
    axis: usize,
    upper: bool,
}

impl Face {
    fn get(self, cells: &[Cell]) -> Span {
        cells[self.variable].0[self.axis].mirrored_if(self.upper)
    }

    fn set(self, cells: &mut [Cell], span: Span) {
        cells[self.variable].0[self.axis] = span.mirrored_if(self.upper);
    }
}

fn close_gap(
    face: Face,
    domains: &mut [Cell],
    reached: &mut [Cell],
    solve: &mut impl FnMut(&[Cell]) -> Result<Witness, Stop>,
) -> Result<(), Stop> {
    for attempt in 0.. {
        let (domain, best) = (face.get(domains), face.get(reached).lo);
        // Mostly either the bound or the best solution is right already; otherwise bisect.
        let last = match attempt {
            _ if best <= domain.lo => break,
            0 => domain.lo,
            1 => best - 1,
            _ => domain.lo + (best - 1 - domain.lo) / 2,
        };
        face.set(domains, Span { lo: domain.lo, hi: last });
        let found = solve(domains);
        face.set(domains, domain);
        match found? {
            Some(cells) => reached.iter_mut().zip(&cells).for_each(|(a, b)| *a = a.hull(b)),
            None => face.set(domains, Span { lo: last + 1, hi: domain.hi }),
        }
    }
    Ok(())
}
