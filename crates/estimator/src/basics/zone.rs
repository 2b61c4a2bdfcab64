//! Where the explorers may go, and where they may not.

use enclosure::Interval;

use super::rejection::require;

/// One limit on every explorer's position. It narrows no set: [`guard`](crate::guard) judges it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Zone {
    /// For people.
    pub name: String,
    /// What it demands.
    pub rule: Rule,
}

/// What a zone demands of the body's origin. A polygon is its corners in order, as x and y.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// To stay inside this polygon, at any depth.
    KeepIn(Vec<[f64; 2]>),
    /// To stay outside this polygon, at any depth.
    KeepOut(Vec<[f64; 2]>),
    /// To stay between these depths, which count downward from a z of zero.
    Depth(Interval),
}

impl Zone {
    /// An error says why the rule makes no zone.
    pub fn new(name: impl Into<String>, mut rule: Rule) -> Result<Self, String> {
        match &mut rule {
            Rule::KeepIn(corners) | Rule::KeepOut(corners) => {
                corners.dedup();
                if corners.len() > 1 && corners.first() == corners.last() {
                    corners.pop();
                }
                check_polygon(corners)?;
            }
            Rule::Depth(limits) => require(limits.width() > 0.0, "the limits leave no room")?,
        }
        Ok(Self { name: name.into(), rule })
    }
}

/// Each side of a polygon, as its two ends.
pub(crate) fn sides(corners: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 2]> + Clone {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Sides that cross are nearly always corners in the wrong order.
fn check_polygon(corners: &[[f64; 2]]) -> Result<(), String> {
    require(corners.iter().flatten().all(|x| x.is_finite()), "a corner is not finite")?;
    require(corners.len() >= 3, "a polygon needs at least three different corners")?;
    let turn = |[a, b]: [[f64; 2]; 2], c: [f64; 2]| {
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let parts = |side, [a, b]: [[f64; 2]; 2]| turn(side, a) * turn(side, b) < 0.0;
    for (first, one) in sides(corners).enumerate() {
        let crosses = |&(_, other): &(usize, _)| parts(one, other) && parts(other, one);
        if let Some((second, _)) = sides(corners).enumerate().skip(first + 2).find(crosses) {
            let (first, second) = (first + 1, second + 1);
            return Err(format!(
                "the sides after corners {first} and {second} cross: list the corners in order"
            ));
        }
    }
    require(sides(corners).any(|side| turn(side, corners[0]) != 0.0), "the corners lie on one line")
}
