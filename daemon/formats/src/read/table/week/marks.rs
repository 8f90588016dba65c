//! A list with a column for each day, which holds a mark or the programme's times on that day.

use packers::Invalid;

use super::super::{Cell, Grid, Reading, Row, title, words};
use super::{DayRow, is_time};

pub(super) fn as_list(mut grid: Grid, days: &DayRow, reading: &Reading) -> Result<Grid, Invalid> {
    let rows = grid.rows.split_off(days.index);
    let titles = title::of_row(&rows[0], reading.layout);
    let columns = reading
        .layout
        .columns
        .iter()
        .filter(|column| column.field == "start");
    let has_start =
        (titles.iter()).any(|own| columns.clone().any(|column| column.is_named(&own.name)));
    // The first two of the days' columns take the days and the times.
    let [of_days, of_times] = [days.days[0].0, days.days[1].0];
    let with = |row: &Row, days_text: &str, time: Option<Cell>| {
        let is_kept = |own: &&(usize, Cell)| days.days.iter().all(|day| day.0 != own.0);
        let mut cells: Vec<_> = row.cells.iter().filter(is_kept).cloned().collect();
        cells.extend((!days_text.is_empty()).then(|| (of_days, Cell::Text(days_text.into()))));
        cells.extend(time.map(|time| (of_times, time)));
        cells.sort_by_key(|own| own.0);
        (!cells.is_empty()).then_some(Row {
            number: row.number,
            cells,
        })
    };
    let heading = (!has_start).then(|| Cell::Text("start".into()));
    let mut list = Vec::from_iter(with(&rows[0], "days", heading));
    for row in rows[1..].iter().filter(|row| row.cells != rows[0].cells) {
        let (mut marked, before) = (Vec::new(), list.len());
        for (cell, day) in days
            .days
            .iter()
            .filter_map(|(at, day)| Some((row.cell(*at)?, day)))
        {
            match words::flag(&cell.text()) {
                Ok(is_on) => marked.extend(is_on.then_some(&**day)),
                Err(_) if ["-", "–", "—"].contains(&&*cell.text()) => {}
                Err(_) if ["•", "●", "*"].contains(&&*cell.text()) => marked.push(day),
                Err(_) if is_time(cell) && !has_start => {
                    list.extend(with(row, day, Some(cell.clone())))
                }
                Err(_) => {
                    let or_times = if has_start {
                        ""
                    } else {
                        ", or times such as 6:00-9:00"
                    };
                    let cause = format!("`{:.80}` must be a mark such as x{or_times}", cell.text());
                    return Err(Invalid::new(format!("{}, {day}", grid.place(row)), cause));
                }
            }
        }
        if !marked.is_empty() || list.len() == before {
            list.extend(with(row, &marked.join(", "), None));
        }
    }
    grid.rows = list;
    Ok(grid)
}
