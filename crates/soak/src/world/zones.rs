//! The limits of a guard. They are drawn across the first explorer's path, so that it breaks them.

use super::World;
use crate::draw::Draw;
use crate::geometry::{Span, Vector};

pub enum Zone {
    /// Whether to keep in it, and its corners.
    Polygon(bool, Vec<[f64; 2]>),
    /// Of z.
    Heights(Span),
}

impl World {
    /// With their names. They follow from the path, and use up none of the mission's draws.
    pub fn zones(&self) -> Vec<(&'static str, Zone)> {
        let (setting, path) = (&self.setting, &self.explorers[0].path);
        let draw = &mut Draw::new(path.at(0.0).position[0].to_bits());
        if draw.chance(0.5) {
            return Vec::new();
        }
        let on_path = |draw: &mut Draw| path.at(draw.between(0.0, setting.duration())).position;
        let star = |draw: &mut Draw| {
            let ([x, y, _], corners) = (on_path(draw), draw.count(4, 9));
            let size = setting.size * draw.scale(0.02, 2.0);
            let corner = |index: usize| {
                let turns = (index as f64 + draw.between(0.0, 0.9)) / corners as f64;
                let ((sin, cos), radius) =
                    ((turns * std::f64::consts::TAU).sin_cos(), size * draw.between(0.2, 1.0));
                [x + radius * cos, y + radius * sin]
            };
            Vec::from_iter((0..corners).map(corner))
        };
        let mut zones = vec![
            ("site", Zone::Polygon(true, star(draw))),
            ("wreck", Zone::Polygon(false, star(draw))),
        ];
        let (z, room) = (on_path(draw)[2], setting.size * draw.scale(0.02, 2.0));
        let heights = draw.pick(&[[z, z + room], [z, f64::INFINITY], [z - room, z + room]]);
        zones.extend(setting.is_space().then_some(("depth", Zone::Heights(heights))));
        zones
    }
}

impl Zone {
    /// By the angle that a polygon's sides sweep around the point.
    pub fn is_kept_at(&self, [x, y, z]: Vector) -> bool {
        match self {
            Self::Heights([low, high]) => (*low..=*high).contains(&z),
            Self::Polygon(keep_in, corners) => {
                let sides = corners.iter().zip(corners.iter().cycle().skip(1));
                let angles = sides.map(|(a, b)| {
                    let ([ax, ay], [bx, by]) = ([a[0] - x, a[1] - y], [b[0] - x, b[1] - y]);
                    (ax * by - ay * bx).atan2(ax * bx + ay * by)
                });
                (angles.sum::<f64>().abs() > 3.0) == *keep_in
            }
        }
    }
}
