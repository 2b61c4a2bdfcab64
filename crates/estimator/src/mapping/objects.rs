//! From contacts and free water to boxes that hold something solid.
//!
//! A contact's solid lies in the part of its ball that is not free. If free water closes all
//! round that part, the solid is an island, and the box holds the whole of it.

use enclosure::tree::{Colour, Span, Tree};
use enclosure::{Box3, IntervalBox};

use super::brush::possibly_within;
use super::chart::{Chart, Water};
use super::sheet::{Sheet, place_of};
use super::water::{Contact, Sensed};

/// A box that certainly holds something solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Object {
    /// Metres.
    pub position: Box3,
    /// Free water surrounds the box, so it holds a whole object. Otherwise it holds at least one
    /// point of an object or a wall.
    pub whole: bool,
}

/// All that the explorers' own currents prove.
#[derive(Clone, Debug)]
pub struct Obstacles {
    /// The arena and a margin, cell by cell.
    pub water: Chart<Water>,
    /// Whole objects first, then the smallest boxes first.
    pub objects: Vec<Object>,
    /// How many samples broke the declared bounds. If any did, this map is not guaranteed.
    pub contradictions: usize,
}

impl Obstacles {
    pub(super) fn find(sheet: &Sheet, sensed: &Sensed) -> Self {
        let room = sensed.free.complement();
        let mut contacts: Vec<(Contact, Box3)> = (sensed.contacts.values())
            .map(|&contact| (contact, narrow(sheet, &room, contact)))
            .collect();
        let made = contacts.len();
        contacts.retain(|(_, place)| !place.is_empty());
        contacts.sort_by(|(_, a), (_, b)| a.width().total_cmp(&b.width()));

        let mut suspect = Tree::uniform(sheet.grid.clone(), Colour::Black);
        let mut touched: Vec<Box3> = Vec::new();
        let mut objects: Vec<Object> = Vec::new();
        for &(contact, place) in &contacts {
            // What a tighter contact proves may be all that this one sensed.
            if touched.iter().any(|known| known.is_subset(&place)) {
                continue;
            }
            suspect.add(possibly_within(contact.centre, contact.radius));
            touched.push(place);
            if objects.iter().any(|known| known.position.intersects(&place)) {
                continue;
            }
            let island = island(sheet, &room, place, 4.0 * contact.size());
            if let Some(island) = island {
                suspect.add(possibly_within(island, 0.0));
                objects.retain(|known| !known.position.intersects(&island));
            }
            objects.push(Object { position: island.unwrap_or(place), whole: island.is_some() });
        }
        objects.sort_by_key(|object| !object.whole);
        let water = Chart::new(sheet, sheet.view(), labels(&sensed.free, &suspect));
        Self { water, objects, contradictions: sensed.impossible + made - contacts.len() }
    }
}

/// The hull of what is left of a contact's ball once the free water is taken out.
fn narrow(sheet: &Sheet, room: &Tree, contact: Contact) -> Box3 {
    let ball = sheet.dimension.flatten(contact.centre.inflate(contact.radius));
    if !sheet.holds(&ball) {
        return ball;
    }
    let (test, mut hull) = (possibly_within(contact.centre, contact.radius), Box3::EMPTY);
    room.walk(|cell, span| {
        let part = place_of(&cell.bounds).intersect(&ball);
        if span == Span::BLACK || part.is_subset(&hull) || test(&cell.bounds) == Span::BLACK {
            return false;
        }
        if span.is_uniform() {
            hull = hull.hull(&part);
        }
        true
    });
    hull
}

/// Grows `place` until a shell of free water surrounds it, if that happens within `most` metres.
fn island(sheet: &Sheet, room: &Tree, mut place: Box3, most: f64) -> Option<Box3> {
    loop {
        let window = place.inflate(sheet.cell / 2.0);
        if !sheet.holds(&window) || place.width() > most {
            return None;
        }
        let found = room.hull_within(&IntervalBox::from(&window[..sheet.dimension.axes()]))?;
        if place_of(&found).is_subset(&place) {
            return Some(place);
        }
        place = place.hull(&place_of(&found));
    }
}

/// White where free, black where suspect and grey elsewhere.
fn labels(free: &Tree, suspect: &Tree) -> Tree {
    Tree::build(free.grid().clone(), |cell| {
        let (free, suspect) =
            (free.span_over(cell, Colour::Black), suspect.span_over(cell, Colour::Black));
        match (free.lightest, suspect) {
            _ if free == Span::WHITE => Span::WHITE,
            (Colour::White, _) => Span::MIXED,
            (_, Span::BLACK) => Span::GREY,
            (_, Span::GREY) => Span::BLACK,
            _ => Span::MIXED,
        }
    })
}
