import { example, expect, test } from "./playground.ts";

test("each of the three verdicts stands with the bounds", async ({ playground }) => {
  const walk = (up: string) => `x := 1; while x > 0 do tick(1); x += 2*flip(${up}) - 1 od`;
  const verdict = playground.part("ending");
  await playground.openProgram(walk("1/3"));
  await expect(verdict).toContainText("It ends almost surely, in finite expected time.");
  await expect(playground.page.getByRole("tab", { name: "Running mean" })).toHaveCount(0);
  await playground.write(walk("1/2"));
  await expect(verdict).toContainText("almost surely, but its expected time is infinite.");
  await playground.write(walk("2/3"));
  await expect(verdict).toContainText("It may run for ever.");
  await verdict.getByText("AST and PAST").click();
  await expect(verdict.getByText("ends with probability 1")).toBeVisible();
});

test("an infinite cost is proved, argued, and plotted as a running mean", async ({
  playground,
}) => {
  await playground.openProgram(example("st_petersburg"));
  await expect(playground.part("lower-bound")).toContainText(/E\[cost\] = ∞, .?proved/);
  await expect(playground.part("plot")).toContainText("the sample mean estimates nothing");
  await expect(playground.part("plot")).toContainText("mean of the first n runs");
  await expect(playground.part("statistics")).not.toContainText("95% interval");
  await playground.button("See the argument").click();
  await expect(playground.part("ending-arguments").getByText("k rounds add")).toBeVisible();
  await playground.showTab("Histogram");
  await expect(playground.part("no-mean")).toBeVisible();
});

test("the counterexample shows its claim, what fails, and the truth", async ({ playground }) => {
  await playground.openProgram(example("counterexample"));
  await expect(playground.part("claims")).toHaveAttribute("data-status", "stopping_fails");
  await expect(playground.part("claims")).toContainText("E[T] = ∞");
  await expect(playground.part("truth")).toContainText("N, proved by the no jumps theorem");
  await playground.button("See what each theorem lacks").click();
  await expect(playground.part("stopping")).toContainText("Fails: E[T] is finite");
});

test("a lower bound of 0 that says nothing is not called proved", async ({ playground }) => {
  await playground.openProgram("while * do tick(1) od");
  await expect(playground.part("lower-bound")).toContainText("Only 0");
  await expect(playground.part("lower-bound")).not.toContainText("Proved");
  await expect(playground.part("ending")).toContainText("against some adversary");
});

test("the dominated theorem is explained by the paper's principle", async ({ playground }) => {
  await playground.openProgram(example("risky_retry"));
  await expect(playground.part("lower-bound")).toContainText("by the dominated theorem");
  await playground.showTab("Stopping");
  await expect(playground.part("stopping")).toContainText("the chance of going on, times");
});
