// A link to the work, as text, as a QR code and as an embedded frame.

import { hasAnswers } from "../sheets/pages.ts";
import { linkTo, showInAddressBar } from "../state/navigation.ts";
import { messageOf, reportProblem } from "../state/notice.ts";
import { workToShare } from "../state/settings.ts";
import { work } from "../state/work.ts";
import { Copyable, copy } from "../ui/copyable.tsx";
import { Dialog, showDialog } from "../ui/dialog.tsx";
import { QrCode } from "../ui/qr-code.tsx";

function frameFor(link: string): string {
  const address = Object.assign(new URL(link), { search: "embed" }).href.replaceAll("&", "&amp;");
  return `<iframe src="${address}" title="Tickbound" allow="clipboard-write" width="100%" height="620" style="border: 0"></iframe>`;
}

export function shareWork() {
  let link: string;
  try {
    link = linkTo(workToShare());
  } catch (error) {
    reportProblem(`No link can be made. ${messageOf(error)}`);
    return;
  }
  showInAddressBar(link);
  // At once, as browsers let a page copy only during the press.
  const copying = copy(link);
  showDialog(
    <Dialog title="Share">
      <p class="caption">
        The link itself holds the program, its inputs and seed, and the open panels. Nothing is
        uploaded.
      </p>
      {hasAnswers(work.value) && <p class="callout doubt">It also holds your answers.</p>}
      <Copyable label="Link" text={link} copying={copying} />
      <Copyable label="Embed in a slide or course page" text={frameFor(link)} />
      <QrCode link={link} />
    </Dialog>,
  );
}
