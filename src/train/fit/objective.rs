//! A smooth nDCG of linear scores (ApproxNDCG), and the parameters that make it greatest.

use super::parameters::Parameters;

/// How far apart two scores must be for their order to be fairly sure, as a share of the mean score.
/// The first is smooth enough to forget where the search began, and the last is close to nDCG itself.
const TEMPERATURES: [f32; 3] = [0.04, 0.02, 0.01];
const ITERATIONS: usize = 30;
/// What it costs in nDCG to lie a factor of e from the prior.
const PENALTY: f64 = 2e-4;
/// The slopes are trusted no further.
const MAX_STEP: f64 = 0.7;

/// The best documents of one query.
pub struct Example {
    pub weight: f64,
    /// The place of the right one.
    pub right: usize,
    pub scores: Vec<f32>,
    /// For each document, by each parameter.
    pub slopes: Vec<f32>,
}

/// The best parameters, by slopes that were measured `around` others.
pub fn solve(examples: &[&Example], around: &Parameters) -> Parameters {
    let prior = Parameters::prior().values;
    let total: f64 = examples.iter().map(|it| it.weight).sum();
    let mut steps = vec![0.0; prior.len()];
    for temperature in TEMPERATURES {
        let loss = |steps: &[f64], gradient: &mut [f64]| {
            let (narrow, mut loss) = (Vec::from_iter(steps.iter().map(|&it| it as f32)), 0.0);
            for i in 0..steps.len() {
                let distance = around.values[i] + steps[i] - prior[i];
                loss += total * PENALTY * distance * distance;
                gradient[i] = 2.0 * total * PENALTY * distance;
            }
            Ok(examples.iter().fold(loss, |sum, it| sum + it.loss(&narrow, temperature, gradient)))
        };
        // A line search that finds nothing better ends in an error, and leaves the best point.
        _ = liblbfgs::lbfgs().with_max_iterations(ITERATIONS).minimize(&mut steps, loss, |_| false);
    }
    let steps = steps.into_iter().map(|step| step.clamp(-MAX_STEP, MAX_STEP)).enumerate();
    steps.fold(around.clone(), |fitted, (i, step)| fitted.moved(i, step))
}

impl Example {
    /// Minus the weighted gain of the right document. It adds to `gradient`.
    fn loss(&self, steps: &[f32], temperature: f32, gradient: &mut [f64]) -> f64 {
        let slopes = || self.slopes.chunks(steps.len());
        let scores = Vec::from_iter(self.scores.iter().zip(slopes()).map(|(score, slopes)| {
            score + slopes.iter().zip(steps).map(|(slope, step)| slope * step).sum::<f32>()
        }));
        // Against the mean, so that scaling all scores changes nothing.
        let sum = scores.iter().sum::<f32>().max(0.05 * self.scores.iter().sum::<f32>());
        let unit = (temperature * sum / scores.len() as f32).max(f32::MIN_POSITIVE);
        let leads = Vec::from_iter(scores.iter().map(|it| (it - scores[self.right]) / unit));
        let mut above = Vec::from_iter(leads.iter().map(|lead| 1.0 / (1.0 + (-lead).exp())));
        above[self.right] = 0.0;
        let place = 2.0 + above.iter().sum::<f32>();
        let loss = -self.weight as f32 / place.log2();

        let by_place = -loss / (place * place.ln());
        let by_leads = Vec::from_iter(above.iter().map(|p| by_place * p * (1.0 - p)));
        let by_sum = -by_leads.iter().zip(&leads).map(|(by, lead)| by * lead).sum::<f32>() / sum;
        for (i, slopes) in slopes().enumerate() {
            let by_own = if i == self.right { -by_leads.iter().sum::<f32>() } else { by_leads[i] };
            let by_score = by_own / unit + by_sum;
            gradient
                .iter_mut()
                .zip(slopes)
                .for_each(|(it, slope)| *it += f64::from(by_score * slope));
        }
        loss.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_that_of_the_loss() {
        let (scores, slopes) = (vec![1.0, 1.1, 0.9], vec![0.5, 0.1, 0.2, 0.3, 0.0, 0.7]);
        let (example, mut gradient) = (Example { weight: 2.0, right: 0, scores, slopes }, [0.0; 2]);
        let loss = example.loss(&[0.1, 0.2], 0.1, &mut gradient);
        for (moved, slope) in [[0.101, 0.2], [0.1, 0.201]].iter().zip(gradient) {
            let measured = (example.loss(moved, 0.1, &mut [0.0; 2]) - loss) / 0.001;
            assert!((measured / slope - 1.0).abs() < 0.02, "{measured} and {slope}");
        }
    }

    #[test]
    fn a_fit_raises_what_helps_lowers_what_harms_and_leaves_the_rest() {
        let prior = Parameters::prior();
        let mut slopes = vec![0.0; 2 * prior.values.len()];
        (slopes[0], slopes[prior.values.len() + 1]) = (0.3, 0.3);
        let example = Example { weight: 1.0, right: 0, scores: vec![1.0, 1.05], slopes };
        let fitted = solve(&[&example], &prior).values;
        assert!(fitted[0] > prior.values[0] + 0.1 && fitted[1] < prior.values[1] - 0.1);
        assert_eq!(fitted[2..], prior.values[2..]);
    }
}
