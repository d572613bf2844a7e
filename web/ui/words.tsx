/** A message of Rust's, in which backticks mark code. It may quote a program, so it stays text. */
export function Words({ text }: { text: string }) {
  return <>{text.split("`").map((piece, index) => (index % 2 ? <code>{piece}</code> : piece))}</>;
}

/** The same for a message that is a clause, set as a sentence. */
export function Sentence({ text }: { text: string }) {
  const capitalised = text.replace(
    /^(a |[a-z]{2})/,
    (start) => start[0]?.toUpperCase() + start.slice(1),
  );
  return <Words text={/[.?!:]$/.test(text) ? capitalised : `${capitalised}.`} />;
}
