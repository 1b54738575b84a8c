//! Long inputs are read, and those past a limit are refused by name.

use gr1synth::{ReadOptions, Spec};

use super::run;

const LONG: usize = 100_000;

fn read(text: &str) -> Result<(), String> {
    Spec::parse(text, &ReadOptions::default()).map(drop).map_err(|error| error.to_string())
}

/// The same formula over `a` and `b` in each infix language.
fn in_each_language(formula: &str) -> [String; 3] {
    [
        format!("module M env boolean a; env boolean b; gar G {formula};"),
        format!("ENV: a b;\nSYSTRANS: []{formula};"),
        format!("[INPUT]\na\nb\n[SYS_TRANS]\n{formula}"),
    ]
}

#[test]
fn chains_may_have_any_length() {
    let chain = |link: &str| format!("{}a", link.repeat(LONG / 2));
    for formula in [chain("a & !b & "), chain("a -> b <-> "), chain("!!")] {
        in_each_language(&formula).iter().for_each(|text| read(text).unwrap());
    }
    for line in
        [chain("& a | b "), format!("{}{}a", "& ".repeat(LONG), "b ".repeat(LONG)), chain("$ 1 ")]
    {
        read(&format!("[INPUT]\na\nb\n[SYS_TRANS]\n{line}")).unwrap();
    }
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth| format!("{}a{}", "b | !(".repeat(depth), ")".repeat(depth));
    in_each_language(&nested(1_990)).iter().for_each(|text| read(text).unwrap());
    for text in in_each_language(&nested(LONG)) {
        assert!(read(&text).unwrap_err().contains("nested deeper"));
    }
}

#[test]
fn a_syntax_error_deep_inside_causes_no_backtracking() {
    for opener in ["(", "!(", "a & (", "Y(", "p(", "a[", "regexp([", "forall i in Int("] {
        for text in in_each_language(&format!("{}a a", opener.repeat(200))) {
            assert!(read(&text).is_err());
        }
    }
}

#[test]
fn spectra_that_unrolls_without_end_is_refused() {
    let each = |line: fn(usize) -> String, count| (1..count).map(line).collect::<String>();
    let doubling = each(|k| format!("predicate p{k}(): p{0}() & p{0}();", k - 1), 60);
    let deep = each(|k| format!("define d{k} := !d{};", k - 1), 20_000);
    for (declarations, cause) in [
        (format!("predicate p0(): a; {doubling} gar p59();"), "unrolled"),
        (format!("define d0 := a; {deep} gar d19999;"), "nested deeper"),
        (format!("gar {} a;", "forall i in Int(0..0). ".repeat(20_000)), "nested deeper"),
        ("gar forall i in Int(0..999999999999). a;".into(), "unrolled"),
        ("gar trig true* [a] true{40} & true* [!a] true{41} |=> [a];".into(), "unrolled"),
        ("sys boolean[100000][100000] wide;".into(), "limit of 100000 bits"),
        ("gar 2000000000000 * 2000000000000 > 0;".into(), "supported integers"),
    ] {
        let error = read(&format!("module M env boolean a; {declarations}")).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_formula_that_gr1c_cannot_share_is_a_size_limit() {
    let defines: String =
        (1..40).map(|k| format!("def d{k} = d{0} & x[{k}] | !d{0} & x[{0}];\n", k - 1)).collect();
    let spec = format!("env x[40]: bool; def d0 = x[0];\n{defines} assume always d39;");
    run(&["convert", "-", "-f", "spc"], &spec).assert_fails(3, ".slugsin");
    assert!(super::convert(&spec, "slugsin").len() < 10_000);
}
