//! The meaning of Slugs' two formats, traps included.

use super::{assert_refused, check, realizable, variables};

/// Whether the line `formula` holds for all values.
fn is_valid(formula: &str) -> bool {
    realizable(&format!("[INPUT]\na\nb\nc\nn: 2...6\nm: 0...3\nz: 4...4\n[SYS_TRANS]\n{formula}"))
}

#[test]
fn infix_operators_group_left_and_prefixes_take_a_whole_comparison() {
    for formula in [
        "(a -> b -> c) <-> ((a -> b) -> c)",
        "(a | b & c) <--> (a || [b && c])",
        "(a /\\ b \\/ c --> a) < - > (((a & b) | c) -> a)",
        "!n = 3 <-> n != 3",
        "~~a <-> a",
        "X n + 1 > m <-> n' + 1 > m'",
        "() (a & b) <-> next a & X b",
        "n >= 2 & n <= 6 & z = 4 & z' = 4",
        "n = 6 -> !(n' = n + 1)",
        "n@1 <-> n = 4 | n = 5",
        "n = 6 & m = 1 -> m LEASTSIGNIFICANTBITOVERWRITES n = 5",
    ] {
        assert!(is_valid(formula), "{formula}");
    }
    assert!(!is_valid("(a -> b -> c) <-> (a -> (b -> c))"));
}

#[test]
fn prefix_lines_mix_with_infix_ones() {
    assert!(is_valid("| ! a a\n! & m@0.0.3' ! m@0.0.3'\n1\nTRUE"));
    assert!(is_valid("$ 3 a ! ? 0 | $ 2 ! a ! ? 0 ? 1"));
    assert!(!is_valid("$ 3 a ! ? 0 | $ 2 ! a ? 0 ? 1"));
}

#[test]
fn what_slugs_does_not_translate_is_refused_by_name() {
    for (line, cause) in [
        ("n - 1 = 0", "support `-`"),
        ("n * 2 = 0", "support `*`"),
        ("a ^ a", "support `^`"),
        ("n == 1", "support `==`"),
        ("G a", "support `G`"),
        ("a U a", "support `U`"),
        ("a -> <> a", "support `<>`"),
        ("[] a", "must be a header"),
        ("a = a", "compare Booleans with `<->`"),
        ("X X a", "nested"),
        ("X a'", "both primed and under `next`"),
        ("a # why", "a line of its own"),
        ("n = 1 = 1", "do not chain"),
        ("[ENV_TRANS]\nn' = 1", "next value of the output `n`"),
        ("[SYS_INIT]\nX a", "[SYS_INIT] may not use the next value"),
        ("[UNOBSERVABLE_INPUT]\nu", "`[UNOBSERVABLE_INPUT]` belongs to a Slugs plugin"),
        ("[OUTPUT]\nk: 3...1", "empty"),
        ("[OUTPUT]\nn", "declared twice"),
    ] {
        assert_refused(&format!("[INPUT]\na\n[OUTPUT]\nn: 0...3\n[SYS_TRANS]\n{line}"), cause);
    }
}

#[test]
fn faulty_prefix_lines_are_placed() {
    for (line, cause) in [
        ("& a", "ends where an operand"),
        ("a a", "complete before this"),
        ("& a bb", "unknown variable `bb`"),
        ("$ 0 a", "positive number"),
        ("$ 2 ? 1 a", "earlier entry"),
        ("$ 2 a $ 1 ? 0", "earlier entry"),
        ("? 0", "earlier entry"),
        ("$ 18446744073709551615 a", "ends where an operand"),
        ("[ENV_TRANS] a", "must be a header"),
        ("[COST]", "`[COST]` is not supported"),
    ] {
        let run = check(&format!("[INPUT]\na\n[SYS_TRANS]\n{line}"), &["--from", "slugsin"]);
        run.assert_fails(2, cause);
        run.assert_fails(2, ":4:");
    }
}

#[test]
fn bits_become_an_integer_with_the_range_that_the_file_enforces() {
    let spec =
        |rules: &str| format!("[OUTPUT]\nn@1\ny\nn@0.3.5\n{rules}\n[SYS_LIVENESS]\n& n@0.3.5 n@1");
    let (first, later) = ("! & n@0.3.5 n@1", "| ! n@0.3.5' ! n@1'");
    let enforced = spec(&format!("[SYS_INIT]\n{first}\n[SYS_TRANS]\n{later}"));
    assert_eq!(variables(&enforced), ["n: 3..5", "y: bool"]);
    assert!(!realizable(&enforced));
    for rules in [String::new(), format!("[SYS_INIT]\n{first}"), format!("[ENV_TRANS]\n{first}")] {
        assert_eq!(variables(&spec(&rules)), ["n: 3..6", "y: bool"]);
        assert!(realizable(&spec(&rules)));
    }
    // The system cannot answer for an input's range.
    let misplaced = format!("[INPUT]\nn@0.3.5\nn@1\n[SYS_INIT]\n{first}\n[SYS_TRANS]\n{later}");
    assert!(!realizable(&misplaced));
    assert!(realizable(&misplaced.replace("[SYS_", "[ENV_")));
}

#[test]
fn bits_that_make_no_integer_stay_booleans() {
    assert_eq!(variables("[INPUT]\nn@0.0.2\n[OUTPUT]\nn@1"), ["n@0.0.2: bool", "n@1: bool"]);
    assert_eq!(variables("[INPUT]\nn\nn@0.0.1"), ["n: bool", "n@0.0.1: bool"]);
    assert_eq!(variables("[INPUT]\nn@0.-1.0\nn@1"), ["n: -1..0", "n@1: bool"]);
}

#[test]
fn goals_may_be_steps() {
    let spec = |goal| format!("[OUTPUT]\ny\n[SYS_TRANS]\n| ! y y'\n[SYS_LIVENESS]\n{goal}");
    assert!(realizable(&spec("& y y'")));
    assert!(!realizable(&spec("& ! y y'")));
}
