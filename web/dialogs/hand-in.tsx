import { saveProgram } from "../files.ts";
import { change, linkTo } from "../state/navigation.ts";
import { messageOf } from "../state/notice.ts";
import { workToShare } from "../state/settings.ts";
import { work } from "../state/work.ts";
import { Copyable } from "../ui/copyable.tsx";
import { Dialog } from "../ui/dialog.tsx";

function AnswerLink() {
  const label = work.value.sheet ? "Link to your answers" : "Link to your answer";
  try {
    return <Copyable label={label} text={linkTo(workToShare())} />;
  } catch (error) {
    return <p class="callout bad">{messageOf(error)}</p>;
  }
}

/** What a student may have overlooked on a sheet. */
function Gaps() {
  const { sheet, answers, student } = work.value;
  if (!sheet) return null;
  const open = sheet.exercises.flatMap((_, page) => (answers?.[page]?.trim() ? [] : page + 1));
  if (open.length === 0 && student?.trim()) return null;
  return (
    <p class="callout doubt" role="status">
      {!student?.trim() && "You have given no name. "}
      {open.length > 0 && `Not answered: exercise ${open.join(", ")}.`}
    </p>
  );
}

export function HandIn() {
  return (
    <Dialog title="Hand in">
      <p class="caption">
        Nothing is uploaded. Send your teacher the link or the file. Each holds the name that you
        give here, and your work as it is now.
      </p>
      <label class="field">
        <span>Your name</span>
        <input
          autocomplete="name"
          value={work.value.student ?? ""}
          onInput={(event) => change({ student: event.currentTarget.value || undefined })}
        />
      </label>
      <Gaps />
      <AnswerLink />
      <button type="button" onClick={saveProgram}>
        Save as a file
      </button>
    </Dialog>
  );
}
