// The lessons, read from docs/tour.md when the site is built.

import sections from "../../docs/tour.md";
import { newWork, type Work } from "../state/work.ts";

export const lessons = sections.slice(1);

export function workOfLesson(index: number): Work {
  const { title, program = "", inputs = {}, view } = lessons[index] as (typeof lessons)[number];
  return { ...newWork(program), inputs: Object.entries(inputs), view: { ...view, lesson: title } };
}
