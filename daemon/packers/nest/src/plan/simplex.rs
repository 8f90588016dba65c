//! The linear program that chooses how often to cut each pattern, by the revised simplex method.

const EPSILON: f64 = 1e-9;
/// The pivots after which it stops, for each row.
const PIVOTS_A_ROW: usize = 30;

/// Its cost, and its entries by row.
pub(super) type Column = (f64, Vec<(usize, f64)>);

pub(super) struct Optimum {
    /// The columns in use, and how much of each.
    pub(super) amounts: Vec<(usize, f64)>,
    /// What one more on each row's right side would cost.
    pub(super) prices: Vec<f64>,
    pub(super) cost: f64,
}

/// The cheapest amounts of the columns that sum to `sides`, none of which is negative. The first
/// columns must be those of the identity, and are where it starts.
pub(super) fn solve(columns: &[Column], sides: &[f64]) -> Optimum {
    let rows = sides.len();
    let (mut basis, mut amounts): (Vec<usize>, _) = ((0..rows).collect(), sides.to_vec());
    let unit = |row: usize| (0..rows).map(|at| f64::from(at == row)).collect();
    let mut inverse: Vec<Vec<f64>> = (0..rows).map(unit).collect();
    let mut prices: Vec<f64> = columns[..rows].iter().map(|column| column.0).collect();
    for _ in 0..PIVOTS_A_ROW * rows {
        let times = |vector: &[f64], column: &Column| {
            column
                .1
                .iter()
                .map(|&(row, entry)| vector[row] * entry)
                .sum::<f64>()
        };
        let reduced = columns
            .iter()
            .map(|column| column.0 - times(&prices, column))
            .enumerate();
        let best = reduced.min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((entering, saving)) = best.filter(|best| best.1 < -100.0 * EPSILON) else {
            break;
        };
        let direction: Vec<f64> = inverse
            .iter()
            .map(|row| times(row, &columns[entering]))
            .collect();
        // Of rows that tie, the one with the largest pivot, which keeps rounding small.
        let ratio = |row: usize| (amounts[row].max(0.0) + EPSILON) / direction[row];
        let limiting = (0..rows).filter(|&row| direction[row] > 100.0 * EPSILON);
        let Some(leaving) = limiting.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) else {
            break;
        };
        let pivot: Vec<f64> = inverse[leaving]
            .iter()
            .map(|entry| entry / direction[leaving])
            .collect();
        let step = amounts[leaving].max(0.0) / direction[leaving];
        for row in (0..rows).filter(|&row| direction[row] != 0.0) {
            amounts[row] -= step * direction[row];
            (inverse[row].iter_mut().zip(&pivot))
                .for_each(|(entry, pivot)| *entry -= direction[row] * pivot);
        }
        (prices.iter_mut().zip(&pivot)).for_each(|(price, pivot)| *price += saving * pivot);
        (basis[leaving], amounts[leaving], inverse[leaving]) = (entering, step, pivot);
    }
    let amounts: Vec<_> = basis.into_iter().zip(amounts).collect();
    Optimum {
        cost: amounts
            .iter()
            .map(|&(column, amount)| columns[column].0 * amount)
            .sum(),
        amounts,
        prices,
    }
}
