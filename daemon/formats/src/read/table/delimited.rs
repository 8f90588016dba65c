//! CSV and its relatives: any common delimiter, encoding and line ending.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use packers::Invalid;

use super::number::DecimalMark;
use super::{Cell, Grid, Reading, header, week};
use crate::text::decode;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// The reader holds a word of memory for each cell of a line, even an empty one.
const MAX_LINE_BYTES: usize = 1 << 20;

pub(super) fn read(
    bytes: &[u8],
    reading: &Reading,
    encoding: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Grid, Invalid> {
    let text = decode(bytes, encoding, notes)?
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if let Some(index) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
        let cause = format!("is over the limit of {} MiB", MAX_LINE_BYTES >> 20);
        return Err(Invalid::new(format!("line {}", index + 1), cause));
    }
    // The right delimiter is the one that shows the most known headings.
    let headings = |delimiter: &u8| {
        parse(&text, *delimiter, header::SEARCHED_ROWS).map_or(0, |top| {
            match reading.options.columns.len() {
                0 => header::most_headings(&top, reading).max(week::headings(&top, reading)),
                given => top.rows.iter().map(|row| row.cells.len().min(given)).sum(),
            }
        })
    };
    let delimiter = DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(headings)
        .unwrap_or(b',');
    parse(&text, delimiter, usize::MAX)
}

pub(super) fn decode(
    bytes: &[u8],
    label: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, Invalid> {
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Invalid::new("--encoding", format!("`{label}` is not an encoding")))
    });
    let encoding = match (
        Encoding::for_bom(bytes),
        named.transpose()?.or(decode::utf16(bytes)),
    ) {
        (Some((known, _)), _) | (None, Some(known)) => known,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ if !looks_western(bytes) => {
            let cause = "is needed: the file is neither UTF-8 nor Western European; name its code page, or save it as UTF-8";
            return Err(Invalid::new("--encoding", cause));
        }
        _ => {
            notes.push(
                "the file is not UTF-8, so it is read as windows-1252; --encoding names another"
                    .into(),
            );
            WINDOWS_1252
        }
    };
    match encoding.decode(bytes) {
        (text, _, false) => Ok(text.into()),
        _ => Err(Invalid::new(
            "encoding",
            format!("the file is not valid {}", encoding.name()),
        )),
    }
}

/// Western text has its accents here and there, and none of UTF-8's pairs of bytes.
fn looks_western(bytes: &[u8]) -> bool {
    let mut accents = bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    accents.all(|run| run.len() < 4 && std::str::from_utf8(run).is_err())
}

fn parse(text: &str, delimiter: u8, most_rows: usize) -> Result<Grid, Invalid> {
    // Where commas part the cells, they cannot be the decimal mark without a fight.
    let implied_mark = (delimiter == b',').then_some(DecimalMark::Point);
    let mut grid = Grid::new("line", implied_mark);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while grid.rows.len() < most_rows
        && reader
            .read_record(&mut record)
            .map_err(|why| Invalid::new("CSV", why.to_string()))?
    {
        let (start, line) = record
            .position()
            .map_or((0, 0), |at| (at.byte() as usize, at.line()));
        let written = text
            .get(start..reader.position().byte() as usize)
            .unwrap_or_default();
        // The reader counts a record from the empty lines before it.
        let line = line + written.bytes().take_while(|&byte| byte == b'\n').count() as u64;
        if record.iter().any(|cell| cell.contains('\n')) && written.matches('"').count() % 2 == 1 {
            return Err(Invalid::new(
                format!("line {line}"),
                "opens a quotation mark that is never closed",
            ));
        }
        for (column, cell) in record.iter().enumerate() {
            // A space before the opening quote hides it from the reader.
            let spaced = cell
                .starts_with(' ')
                .then(|| cell.trim().strip_prefix('"')?.strip_suffix('"'))
                .flatten();
            grid.add(line, column, Cell::Text(spaced.unwrap_or(cell).into()))?;
        }
    }
    Ok(grid)
}
