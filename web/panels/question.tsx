// Chooses between the cost and the queries.

import { changeView } from "../state/navigation.ts";
import { question, subjects } from "../state/question.ts";

export function QuestionChoice() {
  if (subjects.value.length < 2) return null;
  return (
    <label class="question">
      Question{" "}
      <select
        translate={false}
        value={question.value ?? ""}
        onChange={(event) => changeView({ query: event.currentTarget.value })}
      >
        {subjects.value.map(({ query, mean }) => (
          <option key={query} value={query ?? ""}>
            {mean}
          </option>
        ))}
      </select>
    </label>
  );
}
