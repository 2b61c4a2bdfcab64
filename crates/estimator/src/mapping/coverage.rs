//! The set of places that were within some explorer's reach at some time.

use enclosure::Box3;
use enclosure::tree::{Colour, Tree};

use super::brush::{LastBall, certainly_within, possibly_within};
use super::sheet::{Sheet, place_of};
use super::track::Row;

#[derive(Clone, Debug)]
pub(super) struct Reached {
    tree: Tree,
    strokes: Vec<Stroke>,
    /// Holds what may have been reached outside the grid.
    beyond: Box3,
}

/// One explorer's recent rows, which are painted together to save time.
#[derive(Clone, Copy, Debug)]
struct Stroke {
    reach: f64,
    last_ball: LastBall,
    /// The first path not painted yet.
    first: Box3,
    /// The hull of all such paths.
    paths: Box3,
}

impl Reached {
    pub fn new(sheet: &Sheet, explorers: usize) -> Self {
        let (first, paths) = (Box3::EMPTY, Box3::EMPTY);
        Self {
            tree: Tree::uniform(sheet.grid.clone(), Colour::Black),
            strokes: vec![
                Stroke { reach: 0.0, last_ball: LastBall::default(), first, paths };
                explorers
            ],
            beyond: Box3::EMPTY,
        }
    }

    pub fn push(&mut self, sheet: &Sheet, explorer: usize, reach: f64, row: &Row) {
        let stroke = &mut self.strokes[explorer];
        stroke.reach = reach.next_up();
        if stroke.last_ball.is_outdone_by(row.position, reach, sheet.cell) {
            self.tree.add(certainly_within(row.position, reach.next_down()));
        }
        if !row.path.is_subset(&stroke.first.inflate(sheet.cell)) {
            stroke.paint(&mut self.tree);
            (stroke.first, stroke.paths) = (row.path, Box3::EMPTY);
        }
        stroke.paths = stroke.paths.hull(&row.path);
        let reached = sheet.dimension.flatten(row.path.inflate(stroke.reach + 4.0 * sheet.cell));
        if !sheet.holds(&reached.intersect(&sheet.arena)) {
            self.beyond = self.beyond.hull(&reached);
        }
    }

    /// White is searched and black is missed.
    pub fn tree(&self) -> Tree {
        let mut tree = self.tree.clone();
        self.strokes.iter().for_each(|stroke| stroke.paint(&mut tree));
        tree
    }

    /// Moves to the sheet's new grid.
    pub fn redraw(&mut self, sheet: &Sheet) {
        self.tree = Tree::build(sheet.grid.clone(), |cell| {
            let reached = place_of(cell).intersects(&self.beyond);
            self.tree.span_over(cell, if reached { Colour::Grey } else { Colour::Black })
        });
    }
}

impl Stroke {
    fn paint(&self, tree: &mut Tree) {
        if !self.paths.is_empty() {
            tree.add(possibly_within(self.paths, self.reach));
        }
    }
}
