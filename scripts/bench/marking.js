// Marking a class in the built site.

import { classList, sheetLink, stoppingSheet } from "./class.js";
import { atMost } from "./table.js";

const STUDENTS = 300;

export function markingRows({ inBrowser, site }) {
  return inBrowser(sheetLink(site, stoppingSheet), async (page) => {
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    await press("File");
    await press("Mark hand-ins…");
    const chooser = page.waitForEvent("filechooser");
    await press("Add files…");
    const buffer = Buffer.from(classList(site, STUDENTS));
    const picker = await chooser;
    const start = performance.now();
    await picker.setFiles({ name: "class.txt", mimeType: "text/plain", buffer });
    const whenAllMarked = { hasText: `Rows: ${STUDENTS}.`, hasNotText: "Not marked" };
    await page.getByTestId("marking-summary").filter(whenAllMarked).waitFor({ timeout: 300_000 });
    const seconds = (performance.now() - start) / 1000;
    return [atMost(30, "s", "marking in the page", seconds, `${STUDENTS} students, 5 exercises`)];
  });
}
