//! Users' text, made safe to put in a message or a command line.

/// A message shows this many characters of a user's text.
const LONGEST_EXCERPT: usize = 60;

/// A user's text in backticks, short and on one line, for a message.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(LONGEST_EXCERPT).collect();
    let more = if start.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", one_line(&start))
}

/// Text with a space for each control character, so that it can neither break a line nor steer the
/// terminal.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A word as a POSIX shell needs it.
pub fn shell_quoted(word: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || "=-_.,+/:".contains(it);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_is_cut_after_sixty_characters() {
        let sixty = "é".repeat(60);
        assert_eq!(quoted(&sixty), format!("`{sixty}`"));
        assert_eq!(quoted(&format!("{sixty}é")), format!("`{sixty}…`"));
    }

    #[test]
    fn quoted_text_has_no_control_characters() {
        assert_eq!(quoted("a\nb\u{1b}[0m"), "`a b [0m`");
    }

    #[test]
    fn a_shell_word_is_quoted_only_if_the_shell_would_change_it() {
        let words = ["rate=1.5", "two words", "it's", "$HOME", ""].map(shell_quoted);
        assert_eq!(words, ["rate=1.5", "'two words'", r"'it'\''s'", "'$HOME'", "''"]);
    }
}
