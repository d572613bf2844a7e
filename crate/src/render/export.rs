//! An annotated proof as a file to keep.

use super::latex::typewriter;
use crate::analysis::{AnnotatedSource, ProofLine};

/// A program whose claims are the proof.
pub fn as_text(proof: &AnnotatedSource) -> String {
    proof.lines.iter().map(|line| format!("{}{}\n", "  ".repeat(line.depth), line.text)).collect()
}

/// A whole document for pdfLaTeX.
pub fn as_latex(proof: &AnnotatedSource) -> String {
    const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,color}
\newcommand{\proofline}[2]{\par\noindent\hangindent\dimexpr#1em+2em\relax\hspace*{#1em}#2}
\newcommand{\annotation}[2]{\textcolor{blue}{$\{\,#1\,\}$}\quad{\scriptsize\textsc{#2}}}
\begin{document}
\raggedright
";
    let lines: String = proof.lines.iter().map(latex_line).collect();
    format!("{PREAMBLE}{lines}\\end{{document}}\n")
}

fn latex_line(line: &ProofLine) -> String {
    let content = match &line.annotation {
        Some(annotation) => {
            let side = if line.text.starts_with("{ lower:") { r"\text{lower: }" } else { "" };
            let facts = annotation.facts.as_ref().map(|facts| format!(r"{};\ ", facts.latex));
            let (facts, potential) = (facts.unwrap_or_default(), &annotation.potential.latex);
            format!(r"\annotation{{{side}{facts}{potential}}}{{{}}}", annotation.rule)
        }
        None => typewriter(&line.text),
    };
    format!("\\proofline{{{}}}{{{content}}}\n", line.depth)
}
