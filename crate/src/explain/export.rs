//! An annotated proof as a file to keep.

use crate::program::Side;
use crate::render::latex::typewriter;
use crate::report::{AnnotatedSource, ProofLine};

const NOT_A_PROOF: &str =
    "This is not a proof: every rule holds, but no stopping theorem was shown to apply.";

/// A program whose claims are the proof.
pub fn as_text(proof: &AnnotatedSource) -> String {
    let warning = (!proof.is_proof).then(|| format!("# {NOT_A_PROOF}\n"));
    let lines =
        proof.lines.iter().map(|line| format!("{}{}\n", "  ".repeat(line.depth), line.text));
    warning.into_iter().chain(lines).collect()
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
    let warning = (!proof.is_proof).then(|| format!("\\textbf{{{NOT_A_PROOF}}}\n"));
    let lines = proof.lines.iter().map(|line| latex_line(line, proof.side));
    let body: String = warning.into_iter().chain(lines).collect();
    format!("{PREAMBLE}{body}\\end{{document}}\n")
}

fn latex_line(line: &ProofLine, side: Side) -> String {
    let content = match &line.annotation {
        Some(annotation) => {
            let call = line.call.map(|index| format!("({}) ", index + 1)).unwrap_or_default();
            let side = if side == Side::Lower { r"\text{lower: }" } else { "" };
            let facts = annotation.facts.as_ref().map(|facts| format!(r"{};\ ", facts.latex));
            let (facts, potential) = (facts.unwrap_or_default(), &annotation.potential.latex);
            format!(r"{call}\annotation{{{side}{facts}{potential}}}{{{}}}", annotation.rule)
        }
        None => typewriter(&line.text),
    };
    format!("\\proofline{{{}}}{{{content}}}\n", line.depth)
}
