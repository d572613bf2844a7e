// What a teacher has put into "Set as an exercise". Drafts keep it, and links do not.

import type { Side } from "#types";

export interface GoalChoice {
  asked: boolean;
  target: string;
}

/** What the teacher has not touched is absent, and follows the inferred bounds. */
export interface ExerciseForm extends Record<Side, Partial<GoalChoice>> {
  title: string;
  task: string;
}

export const EMPTY_FORM: ExerciseForm = { title: "", task: "", upper: {}, lower: {} };

function isChoice(value: unknown): boolean {
  const { asked = false, target = "" } = Object(value);
  return typeof asked === "boolean" && typeof target === "string";
}

export function isExerciseForm(value: unknown): value is ExerciseForm {
  const { title, task, upper, lower } = Object(value);
  return typeof title === "string" && typeof task === "string" && [upper, lower].every(isChoice);
}
