//! Looking for the least of a noisy cost in the unit cube, by CMA-ES. It needs no gradient, which a crowd does not have.

use std::cell::RefCell;

use basin::{
    BoundedCmaEs, BoxBounds, ConstraintDescription, ConstraintSet, Constraints, CostFunction, DenseMatrix, Executor,
    PopulationProgress,
};

use crate::Error;

type Solver = BoundedCmaEs<Vec<f64>, DenseMatrix<f64>>;

/// The standard deviation of the first points round the middle of the cube.
const FIRST_SPREAD: f64 = 0.25;
/// The best of all points is the luckiest, so it must beat the generations' means by this factor.
const LUCK: f64 = 1.25;

/// Tries `trials` points, and returns which of them to take.
pub(super) fn explore(
    dimensions: usize,
    trials: usize,
    cost: impl FnMut(&[f64]) -> Result<f64, Error>,
) -> Result<usize, Error> {
    let (population, outcomes) = (Solver::default_lambda(dimensions), RefCell::default());
    let corners = [0.0, 1.0].map(|end| vec![end; dimensions]);
    let search = Search { corners, trials, cost: RefCell::new(cost), outcomes: &outcomes };
    let start = PopulationProgress::from_point(vec![0.5; dimensions]);
    // It ends when the cost refuses to go on, and the outcomes tell why.
    _ = Executor::new(search, Solver::new(1, FIRST_SPREAD), start).max_iter(trials as u64).run();
    let costs: Vec<f64> = outcomes.into_inner().into_iter().collect::<Result<_, _>>()?;
    // Each generation is followed by its mean.
    let doubted = |at: &usize| if at % (population + 1) == population { costs[*at] } else { LUCK * costs[*at] };
    (0..costs.len()).min_by(|a, b| doubted(a).total_cmp(&doubted(b))).ok_or_else(|| Error::new("nothing was tried"))
}

struct Search<'a, F> {
    corners: [Vec<f64>; 2],
    trials: usize,
    cost: RefCell<F>,
    outcomes: &'a RefCell<Vec<Result<f64, Error>>>,
}

impl<F> Constraints for Search<'_, F> {
    type Set = ConstraintSet<BoxBounds<Vec<f64>>>;

    fn constraints(&self) -> <Self::Set as ConstraintDescription>::Borrowed<'_> {
        ConstraintSet::new().with_bounds(BoxBounds::new(Some(&self.corners[0]), Some(&self.corners[1])))
    }
}

impl<F: FnMut(&[f64]) -> Result<f64, Error>> CostFunction for Search<'_, F> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = ();

    fn cost(&self, point: &Vec<f64>) -> Result<f64, ()> {
        if self.outcomes.borrow().len() >= self.trials {
            return Err(());
        }
        let outcome = self.cost.borrow_mut()(point);
        let cost = outcome.as_ref().copied().map_err(drop);
        self.outcomes.borrow_mut().push(outcome);
        cost
    }
}

#[cfg(test)]
mod tests {
    use passerby_core::Random;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(32) })]

        #[test]
        fn it_finds_where_curved_noisy_residuals_vanish(root in prop::collection::vec(0.0..1.0_f64, 1..=8)) {
            let (trials, mut random, mut tried) = (60 + 70 * root.len(), Random::new(1, 0, "noise"), Vec::new());
            let best = explore(root.len(), trials, |point| {
                tried.push(point.to_vec());
                let off = |axis: usize| point[axis % root.len()].exp() - root[axis % root.len()].exp();
                let residual = |axis| off(axis) + 0.3 * off(axis + 1) + f64::from(random.normal(0.0, 0.01));
                Ok((0..root.len()).map(residual).map(f64::abs).sum())
            });
            prop_assert_eq!(tried.len(), trials);
            prop_assert!(tried.iter().flatten().all(|at| (0.0..=1.0).contains(at)));
            prop_assert!(tried[best.unwrap()].iter().zip(&root).all(|(at, root)| (at - root).abs() < 0.05));
        }

        #[test]
        fn any_budget_is_kept(dimensions in 1_usize..6, trials in 1_usize..30) {
            let mut count = 0;
            let best = explore(dimensions, trials, |point| {
                count += 1;
                Ok(point[0])
            });
            prop_assert!(count == trials && best.unwrap() < trials);
        }

        #[test]
        fn an_error_ends_the_search(failing in 0_usize..20) {
            let mut count = 0;
            let best = explore(2, 30, |_| {
                count += 1;
                if count > failing { Err(Error::new("broken")) } else { Ok(1.0) }
            });
            prop_assert!(count == failing + 1 && best.unwrap_err().cause() == "broken");
        }
    }
}
