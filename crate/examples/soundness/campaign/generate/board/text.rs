//! Text in two spellings at once.

#[derive(Clone)]
pub struct Spelt {
    pub board: String,
    pub plain: String,
}

impl Spelt {
    pub fn new(board: impl Into<String>, plain: impl Into<String>) -> Spelt {
        Spelt { board: board.into(), plain: plain.into() }
    }

    pub fn same(text: impl Into<String>) -> Spelt {
        let text = text.into();
        Spelt::new(text.clone(), text)
    }

    pub fn around(board: &str, plain: &str, parts: &[Spelt]) -> Spelt {
        let (boards, plains): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| (&part.board, &part.plain)).unzip();
        Spelt::new(filled(board, &boards), filled(plain, &plains))
    }

    pub fn lines(parts: Vec<Spelt>) -> Spelt {
        let (boards, plains): (Vec<_>, Vec<_>) =
            parts.into_iter().map(|part| (part.board, part.plain)).unzip();
        Spelt::new(boards.join("\n"), plains.join("\n"))
    }

    /// With `steps` first in the plain spelling.
    pub fn after(self, steps: &str) -> Spelt {
        Spelt { plain: format!("{steps}{}", self.plain), ..self }
    }

    pub fn ended(self) -> Spelt {
        Spelt::new(self.board + "\n", self.plain + "\n")
    }
}

/// The form with the parts in its holes `#0`, `#1` and so on.
pub fn filled(form: &str, parts: &[impl AsRef<str>]) -> String {
    let fill = |text: String, (at, part): (usize, &_)| {
        text.replace(&format!("#{at}"), AsRef::<str>::as_ref(part))
    };
    parts.iter().enumerate().fold(form.into(), fill)
}

/// The source with one word replaced by other text.
pub fn renamed(source: &str, old: &str, new: &str) -> String {
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let rename = |piece: &str| match piece.trim_end_matches(is_separator) == old {
        true => piece.replacen(old, new, 1),
        false => piece.into(),
    };
    source.split_inclusive(is_separator).map(rename).collect()
}
