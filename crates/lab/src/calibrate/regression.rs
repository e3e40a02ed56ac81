/// The `x` with the least weighted sum of `(row · x - value)²`, plus `ridge x²` on each axis. Ridges must be positive.
pub(super) fn least_squares(rows: &[Vec<f64>], values: &[f64], weights: &[f64], ridge: &[f64]) -> Vec<f64> {
    let size = ridge.len();
    // The normal equations, each with its right-hand side at its end.
    let mut equations = vec![vec![0.0; size + 1]; size];
    for (axis, equation) in equations.iter_mut().enumerate() {
        equation[axis] = ridge[axis];
        for ((row, value), weight) in rows.iter().zip(values).zip(weights) {
            equation
                .iter_mut()
                .zip(row.iter().chain([value]))
                .for_each(|(sum, term)| *sum += weight * row[axis] * term);
        }
    }
    // They are positive definite, so elimination needs no pivoting.
    for axis in 0..size {
        let pivot: Vec<f64> = equations[axis].iter().map(|term| term / equations[axis][axis]).collect();
        for equation in &mut equations {
            let factor = equation[axis];
            equation.iter_mut().zip(&pivot).for_each(|(term, pivot)| *term -= factor * pivot);
        }
        equations[axis] = pivot;
    }
    equations.iter().map(|equation| equation[size]).collect()
}
