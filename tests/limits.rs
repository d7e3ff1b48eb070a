//! Small files that would take all the memory or all day are refused, each beside one that passes.

use crate::{Folder, oneprice};

fn check(text: &str) -> crate::Run {
    Folder::of_claims(text).run("check own.claims --timeout 0.1")
}

#[test]
fn a_hundred_brackets_pass_and_no_more() {
    for (open, close) in [("(", ")"), ("-(", ")"), ("sqrt(", ")")] {
        let nested = |count: usize| {
            oneprice(&[
                "prove",
                &format!("0*{}0{} = 0", open.repeat(count), close.repeat(count)),
                "--timeout",
                "0.1",
            ])
        };
        assert_ne!(nested(100).code, 2, "{open}");
        nested(101).says(2, "over the limit of 100 on nesting");
    }
}

#[test]
fn a_long_denominator_under_many_terms() {
    let with =
        |small: &str| check(&format!("claim c for a, b, c, d show (a + b + c + d + 1)^22 + {small} >= 0"));
    with("1e-199990").says(2, "on the size of an expansion");
    assert_ne!(with("1e-30").code, 2);
}

#[test]
fn wide_monomials() {
    let with = |count: usize| {
        let all =
            |name: &str, sign: &str| Vec::from_iter((0..count).map(|k| format!("{name}({k})"))).join(sign);
        check(&format!(
            "claim c for seq a, seq b, seq c show {}*({})*({}) = 0",
            all("a", "*"),
            all("b", " + "),
            all("c", " + ")
        ))
    };
    with(512).says(2, "of an expansion");
    assert_ne!(with(30).code, 2);
}

#[test]
fn definitions_that_double() {
    let with = |copies: usize| {
        let doubling: String =
            (1..=16).map(|k| format!("define d{k}(x) = d{0}(x) + d{0}(x)\n", k - 1)).collect();
        let copies: String = (0..copies).map(|k| format!("define e{k}(y) = d16(y)\n")).collect();
        check(&format!("define d0(x) = x + x\n{doubling}{copies}claim c show 1 = 1"))
    };
    with(50).says(2, "the symbols of a file with its definitions written out");
    assert_ne!(with(1).code, 2);
}

#[test]
fn many_claims_that_are_each_within_the_limit() {
    let claims: String =
        (0..60).map(|k| format!("claim c{k} for a, b, c, d show (a + b + c + d + 1)^22 >= 0\n")).collect();
    check(&claims).says(2, "the work of expanding the claims that have no certificate");
}

#[test]
fn a_replay_keeps_to_the_time_limit() {
    let with = |steps: usize| {
        let steps = "$2: combine (a + b + c + d + 1)^22;".repeat(steps);
        check(&format!(
            "claim c show 0 = 0 certificate 2 c \"\" {{
               $1: have forall a, b, c, d: 0 = 0 {{ fix a; fix b; fix c; fix d; {steps} $3: deny; absurd $3; }};
               $4: deny; absurd $4; }} qed"
        ))
    };
    with(20_000).says(3, "the time limit was reached in the kernel's check");
    with(0).says(0, "proved");
}

/// For the library: a certificate whose every step holds 2 MB until its end.
fn heavy(steps: usize) -> oneprice::check::Request {
    let steps = "$2: combine (a + b + c + d + 1)^22;".repeat(steps);
    let text = format!(
        "format 2 claim c show 0 = 0 certificate 2 c \"\" {{
           $1: have forall a, b, c, d: 0 = 0 {{ fix a; fix b; fix c; fix d; {steps} $3: deny; absurd $3; }};
           $4: deny; absurd $4; }} qed"
    );
    let mut request = oneprice::check::Request::default();
    request.path = oneprice::ClaimFile::Text { name: "own".into(), text };
    request.proofs.timeout = std::time::Duration::from_secs(10_000);
    request
}

#[test]
fn a_check_is_stopped_by_its_own_memory_alone() {
    use oneprice::Command;
    let with = |megabytes: usize| {
        let mut request = heavy(12);
        request.proofs.memory = megabytes << 20;
        request.run(&oneprice::Run::default()).unwrap().claims.remove(0)
    };
    assert_eq!(with(15).stopped.as_deref(), Some("memory"));
    let host = vec![1_u8; 200 << 20];
    assert_eq!((with(60).status, host.len()), (oneprice::Status::Proved, 200 << 20));
}

#[test]
fn a_check_and_an_enclosure_can_be_cancelled() {
    fn is_cancelled(request: impl oneprice::Command) -> bool {
        let run = oneprice::Run::default();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(std::time::Duration::from_millis(500));
                run.cancel();
            });
            matches!(request.run(&run), Err(oneprice::Error::Cancelled))
        })
    }
    // Left alone, it would take hours.
    let mut search = oneprice::enclose::Request::default();
    (search.expression, search.digits) = ("sum(k in 1..1000000: ln(k))".into(), 10_000);
    search.timeout = std::time::Duration::from_secs(100_000);
    assert!(is_cancelled(search) && is_cancelled(heavy(20_000)));
}
