import { useState } from "preact/hooks";
import { Code } from "../editor/code.tsx";
import { titleOf } from "../sheets/wording.ts";
import { allDrafts, type Draft, deleteDraft, saveDraft } from "../state/drafts.ts";
import { openDraft } from "../state/navigation.ts";
import type { Work } from "../state/work.ts";
import { closeDialog, Dialog } from "../ui/dialog.tsx";
import { Few } from "../ui/few.tsx";

function kindOf({ source, exercise, sheet, student }: Work): string {
  if (sheet) return `sheet “${titleOf(sheet)}”${student ? `, by ${student}` : ""}`;
  const lines = source.trim().split("\n").length;
  const title = exercise?.title ? ` “${exercise.title}”` : "";
  return `${exercise ? `exercise${title}, ` : ""}${lines} ${lines === 1 ? "line" : "lines"}`;
}

function DraftRow({ draft }: { draft: Draft }) {
  const [deleted, setDeleted] = useState(false);
  const { work, savedAt } = draft;
  const when = new Date(savedAt).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const choose = () => {
    closeDialog();
    openDraft(draft);
  };
  const toggle = () => {
    if (deleted) saveDraft(draft);
    else deleteDraft(draft.id);
    setDeleted(!deleted);
  };
  return (
    <div class="draft" data-testid="draft">
      <button type="button" class="preview" disabled={deleted} onClick={choose}>
        <span class="detail">
          {when}, {kindOf(work)}
        </span>
        <Code text={work.source.trim().slice(0, 400) || "(empty)"} />
      </button>
      <button type="button" class="quiet" onClick={toggle}>
        {deleted ? "Restore" : "Delete"}
      </button>
    </div>
  );
}

export function Drafts() {
  const [drafts] = useState(allDrafts);
  return (
    <Dialog title="Drafts">
      <p class="caption">
        {drafts.length === 0 && "There are none yet. "}
        Each program that you edit is kept here, in this browser only. A browser may clear drafts,
        as when it is short of room or after a week without a visit, so keep what matters as a link
        or a file.
      </p>
      <Few of={drafts} atATime={20}>
        {(draft) => <DraftRow key={draft.id} draft={draft} />}
      </Few>
    </Dialog>
  );
}
