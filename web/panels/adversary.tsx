// The choice of who plays `*`, for a program that has one.

import { ADVERSARIES, adversary } from "../state/adversary.ts";
import { program } from "../state/analysis.ts";
import { changeView } from "../state/navigation.ts";
import { Switch } from "../ui/choices.tsx";

export function AdversaryChoice() {
  if (!program.value?.chooses) return null;
  return (
    <div class="row">
      Adversary
      <Switch
        label="Who makes the choices *"
        options={ADVERSARIES}
        value={adversary.value}
        onChange={(adversary) => changeView({ adversary })}
      />
    </div>
  );
}
