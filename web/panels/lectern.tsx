// A lecturer's controls, and what stands in for the answers while they are hidden.

import { shareWork } from "../dialogs/share.tsx";
import {
  curtain,
  drawCurtain,
  fillScreen,
  fullPanel,
  PANELS,
  type Panel,
} from "../state/lectern.ts";
import { work } from "../state/work.ts";
import { Switch } from "../ui/choices.tsx";

/** For the View menu. */
export function LecternChoices() {
  return (
    <>
      <button
        type="button"
        disabled={Boolean(work.value.exercise)}
        onClick={() => drawCurtain(curtain.value ? undefined : "hidden")}
      >
        {curtain.value ? "Reveal the answers" : "Hide the answers"}
      </button>
      {Object.entries(PANELS).map(([panel, name]) => (
        <button key={panel} type="button" onClick={() => fillScreen(panel as Panel)}>
          Fill the screen: {name}
        </button>
      ))}
    </>
  );
}

function Reveal() {
  return (
    <button type="button" class="primary" aria-keyshortcuts="R" onClick={() => drawCurtain()}>
      Reveal (R)
    </button>
  );
}

/** In place of the header, while one panel fills the screen. */
export function FullPanelBar({ panel }: { panel: Panel }) {
  return (
    <header>
      <h1 class="unseen">Tickbound</h1>
      <Switch<Panel> label="The panel" options={PANELS} value={panel} onChange={fillScreen} />
      <div class="actions">
        {curtain.value && panel !== "summary" && <Reveal />}
        <button type="button" class="quiet" onClick={shareWork}>
          Share
        </button>
        <button type="button" class="quiet" onClick={() => fillScreen()}>
          Show all (Esc)
        </button>
      </div>
    </header>
  );
}

export function HiddenAnswers() {
  return (
    <div class="card curtain" data-testid="hidden-answers">
      <p class="headline none">The answers are hidden. What is your guess?</p>
      <Reveal />
    </div>
  );
}

export function HiddenPlots() {
  return (
    <section class="pane plots curtain" aria-label="Simulation">
      <p class="detail">The runs would give the answer away.</p>
      <button type="button" onClick={() => drawCurtain("simulated")}>
        Show the runs
      </button>
    </section>
  );
}

function isTyping({ target }: KeyboardEvent): boolean {
  const fields =
    "textarea, select, [contenteditable], input:not([type=checkbox], [type=radio], [type=range])";
  return target instanceof Element && target.closest(fields) !== null;
}

export function lecternShortcutFor(event: KeyboardEvent): (() => void) | undefined {
  const isTaken = event.defaultPrevented || document.querySelector("dialog[open]");
  if (isTaken || event.ctrlKey || event.metaKey || event.altKey) return undefined;
  if (event.key === "Escape" && fullPanel.value) return () => fillScreen();
  // By its place too, for keyboards without Latin letters.
  const isR = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() === "r" : event.code === "KeyR";
  return isR && curtain.value && !isTyping(event) ? () => drawCurtain() : undefined;
}
