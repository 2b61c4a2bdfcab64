//! The among and nvector constraints. Boxes cross as the bytes of an array of shape (boxes, axes, 2).

use constraints::among::{Among, Conjunction, Method as AmongMethod};
use constraints::nvector::{Method as NVectorMethod, NVector};
use constraints::{Budget, Contractor, Outcome};
use enclosure::{Interval, IntervalBox};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

const AMONG_METHODS: [(&str, AmongMethod); 4] = [
    ("shortest-paths", AmongMethod::ShortestPaths),
    ("linear-program", AmongMethod::LinearProgram),
    ("propagation", AmongMethod::Propagation),
    ("separate", AmongMethod::Separate),
];
const NVECTOR_METHODS: [(&str, NVectorMethod); 3] = [
    ("exact", NVectorMethod::Exact),
    ("graph", NVectorMethod::Graph),
    ("per-axis", NVectorMethod::PerAxis),
];

/// The boxes, whether they are tight, and the cause if there is no solution.
type Contraction = (Vec<u8>, bool, Option<String>);
/// For one region: the lowest and highest count, and the boxes that count if not all do.
type Count = (usize, usize, Option<Vec<usize>>);

/// Contracts boxes under one among constraint for each region.
#[pyfunction]
pub fn among(
    python: Python<'_>,
    boxes: &[u8],
    axes: usize,
    regions: &[u8],
    counts: Vec<Count>,
    method: &str,
    budget: u64,
) -> PyResult<Contraction> {
    let method = chosen(method, &AMONG_METHODS)?;
    let (mut domains, regions) = (unpack(boxes, axes)?, unpack(regions, axes)?);
    let mut members = counts.iter().filter_map(|count| count.2.as_ref()).flatten();
    if regions.len() != counts.len() || members.any(|&member| member >= domains.len()) {
        return Err(PyValueError::new_err("the counts do not fit the regions and the boxes"));
    }
    let each = |(region, (at_least, at_most, scope))| Among { region, at_least, at_most, scope };
    let constraints = Vec::from_iter(regions.into_iter().zip(counts).map(each));
    Ok(python.detach(|| {
        let conjunction = Conjunction { constraints: &constraints, method };
        let outcome = conjunction.contract(&mut domains, &mut Budget::new(budget));
        pack(&domains, outcome)
    }))
}

/// Contracts boxes under nvector. It also gives the kernels, and a representative of each box's class.
#[pyfunction]
pub fn nvector(
    python: Python<'_>,
    boxes: &[u8],
    axes: usize,
    at_most: Option<usize>,
    min_separation: Option<f64>,
    method: &str,
    budget: u64,
) -> PyResult<(Contraction, Vec<usize>, Vec<usize>)> {
    let (method, mut domains) = (chosen(method, &NVECTOR_METHODS)?, unpack(boxes, axes)?);
    let min_separation = min_separation.map(|typed| electroloc::least_separation(typed, &domains));
    Ok(python.detach(|| {
        let limits = NVector { at_most, min_separation, method };
        let matches = limits.identify(&mut domains, &mut Budget::new(budget));
        (pack(&domains, matches.outcome), matches.kernels, matches.class_of)
    }))
}

fn chosen<T: Copy>(name: &str, methods: &[(&str, T)]) -> PyResult<T> {
    methods.iter().find(|method| method.0 == name).map(|method| method.1).ok_or_else(|| {
        let known = Vec::from_iter(methods.iter().map(|method| method.0)).join(", ");
        PyValueError::new_err(format!("method: `{name}` is not one of {known}"))
    })
}

fn unpack(bytes: &[u8], axes: usize) -> PyResult<Vec<IntervalBox>> {
    if axes == 0 || !bytes.len().is_multiple_of(axes.saturating_mul(2 * size_of::<f64>())) {
        return Err(PyValueError::new_err("the bytes are not those of whole boxes"));
    }
    let (sides, _) = bytes.as_chunks().0.as_chunks();
    let side =
        |&[low, high]: &[_; 2]| Interval::new(f64::from_ne_bytes(low), f64::from_ne_bytes(high));
    Ok(sides.chunks(axes).map(|one| one.iter().map(side).collect()).collect())
}

fn pack(domains: &[IntervalBox], outcome: Outcome) -> Contraction {
    if let Outcome::Empty(cause) = outcome {
        return (Vec::new(), true, Some(cause.to_string()));
    }
    let ends = domains.iter().flat_map(|one| one.iter()).flat_map(|side| [side.lo(), side.hi()]);
    (ends.flat_map(f64::to_ne_bytes).collect(), outcome.is_tight(), None)
}
