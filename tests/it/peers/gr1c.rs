//! The meaning of gr1c's format, traps included.

use super::{assert_refused, check, realizable, variables};

/// Whether `formula` holds for all values. A goal on inputs alone is met only then.
fn is_valid(formula: &str) -> bool {
    realizable(&format!("ENV: a b c n [0,5];\nSYSGOAL: []<>{formula};"))
}

#[test]
fn and_and_or_share_a_level_and_all_operators_group_left() {
    assert!(is_valid("(a | b & c) <-> ((a | b) & c)"));
    assert!(!is_valid("(a | b & c) <-> (a | (b & c))"));
    assert!(is_valid("(a & b | c & a | b) <-> ((((a & b) | c) & a) | b)"));
    assert!(is_valid("(a -> b -> c) <-> ((a -> b) -> c)"));
    assert!(is_valid("a -> b <-> !a | b"));
    assert!(is_valid("!n = 1 <-> n != 1"));
    assert!(is_valid("n <= 5 & n < 9 & !n > 5 & n != 7"));
}

#[test]
fn an_unprimed_rule_binds_the_source_of_a_step() {
    let spec = |more| format!("ENV: x;\nSYS: y;\nSYSINIT: y;\nSYSTRANS: [] !y;\n{more}");
    assert!(!realizable(&spec("")));
    assert!(realizable(&spec("ENVTRANS: [] !y;")));
}

#[test]
fn sections_add_up_in_any_order_but_an_empty_sysgoal_drops_the_goals() {
    assert!(!realizable("SYSGOAL: []<>x;\nSYSGOAL: []<>!y;\nENV: x;\nSYS: y;"));
    assert!(realizable("SYSGOAL: []<>x;\nSYSGOAL:;\nENV: x; # no last newline"));
    assert!(realizable("ENV: x;\nENVGOAL: []<>x;\nENVGOAL:;\nSYSGOAL: []<>x;"));
    assert_eq!(variables("SYS: a.b z [0,0];\nENV: n [0,5];"), ["n: 0..5", "a.b: bool", "z: 0..0"]);
}

#[test]
fn a_start_may_mix_the_sides_only_in_the_other_modes() {
    let spec = "ENV: x;\nSYS: y;\nSYSINIT: x <-> y;";
    assert_refused(spec, "SYSINIT may not mention the input `x`");
    assert!(check(spec, &["--init", "all"]).is_realizable());
}

#[test]
fn faults_are_named() {
    for (section, cause) in [
        ("SYSGOAL: <>y;", "reachability"),
        ("SYSGOAL: []<>y';", "SYSGOAL may not use the next value"),
        ("SYSGOAL: []y;", "must start with `[]<>`"),
        ("SYSTRANS: y;", "must start with `[]`"),
        ("ENVTRANS: []y';", "next value of the output `y`"),
        ("ENVINIT: y;", "may not mention the output `y`"),
        ("SYSINIT: y;\nSYSINIT: !y;", "already a SYSINIT"),
        ("SYSINIT: y = 1;", "is a Boolean"),
        ("SYSINIT: count;", "is an integer"),
        ("SYSINIT: cuont = 1;", "did you mean `count`"),
        ("SYSINIT: y && y;", "expected"),
        ("SYSINIT: count = 99999999999999999999;", "supported integers"),
        ("SYS: m [1,3];", "must start at 0"),
        ("ENV: y;", "declared twice"),
    ] {
        assert_refused(&format!("ENV: x;\nSYS: y count [0,3];\n{section}"), cause);
    }
    assert_refused("ENV:;\nSYS:;", "no variable");
    check("SYS: y;", &["-D", "N=1"]).assert_fails(2, "-D N");
}
