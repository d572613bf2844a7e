import { useEffect, useState } from "preact/hooks";
import { readNumber, showNumber } from "#wasm/first";
import { asSentence } from "./words.tsx";

/** Marked with ≈ if it is rounded. */
export const shown = (value: number) => showNumber(value).replaceAll("-", "−");

export const withMinus = (text: string) => text.replace(/-(?=\d)/g, "−");

export const counted = (value: number) => value.toLocaleString("en");

type Range = readonly [number, number];

interface NumberFieldProps {
  id?: string;
  value: string;
  /** With it, only whole numbers from the first to the second are taken. */
  range?: Range;
  onChange(text: string, double: number): void;
}

/** Its refusal is in words for the user. */
function read(text: string, range?: Range): number {
  if (text === "") throw new Error("Type a number");
  const { double, whole } = readNumber(text);
  if (range && !(whole && range[0] <= double && double <= range[1])) {
    throw new Error(`A whole number, ${counted(range[0])} to ${counted(range[1])}`);
  }
  return double;
}

/**
 * Passes on only valid numbers, and leaves alone what is half typed. It is a text field, since a
 * browser's number field drops the signs that it does not know, and so reads 1/3 as 13.
 */
export function NumberField({ id, value, range, onChange }: NumberFieldProps) {
  // What was typed stands for as long as the value that it left.
  const [lastTyped, setTyped] = useState<{ text: string; left: string; refusal?: string }>();
  const typed = lastTyped?.left === value ? lastTyped : undefined;
  useEffect(() => setTyped((last) => (last?.left === value ? last : undefined)), [value]);
  const text = typed?.text ?? value;

  function take(text: string) {
    try {
      const double = read(text.trim(), range);
      const left = range ? String(double) : text.trim();
      setTyped({ text, left });
      onChange(left, double);
    } catch (error) {
      const cause = asSentence((error as Error).message).replaceAll("`", "");
      setTyped({ text, left: value, refusal: `${cause} Still using ${value}.` });
    }
  }

  function stepByKey(event: KeyboardEvent) {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!step || !/^-?\d{1,15}$/.test(value)) return;
    event.preventDefault();
    take(String(Number(value) + step));
  }

  return (
    <span class="number">
      <input
        id={id}
        type="text"
        inputMode={range ? "numeric" : undefined}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        style={{ "--length": text.length }}
        value={text}
        aria-invalid={Boolean(typed?.refusal)}
        onInput={(event) => take(event.currentTarget.value)}
        onKeyDown={stepByKey}
        onBlur={() => typed?.refusal || setTyped(undefined)}
      />
      {typed?.refusal && <small role="status">{typed.refusal}</small>}
    </span>
  );
}
