//! Matching the ambiguous detections of a scan together.

use super::Viewpoint;
use super::scan::{Explained, Explanations, Query};
use crate::solver::landmarks::Atlas;
use crate::solver::sets::Region;

pub(super) fn match_jointly(
    view: &Viewpoint,
    _queries: &[Query],
    _open: &[usize],
    _atlas: &Atlas,
    explanations: Explanations,
    keep: &mut dyn FnMut(&Region, &[Explained]),
) {
    keep(&view.place, &explanations);
}
