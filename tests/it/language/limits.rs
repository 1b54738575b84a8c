//! Large texts are read, and those past a limit are refused by its name.

use std::time::Duration;

use gr1synth::{Error, Limit, Limits, ReadOptions, Spec};

use super::{DECLARATIONS, parse, refusal, written};

fn always(formula: &str) -> String {
    format!("{DECLARATIONS}guarantee always {formula};")
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

fn assert_refused(text: &str, limit: &str) {
    let message = refusal(text);
    assert!(message.contains(limit) && message.len() < 1000, "{message:.1000}");
}

/// Reads `text`, and what the writer makes of it.
fn assert_survives(text: &str) {
    let again = written(&parse(text).unwrap_or_else(|error| panic!("{error}")));
    assert!(again.len() < 20 * text.len(), "{} bytes became {}", text.len(), again.len());
    parse(&again).unwrap_or_else(|error| panic!("{error}"));
}

#[test]
fn chains_may_have_any_length() {
    for link in ["a & ", "a -> ", "a ^ ", "if a then b else "] {
        assert_survives(&always(&format!("{}o", link.repeat(100_000))));
    }
    assert_survives(&always(&format!("{}1 = 0", "x - ".repeat(100_000))));
    let chain = lines(100_000, |k| format!("def d{k} = d{} {} a;\n", k - 1, ["&", "|"][k % 2]));
    assert_survives(&format!("{}{chain}def d0 = o;", always("d100000'")));
}

#[test]
fn a_table_may_have_a_million_entries() {
    let row = format!("[{}],", "0, 1, ".repeat(500));
    let table = format!("const T[1000][1000] = [{}];", row.repeat(1000));
    parse(&format!("{table} sys u, v: 0..999; guarantee always T[u][v] = 0;")).unwrap();
}

#[test]
fn a_def_used_twice_is_expanded_once() {
    let doubling = lines(200, |k| format!("def d{k}(p) = d{0}(p) & !d{0}(p) | a;\n", k - 1));
    assert_survives(&format!("{}{doubling}def d0(p) = p;", always("d200(o)")));
}

#[test]
fn nesting_is_bounded() {
    for (open, close) in [
        ("(", ")"),
        ("!", ""),
        ("prev(", ")"),
        ("if a then ", " else b"),
        ("forall i in 0..0: ", ""),
        ("(a <-> a -> a | a ^ a & a = ", ")"),
    ] {
        let nested = |depth| always(&format!("{}o{}", open.repeat(depth), close.repeat(depth)));
        assert_survives(&nested(2000));
        assert_refused(&nested(2001), "limit of 2000 levels");
        assert_refused(&nested(50_000), "limit of 2000 levels");
    }
    let calls = lines(30_000, |k| format!("def d{k}(p) = d{}(p);\n", k - 1));
    assert_refused(
        &format!("{}{calls}def d0(p) = p;", always("d30000(o)")),
        "limit of 25000 levels",
    );
}

#[test]
fn unrolling_is_bounded() {
    assert_refused(&always("forall i in 0..1000000000000: o"), "unrolled");
    assert_refused(&always("forall i in 0..99999, j in 0..99999: o"), "unrolled");
    assert_refused("guarantee [i in 0..9999, j in 0..9999]: always true;", "unrolled");
    let doubling = lines(50, |k| format!("def d{k}(i) = d{0}(2 * i) & d{0}(2 * i + 1);\n", k - 1));
    assert_refused(&format!("{}{doubling}def d0(i) = x = i;", always("d50(1)")), "unrolled");
}

#[test]
fn declarations_are_bounded() {
    assert_eq!(parse("env v[100][1000]: bool;").unwrap().inputs().count(), 100_000);
    assert_refused("env v[100001]: bool;", "limit of 100000 variables");
    assert_refused("env v[4294967296][4294967296]: bool;", "limit of 100000 variables");
    assert_refused("env v[50001]: 0..3;", "limit of 100000 bits");
    assert_refused(&format!("env v{}: bool;", "[1]".repeat(17)), "limit of 16 dimensions");
    assert_refused(&format!("env {}: bool;", "v".repeat(257)), "limit of 256 bytes");
}

#[test]
fn integers_are_bounded() {
    parse("env v: -0x2000000000000000..0x2000000000000000;").unwrap();
    assert_refused("env v: 0..0x2000000000000001;", "2^61");
    assert_refused(&always("x = 99999999999999999999"), "2^61");
    assert_refused("env v: 0..4000000000; assume always v * v > 1;", "2^61");
}

#[test]
fn size_is_bounded() {
    assert_refused(&always(&"a&".repeat(2_000_000)), "limit of 4000000 tokens");
    assert_refused(&";".repeat(6_000_001), "limit of 6000000 tokens");
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(128 << 20).unwrap();
    let error = Spec::read(file.path(), &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("limit of 128 MiB"), "{error}");
}

#[test]
fn reading_stops_at_the_deadline() {
    let mut options = ReadOptions::default();
    options.limits = Limits::default().with_timeout(Duration::ZERO);
    let result = Spec::parse(&always("forall i in 0..999, j in 0..999: o"), &options);
    assert!(matches!(result, Err(Error::Limit(Limit::Time, _))));
}
