//! The maps as CSV tables.

use estimator::mapping::{Chart, Object, State};
use mission::results::{box_header, print_box};
use mission::text::print::Rows;

/// One row per cell. Edges are printed exactly: a cell rounded outward would claim too much.
pub fn cells<S: State>(chart: &Chart<S>, axes: usize) -> Vec<u8> {
    let mut rows = Rows::new(b',');
    rows.word("state").word(&box_header(axes)).end();
    chart.for_each_cell(|state, cell| {
        rows.word(state.name());
        for side in &cell[..axes] {
            rows.exact(side.lo()).exact(side.hi());
        }
        rows.end();
    });
    rows.bytes().to_vec()
}

/// One row per box that holds something solid.
pub fn objects(objects: &[Object], axes: usize) -> Vec<u8> {
    let mut rows = Rows::new(b',');
    rows.word("id,kind").word(&box_header(axes)).end();
    for (index, object) in objects.iter().enumerate() {
        let kind = if object.whole { "object" } else { "contact" };
        rows.word(&format!("{kind}_{}", index + 1)).word(kind);
        print_box(&mut rows, &object.position, axes).end();
    }
    rows.bytes().to_vec()
}
