// Dialogs that the first bound does not wait for. Each is fetched when it is asked for.

import type { VNode } from "preact";
import type { Sheet } from "#types";
import { wholeModule } from "./engine/module.ts";
import { messageOf, reportProblem } from "./state/notice.ts";
import { showDialog } from "./ui/dialog.tsx";

async function show(load: () => Promise<VNode>) {
  try {
    showDialog(await load());
  } catch (error) {
    reportProblem(`The dialog could not be loaded. ${messageOf(error)}`);
  }
}

export const showReference = () =>
  show(async () => {
    const { Reference } = await import("./dialogs/reference.tsx");
    return <Reference />;
  });

export const showSheetEditor = () =>
  show(async () => {
    const [{ SheetEditor }] = await Promise.all([import("./sheets/editor.tsx"), wholeModule]);
    return <SheetEditor />;
  });

export const showMarking = (first: Sheet | undefined, dropped?: File[]) =>
  show(async () => {
    const [{ MarkingDialog }] = await Promise.all([import("./marking/dialog.tsx"), wholeModule]);
    return <MarkingDialog first={first} dropped={dropped} />;
  });
