import { workOfLesson } from "../content/tour.ts";
import { Drafts } from "../dialogs/drafts.tsx";
import { Gallery } from "../dialogs/gallery.tsx";
import { SetExercise } from "../dialogs/set-exercise.tsx";
import { shareWork } from "../dialogs/share.tsx";
import { chooseFile, saveProgram } from "../files.ts";
import icon from "../icon.svg";
import { showReference, showSheetEditor } from "../lazy-dialogs.tsx";
import { markHandIns } from "../marking/entrance.ts";
import { linkTo, open } from "../state/navigation.ts";
import { messageOf, reportProblem } from "../state/notice.ts";
import { chooseProjector, chooseTheme, projector, theme } from "../state/preferences.ts";
import { workToShare } from "../state/settings.ts";
import { newWork, work } from "../state/work.ts";
import { Switch } from "../ui/choices.tsx";
import { showDialog } from "../ui/dialog.tsx";
import { Menu } from "../ui/menu.tsx";
import { LecternChoices } from "./lectern.tsx";

function Name() {
  return (
    <h1>
      <img src={icon} alt="" />
      Tickbound
    </h1>
  );
}

const PLACES = {
  Examples: () => showDialog(<Gallery />),
  Tour: () => open(workOfLesson(0)),
  Drafts: () => showDialog(<Drafts />),
  Reference: showReference,
};

function FileMenu() {
  return (
    <Menu label="File">
      <button type="button" onClick={() => open(newWork(""), "an empty program")}>
        New
      </button>
      <button type="button" onClick={chooseFile}>
        Open…
      </button>
      <button type="button" onClick={saveProgram}>
        Save
      </button>
      <button
        type="button"
        disabled={Boolean(work.value.exercise)}
        onClick={() => showDialog(<SetExercise />)}
      >
        Set as an exercise…
      </button>
      <button type="button" onClick={showSheetEditor}>
        Write a problem sheet…
      </button>
      <button type="button" onClick={() => markHandIns()}>
        Mark hand-ins…
      </button>
    </Menu>
  );
}

function ViewMenu() {
  return (
    <Menu label="View">
      <Switch
        label="Theme"
        options={{ system: "System", light: "Light", dark: "Dark" }}
        value={theme.value}
        onChange={chooseTheme}
      />
      <label>
        <input
          type="checkbox"
          checked={projector.value}
          onChange={(event) => chooseProjector(event.currentTarget.checked)}
        />
        Projector mode
      </label>
      <LecternChoices />
    </Menu>
  );
}

export function Header() {
  return (
    <header>
      <Name />
      <nav aria-label="Programs and help">
        {Object.entries(PLACES).map(([name, go]) => (
          <button key={name} type="button" class="quiet" onClick={go}>
            {name}
          </button>
        ))}
      </nav>
      <div class="actions">
        <FileMenu />
        <ViewMenu />
        <button type="button" class="primary" onClick={shareWork}>
          Share
        </button>
      </div>
    </header>
  );
}

function openInFull() {
  try {
    window.open(linkTo(workToShare()), "_blank", "noopener");
  } catch (error) {
    reportProblem(messageOf(error));
  }
}

export function EmbeddedHeader() {
  return (
    <header>
      <Name />
      <div class="actions">
        <button type="button" class="link" onClick={PLACES.Drafts}>
          Drafts
        </button>
        <button type="button" class="link" onClick={openInFull}>
          Open in a new tab
        </button>
      </div>
    </header>
  );
}
