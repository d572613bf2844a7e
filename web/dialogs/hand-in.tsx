import { saveProgram } from "../files.ts";
import { change, linkTo } from "../state/navigation.ts";
import { messageOf } from "../state/notice.ts";
import { workToShare } from "../state/settings.ts";
import { work } from "../state/work.ts";
import { Copyable } from "../ui/copyable.tsx";
import { Dialog } from "../ui/dialog.tsx";

function AnswerLink() {
  try {
    return <Copyable label="Link to your answer" text={linkTo(workToShare())} />;
  } catch (error) {
    return <p class="callout bad">{messageOf(error)}</p>;
  }
}

export function HandIn() {
  return (
    <Dialog title="Hand in">
      <p class="caption">
        Nothing is uploaded. Send your teacher the link or the file. Each holds the name that you
        give here, and your answer as it is now.
      </p>
      <label class="field">
        <span>Your name</span>
        <input
          autocomplete="name"
          value={work.value.student ?? ""}
          onInput={(event) => change({ student: event.currentTarget.value || undefined })}
        />
      </label>
      <AnswerLink />
      <button type="button" onClick={saveProgram}>
        Save as a file
      </button>
    </Dialog>
  );
}
