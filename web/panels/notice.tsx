import { useEffect, useState } from "preact/hooks";
import { notice } from "../state/notice.ts";

const SHOWN_FOR_MS = 12_000;

function dismiss() {
  notice.value = null;
}

export function NoticeBar() {
  const shown = notice.value;
  const [focused, setFocused] = useState(false);
  useEffect(() => {
    if (!shown) setFocused(false);
    if (!shown || shown.problem || focused) return;
    const timer = setTimeout(dismiss, SHOWN_FOR_MS);
    return () => clearTimeout(timer);
  }, [shown, focused]);

  return (
    <aside aria-label="Messages" aria-live="polite" onFocusIn={() => setFocused(true)}>
      {shown && (
        <div
          class={shown.problem ? "notice trouble" : "notice"}
          role={shown.problem ? "alert" : undefined}
          data-testid="notice"
        >
          <p>{shown.text}</p>
          {shown.action && (
            <button type="button" onClick={shown.action.run}>
              {shown.action.label}
            </button>
          )}
          <button type="button" class="quiet" onClick={dismiss}>
            Dismiss
          </button>
        </div>
      )}
    </aside>
  );
}
