// Controls that pick one of a few options.

import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { Scrollable } from "./scrollable.tsx";

interface Choices<T extends string> {
  label: string;
  /** The name shown for each value. */
  options: Partial<Record<T, string>>;
  value: T;
  onChange(value: T): void;
}

/** `value` if it is one of the options, else the first of them. A link may name anything. */
export function oneOf<T extends string>(options: Partial<Record<T, string>>, value?: string): T {
  const values = Object.keys(options) as T[];
  return values.find((option) => option === value) ?? (values[0] as T);
}

export function Switch<T extends string>({ label, options, value, onChange }: Choices<T>) {
  const name = useId();
  return (
    <div class="switch" role="radiogroup" aria-label={label}>
      {(Object.keys(options) as T[]).map((option) => (
        <label key={option}>
          <input
            type="radio"
            name={name}
            checked={option === value}
            onChange={() => onChange(option)}
          />
          {options[option]}
        </label>
      ))}
    </div>
  );
}

interface TabsProps<T extends string> extends Choices<T> {
  /** Controls that stand beside the tabs. */
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Tabs<T extends string>(props: TabsProps<T>) {
  const id = useId();
  const values = Object.keys(props.options) as T[];

  function moveByKey(event: KeyboardEvent) {
    const at = values.indexOf(props.value);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const next = values.at(target % values.length) as T;
    props.onChange(next);
    document.getElementById(id + next)?.focus();
  }

  return (
    <>
      <div class="bar">
        <div class="tabs" role="tablist" aria-label={props.label} onKeyDown={moveByKey}>
          {values.map((option) => (
            <button
              key={option}
              type="button"
              role="tab"
              id={id + option}
              aria-selected={option === props.value}
              aria-controls={id}
              tabIndex={option === props.value ? 0 : -1}
              onClick={() => props.onChange(option)}
            >
              {props.options[option]}
            </button>
          ))}
        </div>
        {props.tools}
      </div>
      <Scrollable role="tabpanel" id={id} aria-labelledby={id + props.value}>
        {props.children}
      </Scrollable>
    </>
  );
}
