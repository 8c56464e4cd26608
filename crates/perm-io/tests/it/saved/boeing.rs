use perm_io::ErrorKind;

use super::{REAL, check_fault, check_variables, fixture, notes, shown};

/// A 2x2 matrix with the entries (1, 1), (2, 1) and (2, 2).
fn lower(kind: &str, format: &str, values: &str) -> String {
    format!("title\n3 1 1 1\n{kind} 2 2 3 0\n(3I2) (3I2) {format}\n 1 3 4\n 1 2 2\n{values}\n")
}

#[test]
fn files_of_scipy_rbio_and_fortran() {
    let tiny = format!("1 0 2; 0 -3/1{} 9/2", "0".repeat(100));
    let narrow = format!("1 -38725919148493183/1{}; 3 4", "0".repeat(137));
    for (name, expected) in [
        ("harwell-boeing.rua", "1 2 0; 0 3 4; 5 0 6"),
        ("scipy.rua", &narrow),
        ("fortran-touching.rua", REAL),
        ("fortran-fixed.rra", REAL),
        ("fortran-scaled.rra", &tiny),
        ("rbio-rectangular.rb", REAL),
        ("rbio-symmetric.rb", "1 2; 2 0"),
        ("rbio-skew.rb", "0 3/2; -3/2 0"),
        ("rbio-hermitian.rb", "1 2+1i; 2-1i 0"),
        ("rbio-pattern.rb", "1 1; 1 0"),
    ] {
        check_variables(name, &[("", expected)]);
    }
}

#[test]
fn ways_to_lay_out_values() {
    for (format, values) in [
        ("(3E9.2)", " 0.10E 01-0.20E 01 0.30E 01"),
        ("(1P3D9.2)", " 1.00D+00-2.00D+00 3.00D+00"),
        ("( 2x, 3es9.1e3 )", "   1.0E+000-2.0E+000 3.0E+000"),
        ("(3(F4.0,1X))", "  1.  -2.   3."),
        ("(G12.4)", "1.000\n-2.000\n3.000"),
        ("(3E20.12)", "1.0 -2.0\n3.0"),
        ("(3I2)", " 1-2 3"),
    ] {
        let file = lower("RUA", format, values);
        assert_eq!(shown(&file, "").as_deref(), Ok("1 0; -2 3"), "{format}");
        assert_eq!(shown(file.replace("title", ""), ""), shown(&file, ""));
    }
}

#[test]
fn what_is_skipped_or_odd_is_noted() {
    assert_eq!(
        notes(fixture("fortran-scaled.rra"), ""),
        ["line 12: skipped the right-hand sides"]
    );
    let skew = lower("IZA", "(3I2)", " 1 2 0");
    assert_eq!(shown(&skew, "").as_deref(), Ok("1 -2; 2 0"));
    assert!(notes(skew, "")[0].contains("the diagonal breaks"));
}

#[test]
fn fields_are_read_by_column_and_what_follows_them_is_noted() {
    for (format, values, rest) in [
        ("(4F4.1)", " 1.0-2.0 3.0 4.0", "`4.0`"),
        ("(2F4.1)", " 1.0-2.0\n 3.0-2.0", "`-2.0`"),
        ("(3F4.1)", " 1.0-2.0 3.0   CARD0007", "`CARD0007`"),
        ("(2I2)", " 1-2\n 311", "`11`"),
        (
            "(4D9.2)",
            " 0.10D 01-0.20D 01 0.30D 01 0.40D 01",
            "`0.40D 01`",
        ),
    ] {
        let file = lower("RUA", format, values);
        assert_eq!(shown(&file, "").as_deref(), Ok("1 0; -2 3"), "{values}");
        assert!(notes(&file, "")[0].ends_with(rest), "{values}");
    }
    // These are not stale fields, but numbers that do not keep to their format.
    for (format, values, expected) in [
        ("(3I2)", "10 2 13", "10 0; 2 13"),
        ("(3I2)", "10 11 12", "10 0; 11 12"),
        ("(2F4.1)", " 1.0-2.0\n 3.0E+01", "1 0; -2 30"),
        ("(3D9.2)", "-0.10D 01-0.20D+01-0.30D 01", "-1 0; -2 -3"),
        ("(3D9.2)", " 0.10D 01-0.20D+01 0.30D+01", "1 0; -2 3"),
    ] {
        let found = shown(lower("RUA", format, values), "");
        assert_eq!(found.as_deref(), Ok(expected), "{values}");
    }
}

#[test]
fn right_hand_sides_may_be_shorter_than_declared() {
    let file = lower("RUA", "(3I2)\nF 1 0", " 1 2 3\n 7 8").replace("3 1 1 1", "8 1 1 1 5");
    assert_eq!(shown(&file, "").as_deref(), Ok("1 0; 2 3"));
    assert!(notes(&file, "")[0].ends_with("have 1 of their 5 lines"));
}

#[test]
fn keys_choose_among_several_matrices() {
    let file = ["fortran-scaled.rra", "rbio-skew.rb", "fortran-fixed.rra"]
        .map(fixture)
        .concat();
    check_fault(&file, "", "holds `scale` (2x3), `key` (2x2), `fixed` (2x3)");
    assert_eq!(shown(&file, "key").as_deref(), Ok("0 3/2; -3/2 0"));
    assert_eq!(shown(&file, "fixed").as_deref(), Ok(REAL));
}

#[test]
fn faults_are_named() {
    let sound = lower("RSA", "(3F4.1)", " 1.0 2.0 3.0");
    for (from, to, expected) in [
        ("RSA", "RSE", "line 3: the type `RSE` is elemental"),
        ("RSA", "QSA", "has its values in another file"),
        ("RSA", "RXA", "is not one of"),
        (
            "RSA",
            "PSA",
            "line 7: unexpected `1.0 2.0 3.0` after the matrix",
        ),
        ("RSA", "CSA", "with 3 of its values missing"),
        ("RSA 2 2", "RSA 3 2", "cannot have a symmetry"),
        (
            "3F4.1",
            "3A4",
            "line 4: the Fortran format `(3A4)` is not read",
        ),
        (" (3F4.1)", "", "a Fortran format is missing"),
        ("3F4.1", "1P3G4.1", "`1.0` lacks its exponent"),
        ("2.0", " 20", "line 7: `20` lacks its point"),
        ("2.0", "NaN", "row 2, column 1: the entry is NaN"),
        ("3.0", "3 .0 4.0", "line 7: expected 3 values"),
        (" 1 3 4", " 0 2 3", "line 5: the first pointer is 0"),
        (" 1 3 4", " 1 3 3", "account for 2 entries"),
        (" 1 2 2", " 1 3 2", "line 6: the row 3 is outside"),
        (" 1 2 2", " 1 2 1", "both sides of the diagonal"),
    ] {
        check_fault(sound.replace(from, to), "", expected);
    }
    for size in ["2000000000 2000000000 3", "2 2 4000000000"] {
        let error = shown(sound.replace("2 2 3", size), "").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
