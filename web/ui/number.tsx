import { useState } from "preact/hooks";

export const rounded = (value: number) => String(Number(value.toPrecision(5))).replace("-", "−");

export const counted = (value: number) => value.toLocaleString("en");

interface NumberFieldProps {
  id?: string;
  value: number;
  /** With it, only whole numbers from the first to the second are taken. */
  range?: readonly [number, number];
  onChange(value: number): void;
}

/** Passes on only valid numbers, and leaves alone what is half typed. */
export function NumberField({ id, value, range, onChange }: NumberFieldProps) {
  const [typed, setTyped] = useState<{ text: string; valid: boolean } | null>(null);
  return (
    <span class="number">
      <input
        id={id}
        type="number"
        required
        step={range ? 1 : "any"}
        min={range?.[0]}
        max={range?.[1]}
        value={typed?.text ?? value}
        aria-invalid={typed?.valid === false}
        onInput={({ currentTarget: field }) => {
          setTyped({ text: field.value, valid: field.validity.valid });
          if (field.validity.valid) onChange(field.valueAsNumber);
        }}
        onBlur={() => setTyped(null)}
      />
      {typed?.valid === false && (
        <small role="status">
          {range ? `A whole number, ${counted(range[0])} to ${counted(range[1])}` : "A number"}
        </small>
      )}
    </span>
  );
}
