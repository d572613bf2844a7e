import type { Subject } from "#types";

/** The wanted query if the program has it, else the subject that the program opens on. */
export function subjectAmong(subjects: Subject[], wantedQuery: number | undefined) {
  return subjects.find((subject) => subject.query === wantedQuery) ?? subjects[0];
}
