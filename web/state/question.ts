// Which question the page speaks of: the cost, or one of the program's queries.

import { computed } from "@preact/signals";
import { subjectAmong } from "../engine/subject.ts";
import { program } from "./analysis.ts";
import { wantedQuery } from "./work.ts";

/** What can be asked of the last program that could be read. */
export const subjects = computed(() => program.value?.subjects ?? []);

/** The chosen one, with its names. */
export const subject = computed(() => subjectAmong(subjects.value, wantedQuery.value));

/** The position of the chosen query, or undefined for the cost. */
export const question = computed(() => subject.value?.query ?? undefined);
