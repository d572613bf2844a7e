// The ready sheets, read from examples/sheets/ when the site is built.

import type { Sheet } from "#types";

const files = import.meta.glob<Sheet>("../../examples/sheets/*.json", {
  import: "default",
  eager: true,
});

export const readySheets = Object.values(files);
