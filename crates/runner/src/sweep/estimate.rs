//! A mean, with its confidence interval.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::report::json;

/// The mean of some replications.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    #[serde(serialize_with = "json::number")]
    pub mean: f64,
    /// Half the width of its 95% interval, by Student's t. One replication gives none.
    pub ci95: Option<f64>,
}

impl Estimate {
    pub(super) fn of(samples: &[f64]) -> Option<Self> {
        let count = samples.len() as f64;
        // Working from the first sample keeps equal samples exact.
        let first = *samples.first()?;
        let mean = first + samples.iter().map(|sample| sample - first).sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean) * (sample - mean)).sum();
        let ci95 = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|t| {
            // The last digits of the quantile depend on the platform's maths.
            let quantile = (t.inverse_cdf(0.975) * 1e4).round() / 1e4;
            quantile * (squares / (count - 1.0) / count).sqrt()
        });
        Some(Self { mean, ci95 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_students() {
        let estimate = Estimate::of(&[1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        assert_eq!(estimate, Estimate { mean: 3.0, ci95: Some(2.7764 * 0.5_f64.sqrt()) });
    }

    #[test]
    fn too_few_samples_give_less() {
        assert_eq!(Estimate::of(&[7.0]), Some(Estimate { mean: 7.0, ci95: None }));
        assert_eq!(Estimate::of(&[]), None);
    }
}
