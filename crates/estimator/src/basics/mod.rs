//! The values that every other part speaks of: times, poses, bounds, the world and the results.

mod baseline;
mod bound;
mod electric;
mod frames;
mod motion;
mod options;
mod origin;
mod pose;
mod rejection;
mod solution;
mod stamp;
mod world;
mod zone;

pub use self::baseline::*;
pub use self::bound::*;
pub use self::electric::*;
pub use self::frames::*;
pub(crate) use self::motion::*;
pub use self::options::*;
pub use self::origin::*;
pub use self::pose::*;
pub use self::rejection::*;
pub use self::solution::*;
pub use self::stamp::*;
pub use self::world::*;
pub use self::zone::*;
