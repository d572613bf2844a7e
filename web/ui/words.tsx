/** A message of Rust's, in which backticks mark code. It may quote a program, so it stays text. */
export function Words({ text }: { text: string }) {
  return <>{text.split("`").map((piece, index) => (index % 2 ? <code>{piece}</code> : piece))}</>;
}

/** Some messages are clauses. A first word of one letter may be a variable, and keeps its case. */
export function asSentence(text: string): string {
  const capitalised = text.replace(/^(a(?= )|[a-z](?=[a-z]))/, (first) => first.toUpperCase());
  return /[.?!:]$/.test(text) ? capitalised : `${capitalised}.`;
}

export function Sentence({ text }: { text: string }) {
  return <Words text={asSentence(text)} />;
}
