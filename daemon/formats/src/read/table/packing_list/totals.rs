//! Rows of totals, which show whether the list was read as it was meant.

use packers::Invalid;

use super::{count, rounded};
use crate::read::table::header::Header;
use crate::read::table::quantities::Quantities;
use crate::read::table::{Row, Table};

/// Lists round their masses, so a sum may be off by this share.
pub(super) const ROUNDING: f64 = 0.01;

pub(in crate::read::table) struct Total {
    place: String,
    /// How many items stand above it.
    after: usize,
    count: Option<f64>,
    pub(super) mass: Option<f64>,
    pub(super) line_mass: Option<f64>,
}

impl Total {
    pub(in crate::read::table) fn read(
        row: &Row,
        place: String,
        after: usize,
        header: &Header,
        quantities: &Quantities,
    ) -> Self {
        let [count, mass, line_mass] = ["count", "mass", "line_mass"].map(|field| {
            let heading = header.heading(field)?;
            quantities
                .read(row.cell(heading.title.position)?, heading)
                .ok()?
                .pop()
        });
        Self {
            place,
            after,
            count,
            mass,
            line_mass,
        }
    }
}

/// The first total that is the sum neither of all `amounts` above it nor of those since an earlier total.
pub(super) fn first_unmet(
    totals: &[Total],
    figure: fn(&Total) -> Option<f64>,
    amounts: &[f64],
    share: f64,
) -> Option<Invalid> {
    /// Subtotals are nested no deeper than this many rows of totals back.
    const EARLIER: usize = 256;
    let mut sums = vec![0.0];
    sums.extend(amounts.iter().scan(0.0, |sum, amount| {
        *sum += amount;
        Some(*sum)
    }));
    totals.iter().enumerate().find_map(|(index, total)| {
        // A total may also stand above its list.
        let (stated, end) = (
            figure(total)?,
            if total.after == 0 {
                amounts.len()
            } else {
                total.after
            },
        );
        let mut starts = totals[..index]
            .iter()
            .rev()
            .take(EARLIER)
            .map(|earlier| earlier.after)
            .chain([0]);
        let is_met = starts.any(|start| (sums[end] - sums[start] - stated).abs() <= share * stated);
        let cause = || {
            format!(
                "has a total of {stated}, but the rows add up to {}",
                rounded(sums[end])
            )
        };
        (!is_met).then(|| Invalid::new(&*total.place, cause()))
    })
}

pub(super) fn check_counts(table: &Table, totals: &[Total]) -> Result<(), Invalid> {
    let counts: Vec<f64> = table.items.iter().map(count).collect();
    first_unmet(totals, |total| total.count, &counts, 0.0).map_or(Ok(()), Err)
}
