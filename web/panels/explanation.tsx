import { LineLink } from "../editor/editor.tsx";
import { asSentence, Words } from "../ui/words.tsx";

/** A message about a line, which is linked where the message names it, or else after it. */
export function Explanation({ text, line }: { text: string; line: number | null }) {
  const sentence = asSentence(text);
  if (line === null) return <Words text={sentence} />;
  const at = sentence.search(new RegExp(`\\bline ${line}\\b`));
  return (
    <>
      <Words text={at < 0 ? `${sentence} ` : sentence.slice(0, at)} />
      <LineLink line={line} />
      {at >= 0 && <Words text={sentence.slice(at + `line ${line}`.length)} />}
    </>
  );
}
