//! Tells a `{` that opens a block from one that opens a claim. Only what follows its `}` decides,
//! so one pass settles it here, and the parser need never try both.

use super::tokens::Token;

/// The grammar's `block_brace`.
const BLOCK_BRACE: &str = "\u{1}";

/// `text`, with [`BLOCK_BRACE`] for the first `{` of `{ … } [p] { … }` and `repeat { … } until`.
pub fn marked(text: &str, tokens: &[Token]) -> String {
    let code: Vec<&Token> = tokens.iter().filter(|token| token.is_code()).collect();
    let word = |index: usize| code.get(index).map_or("", |token| token.text);
    let mut marked = text.replace(BLOCK_BRACE, "\u{2}");
    let mut open = Vec::new();
    for (index, token) in code.iter().enumerate() {
        match token.text {
            "{" => open.push(index),
            "}" => {
                let Some(start) = open.pop() else { continue };
                let is_repeated = word(start.wrapping_sub(1)) == "repeat"
                    && word(index + 1) == "until"
                    && !matches!(word(index + 2), ":=" | "=" | "~");
                if is_repeated || matches!(word(index + 1), "[" | "□") {
                    marked.replace_range(code[start].offset..code[start].end(), BLOCK_BRACE);
                }
            }
            _ => {}
        }
    }
    marked
}
