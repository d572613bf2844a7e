import { useState } from "preact/hooks";
import { Code } from "../editor/code.tsx";
import { allDrafts, type Draft, deleteDraft, saveDraft } from "../state/drafts.ts";
import { open } from "../state/navigation.ts";
import { closeDialog, Dialog } from "../ui/dialog.tsx";
import { Few } from "../ui/few.tsx";

function DraftRow({ draft }: { draft: Draft }) {
  const [deleted, setDeleted] = useState(false);
  const { work, savedAt } = draft;
  const when = new Date(savedAt).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const choose = () => {
    closeDialog();
    open(work, "a draft");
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
          {when}
          {work.exercise && `, exercise “${work.exercise.title}”`}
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
        Each program that you edit is kept here, in this browser only.
      </p>
      <Few of={drafts} atATime={20}>
        {(draft) => <DraftRow key={draft.id} draft={draft} />}
      </Few>
    </Dialog>
  );
}
