// The examples, read from examples/ when the site is built.

import topics from "../../examples/gallery.json";
import { newWork, type Work } from "../state/work.ts";

export interface Example {
  file: string;
  title: string;
  shows: string;
  inputs?: Record<string, number | undefined>;
}

const sources = import.meta.glob<string>("../../examples/*.appl", {
  query: "?raw",
  import: "default",
  eager: true,
});

export const gallery: { topic: string; examples: Example[] }[] = topics;
const examples = gallery.flatMap((topic) => topic.examples);
export const firstExample = examples[0] as Example;

const sourceOf = (example: Example) => sources[`../../examples/${example.file}`] ?? "";

export function workOfExample(example: Example): Work {
  const inputs = Object.entries(example.inputs ?? {}) as [string, number][];
  return { ...newWork(sourceOf(example)), inputs };
}

/** The example whose text this is, if it is unchanged. */
export const exampleWithSource = (source: string) =>
  examples.find((example) => sourceOf(example) === source);
