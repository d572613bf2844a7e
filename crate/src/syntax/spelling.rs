//! Replaces what word processors, slides and PDFs make of a program by what was meant.

use crate::diagnostic::Span;

const STROKE: char = '\u{338}';

/// A text in plain spelling, with the way back to the original's offsets.
pub struct PlainText {
    pub source: String,
    pub text: String,
    /// Pairs of a plain and an original offset, from which on both run in step.
    shifts: Vec<(usize, usize)>,
}

impl PlainText {
    pub fn new(source: &str) -> PlainText {
        let mut text = String::with_capacity(source.len());
        let mut shifts = vec![(0, 0)];
        for (offset, character) in source.char_indices() {
            let start = text.len();
            let end = offset + character.len_utf8();
            match replacement(character) {
                _ if character == '\r' && source[end..].starts_with('\n') => text.push(' '),
                // A stroke of its own, before or after `=`, is `≠` taken apart.
                _ if character == '=' && source[end..].starts_with(STROKE) => text.push('!'),
                _ if character == STROKE && source[..offset].ends_with('=') => text.push('='),
                _ if character == STROKE && source[end..].starts_with('=') => text.push('!'),
                Some(plain) => text.push_str(plain),
                None => text.push(upright(character)),
            }
            if text.len() - start != character.len_utf8() {
                shifts.push((text.len(), end));
            }
        }
        PlainText { source: source.into(), text, shifts }
    }

    /// The part of the original that became `start..end`.
    pub fn original(&self, start: usize, end: usize) -> Span {
        let map = |offset| {
            let shift = self.shifts.partition_point(|&(plain, _)| plain <= offset) - 1;
            let (plain, original) = self.shifts[shift];
            original + (offset - plain)
        };
        Span { start: map(start), end: map(end) }
    }
}

/// A part of a program in plain spelling, without its comments and line breaks.
pub fn one_line(source: &str) -> String {
    let plain = PlainText::new(source).text;
    let code = plain.lines().map(|line| line.split('#').next()?.split("//").next());
    code.flatten().flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// A replacement of several characters must lie within one token, so that no span ends inside it.
fn replacement(character: char) -> Option<&'static str> {
    Some(match character {
        '\r' | '\u{b}' | '\u{2028}' | '\u{2029}' => "\n",
        '\n' => return None,
        _ if character.is_whitespace() => " ",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}' => "",
        '\u{202a}' | '\u{202c}' | '\u{fe0e}' | '\u{fe0f}' | '\u{1a}' => "",
        '\u{2066}' | '\u{2068}' | '\u{2069}' => "",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        '≔' | '←' | '⟵' => ":=",
        '∼' | '∽' | '˜' | '〜' => "~",
        '≤' | '⩽' | '≦' => "<=",
        '≥' | '⩾' | '≧' => ">=",
        '≠' => "!=",
        '×' | '·' | '⋅' | '∙' | '∗' | '⋆' | '★' | '\u{2062}' => "*",
        '−' | '‐'..='—' => "-",
        '÷' | '∕' | '⁄' => "/",
        'ˆ' => "^",
        '∶' => ":",
        '\u{37e}' => ";",
        _ => return None,
    })
}

/// The ordinary form of a full-width sign, or of a letter in one of the mathematical alphabets.
fn upright(character: char) -> char {
    const LATIN: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
    let code = character as usize;
    let plain = match code {
        0xff01..=0xff5e => char::from_u32(code as u32 - 0xfee0),
        0x1d400..=0x1d6a3 => LATIN.chars().nth((code - 0x1d400) % 52),
        0x1d6a8..=0x1d7c9 => GREEK.chars().nth((code - 0x1d6a8) % 58),
        0x1d7ce..=0x1d7ff => char::from_digit((code as u32 - 0x1d7ce) % 10, 10),
        0x210e => Some('h'),
        0xb5 => Some('μ'),
        0x3d5 => Some('φ'),
        0x3f5 => Some('ε'),
        0x2126 => Some('Ω'),
        0x2206 => Some('Δ'),
        _ => None,
    };
    plain.unwrap_or(character)
}
