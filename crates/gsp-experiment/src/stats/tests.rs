//! The expected figures are those of SciPy 1.17.1 with its default options.

use super::*;

/// In Python: `[(i * i * factor + i * 7) % modulus - shift for i in range(count)]`.
/// A small modulus gives ties and zeros.
fn sample(count: u32, factor: u32, modulus: u32, shift: f64) -> Vec<f64> {
    (0..count).map(|i| f64::from((i * i * factor + i * 7) % modulus) - shift).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-8 * expected.abs(), "{found} is not {expected}");
}

#[test]
fn summaries_match_scipy() {
    for (values, std_dev, quartile, (low, high)) in [
        (sample(2, 31, 1009, 0.0), 2.6870057685e+01, 9.5, (-2.2241788999e+02, 2.6041788999e+02)),
        (sample(10, 3, 11, 0.0), 3.8137179293e+00, 4.0, (3.1718305418e+00, 8.6281694582e+00)),
        (sample(520, 31, 1009, 0.0), 2.9646903649e+02, 213.0, (4.5650889252e+02, 5.0759110748e+02)),
    ] {
        let summary = Summary::of(values).unwrap();
        let interval = summary.confidence_interval(0.95).unwrap();
        assert_close(summary.std_dev().unwrap(), std_dev);
        assert_close(summary.quantile(0.25), quartile);
        assert_close(interval.0, low);
        assert_close(interval.1, high);
    }
}

#[test]
fn wilcoxon_matches_scipy() {
    for (differences, p, effect) in [
        (sample(9, 31, 1009, 300.0), 7.4218750000e-01, -0.1666666667),
        (sample(50, 31, 100003, 9000.0), 7.8612007837e-05, 0.6172549020),
        (sample(51, 31, 100003, 9000.0), 8.5839622665e-05, 0.6319758673),
        (sample(13, 3, 11, 4.0), 1.2207031250e-01, 0.5454545455),
        (sample(14, 3, 11, 4.0), 1.0775605352e-01, 0.5454545455),
        (sample(52, 5, 13, 5.0), 9.8042720519e-02, 0.2626995646),
        (sample(120, 5, 13, 1.0), 3.2226171838e-16, 0.9276603845),
    ] {
        assert_close(wilcoxon(&differences).p, p);
        assert_close(wilcoxon(&differences).effect, effect);
    }
}

#[test]
fn mann_whitney_matches_scipy() {
    for (first, second, p, effect) in [
        (sample(5, 31, 1009, 0.0), sample(7, 17, 997, 150.5), 4.3181818182e-01, 0.3142857143),
        (sample(8, 31, 10007, 0.0), sample(30, 17, 9973, 400.5), 5.4234531963e-02, -0.4500000000),
        (sample(9, 31, 1009, 0.0), sample(9, 17, 997, 150.5), 2.5099827044e-01, 0.3333333333),
        (sample(5, 3, 11, 0.0), sample(6, 5, 13, 2.0), 3.0861252475e-01, 0.4000000000),
        (sample(10, 3, 5, 0.0), sample(10, 5, 13, -1.0), 3.8577025700e-03, -0.7600000000),
    ] {
        assert_close(mann_whitney(&first, &second).p, p);
        assert_close(mann_whitney(&second, &first).p, p);
        assert_close(mann_whitney(&first, &second).effect, effect);
    }
}

#[test]
fn friedman_matches_scipy() {
    for (values, treatments, statistic, p, first_rank) in [
        (sample(24, 31, 1009, 0.0), 3, 1.7500000000e+00, 4.1686201968e-01, 1.7500000000),
        (sample(44, 3, 5, 0.0), 4, 2.7835051546e-01, 9.6404737542e-01, 2.4090909091),
        (sample(312, 5, 18, 0.0), 6, 1.9242049470e+02, 1.1867780951e-39, 2.6442307692),
    ] {
        let test = friedman(&values.chunks(treatments).collect::<Vec<_>>()).unwrap();
        assert_close(test.statistic, statistic);
        assert_close(test.p, p);
        assert_close(test.mean_ranks[0], first_rank);
    }
}

#[test]
fn holm_steps_down_and_never_falls() {
    let adjusted = holm(&[0.04, 0.01, 0.6, 0.011, 0.7]);
    for (found, expected) in adjusted.into_iter().zip([0.12, 0.05, 1.0, 0.05, 1.0]) {
        assert_close(found, expected);
    }
}

#[test]
fn data_that_show_nothing_prove_nothing() {
    assert_eq!(Summary::of([]), None);
    assert_eq!(Summary::of([3.0]).unwrap().confidence_interval(0.95), None);
    assert_eq!(Summary::of([0.1; 7]).unwrap().confidence_interval(0.95), Some((0.1, 0.1)));
    assert_eq!(wilcoxon(&[0.0; 20]).p, 1.0);
    assert_eq!(mann_whitney(&[1.0; 4], &[1.0; 5]).p, 1.0);
    assert_eq!(mann_whitney(&[], &[1.0]).p, 1.0);
    assert_eq!(friedman(&[[1.0; 3]; 4]).unwrap().p, 1.0);
    assert_eq!(friedman(&[vec![1.0, 2.0], vec![1.0]]), None);
}
