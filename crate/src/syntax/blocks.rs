//! Tells a `{` that opens a block from one that opens a claim. Only what follows its `}` decides,
//! so one pass settles it here, and the parser need never try both.

use super::tokens::Token;

const CHOICE_BRACE: &str = "\u{1}";
const REPEAT_BRACE: &str = "\u{2}";

/// `text`, with the grammar's own signs for the first `{` of `{ … } [p] { … }` and of
/// `repeat { … } until`. Where it holds those signs itself, they become one that no rule takes.
pub fn marked(text: &str, tokens: &[Token]) -> String {
    let code: Vec<&Token> = tokens.iter().filter(|token| token.is_code()).collect();
    let word = |index: usize| code.get(index).map_or("", |token| token.text);
    let mut marked = text.replace(['\u{1}', '\u{2}'], "\u{3}");
    let mut open = Vec::new();
    for (index, token) in code.iter().enumerate() {
        match token.text {
            "{" => open.push(index),
            "}" => {
                let Some(start) = open.pop() else { continue };
                let is_repeated = word(start.wrapping_sub(1)) == "repeat"
                    && word(index + 1) == "until"
                    && !names_target([word(index + 2), word(index + 3)]);
                let sign = match word(index + 1) {
                    "[" | "□" => CHOICE_BRACE,
                    _ if is_repeated => REPEAT_BRACE,
                    _ => continue,
                };
                marked.replace_range(code[start].offset..code[start].end(), sign);
            }
            _ => {}
        }
    }
    marked
}

/// Whether these tokens make a variable of the word before them.
fn names_target(next: [&str; 2]) -> bool {
    matches!(
        next,
        [":=" | "=" | "~" | ",", _] | ["+" | "-" | "*" | "/", "="] | ["+", "+"] | ["-", "-"]
    )
}
