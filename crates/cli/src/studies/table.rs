//! Tables that read well in a terminal and as Markdown.

/// The lines of a header and its rows, with every column but the first `labels` flush right.
pub fn lines(header: &[&str], rows: &[Vec<String>], labels: usize) -> Vec<String> {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .fold(header[column].chars().count(), usize::max)
    };
    let widths: Vec<usize> = (0..header.len()).map(width).collect();
    let line = |cells: Vec<&str>| {
        let padded = cells.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < labels {
                format!("| {cell:<width$} ")
            } else {
                format!("| {cell:>width$} ")
            }
        });
        padded.collect::<String>() + "|"
    };
    let rule =
        widths.iter().fold("|".to_owned(), |rule, width| rule + &"-".repeat(width + 2) + "|");
    let body = rows.iter().map(|row| line(row.iter().map(String::as_str).collect()));
    [line(header.to_vec()), rule].into_iter().chain(body).collect()
}
