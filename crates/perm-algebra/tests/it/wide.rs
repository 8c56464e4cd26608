use perm_algebra::*;
use proptest::prelude::*;

fn wide(limit: i64) -> impl Strategy<Value = WideFloat> {
    (-2.0..2.0, -limit..limit).prop_map(|(mantissa, exponent)| WideFloat::new(mantissa, exponent))
}

fn rounded(value: BigRational) -> WideFloat {
    WideFloat::from_ratio(value.numer(), value.denom())
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn arithmetic_is_correctly_rounded(a in wide(80), b in wide(80), shift in -1500..1500_i64) {
        let (a, b) = (a.scale(shift), b.scale(shift));
        let (x, y) = (a.to_rational().unwrap(), b.to_rational().unwrap());
        prop_assert_eq!(a + b, rounded(&x + &y));
        prop_assert_eq!(a * b, rounded(&x * &y));
        prop_assert_eq!(a / b, rounded(&x / &y));
        prop_assert_eq!(a < b, x < y);
    }

    #[test]
    fn printing_round_trips(value in prop_oneof![wide(1200), wide(100_000), wide(1 << 59)]) {
        prop_assert_eq!(value.to_string().parse(), Ok(value));
    }

    #[test]
    fn parsing_is_correctly_rounded(digits: u64, exponent in -900..900) {
        let exact = BigRational::from(BigInt::from(digits)) * Rationals.natural(10).pow(exponent);
        prop_assert_eq!(format!("-{digits}.0e{exponent}").parse(), Ok(-rounded(exact)));
    }
}

#[test]
fn range_is_checked() {
    let tiny: WideFloat = "2.5e-1149".parse().unwrap();
    assert_eq!(format!("{tiny} {tiny:.2}"), "2.5e-1149 2.50e-1149");
    assert_eq!(
        format!("{:.1}", "9.99e999".parse::<WideFloat>().unwrap()),
        "1.0e1000"
    );
    assert!(tiny.to_f64().is_err() && (WideFloat::ONE / tiny).to_f64().is_err());
    assert_eq!(WideFloat::from(5e-324).to_f64(), Ok(5e-324));
    assert!(!Reals.pow(&tiny, u64::MAX).is_finite());
    for text in ["nan", "inf", "1e", "", "1e99999999999999999999"] {
        assert!(text.parse::<WideFloat>().is_err(), "{text}");
    }
    assert!(
        WideComplex::new(WideFloat::ONE, tiny)
            .to_complex64()
            .is_ok()
    );
    assert!(
        WideComplex::new(WideFloat::ZERO, tiny)
            .to_complex64()
            .is_err()
    );
}
