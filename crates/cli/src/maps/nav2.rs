//! The map format of Nav2's map server: a greyscale image and a YAML file that places it.
//!
//! The server takes `1 - grey / 255` as a cell's occupancy. Above `occupied_thresh` the cell is
//! occupied, below `free_thresh` it is free, and between them it is unknown.

use estimator::mapping::Raster;

pub const IMAGE: &str = "map.pgm";

pub fn description(raster: &Raster) -> String {
    let Raster { origin: [x, y], resolution, .. } = raster;
    // Grey 205 has an occupancy of 0.19608, which the common threshold of 0.25 would read as free.
    format!(
        "image: {IMAGE}\nmode: trinary\nresolution: {resolution:?}\norigin: [{x:?}, {y:?}, 0.0]\n\
         negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.1\n"
    )
}

/// A binary PGM. Its first row is the one with the greatest y.
pub fn image(raster: &Raster) -> Vec<u8> {
    let grey = |&cell: &i8| match cell {
        Raster::CLEAR => 254,
        Raster::MARKED => 0,
        _ => 205,
    };
    let mut bytes = format!("P5\n{} {}\n255\n", raster.width, raster.height).into_bytes();
    bytes.extend(raster.cells.chunks(raster.width).rev().flatten().map(grey));
    bytes
}
