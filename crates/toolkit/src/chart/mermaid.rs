//! A chart as a Mermaid state diagram. States go by numbers there, so names are only ever text.

use std::fmt::Write;

use super::Chart;

impl<D> Chart<D> {
    /// The chart as the source of a Mermaid state diagram.
    pub fn mermaid(&self) -> String {
        let mut lines = vec!["stateDiagram-v2".to_owned()];
        for (index, state) in self.states.iter().enumerate() {
            lines.push(format!("state \"{}\" as s{index}", escaped(&state.name)));
        }
        lines.push("[*] --> s0".into());
        for (from, state) in self.states.iter().enumerate() {
            for transition in &state.transitions {
                let guard = if transition.guards.is_empty() { "" } else { " [guarded]" };
                let label = escaped(transition.label.trim()) + guard;
                let colon = if label.is_empty() { "" } else { ": " };
                lines.push(format!("s{from} --> s{}{colon}{}", transition.to, label.trim()));
            }
            if state.transitions.is_empty() {
                lines.push(format!("s{from} --> [*]"));
            }
        }
        lines.join("\n    ") + "\n"
    }
}

/// Writes all but letters, digits, stops and spaces as Mermaid's entity codes.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in text.char_indices() {
        // Mermaid takes `direction LR` for a command wherever it stands in a line.
        let word = text.get(at.saturating_sub("direction".len())..at);
        let after_command = word.is_some_and(|word| word.eq_ignore_ascii_case("direction"));
        if character.is_alphanumeric() || character == '.' || character == ' ' && !after_command {
            escaped.push(character);
        } else {
            _ = write!(escaped, "#{};", u32::from(character));
        }
    }
    escaped
}
