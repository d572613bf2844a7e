import { useEffect, useId, useState } from "preact/hooks";

/** Resolves to what the user should be told. */
export async function copy(text: string): Promise<string> {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    return "The browser would not copy it. Select it, and copy it yourself.";
  }
}

interface CopyableProps {
  label: string;
  text: string;
  /** A copy that has been started already. */
  copying?: Promise<string>;
}

export function Copyable({ label, text, copying }: CopyableProps) {
  const id = useId();
  const [outcome, setOutcome] = useState("");
  useEffect(() => setOutcome(""), [text]);
  useEffect(() => void copying?.then(setOutcome), [copying]);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <div class="copyable">
        <input id={id} readOnly value={text} onFocus={(event) => event.currentTarget.select()} />
        <button type="button" onClick={() => copy(text).then(setOutcome)}>
          Copy
        </button>
      </div>
      <p class="detail" role="status">
        {outcome}
      </p>
    </div>
  );
}
