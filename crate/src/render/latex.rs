//! LaTeX that pdfLaTeX compiles, whatever names a program uses.

use crate::program::print::Notation;

pub(super) const LATEX: Notation = Notation {
    name,
    digits: ["", ""],
    brackets: ["(", ")"],
    indicator: ["[", "]"],
    abs: [r"\left|", r"\right|"],
    floor: [r"\left\lfloor ", r"\right\rfloor "],
    ceil: [r"\left\lceil ", r"\right\rceil "],
    harmonic: ["H_{", "}"],
    harmonic_of_squares: ["H^{(2)}_{", "}"],
    log2: [r"\log_2(", ")"],
    ln: [r"\ln(", ")"],
    exp: [r"\exp(", ")"],
    sqrt: [r"\sqrt{", "}"],
    min: [r"\min(", ", ", ")"],
    max: [r"\max(", ", ", ")"],
    power: ["{", "}^{", "}"],
    raises_exponents: true,
    fraction: Some([r"\frac{", "}{", "}"]),
    negative: "-",
    plus: " + ",
    minus: " - ",
    times: r" \cdot ",
    coefficient_times: r"\,",
    modulo: r" \bmod ",
    comparisons: [" < ", r" \le ", " = ", r" \ne ", r" \ge ", " > "],
    not: r"\lnot ",
    and: r" \land ",
    or: r" \lor ",
    truth: [r"\mathsf{false}", r"\mathsf{true}"],
};

fn name(name: &str) -> String {
    let spell = |letter: char| match (letter, symbol(letter)) {
        (_, Some(command)) => format!("{{{command}}}"),
        ('_', _) => r"\_".into(),
        // A temporary is named by a formula's text.
        _ if letter.is_ascii_alphanumeric() || " ()[],.+-*/<=>".contains(letter) => letter.into(),
        _ if is_accented(letter) => format!(r"\textit{{{letter}}}"),
        _ => format!(r"\mbox{{{}}}", code_point(letter)),
    };
    let letters: String = name.chars().map(spell).collect();
    if name.chars().count() == 1 { letters } else { format!(r"\mathit{{{letters}}}") }
}

/// Any text in typewriter type. No character of it is left to mean something to TeX.
pub fn typewriter(text: &str) -> String {
    let spell = |character: char| match (character, symbol(character)) {
        (_, Some(command)) => format!("${command}$"),
        ('\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`', _) => {
            format!(r"{{\char{}}}", character as u32)
        }
        (' '..='~', _) => character.into(),
        _ if is_accented(character) => character.into(),
        _ => code_point(character),
    };
    format!(r"\texttt{{{}}}", text.chars().map(spell).collect::<String>())
}

/// The letters of Latin-1 that the standard fonts can set.
fn is_accented(character: char) -> bool {
    ('À'..='ÿ').contains(&character) && !"ÐðÞþ×÷".contains(character)
}

/// Stands in for a character that the standard fonts lack.
fn code_point(character: char) -> String {
    format!("[U+{:04X}]", character as u32)
}

/// The math-mode spelling of a Greek letter or a subscript.
fn symbol(character: char) -> Option<String> {
    const SMALL: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa
        \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
    const CAPITAL: &str = r"A B \Gamma \Delta E Z H \Theta I K
        \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";
    let after = |first: char| character as usize - first as usize;
    match character {
        'α'..='ω' => SMALL.split_whitespace().nth(after('α')).map(String::from),
        'Α'..='Ω' => CAPITAL.split_whitespace().nth(after('Α')).map(String::from),
        '₀'..='₉' => Some(format!("{{}}_{}", after('₀'))),
        _ => None,
    }
}
