//! Units that a header may name, and their size in SI.

use std::f64::consts::PI;

/// What a column measures, which decides the units it may be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// Seconds.
    Time,
    /// Metres.
    Length,
    /// Metres per second.
    Speed,
    /// Radians.
    Angle,
    /// Radians per second.
    TurnRate,
    /// Text, a flag, or a number in the user's own unit: a unit in the header is only a label.
    Plain,
}

const DEGREE: f64 = PI / 180.0;

impl Quantity {
    /// The size of `unit`, which is in lower case, in the SI unit.
    pub(super) fn scale(self, unit: &str) -> Option<f64> {
        let known = self.units().iter().find(|(names, _)| names.contains(&unit));
        known.map(|unit| unit.1).or((self == Self::Plain).then_some(1.0))
    }

    /// The usual spelling of each unit, for a message.
    pub(super) fn unit_names(self) -> String {
        self.units().iter().map(|unit| unit.0[0]).collect::<Vec<_>>().join(", ")
    }

    fn units(self) -> &'static [(&'static [&'static str], f64)] {
        match self {
            Self::Time => &[
                (&["s", "sec", "secs", "second", "seconds", "utc"], 1.0),
                (&["ms", "msec", "milliseconds"], 1e-3),
                (&["us", "µs", "μs", "usec", "microseconds"], 1e-6),
                (&["ns", "nsec", "nanosec", "nanoseconds"], 1e-9),
            ],
            Self::Length => &[
                (&["m", "metre", "metres", "meter", "meters"], 1.0),
                (&["cm"], 1e-2),
                (&["mm"], 1e-3),
                (&["km"], 1e3),
                (&["ft", "feet"], 0.3048),
            ],
            Self::Speed => &[
                (&["m/s", "m/sec", "mps", "m_s", "m_s^-1", "m_s_1"], 1.0),
                (&["cm/s", "cm_s"], 1e-2),
                (&["mm/s", "mm_s"], 1e-3),
                (&["km/h", "kph"], 1.0 / 3.6),
                (&["kn", "kt", "kts", "knot", "knots"], 1852.0 / 3600.0),
                (&["ft/s"], 0.3048),
            ],
            Self::Angle => &[
                (&["rad", "radian", "radians"], 1.0),
                (&["deg", "°", "º", "degree", "degrees"], DEGREE),
                (&["mrad"], 1e-3),
            ],
            Self::TurnRate => &[
                (&["rad/s", "rad/sec", "rad_s", "radps", "rad_s^-1", "rad_s_1"], 1.0),
                (&["deg/s", "°/s", "º/s", "deg/sec", "deg_s", "dps", "degrees/s"], DEGREE),
                (&["mrad/s"], 1e-3),
            ],
            Self::Plain => &[],
        }
    }
}
