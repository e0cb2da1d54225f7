//! What the compiler cannot check in the table of records.

use std::collections::BTreeSet;

use holdup_kernel::__records;

struct Entry {
    kind: &'static str,
    keys: &'static [&'static str],
    tag: &'static [u8],
    phrases: &'static [&'static str],
    conditions: &'static [&'static str],
}

macro_rules! entries {
    ([] $(
        $(#[$doc:meta])* $name:ident $({ $($fields:tt)* })? $(($($only:tt)*))?
        => $kind:literal $({ $($key:ident: $stored:ty $(as $with:literal)? $(= $value:expr)?),* })?
        $(($nested:ident: $inner:ty))? $(at $place:ident)?,
        hash $($tag:literal)? $([$($hashed:tt)*])?, $(drawing $drawing:literal,)?
        says $($phrase:literal $(if $condition:ident)?),+;
    )*) => {
        vec![$(Entry {
            kind: $kind,
            keys: &[$($(stringify!($key)),*)? $(stringify!($nested))?],
            tag: &[$($tag)?],
            phrases: &[$($phrase),+],
            conditions: &[$($(stringify!($condition),)?)+],
        }),*]
    };
}

#[test]
fn no_two_kinds_share_a_byte_in_a_fingerprint() {
    // An event has no byte of its own, and begins with that of its cause.
    let mut records = __records!(live Happening => entries []);
    records.extend(__records!(stored Cause => entries []));
    for entries in [records, __records!(live Awaited => entries [])] {
        let mut taken = BTreeSet::new();
        for Entry { kind, tag, .. } in entries {
            assert!(taken.insert(tag), "{kind} has {tag:?}, which is taken");
        }
    }
}

#[test]
fn a_phrase_names_only_keys_that_its_kind_has() {
    let all = [
        __records!(live Happening => entries []),
        __records!(live Cause => entries []),
        __records!(live Awaited => entries []),
    ];
    for Entry { kind, keys, phrases, conditions, .. } in all.into_iter().flatten() {
        assert_eq!(conditions.len() + 1, phrases.len(), "one phrase of {kind} must always apply");
        let named = phrases.iter().flat_map(|it| it.split(['{', '}']).skip(1).step_by(2));
        for key in named.chain(conditions.iter().copied()) {
            assert!(keys.contains(&key) || key == "at", "{kind} has no key {key}");
        }
    }
}

#[test]
fn the_manual_lists_every_kind_with_its_keys() {
    let manual = include_str!("../../../../docs/reference/trace-format.md").replace('?', "");
    for Entry { kind, keys, .. } in __records!(stored Happening => entries []) {
        let keys = Vec::from_iter(keys.iter().map(|key| format!("`{key}`"))).join(", ");
        let is_its_row = |line: &str| {
            let cells = Vec::from_iter(line.split('|').map(str::trim));
            matches!(cells[..], ["", kinds, listed, _, ""]
                if kinds.contains(&format!("`{kind}`")) && listed.starts_with(&keys))
        };
        assert!(manual.lines().any(is_its_row), "no row has `{kind}` with {keys}");
    }
}
