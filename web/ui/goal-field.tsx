import type { Side } from "#types";
import type { GoalChoice } from "../state/exercise-form.ts";

export const SIDES: Side[] = ["upper", "lower"];

interface GoalFieldProps {
  side: Side;
  choice: GoalChoice;
  onChange(changes: Partial<GoalChoice>): void;
}

export function GoalField({ side, choice, onChange }: GoalFieldProps) {
  return (
    <div class="goal">
      <label>
        <input
          type="checkbox"
          checked={choice.asked}
          onChange={(event) => onChange({ asked: event.currentTarget.checked })}
        />{" "}
        {side === "upper" ? "An upper bound, at most" : "A lower bound, at least"}
      </label>
      <input
        aria-label={`Target for the ${side} bound`}
        placeholder="any bound"
        disabled={!choice.asked}
        value={choice.target}
        onInput={(event) => onChange({ target: event.currentTarget.value })}
      />
    </div>
  );
}
