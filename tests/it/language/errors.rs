//! Each error points at its cause and says what would mend it.

use super::{DECLARATIONS, refusal};

/// Checks texts in which `@` stands just before the place of the error.
fn assert_errors(cases: &[(&str, &str)]) {
    for (marked, wanted) in cases {
        let message = refusal(&format!("{DECLARATIONS}{}", marked.replace('@', "")));
        let column = 1 + marked.chars().position(|c| c == '@').unwrap();
        let is_right =
            message.contains(&format!("<text>:2:{column}\n")) && message.contains(wanted);
        assert!(is_right && message.matches("error:").count() == 1, "{marked}\n{message}");
    }
}

#[test]
fn habits_get_our_spelling() {
    assert_errors(&[
        ("guarantee @G F o;", "write `always eventually E`"),
        ("guarantee f[i in 0..1]: @[]<> g[i];", "write `always eventually E`"),
        ("guarantee f: @G(a -> F o);", "write `whenever P eventually Q`"),
        ("guarantee always (a -> @eventually o);", "write `whenever P eventually Q`"),
        ("guarantee @G(a -> X o);", "write `always E`"),
        ("guarantee @F G o;", "GR(1) cannot say"),
        ("guarantee always a -> @X(o);", "with a prime"),
        ("guarantee always a -> next @o;", "with a prime"),
        ("guarantee always a @U o;", "there is no `until`"),
        ("guarantee @o;", "or `initially E`"),
        ("guarantee always a @and o;", "write `&`"),
        ("guarantee always a @∧ o;", "write `&`"),
        ("guarantee always a =@> o;", "write `->`"),
        ("guarantee always @TRUE;", "`true`"),
        ("guarantee always 0 < x @< 3;", "comparisons do not chain"),
        ("guarantee always !@x = 3;", "write `!(a = b)`"),
        ("@input z: bool;", "`env NAME: bool;`"),
        ("env z: @boolean;", "write `bool`"),
        ("env z: 0..@.3;", "two dots"),
        ("env z: bool@[3];", "sizes follow the name"),
    ]);
}

#[test]
fn syntax_errors_say_what_is_missing() {
    assert_errors(&[
        ("guarantee always o@", "expected `;` at the end"),
        ("guarantee always (a & o@;", "or `)`, found `;`"),
        ("guarantee always if a then o@;", "every `if` has an `else`"),
        ("guarantee safe @always o;", "a colon follows"),
        ("guarantee always forall i@: r[i];", "an index has a range"),
        ("env @always: bool;", "reserved"),
        ("guarantee always x = @2x;", "not a number"),
        ("@/* open; guarantee always o;", "never ends"),
    ]);
}

#[test]
fn names_get_their_nearest_match() {
    assert_errors(&[
        ("sys grant: bool; guarantee always @grnat;", "did you mean `grant`?"),
        ("guarantee always m = @bussy;", "did you mean `busy`?"),
        ("guarantee always @onse(a);", "did you mean `once`?"),
        ("@guarante always o;", "did you mean `guarantee`?"),
        ("guarantee @alway o;", "did you mean `always`?"),
        ("type Mode = {u, v}; env z: @Mod;", "did you mean `Mode`?"),
        ("def unused = @zzz;", "unknown name `zzz`"),
        ("sys @a: bool;", "already declared"),
        ("sys @busy: bool;", "the name of an enum value"),
        ("sys z: {u, @u};", "listed twice"),
        ("guarantee f: always o; guarantee @f: always a;", "already called `f`"),
        ("def p = q; def @q = p; guarantee always p;", "depends on itself"),
        ("def f(p) = p; guarantee always @f(a, b);", "takes 1 argument, but has 2"),
    ]);
}

#[test]
fn types_never_convert() {
    assert_errors(&[
        ("guarantee always @x;", "expected a Boolean, found an integer"),
        ("guarantee always x = @a;", "expected an integer, found a Boolean"),
        ("guarantee always false & @3;", "expected a Boolean"),
        ("guarantee always forall i in 1..0: @x;", "expected a Boolean"),
        ("guarantee always m = @off;", "`off` is not one of {idle, busy}"),
        ("guarantee always m = @k;", "only if their lists are the same"),
        ("guarantee always @m < busy;", "no order"),
        ("guarantee always @r;", "found an array"),
        ("guarantee always @r[0][0];", "more indices than dimensions"),
        ("const C = @x;", "must be a constant"),
        ("const T[2][2] = [[1, 2], @[3]];", "a list of 2 entries, found 1"),
        ("env z: @3..1;", "the range 3..1 is empty"),
        ("env z[@N - 2]: bool;", "at least 1 element"),
    ]);
}

#[test]
fn ranges_are_checked_after_unrolling() {
    assert_errors(&[
        ("guarantee f[i in 0..1]: always g[@i+1];", "outside the array's 0..1, where i = 1"),
        ("guarantee always n < 2 -> g[@n];", "the index's range 0..3 leaves"),
        ("guarantee always n != 0 -> @x / n = 1;", "the divisor's range 0..3 includes 0"),
        ("def bad = g[@2]; guarantee always bad; guarantee always !bad;", "the index 2"),
    ]);
}

#[test]
fn primes_and_outputs_keep_their_places() {
    assert_errors(&[
        ("guarantee always x@'' = 1;", "primed twice"),
        ("def d = o'; guarantee always @d';", "primed twice"),
        ("def f(p) = p'; guarantee always f(o@');", "primed twice"),
        ("guarantee always prev(false & o@');", "inside a past operator"),
        ("guarantee whenever a@' eventually o;", "or a `whenever`"),
        ("guarantee initially o@';", "takes no prime"),
        ("assume initially prev(@o);", "may not mention an output"),
        ("assume always a -> once(@o)';", "next value of an output"),
        ("def f(p) = p'; assume transition f(@o);", "next value of an output"),
    ]);
}

#[test]
fn one_run_reports_every_declaration_once() {
    let text = "env a: bool\nsys o: bool;\nenv z bool;\nguarantee always a & z & q;\n\
                guarantee always (o & ;\nguarantee always o + 1 = 2;\nguarantee always o'';\n";
    let Err(gr1synth::Error::Invalid(errors)) = super::parse(text) else { panic!() };
    let lines: Vec<_> = errors.messages().map(|(_, line)| line.unwrap()).collect();
    assert_eq!(lines, [1, 3, 4, 5, 6, 7], "{errors}");

    let message = refusal(&"guarantee always q;\n".repeat(500));
    assert_eq!(message.matches("unknown name").count(), 20);
    assert!(message.ends_with("there are more errors; mend these first"));
    assert!(refusal("// only a comment").contains("declares nothing"));
}

#[test]
fn a_long_line_shows_as_a_window() {
    let chain = "ä & ".repeat(5000);
    let message = refusal(&format!("env ä: bool;\nguarantee always {chain}zzz & {chain}ä;"));
    assert!(message.len() < 500 && message.contains(":2:20018\n"), "{message}");
    let column = |part: &str| {
        message.lines().skip(1).find_map(|line| Some(line[..line.find(part)?].chars().count()))
    };
    assert_eq!(column("zzz"), column("^^^"), "{message}");
}
