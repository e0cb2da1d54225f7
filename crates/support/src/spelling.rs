//! Matching what was typed to the names that there are.
//!
//! One ranking serves every suggestion. It ignores letter case, and prefers, in this order:
//!
//! 1. the name itself, or a name whose part after the last dot was typed;
//! 2. a name within one edit for every three characters typed (one at least, and four at most),
//!    where swapping two neighbours is one edit;
//! 3. a name that starts or ends with what was typed, if that is three bytes or more.
//!
//! Of equally good names, the first wins.

/// An edit distance costs the product of two lengths. One search spends about this much on them.
const BUDGET: usize = 200_000;

/// Whether two keywords differ only in letter case, or in `-` or a space for `_`.
pub fn same_word(given: &str, known: &str) -> bool {
    let plain = |it: u8| if it == b'-' || it == b' ' { b'_' } else { it.to_ascii_lowercase() };
    given.len() == known.len() && given.bytes().map(plain).eq(known.bytes().map(plain))
}

/// The known name that `given` is likeliest to be a misspelling of, if any is near.
pub fn nearest<T: AsRef<str>>(given: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    search(given, known, false)
}

/// The [`nearest`] name; or else one that starts with `given`, or the one that takes the fewest
/// edits. It is `None` only if no names are known.
pub fn best_guess<T: AsRef<str>>(given: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    search(given, known, true)
}

/// "did you mean …?", or else the first of the names that there are.
pub fn did_you_mean<'a>(given: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    const SHOWN: usize = 20;
    let has_mark =
        |it: &str| it.contains(|it| matches!(it, '\u{300}'..='\u{36f}' | '\u{3099}' | '\u{309a}'));
    if has_mark(given) || !given.is_ascii() && known.clone().any(has_mark) {
        return "an accent may be typed apart from its letter in one place; copy the name".into();
    }
    if let Some(name) = nearest(given, known.clone()) {
        return format!("did you mean `{name}`?");
    }
    let names: Vec<_> = known.take(SHOWN + 1).collect();
    match names.len() {
        0 => "there are none to choose from; add it, or take this out".into(),
        1..=SHOWN => format!("choose from {}", names.join(", ")),
        _ => format!("choose from {} and so on", names[..SHOWN].join(", ")),
    }
}

fn search<T: AsRef<str>>(
    given: &str,
    known: impl IntoIterator<Item = T>,
    must_choose: bool,
) -> Option<T> {
    let given = given.to_lowercase();
    // A near name ranks by its edits. Then come the names that `given` is part of, then far ones.
    let near = (given.chars().count() / 3).clamp(1, 4);
    let (part, far) = (near + 1, near + 2);
    let (mut best, mut to_beat) = (None, if must_choose { usize::MAX } else { far });
    let mut budget = BUDGET;
    for candidate in known {
        let name = candidate.as_ref().to_lowercase();
        if name == given || name.rsplit('.').next() == Some(&given) {
            return Some(candidate);
        }
        let is_part = match given.len() {
            0..3 => must_choose && name.starts_with(&given),
            _ => name.starts_with(&given) || name.ends_with(&given),
        };
        let mut rank = if is_part { part } else { usize::MAX };
        if budget > 0 && fewest_edits(&given, &name) < to_beat.min(rank) {
            budget = budget.saturating_sub(given.len() * name.len());
            let edits = strsim::osa_distance(&given, &name);
            rank = rank.min(if edits <= near { edits } else { edits + 1 });
        }
        if rank < to_beat {
            (best, to_beat) = (Some(candidate), rank);
        }
    }
    best
}

/// A lower bound on the edit distance, in linear time: it counts the characters that one text has
/// and the other lacks. It keeps the budget for the few names that may win.
fn fewest_edits(one: &str, other: &str) -> usize {
    let mut surplus = [0_isize; 128];
    one.chars().for_each(|it| surplus[it as usize % 128] += 1);
    other.chars().for_each(|it| surplus[it as usize % 128] -= 1);
    let total = |sign: isize| surplus.iter().map(|it| (it * sign).max(0) as usize).sum::<usize>();
    total(1).max(total(-1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_near_within_one_edit_for_every_three_characters() {
        assert_eq!(nearest("RAET", ["rote", "rate"]), Some("rate"));
        assert_eq!(nearest("rxxe", ["rate"]), None);
        assert_eq!(nearest("sxrvxr", ["server"]), Some("server"));
        assert_eq!(nearest("sxrxxr", ["server"]), None);
    }

    #[test]
    fn the_last_part_of_a_dotted_name_beats_a_misspelling() {
        assert_eq!(nearest("coats", ["boats", "cloakroom.coats"]), Some("cloakroom.coats"));
    }

    #[test]
    fn a_misspelling_beats_the_start_or_end_of_a_longer_name() {
        assert_eq!(nearest("exp", ["exponential", "exit"]), Some("exponential"));
        assert_eq!(nearest("time", ["service_time"]), Some("service_time"));
        assert_eq!(nearest("time", ["service_time", "tide"]), Some("tide"));
    }

    #[test]
    fn of_equally_near_names_the_first_wins() {
        assert_eq!(nearest("bat", ["cat", "hat"]), Some("cat"));
    }

    #[test]
    fn a_best_guess_is_made_however_far_the_names_are() {
        // "rate" takes four edits, and "speed" three.
        assert_eq!(best_guess("sxxxd", ["rate", "speed"]), Some("speed"));
        assert_eq!(best_guess("ex", ["beta", "exponential"]), Some("exponential"));
        assert_eq!(best_guess("ex", [""; 0]), None);
    }

    #[test]
    fn the_last_of_twenty_thousand_like_names_is_found() {
        let names = (0..20_000).map(|it| format!("guest#{it}"));
        assert_eq!(nearest("gest#19999", names).as_deref(), Some("guest#19999"));
    }

    #[test]
    fn with_no_name_near_the_advice_lists_them() {
        let advice = |given| did_you_mean(given, ["fifo", "lifo"].into_iter());
        assert_eq!(advice("fiof"), "did you mean `fifo`?");
        assert_eq!(advice("random"), "choose from fifo, lifo");
    }
}
