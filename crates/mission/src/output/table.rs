//! Writing a long table into an output folder.

use std::io::Write;

use rayon::prelude::*;

use super::OutputFolder;
use crate::Result;
use crate::text::print::Rows;

/// Rows are printed in blocks of this many, a few blocks at a time, so that memory stays small.
const BLOCK: usize = 2048;
const BLOCKS_AT_ONCE: usize = 8;

/// Writes a table, printing on all cores. Its cells are separated as its header's are.
pub fn write_rows<T: Sync>(
    folder: &OutputFolder,
    name: &str,
    header: &str,
    items: &[T],
    print: impl Fn(&mut Rows, &T) + Sync,
) -> Result<()> {
    let separator = if header.contains(',') { b',' } else { b' ' };
    let print_block = |block: &[T]| {
        let mut rows = Rows::new(separator);
        block.iter().for_each(|item| print(&mut rows, item));
        rows
    };
    folder.write_with(name, |file| {
        file.write_all(format!("{header}\n").as_bytes())?;
        items.chunks(BLOCK * BLOCKS_AT_ONCE).try_for_each(|batch| {
            let blocks: Vec<Rows> = batch.par_chunks(BLOCK).map(print_block).collect();
            blocks.iter().try_for_each(|rows| file.write_all(rows.bytes()))
        })
    })
}
