//! Wildcards.

use holdup_trace::Pattern;
use proptest::prelude::*;

/// The definition, at any cost.
fn matches(pattern: &[char], name: &[char]) -> bool {
    match pattern {
        [] => name.is_empty(),
        ['*', rest @ ..] => (0..=name.len()).any(|taken| matches(rest, &name[taken..])),
        [want, rest @ ..] => {
            name.first().is_some_and(|it| want == it || *want == '?') && matches(rest, &name[1..])
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, ..crate::models::seeded() })]

    #[test]
    fn a_pattern_matches_as_defined(pattern in "[aé*?]{0,6}", name in "[aé*]{0,6}") {
        let letters = |text: &str| text.chars().collect::<Vec<_>>();
        let expected = matches(&letters(&pattern), &letters(&name));
        prop_assert_eq!(Pattern::new(pattern).matches(&name), expected);
    }
}

#[test]
fn a_functions_name_matches_its_processes() {
    assert!(Pattern::new("customer").matches_process("customer#17"));
    assert!(!Pattern::new("customer#1").matches_process("customer#17"));
}
