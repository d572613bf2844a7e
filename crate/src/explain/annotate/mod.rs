//! Writes a derivation between the lines of the source, so that it can be pasted back.

mod points;
mod support;
mod variants;

use super::Argument;
use crate::algebra::work;
use crate::collections::BTreeMap;
use crate::diagnostic::Span;
use crate::program::{FunctionId, Line, LineKind, Point, Program, Side};
use crate::report::{AnnotatedSource, Annotation, ProofLine};
use crate::search::budget;
use crate::syntax::{names_in, one_line};
use points::{Effort, place_of};
use variants::{Spot, Variants, variants};

/// None only if even the plainest writing is beyond the budget.
pub fn annotate(argument: &Argument) -> Option<AnnotatedSource> {
    let (program, graph) = (argument.program, argument.search.checker().graph());
    let attempt = |(effort, millions)| {
        work::within(budget(graph, millions), || variants(argument, effort)).ok()
    };
    let by_function =
        [(Effort::Polished, 15), (Effort::Plain, 100)].into_iter().find_map(attempt)?;
    let side = argument.whole_run().side;
    let claimed_side = graph.layout.with_claims.then_some(side);
    let mut printer = Printer {
        program,
        side,
        claimed_side,
        has_weights: !graph.layout.weights.is_empty(),
        by_function,
        variants: Variants::default(),
        notes: Vec::new(),
        is_claimed: false,
        has_explained_limits: false,
        lines: Vec::new(),
    };
    if !printer.is_claimable() {
        let claimed = program.claimed_query().map(|query| program.queries[query].text.as_str());
        let claimed = claimed.unwrap_or("the cost");
        printer.push(0, format!("# Claims speak of {claimed}, so this proof stands in comments."));
    }
    program.listing.iter().for_each(|line| printer.line(*line));
    Some(AnnotatedSource { side, is_proof: argument.is_proof(), lines: printer.lines })
}

struct Printer<'a> {
    program: &'a Program,
    side: Side,
    /// The side whose claims are part of the derivation, if any are.
    claimed_side: Option<Side>,
    has_weights: bool,
    by_function: BTreeMap<FunctionId, Variants>,
    /// Those of the function being printed.
    variants: Variants,
    /// What is still to be said before that function's first annotation.
    notes: Vec<ProofLine>,
    /// A claim of the program's own stands at the current point.
    is_claimed: bool,
    has_explained_limits: bool,
    lines: Vec<ProofLine>,
}

impl Printer<'_> {
    fn push(&mut self, depth: usize, text: impl Into<String>) {
        self.lines.push(ProofLine { depth, text: text.into(), ..ProofLine::default() });
    }

    fn is_claimable(&self) -> bool {
        self.program.asked == self.program.claimed_query()
    }

    fn text(&self, span: Span) -> String {
        one_line(&self.program.source[span.start..span.end])
    }

    fn line(&mut self, Line { depth, kind }: Line) {
        if matches!(kind, LineKind::Claim(..) | LineKind::Point(_)) {
            self.lines.extend(self.notes.drain(..).map(|note| ProofLine { depth, ..note }));
        }
        match kind {
            LineKind::Code(span) => self.code(self.text(span), depth),
            LineKind::Assumption(span) => self.push(depth, format!("assume {}", self.text(span))),
            LineKind::Claim(side, span) if Some(side) == self.claimed_side => {
                self.typed_claim(span, depth)
            }
            LineKind::Claim(..) => {}
            LineKind::Point(point) => self.point(point, depth),
            LineKind::Function(function) => {
                self.variants = self.by_function.remove(&function).unwrap_or_default();
                self.notes = notes_on(&self.variants, self.has_weights);
                self.blank_line();
            }
            LineKind::Queries if self.program.queries.is_empty() => {}
            LineKind::Queries => self.blank_line(),
        }
    }

    fn blank_line(&mut self) {
        if !self.lines.is_empty() {
            self.push(0, "");
        }
    }

    fn code(&mut self, text: String, depth: usize) {
        // Without a `;`, an `if` in braces would take this `else` for its own.
        if matches!(text.split(' ').next(), Some("else" | "elif"))
            && let Some(last) = self.lines.iter_mut().rfind(|line| !line.text.starts_with('#'))
            && last.text == "}"
        {
            last.text.push(';');
        }
        self.push(depth, text);
    }

    /// One that no run reaches has no rule to show.
    fn typed_claim(&mut self, span: Span, depth: usize) {
        let spot = Spot::Typed(span.start);
        let annotation = self.variants.all.iter().find_map(|it| it.annotations.get(&spot)).cloned();
        let text = self.text(span);
        self.lines.push(ProofLine { depth, text, annotation, ..ProofLine::default() });
        self.is_claimed = true;
    }

    fn point(&mut self, point: Point, depth: usize) {
        if std::mem::take(&mut self.is_claimed) {
            return;
        }
        let spot = Spot::Filled(place_of(point));
        let (are_shared, is_claimable) = (self.variants.can_be_claims(), self.is_claimable());
        for (index, variant) in self.variants.all.iter().enumerate() {
            let Some(annotation) = variant.annotations.get(&spot) else { continue };
            let claim = as_claim(annotation, self.side);
            let is_saved = variant.with_saved_values.contains(&spot);
            if let Point::BeforeFor { counter, is_head, .. } = point
                && names_in(&claim).contains(self.program.name_of(counter)) != is_head
            {
                continue;
            }
            if is_saved && !std::mem::replace(&mut self.has_explained_limits, true) {
                let text = "# Q speaks of a limit as its `for` found it, which no claim can name.";
                self.lines.push(ProofLine { depth, text: text.into(), ..ProofLine::default() });
            }
            let text = match self.variants.all.len() {
                _ if are_shared && is_claimable && !is_saved => claim,
                1 => format!("# {claim}"),
                _ => format!("# ({}) {claim}", index + 1),
            };
            let (annotation, call) = (Some(annotation.clone()), (!are_shared).then_some(index));
            self.lines.push(ProofLine { depth, text, annotation, call, ..ProofLine::default() });
        }
    }
}

/// Why some of a function's annotations are comments.
fn notes_on(variants: &Variants, has_weights: bool) -> Vec<ProofLine> {
    let note = |text: &str| ProofLine { text: text.into(), ..ProofLine::default() };
    let label = |calls: &[String]| match calls.len() {
        1 => calls[0].clone(),
        n => format!("{} and {} more", calls[0], n - 1),
    };
    let mut notes = Vec::new();
    if !variants.can_be_claims() {
        let calls: Vec<String> = variants.all.iter().map(|it| label(&it.calls)).collect();
        let numbered = (1..).zip(&calls).map(|(number, call)| format!("({number}) on {call}"));
        let text = match calls.len() {
            1 if has_weights => {
                "# For the outermost call. An inner one is also paid for what it leaves behind."
                    .into()
            }
            1 if variants.has_foreign_names => {
                "# Q speaks of variables that a claim here cannot name.".into()
            }
            _ => format!("# Each call has its own proof: {}.", Vec::from_iter(numbered).join("; ")),
        };
        notes.push(ProofLine { calls, ..note(&text) });
    }
    if variants.has_further_calls {
        notes.push(note("# Further calls are not shown."));
    }
    notes
}

fn as_claim(annotation: &Annotation, side: Side) -> String {
    let side = if side == Side::Lower { "lower: " } else { "" };
    let facts = annotation.facts.as_ref().map(|facts| format!("{}; ", facts.text));
    format!("{{ {side}{}{} }}", facts.unwrap_or_default(), annotation.potential.text)
}
